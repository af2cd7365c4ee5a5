"""Among the controllers that win under fair coins, one that needs few steps to the goal, on average.

The fixed point is content with any outcome that makes progress, however rare. So the winning positions are listed, each
a state with levels, and value iteration picks the moves. Once no value rises by a good part of a step, the best move
lowers the value on average at every step, so the goal comes with probability 1. Probabilities decide nothing else.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import repeat

import numpy as np

from arena import efforts
from arena.compiled import run_loop
from arena.game import proper_count
from arena.integers import WORD, Array, Vector, grouped, spans
from arena.prepared import Prepared
from solver import progress_loops
from solver.capped import Capped
from solver.engine import Effort, TooMuchEffort

_SETTLED = 0.02  # the rise, in steps, below which value iteration stops


@dataclass(frozen=True)
class Positions:
    """A graph over a game with coins. Node i is at state[i], the first nodes are the starts, and `tail` is sorted."""

    state: Array
    tail: Array
    edge: Array  # the game's
    head: Array
    order: Array  # the nodes, so that most edges lead to earlier ones


def goals_of(game: Prepared) -> Array | None:
    """The states that a play must come to again and again, if that is all that the priorities ask."""
    is_odd = game.priority % 2 == 1
    if is_odd.all() or not is_odd.any() or game.priority[~is_odd].max() > game.priority[is_odd].min():
        return None
    return np.asarray(~is_odd)


class _Rounding:
    """Numbers the winning positions, each by a key that packs its state and levels.

    Levels are rounded down to a grid, but never below the earliest entry of the log that they cover. So the way to the
    goal that the log gives stays open.
    """

    def __init__(self, capped: Capped, shape: Vector, grid: Array, effort: Effort) -> None:
        self.numbers: dict[int, int] = {}
        self._shape, self._grid, self._effort = shape, grid, effort
        self._first, entries = grouped(capped.entries.state, capped.board.size)
        self._count, self._corners = np.diff(self._first), capped.entries.credit[entries].astype(np.int64)

    def numbered(self, state: Array, levels: Array) -> tuple[Array, Array]:
        """Each position's node, or −1 if it is lost, and the keys of the nodes that are new."""
        keys, which = np.unique(np.ravel_multi_index((state, *levels.T), self._shape), return_inverse=True)
        rows, numbers = np.column_stack(np.unravel_index(keys, self._shape)), self.numbers
        self._effort.spend(int(self._count[rows[:, 0]].sum()) // 4)
        row, entry = spans(self._first[rows[:, 0]], self._count[rows[:, 0]])
        fits = np.flatnonzero((self._corners[entry] <= rows[row, 1:]).all(axis=1))
        earliest = fits[np.diff(row[fits], prepend=-1) > 0]
        won, before = row[earliest], len(numbers)
        rounded = np.maximum(rows[won, 1:] // self._grid * self._grid, self._corners[entry[earliest]])
        keys, node = np.ravel_multi_index((rows[won, 0], *rounded.T), self._shape), np.full(len(rows), -1)
        node[won] = np.fromiter(map(numbers.setdefault, keys.tolist(), map(len, repeat(numbers))), np.int64, len(keys))
        is_new = np.diff(np.maximum.accumulate(np.append(before - 1, node[won]))) > 0
        return node[which], keys[is_new]


def winning_positions(game: Prepared, capped: Capped, credit: Vector, edges: int) -> Positions | None:
    """All that plays reach from the credit by moves that keep the game won, on a grid that gives about so many edges.

    `capped` has solved the game's rewriting. The result is None if the positions are far too many.
    """
    shape = game.size, *(cap + 1 for cap in capped.caps)
    if math.prod(shape) >= WORD or capped.board.weight.dtype == object:
        return None
    caps, effort = np.array(capped.caps, dtype=np.int64), Effort(3 * edges)
    weight, (start, leaving) = capped.board.weight[np.argsort(capped.board.edge)], game.outgoing
    rounding = _Rounding(capped, shape, _grid(caps, min(efforts.PROGRESS_LEVELS, edges // len(game.source))), effort)
    levels = [min(have // unit, cap) for have, unit, cap in zip(credit, capped.scaled.unit, capped.caps, strict=True)]
    parts, numbers = [], rounding.numbers
    try:
        frontier = rounding.numbered(game.starts, np.tile(np.array(levels, dtype=np.int64), (len(game.starts), 1)))[1]
        while len(frontier):
            rows = np.column_stack(np.unravel_index(frontier, shape))
            effort.spend(int(game.degree[rows[:, 0]].sum()) + efforts.PROGRESS_LAYER)
            row, position = spans(start[rows[:, 0]], game.degree[rows[:, 0]])
            after = np.minimum(rows[row, 1:] + weight[leaving[position]], caps)
            alive = (after >= 0).all(axis=1)
            tail, edge = row[alive] + len(numbers) - len(frontier), leaving[position[alive]]
            head, frontier = rounding.numbered(game.target[edge], after[alive])
            parts.append([column[head >= 0] for column in (tail, edge, head)])
    except TooMuchEffort:
        return None
    state, *columns = np.unravel_index(np.fromiter(numbers, np.int64, len(numbers)), shape)
    order = np.lexsort((-np.arange(len(state)), sum(columns, np.zeros_like(state))))
    tail, edge, head = map(np.concatenate, zip(*parts, strict=True))
    return Positions(state, tail, edge, head, order)


def _grid(caps: Array, cells: int) -> Array:
    """The distance between remembered levels in each dimension, for about so many in all."""
    grid = np.ones_like(caps)
    while math.prod((caps // grid + 1).tolist()) > max(cells, 1):
        finest = np.argmax(caps // grid)
        grid[finest] += 1 + grid[finest] // 8
    return grid


def mean_steps(
    game: Prepared, graph: Positions, goals: Array, effort: int, too_many: Callable[[Array], bool] = lambda _: False
) -> tuple[Array, Array] | None:
    """The mean steps to the next goal from each node, against the slowest opponent, and the same after each edge.

    They are approached from below. The result is None once they are `too_many`, or if they have not settled after
    visiting `effort` edges. Outcomes without a probability count as equally likely.
    """
    coins, size = game.fair_coins, len(graph.state)
    owner = game.player if coins is None else np.where(coins, progress_loops.COIN, game.player)
    odds = np.ones(len(game.source)) if game.model is None or game.model.odds is None else game.model.odds + 1e-9
    odds = odds / np.bincount(game.source, odds)[game.source]
    cost = (game.target < proper_count(game)).astype(np.int8)[graph.edge]
    onward, steps = (~goals[game.target]).astype(np.int8)[graph.edge], np.zeros(size)
    start = np.searchsorted(graph.tail, np.arange(size + 1))
    layout = graph.order, owner[graph.state].astype(np.int8), start, graph.head, cost, odds[graph.edge], onward
    for _ in range(effort // (len(graph.tail) + efforts.PROGRESS_LAYER)):
        rise = run_loop(progress_loops.sweep, *layout, steps)
        if too_many(steps):
            break
        if rise < _SETTLED:
            return steps, cost + onward * steps[graph.head]
    return None


def best_edges(game: Prepared, graph: Positions, after: Array) -> Array:
    """The positions of the edges that remain when the controller takes its best. Of nearly equal ones it takes the
    first, so that it does the same at many levels, and the machine is small."""
    least = np.minimum.reduceat(after, np.searchsorted(graph.tail, np.arange(len(graph.state))))
    chooses = game.player[graph.state[graph.tail]] == 1
    good = np.flatnonzero(chooses & (after <= least[graph.tail] + _SETTLED))
    kept = ~chooses
    kept[good[np.diff(graph.tail[good], prepend=-1) > 0]] = True
    return np.flatnonzero(kept)
