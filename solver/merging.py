"""Merges the memory values of a machine that lead to the same plays."""

import numpy as np

from arena.game import Game
from arena.integers import Array
from arena.machine import Machine, from_graph

_WORK = 30_000_000  # edge visits, beyond which a machine is left as it is


def merged_machine(game: Game, player: int, state: Array, tail: Array, edge: Array, head: Array) -> Machine:
    """Like `from_graph`, after partition refinement. `tail` is sorted, and every node has an edge.

    Signatures are 64-bit hashes. A collision would give a machine that the certifier rejects.
    """
    start = np.searchsorted(tail, np.arange(len(state)))
    block, count = state, 0
    for _ in range(_WORK // (len(tail) + 2000)):
        signature = np.add.reduceat(_scrambled(_scrambled(edge) + block[head].astype(np.uint64)), start)
        _, leader, block = np.unique(signature, return_index=True, return_inverse=True)
        if len(leader) > 0.98 * len(state) and len(state) > 1000:
            break  # too little is left to gain
        if len(leader) == count:
            kept = leader[block[tail]] == tail
            number = np.argsort(np.argsort(leader))[block]
            return from_graph(game, player, state[np.sort(leader)], number[tail[kept]], edge[kept], number[head[kept]])
        count = len(leader)
    return from_graph(game, player, state, tail, edge, head)


def _scrambled(values: Array) -> Array:
    mixed = values.astype(np.uint64) + np.uint64(1)
    for _ in range(2):
        mixed *= np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    return mixed
