"""The types and the meanings of C's operators (C11 6.5)."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from megcert.strategies.c.arithmetic import operated
from megcert.strategies.c.datatypes import VOID, Arithmetic, ArrayOf, Floating, Integer, PointerTo, Struct, Type
from megcert.strategies.c.exact import COMPARISONS, calculated, compared
from megcert.strategies.c.places import Place, Undefined, refusal, unsupported
from megcert.strategies.c.storage import NULL, Object, Pointer, order_matters
from megcert.strategies.c.terms import Term, Terms, constant, defined, is_null


def binary(terms: Terms, sign: str, left: Term, right: Term, place: Place) -> Term:
    left, right = terms.value(left), terms.value(right)
    if sign in ("&&", "||"):
        first, second = terms.truth(left), terms.truth(right)

        def both() -> int:
            return int((first() and second()) if sign == "&&" else (first() or second()))

        if left.is_constant and first() == (sign == "||"):
            return constant(terms.int, both(), place)
        return terms.made(terms.int, both, place, left, right)
    if isinstance(left.type, PointerTo) or isinstance(right.type, PointerTo):
        return _on_pointers(terms, sign, left, right, place)
    if sign not in ("+", "-", "*", "/", *COMPARISONS):
        terms.whole(left), terms.whole(right)
    is_shift = sign in ("<<", ">>")
    common = terms.promoted(left) if is_shift else terms.common(left, right, sign in ("==", "!="))
    operands = terms.converted(left, common), right if is_shift else terms.converted(right, common)
    if sign in COMPARISONS:
        return terms.applied(terms.int, lambda a, b: compared(sign, a, b), place, *operands)
    return terms.applied(common, lambda a, b: operated(sign, common, a, b), place, *operands)


def _on_pointers(terms: Terms, sign: str, left: Term, right: Term, place: Place) -> Term:
    if sign in COMPARISONS:
        shared = _shared_type(left, right)
        operands = terms.converted(left, shared), terms.converted(right, shared)
        return terms.applied(terms.int, lambda a, b: _pointers_compared(sign, a, b, place), place, *operands)
    pointer, count = (right, left) if sign == "+" and isinstance(right.type, PointerTo) else (left, right)
    size = pointer.type.target.cells if isinstance(pointer.type, PointerTo) else 0
    if sign not in ("+", "-") or not size or not isinstance(count.type, Integer):
        raise unsupported(place, f"{sign} on {left.type} and {right.type}")

    def moved(start: Pointer, steps: Any) -> Pointer:
        return start.moved(steps if sign == "+" else calculated("-", 0, steps), size)

    return terms.applied(pointer.type, moved, place, pointer, count)


def _shared_type(one: Term, other: Term) -> Type:
    """Of two operands that are not both numbers. A null pointer takes the type of the other."""
    return other.type if is_null(one) and isinstance(other.type, PointerTo) else one.type


def _pointers_compared(sign: str, a: Pointer, b: Pointer, place: Place) -> int:
    objects = [each.live() for each in (a, b) if each != NULL or sign not in ("==", "!=")]
    if a.object is b.object:
        return int(COMPARISONS[sign](a.offset, b.offset))
    if sign not in ("==", "!="):
        raise Undefined("orders pointers into different objects")
    if len(objects) == 2 and (a.offset == a.stop or b.offset == b.stop):
        raise unsupported(place, "comparing the end of one object with another object")
    return int(sign == "!=")


def unary(terms: Terms, sign: str, operand: Term, place: Place) -> Term:
    if sign == "&":
        if operand.address is None:
            raise refusal(place, "this has no address")
        return operand.address
    operand = terms.value(operand)
    if sign == "*":
        return terms.object_at(operand, place)
    if sign == "!":
        return binary(terms, "==", operand, constant(terms.int, 0, place), place)
    promoted = terms.whole(operand) if sign == "~" else terms.promoted(operand)
    if sign == "+":
        return terms.converted(operand, promoted)
    ones = promoted.most if isinstance(promoted, Integer) and not promoted.signed else -1
    start = ones if sign == "~" else 0.0 if isinstance(promoted, Floating) else 0
    return binary(terms, "-", constant(promoted, start, place), operand, place)


def conditional(terms: Terms, condition: Term, one: Term, other: Term, place: Place) -> Term:
    condition, one, other = map(terms.value, (condition, one, other))
    if (one.type, other.type) != (VOID, VOID):
        are_numbers = isinstance(one.type, Arithmetic) and isinstance(other.type, Arithmetic)
        result = terms.common(one, other) if are_numbers else _shared_type(one, other)
        one, other = terms.converted(one, result), terms.converted(other, result)
    is_met, first, second = terms.truth(condition), one.run, other.run
    if condition.is_constant:
        return one if is_met() else other
    return terms.made(one.type, lambda: first() if is_met() else second(), place, condition, one, other)


def member(terms: Terms, whole: Term, name: str, place: Place) -> Term:
    struct = whole.type
    if not isinstance(struct, Struct) or name not in struct.members:
        raise refusal(place, f"{struct} has no member {name}")
    held, offset = struct.members[name]
    address = whole.address or terms.applied(PointerTo(struct), _temporary, place, whole)
    inside = terms.applied(PointerTo(held), lambda at: at.part(struct.cells, offset, held.cells), place, address)
    found = terms.object_at(inside, place)
    if whole.address is None and isinstance(held, ArrayOf):
        raise unsupported(place, "an array in a struct that is no variable", "store the struct in a variable first")
    return found if whole.address else replace(found, address=None)


def _temporary(cells: list[Any]) -> Pointer:
    return Pointer(Object("a struct", cells, is_constant=True), 0, 0, len(cells))


def assignment(terms: Terms, sign: str, left: Term, right: Term, place: Place, gives_old: bool = False) -> Term:
    """`sign` is empty for `=`, and `+` for `+=` and `++`."""
    if left.address is None or isinstance(left.type, ArrayOf):
        raise refusal(place, "this cannot be assigned to")
    interpreter, locate, right = terms.interpreter, left.address.run, terms.value(right)
    right = right if sign else terms.converted(right, left.type)
    updated = _updating(terms, sign, left.type, right.type, place) if sign else lambda _, value: value
    is_struct, may_clash = isinstance(left.type, Struct), left.address.has_effects or right.has_effects

    def located() -> tuple[Pointer, Any]:
        pointer = locate()
        return pointer, defined(interpreter.read(pointer, 1)[0], pointer) if sign else None

    def assign() -> Any:
        if may_clash:
            ((pointer, old), value), accesses = interpreter.in_any_order([located, right.run], place)
            stored = range(pointer.offset, pointer.offset + left.type.cells)
            if clash := {cell for cell in accesses.unfinished if cell[0] is pointer.object and cell[1] in stored}:
                raise order_matters(clash, place)
        else:
            (pointer, old), value = located(), right.run()
        new = updated(old, value)
        interpreter.write(pointer, new if is_struct else [new])
        return old if gives_old else new

    return terms.made(left.type, assign, place, is_pure=False)


def _updating(terms: Terms, sign: str, held: Type, given: Type, place: Place) -> Callable[[Any, Any], Any]:
    """From the old value of the left side of `+=` or its like, and the value of the right side, to the new value."""
    values: list[Any] = [None, None]
    old, operand = Term(held, lambda: values[0], place), Term(given, lambda: values[1], place)
    run = terms.converted(binary(terms, sign, old, operand, place), held).run

    def updated(*both: Any) -> Any:
        values[:] = both
        return run()

    return updated
