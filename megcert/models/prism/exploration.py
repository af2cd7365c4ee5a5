"""Finds the reachable states, breadth first and a batch at a time."""

from collections.abc import Callable, Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np

from arena import limits
from arena.errors import InputError
from arena.integers import Array, spans
from arena.model import Variable
from megcert.models.prism.keys import Keys
from megcert.models.prism.steps import Steps

Progress = Callable[[int, int], None]  # hears how many states are explored, and how many are found
_NARROW = 12  # a layer this small is faster without NumPy


class Graph(NamedTuple):
    variables: tuple[Variable, ...]
    choice_state: Array
    choice_action: Array
    outcome_choice: Array
    outcome_target: Array
    odds: Array


class Exploration:
    def __init__(self, keys: Keys, steps: Steps, initial: Sequence[int]) -> None:
        self._keys, self._steps = keys, steps
        self._found = list(initial)
        self._numbers = {key: number for number, key in enumerate(initial)}
        self._explored = self._choices = self._outcomes = 0
        self._scouted = 0  # the successors of the states below this are all found
        self._parts: tuple[list[Array], ...] = [], [], [], [], []

    def run(self, progress: Progress | None) -> Graph:
        while self._explored < len(self._found):
            self._scout()
            self._expand(self._found[self._explored : self._explored + self._steps.batch])
            self._require_room()
            if progress is not None:
                progress(self._explored, len(self._found))
        self._numbers.clear()
        return Graph(self._keys.variables(self._found), *map(np.concatenate, self._parts))

    def _scout(self) -> None:
        """Where layers are narrow, as all along a counter, finds states one by one until they fill a batch."""
        found, numbers = self._found, self._numbers
        at, enough = max(self._scouted, self._explored), self._explored + self._steps.batch
        while 0 < len(found) - at <= _NARROW and len(found) < enough:
            successors = self._steps.of_state(found[at])
            if successors is None:
                break
            for key in successors:
                if key not in numbers:
                    numbers[key] = len(found)
                    found.append(key)
            at += 1
        self._scouted = at

    def _expand(self, batch: list[int]) -> None:
        keys: Array = np.array(batch, dtype=self._keys.type)
        choices = self._steps.of_batch(keys)
        choice, outcome = spans(choices.first, choices.size)
        target = self._numbered(keys[choices.row][choice] + choices.shift[outcome])
        order = np.argsort(pairs := choice << 32 | target, kind="stable")
        firsts = np.flatnonzero(np.diff(pairs[order], prepend=-1))  # updates that lead to one state are one outcome
        pairs, odds = pairs[order[firsts]], np.add.reduceat(choices.odds[outcome[order]], firsts)
        columns = choices.row + self._explored, choices.action, (pairs >> 32) + self._choices, pairs & 0xFFFF_FFFF
        for part, column in zip(self._parts, (*columns, odds), strict=True):
            part.append(column)
        self._explored += len(batch)
        self._choices += len(choices.row)
        self._outcomes += len(pairs)

    def _numbered(self, keys: Array) -> Array:
        """The number of each key, where a new key gets the next number.

        That relies on `map` reading the dictionary's length anew for each key.
        """
        numbers = self._numbers
        found = np.fromiter(map(numbers.setdefault, keys.tolist(), map(len, repeat(numbers))), np.int64, len(keys))
        highest = np.maximum.accumulate(np.concatenate([[len(self._found) - 1], found]))
        self._found += keys[np.diff(highest) > 0].tolist()
        return found

    def _require_room(self) -> None:
        states = len(self._found)
        if states > limits.PRISM_STATES:
            raise self._too_large(f"the model has more than {limits.PRISM_STATES:,} states")
        if self._outcomes > limits.EDGES:
            raise self._too_large(f"the model has more than {limits.EDGES:,} outcomes")
        if states * len(self._keys.slots) > limits.PRISM_VALUES:
            raise self._too_large(f"states times variables exceeds {limits.PRISM_VALUES:,}")

    def _too_large(self, cause: str) -> InputError:
        sample = self._keys.variables(self._found[:: len(self._found) // 10_000 + 1])
        widest = max(sample, key=lambda variable: len(np.unique(variable.column)), default=None)
        if widest is None:
            return InputError(cause, "use a smaller model")
        return InputError(cause, f"use smaller constants or ranges; {widest.name} takes the most values")
