"""Finds the states of a game by the values that an exported strategy gives for its variables."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, partial

import numpy as np

from arena.errors import InputError, counted, shown, suggestion
from arena.game import Game
from arena.integers import rational
from arena.model import Modelled, Value, Variable
from megcert.strategies.exported.entries import Entry, Exported, Values

Key = tuple[Value, ...]  # the values of `States.variables`
_AS_RULES = "for conditions and levels, write a table of rules with the header state,when,action"


class States:
    """The game's states by their values.

    `variables` are those that the file gives, in its order. Any other must have one value in the whole game.
    """

    def __init__(self, game: Game, model: Modelled, exported: Exported) -> None:
        self.assumed, self.ignored = list[str](), list[str]()
        self.entries = exported.entries
        if exported.names is None:
            columns: Sequence[Variable | None] = self._in_order(model, exported)
        else:
            columns = self._by_name(game, model, exported.names, exported)
        self.variables = [variable for variable in columns if variable]
        self._readers = [(at, _reader(variable)) for at, variable in enumerate(columns) if variable]
        everywhere = np.arange(model.proper)
        self.keys: list[Key] = list(zip(*(each.values(everywhere) for each in self.variables), strict=True))
        self.keys = self.keys or [()] * model.proper
        self._states = defaultdict[Key, list[int]](list)
        for state, key in enumerate(self.keys):
            self._states[key].append(state)

    def key(self, values: Values) -> Key:
        return tuple([read(values[at]) for at, read in self._readers])

    def having(self, key: Key) -> Sequence[int]:
        """The proper states with these values, which differ in the memory of the goals."""
        return self._states.get(key, ())

    def _in_order(self, model: Modelled, exported: Exported) -> Sequence[Variable]:
        count, names = len(model.variables), ", ".join(variable.name for variable in model.variables)
        first = self.entries[0]
        has_memory = exported.may_end_in_memory and len(first.values) == count + 1
        for entry in self.entries:
            if len(entry.values) != count + has_memory:
                cause = (
                    f"the state has {counted(len(entry.values), 'value')}, and the model has {count}: {shown(names)}"
                )
                raise InputError(cause, "is this strategy for another model?", entry.place)
        if has_memory:
            self.entries = list(map(_with_memory, self.entries))
        if count + has_memory > 1:
            order = names + (", and then the strategy's memory" if has_memory else "")
            self.assumed.append(f"the values of a state are in the model's order: {order}")
        return model.variables

    def _by_name(self, game: Game, model: Modelled, names: Sequence[str], exported: Exported) -> list[Variable | None]:
        known, columns = {variable.name: variable for variable in model.variables}, list[Variable | None]()
        for name in names:
            alike = [name] if name in known else [other for other in known if other.casefold() == name.casefold()]
            if len(alike) == 1 and known[alike[0]] in columns:
                raise InputError(f"the variable {shown(alike[0])} is given twice", "keep one")
            if len(alike) != 1 and name not in exported.notes:
                fix = suggestion(name, known, f"its variables are {shown(', '.join(known))}")
                raise InputError(
                    f"the model has no variable {shown(name)}",
                    _AS_RULES if name in (*game.dimensions, "state") else fix,
                )
            columns.append(known[alike[0]] if len(alike) == 1 else None)
            if len(alike) != 1:
                self.ignored.append(
                    f"the column {shown(name)}, which holds notes" if name else "the column without a title"
                )
        for variable in model.variables:
            if variable not in columns and (variable.column != variable.column[0]).any():
                cause = f"the strategy gives no value for the variable {shown(variable.name)}"
                raise InputError(cause, "is it for another model?")
        return columns


def _with_memory(entry: Entry) -> Entry:
    """Moves the last value of each state to where the memory belongs."""

    def memory(values: Values) -> int:
        if not (values[-1].isascii() and values[-1].isdigit() and len(values[-1]) < 19):
            cause = f"the last value, {shown(values[-1])}, is neither a variable of the model nor a memory"
            raise InputError(cause, "is this strategy for another model?", entry.place)
        return int(values[-1])

    choices = [each._replace(memories={after: memory(after) for after in each.memories}) for each in entry.choices]
    return entry._replace(choices=choices, memory=memory(entry.values))


def _reader(variable: Variable) -> Callable[[str], Value]:
    """A row with a text that the variable never has is left aside, so one that may mean a real value is refused."""
    if not variable.texts:
        return cache(partial(_value, variable))
    texts, folded = set(variable.texts), {own.casefold(): own for own in variable.texts}
    numbers = {number: own for own in variable.texts if (number := _number(own)) is not None}

    def read(text: str) -> str:
        if text in texts:
            return text
        if (number := _number(text)) is not None:
            return numbers.get(number, text)
        alike = folded.get(text.casefold()) or folded.get(text.casefold().rpartition(".")[2])
        if alike or re.fullmatch(r"(?is)|-|any|\*|[<>=!].*", text):
            fix = f"did you mean {shown(alike)}?" if alike else _AS_RULES
            raise InputError(f"{shown(variable.name)} is never {shown(text)}", fix)
        return text

    return cache(read)


def _number(text: str) -> Fraction | None:
    try:
        return rational(text)
    except InputError:
        return None


def _value(variable: Variable, text: str) -> Value:
    """A variable's value from its text. dtControl writes only numbers, so 1.0 is read as 1, or as true."""
    is_boolean = variable.column.dtype == bool
    if is_boolean and text.lower() in ("true", "false"):
        return text.lower() == "true"
    number = _number(text)
    if number is None or number.denominator > 1 or (is_boolean and number not in (0, 1)):
        kind = "true or false" if is_boolean else "a whole number"
        is_condition = not text or any(sign in text for sign in "*<>=")
        fix = _AS_RULES if is_condition else "is this strategy for another model?"
        raise InputError(f"{shown(variable.name)} is {kind}, but is given as {shown(text)}", fix)
    return bool(number) if is_boolean else int(number)
