"""What a shield allows, by the names of states and actions. It answers without the game, and within microseconds."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple, cast

import numpy as np

from arena.claim import Amount
from arena.errors import InputError, shown, suggestion
from arena.integers import Vector, rational
from arena.model import WHOLE_STATE, spelled_value
from arena.pieces import Pieces, boxes_of, leaf_at
from megcert.models.variables import fields_of, text_of

_EXACT_FLOATS = 2.0**53  # below this, a float lies between the same two integers as the decimal that it prints as
OpenBox = tuple[Vector, tuple[int | None, ...]]  # the least levels, and the greatest where there are any


class Permitted(NamedTuple):
    """The shield at one state, with one memory of the goal."""

    actions: Mapping[str, Pieces]  # the levels at which each action is allowed, for those that ever are
    next_goal: int = 0  # the goal's memory after this state
    is_opponents: bool = False  # whether the opponent picks the move here


@dataclass(frozen=True)
class Permissions:
    dimensions: tuple[str, ...]
    scale: tuple[Amount | None, ...]  # how many whole levels make one of the user's units; None for a rate
    variables: tuple[str, ...]
    goal: str  # the name of the goal's memory, which counts from 1. Where there is none, it is "" and always 0.
    states: Mapping[str, Mapping[int, Permitted]]  # by the state's name without the goal's memory, and that memory
    own_states: Mapping[Any, str] = field(default_factory=dict, compare=False)  # a Python model's values, and names
    own_actions: Mapping[str, Any] = field(default_factory=dict, compare=False)

    @cached_property
    def needs_goal(self) -> bool:
        """Whether what is allowed anywhere depends on the goal's memory."""
        return not all(map(_is_alike, self.states.values()))

    def allowed(self, state: Any, levels: Any) -> list[Any]:
        names = self.names_allowed(self.at(state), self.units(levels))
        return [self.own_actions[name] for name in names] if self.own_actions else names

    @staticmethod
    def names_allowed(permitted: Permitted, units: Sequence[Vector]) -> list[str]:
        names = []
        for name, held in permitted.actions.items() if units else ():
            for levels in units:
                if not leaf_at(held, levels):
                    break
            else:
                names.append(name)
        return names

    def at(self, state: Any, goal: int | None = None) -> Permitted:
        """The goal's memory may also be part of the state's name, or one of its variables."""
        try:
            return self._met[key := (tuple(state.items()) if type(state) is dict else state, type(state), goal)]
        except KeyError:
            found = self._looked_up(state, goal)
            may_change = getattr(type(state), "__hash__") is object.__hash__  # noqa: B009
            return found if may_change else self._met.setdefault(key, found)
        except TypeError:  # such as a list or an array
            return self._looked_up(state, goal)

    @cached_property
    def _met(self) -> dict[Any, Permitted]:
        """The states that have been asked about, as they were given."""
        return {}

    @cached_property
    def _named(self) -> frozenset[str]:
        return frozenset(self.dimensions)

    def _looked_up(self, state: Any, goal: int | None) -> Permitted:
        name = self._name(state)
        if self.goal and name not in self.states:
            stem, _, number = name.rpartition(f",{self.goal}=")
            if stem in self.states and number.isdecimal():
                name, goal = stem, int(number)
        if (by_goal := self.states.get(name)) is None:
            hint = suggestion(name, self.states, f"a state is such as {shown(next(iter(self.states)))}")
            raise InputError(f"the model has no state {shown(name)} that a play can reach", hint)
        first = next(iter(by_goal.values()))
        if goal is None and len(by_goal) > 1 and not _is_alike(by_goal):
            cause = f"what is allowed at {shown(name)} depends on what the goals remember"
            raise InputError(cause, f"name that too, as in {shown(self.full_name(name, min(by_goal)))}")
        if goal is not None and goal not in by_goal and any(each.actions for each in by_goal.values()):
            raise InputError(f"no play comes to {shown(self.full_name(name, goal))}", "observe every state in turn")
        return first if goal is None else by_goal.get(goal, first)

    def full_name(self, name: str, goal: int) -> str:
        return f"{name},{self.goal}={goal}" if self.goal else name

    def _name(self, state: Any) -> str:
        with suppress(KeyError, TypeError):
            return self.own_states[state]
        is_text = isinstance(state, str) and not isinstance(state, Enum)  # a model names a member, and not its value
        if isinstance(state, str) and (self.variables != (WHOLE_STATE,) or (is_text and state in self.states)):
            return state
        if not self.variables:
            return str(state)
        values = self._values(state)
        if values is None:
            cause = f"the state {shown(state)} does not give the model's variables"
            raise InputError(cause, f"give {', '.join(self.variables)}: in order, by name, or as the state's name")
        names = _spellings(values)
        return next((name for name in names if name in self.states), names[0])

    def _values(self, state: Any) -> dict[str, Any] | None:
        """The value of each variable, and of the goal's memory if the state has one by name."""
        if not isinstance(state, Mapping):
            if self.variables == (WHOLE_STATE,):
                return {WHOLE_STATE: state}
            state = tuple(state) if isinstance(state, list | np.ndarray) else state
            parts = {name: read(state) for name, read in fields_of(state).items()} or {self.variables[0]: state}
            if type(state) is tuple and len(parts) == len(self.variables):
                return dict(zip(self.variables, parts.values(), strict=True))
            state = parts
        names = (*self.variables, self.goal) if self.goal in state else self.variables
        return {name: state[name] for name in names} if state.keys() == set(names) else None

    def amounts(self, levels: Any) -> Sequence[Any]:
        """The levels in the order of the dimensions, as the user gave them. That of a rate may be None."""
        if type(levels) in (list, tuple) and len(levels) == len(self.dimensions):
            return cast(Sequence[Any], levels)
        if type(levels) is dict and levels.keys() == self._named:
            return [levels[name] for name in self.dimensions]
        if hasattr(levels, "_asdict") and levels._asdict().keys() & self.dimensions:
            levels = levels._asdict()
        if hasattr(levels, "keys"):
            for unknown in set(levels.keys()).difference(self.dimensions):
                fix = suggestion(str(unknown), self.dimensions, "leave it out")
                raise InputError(f"the game has no dimension {shown(unknown)}", fix)
            return list(map(levels.get, self.dimensions))
        if isinstance(levels, str | set) or not hasattr(levels, "__len__") or len(levels) != len(self.dimensions):
            fix = f"give one for each of {shown(', '.join(self.dimensions))}" if self.dimensions else "give none"
            raise InputError(f"the levels are {shown(levels)}", fix)
        return list(levels)

    def units(self, levels: Any) -> list[Vector]:
        """The whole levels at all of which an action must be allowed: for a level between two steps, both of those.

        There are none if a level is below 0.
        """
        ends: list[Vector] = []
        whole: float | Amount
        rest: float | Amount
        for d, amount in enumerate(self.amounts(levels)):
            if (scale := self.scale[d]) is None:
                whole, rest = 0, 0
            elif type(amount) is int or (scale == 1 and type(amount) is float and abs(amount) < _EXACT_FLOATS):
                whole, rest = divmod(amount * scale, 1)
            elif amount is None:
                raise InputError(f"the level of {shown(self.dimensions[d])} is missing", "add it")
            else:
                top, bottom = _ratio(amount)
                whole, rest = divmod(top * scale.numerator, bottom * scale.denominator)
            ends.append(() if whole < 0 else (int(whole), int(whole) + 1) if rest else (int(whole),))
        return list(product(*ends))

    def in_user_units(self, levels: Sequence[int | None]) -> list[Amount | None]:
        pairs = zip(levels, self.scale, strict=True)
        return [None if level is None or scale is None else Fraction(level) / scale for level, scale in pairs]


def open_boxes(levels: Pieces, dimensions: int) -> Iterator[OpenBox]:
    return boxes_of(levels, cast(Vector, (None,) * dimensions))


def _ratio(amount: Any) -> tuple[int, int]:
    """A float counts as the decimal that it prints as."""
    if isinstance(amount, float | np.floating | np.integer) and math.isfinite(amount):
        return Decimal(str(amount)).as_integer_ratio()
    return rational(amount).as_integer_ratio()


def _is_alike(by_goal: Mapping[int, Permitted]) -> bool:
    first, *others = by_goal.values()
    return all(other.actions == first.actions for other in others)


def _is_number(value: object) -> bool:
    return type(value) in (int, bool) or isinstance(value, np.integer | np.bool_)


def _spellings(values: Mapping[str, Any]) -> list[str]:
    """The names that a state may have. A number or a truth value is a text in a variable that also takes others."""
    if list(values) == [WHOLE_STATE]:
        text = text_of(value := values[WHOLE_STATE], whole=True)
        return [f"{WHOLE_STATE}={_spelled(value)}", text] if _is_number(value) else [text]
    return [",".join(f"{name}={spell(value)}" for name, value in values.items()) for spell in (_spelled, text_of)]


def _spelled(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return spelled_value(bool(value))
    return str(value) if _is_number(value) else text_of(value)
