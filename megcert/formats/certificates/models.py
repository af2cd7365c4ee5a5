"""What a certificate keeps of a model, so that a strategy's file can be read against the certificate alone.

The checker ignores it. `verify --game` confirms that it is the model's.
"""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

import msgspec
import numpy as np
from msgspec import Struct

from arena.clock import Clock
from arena.errors import InputError
from arena.game import Game, changed
from arena.integers import exact, rational, whole_if_possible
from arena.model import Declared, Modelled, Originals, Variable
from certify import checker
from megcert.formats.certificates.fields import Document
from megcert.formats.certificates.signals import signal_fields
from megcert.formats.certificates.values import Unwritable, read_value, written_value
from megcert.formats.native import read_game
from megcert.models.expressions.scope import Definition
from megcert.models.expressions.syntax import Expression, parse

_NUMBERS: dict[str, type] = {"float": float, "Fraction": Fraction, "Decimal": Decimal, "int": int}


class _Variable(Struct):
    name: str
    values: list[int | bool]
    texts: list[str]


class _Python(Struct):
    """The values that a Python model was explored from. `states` is None if some of them cannot be written."""

    states: list[Any] | None
    index: list[int]
    actions: dict[str, Any]
    numbers: list[str]


class _Model(Struct, forbid_unknown_fields=True):
    variables: list[_Variable]
    goal: _Variable | None
    status: list[Literal[0, 1, 2]]
    leaving: list[int]
    resolution: list[str]
    definitions: dict[str, tuple[str, Literal["bool", "int", "double"] | None]]
    unset: list[str]
    labels: dict[str, list[int]]  # the states at which each holds
    python: _Python | None


def naming_fields(game: Game) -> Document | None:
    """The field `model`. None for a game whose states and edges say all that a strategy's file may name."""
    if game.rounds:
        return signal_fields(game.rounds)
    return _model_fields(game.model) if game.model else None


def _model_fields(model: Modelled) -> Document:
    def written(variable: Variable) -> _Variable:
        return _Variable(variable.name, variable.column.tolist(), list(variable.texts))

    declared = model.declared
    fields = _Model(
        variables=list(map(written, model.variables)),
        goal=written(model.goal) if model.goal else None,
        status=model.status.tolist(),
        leaving=model.leaving.tolist(),
        resolution=list(map(str, model.resolution)),
        definitions={name: (_text(each.expression), each.type) for name, each in declared.definitions.items()},
        unset=list(declared.unset),
        labels={name: np.flatnonzero(column).tolist() for name, column in declared.labels.items()},
        python=_python(model.originals) if model.originals else None,
    )
    return dict(msgspec.to_builtins(fields))


def _python(originals: Originals) -> _Python:
    numbers = [number.__name__ for number in originals.numbers]
    try:
        actions = {name: written_value(action) for name, action in originals.actions.items()}
        return _Python(list(map(written_value, originals.states)) or None, originals.index.tolist(), actions, numbers)
    except Unwritable:
        return _Python(None, [], {}, numbers)


def _text(expression: Expression) -> str:
    """With brackets around every operation."""
    done: list[str] = []
    for item in expression.items:
        operands = [done.pop() for _ in range(item.operands)][::-1]
        if item.kind == "function":
            done.append(f"{item.text}({', '.join(operands)})")
        elif item.operands == 3:
            done.append("({} ? {} : {})".format(*operands))
        elif operands:
            done.append(f"({' '.join([*operands[:-1], item.text, operands[-1]])})")
        else:
            done.append(item.text)
    return done[0]


def game_in(certificate: checker.Certificate, namespace: Mapping[str, Any] | None = None) -> Game:
    """The game that the certificate holds. A Python function's `namespace` gives the classes of the model's states."""
    held = certificate.game
    clock = Clock(
        np.ones(len(held.source), dtype=np.int64),
        unit=tuple(unit for _, _, unit in held.clock),
        own_ticks={d: exact(ticks) for d, (ticks, _, _) in enumerate(held.clock)},
        own_rounds={d: per_round for d, (_, per_round, _) in enumerate(held.clock)},
    )
    refills = {d: np.array(sorted(edges)) for d, edges in enumerate(held.refills) if edges}
    game = changed(read_game(certificate.fields["game"]), clock=clock, refills=refills)
    naming = certificate.fields.get("model")
    if naming is None or (type(naming) is dict and "signals" in naming):
        checker.need(set(certificate.units) <= {1}, "malformed model: it is missing, although the levels have units")
        return game
    try:
        model = msgspec.convert(naming, _Model)
    except msgspec.ValidationError as error:
        raise checker.Invalid(f"malformed model: {error}") from None
    return changed(game, model=_modelled(model, certificate, namespace))


def _modelled(model: _Model, certificate: checker.Certificate, namespace: Mapping[str, Any] | None) -> Modelled:
    proper = len(model.status)

    def read(variable: _Variable) -> Variable:
        values = checker.items(variable.values, "model.variables", proper)
        if variable.texts:
            checker.integers(values, "model.variables", None, 0, len(variable.texts))
        is_boolean = all(type(value) is bool for value in values)
        return Variable(variable.name, np.array(values, dtype=bool) if is_boolean else exact(values), variable.texts)

    leaving = checker.integers(model.leaving, "model.leaving", len(certificate.game.names) - proper, 0, proper)
    steps = checker.fractions(model.resolution, "model.resolution", certificate.count)
    checker.need(all(step and step > 0 for step in steps), "malformed model.resolution: each must be above 0")
    checker.need(all((*model.definitions, *model.unset)), "malformed model: a name is empty")
    labels = {
        name: np.isin(np.arange(proper), checker.integers(states, "model.labels", None, 0, proper))
        for name, states in model.labels.items()
    }
    definitions = {name: Definition(parse(text), kind) for name, (text, kind) in model.definitions.items()}
    return Modelled(
        proper,
        tuple(map(read, model.variables)),
        read(model.goal) if model.goal else None,
        np.array(model.status, dtype=np.int64),
        np.array(leaving, dtype=np.int64),
        tuple(map(whole_if_possible, certificate.units)),
        declared=Declared(definitions, model.unset, labels),
        originals=_originals(model.python, proper, certificate.count, namespace) if model.python else None,
        resolution=tuple(map(rational, steps)),
    )


def _originals(python: _Python, proper: int, dimensions: int, namespace: Mapping[str, Any] | None) -> Originals:
    """Only a Python function needs the values themselves."""
    if namespace is None:
        return Originals((), np.zeros(proper, dtype=np.int64), {}, ())
    if python.states is None or not _NUMBERS.keys() >= set(checker.items(python.numbers, "model.python", dimensions)):
        raise InputError("the function is called with values that the certificate cannot hold", "give --game")
    index = checker.integers(python.index, "model.python", proper, 0, len(python.states))
    return Originals(
        [read_value(state, namespace) for state in python.states],
        np.array(index, dtype=np.int64),
        {name: read_value(action, namespace) for name, action in python.actions.items()},
        [_NUMBERS[name] for name in python.numbers],
    )
