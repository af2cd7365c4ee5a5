"""A finer unit, for a credit or a cap that lies between two units of the game.

Theorem. Multiplying one dimension's weights, credit and cap by a positive number changes no play and no verdict.
"""

import math
from dataclasses import replace

import numpy as np

from arena.claim import Question
from arena.errors import InputError
from arena.game import Game, changed
from arena.integers import Array, Vector, exact, magnitude, widened
from arena.units import scale_of, spelled_amount
from certify.core.threshold import ticks


def factors_for(game: Game, question: Question) -> Vector:
    """Into how many parts each dimension's unit must be cut, so that the question's amounts are whole."""
    factors = [1] * len(game.dimensions)
    for amounts in (question.credit, question.cap):
        for d, amount in enumerate(amounts or ()):
            if amount is not None:
                factors[d] = math.lcm(factors[d], (amount * scale_of(game, d)).denominator)
                if factors[d] > 1 and game.model is None:
                    cause = f"{spelled_amount(amount)} is not an integer, and only a model has decimals"
                    raise InputError(cause, "write a whole number")
    return tuple(factors)


def refined(game: Game, factors: Vector) -> Game:
    """The same model with each dimension's unit cut into so many parts. A tick is charged in the same units."""
    if game.model is None or game.clock is None or set(factors) <= {1}:
        return game
    columns = [_times(column, factor) for column, factor in zip(game.weight.T, factors, strict=True)]
    finer_ticks = {d: _times(ticks(game, d)[0], factor) for d, factor in enumerate(factors) if factor > 1}
    scale = tuple(units * factor for units, factor in zip(game.model.scale, factors, strict=True))
    return changed(
        game,
        weight=exact(np.stack(columns, axis=1)),
        clock=replace(game.clock, own_ticks={**game.clock.own_ticks, **finer_ticks}),
        model=replace(game.model, scale=scale),
    )


def _times(column: Array, factor: int) -> Array:
    return widened(column, (magnitude(column) + 1) * factor) * factor
