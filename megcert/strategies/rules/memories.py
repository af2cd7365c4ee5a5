"""The memories of a Python controller. Two count as one only if no function could tell them apart."""

import dataclasses
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from typing import Any

import numpy as np

from arena import limits
from arena.errors import InputError
from megcert.strategies.rules.arguments import State
from megcert.strategies.rules.standins import Level

_PLAIN = (type(None), bool, int, Fraction, str, bytes, range)
_PRINTED = (float, complex, Decimal, np.generic)  # 0.0 equals -0.0, and nan does not equal itself
_CONSTANTS = ("None", "True", "False", "inf", "nan")


class Memories:
    """Numbers the memories as the function returns them. The initial one is 0."""

    def __init__(self, initial: Any) -> None:
        self.values: list[Any] = []
        self.labels: dict[str, None] = {}
        self._numbers: dict[object, int] = {}
        self.number(initial)

    def number(self, memory: Any) -> int:
        number = self._numbers.setdefault(identity(memory), len(self.values))
        if number == len(self.values):
            if number >= limits.FUNCTION_MEMORIES:
                cause = f"the function's memory takes more than {limits.FUNCTION_MEMORIES:,} values"
                raise InputError(cause, "keep a counter within bounds, as in min(count + 1, 10)")
            is_word = type(memory) is str and memory.isidentifier() and memory not in _CONSTANTS
            label = memory if is_word else repr(memory)
            self.labels[label if label not in self.labels else f"{label} #{number}"] = None
            self.values.append(memory)
        return number


def identity(value: Any) -> object:
    """A key that is equal for two values only if they have the same types and the same parts throughout."""
    kind = type(value)
    if kind is Level:
        return identity(value.settled())
    if kind in _PLAIN or kind is State or isinstance(value, Enum):
        return kind, value
    if isinstance(value, _PRINTED):
        return kind, repr(value)
    if isinstance(value, tuple) and not getattr(value, "__dict__", None):
        return kind, *map(identity, value)
    if kind is frozenset:
        return kind, frozenset(map(identity, value))
    if dataclasses.is_dataclass(value) and kind.__dataclass_params__.frozen:
        return kind, *(identity(getattr(value, field.name)) for field in dataclasses.fields(value))
    cause = f"the function's memory is a {kind.__name__}, which could change unseen"
    raise InputError(cause, "use numbers, strings, members of an Enum, and tuples or frozen dataclasses of them")
