"""What a Python function can reach and could change, where it might hide a memory."""

import io
import pickle
import sys
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from copy import copy
from functools import partial
from inspect import ismemberdescriptor
from types import BuiltinMethodType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from megcert.strategies.rules.purity import OURS, module_of

_ATOMS = (str, bytes, int, float, complex, type(None))
_CONTAINERS = (dict, list, set, deque, bytearray)
_Picture = dict[tuple[int, str], object]


class Holdings:
    """A picture of the function's holdings, to compare with later."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, (self._picture, named) = function, _pictured(function)
        things = [thing for _, thing in named]
        iterators = (name for name, each in named if isinstance(each, Iterator) and not isinstance(each, io.IOBase))
        self.iterator = next(iterators, "")  # the name of one; no picture shows how far it has come
        own = [thing for thing in things if module_of(thing) not in sys.stdlib_module_names]
        attributes = (getattr(thing, "__dict__", None) for thing in own)
        self._containers: list[Any] = [thing for thing in things if isinstance(thing, _CONTAINERS)]
        self._containers += [each for each in attributes if isinstance(each, Mapping)]
        self.ids = set(map(id, [*things, *self._containers]))
        self._cells = [cell for thing in things if isinstance(thing, FunctionType) for cell in thing.__closure__ or ()]
        self._slots = [(thing, name) for thing in own for name in _slots(type(thing))]
        self._arrays = [thing for thing in things if isinstance(thing, np.ndarray)]
        self._copies = self._copied()

    def changed(self) -> str:
        """The name of something that differs, if anything does."""
        before, after = self._picture, _pictured(self._function)[0]
        keys = (key for key in {**before, **after} if repr(before.get(key, ...)) != repr(after.get(key, ...)))
        self._copies = self._copied()
        return next((name.partition(" ")[2] for _, name in keys), "")

    def may_have_changed(self) -> bool:
        """Much quicker than `changed`, so that it can be asked after each call."""
        with suppress(Exception):  # the comparison of two different values runs the user's code
            return (self._containers, self._other_contents()) != self._copies
        return True

    def _copied(self) -> tuple[list[Any], list[Any]]:
        copies = [copy(each) if isinstance(each, _CONTAINERS) else dict(each) for each in self._containers]
        return copies, self._other_contents()

    def _other_contents(self) -> list[Any]:
        slots = (getattr(thing, name, None) for thing, name in self._slots)
        return [*map(_content, self._cells), *slots, *map(_inner_state, self._arrays)]


def _slots(kind: type) -> list[str]:
    return [
        name
        for each in kind.__mro__
        for name, part in vars(each).items()
        if "__slots__" in vars(each) and ismemberdescriptor(part)
    ]


def texts_in(function: Callable[..., Any]) -> set[str]:
    """The strings in the function's code, and in all that it can reach."""
    return {value for value in _pictured(function)[0].values() if type(value) is str}


def _pictured(function: Callable[..., Any]) -> tuple[_Picture, list[tuple[str, Any]]]:
    """The present content of everything that the function can reach, and those things with their names."""
    found: _Picture = {}
    seen, pending = dict[int, tuple[str, Any]](), deque[tuple[str, Any]]([("the function", function)])
    while pending:
        name, thing = pending.popleft()
        if isinstance(thing, _ATOMS) or id(thing) in seen or module_of(type(thing)).startswith((*OURS, "logging")):
            continue
        seen[id(thing)] = name, thing
        parts = list(_parts(name, thing))
        pending += parts
        for at, (part_name, part) in enumerate(parts):
            found[id(thing), f"{at} {part_name}"] = part if isinstance(part, _ATOMS) else id(part)
        found[id(thing), f"- {name}"] = _inner_state(thing)
    return found, list(seen.values())


def _parts(name: str, thing: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(thing, FunctionType):
        names = _names(thing.__code__)
        for each in sorted(names & thing.__globals__.keys()):
            yield each, (value := thing.__globals__[each])
            if isinstance(value, ModuleType):
                yield from ((f"{each}.{key}", vars(value)[key]) for key in sorted(names & vars(value).keys()))
        for each, cell in zip(thing.__code__.co_freevars, thing.__closure__ or (), strict=True):
            yield each, _content(cell)
        yield from ((name, constant) for constant in _constants(thing.__code__))
        yield from (("a default argument", value) for value in (thing.__defaults__, thing.__kwdefaults__))
    if isinstance(thing, MethodType):
        yield from (("self", thing.__self__), (name, thing.__func__))
    elif isinstance(thing, BuiltinMethodType) and isinstance(thing.__self__, (*_CONTAINERS, Iterator)):
        yield name, thing.__self__
    elif isinstance(thing, partial):
        yield from ((name, part) for part in (thing.func, thing.args, thing.keywords))
    elif isinstance(thing, dict):
        yield from ((name, part) for pair in thing.items() for part in pair)
    elif isinstance(thing, list | tuple | set | frozenset | deque):
        yield from ((name, part) for part in thing)
    if isinstance(thing, ModuleType) or module_of(thing) in sys.stdlib_module_names:
        return
    attributes = getattr(thing, "__dict__", None)
    if isinstance(attributes, Mapping):
        yield from ((f"{name}.{key}", value) for key, value in attributes.items() if str(key)[:4] != "_abc")
    yield from ((f"{name}.{key}", getattr(thing, key, None)) for key in _slots(type(thing)))
    yield from ((name, kind) for kind in (thing.__bases__ if isinstance(thing, type) else [type(thing)]))


def _content(cell: Any) -> Any:
    try:
        return cell.cell_contents
    except ValueError:
        return None


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


def _constants(code: CodeType) -> Iterator[Any]:
    for constant in code.co_consts:
        yield from _constants(constant) if isinstance(constant, CodeType) else [constant]


def _inner_state(thing: Any) -> object:
    """The state of an array, a buffer or a random generator, which does not show in its attributes."""
    if isinstance(thing, np.ndarray):
        return hash(thing.tobytes())
    if isinstance(thing, bytearray):
        return bytes(thing)
    if isinstance(thing, np.random.Generator):
        return str(thing.bit_generator.state)
    if isinstance(thing, np.random.RandomState):
        return pickle.dumps(thing)
    if type(owner := getattr(thing, "__self__", None)) is np.random.RandomState:
        return _inner_state(owner)
    return None
