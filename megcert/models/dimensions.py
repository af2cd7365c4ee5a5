"""From a model's rewards to the integer weights of a dimension."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

import numpy as np

from arena.claim import Amount
from arena.errors import InputError, located, shown, suggestion
from arena.integers import Array, exact, magnitude, whole_if_possible, widened
from arena.model import state_names
from megcert.models.model import Model, Reward

Factor = tuple[Fraction, Fraction]  # the two ends of a range, which are equal for a plain number
ONE: Factor = Fraction(1), Fraction(1)


@dataclass(frozen=True, eq=False)
class Dimension:
    name: str
    rewards: Mapping[str, Factor]  # a step weighs the sum of these rewards, each times its factor
    refill: Array | None = None  # the states on leaving which the level first rises to the cap
    per: str | None = None  # the reward that a threshold is charged on, in place of each step
    amounts: tuple[Fraction, ...] = ()  # a cap or a credit that must be a whole number of units
    resolution: Fraction | None = None  # the step of the level, if the user sets it


@dataclass(frozen=True, eq=False)
class Weights:
    """The weights of one dimension, with an entry for each outcome of the model. They count units of 1/scale."""

    low: Array
    high: Array
    scale: Amount
    ticks: Array | int  # what a threshold of `per_round` charges an outcome: the `per` of a ratio, or 1 for each step
    per_round: int = 1
    is_rounded: bool = False  # whether some weight ends between two steps of the resolution


def weights_of(model: Model, dimension: Dimension) -> Weights:
    """The integer weights of a dimension.

    Without a resolution, the unit is the largest that divides 1, every weight and the dimension's `amounts`. With one,
    a weight between two steps becomes the range between them.
    """
    with located(place=f"dimensions.{dimension.name}"):
        low, high, denominator = _summed(model, dimension.rewards)
        per, per_denominator = (None, 1) if dimension.per is None else _per(model, dimension.per)
    if dimension.resolution is None:
        scale = math.lcm(denominator, per_denominator, *(amount.denominator for amount in dimension.amounts))
        ticks = scale if per is None else _times(per, scale // per_denominator)
        return Weights(_times(low, scale // denominator), _times(high, scale // denominator), scale, ticks)
    size, parts = dimension.resolution.as_integer_ratio()
    low, high = (widened(_times(end, parts), size * denominator) for end in (low, high))
    is_rounded = any((end % (size * denominator)).any() for end in (low, high))
    low, high = exact(low // (size * denominator)), exact(-(-high // (size * denominator)))
    ticks = parts if per is None else _times(per, parts)
    return Weights(low, high, whole_if_possible(1 / dimension.resolution), ticks, size * per_denominator, is_rounded)


def _summed(model: Model, factors: Mapping[str, Factor]) -> tuple[Array, Array, int]:
    """The two ends of each outcome's sum, as numerators over the least common denominator."""
    terms = [(_reward(model, name), dict.fromkeys(factor)) for name, factor in factors.items()]
    denominator = math.lcm(*((end / reward.denominator).denominator for reward, ends in terms for end in ends))
    low = high = np.zeros(len(model.outcome_target), dtype=np.int64)
    for reward, ends in terms:
        amounts = [_of_outcomes(model, each) for each in (reward, reward.high) if each]
        products = [_times(amount, int(end * denominator / reward.denominator)) for amount in amounts for end in ends]
        least = _plus(low, reduce(np.minimum, products))
        low, high = least, least if high is low and len(products) == 1 else _plus(high, reduce(np.maximum, products))
    if denominator == 1:
        return low, high, 1
    common = math.gcd(denominator, int(np.gcd.reduce(low)), int(np.gcd.reduce(high)))
    return exact(widened(low, common) // common), exact(widened(high, common) // common), denominator // common


def _of_outcomes(model: Model, reward: Reward) -> Array:
    of_choices = np.zeros(len(model.choice_state), dtype=np.int64) if reward.of_choice is None else reward.of_choice
    amounts = exact(of_choices)[model.outcome_choice]
    return amounts if reward.of_outcome is None else _plus(amounts, exact(reward.of_outcome))


def _reward(model: Model, name: str) -> Reward:
    if name not in model.rewards:
        known = f"its rewards are {shown(', '.join(model.rewards))}" if model.rewards else "add it to the model"
        raise InputError(f"the model has no reward {shown(name)}", suggestion(name, model.rewards, known))
    return model.rewards[name]


def _times(amounts: Array, factor: int) -> Array:
    return exact(amounts if factor == 1 else widened(amounts, (magnitude(amounts) + 1) * abs(factor)) * factor)


def _plus(first: Array, second: Array) -> Array:
    return exact(first + second)  # exact arrays leave room for one addition


def _per(model: Model, name: str) -> tuple[Array, int]:
    """The reward that a ratio divides by, and its denominator."""
    per, high, denominator = _summed(model, {name: ONE})
    if not np.array_equal(per, high):
        raise InputError(f"a ratio is per {shown(name)}, which has ranges", "divide by a reward that has none")
    negative = np.flatnonzero(per < 0)
    if len(negative):
        choice = model.outcome_choice[negative[:1]]
        state = state_names(model.variables, model.choice_state[choice])[0]
        action = model.actions[int(model.choice_action[choice[0]])]
        cause = f"a ratio is per {shown(name)}, which is negative for {shown(action)} at {shown(state)}"
        raise InputError(cause, "divide by a reward that is never negative")

    return per, denominator
