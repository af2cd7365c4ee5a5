"""Fair chance as a game without it. Losses are proved on this game, and the solver looks for controllers there.

Theorem (Chatterjee, Jurdziński and Henzinger, 2003). At a coin of priority p, let the opponent name an even q ≤ p + 1.
The controller then either sees priority q and lets the opponent pick the outcome, or sees q − 1 and picks it itself;
priorities outside 0..p are not offered. With finite memory, the controller wins this game exactly where it keeps its
levels on every run, and meets the priorities with probability 1.
"""

import numpy as np

from arena import limits
from arena.errors import LimitReached
from arena.game import Game, extended
from arena.integers import Array, spans


def with_gadgets(game: Game) -> tuple[Game, Array]:
    """The game without coins, and for each of its edges the one that it copies, or -1.

    A *branch* is a state with a copy of a coin's edges, at which the opponent picks if its priority is even, and
    otherwise the controller. States and edges keep their numbers, and a coin's own edges leave its branch 0.
    """
    coins = np.flatnonzero(tossing(game))
    player, priority, ends, copied = list[Array](), list[Array](), list[tuple[Array, Array]](), list[Array]()
    size, source, (start, order) = game.size, game.source.copy(), game.outgoing
    branch, level = coins, 0

    def add_states(owner: int, priorities: Array) -> Array:
        nonlocal size
        player.append(np.full(len(priorities), owner))
        priority.append(priorities)
        size += len(priorities)
        return np.arange(size - len(priorities), size)

    def add_edges(tail: Array, head: Array, original: Array | None = None) -> None:
        ends.append((tail, head))
        copied.append(np.full(len(tail), -1) if original is None else original)

    while len(coins):
        if sum(map(len, copied)) > limits.EDGES or level > limits.COIN_PRIORITY:
            raise LimitReached("under fair chance, the coins have too many edges or too high priorities")
        earlier, branch = branch, add_states(1 if level % 2 else 2, np.full(len(coins), level))
        coin, position = spans(start[coins], game.degree[coins])
        if level == 0:
            source[order[position]] = branch[coin]
            add_edges(coins, branch)
        else:
            add_edges(branch[coin], game.target[order[position]], order[position])
        goes_on = game.priority[coins] > level
        if level % 2:
            add_edges(coins[~goes_on], branch[~goes_on])
        elif level:
            chooser = add_states(1, game.priority[coins])
            for tail, head in ((coins, chooser), (chooser, earlier), (chooser, branch)):
                add_edges(tail, head)
        coins, branch, level = coins[goes_on], branch[goes_on], level + 1
    original = np.concatenate([np.arange(len(source)), *copied])
    tails, heads = (
        np.concatenate([old, *new])
        for old, new in ((source, [t for t, _ in ends]), (game.target, [h for _, h in ends]))
    )
    return extended(game, player, priority, tails, heads, original), original


def tossing(game: Game) -> Array:
    """The coins that get a gadget. At the others, it makes no difference that the opponent picks."""
    if game.coins is None or not (game.priority % 2).any():
        return np.zeros(game.size, dtype=bool)
    return np.asarray(game.coins & (game.degree > 1) & (game.priority > 0))
