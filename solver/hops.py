"""A game cut down to the states at which there is a choice, for a search that keeps a large table at each of them."""

import numpy as np

from arena.integers import Array, grouped
from arena.prepared import Prepared
from solver.board import Board
from solver.parity import solve_parity

_LONGEST_HOP = 32


class Hops:
    """The junctions of a game, and the hops between them. A hop is an edge, with the forced edges that follow it.

    An edge of the opponent is left out if a parallel one is at least as bad for the controller. So are the edges of the
    `hopeless` states, which the opponent wins by the priorities alone. A hop that ends at one has no head.
    """

    def __init__(self, game: Prepared, amounts: Array) -> None:
        """`amounts` has a row for each edge, in which more is better for the controller."""
        regions = solve_parity(board := Board.of(game))
        self.game, self.hopeless = game, (hopeless := regions.winner == 2)
        self.retreat = board.edge[regions.choice]  # the opponent's edges once the controller has lost
        self.worst = _worst_parallel(game, amounts)
        kept = np.flatnonzero((self.worst == np.arange(len(game.source))) & ~hopeless[game.source])
        order, depth, self.tree = _breadth_first(game, kept)
        self.edges = kept[depth[game.source[kept]] >= 0]
        self.onward = np.full(game.size, -1)  # the only edge of each state that is no junction
        self.onward[game.source[self.edges]] = self.edges
        is_forced = np.bincount(game.source[self.edges], minlength=game.size) == 1
        then = game.target[self.onward]
        is_passed = is_forced & (depth % _LONGEST_HOP > 0) & (~is_forced[then] | (depth[then] > depth))
        self.onward[~is_passed] = -1
        self.junctions = order[~is_passed[order] & ~hopeless[order]]  # nearest to the initial state first
        self.number = np.full(game.size, -1)
        self.number[self.junctions] = np.arange(len(self.junctions))
        firsts = self.edges[~is_passed[game.source[self.edges]]]
        self.start, order = grouped(self.number[game.source[firsts]], len(self.junctions))
        self.first = firsts[order]
        self.later: list[tuple[Array, Array]] = []  # for the second edge, the third and so on: the hops and their edges
        end = game.target[self.first]
        while len(hops := np.flatnonzero(is_passed[end])):
            self.later.append((hops, edges := self.onward[end[hops]]))
            end[hops] = game.target[edges]
        self.head = self.number[end]

    def totals(self, column: Array) -> Array:
        """For each hop, the sum of a column over its edges."""
        total = column[self.first]
        for hops, edges in self.later:
            total[hops] += column[edges]
        return np.asarray(total)


def _worst_parallel(game: Prepared, amounts: Array) -> Array:
    """For each edge, one that stands for it: a parallel edge of the opponent without a greater amount, or itself."""
    order = np.lexsort((*amounts.T, game.target, game.source))
    begins = np.flatnonzero(np.diff(game.source[order] * game.size + game.target[order], prepend=-1))
    least = np.empty_like(order)
    least[order] = np.repeat(order[begins], np.diff(begins, append=len(order)))
    is_covered = (game.player[game.source] == 2) & np.all(amounts[least] <= amounts, axis=1)
    return np.where(is_covered, least, np.arange(len(order)))


def _breadth_first(game: Prepared, edges: Array) -> tuple[Array, Array, list[int]]:
    """The states that these edges reach, in order; each state's distance or −1; and the edges that first reach them."""
    start, position = grouped(game.source[edges], game.size)
    first, leaving, target = start.tolist(), edges[position].tolist(), game.target.tolist()
    order, depth, tree = [game.initial], [-1] * game.size, []
    depth[game.initial] = 0
    for state in order:
        for edge in leaving[first[state] : first[state + 1]]:
            if depth[target[edge]] < 0:
                depth[target[edge]] = depth[state] + 1
                order.append(target[edge])
                tree.append(edge)
    return np.array(order), np.array(depth), tree
