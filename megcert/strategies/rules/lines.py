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


def from_below(lines: Sequence[Line], caps: Vector) -> list[tuple[LevelRanges, int]]:
    """Merged lines as boxes with edges. "Below 40, charge" comes first wherever that takes no more rows."""
    rows: list[tuple[LevelRanges, int]] = []
    while len(lines) > 1:
        options = []
        for d in range(len(caps)):
            if level := min(line.low[d] for line in lines if line.edge != lines[-1].edge):
                options.append((merged([_given(line, d, level) for line in lines]), d, level))
        if not options or len((best := min(options, key=lambda option: len(option[0])))[0]) >= len(lines):
            break
        rows.append(({best[1]: (0, best[2] - 1)}, lines[-1].edge))
        lines = best[0]
    return rows + [(line.bounds(caps), line.edge) for line in lines]


def _given(line: Line, d: int, level: int) -> Line:
    """The line, where dimension d is known to have this level or more."""
    return line if line.low[d] > level else line._replace(low=(*line.low[:d], 0, *line.low[d + 1 :]))
