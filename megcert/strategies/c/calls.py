"""Runs the controller on regions of levels and states, and keeps the tree of the cuts that this has needed."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from arena import limits
from arena.errors import InputError
from arena.integers import Array
from megcert.strategies.c.expressions import with_value
from megcert.strategies.c.memory import Memories
from megcert.strategies.c.parameters import Parameters
from megcert.strategies.c.pieces import Ending, Piece, joined, pieces_of, too_many_pieces
from megcert.strategies.c.places import Undefined
from megcert.strategies.c.program import CProgram
from megcert.strategies.c.regions import VARIABLES, Region, Split, settled
from megcert.strategies.c.scopes import Function

_STEPS_OF_A_RUN = 200


@dataclass(eq=False, slots=True)
class _Branch:
    """It is run once some state needs it. It then has pieces, or is cut by levels, or is cut by the variables."""

    region: Region | None  # until it has run, and afterwards if it is cut by the variables
    pieces: list[Piece] | None = None
    parts: list[_Branch] | None = None
    keys: Array | None = None  # for each combination of the variables in the region, the key of its part
    by_key: dict[int, _Branch] = field(default_factory=dict)


class Calls:
    """States share all the runs that their variables do not tell apart, so thousands of states need few."""

    def __init__(self, program: CProgram, function: Function, parameters: Parameters, memories: Memories) -> None:
        self._interpreter, self._statics = program.terms.interpreter, program.statics
        self._call, self._parameters, self._memories = with_value(function), parameters, memories
        self._roots: dict[int, _Branch] = {}
        self._joined: dict[tuple[_Branch, ...], list[Piece]] = {}
        self._steps, self._memory_steps = 0, sum(each.type.cells for each in self._statics)
        self.answers: dict[tuple[int, int], list[Piece]] = {}  # by memory and combination of the variables

    def pieces(self, memory: int, combination: int) -> list[Piece]:
        """They cover all levels, and do not overlap."""
        if (memory, combination) not in self.answers:
            leaves = self._leaves(memory, combination)
            if leaves not in self._joined:
                self._joined[leaves] = joined([piece for leaf in leaves for piece in leaf.pieces or ()])
            self.answers[memory, combination] = self._joined[leaves]
        return self.answers[memory, combination]

    def _leaves(self, memory: int, combination: int) -> tuple[_Branch, ...]:
        pending = [self._roots.setdefault(memory, _Branch(self._parameters.everything))]
        leaves, count = [], 0
        while pending:
            branch = pending.pop()
            if branch.region and branch.keys is None:
                self._run(branch, branch.region, memory)
            if branch.region and branch.keys is not None:
                pending.append(_part_with(combination, branch, branch.region, branch.keys))
            elif branch.pieces:
                leaves.append(branch)
                if (count := count + len(branch.pieces)) > limits.FUNCTION_PATHS:
                    raise too_many_pieces()
            pending += branch.parts or ()
        self._spend(4 * len(leaves))
        return tuple(leaves)

    def _run(self, branch: _Branch, region: Region, memory: int) -> None:
        try:
            branch.region, branch.pieces = None, pieces_of(region, self._ending(region, memory))
        except Split as split:
            if split.axis == VARIABLES:
                branch.keys = split.keys
            else:
                branch.region, branch.parts = None, list(map(_Branch, split.parts(region)))
        self._spend(_STEPS_OF_A_RUN + self._memory_steps + self._interpreter.steps + 4 * len(branch.pieces or ()))

    def _ending(self, region: Region, memory: int) -> Ending:
        interpreter = self._interpreter
        interpreter.steps, interpreter.accesses = 0, None
        self._memories.restore(memory, self._statics)
        try:
            value = settled(self._call(*self._parameters.values(region)))
        except Undefined as undefined:
            assert undefined.place is not None
            return Ending(None, memory, (undefined.place,), undefined.deed)
        return Ending(value, self._memories.number(self._statics), interpreter.returns)

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > limits.C_STEPS:
            cause = f"following the function at all states and levels takes more than {limits.C_STEPS:,} steps"
            raise InputError(cause, "let it compare each level with numbers, or count the levels in larger steps")


def _part_with(combination: int, branch: _Branch, region: Region, keys: Array) -> _Branch:
    members = region.axes[VARIABLES]
    key = int(keys[combination if isinstance(members, range) else np.searchsorted(members, combination)])
    if key not in branch.by_key:
        branch.by_key[key] = _Branch(region.narrowed(VARIABLES, region.points(VARIABLES)[keys == key]))
    return branch.by_key[key]
