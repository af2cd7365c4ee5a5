"""The result of `solve` and of `minimize`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from arena.claim import Amount, fraction_texts
from arena.errors import counted, printable
from arena.play import Walk
from arena.prepared import Prepared
from arena.units import game_vector, user_levels
from megcert.explain.account import Account, Fact
from megcert.explain.claims import loss, success
from megcert.explain.counterexample import Counterexample
from megcert.explain.table import PLAYERS, payoffs
from megcert.questions.evidence import covering_of, stated
from megcert.questions.explanation import Explanation, blame_facts, play_of
from megcert.questions.luck import LUCK
from megcert.questions.result import (
    Basis,
    Result,
    account,
    account_of,
    always_true,
    basis_of,
    credit_charts,
    given,
    json_amounts,
)
from megcert.strategies.strategy import Strategy, found_for, kind_of
from megcert.synthesis.certified import Certified
from megcert.synthesis.counters import Decision, is_win, kind_for
from megcert.synthesis.round_memory import memory_of

if TYPE_CHECKING:
    from megcert.formats.certificates.answers import Stated

_LISTED = 12


@dataclass(frozen=True, repr=False, kw_only=True)
class Solution(Result):
    """The answer of `solve` and of `minimize`. `verdict` is "win", "lose" or "unknown".

    `strategy` is the winner's. After a win, `credit` has the levels at the start with which it is proved to win.
    """

    verdict: str = "unknown"
    strategy: Strategy | None = None
    controller: str | None = None  # after a win: "machine", "rules" or "steering"
    credit: tuple[Amount, ...] | None = None  # the credit with which this controller wins
    credit_least: bool | None = None  # whether the controller is proved to need all of that credit
    memory: int | None = None
    memory_least: bool | None = None
    value: tuple[Fraction, ...] | None = None  # the mean payoff of a randomized controller
    winners: Mapping[str, int] | None = None
    _explanation: Explanation | None = None
    _luck: bool = False  # after a loss, whether the controller is proved to win under fair chance

    @property
    def blame(self) -> list[str]:
        """After a loss, the dimensions that are proved to lose alone, however much there is of the others."""
        return [self.game.dimensions[d] for d in self._explanation.blame] if self._explanation else []

    @property
    def certified(self) -> bool:
        return self.verdict != "unknown"

    def __bool__(self) -> bool:
        return always_true(self, self.verdict != "win", '.verdict == "win"')

    def to_json(self) -> dict[str, Any]:
        entries: dict[str, Any] = {"verdict": self.verdict, "certified": self.certified}
        if self.verdict == "win":
            entries |= {
                "credit": json_amounts(self.credit),
                "memory": self.memory,
            }
            entries |= given(controller=self.controller, credit_least=self.credit_least)
        if self._explanation:
            entries |= {
                "blame": self.blame,
                "play": Counterexample(basis_of(self).game, self._explanation.play).to_json(),
            }
        entries |= given(
            memory_least=self.memory_least,
            value=self.value and fraction_texts(self.value),
            winners=self.winners,
            rests_on_luck=self._luck or None,
        )
        return entries | super().to_json()


def solution_of(game: Prepared, found: Decision) -> Solution:
    kind = kind_for(game, found)
    common = Solution(Basis(game, found.proved), strategy=found_for(kind, game))
    if isinstance(found, Certified):
        common = replace(common, memory=memory_of(game, found.machine), value=found.value)
    elif isinstance(found.controller, Walk):
        common = replace(common, memory=found.controller.length)
    if not is_win(found):
        return replace(common, verdict="lose")
    if found.credit is not None:
        common = replace(common, credit=user_levels(game, found.credit), credit_least=not kind.credit_is_a_bound)
    return replace(common, verdict="win", controller=kind.name)


def _has_bound_only(result: Solution) -> bool:
    """Whether the result's credit is only a bound, far above what the controller needs."""
    return result.strategy is not None and kind_of(result.strategy).credit_is_a_bound


@stated.register(Solution)
def _stated(result: Solution) -> "Stated | None":
    from megcert.formats.certificates import answers

    covering = covering_of(result)
    if not result.certified:
        return None
    if result.claim.is_about_tosses:
        return answers.uncovered(covering, "solve", result.verdict, "coins")
    if "memory-bound" in result.obligations and result.verdict == "lose":
        return answers.uncovered(covering, "solve", result.verdict, "memory-bound")
    if result.winners:
        return answers.all_states(covering, [result.winners.get(name, 0) for name in result.game.names])
    return answers.solved(
        covering, 1 if result.verdict == "win" else 2, kind_of(result.strategy) if result.strategy else None
    )


@account_of.register
def _account(result: Solution) -> Account:
    least = [result.credit] if result.credit_least else []
    return account(
        result,
        _headline(result),
        _facts(result),
        shows_energy=not result.claim.is_about_tosses,
        caveats=[("stopped", result.reason)] if result.certified and result.reason else [],
        plays=[play_of(basis_of(result).game, result._explanation)] if result._explanation else [],
        strategy=kind_of(result.strategy) if result.strategy else None,
        credit=None if _has_bound_only(result) else result.credit and game_vector(result.game, result.credit),
        charts=credit_charts(result.game, "The least credit of this controller", least),
    )


def _headline(result: Solution) -> str:
    game, claim = result.game, result.claim
    if result.verdict == "win":
        return f"win: the controller {success(game, claim, result.credit, _has_bound_only(result))}"
    return f"lose: {loss(game, claim)}" if result.verdict == "lose" else f"unknown: {result.reason}"


def _facts(result: Solution) -> Iterator[Fact]:
    if result._luck:
        yield LUCK
    if result._explanation:
        yield from blame_facts(result.game, result._explanation)
    if result.strategy:
        yield from kind_of(result.strategy).facts(result.game)
    if result.memory and (result.verdict == "win" or not result.claim.is_about_tosses):
        size = counted(result.memory, "memory state")
        if result.game.rounds and not (result.strategy and kind_of(result.strategy).over_signals):
            size += " between rounds, besides the automaton's state"
        least = {True: ", the least possible", False: ", not proved least", None: ""}[result.memory_least]
        yield PLAYERS[1 if result.verdict == "win" else 2], size + least
    if result.value:
        yield "value", payoffs(result.game, result.value)
    if result.winners:
        for player, who in PLAYERS.items():
            won = [name for name, winner in result.winners.items() if winner == player]
            more = f", ... ({len(won):,} states)" if len(won) > _LISTED else ""
            yield f"{who} wins", printable(", ".join(won[:_LISTED])) + more or "nowhere"
