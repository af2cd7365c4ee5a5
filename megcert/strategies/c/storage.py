"""Variables while a call runs, pointers to them, and the count of its steps."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from arena import limits
from arena.errors import InputError
from megcert.strategies.c.exact import is_outside
from megcert.strategies.c.places import Place, Undefined, refusal
from megcert.strategies.c.regions import Value, settled


@dataclass(eq=False, slots=True)
class Object:
    """A cell is None until it is set. There are no cells once the variable's block has ended."""

    name: str
    cells: list[Any]
    is_constant: bool = False


class Pointer(NamedTuple):
    """`offset` may move from `start` to `stop`, which enclose the array or the single member that it points into."""

    object: Object | None
    offset: int = 0
    start: int = 0
    stop: int = 0

    def live(self) -> Object:
        if self.object is None:
            raise Undefined("uses a null pointer")
        if not self.object.cells:
            raise Undefined(f"uses a pointer to {self.object.name}, whose block has ended")
        return self.object

    def target(self, size: int) -> Object:
        """The object, if this many cells may be read or written here."""
        found = self.live()
        if self.offset + size > self.stop:
            raise Undefined(f"goes outside the bounds of {found.name}")
        return found

    def moved(self, count: Value, size: int) -> Pointer:
        found = self.live()
        if is_outside(count, (self.start - self.offset) // size, (self.stop - self.offset) // size):
            raise Undefined(f"goes outside the bounds of {found.name}")
        return Pointer(found, self.offset + settled(count) * size, self.start, self.stop)

    def part(self, whole: int, offset: int, size: int) -> Pointer:
        """Points to a member, or to the elements, of the `whole` cells that this points to."""
        start = self.offset + offset
        return Pointer(self.target(whole), start, start, start + size)


NULL = Pointer(None)
_Cell = tuple[Object, int]


@dataclass
class Accesses:
    """The cells that evaluating something has touched."""

    touched: set[_Cell] = field(default_factory=set)
    written: set[_Cell] = field(default_factory=set)
    unfinished: set[_Cell] = field(default_factory=set)  # written outside any call, so perhaps only later

    def add(self, other: Accesses) -> None:
        self.touched |= other.touched
        self.written |= other.written
        self.unfinished |= other.unfinished


def order_matters(cells: set[_Cell], place: Place) -> InputError:
    name = min(found.name for found, _ in cells)
    return refusal(place, f"{name} is changed and used in an order that C leaves open", "use two statements")


class Interpreter:
    """What the parts of a running call share."""

    def __init__(self) -> None:
        self.steps = 0  # of the present call; an operation on an array counts for several
        self.accesses: Accesses | None = None  # recorded only where the order of evaluation could matter
        self.result: Any = None  # of the latest return statement
        self.returns: tuple[Place, ...] = ()  # that statement, and those whose result it has passed on

    def step(self, place: Place, steps: int = 1) -> None:
        self.steps += steps
        if self.steps > limits.C_CALL_STEPS:
            cause = f"at some state and levels, one call takes more than {limits.C_CALL_STEPS:,} steps"
            raise refusal(place, cause, "give each loop a small constant bound")

    def read(self, pointer: Pointer, size: int) -> list[Any]:
        found = pointer.target(size)
        self.steps += size >> 4
        if self.accesses is not None:
            self.accesses.touched.update((found, pointer.offset + at) for at in range(size))
        return found.cells[pointer.offset : pointer.offset + size]

    def write(self, pointer: Pointer, cells: Sequence[Any]) -> None:
        found = pointer.target(len(cells))
        if found.is_constant:
            raise Undefined(f"changes the constant {found.name}")
        self.steps += len(cells) >> 4
        if self.accesses is not None:
            written = {(found, pointer.offset + at) for at in range(len(cells))}
            self.accesses.add(Accesses(written, written, written))
        found.cells[pointer.offset : pointer.offset + len(cells)] = cells

    def in_any_order(self, runs: Sequence[Callable[[], Any]], place: Place) -> tuple[list[Any], Accesses]:
        """Evaluates operands whose order C leaves open. If none writes what another touches, all orders agree."""
        outer, together, values = self.accesses, Accesses(), []
        for run in runs:
            self.accesses = own = Accesses()
            values.append(run())
            if clash := (own.written & together.touched) | (own.touched & together.written):
                raise order_matters(clash, place)
            together.add(own)
            self.steps += 5 + len(own.touched)
        self.accesses = outer
        if outer is not None:
            outer.add(together)
        return values, together

    def as_one_step(self, run: Callable[[], Any]) -> Any:
        """Runs a function's body, whose writes are all finished when it returns."""
        if self.accesses is None:
            return run()
        before = set(self.accesses.unfinished)
        result = run()
        self.accesses.unfinished = before
        return result
