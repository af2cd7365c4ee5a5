"""What a fixed point needs from a representation of sets of credits."""

from dataclasses import dataclass
from typing import Protocol, TypeVar, runtime_checkable

import numpy as np

from arena.integers import WORD, Array, Vector

Region = TypeVar("Region")
Sought = Vector | None  # a state and a credit: work may stop once it is settled whether the region holds them
CALL_EFFORT = 2_000  # the effort of the Python around one fixed point


@dataclass(frozen=True)
class Extent:
    """The amounts that sets are made of: in each dimension, 0 to its cap.

    The amounts are the controller's credits, which lose below 0. With `debts` they are instead the room left under a
    ceiling, and player 1 is the opponent. A debt never falls below 0. A debt at its cap means that the controller has
    run out, and every set holds such debts.
    """

    caps: Vector
    debts: bool = False
    bottomless: tuple[bool, ...] = ()  # with debts, whether 0 stands for an arbitrary energy, and so stays 0
    banked: bool = False  # with debts, whether the last amount is the opponent's own, which never runs out at its cap


class TooMuchEffort(Exception):
    """A fixed point has used up the effort that it was allowed."""


class Effort:
    """A count of work that does not depend on the machine's load. A unit is in the order of ten nanoseconds."""

    def __init__(self, allowed: int | None = None) -> None:
        self._allowed = WORD if allowed is None else min(allowed, WORD)
        self.left = np.array([self._allowed], dtype=np.int64)  # the kernel counts it down too

    @property
    def used(self) -> int:
        return self._allowed - int(self.left[0])

    def lift(self, more: int = WORD) -> None:
        """From now on, this much more effort is allowed; by default, any."""
        used = self.used
        self._allowed = min(used + more, WORD)
        self.left[0] = self._allowed - used

    def spend(self, amount: int) -> None:
        self.left -= amount
        if self.left[0] < 0:
            raise TooMuchEffort


class Engine(Protocol[Region]):
    """A region gives each state an upward-closed set of credits within the caps.

    The predecessors of a region are the credits from which player 1 can make the next step end in it.
    The engine also keeps a log of (state, credit) entries, from which a machine is extracted.
    """

    def uniform(self, full: bool) -> Region:
        """Every credit at every state, or none."""

    def above(self, rows: Array) -> Region:
        """The least region that holds these rows, each a state and a credit."""

    def holds(self, region: Region, rows: Array) -> Array:
        """Whether the region holds each row, which is a state and a credit."""

    def patched(self, region: Region, patch: Region, states: Array) -> Region:
        """A copy of the region, with the sets of `patch` at some states."""

    def differing(self, smaller: Region, larger: Region) -> Array:
        """The states at which one region is strictly within the other."""

    def descend(self, region: Region, watch: Sought = None, changed: Array | None = None) -> None:
        """Replace the region by its predecessors, until nothing changes. The region must hold all its predecessors.

        If it was a fixed point before, `changed` may name the states whose sets have shrunk since.
        """

    def shrink(self, region: Region, floor: Region, changed: Array) -> None:
        """Remove the credits that are neither predecessors nor in the floor, until none is left to remove."""

    def grow(self, region: Region, ceiling: Region, changed: Array, logging: bool, watch: Sought = None) -> None:
        """Add predecessors within the ceiling until there are no more, and perhaps log them as they come."""

    def record(self, region: Region, known: Region, states: Array) -> None:
        """Log the minimal credits of the region at these states, except those in `known`."""

    def log_size(self) -> int: ...

    def truncate(self, size: int) -> Array:
        """Cut the log to this size. Returns the entries cut, each a row of a state and a credit."""


@runtime_checkable
class Recapping(Engine[Region], Protocol[Region]):
    """An engine for credits whose caps can change, so that a fixed point can go on from one under larger caps."""

    def recap(self, caps: Vector) -> None:
        """Changes the caps. None may exceed the cap with which the engine was made."""

    def cut(self, region: Region, before: Vector) -> tuple[Region, Array]:
        """The part within the caps of a region that was found under larger ones, and the states that have lost any."""
