"""Finds the step of a model that someone who runs a controller has seen."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from arena.claim import lesser
from arena.errors import InputError, shown, suggestion
from arena.game import Game
from arena.integers import Vector, rational
from arena.model import Modelled, state_names
from arena.prepared import Prepared
from arena.units import scale_of, spelled_amount, to_user
from megcert.models.asking import dimension_named
from megcert.models.variables import fields_of, stands_for


def is_at(game: Game, model: Modelled, state: int, given: Any) -> bool:
    """Whether `given` means this state.

    It may be a state as the model has it, a dictionary of its variables, or its name with or without the goal.
    """
    values = {variable.name: variable.values(np.array([state]))[0] for variable in model.variables}
    if isinstance(given, Mapping):
        if missing := [name for name in values if name not in given]:
            raise InputError(f"the state has no value for {shown(missing[0])}", "give every variable")
        return all(stands_for(value, given[name]) for name, value in values.items())
    if isinstance(given, str) and given in (game.names[state], *state_names(model.variables, np.array([state]))):
        return True
    parts = [field(given) for field in fields_of(given).values()]
    if len(values) == 1 and stands_for(next(iter(values.values())), given):
        return True
    return len(parts) == len(values) and all(map(stands_for, values.values(), parts))


def steps_to(
    game: Game, model: Modelled, first_edges: Sequence[int], given: Any, weights: Mapping[str, Any] | None
) -> list[list[int]]:
    """The steps, each of one or two edges, that begin with one of these edges and end at the given state.

    There are several only if no weights could tell them apart, as where their ranges overlap.
    """
    steps = []
    for first in first_edges:
        target = int(game.target[first])
        steps += [[first]] if target < model.proper else [[first, outcome] for outcome in game.edges_from(target)]
    whence = shown(game.names[int(game.source[first_edges[0]])])
    steps = [step for step in steps if is_at(game, model, int(game.target[step[-1]]), given)]
    if not steps:
        raise InputError(f"no outcome leads from {whence} to {shown(given)}", "observe every state in turn")
    possible = " or ".join(dict.fromkeys(_weights_text(game, step[-1]) for step in steps))
    for name, amount in (weights or {}).items():
        if name not in game.dimensions:
            raise InputError(f"there is no dimension {shown(name)}", suggestion(name, game.dimensions, "leave it out"))
        d = game.dimensions.index(name)
        units, highest = rational(amount) * scale_of(game, d), game.highest
        steps = [step for step in steps if int(game.weight[step[-1], d]) <= units <= int(highest[step[-1], d])]
    different = {tuple(game.weight[step[-1]].tolist()) for step in steps}
    if len(different) != 1 and not (
        different and weights and game.spread is not None and len(weights) == len(game.dimensions)
    ):
        cause = "several outcomes lead" if different else "no outcome with these weights leads"
        raise InputError(f"{cause} from {whence} to {shown(given)}", f"pass the step's `weights`: {possible[:200]}")
    return steps


def _weights_text(game: Game, edge: int) -> str:
    texts = []
    for d, name in enumerate(game.dimensions):
        low, spread = int(game.weight[edge, d]), 0 if game.spread is None else int(game.spread[edge, d])
        ends = dict.fromkeys(spelled_amount(to_user(game, d, end)) for end in (low, low + spread))
        texts.append(f"{name!r}: {' to '.join(ends)}")
    return "{" + ", ".join(texts) + "}"


def measured(game: Prepared, levels: Mapping[str, Any] | Sequence[Any], wanted: Sequence[int]) -> Vector:
    """Levels in the user's units, by name or in order, as the game's whole units for the wanted dimensions.

    A level between two steps counts as the lower one, and one above its cap as the cap. Under a sensor error, one
    below 0 counts as 0.
    """
    if isinstance(levels, Mapping):
        given = {dimension_named(game, name): amount for name, amount in levels.items()}
    elif (
        isinstance(levels, str)
        or not isinstance(levels, Iterable)
        or len(listed := list(levels)) != len(game.dimensions)
    ):
        raise InputError(f"the levels are {shown(levels)}", f"give one for each of {shown(', '.join(game.dimensions))}")
    else:
        given = dict(enumerate(listed))
    units = []
    for d in wanted:
        if d not in given:
            raise InputError(f"the level of {shown(game.dimensions[d])} is missing", "add it")
        amount = given[d] if type(given[d]) is int else rational(given[d])
        level = lesser(math.floor(amount * scale_of(game, d)), game.caps[d]) or 0
        units.append(max(level, 0) if game.errors[d] else level)
    return tuple(units)
