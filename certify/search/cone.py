"""The two linear programs over cycle weights, solved by Z3. By Farkas's lemma exactly one has a solution."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from operator import mul

import z3

from arena.errors import LimitReached
from arena.integers import Vector
from certify.core.prover import conjunction


def dot(a: Sequence[int], b: Sequence[int]) -> int:
    return int(sum(map(mul, a, b)))


def satisfiable(solver: z3.Solver, *assumptions: z3.BoolRef) -> bool:
    answer = solver.check(*assumptions)
    if answer == z3.unknown:
        raise LimitReached(f"Z3 gave up: {solver.reason_unknown()}")
    return bool(answer == z3.sat)


def _solution(count: int, facts: Iterable[str]) -> list[Fraction] | None:
    """Non-negative values of x0, x1, ... that satisfy the facts."""
    solver = z3.SimpleSolver()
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
    divisor = math.gcd(*(int(value * scale) for value in values))
    return tuple(int(value * scale) // divisor for value in values)


def frequencies(tour: Vector, cycles: Sequence[Vector]) -> Vector | None:
    """Repeat counts, at least 1 for the tour and then one for each cycle, whose total weight is 0 or more."""
    rows = zip(tour, *cycles, strict=True)
    counts = _solution(1 + len(cycles), ["(= x0 1)", *(f"(>= {_sum(row)} 0)" for row in rows)])
    return None if counts is None else _whole(counts)


class Separation:
    """Proposes values of λ ≥ 0 under which the tour loses weight and no known cycle gains any.

    Z3 answers with a corner of the feasible set, which the next cycle cuts only slightly. Asking first for a
    margin on every cycle moves λ inwards, where it takes fewer cycles and rounds to small integers.
    """

    def __init__(self, tour: Vector, step: int) -> None:
        self.tour, self.cycles, self._lengths = tour, list[Vector](), list[int]()
        self._margins = [Fraction(step, 4**n) for n in range(6, 1, -1)]

    def add(self, weight: Vector, length: int) -> None:
        self.cycles.append(weight)
        self._lengths.append(length)

    def allows(self, weighting: Vector) -> bool:
        return dot(weighting, self.tour) < 0 and all(dot(weighting, cycle) <= 0 for cycle in self.cycles)

    def propose(self) -> Vector | None:
        count = len(self.tour)
        while True:
            margin = self._margins[-1] if self._margins and len(self.cycles) > count else Fraction(0)
            facts = [f"(<= {_sum(c)} {-margin * n})" for c, n in zip(self.cycles, self._lengths, strict=True)]
            values = _solution(count, [f"(= {_sum([1] * count)} 1)", f"(< {_sum(self.tour)} 0)", *facts])
            if values is not None:
                rounded = (tuple(round(value * 2**bits) for value in values) for bits in range(24))
                return next(filter(self.allows, rounded), _whole(values))
            if not margin:
                return None
            self._margins.pop()
