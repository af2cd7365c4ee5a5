"""What each name means at a point of the program."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from megcert.strategies.c.datatypes import Enumeration, Type
from megcert.strategies.c.places import Place, refusal
from megcert.strategies.c.storage import NULL, Object, Pointer
from megcert.strategies.c.syntax import Node, Syntax
from megcert.strategies.c.terms import Term, Terms


@dataclass(eq=False)
class Variable:
    """No function calls itself, so a local variable has one object at a time."""

    name: str
    type: Type
    place: Place
    is_static: bool = False
    is_constant: bool = False
    is_used: bool = False
    pointer: Pointer = NULL

    def begin(self, cells: list[Any]) -> None:
        self.pointer = Pointer(Object(self.name, cells, self.is_constant), 0, 0, len(cells))


class TypeName(NamedTuple):
    type: Type
    is_constant: bool = False


@dataclass(eq=False)
class Function:
    name: str
    result: Type
    parameters: Sequence[Variable]
    place: Place
    call: Callable[..., Any] = lambda: None  # gives None if the call ends without a value
    is_pure: bool = False  # of the standard library
    returning_files: set[str] = field(default_factory=set)  # that hold the return statements at which results arise
    returned_names: set[str] = field(default_factory=set)  # the names in those statements


Meaning = Variable | TypeName | Function | Term  # the last is a constant of an enum


class Unit(ABC):
    """What all scopes of a file share."""

    def __init__(self, syntax: Syntax, terms: Terms) -> None:
        self.syntax, self.terms = syntax, terms
        self.types: dict[Node, Type] = {}  # of each struct or enum that has been read, by the node that defines it
        self.enumerations: list[Enumeration] = []
        self.statics: list[Variable] = []  # those that are not constant

    @abstractmethod
    def term(self, node: Node, scope: Scope) -> Term: ...

    @abstractmethod
    def at_file_scope(self, name: str, place: Place) -> Meaning | None:
        """A declaration there is read only once it is needed, so the rest of the file may be any C."""


class Scope:
    """The tag of a struct or an enum is held as "struct NAME" or "enum NAME"."""

    def __init__(self, unit: Unit, outer: Scope | None = None) -> None:
        self.unit, self.outer = unit, outer
        self.terms, self.place = unit.terms, unit.syntax.place
        self.names: dict[str, Meaning | None] = {}  # None while its own declaration is being read

    def inner(self) -> Scope:
        return Scope(self.unit, self)

    def term(self, node: Node) -> Term:
        return self.unit.term(node, self)

    def find(self, name: str, place: Place) -> Meaning | None:
        if name not in self.names:
            return self.outer.find(name, place) if self.outer else self.unit.at_file_scope(name, place)
        if self.names[name] is None:
            raise refusal(place, f"{name} is used in its own declaration")
        return self.names[name]

    def declare(self, name: str, meaning: Meaning | None, place: Place) -> None:
        if self.names.get(name) is not None:
            raise refusal(place, f"{name} is declared twice", "keep one")
        self.names[name] = meaning
