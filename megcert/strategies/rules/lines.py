"""The rules at one state as lines "with at least these levels, take this edge", and shorter ways to say the same."""

from collections.abc import Sequence
from itertools import groupby
from operator import le
from typing import NamedTuple

from arena.integers import Vector
from megcert.strategies.rules.cases import LevelRanges

_LOOKBACK = 64  # lines that a new one is compared with, which keeps a long charging loop linear


class Line(NamedTuple):
    low: Vector
    edge: int

    def covers(self, other: "Line") -> bool:
        return all(map(le, self.low, other.low))

    def bounds(self, caps: Vector) -> LevelRanges:
        return {d: (level, caps[d]) for d, level in enumerate(self.low) if level > 0}


def unhidden(lines: Sequence[Line]) -> list[Line]:
    """The lines, less those that can never fire because an earlier one always does."""
    kept: list[Line] = []
    for line in lines:
        if not any(earlier.covers(line) for earlier in kept[: -_LOOKBACK - 1 : -1]):
            kept.append(line)
    return kept


def merged(lines: Sequence[Line]) -> list[Line]:
    """Fewer lines that make the same choice wherever a line fits. Where none fits, they take the last line's edge."""
    lines = [*lines, Line((0,) * len(lines[-1].low), lines[-1].edge)]
    while True:
        runs = (unhidden(sorted(run)) for _, run in groupby(lines, key=lambda line: line.edge))
        shorter = unhidden([line for run in runs for line in run])
        if len(shorter) == len(lines):
            return shorter
        lines = shorter
