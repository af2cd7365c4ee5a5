"""The two linear programs over cycle weights, in exact numbers. By Farkas's lemma exactly one has a solution.

One program finds repeat counts under which the cycles outweigh a tour. The other finds a weighting under which the tour
loses and no cycle gains. Z3 solves both, unless a program is so small that starting Z3 would cost most. In many
dimensions a guess in floating point comes first, and is kept if it holds in exact numbers.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain
from operator import mul

import z3

from arena import efforts
from arena.errors import LimitReached
from arena.integers import Vector
from certify.core.prover import conjunction, context
from certify.search.simplex import Simplex

_TILTS = (0.1, 1e-3, 1e-5)


def dot(a: Sequence[int], b: Sequence[int]) -> int:
    return int(sum(map(mul, a, b)))


def satisfiable(solver: z3.Solver, *assumptions: z3.BoolRef) -> bool:
    answer = solver.check(*assumptions)
    if answer == z3.unknown:
        raise LimitReached(f"Z3 gave up: {solver.reason_unknown()}")
    return bool(answer == z3.sat)


def _solution(count: int, facts: Iterable[str]) -> list[Fraction] | None:
    """Non-negative values of x0, x1, ... that satisfy the facts."""
    solver = z3.SimpleSolver(ctx=context())
    declarations = "".join(f"(declare-const x{i} Real)(assert (>= x{i} 0))" for i in range(count))
    solver.from_string(f"{declarations}(assert {conjunction(list(facts))})")
    if not satisfiable(solver):
        return None
    model = solver.model()
    values = {symbol.name(): Fraction(model[symbol].as_string()) for symbol in model.decls()}
    return [values.get(f"x{i}", Fraction(0)) for i in range(count)]


def _sum(factors: Iterable[int]) -> str:
    return "(+ 0 0 " + " ".join(f"(* {factor} x{i})" for i, factor in enumerate(factors) if factor) + ")"


def _whole(values: Sequence[Fraction]) -> Vector:
    scale = math.lcm(*(value.denominator for value in values))
    divisor = math.gcd(*(int(value * scale) for value in values)) or 1
    return tuple(int(value * scale) // divisor for value in values)


def frequencies(tour: Vector, cycles: Sequence[Vector], surely: bool = True) -> Vector | None:
    """Repeat counts, at least 1 for the tour and then one for each cycle, whose total weight is 0 or more.

    Returns None if there are no such counts. Unless `surely`, it may also do so in many dimensions when there are.
    """
    rows = list(zip(tour, *cycles, strict=True))
    for guess in _guessed_counts(tour, cycles):
        if min(guess) >= 0 and all(dot(guess, row) >= 0 for row in rows):
            return guess
    if len(tour) >= efforts.MANY_DIMENSIONS and not surely:
        return None
    counts = _solution(1 + len(cycles), ["(= x0 1)", *(f"(>= {_sum(row)} 0)" for row in rows)])
    return None if counts is None else _whole(counts)


def _guessed_counts(tour: Vector, cycles: Sequence[Vector]) -> Iterator[Vector]:
    """Guesses repeat counts in floating point.

    Rounded counts come first: they are small, but hold only with a margin.
    """
    if not tour or not (plain := Simplex(tour, cycles)).solve():
        return
    for program in chain([plain], (Simplex(tour, cycles, -tilt) for tilt in _TILTS)):
        if program.solve():
            counts = program.counts()
            yield from ((2**bits, *(round(count * 2**bits) for count in counts)) for bits in range(24))
    yield _whole([Fraction(1), *plain.exact_counts()])


class Separation:
    """Proposes values of λ ≥ 0 under which the tour loses weight and no known cycle gains any.

    Z3 answers with a corner of the feasible set, which the next cycle cuts only slightly. Asking first for a
    margin on every cycle moves λ inwards, where it takes fewer cycles and rounds to small integers.
    """

    def __init__(self, tour: Vector, step: int) -> None:
        self.tour, self.cycles, self._lengths = tour, list[Vector](), list[int]()
        self._margins = [Fraction(step, 4**n) for n in range(6, 1, -1)]
        self._programs: list[Simplex] | None = None

    def add(self, weight: Vector, length: int) -> None:
        self.cycles.append(weight)
        self._lengths.append(length)

    def allows(self, weighting: Vector) -> bool:
        drains = min(weighting) >= 0 and dot(weighting, self.tour) < 0
        return drains and all(dot(weighting, cycle) <= 0 for cycle in self.cycles)

    def _guesses(self) -> Iterator[Vector]:
        """Guesses weightings in floating point, rounded ones first.

        Once the cycles outweigh the tour in a program, more cycles cannot change that, so the program is dropped.
        """
        if self._programs is None:
            plain = Simplex(self.tour, self.cycles)
            self._programs = [] if plain.solve() else [*(Simplex(self.tour, self.cycles, t) for t in _TILTS), plain]
        for program in list(self._programs):
            program.add(self.cycles[len(program.cycles) :])
            if program.solve():
                self._programs.remove(program)
            elif program.tilt:
                yield from map(program.weighting, range(2, 30, 3))
            else:
                yield _whole(program.exact_weighting())

    def propose(self) -> Vector | None:
        count = len(self.tour)
        if count >= efforts.MANY_DIMENSIONS:
            if guess := next(filter(self.allows, self._guesses()), None):
                return guess
            if frequencies(self.tour, self.cycles, surely=False):
                return None
        while True:
            margin = self._margins[-1] if self._margins and len(self.cycles) > count else Fraction(0)
            if (values := self._corner(margin)) is not None:
                rounded = (tuple(round(value * 2**bits) for value in values) for bits in range(24))
                return next(filter(self.allows, rounded), _whole(values))
            if not margin:
                return None
            self._margins.pop()

    def _corner(self, margin: Fraction) -> list[Fraction] | None:
        """Shares that sum to 1, under which the tour loses and each cycle loses the margin at each step."""
        count, cycles = len(self.tour), list(zip(self.cycles, self._lengths, strict=True))
        if count * len(cycles) <= efforts.SMALL_PROGRAM:
            rows = [[w * margin.denominator + n * margin.numerator for w in cycle] for cycle, n in cycles]
            return _most_draining(self.tour, rows)
        facts = [f"(<= {_sum(cycle)} {-margin * n})" for cycle, n in cycles]
        return _solution(count, [f"(= {_sum([1] * count)} 1)", f"(< {_sum(self.tour)} 0)", *facts])


def _most_draining(tour: Vector, rows: Sequence[Sequence[int]]) -> list[Fraction] | None:
    """The shares x ≥ 0 with sum 1 and row·x ≤ 0 that minimize tour·x, or None unless that is below 0.

    This is the simplex method with Bland's rule. The table holds integers, which all count over `divisor`.
    """
    count = len(tour)
    table = [*([*row, 0] for row in rows), [1] * (count + 1), [*tour, 0]]
    outside, basis, divisor = list(range(count)), list(range(count, count + len(rows) + 1)), 1
    while improving := [c for c in range(count) if table[-1][c] < 0]:
        c = min(improving, key=outside.__getitem__)
        _, _, r = min((Fraction(row[-1], row[c]), basis[at], at) for at, row in enumerate(table[:-1]) if row[c] > 0)
        pivot = table[r]
        for at, row in enumerate(table):
            if at != r:
                table[at] = [(x * pivot[c] - row[c] * y) // divisor for x, y in zip(row, pivot, strict=True)]
                table[at][c] = -row[c]
        pivot[c], divisor = divisor, pivot[c]
        outside[c], basis[r] = basis[r], outside[c]
    if not table[-1][-1]:
        return None
    return [Fraction(table[basis.index(d)][-1], divisor) if d in basis else Fraction(0) for d in range(count)]
