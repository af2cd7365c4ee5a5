"""Nondeterministic Büchi automata that watch a machine's plays, in place of one deterministic automaton."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass


class Monitor(ABC):
    """A monitor accepts a word if some run on it takes accepting steps again and again."""

    initial: int

    @abstractmethod
    def step(self, state: int) -> int:
        """A diagram that gives each letter a frozenset of pairs (next state, whether the step is accepting)."""


@dataclass(frozen=True)
class Listed(Monitor):
    initial: int
    steps: Sequence[int]

    def step(self, state: int) -> int:
        return self.steps[state]


@dataclass(frozen=True)
class Watch:
    """The monitors for one machine. It loses a play exactly if all the monitors of some case accept it."""

    player: int
    cases: Sequence[Sequence[Monitor]]
