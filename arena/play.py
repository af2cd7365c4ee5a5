"""Plays, kept small by repeat counts."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from arena.claim import Credit
from arena.integers import Vector
from arena.machine import Memory


@dataclass(frozen=True)
class Stretch:
    """Consecutive edges, taken `repeat` times over."""

    edges: Vector
    repeat: int = 1
    memory: tuple[Memory, ...] = ()  # the machine's memory before each edge, where known
    letters: tuple[int | None, ...] = ()  # on each edge that completes a round, its signal values as bits
    rows: tuple[int | None, ...] = ()  # under a table of rules, the number of the row that chose each edge
    extras: tuple[Vector, ...] = ()  # if a range matters, how far above its low end each edge's amounts lie
    errors: tuple[Vector, ...] = ()  # under a sensor error, each reading less the level, before it is cut to 0..cap

    def to_json(self, row_title: str = "row") -> dict[str, Any]:
        rows = {f"{row_title}s": list(self.rows)} if any(self.rows) else {}
        picks = {
            key: list(map(list, value)) for key, value in (("extras", self.extras), ("errors", self.errors)) if value
        }
        return {"edges": list(self.edges), "repeat": self.repeat} | rows | picks

    def part(self, begin: int, end: int | None = None, repeat: int = 1) -> "Stretch":
        """The edges from `begin` to just before `end`, with their memories, letters, rows, extras and errors."""
        columns = {key: value[begin:end] for key, value in vars(self).items() if key != "repeat"}
        return Stretch(**columns, repeat=repeat)


@dataclass(frozen=True)
class Walk:
    """The prefix, then the cycle for ever. Without a cycle, the play ends with the prefix."""

    prefix: tuple[Stretch, ...] = ()
    cycle: tuple[Stretch, ...] = ()

    @staticmethod
    def lasso(prefix: Sequence[int], cycle: Sequence[int] = ()) -> "Walk":
        return Walk(stretches((prefix, 1)), stretches((cycle, 1)))

    @property
    def length(self) -> int:
        return length(self.prefix) + length(self.cycle)

    def to_json(self, row_title: str = "row") -> dict[str, Any]:
        parts = {"prefix": self.prefix, "cycle": self.cycle}
        return {key: [stretch.to_json(row_title) for stretch in part] for key, part in parts.items()}


@dataclass(frozen=True)
class Play:
    """A play that a strategy allows and loses."""

    reason: str  # energy, overflow, parity, move or controller-wins; "lowest" for a play that shows a margin
    start: int
    walk: Walk
    dimension: int | None = None  # the dimension that runs out or overflows
    priority: int | None = None  # the least priority on the cycle
    credit: Credit | None = None  # a credit with which the controller survives the play
    detail: str = ""  # why no move is legal at the end
    last_memory: Memory | None = None
    levels: Credit | None = None  # the levels at the start, if the opponent picks them from a range of credits
    last_error: Vector = ()  # the sensor's error in the reading at which no move is legal


def stretches(*parts: tuple[Sequence[int], int]) -> tuple[Stretch, ...]:
    return tuple(Stretch(tuple(map(int, edges)), repeat) for edges, repeat in parts if len(edges) and repeat)


def length(part: Iterable[Stretch]) -> int:
    return sum(len(stretch.edges) * stretch.repeat for stretch in part)


def edges_of(part: Iterable[Stretch]) -> list[int]:
    """The edges in order, with each stretch taken once."""
    return [edge for stretch in part for edge in stretch.edges]


def each_step(part: Iterable[Stretch]) -> Iterator[tuple[Stretch, int]]:
    """Every step in turn, as its stretch and its position there."""
    for stretch in part:
        for _ in range(stretch.repeat):
            for position in range(len(stretch.edges)):
                yield stretch, position
