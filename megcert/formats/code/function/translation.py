"""A game's conditions as terms: those of a table's rows, those of its model, and any set of its states."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice

import numpy as np

from arena import limits
from arena.errors import InputError, shown
from arena.integers import WORD, Array, magnitude, rational
from arena.model import Variable
from arena.prepared import Prepared
from arena.units import scale_of
from megcert.formats.code.function.arithmetic import Value, applied, constant
from megcert.formats.code.function.terms import (
    FALSE,
    TRUE,
    Symbol,
    Term,
    all_of,
    any_of,
    argument,
    choice,
    compared,
    named,
    negation,
    number,
    reduced,
    total,
)
from megcert.models.expressions.scope import UNCHANGED, Renaming
from megcert.models.expressions.syntax import Expression, parse
from megcert.strategies.rules.conditions import condition
from megcert.strategies.rules.following import asked_states
from megcert.strategies.rules.learning import Examples, Learner, Option
from megcert.strategies.rules.phrasing import Comparison, comparisons, feature_of
from megcert.strategies.rules.spelling import columns_of
from megcert.strategies.rules.vocabulary import Meaning, Vocabulary

Operand = Value | Meaning  # a meaning is a variable with texts, or one of its values


class Translation:
    """`arguments` has a term for each variable and for the goal's memory, and `levels` one for each dimension."""

    def __init__(self, game: Prepared) -> None:
        self._game, self._vocabulary = game, Vocabulary(game)
        self._declared, self._defined = self._vocabulary.declared, dict[tuple[str, Renaming], Value]()
        self._columns = {column.name: column for column in columns_of(game)}
        self._goal = game.model.goal if game.model else None
        self.asked = np.flatnonzero(asked_states(game))
        self.arguments = {name: self._argument(column) for name, column in self._columns.items()}
        self.levels = [
            argument(Symbol("level", name), 32 if (cap or 0) < 1 << 30 else 64)
            for name, cap in zip(game.dimensions, game.caps, strict=True)
        ]

    def _argument(self, column: Variable) -> Term:
        """Its type has room for twice the model's largest value."""
        symbol = Symbol("goal" if column is self._goal else "variable", column.name, texts=column.texts)
        if column.column.dtype == bool:
            return argument(symbol, 1)
        needed = magnitude(column.column).bit_length() + 2
        return argument(symbol, max(16, 1 << (needed - 1).bit_length()))

    def when(self, text: str) -> Term:
        """The condition of a row."""
        parsed = condition(text, self._vocabulary)
        return self._value(parsed.expression, UNCHANGED, parsed.names).top

    def at(self, state: int) -> Term:
        """Holds at this state alone."""
        values = ((name, column.values(np.array([state]))[0]) for name, column in self._columns.items())
        return all_of(self._comparison(name, "=", value) for name, value in values)

    def possible(self, action: str, states: Array) -> Term:
        """Holds where an action exists, which is at these states. A PRISM model's guards say so also outside it."""
        if modules := self._declared.guards.get(action):
            with suppress(InputError):
                return all_of(any_of(self._value(each, names).top for each in guards) for guards, names in modules)
        return self.described(states, self.asked, f"where {shown(action)} is possible")

    def ended(self, states: Array) -> Term:
        """Holds where the mission has ended, which is at these states."""
        if self._declared.reach:
            with suppress(InputError):
                return any_of(self._value(parse(text), UNCHANGED).top for text in self._declared.reach)
        return self.described(states, self.asked, "where the play ends")

    def described(self, wanted: Array, among: Array, what: str) -> Term:
        """A short condition on the variables that holds at the wanted states, and at no others among these."""
        others = np.setdiff1d(among, wanted)
        if not len(wanted) or not len(others):
            return TRUE if len(wanted) else FALSE
        variables = [column for column in self._columns.values() if column is not self._goal]
        covers = _cover(variables, wanted, others), _cover(variables, others, wanted)
        found: tuple[list[Term], list[Term]] = [], []
        for _ in range(limits.WRITTEN_TERMS + 1):
            for side, cover in enumerate(covers):
                if (box := next(cover, None)) is None:
                    return negation(any_of(found[side])) if side else any_of(found[side])
                found[side].append(all_of(self._comparison(*each) for each in box))
        cause = f"to say {what} takes more than {limits.WRITTEN_TERMS} conditions on the variables"
        raise InputError(cause, "leave out --function, for code that lists the states")

    def _comparison(self, name: str, relation: str, value: object) -> Term:
        term, column = self.arguments[name], self._columns[name]
        if column.texts:
            return Term("is", (term, value))
        if term.is_truth:
            return term if value in (True, "true") else negation(term)
        assert isinstance(value, int)
        return compared("==" if relation == "=" else relation, term, number(value))

    def _value(self, expression: Expression, renaming: Renaming, meanings: Mapping[str, Meaning] = {}) -> Value:
        stack = list[Operand]()
        for kind, text, _, count in expression.items:
            if kind == "literal":
                truth = {"true": TRUE, "false": FALSE}.get(text)
                stack.append(Value(truth) if truth else constant(rational(text)))
            elif kind == "name":
                stack.append(self._meant(meanings[text]) if text in meanings else self._declared_as(text, renaming))
            elif values := [each for each in stack[-count:] if isinstance(each, Value)]:
                stack[-count:] = [applied(renaming(text), values)]
            else:
                same = self._same_text(*(each for each in stack[-count:] if isinstance(each, Meaning)))
                stack[-count:] = [Value(same if text == "=" else negation(same))]
        assert isinstance(stack[0], Value)
        return stack[0]

    def _same_text(self, *sides: Meaning) -> Term:
        one, other = ([side.name] if side.kind == "value" else self._columns[side.name].texts for side in sides)
        variables = [side.name for side in sides if side.kind == "text"]
        return any_of(all_of(self._comparison(name, "=", text) for name in variables) for text in one if text in other)

    def _meant(self, meaning: Meaning) -> Operand:
        match meaning.kind:
            case "level":
                d = self._vocabulary.levels[meaning.name]
                units, per = Fraction(scale_of(self._game, d)).as_integer_ratio()
                return Value(total((per, self.levels[d])), number(units))
            case "variable":
                return self._variable(meaning.name)
            case "definition" | "label":
                return self._declared_as(meaning.key, UNCHANGED)
        return meaning

    def _variable(self, name: str) -> Value:
        """One whose values are decimals is passed as a name, like any other text, and its number is looked up."""
        if not (texts := self._columns[name].texts):
            return Value(self.arguments[name])
        if (name, UNCHANGED) not in self._defined:
            numbers = list(map(rational, texts))
            bottom = math.lcm(*(each.denominator for each in numbers))
            top = number(int(numbers[0] * bottom))
            for text, each in islice(zip(texts, numbers, strict=True), 1, None):
                top = choice(self._comparison(name, "=", text), number(int(each * bottom)), top)
            self._defined[name, UNCHANGED] = Value(named(top, f"{name}_scaled"), number(bottom))
        return self._defined[name, UNCHANGED]

    def _declared_as(self, name: str, renaming: Renaming) -> Value:
        """As in `Scope`, a module's renaming reaches into a formula, and applies to any other name."""
        definitions = self._declared.definitions
        if name not in definitions or definitions[name].type is not None:
            name, renaming = renaming(name), UNCHANGED
        if name not in definitions and name in self._columns:
            return self._variable(name)
        if (name, renaming) not in self._defined:
            if name in definitions:
                top, bottom = self._value(definitions[name].expression, renaming)
            else:
                holding = self.asked[self._declared.labels[name[1:-1]][self.asked]]
                top, bottom = Value(self.described(holding, self.asked, f"where the label {name} holds"))
            top, bottom = (top, bottom) if top.is_truth else reduced(top, bottom)
            word = name.strip('"') + ("" if bottom == number(1) else "_scaled")
            self._defined[name, renaming] = Value(named(top, word), named(bottom, "divisor"))
        return self._defined[name, renaming]


def _cover(variables: Sequence[Variable], wanted: Array, others: Array) -> Iterator[list[Comparison]]:
    """Boxes of the variables that together hold the wanted states, and none of the others."""
    states, own = np.concatenate([wanted, others]), np.arange(len(wanted))
    values, everywhere = np.column_stack([each.column[states] * 1 for each in variables]), np.arange(len(states))
    examples = Examples(values, values, everywhere < len(wanted), (own, np.zeros_like(own)))
    learner = Learner(list(map(feature_of, variables)), examples, lambda _: Option(everywhere))
    rows, left = learner.best(WORD, most=limits.WRITTEN_TERMS + 1)
    yield from (comparisons(variables, tests) for tests, _ in rows)
    if len(left):
        cause = "whether the play has ended depends on the goal's memory"
        raise InputError(cause, "leave out --function, for code that lists the states")
