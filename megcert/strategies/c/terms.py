"""An expression whose type is known, as a Python function that evaluates it. These are the ways to combine them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from megcert.strategies.c.arithmetic import converted
from megcert.strategies.c.datatypes import BOOL, VOID, Arithmetic, ArrayOf, Floating, Integer, PointerTo, Struct, Type
from megcert.strategies.c.exact import bounds, holds
from megcert.strategies.c.places import Place, Undefined, refusal, unsupported
from megcert.strategies.c.platforms import Target
from megcert.strategies.c.regions import Varying
from megcert.strategies.c.storage import NULL, Interpreter, Pointer


@dataclass(frozen=True)
class Term:
    """`run` gives a number, a `Pointer`, or the list of a struct's cells."""

    type: Type
    run: Callable[[], Any]
    place: Place
    is_constant: bool = False
    has_effects: bool = False  # it may assign, or call a function of the user's
    address: Term | None = None  # of the object that it designates, if it is an lvalue


def constant(type: Type, value: Any, place: Place) -> Term:
    return Term(type, lambda: value, place, is_constant=True)


class Terms:
    """Builds the terms of one program."""

    def __init__(self, target: Target) -> None:
        self.target, self.interpreter = target, Interpreter()
        self.int = Integer(target.platform.int_bits, True)
        self.has_floats = False

    def made(self, result: Type, body: Callable[[], Any], place: Place, *operands: Term, is_pure: bool = True) -> Term:
        """`body` runs the operands itself. With constant ones it runs now, unless its result is undefined."""
        interpreter = self.interpreter
        self.has_floats |= isinstance(result, Floating)

        def run() -> Any:
            try:
                value = body()
            except Undefined as undefined:
                undefined.place = undefined.place or place
                raise
            interpreter.steps += 20 + (len(value.values) >> 7) if type(value) is Varying else 1
            return value

        if is_pure and all(operand.is_constant for operand in operands):
            try:
                return constant(result, body(), place)
            except Undefined:
                return Term(result, run, place)
        return Term(result, run, place, has_effects=not is_pure or any(each.has_effects for each in operands))

    def applied(
        self, result: Type, function: Callable[..., Any], place: Place, *operands: Term, is_pure: bool = True
    ) -> Term:
        """The function takes the operands' values, which C may evaluate in any order."""
        runs, interpreter = [operand.run for operand in operands], self.interpreter

        def in_turn() -> Any:
            return function(*[run() for run in runs])

        def in_any_order() -> Any:
            return function(*interpreter.in_any_order(runs, place)[0])

        may_clash = any(each.has_effects for each in operands) and sum(not each.is_constant for each in operands) > 1
        return self.made(result, in_any_order if may_clash else in_turn, place, *operands, is_pure=is_pure)

    def object_at(self, address: Term, place: Place) -> Term:
        if not isinstance(address.type, PointerTo) or not address.type.target.cells:
            raise refusal(place, f"{address.type} points to no object")
        held, read, locate = address.type.target, self.interpreter.read, address.run
        if isinstance(held, ArrayOf):
            return Term(held, locate, place, address=address)  # `value` never reads an array

        def load() -> Any:
            cells = read(pointer := locate(), held.cells)
            if isinstance(held, Struct):
                return cells
            return defined(cells[0], pointer)

        found = locate().object if address.is_constant else None
        is_fixed = found is not None and found.is_constant
        return replace(self.made(held, load, place, replace(address, is_constant=is_fixed)), address=address)

    def value(self, term: Term) -> Term:
        """An array stands for a pointer to its first element."""
        if not isinstance(term.type, ArrayOf) or term.address is None:
            return replace(term, address=None) if term.address else term
        size = term.type.cells
        return self.applied(PointerTo(term.type.element), lambda at: at.part(size, 0, size), term.place, term.address)

    def converted(self, term: Term, result: Type) -> Term:
        """As by assignment or by a cast."""
        term = self.value(term)
        source, place = term.type, term.place
        if isinstance(source, Arithmetic) and isinstance(result, Arithmetic):
            if isinstance(result, Integer) and result.enum and result.enum is not getattr(source, "enum", None):
                return self.applied(result, lambda value: self.as_enum(value, source, result, place), place, term)
            if not _is_within(source, result):
                return self.applied(result, lambda value: converted(value, source, result), place, term)
        elif isinstance(source, PointerTo) and result == BOOL:
            return self.applied(BOOL, lambda pointer: int(pointer != NULL and bool(pointer.live())), place, term)
        elif isinstance(result, PointerTo) and is_null(term):
            return constant(result, NULL, place)
        elif source != result or source == VOID:
            raise unsupported(place, f"converting {source} to {result}")
        return replace(term, type=result)

    def as_enum(self, value: Any, source: Arithmetic, result: Integer, place: Place) -> Any:
        """Every platform's type for an enum holds 0 to 127, and whatever lies between its constants."""
        constants, (low, high) = (result.enum.constants if result.enum else {}).values(), bounds(value)
        if not min([0, *constants]) <= low <= high <= max([127, *constants]):
            self.target.trait("enum", place)
        return converted(value, source, result)

    def promoted(self, term: Term, for_equality: bool = False) -> Arithmetic:
        """A test for equality gives the same in every type that an enum may have."""
        if not isinstance(term.type, Arithmetic):
            raise refusal(term.place, f"a number is expected here, and this is {term.type}")
        if isinstance(term.type, Floating):
            return term.type
        if term.type.enum and not for_equality:
            self.target.trait("enum", term.place)
        return self.int if term.type.bits < self.int.bits else Integer(term.type.bits, term.type.signed)

    def whole(self, term: Term, for_equality: bool = False) -> Integer:
        if not isinstance(promoted := self.promoted(term, for_equality), Integer):
            raise refusal(term.place, f"an integer is expected here, and this is {term.type}", "cast it")
        return promoted

    def common(self, left: Term, right: Term, for_equality: bool = False) -> Arithmetic:
        """The usual arithmetic conversions: the wider float, or else the wider integer, or else the unsigned one."""
        both = self.promoted(left, for_equality), self.promoted(right, for_equality)
        return max(both, key=lambda each: (isinstance(each, Floating), each.bits, not getattr(each, "signed", False)))

    def truth(self, term: Term) -> Callable[[], bool]:
        run = (term if isinstance(term.type, Arithmetic) else self.converted(term, BOOL)).run
        return lambda: holds(run())

    def number(self, term: Term, what: str) -> Any:
        """The value of an integer constant expression."""
        self.whole(term, for_equality=True)
        if not term.is_constant:
            raise refusal(term.place, f"{what} is not a constant, or its value is undefined")
        return term.run()


def _is_within(source: Arithmetic, result: Arithmetic) -> bool:
    """Whether converting changes no value."""
    if isinstance(source, Integer) and isinstance(result, Integer):
        return result.least <= source.least and source.most <= result.most
    return type(source) is type(result) and source.bits <= result.bits


def defined(cell: Any, pointer: Pointer) -> Any:
    if cell is None:
        raise Undefined(f"reads {pointer.live().name} where it has not been set")
    return cell


def is_null(term: Term) -> bool:
    is_suited = isinstance(term.type, Integer) or term.type == PointerTo(VOID)
    return is_suited and term.is_constant and term.run() in (0, NULL)
