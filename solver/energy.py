"""One dimension without priorities, by fast value iteration. Both players have optimal memoryless strategies."""

from dataclasses import dataclass

import numpy as np

from arena.compiled import run_loop
from arena.integers import Array, magnitude, widened
from solver import propagation
from solver.board import Board
from solver.levels import swept_levels


@dataclass(frozen=True)
class Energies:
    lost: Array  # where no credit suffices
    level: Array  # at the other states, the least credit that suffices
    choice: Array  # the position of each state's optimal edge


def least_credits(board: Board, weight: Array) -> Energies:
    """Each state's least winning credit, and both players' optimal edges.

    Every weight is first raised by 1/(n + 1). That removes the cycles of weight 0, and changes no credit once it is
    rounded up.
    """
    scale = board.size + 1
    weight = widened(weight, 4 * (magnitude(weight) + 1) * scale * scale) * scale + 1
    in_start, in_edge = board.incoming
    level, lift, keys = (np.zeros(n, dtype=weight.dtype) for n in (board.size, board.size, len(weight) + 1))
    choice, waiting, ready, heap = (np.zeros(n, dtype=np.int64) for n in (*[board.size] * 3, len(weight) + 1))
    most = magnitude(weight) * board.size  # no finite least level is higher
    if (swept := swept_levels(board, weight, most)) is not None and swept.max() <= most:
        level = swept.astype(weight.dtype)
    lost = np.zeros(board.size, dtype=np.int8)
    layout = (
        board.player.astype(np.int8),
        board.start,
        board.target,
        weight,
        in_start,
        board.predecessors,
        weight[in_edge],
    )
    while run_loop(propagation.raise_levels, *layout, level, lost, choice, lift, waiting, keys, heap, ready):
        pass
    need = np.where(lost[board.target], level.max() + magnitude(weight) + 1, level[board.target] - weight)
    optimal = board.best_edges(np.where(board.player[board.source] == 1, -need, need))
    return Energies(lost > 0, -(-level // scale), np.where(lost, choice, optimal))
