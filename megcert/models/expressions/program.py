"""Evaluates gates, on columns of many states with NumPy or on one state with Python's integers."""

import operator
from collections.abc import Callable, Container, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from arena.integers import WORD, Array
from megcert.models.expressions.circuit import Gate

_Table = dict[str, Callable[..., Any]]
_OPERATORS: _Table = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "quotient": operator.floordiv,
    "remainder": operator.mod,
    "less": operator.lt,
    "at_most": operator.le,
    "equal": operator.eq,
    "unequal": operator.ne,
    "differ": operator.xor,
    "both": operator.and_,
    "either": operator.or_,
}
_ON_NUMBERS: _Table = {**_OPERATORS, "minimum": min, "maximum": max, "choose": lambda test, a, b: a if test else b}
_ON_COLUMNS: _Table = {**_OPERATORS, "minimum": np.minimum, "maximum": np.maximum, "choose": np.where}
_BATCH_BYTES = 1 << 27
_Step = tuple[Callable[..., Any], Callable[[list[Any]], Any]]


def column_type(gate: Gate) -> type:
    if gate.boolean:
        return np.bool_
    return np.int64 if gate.magnitude < WORD else object


def gates_under(outputs: Sequence[Gate], known: Container[Gate] = ()) -> set[Gate]:
    """These gates, and those that they depend on other than through a known gate."""
    needed, waiting = set(outputs), list(outputs)
    while waiting:
        for operand in waiting.pop().operands:
            if operand not in needed and operand not in known:
                needed.add(operand)
                waiting.append(operand)
    return needed


class Evaluator:
    """The gates that some outputs depend on, in an order of evaluation. Each but a leaf has two operands or more."""

    def __init__(self, inputs: Sequence[Gate], outputs: Sequence[Gate]) -> None:
        needed = gates_under(outputs)
        ordered = sorted(needed, key=operator.attrgetter("number"))
        constants = [gate for gate in ordered if gate.constant]
        self._inputs = [(at, gate) for at, gate in enumerate(inputs) if gate in needed and not gate.constant]
        self._inner = [gate for gate in ordered if gate.operands]
        layout = [*constants, *(gate for _, gate in self._inputs), *self._inner]
        self._slots = {gate: slot for slot, gate in enumerate(layout)}
        self._constants = [bool(gate.low) if gate.boolean else gate.low for gate in constants]
        self._outputs = [self._slots[gate] for gate in outputs]
        self.width = len(outputs)

    @cached_property
    def batch(self) -> int:
        """How many states to evaluate at once, so that the gates' columns stay small."""
        row = sum(1 if gate.boolean else 8 + gate.magnitude.bit_length() // 64 * 40 for gate in self._inner)
        return max(16, min(1 << 15, _BATCH_BYTES // (row + 1)))

    def on_columns(self, columns: Sequence[Array], rows: Array | slice = slice(None)) -> list[Any]:
        """A column for each output, or a plain value where it is constant."""
        values: list[Any] = [*self._constants]
        values += [columns[at][rows].astype(column_type(gate), copy=False) for at, gate in self._inputs]
        return self._run(self._column_steps, values)

    def on_state(self, state: Sequence[int]) -> list[Any]:
        return self._run(self._number_steps, self._constants + [state[at] for at, _ in self._inputs])

    def _run(self, steps: list[_Step], values: list[Any]) -> list[Any]:
        for function, operands in steps:
            values.append(function(*operands(values)))
        return [values[slot] for slot in self._outputs]

    @cached_property
    def _column_steps(self) -> list[_Step]:
        return [(_on_columns(gate), self._operands(gate)) for gate in self._inner]

    @cached_property
    def _number_steps(self) -> list[_Step]:
        return [(_on_numbers(gate), self._operands(gate)) for gate in self._inner]

    def _operands(self, gate: Gate) -> Callable[[list[Any]], Any]:
        return operator.itemgetter(*(self._slots[operand] for operand in gate.operands))


def evaluated(inputs: Sequence[Gate], outputs: Sequence[Gate], columns: Sequence[Array], rows: Array) -> list[Array]:
    """A whole column for each output, at these rows."""
    program = Evaluator(inputs, outputs)
    results: list[Array] = [np.empty(len(rows), dtype=column_type(gate)) for gate in outputs]
    for start in range(0, len(rows), program.batch):
        part = slice(start, start + program.batch)
        for result, values in zip(results, program.on_columns(columns, rows[part]), strict=True):
            result[part] = values
    return results


def _on_numbers(gate: Gate) -> Callable[..., Any]:
    return _ON_NUMBERS[gate.operation] if isinstance(gate.operation, str) else gate.operation


def _on_columns(gate: Gate) -> Callable[..., Any]:
    if not isinstance(gate.operation, str):
        function: Callable[..., Any] = np.frompyfunc(gate.operation, len(gate.operands), 1)
    elif all(part.magnitude < WORD for part in (gate, *gate.operands)):
        return _ON_COLUMNS[gate.operation]
    else:
        function = _ON_COLUMNS[gate.operation]

    def on_python_integers(*operands: Any) -> Any:
        return function(*(np.asarray(operand, dtype=object) for operand in operands)).astype(column_type(gate))

    return on_python_integers
