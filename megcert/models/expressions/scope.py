"""Gives the names in an expression their meaning."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice

from arena import limits
from arena.errors import InputError, shown, suggestion
from arena.integers import integer, rational
from megcert.models.expressions.circuit import Gate, too_many_operations
from megcert.models.expressions.syntax import Expression, Item
from megcert.models.expressions.terms import Algebra, Term, Type, a_type
from megcert.models.expressions.tokens import Place, is_quoted


class Unset(InputError):
    """Raised where a constant is used that has no value."""


@dataclass(frozen=True)
class Definition:
    """A formula or a constant.

    A formula has no `type` and stands for its text, so a module's renaming reaches into it.
    """

    expression: Expression
    type: Type | None = None


@dataclass(frozen=True, eq=False)
class Renaming:
    names: Mapping[str, str] = field(default_factory=dict)

    def __call__(self, name: str) -> str:
        return self.names.get(name, name)


UNCHANGED = Renaming()
_Key = tuple[str, Renaming]


@dataclass
class _Frame:
    key: _Key | None  # the definition that is being written out, if any
    items: Sequence[Item]
    renaming: Renaming
    at: int = 0


class Scope:
    def __init__(self, definitions: Mapping[str, Definition] | None = None, unset: Sequence[str] = ()) -> None:
        self.algebra = Algebra()
        self.inputs: list[Gate] = []
        self._definitions = definitions or {}
        self._unset = dict.fromkeys(unset)
        self._known: dict[_Key, Term] = {}
        self._steps = 0

    def add_value(self, name: str, term: Term) -> None:
        self._known[name, UNCHANGED] = term

    def add_input(self, name: str, low: int, high: int, boolean: bool) -> None:
        """Adds a variable, or a label, whose name includes its quotes."""
        self.add_value(name, self.algebra.term(self.new_input(low, high, boolean)))

    def new_input(self, low: int, high: int, boolean: bool = False) -> Gate:
        """A new input gate. Columns must later be given in the order in which the inputs were made."""
        self.inputs.append(self.algebra.circuit.input(low, high, boolean))
        return self.inputs[-1]

    def typed(self, expression: Expression, kind: Type, what: str, renaming: Renaming = UNCHANGED) -> Term:
        return _as_type(self._term(expression, renaming), kind, what, expression)

    def check(self, name: str, place: Place) -> None:
        """Raises the errors of a definition, even if nothing uses it."""
        self._term(Expression((Item("name", name, place),), place), UNCHANGED)

    def literal(self, value: bool | int | Fraction, place: Place) -> Term:
        term = self.algebra.constant(value, place)
        if term.fault is not self.algebra.faults.none:
            raise self.algebra.faults.error(term.fault.low)
        return term

    def fixed(self, expression: Expression, kind: Type, what: str, renaming: Renaming = UNCHANGED) -> int:
        """The value of an int or a bool that is the same in every state."""
        term = self.typed(expression, kind, what, renaming)
        self._require_constant(term, what, expression)
        return term.value.low

    def _require_constant(self, term: Term, what: str, expression: Expression) -> None:
        if not (term.value.constant and term.denominator.constant and term.fault.constant):
            raise expression.place.error(f"{what} depends on a variable", "use only constants in it")
        if term.fault is not self.algebra.faults.none:
            raise self.algebra.faults.error(term.fault.low)

    def _term(self, expression: Expression, renaming: Renaming) -> Term:
        frames, values = [_Frame(None, expression.items, renaming)], list[Term]()
        opened: set[_Key] = set()
        while frames:
            frame = frames[-1]
            if frame.at == len(frame.items):
                frames.pop()
                if frame.key is not None:
                    self._known[frame.key] = self._defined(frame.key[0], values.pop())
                continue
            item = frame.items[frame.at]
            if item.kind != "name":
                values.append(self._applied(item, frame.renaming, values))
            elif (key := self._key(item, frame.renaming)) in self._known:
                values.append(self._known[key])
            elif key in opened:
                raise item.place.error(f"{shown(key[0])} is defined in terms of itself", "break the circle")
            else:
                opened.add(key)
                frames.append(_Frame(key, self._definitions[key[0]].expression.items, key[1]))
                continue
            frame.at += 1
            self._steps += 1
            if self._steps > limits.EXPRESSION_OPERATIONS:
                raise too_many_operations()
        return values[0]

    def _key(self, item: Item, renaming: Renaming) -> _Key:
        definition = self._definitions.get(item.text)
        if definition is not None and definition.type is None:
            return item.text, renaming
        name = renaming(item.text)
        if name in self._definitions or (name, UNCHANGED) in self._known:
            return name, UNCHANGED
        if name in self._unset:
            example = ",".join(f"{each}=..." for each in islice(self._unset, 12))
            raise Unset(
                f"the constant {name} is undefined", f"give it a value, as in --const {example}", str(item.place)
            )
        names = [*self._definitions, *(known for known, _ in self._known)]
        if is_quoted(name):
            labels = [label[1:-1] for label in names if is_quoted(label)]
            fix = suggestion(name[1:-1], labels, "labels are for conditions on a model that defines them")
            raise item.place.error(f"there is no label {shown(name[1:-1])}", fix)
        if f'"{name}"' in names:
            raise item.place.error(f"{shown(name)} is a label", "write it in double quotes")
        fix = suggestion(name, (known for known in names if not is_quoted(known)), "declare it")
        raise item.place.error(f"there is no constant, formula or variable {shown(name)} here", fix)

    def _defined(self, name: str, term: Term) -> Term:
        definition = self._definitions[name]
        if definition.type is None:
            return term
        term = _as_type(term, definition.type, f"the constant {name}", definition.expression)
        self._require_constant(term, f"the constant {name}", definition.expression)
        return term

    def _applied(self, item: Item, renaming: Renaming, values: list[Term]) -> Term:
        if item.kind == "literal":
            return self._literal(item)
        operands = values[-item.operands :]
        del values[-item.operands :]
        if item.kind == "function":
            return self.algebra.call(renaming(item.text), operands, item.place)
        return self.algebra.apply(item.text, operands, item.place)

    def _literal(self, item: Item) -> Term:
        if item.text in ("true", "false"):
            return self.algebra.constant(item.text == "true", item.place)
        key = item.text, UNCHANGED
        if key in self._known:
            return self._known[key]
        try:
            value = integer(item.text) if item.text.isdigit() else rational(item.text)
        except ValueError:
            raise item.place.error(f"the number {shown(item.text)} is too long", "use a smaller one") from None
        self._known[key] = self.literal(value, item.place)
        return self._known[key]


def _as_type(term: Term, kind: Type, what: str, expression: Expression) -> Term:
    if term.type == kind or (term.type, kind) == ("int", "double"):
        return term._replace(type=kind)
    fixes = {"bool": "compare it, as in x>0", "int": "round it with floor, ceil or round", "double": "give a number"}
    fix = "write (b ? 1 : 0) to count a bool" if term.type == "bool" else fixes[kind]
    raise expression.place.error(f"type error: {what} must be {a_type(kind)}, but is {a_type(term.type)}", fix)
