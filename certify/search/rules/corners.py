"""The invariant of a table whose rows say "with at least these levels", and keep that promise, as ours do.

Its cells are the rows themselves. They overlap, so it is no larger than the table in any number of dimensions.
"""

import numpy as np

from arena import efforts
from arena.integers import Array, Vector, exact
from certify.core.rules import cell_graph
from certify.search.frequencies import OnePlayerGame
from certify.search.rules import boxes
from certify.search.rules.refinement import Invariant
from certify.search.rules.space import OPPONENT, Space

_FEW = 12  # cases, which are quicker to compare one by one


def corner_invariant(space: Space) -> Invariant | None:
    low, high = space.rules.boxes(space.caps)
    if not np.all(high == exact(space.caps)):
        return None
    corners = _Corners(space, low)
    root = corners.cell_at(space.root, space.start)
    steps: dict[int, list[int]] = {}
    while corners.pending:
        node, case, (corner, _) = corners.places[cell := corners.pending.pop()]
        moves = space.moves(node, case)
        steps[cell] = [corners.cell_at(move.node, boxes.stepped(corner, move.weight, space.caps)) for move in moves]
        if min(steps[cell]) < 0 or len(corners.places) > efforts.CORNER_CELLS * len(low) + 4 * space.game.size:
            return None
    if root < 0:
        return None
    heads = [[head] for cell in range(len(corners.places)) for head in steps[cell]]
    cells = space.cells(corners.places, heads, root, corners.stacked)
    alone = OnePlayerGame(cell_graph(space.game, space.rules, cells))
    return None if next(alone.good_walks(), None) else Invariant(cells, alone.layers)


class _Corners:
    """A node with a choice gets a stack of all its cases. Any other gets a cell for each corner that arrives there."""

    def __init__(self, space: Space, low: Array) -> None:
        self.space, self._low = space, low
        self.places: list[tuple[int, int, boxes.Box]] = []
        self.stacked: list[bool] = []
        self.pending: list[int] = []
        self._stacks: dict[int, int] = {}  # node -> its first cell
        self._cells: dict[tuple[int, Vector], int] = {}

    def cell_at(self, node: int, corner: Vector) -> int:
        """A cell that holds all levels from the corner up, or -1."""
        if (node, corner) not in self._cells:
            self._cells[node, corner] = self._find(node, corner) if min(corner, default=0) >= 0 else -1
        return self._cells[node, corner]

    def _find(self, node: int, corner: Vector) -> int:
        space, cases = self.space, self.space.rules.cases(node)
        if not space.decides(node):
            return self._add(node, OPPONENT, (corner, space.caps))
        if len(cases) == 1 and not any(space.case_boxes[cases[0]][0]):
            return self._add(node, cases[0], (corner, space.caps))
        if node not in self._stacks:
            self._stacks[node] = len(self.places)
            for case in cases:
                self._add(node, case, space.case_boxes[case], stacked=case > cases.start)
        if len(cases) <= _FEW:
            fitting = [boxes.holds(space.case_boxes[case], corner) for case in cases]
            return self._stacks[node] + fitting.index(True) if any(fitting) else -1
        fits = np.all(self._low[cases.start : cases.stop] <= corner, axis=1)
        return self._stacks[node] + int(fits.argmax()) if fits.any() else -1

    def _add(self, node: int, case: int, box: boxes.Box, stacked: bool = False) -> int:
        self.pending.append(len(self.places))
        self.places.append((node, case, box))
        self.stacked.append(stacked)
        return len(self.places) - 1
