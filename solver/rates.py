"""Either player's machine for a threshold on one rate while all other stores are capped, found on a grid of levels.

With the levels in the state, the rate is an energy game in one dimension, for the opponent as for the controller. A
cell's worth is minus the credit that the player needs there. The worths start at 0 and fall until they settle.
A machine remembers a cell, which bounds the real levels, so it is a machine of the real game and is certified there.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from arena.compiled import run_loop
from arena.integers import Array, magnitude, spans, widened
from arena.machine import ANY, Machine, from_graph, memory_values
from arena.prepared import Prepared
from solver import rate_loops
from solver.grids import Grid, Shifts
from solver.merging import merged_machine
from solver.rate_loops import LOST

_LARGEST_GAIN = 1 << 20  # so that 32 bits hold the sum of 500 hops


class Worths:
    """The worths of one grid's cells at one threshold, which the game's weights in dimension `axis` already include."""

    def __init__(self, game: Prepared, axis: int, grid: Grid) -> None:
        self.game, self.axis, self.grid, self.hops = game, axis, grid, grid.hops
        column = game.weight[:, axis]
        total = self.hops.totals(widened(column, 64 * _LARGEST_GAIN * (magnitude(column) + 1)))
        largest = max(magnitude(total), 1)
        scale = Fraction(_LARGEST_GAIN // largest or Fraction(_LARGEST_GAIN, largest))
        # The opponent needs cycles that lose, and not only cycles that gain nothing, so each hop costs it one more.
        gain = (total if grid.player == 1 else -total) * scale.numerator // scale.denominator - (grid.player == 2)
        self._gain = gain.astype(np.int32)
        self._ran_out = LOST if grid.player == 1 else -LOST
        self._worth = np.zeros((len(self.hops.junctions), *grid.shape), dtype=np.int32)
        self._node_shape = game.size, *grid.shape
        self._hop_count = np.diff(self.hops.start)
        self.sweeps = 0

    def settle(self, patience: int) -> bool:
        """Whether the player is found to win. After `patience` sweeps, a cell whose worth still falls is given up."""
        grid, hops = self.grid, self.hops
        maximises = (self.game.player[hops.junctions] == grid.player).astype(np.int8)
        layout = maximises, hops.start, hops.head, np.stack(grid.on_hops, axis=2).ravel(), self._gain, grid.shape
        tables = np.zeros(len(maximises), dtype=np.int64), np.empty(self._worth[0].size, np.int32), self._worth.ravel()
        while self._worth[(0, *grid.initial)] != LOST:
            self.sweeps += 1
            if not run_loop(rate_loops.sweep, *layout, self._ran_out, self.sweeps > patience, self.sweeps, *tables):
                return True
        return False

    def machine(self) -> Machine:
        """The player's machine, once `settle` has found that it wins."""
        game, grid = self.game, self.grid
        nodes, *steps = self._plays()
        state, cell = self._unpacked(nodes)
        if grid.player == 1:
            return merged_machine(game, 1, state, *steps)
        ceiling = np.full((len(state), len(game.dimensions)), ANY)
        ceiling[:, grid.dimensions] = np.where(cell < 0, ANY, grid.levels(state, cell))
        hints = np.column_stack([state, memory_values(state), ceiling])[(cell[:, 0] >= 0) | self.hops.hopeless[state]]
        weighting = tuple(int(d == self.axis) for d in range(len(game.dimensions)))
        return replace(from_graph(game, 2, state, *steps), ceilings=hints, weightings=[weighting])

    def _plays(self) -> list[Array]:
        """The nodes that the player's plays reach, from the initial one on, and each step's tail, edge and head."""
        frontier = self._nodes(np.array([self.game.initial]), self.grid.initial[None], np.array([False]))
        seen, layers, steps = set(frontier.tolist()), [], []
        while len(frontier):
            row, edge, head = self._steps(*self._unpacked(frontier))
            steps.append((row + len(seen) - len(frontier), edge, head))
            layers.append(frontier)
            frontier = np.array(sorted(set(head.tolist()) - seen), dtype=np.int64)
            seen.update(frontier.tolist())
        nodes, (tail, edge, head) = np.concatenate(layers), map(np.concatenate, zip(*steps, strict=True))
        order = np.argsort(nodes)
        return [nodes, tail, edge, order[np.searchsorted(nodes[order], head)]]

    def _steps(self, state: Array, cell: Array) -> tuple[Array, Array, Array]:
        """The steps from these nodes, as columns: the node's position, the edge, and the next node."""
        game, hops, is_over = self.game, self.hops, cell[:, 0] < 0
        chosen = np.where(is_over, hops.retreat[state], hops.onward[state])
        is_own = game.player[state] == self.grid.player
        deciding = np.flatnonzero(is_own & (chosen < 0))
        chosen[deciding] = self._best_edges(hops.number[state[deciding]], cell[deciding])
        row, position = spans(game.outgoing[0][state], game.degree[state])
        edge = game.outgoing[1][position]
        taken = ~is_own[row] | (edge == chosen[row])
        row, edge = row[taken], edge[taken]
        after, runs_out = _moved(self.grid.on_edges.of(hops.worst[edge]), cell[row])
        return row, edge, self._nodes(game.target[edge], after, runs_out | hops.hopeless[game.target[edge]])

    def _best_edges(self, junction: Array, cell: Array) -> Array:
        hops = self.hops
        row, hop = spans(hops.start[junction], self._hop_count[junction])
        after, runs_out = _moved(self.grid.on_hops.of(hop), cell[row])
        worth = self._worth[(hops.head[hop], *after.T)] + self._gain[hop]
        order = np.lexsort((-np.where(runs_out | (hops.head[hop] < 0), self._ran_out, worth), row))
        return np.asarray(hops.first[hop[order[np.diff(row, prepend=-1) > 0]]])

    def _nodes(self, state: Array, cell: Array, is_over: Array) -> Array:
        """A number for each state with its cell, or with none if the controller has lost already.

        At a junction, the cell is first moved as far against the player as leaves its worth the same. So a machine
        tells only those levels apart that matter.
        """
        grid, rows = self.grid, np.flatnonzero((self.hops.number[state] >= 0) & ~is_over)
        junction, corner, end = (
            self.hops.number[state[rows]],
            cell[rows].ravel(),
            grid.top[state[rows]] * (grid.player == 2),
        )
        run_loop(rate_loops.to_corners, self._worth.ravel(), grid.shape, junction, end.ravel(), corner)
        cell = cell.copy()
        cell[rows] = corner.reshape(end.shape)
        return np.asarray(np.where(is_over, -1 - state, np.ravel_multi_index((state, *cell.T), self._node_shape)))

    def _unpacked(self, nodes: Array) -> tuple[Array, Array]:
        """Each node's state and cell. The cell is −1 where the controller has lost already."""
        state, *cell = np.unravel_index(np.maximum(nodes, 0), self._node_shape)
        return np.where(nodes < 0, -1 - nodes, state), np.where(nodes[:, None] < 0, -1, np.column_stack(cell))


def _moved(shifts: Shifts, cell: Array) -> tuple[Array, Array]:
    """The cells afterwards, and whether some store runs out, in which case the cell is 0."""
    runs_out = np.any(cell < shifts.need, axis=1)
    return np.where(runs_out[:, None], 0, np.minimum(cell + shifts.shift, shifts.top)), runs_out
