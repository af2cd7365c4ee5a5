"""C's arithmetic: the exact result, and then what its type makes of it (C11 6.3.1 and 6.5)."""

import math
from fractions import Fraction

import numpy as np

from arena.integers import WORD, Array, exact, magnitude
from megcert.strategies.c.datatypes import Arithmetic, Floating, Integer
from megcert.strategies.c.exact import bounds, calculated, compared, holds, is_outside, mapped
from megcert.strategies.c.places import Undefined
from megcert.strategies.c.regions import Linear, Value

_FORMATS = {32: (24, -149, 128), 64: (53, -1074, 1024)}  # digits, the least exponent of a digit, that of overflow


def nearest(number: Fraction, bits: int) -> float:
    """The nearest value of IEEE 754 with so many bits. A tie goes to the even one."""
    digits, least, overflow = _FORMATS[bits]
    exponent = abs(number.numerator).bit_length() - number.denominator.bit_length()
    exponent += abs(number) >= Fraction(2) ** exponent
    unit = Fraction(2) ** max(exponent - digits, least)
    rounded = round(number / unit) * unit
    return float(rounded) if abs(rounded) < 2**overflow else math.inf if number > 0 else -math.inf


def nearest_multiples(whole: Array, step: Fraction, bits: int) -> Array:
    """`nearest` for each whole number times the step."""
    if max((magnitude(whole) + 1) * step.numerator, step.denominator) > 1 << 53:
        return np.array([nearest(each * step, bits) for each in whole.tolist()])
    doubles: Array = whole.astype(float) * step.numerator / step.denominator
    if bits == 64:
        return doubles
    singles = _singles(doubles)
    for at in np.flatnonzero(doubles.view(np.int64) & (1 << 29) - 1 == 1 << 28).tolist():
        singles[at] = nearest(int(whole[at]) * step, 32)  # the first rounding may have made this tie
    return singles


def _singles(doubles: Array) -> Array:
    return doubles.astype(np.float32).astype(float)


def _integers(doubles: Array) -> Array:
    return doubles.astype(np.int64) if np.abs(doubles).max() < WORD else exact(list(map(int, doubles.tolist())))


def converted(value: Value, source: Arithmetic, target: Arithmetic) -> Value:
    """An integer that does not fit a signed type wraps around, as on every compiler in use."""
    if isinstance(target, Floating):
        if type(value) is int and abs(value) <= 1 << _FORMATS[target.bits][0]:
            return float(value)
        if isinstance(source, Integer):
            return mapped(lambda whole: nearest_multiples(whole, Fraction(1), target.bits), value)
        return mapped(_singles, value) if target.bits < source.bits else value
    if target.bits == 1:
        return compared("!=", value, 0 if isinstance(source, Integer) else 0.0)
    if isinstance(source, Integer):
        return wrapped(value, target)
    value = mapped(np.trunc, value)
    if is_outside(value, float(target.least), math.nextafter(float(target.most + 1), 0)):
        raise Undefined(f"converts a {source} that {target} cannot hold")
    return mapped(_integers, value)


def wrapped(value: Value, target: Integer) -> Value:
    """The number in the type's range that differs from the value by a multiple of 2^bits."""
    low, high = bounds(value)
    first, last = (low - target.least) >> target.bits, (high - target.least) >> target.bits
    if type(value) is Linear and last - first <= 2:
        while first < last and value.is_at_least(target.least + (first + 1 << target.bits)):
            first += 1
    elif first != last:
        remainder = calculated("&", calculated("-", value, target.least), (1 << target.bits) - 1)
        return calculated("+", remainder, target.least)
    return calculated("-", value, first << target.bits) if first else value


def operated(sign: str, result: Arithmetic, a: Value, b: Value) -> Value:
    """The operands have the type of the result, except for the count of a shift."""
    if sign in ("/", "%") and not holds(b):
        raise Undefined("divides by zero")
    if isinstance(result, Floating):
        value = calculated(sign, a, b)  # for these four operations, rounding twice gives the nearest float
        return mapped(_singles, value) if result.bits == 32 else value
    if sign in ("<<", ">>") and is_outside(b, 0, result.bits - 1):
        raise Undefined(f"shifts {result} by a count outside 0 to {result.bits - 1}")
    if sign == "<<" and is_outside(a, 0, result.most):
        raise Undefined("shifts a negative number to the left")
    if sign == "%" and result.signed and bounds(a)[0] <= result.least:
        operated("/", result, a, b)  # the remainder is undefined where the quotient is
    value = calculated("div" if sign == "/" else sign, a, b)
    if not result.signed:
        return wrapped(value, result)
    if is_outside(value, result.least, result.most):
        raise Undefined(f"overflows {result}")
    return value
