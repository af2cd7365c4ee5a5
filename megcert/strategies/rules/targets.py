"""Looks up the states, actions and memories that the rows of a table name."""

from collections.abc import Collection, Iterator

import numpy as np

from arena.errors import InputError, shown, suggestion
from arena.integers import Array
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.table import Rule, Table

ANY = -1  # in place of a state or a memory, and of an edge that does not exist
_POINTS = 1 << 16  # about so many pairs of a row and a state make one batch


class Targets:
    """The action, state, memory, next memory and number of each row of a table, as arrays with an entry for
    each row.
    """

    def __init__(self, table: Table, actions: Actions) -> None:
        self._game, self._actions = actions.game, actions
        self._names: list[str] = []  # the actions by their codes, as the game spells them
        self._states: dict[str | None, int] = {None: ANY}
        self._codes: dict[str, int] = {}
        self._offering: dict[int, Array] = {}
        self._edges: dict[int, int] = {}
        self._folded: dict[str, dict[str, list[str]]] = {}
        memories = {None: ANY} | {name: number for number, name in enumerate(table.memories)}
        found = [(*self._found(rule), memories[rule.memory], memories[rule.then], rule.number) for rule in table.rules]
        self.action, self.state, self.memory, self.then, self.number = np.array(found, dtype=np.int64).reshape(-1, 5).T

    @property
    def ignored_case(self) -> bool:
        """Whether some name matched only apart from letter case."""
        return bool(self._folded)

    def points(self, rows: Array) -> Iterator[tuple[Array, Array]]:
        """Batches of positions among these rows, each with a state that its row is for."""
        named = np.flatnonzero(self.state[rows] != ANY)
        yield from _batches(named, self.state[rows[named]])
        starred, offering, size = np.flatnonzero(self.state[rows] == ANY), list[Array](), 0
        for end, action in enumerate(self.action[rows[starred]].tolist(), 1):
            offering.append(self._states_with(action))
            if (size := size + len(offering[-1])) >= _POINTS or end == len(starred):
                positions = starred[end - len(offering) : end].repeat(list(map(len, offering)))
                yield from _batches(positions, np.concatenate(offering))
                offering, size = [], 0

    def edges(self, rows: Array, states: Array) -> Array:
        """The edge that each row's action means at its state, or ANY."""
        keys = self.action[rows] * self._game.size + states
        distinct, first, which = np.unique(keys, return_index=True, return_inverse=True)
        return np.array(list(map(self._edge, distinct.tolist(), rows[first].tolist())), dtype=np.int64)[which]

    def _edge(self, key: int, row: int) -> int:
        if key not in self._edges:
            action, state = divmod(key, self._game.size)
            try:
                edge = self._actions.edge(state, self._names[action])
            except InputError as error:
                raise InputError(error.cause, error.fix, f"row {self.number[row]}") from None
            self._edges[key] = ANY if edge is None else edge
        return self._edges[key]

    def _states_with(self, action: int) -> Array:
        if action not in self._offering:
            self._offering[action] = np.array(self._actions.states(self._names[action]), dtype=np.int64)
        return self._offering[action]

    def _found(self, rule: Rule) -> tuple[int, int]:
        try:
            if rule.action not in self._codes:
                self._codes[rule.action] = len(self._names)
                self._names.append(self._action(rule.action))
            if rule.state is not None and rule.state not in self._states:
                self._states[rule.state] = self._state(rule.state)
        except InputError as error:
            raise InputError(error.cause, error.fix, f"row {rule.number}") from None
        return self._codes[rule.action], self._states[rule.state]

    def _known(self, what: str, name: str, known: Collection[str], otherwise: str) -> str:
        """The known name that differs from this unknown one only in letter case.

        Raises `InputError` unless there is one.
        """
        if what not in self._folded:
            self._folded[what] = {}
            for other in dict.fromkeys(known):
                self._folded[what].setdefault(other.casefold(), []).append(other)
        if len(alike := self._folded[what].get(name.casefold(), [])) != 1:
            raise InputError(f"the game has no {what} {shown(name)}", suggestion(name, known, otherwise))
        return alike[0]

    def _action(self, name: str) -> str:
        if self._actions.exists(name):
            return name
        names = self._actions.names
        # In a game whose successors are called "noon/pump", "pump" is the likely slip.
        longer = [other for other in names if name in other]
        otherwise = f"did you mean {shown(longer[0])}?" if longer else f"the controller has {shown(', '.join(names))}"
        return self._known("action or successor", name, names, otherwise)

    def _state(self, name: str) -> int:
        game = self._game
        if name not in game.index:
            name = self._known("state", name, game.names, "write the name of a state, or *")
        if game.player[game.index[name]] != 1:
            raise InputError(f"the opponent moves at {shown(name)}", "write rules for the controller's states only")
        return game.index[name]


def _batches(positions: Array, states: Array) -> Iterator[tuple[Array, Array]]:
    for start in range(0, len(states), 2 * _POINTS):
        yield positions[start : start + 2 * _POINTS], states[start : start + 2 * _POINTS]
