"""Finds what would make a Python function answer otherwise on another call: chance, the clock, input, hidden memory."""

import dis
import pickle
import sys
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from inspect import ismemberdescriptor
from types import CodeType, FrameType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_OUTSIDE = {"_random", "random", "secrets", "uuid", "time", "datetime", "_datetime", "posix", "nt", "_socket", "_io"}
_READS = ("input", "open")
_ATOMS = (str, bytes, int, float, complex, type(None))
_OURS = ("megcert.", "arena.")


class Inspector:
    """Inspects every call that a controller makes. `finding` describes the first one that cannot be followed."""

    def __init__(self) -> None:
        self.finding = ""
        self.asks_for_types = False  # type() and id() tell a stand-in from a number
        self._codes: set[CodeType] = set()
        self._inside_ours: FrameType | None = None  # our outermost frame, while a stand-in is at work

    def watching(self, function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
        """Calls the function, and inspects every call that it makes meanwhile."""
        before, self._inside_ours = sys.getprofile(), None
        sys.setprofile(self._event)
        try:
            return function(*arguments)
        finally:
            sys.setprofile(before)

    def _event(self, frame: FrameType, event: str, called: Any) -> None:
        if self._inside_ours is not None:
            if frame is self._inside_ours and event == "return":
                self._inside_ours = None
            return
        module = str(frame.f_globals.get("__name__", ""))
        if module.startswith(_OURS):
            self._inside_ours = frame if event == "call" else None
        elif self.finding or module.startswith("logging"):
            return
        elif event == "call" and frame.f_code not in self._codes:
            self._codes.add(frame.f_code)
            self.finding = _assignment(frame.f_code)
            if module.partition(".")[0] not in (*sys.stdlib_module_names, "numpy"):
                self.asks_for_types |= not {"type", "id"}.isdisjoint(_globals_read(frame.f_code))
        elif event == "c_call":
            owner = getattr(called, "__self__", None)
            owners = owner.__mro__ if isinstance(owner, type) else type(owner).__mro__
            modules = {_module_of(called), *map(_module_of, owners)}
            printing = called.__name__ in ("write", "flush")
            if (modules & _OUTSIDE and not printing) or (called.__module__ == "builtins" and called.__name__ in _READS):
                self.finding = f"calls {called.__name__}(), whose answer does not follow from the state and the levels"


def _assignment(code: CodeType) -> str:
    names = (step.argval for step in dis.get_instructions(code) if step.opname == "STORE_GLOBAL")
    return next((f"keeps a memory in the global variable {name}" for name in names), "")


def _globals_read(code: CodeType) -> Iterator[str]:
    return (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")


def _module_of(thing: Any) -> str:
    """The name of a thing's module, or "" where `__module__` is no text, as in some compiled classes."""
    module = getattr(thing, "__module__", "")
    return module if isinstance(module, str) else ""


def _slots(kind: type) -> list[str]:
    return [
        name
        for each in kind.__mro__
        for name, part in vars(each).items()
        if "__slots__" in vars(each) and ismemberdescriptor(part)
    ]


def texts_in(function: Callable[..., Any]) -> set[str]:
    """The strings in the function's code, and in all that it can reach."""
    return {value for value in holdings(function).values() if type(value) is str}


def holdings(function: Callable[..., Any]) -> dict[tuple[int, str], object]:
    """Everything that the function can reach and could change, each with a picture of its present content."""
    found: dict[tuple[int, str], object] = {}
    seen, pending = dict[int, object](), deque[tuple[str, Any]]([("the function", function)])
    while pending:
        name, thing = pending.popleft()
        if isinstance(thing, _ATOMS) or id(thing) in seen or _module_of(type(thing)).startswith((*_OURS, "logging")):
            continue
        seen[id(thing)] = thing
        parts = list(_parts(name, thing))
        pending += parts
        for at, (part_name, part) in enumerate(parts):
            found[id(thing), f"{at} {part_name}"] = part if isinstance(part, _ATOMS) else id(part)
        found[id(thing), f"- {name}"] = _inner_state(thing)
    return found


def changed(before: Mapping[tuple[int, str], object], after: Mapping[tuple[int, str], object]) -> str:
    """The name of something that differs, if anything does."""
    keys = (key for key in {**before, **after} if repr(before.get(key, ...)) != repr(after.get(key, ...)))
    return next((name.partition(" ")[2] for _, name in keys), "")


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
    elif isinstance(thing, partial):
        yield from ((name, part) for part in (thing.func, thing.args, thing.keywords))
    elif isinstance(thing, dict):
        yield from ((name, part) for pair in thing.items() for part in pair)
    elif isinstance(thing, list | tuple | set | frozenset | deque):
        yield from ((name, part) for part in thing)
    if isinstance(thing, ModuleType) or _module_of(thing) in sys.stdlib_module_names:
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
