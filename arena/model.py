"""What a game remembers of the model that it was built from.

A proper state is a state of the model together with the goal's memory. A step of the model is one edge between
proper states, or two edges through a helper state, at which the opponent picks the action's outcome.
"""

import pickle
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, overload

import numpy as np

from arena.claim import Amount
from arena.integers import Array, Vector

Value = int | bool | str
RUNNING, LOST, DONE = range(3)  # what has become of a play
WHOLE_STATE = "state"  # the only variable of a model whose states have no parts


@dataclass(frozen=True, eq=False)
class Variable:
    name: str
    column: Array  # an integer or a Boolean for each state
    texts: Sequence[str] = ()  # for any other kind of value, the column holds indices into these

    def values(self, states: Array) -> list[Value]:
        found: list[Value] = self.column[states].tolist()
        return [self.texts[int(index)] for index in found] if self.texts else found

    def at(self, states: Array) -> "Variable":
        """The variable with a row for each of these states."""
        return Variable(self.name, self.column[states], self.texts)


def spelled_value(value: Value) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def state_names(variables: Sequence[Variable], states: Array) -> list[str]:
    """Names such as x=3,y=4,loaded=true."""
    columns = []
    for variable in variables:
        prefix = "" if variable.name == WHOLE_STATE and variable.texts else f"{variable.name}="
        values = variable.values(states)
        spelling = {value: prefix + spelled_value(value) for value in set(values)}
        columns.append(map(spelling.__getitem__, values))
    return list(map(",".join, zip(*columns, strict=True))) if columns else [WHOLE_STATE] * len(states)


@dataclass(frozen=True, eq=False)
class Declared:
    """The constants, formulas and labels of a model. The conditions of a table of rules may use their names."""

    definitions: Mapping[str, Any] = field(default_factory=dict)  # parsed constants, formulas and "labels"
    unset: Sequence[str] = ()  # the constants without a value
    labels: Mapping[str, Array] = field(default_factory=dict)  # label without a definition -> a Boolean a state
    failing: Mapping[str, str] = field(default_factory=dict)  # label -> the error that its Python function raised
    guards: Mapping[str, Any] = field(default_factory=dict)  # action -> each module's parsed guards, and its renaming
    reach: Sequence[str] = ()  # the conditions at which a mission ends, if they are texts

    def at(self, states: Array) -> "Declared":
        """The same declarations, in which each label has a row for each of these states."""
        return replace(self, labels={name: column[states] for name, column in self.labels.items()})


@dataclass(frozen=True, eq=False)
class Modelled:
    """The model behind a game. The proper states come first in the game, and the helper states after them."""

    model_states: int  # the number of the model's states, not counting the goal's memory
    variables: tuple[Variable, ...]  # a row for each proper state
    goal: Variable | None  # the goal's memory at each proper state, unless it needs none
    status: Array  # RUNNING, LOST or DONE for each proper state; the loop after a play's end counts as no step
    leaving: Array  # for each helper state, the proper state whose action leads to it
    scale: tuple[Amount, ...]  # a weight of 1 in the user's units is this much in the game's
    ratios: Mapping[int, str] = field(default_factory=dict)  # dimension -> the reward that its threshold is per
    goals: Sequence[str] = ()  # in words, each a clause about the play
    declared: Declared = field(default=Declared(), kw_only=True)  # with a row for each proper state
    odds: Array | None = field(default=None, kw_only=True)  # on the edges of coins, rough odds; they decide no verdict
    originals: "Originals | None" = None  # of a model that is a Python function
    resolution: tuple[Fraction, ...] = ()  # the step of each level in the user's units, before any unit is refined
    stepped: Vector = ()  # the dimensions whose resolution the user has set, which is never refined

    @property
    def proper(self) -> int:
        """The number of proper states. Every state from this index on is a helper."""
        return len(self.status)

    @cached_property
    def avoided(self) -> Array:
        """For each proper state, whether the play is lost there."""
        return np.asarray(self.status == LOST)

    def status_at(self, state: int) -> int:
        return int(self.status[state]) if state < self.proper else RUNNING

    @property
    def is_plain(self) -> bool:
        """Whether the game's states and edges say all that the model does: each step is one edge, in whole units."""
        return not (len(self.leaving) or self.ratios) and set(self.scale) <= {1}

    @property
    def columns(self) -> tuple[Variable, ...]:
        """What tells proper states apart: the variables, and the goal's memory."""
        return self.variables if self.goal is None else (*self.variables, self.goal)

    @cached_property
    def home(self) -> Array:
        """For each state of the game, the proper state whose variables hold there."""
        return np.concatenate([np.arange(self.proper), self.leaving])

    def values(self, state: int) -> dict[str, Value]:
        row = self.home[[state]]
        return {variable.name: variable.values(row)[0] for variable in self.columns}


class Texts(Sequence[str]):
    """A list of strings that are made on demand, since most of a million state names are never read."""

    def made(self, indices: Array) -> list[str]:
        raise NotImplementedError

    @cached_property
    def _all(self) -> list[str]:
        return self.made(np.arange(len(self)))

    def __iter__(self) -> Iterator[str]:
        return iter(self._all)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and len(self) == len(other) and self._all == list(other)

    @overload
    def __getitem__(self, index: int) -> str: ...

    @overload
    def __getitem__(self, index: slice) -> list[str]: ...

    def __getitem__(self, index: int | slice) -> str | list[str]:
        self._asked = vars(self).get("_asked", 0) + 1
        if isinstance(index, slice) or self._asked > len(self) // 50:  # by now, making all at once is cheaper
            return self._all[index]
        return self.made(np.array([range(len(self))[index]]))[0]


class Coded(Texts):
    """A long list with few distinct strings, stored as indices into a table."""

    def __init__(self, codes: Array, table: Sequence[str]) -> None:
        self.codes, self.table = codes, table

    def __len__(self) -> int:
        return len(self.codes)

    def made(self, indices: Array) -> list[str]:
        return list(map(self.table.__getitem__, self.codes[indices].tolist()))


class StateNames(Texts):
    """A proper state is named by its variables, and a helper by the state and the action that lead to it."""

    def __init__(self, model: Modelled, helper_actions: Coded) -> None:
        self._model, self._actions = model, helper_actions

    def __len__(self) -> int:
        return self._model.proper + len(self._actions)

    def made(self, indices: Array) -> list[str]:
        model = self._model
        names = state_names(model.columns, model.home[indices])
        helpers = np.flatnonzero(indices >= model.proper)
        for at, action in zip(helpers.tolist(), self._actions.made(indices[helpers] - model.proper), strict=True):
            names[at] += f" [{action}]"
        return names


class Padded(Texts):
    """Some names, and then empty ones for states that no user sees."""

    def __init__(self, names: Sequence[str], size: int) -> None:
        self._names, self._size = names, size

    def __len__(self) -> int:
        return self._size

    def made(self, indices: Array) -> list[str]:
        return [self._names[at] if at < len(self._names) else "" for at in indices.tolist()]


class Numbered(Texts):
    """Names that are whole numbers from 0 up."""

    def __init__(self, numbers: Array) -> None:
        self.numbers = numbers

    def __len__(self) -> int:
        return len(self.numbers)

    def made(self, indices: Array) -> list[str]:
        return list(map(str, self.numbers[indices].tolist()))


@dataclass(frozen=True, eq=False)
class Originals:
    """The Python values that a model was explored from. A controller that is a function is called with these."""

    states: Sequence[Any]
    index: Array  # for each proper state, its position in `states`
    actions: Mapping[str, Any]  # by name
    numbers: Sequence[type]  # for each dimension, the type in which its decimals were written

    def __reduce__(self) -> tuple[Any, ...]:
        """Drops the states and actions if they cannot be pickled, so that the game can still go to another process."""
        try:
            pickle.dumps((self.states, self.actions))
        except (pickle.PicklingError, AttributeError, TypeError):
            return Originals, ((), self.index, {}, self.numbers)
        return Originals, (self.states, self.index, self.actions, self.numbers)
