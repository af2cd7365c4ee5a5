"""Plans the calls with which the compiled function is tried: both ends of each case, each at its own memory.

Static variables cannot be set from outside. So a tour starts from the initial memory, and each call leaves the memory
for the next. A memory that the reader has got wrong then shows in the calls that follow.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product
from operator import mul
from typing import NamedTuple

from arena import efforts
from arena.integers import Vector
from megcert.strategies.c.pieces import Ending, Piece

_CORNERS = 16


class Trial(NamedTuple):
    combination: int  # of the variables
    levels: Vector
    ending: Ending


def _ends(piece: Piece) -> list[Vector]:
    """Under conditions on several levels, these are corners of the box and points where a condition begins to hold."""
    if not piece.conditions:
        return list(dict.fromkeys(zip(*piece.box, strict=True))) or [()]
    points = list(islice(product(*map(dict.fromkeys, piece.box)), _CORNERS))
    for corner, (factors, bound) in product(points, piece.conditions):
        lacking = bound - sum(map(mul, factors, corner))
        for d, factor in enumerate(factors):
            if factor:
                steps = -(-lacking // abs(factor)) * (1 if factor > 0 else -1)
                points.append((*corner[:d], corner[d] + steps, *corner[d + 1 :]))
    return [
        point
        for point in dict.fromkeys(points)
        if all(low <= level <= high for level, (low, high) in zip(point, piece.box, strict=True))
        and all(sum(map(mul, factors, point)) >= bound for factors, bound in piece.conditions)
    ]


class Tours:
    """`answers` are by memory and combination, in an order in which each memory comes after one that leads to it."""

    def __init__(self, answers: Mapping[tuple[int, int], Sequence[Piece]]) -> None:
        self._untried = defaultdict[int, list[Trial]](list)
        self._steps = defaultdict[int, dict[int, Trial]](dict)  # from each memory, a call that leads to each other one
        self._way_in: dict[int, tuple[int, Trial] | None] = {0: None}
        self.wanted = 0
        for (memory, combination), pieces in answers.items():
            for piece in (piece for piece in pieces if piece.ending.value is not None):
                trials = [Trial(combination, levels, piece.ending) for levels in _ends(piece)]
                self.wanted += len(trials)
                self._untried[memory] += trials
                if trials and memory in self._way_in:
                    self._steps[memory].setdefault(piece.ending.memory, trials[0])
                    self._way_in.setdefault(piece.ending.memory, (memory, trials[0]))
        for memory, trials in self._untried.items():
            trials.sort(key=lambda trial: trial.ending.memory == memory)  # those that stay come off first

    @property
    def left_out(self) -> int:
        return sum(map(len, self._untried.values()))

    def planned(self) -> Iterator[list[Trial]]:
        tours = calls = 0
        for memory in self._way_in:
            while self._untried[memory] and tours < efforts.GUARD_TOURS and calls < efforts.GUARD_CALLS:
                yield (tour := self._tour(memory, efforts.GUARD_CALLS - calls))
                tours, calls = tours + 1, calls + len(tour)

    def _tour(self, memory: int, most: int) -> list[Trial]:
        tour, way = [], self._way_in[memory]
        while way:
            tour.append(way[1])
            way = self._way_in[way[0]]
        tour.reverse()
        for _ in range(most):
            onward = (trial for then, trial in self._steps[memory].items() if self._untried[then])
            if (trial := self._untried[memory].pop() if self._untried[memory] else next(onward, None)) is None:
                break
            tour.append(trial)
            memory = trial.ending.memory
        return tour
