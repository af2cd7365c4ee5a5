"""C's types. An object is a flat list of cells, one for each number or pointer in it."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from megcert.strategies.c.places import Place


@dataclass(eq=False)
class Enumeration:
    place: Place
    constants: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Integer:
    """Types of the same width and sign compute alike, so `int` equals `long` where both have 32 bits."""

    bits: int  # 1 for _Bool
    signed: bool
    enum: Enumeration | None = field(default=None, compare=False)
    cells = 1

    @cached_property
    def least(self) -> int:
        return -(1 << self.bits - 1) if self.signed else 0

    @cached_property
    def most(self) -> int:
        return (1 << self.bits - self.signed) - 1

    def __str__(self) -> str:
        return "bool" if self.bits == 1 else f"{'' if self.signed else 'u'}int{self.bits}_t"


@dataclass(frozen=True)
class Floating:
    bits: int
    cells = 1

    def __str__(self) -> str:
        return "float" if self.bits == 32 else "double"


@dataclass(frozen=True)
class Void:
    cells = 0

    def __str__(self) -> str:
        return "void"


@dataclass(frozen=True)
class PointerTo:
    target: Type
    cells = 1

    def __str__(self) -> str:
        return f"a pointer to {self.target}"


@dataclass(frozen=True)
class ArrayOf:
    element: Type
    length: int | None  # None until an initializer settles it

    @cached_property
    def cells(self) -> int:
        return self.element.cells * (self.length or 0)

    def __str__(self) -> str:
        return f"an array of {self.element}"


class Member(NamedTuple):
    type: Type
    offset: int  # in cells


@dataclass(eq=False)
class Struct:
    """It has no cells until its members have been read."""

    name: str
    members: dict[str, Member] = field(default_factory=dict)
    cells: int = 0

    def __str__(self) -> str:
        return f"struct {self.name}".strip()


Arithmetic = Integer | Floating
Type = Integer | Floating | Void | PointerTo | ArrayOf | Struct
BOOL, VOID = Integer(1, False), Void()


def cells_of(type: Type, name: str = "") -> list[tuple[str, Type]]:
    """The name and the type of each cell of a variable."""
    if isinstance(type, ArrayOf):
        inner = cells_of(type.element)
        return [(f"{name}[{at}]{path}", each) for at in range(type.length or 0) for path, each in inner]
    if isinstance(type, Struct):
        return [cell for key, member in type.members.items() for cell in cells_of(member.type, f"{name}.{key}")]
    return [(name, type)]
