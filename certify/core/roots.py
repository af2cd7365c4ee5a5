"""Asks about many starts at once, from one new initial state."""

import numpy as np

from arena.game import changed
from arena.integers import Array
from arena.model import Padded
from arena.prepared import Prepared


def with_root(game: Prepared, chooser: int, starts: Array, credits: Array) -> Prepared:
    """From the new last state, `chooser` takes an edge to starts[i] with weight credits[i].

    The other player wins from there exactly when it wins from every start with that much more credit.
    Edges keep their indices.
    """
    return changed(
        game,
        names=Padded(game.names, game.size + 1),
        player=np.append(game.player, chooser),
        priority=np.append(game.priority, 0),
        source=np.append(game.source, np.full(len(starts), game.size)),
        target=np.append(game.target, starts),
        weight=np.vstack([game.weight, credits]),
        initial=game.size,
        **dict.fromkeys(["positions", "clock", "model", "rounds", "spread", "coins"]),
        actions=(),
    )
