"""Computes the successors of the commands that Storm gives as the origin of a choice.

Storm prints a command with its constants and formulas written out. So its text differs from the model's, and only its
effect can be compared.
"""

import re
from collections.abc import Sequence
from itertools import product

from arena.errors import InputError
from arena.model import Value, Variable
from megcert.models.expressions.faults import NONE
from megcert.models.expressions.program import Evaluator
from megcert.models.expressions.syntax import Expression, parse, read_expression
from megcert.models.expressions.tokens import END, Tokens
from megcert.models.expressions.valuation import Valuation
from megcert.strategies.exported.entries import Command
from megcert.strategies.exported.states import Key

_LONGEST = 100_000  # characters of an expression, once each % is written out
_MOST_OUTCOMES = 100_000


class Origins:
    def __init__(self, variables: Sequence[Variable]) -> None:
        self._variables = variables
        self._positions = {variable.name: at for at, variable in enumerate(variables)}
        self._scope = Valuation.of(variables, len(variables[0].column) if variables else 0).scope
        self._updates: dict[tuple[str, str], tuple[Evaluator, dict[int, Evaluator]]] = {}

    def successors(self, commands: Sequence[Command], state: Key) -> set[Key] | None:
        """The states to which the commands together lead, or None if they cannot be read or computed."""
        if any(variable.texts for variable in self._variables):
            return None
        found = {state}
        try:
            for command in commands:
                changes = [change for update in command if (change := self._change(update, state)) is not None]
                if len(found) * len(changes) > _MOST_OUTCOMES:
                    return None
                pairs = product(found, changes)
                found = {tuple(change.get(at, old) for at, old in enumerate(key)) for key, change in pairs}
        except InputError:
            return None
        return found

    def _change(self, update: tuple[str, str], state: Key) -> dict[int, Value] | None:
        """The new values by their positions. None if the update has probability 0 here."""
        if update not in self._updates:
            self._updates[update] = self._program(parse(_without_percent(update[0]))), self._assignments(update[1])
        chance, assignments = self._updates[update]
        if _computed(chance, state)[0] == 0:
            return None
        values = {at: _computed(program, state) for at, program in assignments.items()}
        if any(value % denominator for value, denominator in values.values()):
            raise InputError("a variable is set to a fraction")
        return {at: value // denominator for at, (value, denominator) in values.items()}

    def _assignments(self, text: str) -> dict[int, Evaluator]:
        tokens, found = Tokens(_without_percent(text)), dict[int, Evaluator]()
        while tokens.next != END:
            tokens.expect("(")
            if (at := self._positions.get(tokens.name("a variable"))) is None:
                raise InputError("an unknown variable is set")
            tokens.expect("'")
            tokens.expect("=")
            found[at] = self._program(read_expression(tokens), self._variables[at].column.dtype == bool)
            tokens.expect(")")
            tokens.accept("&")
        return found

    def _program(self, expression: Expression, is_boolean: bool = False) -> Evaluator:
        term = self._scope.typed(expression, "bool" if is_boolean else "double", "a value")
        return Evaluator(self._scope.inputs, term[1:])


def _computed(program: Evaluator, state: Key) -> tuple[int, int]:
    value, denominator, fault = program.on_state(state)  # type: ignore[arg-type]
    if fault != NONE:
        raise InputError("the expression has no value")
    return value, denominator


def _without_percent(text: str) -> str:
    """Rewrites Storm's (a % b) in PRISM's language. Storm always brackets it, and as in C it has the sign of a."""
    opened = [""]
    for part in re.findall(r"[()]|[^()]+", text) if "%" in text else [text]:
        if part == "(":
            opened.append("")
        elif part == ")" and len(opened) > 1:
            a, percent, b = opened.pop().partition("%")
            opened[-1] += f"(({a}) >= 0 ? mod({a}, {b}) : -mod(-({a}), {b}))" if percent else f"({a})"
        else:
            opened[-1] += part
        if len(opened[-1]) > _LONGEST:
            raise InputError("the expression is too long")
    return "(".join(opened)
