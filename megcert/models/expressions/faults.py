"""Mistakes that show only in some states, such as a division by zero.

A fault is a gate whose value numbers the first mistake made, or is NONE. It is computed beside the value, so that
`x > 0 & 1/x < 2` has no fault where x is 0.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from arena.errors import InputError, shown
from arena.integers import Array
from megcert.models.expressions.circuit import Circuit, Gate
from megcert.models.expressions.program import Evaluator
from megcert.models.expressions.tokens import Place

NONE = 1 << 40  # above every mistake's number


class Mistake(NamedTuple):
    place: Place
    cause: str  # {} stands for the value of `culprit`
    fix: str
    culprit: tuple[Gate, Gate] | None = None  # a numerator and a denominator


class Faults:
    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._mistakes: list[Mistake] = []
        self.none = circuit.integer(NONE)

    def when(self, condition: Gate, mistake: Mistake) -> Gate:
        if condition is self._circuit.false:
            return self.none
        self._mistakes.append(mistake)
        return self.only_if(condition, self._circuit.integer(len(self._mistakes) - 1))

    def only_if(self, condition: Gate, fault: Gate) -> Gate:
        return self._circuit.choose(condition, fault, self.none)

    def first(self, *faults: Gate) -> Gate:
        """The fault with the lowest number. An operand's mistakes are numbered before those that they may cause."""
        found = self.none
        for fault in faults:
            found = self._circuit.minimum(found, fault)
        return found

    def error(self, number: int, inputs: Sequence[Gate] = (), state: Sequence[int] = (), name: str = "") -> InputError:
        place, cause, fix, culprit = self._mistakes[number]
        if culprit is not None:
            cause = cause.replace("{}", _spelled(*Evaluator(inputs, culprit).on_state(state)))
        return place.error(f"{cause}, in the state {name}" if name else cause, fix)


def first_fault(faults: Any) -> tuple[int, int] | None:
    """The row and the number of a mistake, in a column of faults or a constant one."""
    if isinstance(faults, int):
        return None if faults == NONE else (0, faults)
    rows: Array = np.flatnonzero(faults != NONE)
    return (int(rows[0]), int(faults[rows[0]])) if len(rows) else None


def _spelled(numerator: int, denominator: int) -> str:
    if denominator == 1 or abs(numerator) >> 512 > denominator:
        return shown(numerator // denominator)
    return f"{numerator / denominator:.10g}"
