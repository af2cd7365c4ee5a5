"""A step of a model is one move, though the game takes two edges where the opponent picks an action's outcome."""

import numpy as np

from arena.integers import Array, grouped, spans


def joined(tail: Array, head: Array, proper: Array) -> tuple[Array, Array]:
    """The first and the last edge of each move between proper nodes. A move that passes no helper is a single edge."""
    leaving = np.flatnonzero(proper[tail])
    start, order = grouped(tail, len(proper))
    middle = head[leaving]
    owner, following = spans(start[middle], np.where(proper[middle], 1, np.diff(start)[middle]))
    first, last, indirect = leaving[owner], leaving[owner], ~proper[middle[owner]]
    last[indirect] = order[following[indirect]]
    return first, last
