"""Keeps the states that no play reaches from costing anything."""

import numpy as np

from arena.compiled import run_loop
from arena.game import changed
from arena.integers import Array, exact, grouped
from arena.prepared import Prepared
from solver import successors


def reached_from(size: int, source: Array, target: Array, starts: Array) -> Array:
    """Whether the edges lead to each state from one of the starts."""
    start, order = grouped(source, size)
    reached = np.zeros(size, dtype=np.int64)
    reached[starts] = 1
    run_loop(successors.mark_reachable, start, target[order], reached, np.zeros_like(reached))
    return reached > 0


def reachable_part(game: Prepared) -> Prepared:
    """The game in which each unreachable state only loops, for free. States and edges keep their numbers."""
    reached = reached_from(game.size, game.source, game.target, np.array([game.initial]))
    if reached.all():
        return game
    used = reached[game.source]
    return changed(
        game,
        priority=np.where(reached, game.priority, 0),
        target=np.where(used, game.target, game.source),
        weight=exact(np.where(used[:, None], game.weight, 0)),
    )
