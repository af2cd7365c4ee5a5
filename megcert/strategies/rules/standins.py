"""Stand-ins for levels, which follow what a Python function does with them.

A stand-in is a calculation on one level, done in Python's own arithmetic. Whenever the function needs a plain answer
from it, such as the outcome of a comparison, the level's range is cut down to the run of levels that give the same
answer as the least. The rest of the range is left for another call. Bisection finds the end of the run where the
calculation is monotone, and elsewhere each level is tried.
"""

from __future__ import annotations

import math
import operator
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NoReturn

import numpy as np

from arena import limits
from arena.claim import Credit
from arena.errors import InputError, printable
from arena.game import Game
from megcert.strategies.rules.cases import needs_cap

Ranges = dict[int, tuple[int, int]]  # dimension -> least and greatest level
Calculation = Callable[[int], Any]  # takes a level in the game's units

_MOST_OPERATIONS = 100  # in one calculation; after so many, the level is given its plain value
_COMMON = (int, float)
_ORDERED = (int, bool, float, Fraction, Decimal, np.float64)  # types whose arithmetic never wraps


class Formula:
    """A calculation on one level. It remembers what it was found to be on each range of that level."""

    def __init__(self, dimension: int, value: Calculation, is_monotone: bool = True, depth: int = 0) -> None:
        self.dimension, self.value, self.is_monotone, self.depth = dimension, value, is_monotone, depth
        self.finite: set[tuple[int, int]] = set()  # ranges at both ends of which it is a finite number
        self.runs: dict[tuple[int, int], int] = {}  # range -> the last level with the answer of the first


class Domain:
    """The levels that a function may be given, and the runs that have been found in them."""

    def __init__(self, game: Game, caps: Credit, amounts: Sequence[Calculation]) -> None:
        self.game, self.caps, self.amounts = game, caps, amounts
        self.exact_constants: dict[int, type] = {}  # Fraction or Decimal, where a level that is a float met one
        self._ends: dict[object, list[int]] = {}
        # Formulas are kept by their operation and operands, since the function repeats them at each state.
        self.calculations: dict[object, Formula] = {}
        self.levels = [Formula(d, amount) for d, amount in enumerate(amounts)]

    def end_of_run(self, key: object, answer: Calculation, low: int, cap: int) -> int:
        """The last level from `low` on that gives the same answer. All levels are tried once for each key."""
        if key not in self._ends:
            answers = [_outcome(answer, level) for level in range(cap + 1)]
            self._ends[key] = [*(level for level in range(cap) if answers[level] != answers[level + 1]), cap]
        ends = self._ends[key]
        return ends[bisect_left(ends, low)]


def _outcome(answer: Calculation, level: int) -> object:
    try:
        value = answer(level)
    except Exception as error:
        return type(error), str(error)
    return type(value), value if type(value) in (bool, int) else repr(value)


class Call:
    """One call of the function: the levels that lead the same way, and those that were found to lead another."""

    def __init__(self, domain: Domain, ranges: Ranges) -> None:
        self.domain, self.ranges = domain, dict(ranges)
        self.others: list[Ranges] = []
        self.refusal: InputError | None = None  # kept here, since the function may catch the exception

    def refuse(self, error: InputError) -> NoReturn:
        self.refusal = self.refusal or error
        raise error

    def range_of(self, dimension: int) -> tuple[int, int]:
        if (cap := self.domain.caps[dimension]) is None:
            self.refuse(needs_cap(self.domain.game, dimension))
        return self.ranges.get(dimension, (0, cap))

    def settled(self, dimension: int, answer: Calculation, key: object | None, runs: dict[tuple[int, int], int]) -> Any:
        """The answer at the least level of the range, which is first cut down to the levels that share that answer.

        A `key` of None means that the answer is monotone in the level, so that bisection finds the cut.
        """
        low, high = self.range_of(dimension)
        if (end := runs.get((low, high))) is None:
            end = runs[low, high] = self._end_of_run(dimension, answer, key, low, high)
        if end < high:
            self.others.append(self.ranges | {dimension: (end + 1, high)})
            self.ranges[dimension] = low, end
        return answer(low)

    def _end_of_run(self, dimension: int, answer: Calculation, key: object | None, low: int, high: int) -> int:
        first = _outcome(answer, low)
        if low == high or (key is None and _outcome(answer, high) == first):
            return high
        if key is None:
            return low + bisect_right(range(low + 1, high), False, key=lambda level: _outcome(answer, level) != first)
        if (cap := self.domain.caps[dimension] or 0) > limits.FUNCTION_LEVELS:
            name = printable(self.domain.game.dimensions[dimension])
            cause = f"a calculation with {name} must be tried at each of its {cap + 1:,} levels"
            self.refuse(InputError(cause, "compare the level with numbers, or use a coarser unit"))
        return min(high, self.domain.end_of_run(key, answer, low, cap))


def _binary(operation: Callable[[Any, Any], Any], keeps_order: bool, swapped: bool = False) -> Callable[..., Any]:
    def method(self: Level, other: Any) -> Any:
        if type(other) in _COMMON and (known := self.known(operation, swapped, other)):
            return Level(self.path, known)
        return calculated(operation, (other, self) if swapped else (self, other), keeps_order)

    return method


def _both_ways(operation: Callable[[Any, Any], Any], left: bool, right: bool) -> tuple[Any, Any]:
    """The methods for a level on the left and on the right, and whether each keeps the order of the levels."""
    return _binary(operation, left), _binary(operation, right, swapped=True)


def _comparing(relation: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    def method(self: Level, other: Any) -> Any:
        if type(other) in _COMMON and (known := self.known(relation, False, other)):
            return self.path.settled(known.dimension, known.value, None, known.runs)
        return plain(calculated(relation, (self, other), keeps_order=True))

    return method


def _on_plain(function: Any) -> Callable[..., Any]:
    return lambda self, *arguments, **options: function(self.settled(), *arguments, **options)


def plain(value: Any) -> Any:
    return value.settled() if type(value) is Level else value


def calculated(operation: Callable[..., Any], operands: Sequence[Any], keeps_order: bool = False) -> Any:
    """The operation as a stand-in, where its operands are numbers and calculations on one level.

    Otherwise levels are given their plain values, those with the fewest values first, until that is so.
    """
    levels = [each for each in operands if type(each) is Level]
    if not levels:
        return operation(*operands)
    widest = max(levels, key=Level.width)
    are_numbers = all(type(each) in (Level, *_ORDERED) or isinstance(each, np.number) for each in operands)
    kept = widest.dimension if are_numbers and widest.formula.depth < _MOST_OPERATIONS else None
    if any(level.dimension != kept for level in levels):
        rest = [each if type(each) is Level and each.dimension == kept else plain(each) for each in operands]
        return calculated(operation, rest, keeps_order)
    constants = [each for each in operands if type(each) is not Level]
    for constant in constants:
        if type(constant) in (Fraction, Decimal) and type(widest.path.domain.amounts[widest.dimension](0)) is float:
            widest.path.domain.exact_constants[widest.dimension] = type(constant)
    key = operation, *(each.formula if type(each) is Level else (type(each), repr(each)) for each in operands)
    if (formula := widest.path.domain.calculations.get(key)) is None:
        parts = [
            each.formula.value if type(each) is Level else (lambda _, constant=each: constant) for each in operands
        ]
        is_tame = all(type(c) in _ORDERED and (type(c) is int or math.isfinite(c)) for c in constants)
        formula = Formula(
            widest.dimension,
            lambda level: operation(*[part(level) for part in parts]),
            keeps_order and is_tame and len(levels) == 1 and widest.is_monotone,
            1 + sum(level.formula.depth for level in levels),
        )
        widest.path.domain.calculations[key] = formula
    return Level(widest.path, formula, formula.is_monotone and widest.is_monotone).defined()


class Level:
    """The stand-in: a formula within one call of the function.

    It counts as monotone only if it is finite at both ends of the level's range.
    """

    __array_priority__ = 1000  # so that NumPy's numbers leave an operation with a stand-in to the stand-in

    def __init__(self, path: Call, formula: Formula, is_monotone: bool = True) -> None:
        self.path, self.formula, self.dimension, self.is_monotone = path, formula, formula.dimension, is_monotone

    def known(self, operation: Callable[[Any, Any], Any], swapped: bool, other: float) -> Formula | None:
        """The formula for the same operation with the same number, if it was found monotone on the same range
        before.
        """
        number, path = (type(other), repr(other)), self.path
        formula = path.domain.calculations.get(
            (operation, number, self.formula) if swapped else (operation, self.formula, number)
        )
        return formula if formula and self.is_monotone and path.range_of(self.dimension) in formula.finite else None

    def width(self) -> int:
        low, high = self.path.range_of(self.dimension)
        return high - low

    def settled(self) -> Any:
        """The stand-in's plain value. The level's range is cut down to the levels that give this value."""
        formula = self.formula
        if self.is_monotone:
            return self.path.settled(self.dimension, formula.value, None, formula.runs)
        return self.path.settled(self.dimension, formula.value, formula, {})

    def defined(self) -> Level:
        """The stand-in, once its range is cut down to levels at which the calculation gives one type, or one error.

        In the case of an error, this raises it.
        """
        value = self.formula.value
        if self.is_monotone:
            try:
                if all(_is_finite(value(level)) for level in self.path.range_of(self.dimension)):
                    self.formula.finite.add(self.path.range_of(self.dimension))
                    return self
            except (ArithmeticError, TypeError, ValueError):
                pass
            self.is_monotone = False
        self.path.settled(self.dimension, lambda level: type(value(level)), (type, self.formula), {})
        return self

    @property  # type: ignore[misc]
    def __class__(self) -> type:  # for isinstance() and match; `defined` has made it the same in the whole range
        return type(self.formula.value(self.path.range_of(self.dimension)[0]))

    def __eq__(self, other: object) -> Any:
        if other is None or isinstance(other, str):
            return False
        if self.is_monotone and type(other) in (int, bool, float):
            return self >= other and self <= other
        return plain(calculated(operator.eq, (self, other)))

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __abs__(self) -> Any:
        return calculated(abs, (self,), keeps_order=self >= 0 or self < 0)  # the comparison splits the range at 0

    def __round__(self, digits: int | None = None) -> Any:
        return calculated(round, (self,) if digits is None else (self, digits), keeps_order=True)

    def __divmod__(self, other: Any) -> tuple[Any, Any]:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> tuple[Any, Any]:
        return other // self, other % self

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(self.settled(), name)

    __lt__, __le__, __gt__, __ge__ = map(_comparing, (operator.lt, operator.le, operator.gt, operator.ge))
    __neg__, __pos__, __invert__, __floor__, __ceil__, __trunc__ = (
        lambda self, operation=operation: calculated(operation, (self,), keeps_order=True)
        for operation in (operator.neg, operator.pos, operator.invert, math.floor, math.ceil, math.trunc)
    )
    __add__, __radd__ = _both_ways(operator.add, True, True)
    __sub__, __rsub__ = _both_ways(operator.sub, True, True)
    __mul__, __rmul__ = _both_ways(operator.mul, True, True)
    __truediv__, __rtruediv__ = _both_ways(operator.truediv, True, False)
    __floordiv__, __rfloordiv__ = _both_ways(operator.floordiv, True, False)
    __lshift__, __rlshift__ = _both_ways(operator.lshift, True, False)
    __rshift__, __rrshift__ = _both_ways(operator.rshift, True, False)
    __mod__, __rmod__ = _both_ways(operator.mod, False, False)
    __pow__, __rpow__ = _both_ways(operator.pow, False, False)
    __and__, __rand__ = _both_ways(operator.and_, False, False)
    __or__, __ror__ = _both_ways(operator.or_, False, False)
    __xor__, __rxor__ = _both_ways(operator.xor, False, False)
    __int__, __float__, __complex__, __index__ = map(_on_plain, (int, float, complex, operator.index))
    __hash__, __str__, __repr__ = _on_plain(hash), _on_plain(str), _on_plain(repr)
    __format__, __array__ = _on_plain(format), _on_plain(np.asarray)
    __reduce_ex__ = _on_plain(lambda value, _: (plain, (value,)))


def _is_finite(value: Any) -> bool:
    return not isinstance(value, float) or math.isfinite(value)
