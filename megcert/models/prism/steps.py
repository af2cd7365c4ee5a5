"""The steps that leave a batch of states, or a single one."""

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from arena import limits
from arena.errors import InputError
from arena.integers import Array, spans
from megcert.models.expressions.faults import NONE, first_fault
from megcert.models.expressions.scope import Scope
from megcert.models.prism.commands import ODDS_UNIT, Action, Commands, Compiled
from megcert.models.prism.keys import Keys

_FEW = 256  # outcomes of one action, beyond which a single state too is faster with NumPy


class Choices(NamedTuple):
    """Choice i, at the ascending row[i] of the batch, has the outcomes shift[first[i] : first[i] + size[i]]."""

    row: Array
    action: Array
    first: Array
    size: Array
    shift: Array
    odds: Array  # beside `shift`


class Steps:
    def __init__(self, scope: Scope, keys: Keys, commands: Commands) -> None:
        self._scope, self._keys, self._commands = scope, keys, commands
        self.deadlock = len(commands.actions)  # the action of the loop at a state without a choice
        self.batch = commands.guards.batch

    def of_batch(self, keys: Array) -> Choices:
        columns, everywhere = self._keys.columns(keys), np.arange(len(keys))
        guards = self._commands.guards.on_columns(columns)
        self._require_no_fault(guards[0], keys, everywhere)
        found, outcomes, stuck = [], 0, np.ones(len(keys), dtype=bool)
        for number, action in enumerate(self._commands.actions):
            parts = []
            for commands in action.parts:
                enabled = [(command, rows) for command in commands if len(rows := _rows(guards, command, everywhere))]
                if not enabled:
                    break
                _require_room(outcomes + sum(len(rows) * (command.effect.width // 3) for command, rows in enabled))
                parts.append(_merged([self._of_command(number, *each, keys, columns) for each in enabled]))
            else:
                _require_room(outcomes + _joint_outcomes(parts))
                found.append(reduce(_together, parts))
                stuck[found[-1].row] = False
                outcomes += len(found[-1].shift)
        rows = np.flatnonzero(stuck)
        stay: Array = np.zeros(len(rows), dtype=self._keys.type)
        found.append(_choices(rows, self.deadlock, np.ones_like(rows), stay, np.ones(len(rows), dtype=np.float32)))
        return _merged(found)

    def _of_command(self, action: int, command: Compiled, rows: Array, keys: Array, columns: list[Array]) -> Choices:
        effect, updates = command.effect, command.effect.width // 3
        possible = np.empty((len(rows), updates), dtype=bool)
        shift: Array = np.empty((len(rows), updates), dtype=self._keys.type)
        odds = np.empty((len(rows), updates), dtype=np.float32)
        for start in range(0, len(rows), effect.batch):
            part = slice(start, start + effect.batch)
            fault, *values = effect.on_columns(columns, rows[part])
            self._require_no_fault(fault, keys, rows[part])
            for update in range(updates):
                possible[part, update], shift[part, update], odds[part, update] = values[3 * update : 3 * update + 3]
        odds /= ODDS_UNIT
        if possible.all():
            return _choices(rows, action, np.full(len(rows), updates), shift.ravel(), odds.ravel())
        return _choices(rows, action, possible.sum(axis=1), shift[possible], odds[possible])

    def _require_no_fault(self, faults: Any, keys: Array, rows: Array) -> None:
        found = first_fault(faults)
        if found is not None:
            key = int(keys[rows[found[0]]])
            scope = self._scope
            raise scope.algebra.faults.error(found[1], scope.inputs, self._keys.state(key), self._keys.name(key))

    def of_state(self, key: int) -> list[int] | None:
        """The keys of a state's successors. None means that `of_batch` must take it, for a fault or many outcomes."""
        state = self._keys.state(key)
        guards = self._commands.guards.on_state(state)
        if guards[0] != NONE:
            return None
        successors = []
        for action in self._commands.actions:
            found = _successors(key, state, action, guards)
            if found is None:
                return None
            successors += found
        return successors


def _successors(key: int, state: list[int], action: Action, guards: list[Any]) -> list[int] | None:
    keys = [key]
    for commands in action.parts:
        shifts = []
        for guard, effect in commands:
            if guards[guard]:
                values = effect.on_state(state)
                if values[0] != NONE:
                    return None
                shifts += [values[at + 1] for at in range(1, len(values), 3) if values[at]]
        if not shifts:
            return []
        if len(keys) * len(shifts) > _FEW:
            return None
        keys = [key + shift for key in keys for shift in shifts]
    return keys


def _rows(guards: list[Any], command: Compiled, everywhere: Array) -> Array:
    guard = guards[command.guard]
    if isinstance(guard, bool):
        return everywhere if guard else everywhere[:0]
    rows: Array = guard.nonzero()[0]
    return rows


def _choices(rows: Array, action: int, size: Array, shift: Array, odds: Array) -> Choices:
    return Choices(rows, np.full(len(rows), action), size.cumsum() - size, size, shift, odds)


def _merged(several: Sequence[Choices]) -> Choices:
    if len(several) == 1:
        return several[0]
    row, action, first, size, shift, odds = (np.concatenate(columns) for columns in zip(*several, strict=True))
    lengths = np.array([len(each.shift) for each in several])
    first += np.repeat(lengths.cumsum() - lengths, [len(each.row) for each in several])
    order = np.argsort(row, kind="stable")
    return Choices(row[order], action[order], first[order], size[order], shift, odds)


def _together(a: Choices, b: Choices) -> Choices:
    """Each pair of choices at one row, with each pair of their outcomes. Both have choices at the same rows."""
    at_row = np.bincount(b.row)
    of_a, of_b = spans((at_row.cumsum() - at_row)[a.row], at_row[a.row])
    pair, outcome_a = spans(a.first[of_a], a.size[of_a])
    half, outcome_b = spans(b.first[of_b][pair], b.size[of_b][pair])
    shift = a.shift[outcome_a][half] + b.shift[outcome_b]
    odds = a.odds[outcome_a][half] * b.odds[outcome_b]
    return _choices(a.row[of_a], int(a.action[0]), a.size[of_a] * b.size[of_b], shift, odds)


def _joint_outcomes(parts: Sequence[Choices]) -> float:
    """The number of outcomes that the parts have together. It is exact up to `limits.EDGES`."""
    at_row: Any = 1.0
    for part in parts:
        at_row = np.minimum(at_row * np.bincount(part.row, part.size), limits.EDGES + 1)
    return float(at_row.sum())


def _require_room(outcomes: float) -> None:
    if outcomes > limits.EDGES:
        raise InputError(f"the model has more than {limits.EDGES:,} outcomes", "use a smaller model")
