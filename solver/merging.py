"""Merges the memory values of a machine that lead to the same plays."""

import numpy as np

from arena import efforts
from arena.game import Game
from arena.integers import Array
from arena.machine import Machine, from_graph


def merged_machine(game: Game, player: int, state: Array, tail: Array, edge: Array, head: Array) -> Machine:
    """Like `from_graph`, after partition refinement. `tail` is sorted, and every node has an edge."""
    return quotient_machine(game, player, state, tail, edge, head, alike(state, tail, edge, head))


def alike(state: Array, tail: Array, edge: Array, head: Array) -> Array:
    """For each node, the first node that allows the same plays.

    Signatures are 64-bit hashes. A collision would give a machine that the certifier rejects.
    """
    start = np.searchsorted(tail, np.arange(len(state)))
    edge_hash = _scrambled(edge)
    ahead = head[start]  # where first edges lead in 1, 2, 4, ... steps, so that a long chain splits in few rounds
    block = state.astype(np.uint64)
    count = 0
    for _ in range(efforts.QUOTIENT_WORK // (len(tail) + 2000)):
        signature = np.add.reduceat(_scrambled(edge_hash + block[head]), start)
        block = _scrambled(_scrambled(signature + block) + block[ahead])
        ahead = ahead[ahead]
        before = count
        count = 1 + int(np.count_nonzero(np.diff(np.sort(block))))
        if count > 0.98 * len(state) and len(state) > 1000:
            break  # too little is left to gain
        if count == before:
            _, leader, number = np.unique(block, return_index=True, return_inverse=True)
            return np.asarray(leader[number])
    return np.arange(len(state))


def quotient_machine(
    game: Game, player: int, state: Array, tail: Array, edge: Array, head: Array, leader: Array
) -> Machine:
    """The machine of the graph in which each node is replaced by its leader."""
    leads = leader == np.arange(len(state))
    number = (np.cumsum(leads) - 1)[leader]
    kept = leads[tail]
    return from_graph(game, player, state[leads], number[tail[kept]], edge[kept], number[head[kept]])


def _scrambled(values: Array) -> Array:
    mixed = values.astype(np.uint64) + np.uint64(1)
    for _ in range(2):
        mixed *= np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    return mixed
