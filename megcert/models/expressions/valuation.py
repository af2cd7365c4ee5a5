"""Evaluates conditions and numbers on the states of a model."""

from collections.abc import Sequence

import numpy as np

from arena.integers import Array
from arena.model import Variable, state_names
from megcert.models.expressions.faults import first_fault
from megcert.models.expressions.program import evaluated
from megcert.models.expressions.scope import Scope
from megcert.models.expressions.syntax import Expression, parse
from megcert.models.expressions.terms import Term


class Valuation:
    """A scope whose inputs have a value in each of some states."""

    def __init__(self, scope: Scope, variables: Sequence[Variable], size: int) -> None:
        """The variables are the scope's inputs, in order."""
        self.scope, self.size = scope, size
        self._variables = variables
        self._columns = [variable.column for variable in variables]

    @staticmethod
    def of(variables: Sequence[Variable], size: int) -> "Valuation":
        """A valuation of variables that no PRISM model declares. It leaves out those that are not numbers or
        Booleans.
        """
        scope, usable = Scope(), [variable for variable in variables if not variable.texts]
        for variable in usable:
            column = variable.column
            low, high = (int(column.min()), int(column.max())) if size else (0, 0)
            scope.add_input(variable.name, low, high, column.dtype == bool)
        return Valuation(scope, usable, size)

    def add_label(self, name: str, column: Array) -> None:
        self.scope.add_input(f'"{name}"', 0, 1, True)
        self._columns.append(column)

    def condition(self, text: str) -> Array:
        """For each state, whether the condition holds there."""
        return self.holds(parse(text), "a condition")

    def holds(self, expression: Expression, what: str) -> Array:
        return self.values(self.scope.typed(expression, "bool", what), np.arange(self.size))[0]

    def values(self, term: Term, states: Array) -> tuple[Array, Array]:
        """A term's numerators and denominators at these states. A mistake at one of them raises `InputError`."""
        inputs = self.scope.inputs
        value, denominator, faults = evaluated(inputs, term[1:], self._columns, states)
        found = first_fault(faults)
        if found is not None:
            row = states[[found[0]]]
            state = [column[row].tolist()[0] for column in self._columns]
            raise self.scope.algebra.faults.error(found[1], inputs, state, state_names(self._variables, row)[0])
        return value, denominator
