"""What an exported controller holds, apart from the language that it is written in."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.resources import files

import numpy as np

from arena.claim import Amount
from arena.errors import Fault
from arena.integers import WORD, Array

Numbers = Mapping[str, Array]  # flat tables by name


@dataclass(frozen=True)
class Section:
    """Constants and tables, with the names of the templates whose code uses them."""

    templates: tuple[str, ...]
    constants: Mapping[str, int]
    tables: Numbers
    largest: int = 0  # no value that the code computes is larger in size, unless one in a table is
    hints: Numbers = field(default_factory=dict)  # for the certifier only


@dataclass(frozen=True)
class Words:
    """How the program's user names states and actions. A model's state is named without the goal's memory."""

    states: Sequence[str] = ()
    actions: Sequence[str] = ()
    variables: Sequence[str] = ()  # if a state is also known by its numbers
    values: Array | None = None  # a row for each state, ascending
    inputs: Sequence[str] = ()  # a controller over signals has only these two
    outputs: Sequence[str] = ()


@dataclass(frozen=True)
class Program:
    kind: str
    words: Words
    parts: tuple[Section, ...]
    usage: str  # how to call it, in either language
    amounts: Sequence[str] = ()  # the dimensions that `observe` takes a number for
    scale: Sequence[Amount] = ()  # for each, the game's units in one of the user's
    start: int = 0  # among the states of `words`
    ends: bool = False  # whether a play can come to the end of a mission

    @property
    def templates(self) -> list[str]:
        return [name for part in self.parts for name in part.templates]

    @property
    def constants(self) -> dict[str, int]:
        return {name: value for part in self.parts for name, value in part.constants.items()}

    @property
    def tables(self) -> dict[str, Array]:
        return {name: table for part in self.parts for name, table in part.tables.items()}

    @property
    def hints(self) -> dict[str, Array]:
        return {name: table for part in self.parts for name, table in part.hints.items()}

    @property
    def full_levels(self) -> list[int]:
        """For an example: the cap of each dimension that rules test, and else 0."""
        tested, caps = (self.tables.get(name, np.zeros(0)).tolist() for name in ("tested", "cap"))
        return [caps[tested.index(d)] if d in tested else 0 for d in range(len(self.amounts))]


@dataclass(frozen=True)
class ReadTables:
    """The constants and tables in a program's text. Nothing in them is trusted."""

    constants: Mapping[str, int]
    tables: Numbers

    def constant(self, name: str, least: int, below: float = math.inf) -> int:
        if not least <= self.constants.get(name, below) < below:
            raise Fault(f"the constant {name} is missing or out of range")
        return self.constants[name]

    def table(self, name: str, least: float = -math.inf, below: float = math.inf, length: int | None = None) -> Array:
        table = self.tables.get(name)
        if table is None or length not in (None, len(table)):
            raise Fault(f"the table {name} does not fit the game")
        if len(table) and not least <= int(table.min()) <= int(table.max()) < below:
            raise Fault(f"an entry of the table {name} is out of range")
        return table

    def rows(self, name: str, starts: str, widths: Sequence[int]) -> list[Array]:
        """A table that holds several matrices, each of its own width."""
        table = self.table(name, -WORD, WORD)
        pieces = np.split(table, self.table(starts, 0, len(table) + 1, len(widths) + 1))[1:-1]
        if any(not width or len(piece) % width for piece, width in zip(pieces, widths, strict=True)):
            raise Fault(f"the table {name} does not fit the game")
        return [piece.reshape(-1, width) for piece, width in zip(pieces, widths, strict=True)]

    def keys(self, name: str, below: int) -> Array:
        keys = self.table(name, 0, below)
        if (np.diff(keys) <= 0).any():
            raise Fault(f"the table {name} does not ascend")
        return keys


def template(name: str) -> str:
    return files(__package__).joinpath("templates", name).read_text(encoding="utf-8")


def filled(items: Sequence[str]) -> str:
    """The items between commas, on indented lines that they fill."""
    per_line = max(1, 112 // (max(map(len, items)) + 2))
    return ",\n".join("    " + ", ".join(items[at : at + per_line]) for at in range(0, len(items), per_line))
