"""What a result decides."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from arena.integers import Vector

Credit = tuple[int | None, ...]  # None is an arbitrary amount: as much as the controller wants
SEMANTICS = ("sure", "almost-sure", "expectation")


@dataclass(frozen=True)
class Claim:
    """The question behind a verdict. Without a credit, it is whether some credit suffices."""

    credit: Credit | None = None
    cap: Vector | None = None
    threshold: tuple[Fraction, ...] | None = None
    semantics: str = "sure"
    strategies: str = "finite-memory"

    def starting_credit(self, dimensions: int) -> Credit:
        """The energy before the first edge. Under a cap, no more than the cap is kept."""
        credit = self.credit or (None,) * dimensions
        if self.cap is None:
            return credit
        return tuple(cap if have is None else min(have, cap) for have, cap in zip(credit, self.cap, strict=True))

    @property
    def free_credit(self) -> bool:
        """Whether the controller may have any credit, and keep it."""
        return not self.cap and all(amount is None for amount in self.credit or ())

    def to_json(self) -> dict[str, Any]:
        return {
            "credit": "any" if self.credit is None else spelled(self.credit),
            "cap": None if self.cap is None else list(self.cap),
            "threshold": None if self.threshold is None else [str(part) for part in self.threshold],
            "semantics": self.semantics,
            "strategies": self.strategies,
        }


def spelled(credit: Credit) -> list[int | str]:
    return ["any" if amount is None else amount for amount in credit]


def affords(credit: Credit, need: Credit) -> bool:
    """Whether a credit covers a need. A need of None is one that no credit covers."""
    return all(n is not None and (c is None or c >= n) for c, n in zip(credit, need, strict=True))
