"""Makes a game's unit finer, for a credit or a cap that lies between two of its units.

Theorem. Multiplying one dimension's weights, credit and cap by a positive number changes no play and no verdict.
A range or a sensor error then holds more amounts, since the finer unit is the step of the level.
"""

import math
from dataclasses import replace

import numpy as np

from arena.claim import Question
from arena.errors import InputError, shown
from arena.game import Game, changed
from arena.integers import Array, Vector, exact, magnitude, widened
from arena.units import scale_of, spelled_amount
from certify.core.threshold import ticks


def factors_for(game: Game, question: Question) -> Vector:
    """Into how many parts each dimension's unit must be cut, so that the question's amounts are whole."""
    factors = [1] * len(game.dimensions)
    for amounts in (question.credit, question.cap, question.credit_up_to, question.sensor_error):
        for d, amount in enumerate(amounts or ()):
            if amount is None or (parts := (amount * scale_of(game, d)).denominator) == 1:
                continue
            if game.model is None:
                cause = f"{spelled_amount(amount)} is not an integer, and only a model has decimals"
                raise InputError(cause, "write a whole number")
            if d in game.model.stepped:
                step = f"the resolution of {shown(game.dimensions[d])}, {spelled_amount(game.model.resolution[d])}"
                raise InputError(f"{spelled_amount(amount)} is not a multiple of {step}", "give one that is")
            factors[d] = math.lcm(factors[d], parts)
    return tuple(factors)


def refined(game: Game, factors: Vector) -> Game:
    """The game with the unit of dimension d cut into factors[d] parts.

    Ticks grow alike, so thresholds are unchanged.
    """
    if game.model is None or game.clock is None or set(factors) <= {1}:
        return game

    def finer(weights: Array) -> Array:
        columns = [_times(column, factor) for column, factor in zip(weights.T, factors, strict=True)]
        return exact(np.stack(columns, axis=1))

    finer_ticks = {d: _times(ticks(game, d)[0], factor) for d, factor in enumerate(factors) if factor > 1}
    scale = tuple(units * factor for units, factor in zip(game.model.scale, factors, strict=True))
    return changed(
        game,
        weight=finer(game.weight),
        spread=None if game.spread is None else finer(game.spread),
        clock=replace(game.clock, own_ticks={**game.clock.own_ticks, **finer_ticks}),
        model=replace(game.model, scale=scale),
    )


def _times(column: Array, factor: int) -> Array:
    return widened(column, (magnitude(column) + 1) * factor) * factor
