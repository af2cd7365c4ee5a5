"""What is asked about a game: a `Question` in the user's units, and the `Claim` in whole units that decides it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic, TypeVar

from arena.errors import InputError, shown
from arena.integers import Vector, rational

Amount = int | Fraction
Quantity = TypeVar("Quantity", int, Amount)
Credit = tuple[int | None, ...]  # None is "any": as much as the controller wants
Threshold = tuple[Fraction | None, ...]  # None asks nothing of a dimension

SEMANTICS = ("sure", "almost-sure", "expectation")


@dataclass(frozen=True)
class _Asked(Generic[Quantity]):
    """The fields that `Question` and `Claim` share. Without a credit, the question is whether some credit suffices."""

    credit: tuple[Quantity | None, ...] | None = None
    cap: tuple[Quantity | None, ...] | None = None  # None in a dimension is no cap there
    threshold: Threshold | None = None  # on the mean payoff, which has the user's units in a claim too
    semantics: str = "sure"
    strategies: str = "finite-memory"
    credit_up_to: tuple[Quantity | None, ...] | None = None  # if given, the opponent picks the credit up to this
    sensor_error: tuple[Quantity, ...] | None = None  # how far a controller's reading may be from each level
    overflow: tuple[bool, ...] | None = None  # for each dimension, whether a level above the cap loses
    fair: bool = False  # whether the game's coins are fair, and not the opponent's

    def __post_init__(self) -> None:
        """Sets each field that asks nothing to None, so that equal questions have equal fields.

        So `if claim.cap` means that some store is bounded, and likewise for the other fields.
        """
        if self.cap and all(cap is None for cap in self.cap):
            object.__setattr__(self, "cap", None)
        if self.credit_up_to == self.credit:
            object.__setattr__(self, "credit_up_to", None)
        for name in ("sensor_error", "overflow"):
            if not any(getattr(self, name) or ()):
                object.__setattr__(self, name, None)
        if self.fair:
            object.__setattr__(self, "semantics", "almost-sure")

    def caps(self, dimensions: int) -> tuple[Quantity | None, ...]:
        """The cap of each dimension, or None where there is none."""
        return self.cap or (None,) * dimensions

    def starting_credit(self, dimensions: int) -> tuple[Quantity | None, ...]:
        """The least levels before the first edge. Under a cap, no more than the cap is kept."""
        credit = self.credit or (None,) * dimensions
        return tuple(lesser(amount, cap) for amount, cap in zip(credit, self.caps(dimensions), strict=True))

    def highest_credit(self, dimensions: int) -> tuple[Quantity | None, ...]:
        """The greatest levels before the first edge."""
        credit = self.credit_up_to or self.credit or (None,) * dimensions
        return tuple(lesser(amount, cap) for amount, cap in zip(credit, self.caps(dimensions), strict=True))

    @property
    def overflows(self) -> Vector:
        """The dimensions in which a level above the cap loses, and is not thrown away."""
        return tuple(d for d, loses in enumerate(self.overflow or ()) if loses)

    @property
    def overflowing_at_once(self) -> Vector:
        """The dimensions that lose on overflow, and whose credit may already be above the cap."""
        credit, cap = self.credit_up_to or self.credit, self.cap
        pairs = ((d, credit[d], cap[d]) for d in self.overflows) if credit and cap else ()
        return tuple(d for d, level, top in pairs if level is not None and top is not None and level > top)

    @property
    def free_credit(self) -> bool:
        """Whether the controller may have any credit, and keep it."""
        return not self.cap and all(amount is None for amount in self.credit or ())

    @property
    def is_about_tosses(self) -> bool:
        """Whether the question is about the coins that a randomized controller tosses, and not the game's coins."""
        return self.semantics != "sure" and not self.fair


@dataclass(frozen=True)
class Between:
    """Any amount from `low` to `high`, as the opponent picks. It can be a weight, a reward's factor or a credit.

    >>> from megcert import Between, Game, solve
    >>> solve(Game([("a", 1), ("b", 1)], [("a", "b", [Between(-115, -85)]), ("b", "a", [120])])).credit
    (115,)
    """

    low: Any
    high: Any

    def __post_init__(self) -> None:
        if rational(self.low) > rational(self.high):
            raise InputError(f"the range from {shown(self.low)} to {shown(self.high)} is empty", "swap its ends")

    def __str__(self) -> str:
        return f"{self.low}..{self.high}"


class Share(Fraction):
    """A sensor error given as a fraction of the cap, such as 2%. It becomes an amount once the cap is known."""


class Claim(_Asked[int]):
    """A question as the solver and the certifier see it: credits and caps count the whole units of a prepared game."""


@dataclass(frozen=True)
class Question(_Asked[Amount]):
    """What the user asks, with credits, caps and sensor errors in the user's units. Results show it as `claim`."""

    credit: tuple[Amount | None, ...] | None = None
    cap: tuple[Amount | None, ...] | None = None
    credit_up_to: tuple[Amount | None, ...] | None = None
    sensor_error: tuple[Amount, ...] | None = None

    def to_json(self) -> dict[str, Any]:
        return claim_json(self)


def claim_json(claim: _Asked[Any]) -> dict[str, Any]:
    """A claim or a question as JSON. The keys after `strategies` appear only where they differ from the default."""
    entries = {
        "credit": "any" if claim.credit is None else list(map(json_amount, claim.credit)),
        "cap": None if claim.cap is None else list(map(json_amount, claim.cap)),
        "threshold": None if claim.threshold is None else fraction_texts(claim.threshold),
        "semantics": claim.semantics,
        "strategies": claim.strategies,
    }
    optional = {
        "credit_up_to": claim.credit_up_to and list(map(json_amount, claim.credit_up_to)),
        "sensor_error": claim.sensor_error and list(map(json_amount, claim.sensor_error)),
        "overflow": claim.overflow and ["lose" if loses else "spill" for loses in claim.overflow],
        "chance": claim.fair and "fair",
    }
    return entries | {key: value for key, value in optional.items() if value}


def amounts_of(claim: _Asked[Any], convert: Callable[[Any], Any]) -> dict[str, Any]:
    """All fields of a claim or a question, with each list of amounts converted."""
    fields = dict(vars(claim))
    for name in ("credit", "cap", "credit_up_to", "sensor_error"):
        fields[name] = None if fields[name] is None else convert(fields[name])
    return fields


def json_amount(amount: Amount | None) -> int | float | str:
    """An amount as JSON: a number where a decimal is exact, a fraction in a string otherwise, and "any" for None."""
    if amount is None:
        return "any"
    if amount.denominator == 1:
        return int(amount)
    if abs(Fraction(amount)) < 1 << 53 and Fraction(repr(float(amount))) == amount:
        return float(amount)
    return str(amount)


def fraction_texts(fractions: Iterable[Amount | None]) -> list[str]:
    return ["any" if each is None else str(each) for each in fractions]


def spelled(credit: Credit) -> list[int | str]:
    return ["any" if amount is None else amount for amount in credit]


def lesser(a: Quantity | None, b: Quantity | None) -> Quantity | None:
    """The smaller amount, where None is more than any number."""
    if a is None or b is None:
        return b if a is None else a
    return min(a, b)


def under_cap(levels: Iterable[int], cap: Credit | None) -> Vector:
    """The levels after all that is above the cap has been thrown away."""
    if not cap:
        return tuple(levels)
    return tuple(level if top is None else min(level, top) for level, top in zip(levels, cap, strict=True))


def affords(credit: Credit, need: Credit) -> bool:
    """Whether a credit covers a need. A need of None is one that no credit covers."""
    return all(n is not None and (c is None or c >= n) for c, n in zip(credit, need, strict=True))
