"""Reads a Moore machine off the log of a fixed point.

The machine remembers an entry: an amount that is at most the true one, and enough to win.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from arena.compiled import run_loop
from arena.errors import Fault
from arena.game import Game
from arena.integers import Array, Vector, grouped, magnitude, widened
from solver import successors
from solver.board import Board
from solver.engine import Extent
from solver.nested import Entries


@dataclass(frozen=True)
class Plays:
    """The graph of the plays that a machine allows. Node i is at state[i], and `tail` is sorted."""

    state: Array
    entry: Array  # each node's position in the log, or −1 if it has none
    roots: Array
    tail: Array
    edge: Array  # the game's edge under each step
    head: Array  # −1 where a debt runs out

    @property
    def graph(self) -> tuple[Array, Array, Array, Array]:
        return self.state, self.tail, self.edge, self.head

    def from_root(self, rooted: Game) -> "Plays":
        """The same plays after a new node 0, which is at the game's new last state, and has an edge to each root."""
        count = len(self.roots)
        return Plays(
            np.append(rooted.initial, self.state),
            np.append(-1, self.entry),
            np.zeros(1, dtype=np.int64),
            np.append(np.zeros(count, dtype=np.int64), self.tail + 1),
            np.append(len(rooted.source) - count + np.arange(count), self.edge),
            np.append(self.roots, self.head) + 1,
        )


def extract(board: Board, box: Extent, entries: Entries, starts: Array) -> Plays:
    """The plays of the board's player 1 from each start, which is a row of a state and amounts that win there."""
    first, order = grouped(entries.state, board.size)
    bound = max(box.caps, default=0) + magnitude(board.weight)
    state = entries.state[order]
    corner = widened(entries.credit[order], bound)
    roots = widened(starts, bound).flatten()
    chooses = (board.player == 1).astype(np.int64)
    nodes = np.empty(len(order), dtype=np.int64)
    links = np.empty(3 * int(np.where(chooses, 1, np.diff(board.start)) @ np.diff(first)), dtype=np.int64)
    node_of = np.full(len(order), -1)
    layout = chooses, board.start, board.target, widened(board.weight, bound).ravel()
    amounts = box.debts, np.array(box.caps, dtype=corner.dtype), np.array(box.bottomless, dtype=np.int64)
    score = order if box.debts else _centrality(corner, box.caps)
    log = first, state, order, entries.limit[order], entries.edge[order], score, corner.ravel()
    scratch = corner.flatten(), np.zeros(len(box.caps), dtype=corner.dtype), node_of, np.zeros_like(chooses)
    explorer = run_loop(successors.Explorer, *layout, *amounts, *log, *scratch, np.empty_like(nodes), nodes, links)
    flat: Any = roots if roots.dtype == object else roots.data
    count = explorer.explore(flat)
    if count < 0:
        raise Fault("the fixed point has a credit without a successor")
    tail, position, head = links[: 3 * count].reshape(count, 3).T.copy()
    nodes = nodes[: tail[-1] + 1]
    root_nodes = roots[:: len(box.caps) + 1].astype(np.int64)
    return Plays(state[nodes], order[nodes], root_nodes, tail, board.edge[position], head)


def _centrality(corner: Array, caps: Vector) -> Array:
    """A score for each credit, lowest for small and balanced ones.

    Those can stand in for the most energies, so preferring them keeps machines small.
    """
    score = np.zeros(len(corner), dtype=np.int64)
    for d, cap in enumerate(caps):
        score += (widened(corner[:, d], 1024 * cap) * 1024 // max(cap, 1)).astype(np.int64) ** 2
    return score
