"""A game and a strategy that are read together, since the strategy decides how a formula is translated."""

import contextlib
import time
from dataclasses import replace

from arena.errors import LimitReached
from arena.game import Game
from megcert.strategies.kind import Kind
from megcert.workers.budget import Budget
from megcert.workers.supervision import supervised

_TRANSLATING_SECONDS = 3


def game_for_strategy(game: Game, kind: Kind, budget: Budget, monitors: bool = False, certified: bool = False) -> Game:
    """The game on which to judge the strategy.

    A specification is read without translating its formula, and no question may be answered until this function has
    translated the formula or added monitors.

    With `monitors`, the game that is returned may serve only to check this strategy. `certified` says that a
    certificate will be written.
    """
    if game.rounds is None or not game.rounds.formula:
        return game
    from megcert.formats.signals.formula_games import is_worth_watching, translated_for, watched

    if not (monitors and is_worth_watching(game, kind)):
        return translated_for(game, kind)
    if certified:  # a certificate says more if its game is the specification's own
        brief = replace(budget, seconds=min(_TRANSLATING_SECONDS, budget.left / 2), began=time.monotonic())
        with contextlib.suppress(LimitReached):
            return supervised(brief, lambda: translated_for(game, kind))
    return watched(game, kind)
