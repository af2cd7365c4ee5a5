"""The variables of states that are Python values: the fields of a tuple, a named tuple or a frozen dataclass."""

import dataclasses
import os
import re
from collections.abc import Callable, Hashable, Sequence
from enum import Enum
from operator import attrgetter, itemgetter
from typing import Any

import numpy as np

from arena.errors import InputError, shown
from arena.integers import exact
from arena.model import WHOLE_STATE, Value, Variable

Field = Callable[[Any], Any]


def fields_of(state: Any) -> dict[str, Field]:
    """How to read each part of the states that are like this one. Empty if it has no parts."""
    if isinstance(state, tuple):
        names = getattr(state, "_fields", None) or [f"v{at + 1}" for at in range(len(state))]
        return {name: itemgetter(at) for at, name in enumerate(names)}
    if dataclasses.is_dataclass(state) and not isinstance(state, type):
        return {field.name: attrgetter(field.name) for field in dataclasses.fields(state) if field.compare}
    return {}


def variables_of(states: Sequence[Hashable]) -> tuple[Variable, ...]:
    """One variable for each field. States of different shapes are the values of a single one."""
    fields = fields_of(states[0])
    if not fields or not _alike(states):
        return (_variable(WHOLE_STATE, list(states), whole=True),)
    return tuple(_variable(name, list(map(field, states))) for name, field in fields.items())


def _alike(states: Sequence[Any]) -> bool:
    """Whether the first state's fields tell them all apart. A named tuple equals the plain one with its values."""
    kinds = set(map(type, states))
    if all(issubclass(kind, tuple) for kind in kinds):
        return len(set(map(len, states))) == 1
    return len(kinds) == 1 and any("__eq__" in vars(base) for base in kinds.pop().__mro__[:-1])


def _variable(name: str, values: list[Any], whole: bool = False) -> Variable:
    kinds = set(map(type, values))
    if kinds <= {bool, np.bool_}:
        return Variable(name, np.array(values, dtype=bool))
    if all(issubclass(kind, int | np.integer | np.bool_) and not issubclass(kind, Enum) for kind in kinds):
        return Variable(name, exact(values))
    code = {value: at for at, value in enumerate(dict.fromkeys(values))}
    texts = [text_of(value, whole) for value in code]
    if len(set(texts)) < len(texts):
        texts = list(map(repr, code))
    if len(set(texts)) < len(texts):
        raise InputError(f"different values of {shown(name)} print alike", "give their class a __repr__")
    return Variable(name, np.fromiter(map(code.__getitem__, values), np.int64, len(values)), texts)


def text_of(value: object, whole: bool = False) -> str:
    """A value as a text that is the same in every run, and has no character that would let two states share a name."""
    if isinstance(value, Enum) and value.name:
        return value.name
    if isinstance(value, str):
        return str(value) if re.fullmatch(r"[^\[']+" if whole else r"[^\[',=]+", value) else repr(str(value))
    if isinstance(value, frozenset):
        return "{" + ",".join(sorted(map(text_of, value))) + "}"
    if type(value) is tuple:
        return "(" + ",".join(map(text_of, value)) + ")"
    return repr(value) if type(value).__str__ is object.__str__ else str(value)


def stands_for(value: Value, given: object) -> bool:
    """Whether a variable's value is what the user's own value became."""
    if isinstance(value, str):
        return value in (text_of(given), text_of(given, whole=True), repr(given))
    return bool(value == given)


def source_files(function: object) -> tuple[str, ...]:
    """The real path of the file that defines a user's function, if it has one."""
    code = getattr(function, "__code__", None)
    return (os.path.realpath(code.co_filename),) if code and os.path.isfile(code.co_filename) else ()


def growing(variables: Sequence[Variable]) -> list[Variable]:
    """The variables that took new values in the later half of the states, the one with the most values first."""
    counts = [(len(np.unique(v.column)), len(np.unique(v.column[: len(v.column) // 2])), v) for v in variables]
    return [variable for total, early, variable in sorted(counts, key=lambda count: -count[0]) if total > early]
