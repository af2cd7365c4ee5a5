"""`value`: the best mean payoff."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Unpack

from arena.errors import InputError, printable
from arena.game import Game, noted
from arena.model import DONE
from arena.prepared import Prepared
from arena.units import question_of
from certify.core.prepare import prepare
from megcert.explain.account import Account, Fact
from megcert.explain.table import with_decimal
from megcert.formats.writing import check_strategy_format, holds_counters
from megcert.models.asking import Given, Number, Thresholds, dimension_named, positive, refuse_overflow
from megcert.questions.evidence import covering_of, stated
from megcert.questions.luck import LUCK, some_payoff_wins_with_fair_coins
from megcert.questions.options import Options, PathLike, taking
from megcert.questions.result import Basis, Result, account, account_of, always_true, basis_of, given
from megcert.questions.session import Session, path_of
from megcert.strategies.strategy import Strategy, found_for, kind_of
from megcert.synthesis.counters import kind_for
from megcert.synthesis.nearby_thresholds import at_payoffs, varied
from megcert.synthesis.rewriting import for_solver
from megcert.synthesis.values import PayoffBounds, best_mean_payoff
from megcert.workers.budget import Budget
from megcert.workers.supervision import race

if TYPE_CHECKING:
    from megcert.formats.certificates.answers import Stated

DEFAULT_PRECISION = "1/100"


@dataclass(frozen=True, repr=False, kw_only=True)
class Value(Result):
    """The answer of `value`. The threshold `lower` is proved to win, with `strategy`, and `upper` to lose."""

    dimension: str
    value: Fraction | None = None
    attained: bool | None = None
    certified: bool = False
    lower: Fraction | None = None
    upper: Fraction | None = None
    strategy: Strategy | None = None
    _luck: bool = False  # without a value, whether some threshold is proved to win under fair chance

    def __bool__(self) -> bool:
        return always_true(self, self.value is None, ".value is not None")

    def to_json(self) -> dict[str, Any]:
        value, lower, upper = (None if x is None else str(x) for x in (self.value, self.lower, self.upper))
        entries: dict[str, Any] = {"value": value, "attained": self.attained, "certified": self.certified}
        entries |= {"lower": lower, "upper": upper, "dimension": self.dimension}
        return entries | given(rests_on_luck=self._luck or None) | super().to_json()


@taking(Options)
def value(
    game: Game | PathLike | None = None,
    *,
    dimension: str | None = None,
    mean_payoff: Thresholds = None,
    precision: Number | None = None,
    output: PathLike | None = None,
    **options: Unpack[Options],
) -> Value:
    """Find the best mean payoff of one dimension. It is exact if the game has no other.

    Parameters:
        dimension: the one to maximise; by default the first
        mean_payoff: the thresholds that the other dimensions must reach; by default 0
        precision: with several dimensions, the widest gap to leave between the bounds; by default 1/100
        output: a file to write the controller to that wins at the lower bound

    >>> from megcert import Game, value
    >>> value(Game([("a", 1), ("b", 1)], [("a", "b", [-2]), ("b", "a", [3])])).value
    Fraction(1, 2)
    """
    session = Session(game, options, [], [path := path_of(output, "output")])
    read, notes = session.game(), {}
    if not read.dimensions:
        raise InputError("the game has no dimension, so it has no mean payoff", "use `solve`")
    if path and check_strategy_format(read, path) == ".csv":
        raise InputError("a table of rules is for stores with caps", "write .json, .c or .py", file=path)
    if precision is not None and len(read.dimensions) == 1:
        session.ignore("--precision has no effect, since the value of one dimension is exact")
    axis = 0 if dimension is None else dimension_named(read, dimension)
    step = positive("the precision", DEFAULT_PRECISION if precision is None else precision)
    prepared = maximising(session.posed(read, Given(threshold=mean_payoff, maximised=[axis])), [axis])
    result = value_of(prepared, axis, step, session.budget, machine_only=not holds_counters(path or ""))
    if path and result.strategy:
        session.save(basis_of(result).game, result.strategy, path, session.afterwards())
        notes["written"] = path
    return session.finished(result, notes)


def maximising(game: Prepared, axes: Sequence[int]) -> Prepared:
    """The game with the threshold None in the dimensions to maximise, and with a number, by default 0, in the
    others.
    """
    refuse_overflow(game)
    if game.model is not None and (game.model.status == DONE).any():
        fix = "ask `credits` what the mission needs, or write `visit` in place of `reach`"
        raise InputError("a mission ends, so it has no mean payoff", fix)
    if not game.claim.free_credit:
        fix = "remove them from the file, or ask `solve` whether one --mean-payoff is reached with them"
        raise InputError("the game has a credit or a cap, and this question is about stores without either", fix)
    threshold = game.claim.threshold or (Fraction(0),) * len(game.dimensions)
    if asked := [printable(game.dimensions[d]) for d in axes if threshold[d]]:
        game = noted(
            game, ignored=[f"the threshold of {' and '.join(asked)} has no effect, since it is what is sought"]
        )
    return prepare(game, replace(question_of(game), threshold=varied(threshold, axes, [None] * len(axes))))


def value_of(game: Prepared, axis: int, precision: Fraction, budget: Budget, machine_only: bool = False) -> Value:
    outcome = race(budget, lambda: best_mean_payoff(for_solver(game), axis, precision, budget.memory, machine_only))
    bounds = outcome.answer or outcome.partial or PayoffBounds()
    is_luck = bounds.final and bounds.lower is None and some_payoff_wins_with_fair_coins(game, [axis], budget)
    game = at_payoffs(game, [axis], [bounds.lower])
    return Value(
        Basis(game, bounds.proved),
        dimension=game.dimensions[axis],
        value=bounds.value,
        attained=bounds.attained,
        certified=bounds.final,
        lower=bounds.lower,
        upper=bounds.upper,
        strategy=found_for(kind_for(game, bounds.win), game) if bounds.win else None,
        reason=outcome.reason,
        _luck=is_luck,
    )


@stated.register(Value)
def _stated(result: Value) -> Stated | None:
    from megcert.formats.certificates import answers

    if not result.certified and result.lower is None and result.upper is None:
        return None
    exact = None if result.attained is None else str(result.value)
    axis = result.game.dimensions.index(result.dimension)
    return answers.value(covering_of(result), axis, result.lower, result.upper, exact)


@account_of.register
def _account(result: Value) -> Account:
    strategy = kind_of(result.strategy) if result.strategy else None
    stopped = [("stopped", result.reason)] if result.certified and result.reason else []
    return account(result, _headline(result), _facts(result), shows_energy=False, strategy=strategy, caveats=stopped)


def _headline(result: Value) -> str:
    if not result.certified:
        return f"unknown: {result.reason}"
    if result.value is None:
        return "no value: the controller loses at every mean payoff of " + printable(result.dimension)
    if result.attained is None and result.lower is not None and result.upper is not None:
        bounds = f"between {with_decimal(result.lower)} and {with_decimal(result.upper)}"
        return f"value of {printable(result.dimension)}: {bounds}"
    how = "attained" if result.attained else "approached but not attained"
    return f"value {result.value}, {how} with finite memory"


def _facts(result: Value) -> Iterator[Fact]:
    if result._luck:
        yield LUCK
    if result.lower is not None:
        yield "wins at", with_decimal(result.lower)
    if result.upper is not None:
        yield "loses at", with_decimal(result.upper)
