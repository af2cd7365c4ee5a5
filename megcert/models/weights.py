"""Turns many small dictionaries of weights into one exact column for each name."""

import math
from collections.abc import Callable, Hashable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import chain, repeat
from typing import Any, NamedTuple

import numpy as np

from arena import limits
from arena.claim import Between
from arena.errors import InputError, located, shown
from arena.integers import Array, exact, magnitude, rational, widened

_read = lru_cache(maxsize=1 << 16, typed=True)(rational)


class _Piece(NamedTuple):
    """The numerators of some consecutive rows. Unless a weight is a range, `low` and `high` agree."""

    first: int
    low: Array
    high: Array
    denominator: int


class Ledger:
    """Collects rows of weights, each a dictionary by name. Rows are numbered in the order in which they are added."""

    def __init__(self) -> None:
        self._rows = 0
        self._pieces: dict[str, list[_Piece]] = {}
        self.exact_types: dict[str, type] = {}  # Fraction or Decimal, for each name that has such a weight
        self.ranged: set[str] = set()  # the names that have a range

    @property
    def names(self) -> list[str]:
        """The names of the weights, in the order of their first appearance."""
        return list(self._pieces)

    def add(self, rows: list[dict[Any, Any]], place_of: Callable[[int], str]) -> None:
        for name in dict.fromkeys(chain.from_iterable(rows)):
            values = list(map(dict.get, rows, repeat(name), repeat(0)))
            try:
                self._add(name, values)
            except (InputError, TypeError):
                self._refuse(name, rows, place_of)
                raise
        self._rows += len(rows)

    def _add(self, name: object, values: list[Any]) -> None:
        if not isinstance(name, str):
            raise InputError(f"the weights have the key {shown(name)}", "name each dimension by a string")
        if name not in self._pieces and len(self._pieces) >= limits.DIMENSIONS:
            raise InputError(f"there are more than {limits.DIMENSIONS} dimensions", "use fewer")
        denominator, count = 1, len(values)
        if Between in (types := set(map(type, values))):
            self.ranged.add(name)
            ends = [_ends(value) for value in values]
            values = [low for low, _ in ends] + [high for _, high in ends]
            types = set(map(type, values))
        if types != {int}:
            if exact_type := next((each for each in (Fraction, Decimal) if each in types), None):
                self.exact_types[name] = exact_type
            exactly = {value: _number(value) for value in set(values)}
            denominator = math.lcm(*(number.denominator for number in exactly.values()))
            numerators = {value: int(number * denominator) for value, number in exactly.items()}
            values = list(map(numerators.__getitem__, values))
        amounts = exact(values)
        piece = _Piece(self._rows, amounts[:count], amounts[len(amounts) - count :], denominator)
        self._pieces.setdefault(name, []).append(piece)

    def _refuse(self, name: Any, rows: list[dict[Any, Any]], place_of: Callable[[int], str]) -> None:
        """Raises the error of the first row that is to blame."""
        for at, row in enumerate(rows):
            try:
                if name in row:
                    list(map(_number, _ends(row[name])))
                    self._add(name, [row[name]])
            except InputError:
                with located(place=place_of(self._rows + at)):
                    raise

    def denominator(self, name: str) -> int:
        return math.lcm(*(piece.denominator for piece in self._pieces.get(name, ())))

    def column(self, name: str, denominator: int, high: bool = False) -> Array:
        """The numerators of the low ends or the high ones, over a multiple of the name's denominator."""
        pieces = [
            (each.first, each.high if high else each.low, each.denominator) for each in self._pieces.get(name, [])
        ]
        bound = max(((magnitude(part) + 1) * (denominator // own) for _, part, own in pieces), default=0)
        column = widened(np.zeros(self._rows, dtype=np.int64), bound)
        for first, part, own in pieces:
            column[first : first + len(part)] = part.astype(column.dtype) * (denominator // own)
        return column


def _ends(weight: Any) -> tuple[Any, Any]:
    return (weight.low, weight.high) if type(weight) is Between else (weight, weight)


def _number(value: Any) -> Fraction:
    """A weight as a fraction. A float counts as the decimal that it prints as.

    A float with more than 15 digits is refused, since it is likely the result of a rounding error.
    """
    if isinstance(value, bool | np.bool_):
        return Fraction(int(value))
    if not isinstance(value, Hashable):
        raise InputError(
            f"the weight {shown(value)} is not a number", "give an int, a float, a Fraction, a Decimal or a Between"
        )
    number = _read(value)
    if isinstance(value, float) and number.denominator > 1 and float(f"{value:.15g}") != value:
        cause = f"the weight {value} looks like a rounded result, and would be read to its last digit"
        raise InputError(cause, f"round it, as in round(weight, 3) = {round(value, 3)}, or use a Fraction")
    return number
