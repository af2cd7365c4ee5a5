"""Arrays of exact integers: 64-bit while that is safe, Python integers beyond."""

import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arena import limits
from arena.errors import InputError, shown

Array = NDArray[Any]
Vector = tuple[int, ...]
WORD = 1 << 62  # the sum of two numbers below this fits in 64 bits


def exact(values: Sequence[Any] | Array) -> Array:
    """The integers as a 64-bit array, or as an array of Python integers if one of them reaches `WORD`."""
    try:
        array = np.asarray(values, dtype=np.int64)
    except OverflowError:
        return np.array(values, dtype=object)
    return array if magnitude(array) < WORD else array.astype(object)


def magnitude(array: Array) -> int:
    return max(int(array.max()), -int(array.min())) if array.size else 0


def widened(array: Array, bound: int) -> Array:
    """The array in a type in which results up to `bound` cannot overflow."""
    return np.ascontiguousarray(array, dtype=np.int64 if max(bound, magnitude(array)) < WORD else object)


def weighted(matrix: Array, weighting: Sequence[int]) -> Array:
    """The exact product of a matrix and a vector of non-negative factors."""
    wide = widened(matrix, (magnitude(matrix) + 1) * sum(weighting))
    return np.asarray(wide @ np.array(weighting, dtype=wide.dtype))


def spans(first: Array, count: Array) -> tuple[Array, Array]:
    """Every (i, j) with first[i] <= j < first[i] + count[i], as two columns."""
    owner = np.repeat(np.arange(len(first)), count)
    return owner, np.arange(len(owner)) + (first - np.cumsum(count) + count)[owner]


def grouped(keys: Array, size: int) -> tuple[Array, Array]:
    """(start, order), where order[start[k]:start[k + 1]] are the ascending positions that hold key k."""
    start = np.zeros(size + 1, dtype=np.int64)
    np.cumsum(np.bincount(keys, minlength=size), out=start[1:])
    if np.all(keys[1:] >= keys[:-1]):
        return start, np.arange(len(keys))
    return start, np.sort(keys << 31 | np.arange(len(keys))) & ((1 << 31) - 1)


def integer(text: str) -> int:
    """A decimal integer, spelt in ASCII."""
    if not re.fullmatch(r"[+-]?[0-9]+", text):
        raise InputError(f"{shown(text)} is not an integer", "write a whole number")
    if len(text) > limits.DIGITS:
        raise InputError(f"a number has more than {limits.DIGITS:,} digits", "scale the game down")
    return int(text) if len(text) < 600 else int(Decimal(text))  # int() alone has a digit limit


def rational(value: object) -> Fraction:
    """A fraction or a decimal, read exactly. A float counts as the decimal that it prints as."""
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        return Fraction(value)
    text = str(value).strip()
    if re.fullmatch(r"[+-]?[0-9]+/0*[1-9][0-9]*", text):
        return Fraction(*map(integer, text.split("/")))
    if len(text) <= limits.DIGITS and re.fullmatch(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,4})?", text):
        return Fraction(Decimal(text))
    raise InputError(f"{shown(value)} is not a number", "write a fraction such as 3/5 or a decimal such as -1.2")


def whole_if_possible(number: Fraction) -> int | Fraction:
    return number.numerator if number.denominator == 1 else number


def round_step(size: Fraction) -> Fraction:
    """The greatest number up to `size` that is 1, 2 or 5 times a power of ten."""
    power = Fraction(10) ** (len(str(size.numerator)) - len(str(size.denominator)) - 1)
    return max(power * factor for factor in (1, 2, 5, 10, 20, 50) if power * factor <= size)


@contextmanager
def long_numbers() -> Iterator[None]:
    """Lifts Python's limit on the digits of an integer as text. Readers enforce `limits.DIGITS` instead."""
    before = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(before)
