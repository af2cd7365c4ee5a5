"""An outline as a Python function that imports nothing. It takes its arguments by keyword."""

from collections.abc import Iterator
from enum import Enum
from fractions import Fraction
from numbers import Number
from typing import ClassVar

import numpy as np

from arena.errors import InputError, printable, shown
from arena.prepared import Prepared
from arena.units import scale_of
from megcert.formats.code.function.naming import Naming
from megcert.formats.code.function.outline import Branch, Outline
from megcert.formats.code.function.printing import LOGIC, RELATION, Printer, Text
from megcert.formats.code.function.terms import FALSE, TRUE, Symbol, Term
from megcert.strategies.rules.arguments import State


class PythonFunction(Printer):
    words: ClassVar = {"and": "and", "or": "or", "not": "not ", "true": "True", "false": "False"}
    negating = RELATION

    def __init__(self, game: Prepared, outline: Outline, naming: Naming) -> None:
        super().__init__(naming)
        self._game, self._outline = game, outline
        self._own = {each: _own_values(game, each) for each in outline.with_role("variable") if each.texts}
        self._kept = outline.with_role("memory") + outline.with_role("goal")

    def name(self, term: Term) -> Text:
        return Text(self.naming.words[term.parts[0]])

    def literal(self, value: int) -> str:
        return str(value)

    def value(self, symbol: Symbol, text: str) -> str:
        own = self._own.get(symbol, {}).get(text, text)
        return ascii(str(getattr(own, "name", own)))

    def division(self, sign: str, a: Term, divisor: Term) -> Text:
        return self.operation(self.text(a), sign, self.text(divisor))

    def choice(self, test: Text, one: Text, other: Text) -> str:
        return f"{one.within(LOGIC)} if {test.within(LOGIC)} else {other.text}"

    def code(self) -> str:
        naming, outline = self.naming, self._outline
        lines = [f"{constant} = {action!a}" for action, constant in naming.actions.items()]
        lines.append(f"{naming.none} = None")
        lines += [f"{naming.done} = object()"] * any(branch.action is None for branch in outline.branches)
        parameters = [naming.words[each] for each in outline.with_role("variable", "level")]
        if self._kept:
            first = [ascii(each.texts[0]) if each.texts else "1" for each in self._kept]
            parameters.append(f"memory={_packed(first)}")
        lines += ["", "", f"def {naming.function}({', '.join(['*', *parameters] if parameters else [])}):"]
        lines += self._declarations()
        lines += [line for branch in outline.branches for line in self._branch(branch)]
        lines += [] if outline.always_answers else [f"    {self._returning(naming.none)}"]
        return "\n".join([*lines, ""])

    def _declarations(self) -> Iterator[str]:
        game, words = self._game, self.naming.words
        if self._outline.next_goal:
            yield f"    {', '.join(words[each] for each in self._kept)} = memory"
        for symbol, own in self._own.items():
            if any(type(value) is not str for value in own.values()):
                yield f"    {words[symbol]} = str(getattr({words[symbol]}, 'name', {words[symbol]}))"
        for symbol in self._outline.with_role("level"):
            units, per = Fraction(scale_of(game, game.dimensions.index(symbol.name))).as_integer_ratio()
            if scaling := f" * {units}" * (units > 1) + f" / {per}" * (per > 1):
                yield f"    {words[symbol]} = round({words[symbol]}{scaling})  # in whole steps"
        for symbol in self._outline.with_role("local"):
            assert symbol.definition
            yield from self._statement(f"    {words[symbol]} = ", symbol.definition, "")

    def _statement(self, start: str, term: Term, end: str) -> list[str]:
        lines = self.lines(start, term, end)
        return lines if len(lines) == 1 else self.lines(f"{start}(", term, f"){end}")

    def _returning(self, result: str, then: str | None = None) -> str:
        following = [
            self.naming.words[each] if then is None else ascii(then) for each in self._outline.with_role("memory")
        ]
        following += [self.text(self._outline.next_goal).text] if self._outline.next_goal else []
        return f"return {result}, {_packed(following)}" if following else f"return {result}"

    def _branch(self, branch: Branch) -> Iterator[str]:
        naming, never = self.naming, " (never applies)" * (branch.condition == FALSE)
        yield f"    # {printable(branch.comment)}{never}"
        if never:
            return
        returning = self._returning(
            naming.done if branch.action is None else naming.actions[branch.action], branch.then
        )
        if branch.condition != TRUE:
            yield from self._statement("    if ", branch.condition, ":")
        yield f"    {'    ' * (branch.condition != TRUE)}{returning}"

    def usage(self) -> Iterator[str]:
        if self._kept:
            yield "It returns a pair. Pass the second part to the next call as `memory`, and leave that out at first."


def _packed(parts: list[str]) -> str:
    return parts[0] if len(parts) == 1 else f"({', '.join(parts)})"


def _own_values(game: Prepared, symbol: Symbol) -> dict[str, object]:
    """The value that a Python model has for each text of a variable. It is compared by its name, or as it prints."""
    if game.model is None or game.model.originals is None:
        return {}
    column = next(each.column for each in game.model.variables if each.name == symbol.name)
    codes, states = (each.tolist() for each in np.unique(column, return_index=True))
    own = {symbol.texts[code]: State(game, state)[symbol.name] for code, state in zip(codes, states, strict=True)}
    if not all(value is None or isinstance(value, str | Enum | Number) for value in own.values()):
        cause = f"the values of {shown(symbol.name)} are not all texts, numbers or members of an Enum"
        raise InputError(cause, "make each of their parts a variable, or leave out --function")
    return own
