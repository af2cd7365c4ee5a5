"""The results of `value`: the best rate of any controller, and the worst rate of a given one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from arena.errors import printable
from megcert.explain.account import Account, Fact, ShownPlay
from megcert.explain.counterexample import Counterexample, trace_of
from megcert.explain.table import with_decimal
from megcert.questions.check_result import Check
from megcert.questions.evidence import covering_of, stated
from megcert.questions.luck import LUCK
from megcert.questions.result import Result, account, account_of, always_true, basis_of, given, rebased
from megcert.strategies.strategy import Strategy, kind_of

if TYPE_CHECKING:
    from megcert.formats.certificates.answers import Stated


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


@dataclass(frozen=True, repr=False, kw_only=True)
class ControllerValue(Value):
    """The answer of `value` for a given controller. It is true only if the controller is `accepted`, at `lower`.

    `counterexample` is the play that refutes `upper`, or, if the controller is rejected, one that it loses at any rate.
    """

    accepted: bool | None = None
    counterexample: Counterexample | None = None
    _check: Check | None = None  # the acceptance at `lower`, or the rejection

    def __bool__(self) -> bool:
        return self.accepted is True

    def to_json(self) -> dict[str, Any]:
        play = self.counterexample and self.counterexample.to_json()
        return {"accepted": self.accepted} | super().to_json() | {"counterexample": play}


@stated.register(Value)
def _stated(result: Value) -> Stated | None:
    from megcert.formats.certificates import answers

    if not result.certified and result.lower is None and result.upper is None:
        return None
    exact = None if result.attained is None else str(result.value)
    axis = result.game.dimensions.index(result.dimension)
    return answers.value(covering_of(result), axis, result.lower, result.upper, exact)


@stated.register(ControllerValue)
def _stated_check(result: ControllerValue) -> Stated | None:
    return None if result._check is None else stated(result._check)


@account_of.register
def _account(result: Value) -> Account:
    return _told(result, _headline(result))


@account_of.register
def _controllers_account(result: ControllerValue) -> Account:
    if result._check is not None and not result.accepted:
        return account_of(rebased(result._check, game=basis_of(result).game))
    headline, name = f"unknown: {result.reason}", printable(result.dimension)
    if result.certified and result.value is not None:
        rate = f"exactly {with_decimal(result.value)}" if result.attained else _between(result)
        headline = f"accepted: the controller's worst mean payoff of {name} is {rate}"
    traces = [trace_of(result.counterexample)] if result.counterexample else []
    plays = [ShownPlay(f"The worst play that was found for {name}", trace, "") for trace in traces]
    return replace(_told(result, headline), plays=plays)


def _told(result: Value, headline: str) -> Account:
    strategy = kind_of(result.strategy) if result.strategy else None
    stopped = [("stopped", result.reason)] if result.certified and result.reason else []
    claim, count = result.claim, len(result.game.dimensions)
    ends = zip(claim.threshold or (), claim.caps(count), claim.starting_credit(count), strict=False)
    has_units = any(threshold and (cap, credit) != (None, None) for threshold, cap, credit in ends)
    return account(result, headline, _facts(result), shows_energy=has_units, strategy=strategy, caveats=stopped)


def _headline(result: Value) -> str:
    if not result.certified:
        return f"unknown: {result.reason}"
    if result.value is None:
        return "no value: the controller loses at every mean payoff of " + printable(result.dimension)
    if result.attained is None:
        return f"value of {printable(result.dimension)}: {_between(result)}"
    how = "attained" if result.attained else "approached but not attained"
    return f"value {result.value}, {how} with finite memory"


def _between(result: Value) -> str:
    return "between " + " and ".join(with_decimal(end) for end in (result.lower, result.upper) if end is not None)


def _facts(result: Value) -> Iterator[Fact]:
    if result._luck:
        yield LUCK
    if result.lower is not None:
        yield "wins at", with_decimal(result.lower)
    if result.upper is not None:
        yield "loses at", with_decimal(result.upper)
