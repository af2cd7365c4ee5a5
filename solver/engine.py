"""What a fixed point needs from a representation of sets of credits."""

from typing import Protocol, TypeVar

from arena.integers import Array

Region = TypeVar("Region")


class Engine(Protocol[Region]):
    """A region gives each state an upward-closed set of credits within the caps.

    The predecessors of a region are the credits from which the controller can make the next step end in it.
    The engine also keeps a log of (state, credit) entries, from which a machine is extracted.
    """

    def uniform(self, full: bool) -> Region:
        """Every credit at every state, or none."""

    def patched(self, region: Region, patch: Region, states: Array) -> Region:
        """A copy of the region, with the sets of `patch` at some states."""

    def differing(self, smaller: Region, larger: Region) -> Array:
        """The states at which one region is strictly within the other."""

    def shrink(self, region: Region, floor: Region, changed: Array, watched: int = -1) -> None:
        """Remove what is neither a predecessor nor in the floor, until nothing is or the watched state is empty."""

    def grow(self, region: Region, ceiling: Region, changed: Array, logging: bool) -> None:
        """Add predecessors within the ceiling until there are no more, and perhaps log them as they come."""

    def record(self, region: Region, known: Region, states: Array) -> None:
        """Log the minimal credits of the region at these states, except those in `known`."""

    def log_size(self) -> int: ...

    def truncate(self, size: int) -> Array:
        """Cut the log to this size. Returns the entries cut, each a row of a state and a credit."""
