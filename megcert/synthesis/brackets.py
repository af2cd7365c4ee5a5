"""What a search for a least cap varies, and what it has proved."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from arena.claim import Amount, Credit
from arena.integers import whole_if_possible
from arena.prepared import Prepared
from arena.units import scale_of, spelled_amount
from certify.parts import Proved
from megcert.synthesis.fronts import FrontSoFar


@dataclass(frozen=True)
class Stores:
    """The dimensions that share the cap, and the caps of the others.

    A size counts in the finest unit of those dimensions, which differ where a model has decimal weights. In a coarser
    dimension it is rounded down, which changes no verdict, since no level there falls between two units.
    """

    game: Prepared
    axes: Sequence[int]
    held: Credit

    def amount(self, size: int) -> Amount:
        """A size as a cap in the user's units."""
        scale = math.lcm(*(scale_of(self.game, d).numerator for d in self.axes))
        coarseness = math.gcd(*(scale_of(self.game, d).denominator for d in self.axes)) or 1
        return whole_if_possible(Fraction(size * coarseness, scale))

    @property
    def has_others(self) -> bool:
        return len(self.axes) < len(self.held)

    def text(self, size: int) -> str:
        return spelled_amount(self.amount(size))

    def caps(self, size: int | None) -> Credit:
        caps = list(self.held)
        for d in self.axes:
            caps[d] = None if size is None else math.floor(self.amount(size) * scale_of(self.game, d))
        return tuple(caps)


@dataclass(frozen=True)
class Bracket:
    """Size `lower` is proved to lose, and `upper` to win with the credits of `front`. With `never`, all lose."""

    lower: int | None = None
    upper: int | None = None
    never: bool = False
    front: FrontSoFar = field(default_factory=FrontSoFar)
    loss: Proved = field(default_factory=Proved)
    guess: tuple[int, int | None] = (-1, None)  # `lower` and `upper` as the solver has found them, without proof
    so_far: str = ""  # the proved ends, in words and in the user's units

    @property
    def least(self) -> int | None:
        closed = self.upper == (0 if self.lower is None else self.lower + 1)
        return self.upper if closed else None

    @property
    def proved(self) -> Proved:
        return self.loss + self.front.proved

    def joined(self, later: "Bracket") -> "Bracket":
        """The better of each end, with its proof."""
        if self.lower is not None and (later.lower is None or later.lower < self.lower):
            later = replace(later, lower=self.lower, loss=self.loss)
        if self.upper is not None and (later.upper is None or later.upper > self.upper):
            later = replace(later, upper=self.upper, front=self.front)
        return later
