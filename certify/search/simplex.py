"""The program of `cone.py` in floating point, where Z3's exact pivots are too slow. Its answers are only guesses.

It minimizes z ≥ 0 subject to tour + Σ count·cycle + z ≥ 0 in each dimension. The prices of the rows are a weighting.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from arena.integers import Array, Vector

_TOLERANCE = 1e-9
_FRESH = 50  # pivots between two inversions of the basis


class Simplex:
    """The simplex method. Column 0 is z, then come the rows' surpluses, then the cycles.

    Adding a cycle keeps the basis feasible, so `solve` resumes where it stopped.

    With `tilt`, every cycle seems better by that share of its size, which leaves room for rounding.
    """

    def __init__(self, tour: Vector, cycles: Sequence[Vector], tilt: float = 0) -> None:
        self.tour, self.cycles, self.tilt = tour, list[Vector](), tilt
        rows = len(tour)
        self.units = np.abs(np.array([[w >> 20 for w in tour], *cycles], dtype=object)).max(axis=0).clip(1)
        self.sizes = np.zeros(0)
        (wanted,), (self.tour_size,) = self._normal([tour])
        self.wanted = -wanted - 1e-8 * np.sqrt(np.arange(1, rows + 1) / rows)  # unequal, to break ties
        self.columns = np.hstack([np.ones((rows, 1)), -np.eye(rows)])
        self.basis = np.arange(1, rows + 1)
        if self.wanted.max() > 0:
            self.basis[self.wanted.argmax()] = 0
        self.inverse = np.linalg.inv(self.columns[:, self.basis])
        self.add(cycles)

    def _normal(self, weights: Sequence[Vector]) -> tuple[Array, Array]:
        """Each weight in the rows' units with a largest entry of 1, and what it was divided by."""
        scaled = (np.array(weights, dtype=object).reshape(-1, len(self.tour)) / self.units).astype(float)
        sizes = np.abs(scaled).max(axis=1).clip(1e-30)
        return scaled / sizes[:, None], sizes

    def add(self, cycles: Sequence[Vector]) -> None:
        normal, sizes = self._normal(cycles)
        self.cycles += cycles
        self.sizes = np.append(self.sizes, sizes)
        self.columns = np.hstack([self.columns, (normal + self.tilt * np.abs(normal)).T])

    def solve(self) -> bool:
        """Whether the cycles seem to outweigh the tour."""
        for pivot in range(50 * len(self.basis)):
            if 0 not in self.basis:
                return True
            promise = self._prices() @ self.columns
            promise[self.basis] = 0
            if promise[entering := int(promise.argmax())] < _TOLERANCE:
                break
            direction, values = self.inverse @ self.columns[:, entering], self.inverse @ self.wanted
            blocking = np.flatnonzero(direction > _TOLERANCE)
            ratios = values[blocking].clip(0) / direction[blocking]
            tied = blocking[ratios <= ratios.min(initial=np.inf) + 1e-13]
            if not len(tied):
                break
            leaving = tied[direction[tied].argmax()]
            self.basis[leaving] = entering
            row = self.inverse[leaving] / direction[leaving]
            self.inverse -= np.outer(direction, row)
            self.inverse[leaving] = row
            if pivot % _FRESH == _FRESH - 1:
                self.inverse = np.linalg.pinv(self.columns[:, self.basis])
        return False

    def _prices(self) -> Array:
        return np.asarray(self.inverse[self.basis.argmin()])

    def weighting(self, bits: int) -> Vector:
        """The prices, rounded, for the weights as they were given."""
        prices, largest = self._prices().clip(0), max(self.units)
        shares = np.rint(prices / prices.max() * 2**bits).tolist()
        return tuple(int(share) * largest // unit for share, unit in zip(shares, self.units, strict=True))

    def counts(self) -> list[Fraction]:
        """Roughly how often each cycle is taken for one tour."""
        counts = [Fraction(0)] * len(self.cycles)
        for column, value in zip(self.basis.tolist(), (self.inverse @ self.wanted).tolist(), strict=True):
            if (cycle := column - 1 - len(self.tour)) >= 0 and value > 0:
                counts[cycle] = Fraction(value * self.tour_size / self.sizes[cycle])
        return counts

    def _tight(self) -> tuple[list[int], list[int]]:
        """The rows without a surplus, and the cycles in the basis."""
        basis, rows = set(self.basis.tolist()), len(self.tour)
        return [d for d in range(rows) if d + 1 not in basis], sorted(c - 1 - rows for c in basis if c > rows)

    def exact_counts(self) -> list[Fraction]:
        """The counts at this basis. Like `exact_weighting`, they may turn out negative."""
        rows, used = self._tight()
        values = _solved([[*(self.cycles[c][d] for c in used), -self.tour[d]] for d in rows])
        counts = dict(zip(used, values, strict=True))
        return [counts.get(cycle, Fraction(0)) for cycle in range(len(self.cycles))]

    def exact_weighting(self) -> list[Fraction]:
        rows, used = self._tight()
        equations = [[*(self.cycles[c][d] for d in rows), 0] for c in used]
        prices = dict(zip(rows, _solved([*equations, [*(self.units[d] for d in rows), 1]]), strict=True))
        return [prices.get(d, Fraction(0)) for d in range(len(self.tour))]


def _solved(equations: list[list[int]]) -> list[Fraction]:
    """Bareiss's elimination of a square system, whose last column is the right side. Zeros if it is singular."""
    size, divisor = len(equations), 1
    matrix = np.array(equations, dtype=object).reshape(size, size + 1)
    for at in range(size):
        candidates = at + np.flatnonzero(matrix[at:, at])
        if not len(candidates):
            return [Fraction(0)] * size
        matrix[[at, candidates[0]]] = matrix[[candidates[0], at]]
        pivot, below = matrix[at, at], matrix[at + 1 :, at:]
        matrix[at + 1 :, at:] = (below * pivot - np.outer(below[:, 0], matrix[at, at:])) // divisor
        divisor = pivot
    scaled = np.zeros(size, dtype=object)  # the solution times the determinant
    for at in reversed(range(size)):
        scaled[at] = (divisor * matrix[at, size] - matrix[at, :size] @ scaled) // matrix[at, at]
    return [Fraction(value, divisor) for value in scaled]
