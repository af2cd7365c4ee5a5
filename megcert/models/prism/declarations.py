"""Resolves what a file declares: constants, formulas, copies of modules and variables."""

import contextlib
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from arena import limits, model
from arena.errors import InputError, shown, suggestion
from arena.integers import WORD, Array, rational
from megcert.models.expressions.scope import UNCHANGED, Definition, Renaming, Scope, Unset
from megcert.models.expressions.syntax import parse
from megcert.models.expressions.terms import Term, a_type
from megcert.models.prism.syntax import Command, Constant, Copy, Declared, File, Module, Name

_INT = 1 << 31  # an int without a range has 32 bits, as in PRISM


class Instance(NamedTuple):
    """A module, or a copy of one."""

    name: str
    variables: list[Declared]
    commands: list[Command]
    renaming: Renaming


class Slot(NamedTuple):
    """A variable of the model."""

    name: str
    module: str | None  # None for a global
    low: int
    high: int
    boolean: bool
    initial: int


class Declarations:
    def __init__(self, file: File, given: Mapping[str, object]) -> None:
        self.modules = _instances(file)
        variables = _variables(file, self.modules)
        defined = [each.name for each in file.constants] + [each.name for each in file.formulas]
        require_distinct([*defined, *(name for name, _, _ in variables)], "name")
        self.scope, self._file, self._given = _scope(file, given), file, given
        self.slots = [self._slot(name.text, declared, module) for name, declared, module in variables]
        for slot in self.slots:
            self.scope.add_input(slot.name, slot.low, slot.high, slot.boolean)
        for name in defined:
            with contextlib.suppress(Unset):  # a constant needs a value only if the model uses it
                self.scope.check(name.text, name.place)
        for name, declared, _ in variables:
            if file.initial is not None and declared.initial is not None:
                cause = f"{name.text} has an initial value, and there is an init block"
                raise declared.initial.place.error(cause, "keep one of them")

    def declared(self, labels: Mapping[str, Array]) -> model.Declared:
        """The constants, formulas and labels that the game keeps.

        Only a label that the file does not define keeps a column.
        """
        definitions = _definitions(self._file)
        for name, kind in ((each.name.text, each.type) for each in self._file.constants):
            if name in self._given:
                definitions[name] = Definition(parse(str(_read(self._given[name])).lower()), kind)
        definitions |= {f'"{name.text}"': Definition(expression) for name, expression in self._file.labels}
        unset = [each.name.text for each in self._file.constants if each.name.text not in definitions]
        return model.Declared(
            definitions, unset, {name: labels[name] for name in labels if f'"{name}"' not in definitions}
        )

    def _slot(self, name: str, declared: Declared, module: Instance | None) -> Slot:
        renaming, place = module.renaming if module else UNCHANGED, declared.name.place
        low, high, initial = (0, 1, 0) if declared.type == "bool" else (-_INT, _INT - 1, 0)
        if declared.range is not None:
            low, high = (self.scope.fixed(end, "int", f"the range of {name}", renaming) for end in declared.range)
            initial = low
        if max(abs(low), abs(high)) >= WORD:
            raise place.error(f"the range of {name} needs more than 62 bits", "use a smaller one")
        if low > high:
            raise place.error(f"the range of {name}, [{low}..{high}], is empty", "put the lower bound first")
        if declared.initial is not None:
            initial = self.scope.fixed(declared.initial, declared.type, f"the initial value of {name}", renaming)
            if not low <= initial <= high:
                cause = f"the initial value of {name}, {shown(initial)}, is outside its range [{low}..{high}]"
                raise declared.initial.place.error(cause, "change one of them")
        return Slot(name, module.name if module else None, low, high, declared.type == "bool", initial)


def require_distinct(names: Iterable[Name], what: str) -> None:
    first: dict[str, Name] = {}
    for name in names:
        if name.text in first:
            cause = f"the {what} {shown(name.text)} is declared twice, also at {first[name.text].place}"
            raise name.place.error(cause, "rename one")
        first[name.text] = name


def _instances(file: File) -> list[Instance]:
    require_distinct((module.name for module in file.modules), "module")
    modules = {module.name.text: module for module in file.modules}
    instances = []
    for module in file.modules:
        if isinstance(module, Copy):
            original, renaming = _original(module, modules), Renaming(module.renaming)
        else:
            original, renaming = module, UNCHANGED
        instances.append(Instance(module.name.text, original.variables, original.commands, renaming))
    return instances


def _original(copy: Copy, modules: Mapping[str, Module | Copy]) -> Module:
    name, place = copy.original
    original = modules.get(name)
    if original is None:
        raise place.error(f"there is no module {shown(name)}", suggestion(name, modules, "declare it"))
    if isinstance(original, Copy):
        raise place.error(f"the module {name} is itself a copy", "copy a module that is written out")
    for variable in original.variables:
        if variable.name.text not in copy.renaming:
            cause = f"the copy does not rename the variable {variable.name.text}"
            raise copy.name.place.error(cause, "rename each variable of the module")
    return original


def _variables(file: File, modules: list[Instance]) -> list[tuple[Name, Declared, Instance | None]]:
    if len(file.globals) + sum(len(module.variables) for module in modules) > limits.PRISM_VARIABLES:
        raise InputError(f"the model has more than {limits.PRISM_VARIABLES:,} variables", "use a smaller model")
    variables: list[tuple[Name, Declared, Instance | None]] = [(each.name, each, None) for each in file.globals]
    for written, module in zip(file.modules, modules, strict=True):
        for declared in module.variables:
            place = written.name.place if isinstance(written, Copy) else declared.name.place
            variables.append((Name(module.renaming(declared.name.text), place), declared, module))
    return variables


def _definitions(file: File) -> dict[str, Definition]:
    formulas = {formula.name.text: Definition(formula.expression) for formula in file.formulas}
    return formulas | {
        each.name.text: Definition(each.expression, each.type) for each in file.constants if each.expression
    }


def _scope(file: File, given: Mapping[str, object]) -> Scope:
    constants, definitions = {constant.name.text: constant for constant in file.constants}, _definitions(file)
    undefined = [name for name in constants if name not in definitions]
    scope = Scope(definitions, [name for name in undefined if name not in given])
    for name, value in given.items():
        if name not in constants:
            otherwise = f"it leaves open {shown(', '.join(undefined))}" if undefined else "it leaves none open"
            raise InputError(f"the model has no constant {shown(name)}", suggestion(name, undefined, otherwise))
        if name in definitions:
            fix = "remove that value, so that it can be given from outside"
            raise constants[name].name.place.error(f"the constant {name} has a value in the model already", fix)
        scope.add_value(name, _given(scope, constants[name], value))
    return scope


def _given(scope: Scope, constant: Constant, value: object) -> Term:
    name, place = constant.name
    read = _read(value)
    if constant.type == "int" and isinstance(read, Fraction) and read.denominator == 1:
        return scope.literal(read.numerator, place)
    if isinstance(read, bool if constant.type == "bool" else Fraction) and constant.type != "int":
        return scope.literal(read, place)
    fix = {"bool": "give true or false", "int": "give a whole number", "double": "give a number"}[constant.type]
    raise place.error(f"the constant {name} is {a_type(constant.type)}, but is given {shown(value)}", fix)


def _read(value: object) -> bool | Fraction | None:
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        return Fraction(value)
    word = str(value).strip().lower()
    if word in ("true", "false"):
        return word == "true"
    try:
        return rational(value)
    except InputError:
        return None
