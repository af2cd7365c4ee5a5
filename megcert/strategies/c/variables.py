"""Declares variables, and lays the values of their initializers out in cells (C11 6.7.9)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from arena import limits
from megcert.strategies.c.datatypes import ArrayOf, Floating, Member, PointerTo, Struct, Type
from megcert.strategies.c.declarators import complete, type_of
from megcert.strategies.c.places import Place, refusal, unsupported
from megcert.strategies.c.scopes import Scope, Variable
from megcert.strategies.c.storage import NULL
from megcert.strategies.c.syntax import Node, kind
from megcert.strategies.c.terms import Term


def static_variable(node: Node, scope: Scope) -> Variable:
    """Its object lasts, and holds its initial value."""
    place = scope.place(node)
    scope.declare(node.name, None, place)
    held, is_constant = type_of(node, scope)
    initial = initializer(node.init, held, scope) if node.init else None
    held = complete(initial.type if initial else held, place)
    if initial and not initial.is_constant:
        raise refusal(place, f"the initial value of {node.name} is not a constant, or is undefined")
    variable = Variable(node.name, held, place, is_static=True, is_constant=is_constant)
    variable.begin(list(initial.run()) if initial else zeros(held))
    scope.terms.interpreter.step(place, held.cells)
    if not is_constant:
        if NULL in zeros(held):
            raise unsupported(place, "a static pointer that can change", "make it const, or keep an index")
        scope.unit.statics.append(variable)
    scope.declare(node.name, variable, place)
    return variable


def local_variable(node: Node, scope: Scope) -> tuple[Variable, Callable[[], None]]:
    """The variable, and what happens each time that its declaration is reached."""
    place, (held, is_constant) = scope.place(node), type_of(node, scope)
    variable = Variable(node.name, held, place, is_constant=is_constant)
    scope.declare(node.name, variable if held.cells else None, place)
    initial = initializer(node.init, held, scope) if node.init else None
    variable.type = complete(initial.type if initial else held, place)
    scope.names[node.name] = variable
    interpreter, unset = scope.terms.interpreter, [None] * variable.type.cells
    interpreter.step(place, len(unset))

    def reached() -> None:
        cells = variable.pointer.live().cells
        cells[:] = unset
        cells[:] = initial.run() if initial else unset
        interpreter.steps += len(unset) >> 4

    return variable, reached


def parameter(node: Node, scope: Scope) -> Variable:
    """A parameter that is declared as an array is a pointer."""
    place, (held, is_constant) = scope.place(node), type_of(node, scope)
    if isinstance(held, ArrayOf):
        held, is_constant = PointerTo(held.element), False
    return Variable(node.name or "", complete(held, place), place, is_constant=is_constant)


def zeros(type: Type) -> list[Any]:
    if isinstance(type, ArrayOf):
        return zeros(type.element) * (type.length or 0)
    if isinstance(type, Struct):
        return [cell for member in type.members.values() for cell in zeros(member.type)]
    return [NULL if isinstance(type, PointerTo) else 0.0 if isinstance(type, Floating) else 0]


def initializer(node: Node, held: Type, scope: Scope) -> Term:
    """It gives the list of all cells. Its type is `held`, with the length that it gives to an array without one."""
    layout, place = _Layout(scope), scope.place(node)
    if kind(node) != "InitList":
        layout.set(0, scope.terms.converted(scope.term(node), held))
    elif (count := layout.fill(node, held, 0)) and isinstance(held, ArrayOf) and held.length is None:
        held = ArrayOf(held.element, count)
    blank = zeros(complete(held, place))
    spans = [(offset, isinstance(term.type, Struct)) for offset, term in layout.values.items()]

    def cells(*values: Any) -> list[Any]:
        made = blank.copy()
        for (offset, is_struct), value in zip(spans, values, strict=True):
            made[offset : offset + (len(value) if is_struct else 1)] = value if is_struct else [value]
        return made

    return scope.terms.applied(held, cells, place, *layout.values.values())


@dataclass
class _Cursor:
    """An array or a struct that is being filled, with the index of its next part."""

    type: Type
    offset: int
    index: int = 0

    @property
    def count(self) -> int:
        if isinstance(self.type, ArrayOf):
            return self.type.length or limits.C_CELLS
        return len(self.type.members) if isinstance(self.type, Struct) else 1

    @property
    def part(self) -> Member:
        if isinstance(self.type, ArrayOf):
            return Member(self.type.element, self.offset + self.index * self.type.element.cells)
        if isinstance(self.type, Struct):
            held, offset = list(self.type.members.values())[self.index]
            return Member(held, self.offset + offset)
        return Member(self.type, self.offset)


class _Layout:
    """C lets a later value replace an earlier one, and compilers differ on the details. Here that is refused."""

    def __init__(self, scope: Scope) -> None:
        self.values: dict[int, Term] = {}  # by the offset of their first cell
        self._scope, self._taken = scope, set[int]()

    def set(self, offset: int, term: Term) -> None:
        self._require_free(offset, term.type, term.place)
        self._taken.update(range(offset, offset + term.type.cells))
        self.values[offset] = term

    def _require_free(self, offset: int, held: Type, place: Place) -> None:
        self._scope.terms.interpreter.step(place, held.cells)
        if not self._taken.isdisjoint(range(offset, offset + held.cells)):
            raise refusal(place, "this sets a part that is set already", "keep one value")

    def fill(self, braces: Node, held: Type, offset: int) -> int:
        """Gives the number of parts up to the last that was set."""
        scope, path, count = self._scope, [_Cursor(held, offset)], 0
        for item in braces.exprs:
            place = scope.place(item)
            if kind(item) == "NamedInitializer":
                path, item = self._designated(path[0], item.name, place), item.expr
            while path[-1].index >= path[-1].count:
                if len(path) == 1:
                    raise refusal(place, f"there are more values than {held} has room for", "remove some")
                path.pop()
                path[-1].index += 1
            if kind(item) == "InitList":
                self._require_free(path[-1].part.offset, path[-1].part.type, place)
                self.fill(item, *path[-1].part)
            else:
                term = scope.terms.value(scope.term(item))
                while isinstance((part := path[-1].part).type, ArrayOf | Struct) and part.type != term.type:
                    path.append(_Cursor(*part))  # its braces are left out
                self.set(part.offset, scope.terms.converted(term, part.type))
            count = max(count, path[0].index + 1)
            path[-1].index += 1
        return count

    def _designated(self, whole: _Cursor, designators: list[Node], place: Place) -> list[_Cursor]:
        path: list[_Cursor] = []
        for designator in designators:
            path.append(cursor := _Cursor(*path[-1].part) if path else whole)
            if isinstance(cursor.type, ArrayOf):
                index = designator.expr if kind(designator) == "ArrayDesignator" else designator
                cursor.index = self._scope.terms.number(self._scope.term(index), "the index")
            else:
                names = list(cursor.type.members) if isinstance(cursor.type, Struct) else []
                cursor.index = names.index(designator.name) if getattr(designator, "name", "") in names else -1
            if not 0 <= cursor.index < cursor.count:
                raise refusal(place, f"{cursor.type} has no such part")
        return path
