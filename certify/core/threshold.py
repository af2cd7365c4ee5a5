"""A mean-payoff threshold as an energy game.

Theorem. With finite memory, a mean payoff of p/q a tick is won exactly where some credit wins with the weights
q·w − p·tick.
"""

import math
from fractions import Fraction

import numpy as np

from arena.claim import Threshold
from arena.game import Game
from arena.integers import Array, exact, magnitude, widened


def ticks(game: Game, dimension: int | None = None) -> tuple[Array, int]:
    """(tick, per_round): a cycle's mean payoff in the dimension is per_round · Σ weight / Σ tick, in the user's units.

    Ticks are integers from 0 up. Without a dimension they are 0 or 1, and count the rounds.
    """
    clock = game.clock
    if clock is None:
        return np.ones(len(game.source), dtype=np.int64), 1
    if dimension is not None and dimension in clock.own_ticks:
        return clock.own_ticks[dimension], clock.own_rounds.get(dimension, clock.per_round)
    return clock.tick, clock.per_round


def mean_bounds(game: Game, dimension: int) -> tuple[Fraction, int]:
    """For every simple cycle on which time passes: bounds on its mean payoff's size, and on its denominator.

    A cycle without a tick has no mean, and meets every threshold or none. So a win above the first bound is a win
    at every threshold, and a loss below its negative is a loss at every threshold.
    """
    tick, per_round = ticks(game, dimension)
    weight, timed = game.weight[:, dimension], tick > 0
    longest = game.size if game.model is None else game.model.proper  # ticking edges on a simple cycle
    least_tick = int(tick[timed].min()) if timed.any() else 1
    size = Fraction(magnitude(weight[timed]) + game.size * magnitude(weight[~timed]), least_tick)
    return size * per_round, longest * max(magnitude(tick), 1)


def charged(game: Game, threshold: Threshold) -> Array:
    """The weights of the energy game that decides these thresholds. A dimension of which nothing is asked weighs 0."""
    columns = [
        np.zeros(len(game.source), dtype=np.int64) if part is None else _charged(game, d, part)
        for d, part in enumerate(threshold)
    ]
    return exact(np.stack(columns, axis=1))


def _charged(game: Game, dimension: int, threshold: Fraction) -> Array:
    tick, per_round = ticks(game, dimension)
    charge = Fraction(threshold, per_round)
    p, q = charge.numerator, charge.denominator
    weight = game.weight[:, dimension]
    column = widened(weight, (magnitude(weight) + 1) * q + (magnitude(tick) + 1) * abs(p))
    column = column * q - tick.astype(column.dtype) * p
    if game.clock and game.clock.unit:  # Acacia+ counts in the largest unit that keeps integers
        column //= math.gcd(game.clock.unit[dimension] * q, p) or 1
    return np.asarray(column)
