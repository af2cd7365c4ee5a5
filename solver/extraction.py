"""Reads a Moore machine off the winning credits."""

import numpy as np

from arena.compiled import run_loop
from arena.errors import Fault
from arena.game import Game
from arena.integers import Array, Vector, exact, grouped, magnitude, widened
from arena.machine import Machine
from solver import successors
from solver.board import Board
from solver.merging import merged_machine
from solver.nested import Entries


def extract(game: Game, board: Board, caps: Vector, entries: Entries, credit: Vector) -> Machine:
    """The machine remembers an entry: a credit that is at most the true energy, and enough to win."""
    first, order = grouped(entries.state, board.size)
    bound = max(caps, default=0) + magnitude(board.weight)
    corner, limit = widened(entries.credit[order], bound), entries.limit[order]
    score = _centrality(corner, caps)
    at_start = np.arange(first[game.initial], first[game.initial + 1])
    at_start = at_start[np.all(corner[at_start] <= exact(credit), axis=1)]
    room = int(np.where(board.player == 1, 1, np.diff(board.start)) @ np.diff(first))
    nodes, links = np.empty(2 * len(order), dtype=np.int64), np.empty(3 * room, dtype=np.int64)
    nodes[:2] = game.initial, at_start[np.argmin(score[at_start])]
    layout = board.player, board.start, board.target, widened(board.weight, bound).ravel()
    work = (
        np.zeros(len(caps), dtype=corner.dtype),
        np.zeros(board.size, dtype=np.int64),
        np.empty(len(order), dtype=np.int64),
    )
    count = run_loop(successors.explore, *layout, first, order, limit, score, corner.ravel(), nodes, links, *work)
    if count < 0:
        raise Fault("the fixed point has a credit without a successor")
    tail, position, head = links[: 3 * count].reshape(count, 3).T
    return merged_machine(game, 1, nodes[: 2 * tail[-1] + 2 : 2], tail, board.edge[position], head)


def _centrality(corner: Array, caps: Vector) -> Array:
    """Small, balanced credits score lowest. They can stand in for the most energies, which keeps machines small."""
    score = np.zeros(len(corner), dtype=np.int64)
    for d, cap in enumerate(caps):
        score += (widened(corner[:, d], 1024 * cap) * 1024 // max(cap, 1)).astype(np.int64) ** 2
    return score
