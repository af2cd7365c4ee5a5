"""Turns a condition at some states into boxes of its unknowns, which are the levels that it tests and its holes."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from arena.claim import Amount
from arena.errors import InputError, shown
from arena.integers import Array, exact, rational
from arena.rules import AtLeast
from arena.units import spelled_amount
from megcert.models.expressions.boxes import Boxes
from megcert.models.expressions.circuit import Gate
from megcert.models.expressions.regions import Regions, Unknown
from megcert.models.expressions.scope import Scope, Unset
from megcert.models.expressions.syntax import Expression, Item
from megcert.models.expressions.terms import Term
from megcert.strategies.rules.shapes import Shape
from megcert.strategies.rules.vocabulary import Meaning, Vocabulary

Column = tuple[Array, int, int]  # a column's values, with the least and the greatest
_UNREAD: Array = np.zeros(0, dtype=np.int64)


class Range(NamedTuple):
    """The values of an unknown: whole numbers from low to high, of which `scale` make one of the user's units.

    The number 0 stands for the amount `origin`.
    """

    low: int
    high: int
    scale: Amount
    origin: Amount = 0


class Mistaken(Exception):
    """A condition makes a mistake, such as a division by zero, at one of the points that were asked about."""

    def __init__(self, point: int, error: InputError, values: Sequence[str]) -> None:
        self.point, self.error, self.values = point, error, values


class StateColumns:
    """The columns of a game's variables and labels as integers, each made once for all the conditions of a table."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self._made: dict[Meaning, tuple[Column, int]] = {}
        self._codes: dict[str, int] = {}

    def code(self, text: str) -> int:
        """The number that stands for a text. Equal texts have one number, whichever variables have them."""
        return self._codes.setdefault(text, len(self._codes))

    def column(self, meaning: Meaning) -> tuple[Column, int]:
        """The value of a variable or a label at each state, as numerators and their common denominator."""
        if meaning not in self._made:
            values, denominator = self._values(meaning)
            self._made[meaning] = _bounded(values), denominator
        return self._made[meaning]

    def _values(self, meaning: Meaning) -> tuple[Array, int]:
        vocabulary, declared = self.vocabulary, self.vocabulary.declared
        if meaning.kind == "label":
            if meaning.name in declared.failing:
                cause = f"the label {shown(meaning.name)} raises {shown(declared.failing[meaning.name])} at some state"
                raise InputError(cause, "mend its function")
            return declared.labels[meaning.name], 1
        variable = vocabulary.variables[meaning.name]
        if meaning.kind == "text":
            return exact(list(map(self.code, variable.texts)))[variable.column], 1
        if variable.texts and (numbers := vocabulary.numbers(meaning.name)):
            denominator = math.lcm(*(number.denominator for number in numbers))
            return exact([int(number * denominator) for number in numbers])[variable.column], denominator
        return variable.column, 1


class Evaluation:
    """The condition of a shape, as a circuit whose inputs are the state, the row's numbers, and the unknowns.

    `unknowns` must have each level and each hole that the condition names.
    """

    def __init__(self, shape: Shape, states: StateColumns, unknowns: Mapping[Meaning, Range]) -> None:
        declared = states.vocabulary.declared
        self._scope = scope = Scope(declared.definitions, declared.unset)
        self._circuit, self._ranges = scope.algebra.circuit, unknowns
        self._of_states, self._of_rows = list[Array](), list[Array]()
        for meaning in _needed(shape, states.vocabulary):
            if meaning.kind == "value":
                self._define(meaning.key, self._circuit.integer(states.code(meaning.name)), self._circuit.one)
            elif meaning not in unknowns:
                column, denominator = states.column(meaning)
                self._define(meaning.key, self._input(self._of_states, column), self._circuit.integer(denominator))
        for (start, _), texts in zip(shape.condition.numbers, shape.numbers, strict=True):
            self._define(f"number {start}", *(self._input(self._of_rows, _bounded(each)) for each in _fractions(texts)))
        self._unknowns = [self._unknown(meaning, values) for meaning, values in unknowns.items()]
        try:
            self._term = scope.typed(_with_named_numbers(shape), "bool", "the condition")
        except Unset as error:
            raise InputError(error.cause, error.fix) from None
        self.rounds = scope.algebra.rounds is not None

    def boxes(self, rows: Array, states: Array) -> tuple[Boxes, Sequence[Sequence[AtLeast]]]:
        """Where the condition holds, and `Regions.inequalities`. Point i is the shape's rows[i] at states[i]."""
        columns = [*(column[states] for column in self._of_states), *(column[rows] for column in self._of_rows)]
        regions = Regions(self._scope, self._unknowns, [*columns, *(_UNREAD for _ in self._unknowns)], len(rows))
        if found := regions.mistake(self._term.fault):
            raise self._mistaken(*found, columns)
        return regions.holding(self._term.value), regions.inequalities

    def _input(self, columns: list[Array], column: Column) -> Gate:
        values, low, high = column
        columns.append(values)
        return self._scope.new_input(low, high, values.dtype == bool)

    def _define(self, key: str, value: Gate, denominator: Gate) -> None:
        term, is_whole = self._scope.algebra.term(value), denominator is self._circuit.one
        self._scope.add_value(key, term if is_whole else Term("double", value, denominator, term.fault))

    def _unknown(self, meaning: Meaning, values: Range) -> Unknown:
        circuit, gate = self._circuit, self._scope.new_input(values.low, values.high)
        per, units = circuit.integer(values.scale.denominator), circuit.integer(values.scale.numerator)
        shifted = circuit.add(gate, circuit.integer(int(values.origin * values.scale))) if values.origin else gate
        self._define(meaning.key, circuit.multiply(shifted, per), units)
        return Unknown(meaning.name, gate)

    def _mistaken(self, mistake: int, boxes: Boxes, columns: Sequence[Array]) -> Mistaken:
        at = int(boxes.point.argmin())
        point, low = int(boxes.point[at]), boxes.low[at].tolist()
        values = [*(column[[point]].tolist()[0] for column in columns), *low]
        pairs = zip(self._ranges.items(), low, boxes.high[at].tolist(), strict=True)
        where = [
            f"{meaning.name} {spelled_amount(Fraction(least) / whole.scale + whole.origin)}"
            for (meaning, whole), least, most in pairs
            if (least, most) != whole[:2] and not boxes.linear[at]
        ]
        return Mistaken(point, self._scope.algebra.faults.error(mistake, self._scope.inputs, values), where)


def _needed(shape: Shape, vocabulary: Vocabulary) -> list[Meaning]:
    """What the condition names, with each constant, formula and label replaced by the variables that it reads."""
    definitions, names = vocabulary.declared.definitions, shape.condition.names
    met, needed = dict.fromkeys(names), []
    for key in (waiting := list(met)):
        if key in definitions:
            new = {item.text: None for item in definitions[key].expression.items if item.kind == "name"}
            waiting += [name for name in new if name not in met]
            met |= new
        elif key not in vocabulary.declared.unset:
            needed.append(names.get(key) or Meaning("variable", key))
    return needed


def _with_named_numbers(shape: Shape) -> Expression:
    items, place = shape.condition.expression
    starts = {start for start, _ in shape.condition.numbers}
    named = (
        Item("name", f"number {item.place.offset}", item.place) if item.place.offset in starts else item
        for item in items
    )
    return Expression(tuple(named), place)


def _fractions(texts: Sequence[str]) -> tuple[Array, Array]:
    """The numerators and the denominators of the numbers in these texts."""
    read = {text: int(text) if text.isdigit() and len(text) < 99 else rational(text) for text in set(texts)}
    numbers = list(map(read.__getitem__, texts))
    return exact([number.numerator for number in numbers]), exact([number.denominator for number in numbers])


def _bounded(values: Array) -> Column:
    return values, int(values.min()), int(values.max())
