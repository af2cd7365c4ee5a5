"""A step of a model is one move, though the game takes two edges where the opponent picks an action's outcome."""

import numpy as np

from arena.game import Game, proper_count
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


def goal_memories(game: Game) -> tuple[Array, Array]:
    """The goal's memory at each proper state, and on leaving it. It does not depend on the move."""
    proper = proper_count(game)
    if game.model is None or game.model.goal is None:
        return np.zeros(proper, dtype=np.int64), np.zeros(proper, dtype=np.int64)
    goal = game.model.goal.column.astype(np.int64)
    first, last = joined(game.source, game.target, np.arange(game.size) < proper)
    alive, following = ~game.model.avoided[game.target[last]], goal.copy()
    following[game.source[first[alive]]] = goal[game.target[last[alive]]]
    return goal, following
