"""Operations on values that may depend on the levels: integers without any bound, and doubles.

Each operation is written once, for plain numbers and for arrays alike.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from arena import efforts
from arena.integers import WORD
from megcert.strategies.c.regions import VARIABLES, Linear, Split, Value, Varying, settled, varying


def _truncated_quotient(a: Any, b: Any) -> Any:
    return abs(a) // abs(b) * (1 - 2 * ((a < 0) != (b < 0)))


_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "div": _truncated_quotient,
    "%": lambda a, b: a - _truncated_quotient(a, b) * b,
    "<<": operator.lshift,
    ">>": operator.rshift,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
}
COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_MONOTONE_IN_EITHER = ("+", "-", "*", "<", "<=", ">", ">=")  # while the other operand is constant
_MONOTONE_IN_LEFT = (*_MONOTONE_IN_EITHER, "/", "div", "<<", ">>")
_PLAIN = (int, float)


def bounds(value: Value) -> tuple[Any, Any]:
    return (value, value) if type(value) in _PLAIN else (value.low, value.high)


def calculated(sign: str, a: Value, b: Value) -> Value:
    """Both operands are integers or both are floats. No divisor is 0, and a shift is by 0 to 63."""
    if type(a) in _PLAIN and type(b) in _PLAIN:
        return _OPERATIONS[sign](a, b)
    form = _linear(sign, a, b)
    if _are_apart(a, b):
        return form if form and _is_worth_relating(a, b) else calculated(sign, *_one_settled(a, b))
    return _along_one_axis(sign, _OPERATIONS[sign], a, b, form)


def compared(sign: str, a: Value, b: Value) -> Value:
    """1 or 0."""
    compare = COMPARISONS[sign]
    if type(a) in _PLAIN and type(b) in _PLAIN:
        return int(compare(a, b))
    (a_low, a_high), (b_low, b_high) = bounds(a), bounds(b)
    if a_high < b_low or b_high < a_low:
        return int(compare(a_low, b_low))
    difference = _linear("-", a, b)
    if not _are_apart(a, b):
        if difference and type(a) is type(b):  # the difference moves one way, where the comparison need not
            return compared(sign, calculated("-", a, b), 0)
        return _along_one_axis(sign, compare, a, b, None)
    if difference is None or not _is_worth_relating(a, b):
        return compared(sign, *_one_settled(a, b))
    if sign in ("==", "!="):
        return int((difference.is_at_least(0) and not difference.is_at_least(1)) == (sign == "=="))
    return int(difference.is_at_least(int(sign in (">", "<="))) == (sign in (">", ">=")))


def holds(value: Value) -> bool:
    """Whether it is not 0."""
    return bool(value if type(value) in _PLAIN else settled(compared("!=", value, type(value.low)(0))))


def is_outside(value: Value, least: Any, most: Any) -> bool:
    low, high = bounds(value)
    if least <= low and high <= most:
        return False
    return not (holds(compared(">=", value, least)) and holds(compared("<=", value, most)))


def mapped(function: Callable[[Any], Any], value: Value) -> Value:
    """The function takes an array. Wherever its results are finite, they never fall as its argument rises."""
    if type(value) is Varying:
        return _result(value, function(value.values), None)
    return function(np.array([settled(value)], dtype=float if type(value) is float else object)).tolist()[0]


def _form(value: Value) -> Linear | int | None:
    return value.form if type(value) is Varying else None if type(value) is float else value


def _linear(sign: str, a: Value, b: Value) -> Linear | None:
    left, right = _form(a), _form(b)
    if left is None or right is None:
        return None
    if sign == "-":
        sign, right = "+", -right if isinstance(right, int) else right.times(-1)
    if sign == "<<" and isinstance(right, int):
        sign, right = "*", 1 << right
    if isinstance(left, int):
        left, right = right, left
    assert isinstance(left, Linear)
    return left.plus(right) if sign == "+" else left.times(right) if sign == "*" and isinstance(right, int) else None


def _are_apart(a: Value, b: Value) -> bool:
    """Whether together they depend on more than one axis."""
    return Linear in (type(a), type(b)) or (type(a) is type(b) is Varying and a.axis != b.axis)


def _count(value: Value) -> float:
    """At least the number of its values."""
    if type(value) is not Varying:
        return math.inf
    span = value.high - value.low + 1 if type(value.low) is int else math.inf
    return span if value.has_only_ends else min(span, len(value.values))


def _is_worth_relating(a: Value, b: Value) -> bool:
    """Boxes are decided faster than conditions on several levels, so a level with few values is listed."""
    return min(_count(a), _count(b)) > efforts.LISTED_LEVELS


def _one_settled(a: Value, b: Value) -> tuple[Value, Value]:
    """The model's variables go first, since that cuts no state's levels. Otherwise the one with fewer values does."""

    def cost(value: Value) -> tuple[bool, float]:
        return type(value) in _PLAIN, 0 if type(value) is Varying and value.axis == VARIABLES else _count(value)

    return (settled(a), b) if cost(a) <= cost(b) else (a, settled(b))


def _along_one_axis(sign: str, function: Callable[[Any, Any], Any], a: Value, b: Value, form: Linear | None) -> Value:
    lead = a if type(a) is Varying else b
    if lead.has_only_ends and form is None:
        is_monotone = type(a) is not type(b) and sign in (_MONOTONE_IN_LEFT if lead is a else _MONOTONE_IN_EITHER)
        if not is_monotone or not all(map(math.isfinite, (*bounds(a), *bounds(b)))):
            raise Split(lead.axis)
    left, right = (each.values if type(each) is Varying else each for each in (a, b))
    if type(lead.low) is int:
        one, other = (max(map(abs, bounds(each))) for each in (a, b))
        if max(one, other, one * other if sign == "*" else one << other if sign == "<<" else 0) >= WORD:
            left, right = (each if type(each) is int else each.astype(object) for each in (left, right))
    return _result(lead, function(left, right), form)


def _result(operand: Varying, values: Any, form: Linear | None) -> Value:
    if operand.has_only_ends and values.dtype.kind == "f" and not np.isfinite(values).all():
        raise Split(operand.axis)
    return varying(operand.axis, values, operand.has_only_ends, form)
