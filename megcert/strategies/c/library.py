"""The functions of the standard library whose results C fixes exactly."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from arena.integers import Array
from megcert.strategies.c.arithmetic import converted, operated
from megcert.strategies.c.datatypes import Floating, Integer, Type
from megcert.strategies.c.exact import bounds, compared, holds, mapped
from megcert.strategies.c.places import Undefined
from megcert.strategies.c.regions import Value


def _rounded(values: Array) -> Any:
    """A half goes away from zero."""
    whole = np.trunc(values)
    return whole + np.sign(values) * (np.abs(values - whole) >= 0.5)


_RISING: dict[str, Callable[[Array], Any]] = {
    "floor": np.floor,
    "ceil": np.ceil,
    "trunc": np.trunc,
    "round": _rounded,
    "sqrt": np.sqrt,
}


def _is_nan(value: Value) -> bool:
    return math.isnan(bounds(value)[0]) and holds(compared("!=", value, value))


def library_function(name: str, result: Type) -> Callable[..., Value]:
    """For a function that our headers declare. Its arguments have the type of its result."""
    if not isinstance(result, Integer | Floating):
        return _failed_assertion
    name, zero = name.removesuffix("f"), 0 if isinstance(result, Integer) else 0.0
    if name in _RISING:
        return lambda x: converted(mapped(_RISING[name], x), Floating(64), result)
    if name in ("fmin", "fmax"):
        sign = "<" if name == "fmin" else ">"
        return lambda x, y: x if _is_nan(y) or holds(compared(sign, x, y)) else y
    return lambda x: operated("-", result, zero, x) if holds(compared("<", x, zero)) else x


def _failed_assertion() -> None:
    raise Undefined("has an assertion that fails")
