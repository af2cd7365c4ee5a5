"""Turns commands into gates, and groups them into the actions that modules take together."""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from arena.errors import shown, suggestion
from megcert.models.expressions.circuit import Gate
from megcert.models.expressions.faults import Mistake
from megcert.models.expressions.program import Evaluator
from megcert.models.expressions.terms import Term
from megcert.models.expressions.tokens import Place
from megcert.models.prism.declarations import Declarations, Instance
from megcert.models.prism.keys import Keys
from megcert.models.prism.syntax import Command, Name, Named, Update

_ROUNDING = Fraction(1, 100_000)  # by which probabilities may miss a sum of 1, as in PRISM
ODDS_UNIT = 1 << 16  # odds count in these parts of 1, and at least one; they guide a controller and decide no verdict


class Compiled(NamedTuple):
    guard: int  # an output of `Commands.guards`
    effect: Evaluator  # a fault; then for each update, whether it is possible, its shift and its odds


class Action(NamedTuple):
    """An action, with a part for each module that takes part in it.

    A choice takes one enabled command of each part.

    A command without a label is an action of its own.
    """

    name: str
    label: str
    owned_as: str  # what a player lists to own it
    place: Place
    parts: list[list[Compiled]]


class Commands:
    """The compiled commands. A guard here also requires that each other part of its action has an enabled command."""

    def __init__(self, declarations: Declarations, keys: Keys) -> None:
        self._scope, self._keys = declarations.scope, keys
        self._algebra = self._scope.algebra
        self._circuit, self._faults = self._algebra.circuit, self._algebra.faults
        self._index = {slot.name: at for at, slot in enumerate(keys.slots)}
        self._outputs = [self._faults.none]
        grouped = _grouped(declarations.modules)
        self.actions = [self._action(name, parts) for name, parts in grouped.items()]
        self.written_guards = {
            name: [([command.guard for command in commands], module.renaming) for module, commands in parts]
            for name, parts in grouped.items()
        }
        self.guards = Evaluator(self._scope.inputs, self._outputs)  # a fault, and then the guards

    def _action(self, name: str, parts: Sequence[tuple[Instance, list[Command]]]) -> Action:
        circuit = self._circuit
        guards = [[self._guard(command, module) for command in commands] for module, commands in parts]
        enabled = circuit.true
        if len(parts) > 1:
            enabled = reduce(circuit.both, (reduce(circuit.either, part) for part in guards))
        module, (command, *_) = parts[0]
        label = module.renaming(command.action.text)
        action = Action(name, label, f"[{label}]" if label else module.name, command.action.place, [])
        written: dict[str, Gate] = {}  # for a global, where an earlier part may assign to it
        for (module, commands), part in zip(parts, guards, strict=True):
            action.parts.append([])
            for command, guard in zip(commands, part, strict=True):
                action.parts[-1].append(Compiled(len(self._outputs), self._effect(command, module, written)))
                self._outputs.append(circuit.both(guard, enabled))
            for command, guard in zip(commands, part, strict=True):
                for variable, _ in _assigned(command, module):
                    if self._keys.slots[self._index[variable]].module is None:
                        written[variable] = circuit.either(written.get(variable, circuit.false), guard)
        return action

    def _guard(self, command: Command, module: Instance) -> Gate:
        guard = self._scope.typed(command.guard, "bool", "a guard", module.renaming)
        self._outputs[0] = self._faults.first(self._outputs[0], guard.fault)
        return guard.value

    def _effect(self, command: Command, module: Instance, written: dict[str, Gate]) -> Evaluator:
        circuit, faults = self._circuit, self._faults
        chances = [self._chance(update, module) for update in command.updates]
        found = [chance.fault for chance in chances]
        outputs = []
        for update, chance in zip(command.updates, chances, strict=True):
            possible = circuit.less(circuit.zero, chance.value)
            shift, fault = self._update(update, module)
            found.append(faults.only_if(possible, fault))
            odds = circuit.quotient(circuit.multiply(chance.value, circuit.integer(ODDS_UNIT)), chance.denominator)
            odds = circuit.maximum(circuit.one, circuit.minimum(odds, circuit.integer(ODDS_UNIT)))
            outputs += [possible, circuit.choose(possible, shift, circuit.zero), odds]
        found.append(self._sum_fault(chances, command.action.place))
        for variable, place in _assigned(command, module):
            if variable in written:
                cause = f"two modules assign to the global {variable} in one action"
                found.append(faults.when(written[variable], Mistake(place, cause, "let one module do it")))
        return Evaluator(self._scope.inputs, [faults.first(*found), *outputs])

    def _chance(self, update: Update, module: Instance) -> Term:
        circuit = self._circuit
        if update.probability is None:
            return self._algebra.term(circuit.one)
        chance = self._scope.typed(update.probability, "double", "a probability", module.renaming)
        culprit = chance.value, chance.denominator
        mistake = Mistake(update.probability.place, "the probability is {}", "keep it between 0 and 1", culprit)
        negative = self._faults.when(circuit.less(chance.value, circuit.zero), mistake)
        return chance._replace(fault=self._faults.first(chance.fault, negative))

    def _sum_fault(self, chances: list[Term], place: Place) -> Gate:
        algebra = self._algebra
        total = algebra.apply("+", chances, place)
        below = algebra.apply("<", [total, algebra.constant(1 - _ROUNDING, place)], place)
        above = algebra.apply(">", [total, algebra.constant(1 + _ROUNDING, place)], place)
        culprit = total.value, total.denominator
        mistake = Mistake(place, "the probabilities sum to {}", "make them sum to 1", culprit)
        wrong = self._faults.when(self._circuit.either(below.value, above.value), mistake)
        return self._faults.first(total.fault, wrong)

    def _update(self, update: Update, module: Instance) -> tuple[Gate, Gate]:
        """What an update adds to the state's key, and the update's fault."""
        shift, fault = self._circuit.zero, self._faults.none
        seen = set()
        for assignment in update.assignments:
            at = self._target(assignment.name, module)
            if at in seen:
                raise assignment.name.place.error(f"{assignment.name.text} is assigned twice in one update", "keep one")
            seen.add(at)
            more, its_fault = self._assignment(at, assignment, module)
            shift, fault = self._circuit.add(shift, more), self._faults.first(fault, its_fault)
        return shift, fault

    def _target(self, variable: Name, module: Instance) -> int:
        name = module.renaming(variable.text)
        if name not in self._index:
            fix = suggestion(name, self._index, "declare it")
            raise variable.place.error(f"there is no variable {shown(name)} to assign to", fix)
        owner = self._keys.slots[self._index[name]].module
        if owner not in (None, module.name):
            cause = f"the module {module.name} assigns to {name}, which belongs to {owner}"
            raise variable.place.error(cause, "make it a global, or synchronise the two modules")
        return self._index[name]

    def _assignment(self, at: int, assignment: Named, module: Instance) -> tuple[Gate, Gate]:
        circuit, slot = self._circuit, self._keys.slots[at]
        what = f"the new value of {slot.name}"
        term = self._scope.typed(assignment.expression, "bool" if slot.boolean else "int", what, module.renaming)
        old, new = self._scope.inputs[at], term.value
        if slot.boolean:
            old, new = (circuit.choose(value, circuit.one, circuit.zero) for value in (old, new))
        low, high = circuit.integer(slot.low), circuit.integer(slot.high)
        cause = f"the update sets {slot.name} to {{}}, outside its range [{slot.low}..{slot.high}]"
        mistake = Mistake(assignment.name.place, cause, "guard the command, or widen the range", (new, circuit.one))
        outside = self._faults.when(circuit.either(circuit.less(new, low), circuit.less(high, new)), mistake)
        shift = circuit.multiply(circuit.subtract(new, old), circuit.integer(self._keys.strides[at]))
        return shift, self._faults.first(term.fault, outside)


def _assigned(command: Command, module: Instance) -> list[tuple[str, Place]]:
    names = (assignment.name for update in command.updates for assignment in update.assignments)
    return [(module.renaming(name.text), name.place) for name in names]


def _grouped(modules: Sequence[Instance]) -> dict[str, list[tuple[Instance, list[Command]]]]:
    """For each action, the commands of each module. The third command of robot, if it has no label, is robot.3."""
    actions: dict[str, list[tuple[Instance, list[Command]]]] = {}
    for module in modules:
        for number, command in enumerate(module.commands, 1):
            parts = actions.setdefault(module.renaming(command.action.text) or f"{module.name}.{number}", [])
            if not parts or parts[-1][0] is not module:
                parts.append((module, []))
            parts[-1][1].append(command)
    return actions
