"""What is asked about a game: a `Question` in the user's units, and the `Claim` in whole units that decides it."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic, TypeVar

from arena.integers import Vector

Amount = int | Fraction
Quantity = TypeVar("Quantity", int, Amount)
Credit = tuple[int | None, ...]  # None is "any": as much as the controller wants
Threshold = tuple[Fraction | None, ...]  # None asks nothing of a dimension

SEMANTICS = ("sure", "almost-sure", "expectation")


@dataclass(frozen=True)
class _Asked(Generic[Quantity]):
    """Without a credit, the question is whether some credit suffices."""

    credit: tuple[Quantity | None, ...] | None = None
    cap: tuple[Quantity | None, ...] | None = None  # None in a dimension is no cap there
    threshold: Threshold | None = None  # on the mean payoff, which has the user's units in a claim too
    semantics: str = "sure"
    strategies: str = "finite-memory"

    def __post_init__(self) -> None:
        if self.cap and all(cap is None for cap in self.cap):  # so that `if claim.cap` means "some store is bounded"
            object.__setattr__(self, "cap", None)

    def caps(self, dimensions: int) -> tuple[Quantity | None, ...]:
        """The cap of each dimension, or None where there is none."""
        return self.cap or (None,) * dimensions

    def starting_credit(self, dimensions: int) -> tuple[Quantity | None, ...]:
        """The levels before the first edge. Under a cap, no more than the cap is kept."""
        credit = self.credit or (None,) * dimensions
        return tuple(lesser(amount, cap) for amount, cap in zip(credit, self.caps(dimensions), strict=True))

    @property
    def free_credit(self) -> bool:
        """Whether the controller may have any credit, and keep it."""
        return not self.cap and all(amount is None for amount in self.credit or ())


class Claim(_Asked[int]):
    """Credits and caps count the whole units of a prepared game."""


@dataclass(frozen=True)
class Question(_Asked[Amount]):
    """Credits and caps are in the user's units. Results show it as their `claim`."""

    credit: tuple[Amount | None, ...] | None = None
    cap: tuple[Amount | None, ...] | None = None

    def to_json(self) -> dict[str, Any]:
        return {
            "credit": "any" if self.credit is None else list(map(json_amount, self.credit)),
            "cap": None if self.cap is None else list(map(json_amount, self.cap)),
            "threshold": None if self.threshold is None else fraction_texts(self.threshold),
            "semantics": self.semantics,
            "strategies": self.strategies,
        }


def json_amount(amount: Amount | None) -> int | float | str:
    """A number where JSON's decimal is exact, a fraction in a string otherwise, and "any" for None."""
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
