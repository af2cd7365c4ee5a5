"""Powers and logarithms of fractions: exact where the result is a fraction, and otherwise rounded to a double."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from arena import limits

DEFINED, UNDEFINED, TOO_LARGE = range(3)


class Result(NamedTuple):
    numerator: int
    denominator: int
    status: int = DEFINED


Function = Callable[[int, int, int, int], Result]  # takes two fractions, each as a numerator and a denominator


def _result(value: Fraction) -> Result:
    if _bits(value) > limits.EXPRESSION_BITS:
        return Result(0, 1, TOO_LARGE)
    return Result(value.numerator, value.denominator)


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _log(value: Fraction) -> float:
    if Fraction(1, 2) < value < 2:
        return math.log1p(value - 1)
    return math.log(value.numerator) - math.log(value.denominator)


def _whole_root(number: int, degree: int) -> int | None:
    if degree > number.bit_length():
        return 1 if number == 1 else None
    root = 1 << -(-number.bit_length() // degree)
    while (lower := ((degree - 1) * root + number // root ** (degree - 1)) // degree) < root:
        root = lower
    return root if root**degree == number else None


def _exact_power(base: Fraction, exponent: Fraction) -> Result | None:
    """The exact power, or None if it is irrational. The base must be positive, or the exponent whole."""
    if exponent.denominator > 1:
        above, below = (_whole_root(part, exponent.denominator) for part in (base.numerator, base.denominator))
        if above is None or below is None:
            return None
        base = Fraction(above, below)
    if (_bits(base) - 1) * abs(exponent.numerator) > limits.EXPRESSION_BITS:
        return Result(0, 1, TOO_LARGE)
    return _result(base**exponent.numerator)


@lru_cache(maxsize=1 << 14)
def power(a: int, b: int, c: int, d: int) -> Result:
    """(a/b) to the power c/d."""
    base, exponent = Fraction(a, b), Fraction(c, d)
    if base == 0:
        return Result(0, 1, UNDEFINED) if exponent < 0 else Result(int(exponent == 0), 1)
    if base < 0 and exponent.denominator > 1:
        return Result(0, 1, UNDEFINED)
    exact = _exact_power(base, exponent)
    if exact is not None:
        return exact
    try:
        rounded = math.pow(base, exponent)
    except (OverflowError, ValueError):
        return Result(0, 1, TOO_LARGE)
    return _result(Fraction(repr(rounded))) if rounded > 0 else Result(0, 1, TOO_LARGE)


@lru_cache(maxsize=1 << 14)
def logarithm(a: int, b: int, c: int, d: int) -> Result:
    """The logarithm of a/b to the base c/d."""
    value, base = Fraction(a, b), Fraction(c, d)
    if value <= 0 or base <= 0 or base == 1:
        return Result(0, 1, UNDEFINED)
    rounded = _log(value) / _log(base) if _log(base) else math.inf
    if not math.isfinite(rounded):
        return Result(0, 1, TOO_LARGE)
    near = Fraction(rounded).limit_denominator(_bits(base))
    if _exact_power(base, near) == _result(value):
        return _result(near)
    return _result(Fraction(repr(rounded)))
