"""The result of `check`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from arena.claim import Amount, Question, fraction_texts
from arena.errors import printable
from arena.game import noted
from arena.machine import memoryless
from arena.prepared import Prepared
from arena.units import game_vector, to_user, user_levels
from certify.core.prepare import prepare
from certify.judge import Judgement
from megcert.explain.account import Account, Chart, Fact, ShownPlay
from megcert.explain.claims import conditions, is_about_every_state, loss, success
from megcert.explain.counterexample import Counterexample, trace_of
from megcert.explain.plays import failure
from megcert.explain.table import PLAYERS, amounts, payoffs
from megcert.formats.made_for import flags_for
from megcert.questions.evidence import covering_of, stated
from megcert.questions.result import Basis, Result, account, account_of, basis_of, credit_charts, given, json_amounts
from megcert.strategies.kind import Ruling
from megcert.strategies.strategy import Strategy, kind_of, machine_strategy

if TYPE_CHECKING:
    from megcert.formats.certificates.answers import Stated

_LISTED = 12
_UNDECIDED = Ruling(1, Question(), Judgement(False))


@dataclass(frozen=True, repr=False, kw_only=True)
class Check(Result):
    """The answer of `check`. It is true only if the strategy is accepted.

    `accepted` is None at a limit. After a rejection, `counterexample` is a play that the strategy loses.
    """

    strategy: Strategy
    accepted: bool | None = None
    player: int = 1
    credit: tuple[Amount, ...] | None = None
    counterexamples: Sequence[Counterexample] = ()
    value: tuple[Fraction, ...] | None = None
    # A memoryless opponent that beats this controller, if one was asked for and exists.
    opponent: Strategy | None = None
    lowest: list[Amount | None] | None = None  # with `margins`, each level's least on any play; None for any credit
    lowest_plays: Sequence[Counterexample] = ()  # a play that reaches each level in `lowest`
    _ruling: Ruling = _UNDECIDED

    @property
    def counterexample(self) -> Counterexample | None:
        return self.counterexamples[0] if self.counterexamples else None

    def __bool__(self) -> bool:
        return self.accepted is True

    def to_json(self) -> dict[str, Any]:
        ruling, plays = self._ruling, [found.to_json() for found in self.counterexamples]
        credit, value = json_amounts(self.credit), self.value and fraction_texts(self.value)
        entries: dict[str, Any] = {"accepted": self.accepted, "player": self.player}
        entries |= given(credit=credit, value=value, memoryless_opponent=ruling.opponent_exists)
        if self.value and len(self.value) > 1:
            entries["value_is"] = "the least of each dimension on its own"
        if self.accepted is False:
            entries |= {"counterexample": plays[0] if plays else None, "counterexamples": plays}
            if self.claim.is_about_tosses:
                entries["opponent"] = _choices(self)
        if self.lowest is not None:
            entries |= {
                "lowest": json_amounts(self.lowest),
                "lowest_plays": [play.to_json() for play in self.lowest_plays],
            }
        entries |= given(made_for=_made_for_another(self))
        return entries | dict(ruling.entries) | super().to_json()


def check_of(game: Prepared, strategy: Strategy, ruling: Ruling, reason: str = "") -> Check:
    game = noted(prepare(game, ruling.question), assumed=ruling.assumed, ignored=ruling.ignored)
    judgement = ruling.judgement
    return Check(
        Basis(game, ruling.proved),
        strategy=strategy,
        accepted=ruling.accepted,
        player=ruling.player,
        credit=None if judgement.credit is None else user_levels(game, judgement.credit),
        counterexamples=[Counterexample(game, play) for play in judgement.counterexamples],
        value=judgement.value,
        opponent=None if ruling.opponent is None else machine_strategy(game, memoryless(game, 2, ruling.opponent)),
        reason=ruling.defect or reason,
        _ruling=ruling,
    )


def _choices(result: Check) -> list[dict[str, Any]]:
    """The opponent's edges that beat a controller with coins."""
    game = result.game
    return [
        {"memory": memory, "state": game.names[game.source[edge]], "to": game.names[game.target[edge]], "edge": edge}
        for memory, edge in result._ruling.judgement.opponent
    ]


def _made_for_another(result: Check) -> Mapping[str, Any] | None:
    """The claim that the strategy's file states, if that is not the one which was checked."""
    made_for = kind_of(result.strategy).made_for
    if made_for is None or flags_for(made_for) == flags_for(result.claim.to_json()):
        return None
    return made_for


@stated.register(Check)
def _stated(result: Check) -> "Stated | None":
    from megcert.formats.certificates import answers
    from megcert.questions.monitor_evidence import covering_of_plays

    if result.accepted is None:
        return None
    if result.claim.is_about_tosses:
        return answers.uncovered(covering_of(result), "check", "accepted" if result else "rejected", "coins")
    covering, kind = covering_of(result), kind_of(result.strategy)
    if result._ruling.shield:
        from megcert.formats.certificates.shields import stated_shield

        return stated_shield(covering.game, result._ruling.shield, kind)
    if result.game.rounds and result.game.rounds.watch:
        covering = covering_of_plays(covering.game, kind, result.accepted)
    if not result.accepted:
        return answers.rejected(covering, kind, result.player)
    if is_about_every_state(result.claim):
        return answers.regions_accepted(covering, kind)
    lowest = None if result.lowest is None else game_vector(covering.game, result.lowest)
    return answers.accepted(covering, kind, result.player, lowest)


@account_of.register
def _account(result: Check) -> Account:
    plays = []
    for at, found in enumerate(result.counterexamples):
        why = failure(trace := trace_of(found))
        plays.append(ShownPlay(f"A play on which {why}", trace, f"also: {why}" if at else ""))
    for found in result.lowest_plays:
        why = failure(trace := trace_of(found))
        plays.append(ShownPlay(f"A play on which {why}", trace, why))
    least = result._ruling.entries.get("credit_least", True)
    return account(
        result,
        _headline(result, plays),
        _facts(result),
        shows_energy=not result.claim.is_about_tosses or bool(plays or result.claim.credit or result.claim.cap),
        plays=plays,
        listings=result._ruling.listings,
        strategy=None if result.accepted is None else kind_of(result.strategy),
        credit=None if _has_bound_only(result) else result._ruling.judgement.credit,
        charts=[
            *_band_charts(result),
            *credit_charts(result.game, "The least credit of this controller", [result.credit] if least else []),
        ],
        caveats=[("stopped", result.reason)] if result.accepted and result.reason else _repair_hint(result),
    )


def _repair_hint(result: Check) -> list[Fact]:
    if not result.counterexamples or not kind_of(result.strategy).reads_levels:
        return []
    if result.claim.overflows and result.claim.sensor_error:  # there is no shield for these
        return [("to repair", "write ? for its thresholds in a table, and `megcert tune` finds safe ones")]
    return [("to repair", "`megcert shield GAME CONTROLLER` overrules it only where it must")]


def _band_charts(result: Check) -> list[Chart]:
    """The chart of the levels that an accepted controller's plays reach, in each dimension whose level is known."""
    game, kind = basis_of(result).game, kind_of(result.strategy)
    shown = [
        d
        for d, cap in enumerate(game.caps)
        if cap is not None or (game.credit[d] is not None and not kind.reads_levels)
    ]
    if not (result.accepted and result.player == 1 and shown) or kind.credit_is_a_bound or game.claim.is_about_tosses:
        return []
    if result._ruling.shield:  # it leaves too many plays open to follow
        return []

    def drawing() -> str:
        from megcert.explain.charts import band_chart

        band, lowest = kind.band(game), result.lowest or [None] * len(game.dimensions)
        ends = {d: [[to_user(game, d, row[d]) for row in rows] for rows in band] for d in shown[:_LISTED]}
        caps = result.claim.caps(len(lowest))
        return "".join(
            band_chart(game.dimensions[d], low, high, caps[d], lowest[d]) for d, (low, high) in ends.items() if low
        )

    return [Chart("band", "The levels that plays can reach", drawing)]


def _has_bound_only(result: Check) -> bool:
    """Whether the result's credit is only a bound, far above what the controller needs.

    That is not so for a small controller with counters, which is judged as a machine.
    """
    return kind_of(result.strategy).credit_is_a_bound and "credit_least" in result._ruling.entries


def _headline(result: Check, plays: Sequence[ShownPlay]) -> str:
    if result.accepted is None:
        return f"unknown: {result.reason}"
    return f"accepted: {_success(result)}" if result.accepted else f"rejected: {_failure(result, plays)}"


def _success(result: Check) -> str:
    game, claim = result.game, result.claim
    if is_about_every_state(claim):
        return "each player wins all of its region"
    if result._ruling.shield:
        return f"the shield allows exactly the actions that keep the game won{conditions(game, None, claim.cap)}"
    if result.player == 2:
        return f"against this opponent, {loss(game, claim)}"
    if result.value:
        claim = replace(claim, threshold=result.value)
    return f"the controller {success(game, claim, result.credit, _has_bound_only(result))}"


def _failure(result: Check, plays: Sequence[ShownPlay]) -> str:
    game = result.game
    if result.value and len(result.value) == 1:
        return f"the opponent holds the mean payoff to {payoffs(game, result.value)}"
    if result.value:
        each = (f"{printable(name)} to {least}" for name, least in zip(game.dimensions, result.value, strict=True))
        return f"the opponent can hold the mean payoff of {' or of '.join(each)}, each on its own"
    if not plays:
        return printable(result.reason)
    why = failure(plays[0].trace)
    if is_about_every_state(result.claim):
        start = printable(game.names[plays[0].trace.play.start])
        return f"vertex {start} is given to the {PLAYERS[result.player]}, but {why}"
    return why


def _facts(result: Check) -> Iterator[Fact]:
    choices = _choices(result)
    if result.lowest is not None:
        yield "lowest", amounts(result.game, result.lowest) or "there is no dimension"
    yield from result._ruling.facts
    if (made_for := _made_for_another(result)) is not None:
        flags = " ".join(flags_for(made_for)) or "no flags"
        yield "note", printable(f"the strategy was made for another question; to ask that one, check with {flags}")
    if result.reason and result.counterexamples:
        yield "also", printable(result.reason)
    if choices:
        more = ", ..." if len(choices) > _LISTED else ""
        yield "opponent", printable(", ".join(map(_pick, choices[:_LISTED]))) + more
    if result._ruling.opponent_exists is False:
        yield "opponent", "no memoryless one beats this controller" + ("" if result else "; the play needs memory")


def _pick(choice: Mapping[str, Any]) -> str:
    memory = f" at memory {choice['memory']}" if choice["memory"] != 0 else ""
    return f"{choice['state']} -> {choice['to']}{memory}"
