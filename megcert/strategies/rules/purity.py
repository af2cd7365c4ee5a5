"""Finds what would make a Python function answer otherwise on another call: chance, the clock, input, hidden memory."""

import dis
import gc
import re
import sys
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import contextmanager
from types import CodeType, FrameType, ModuleType
from typing import Any

_OUTSIDE = {"_random", "random", "secrets", "uuid", "time", "datetime", "_datetime", "posix", "nt", "_socket", "_io"}
_READS = ("input", "open")
_STORES = {"STORE_ATTR", "STORE_SUBSCR", "STORE_SLICE", "DELETE_ATTR", "DELETE_SUBSCR"}
_CHANGES = re.compile(
    r"(append|extend|pop)(left)?|add|clear|discard|fill|insert|popitem|put|remove|reverse|rotate|sort|\w*update"
    r"|set(default|attr|item)|del(attr|item)"
)
_OPERATOR = re.compile(r"__r?(add|sub|mul|truediv|floordiv|mod|divmod|pow|and|x?or|[lr]shift|[lg][te]|eq|ne)__")
OURS = ("megcert.", "arena.")


class Inspector:
    """Looks at every call that the function makes. `finding` is the first that cannot be followed."""

    def __init__(self, held: Container[int]) -> None:
        self._held = held  # the id of each object that the function can reach between calls
        self.finding = ""
        self.asks_for_types = False  # type(), id() and float.__add__() tell a stand-in from a number
        self.may_write = False  # it changes some object, which may be a local one
        self.advances = False  # it takes the next value of some iterator
        self.catches = False  # it has a `try` or a `with`, which could hide that a stand-in was not taken for a number
        self._codes: set[CodeType] = set()
        self._inside_ours: FrameType | None = None  # our outermost frame, while a stand-in is at work

    def watching(self, function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
        """Calls the function."""
        before, self._inside_ours = sys.getprofile(), None
        with _no_collection():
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
        if module.startswith(OURS):
            self._inside_ours = frame if event == "call" else None
        elif self.finding or module.startswith("logging"):
            return
        elif event == "call" and frame.f_code not in self._codes:
            self._codes.add(frame.f_code)
            self.finding = _assignment(frame.f_code)
            if _is_users(module):
                self.may_write |= _writes(frame.f_code)
                self.catches |= bool(frame.f_code.co_exceptiontable)
                self.asks_for_types |= not {"type", "id"}.isdisjoint(_globals_read(frame.f_code))
                self.asks_for_types |= any(map(_OPERATOR.fullmatch, frame.f_code.co_names))
        elif event == "c_call":
            owner = getattr(called, "__self__", None)
            owners = owner.__mro__ if isinstance(owner, type) else type(owner).__mro__
            modules = {module_of(called), *map(module_of, owners)}
            may_be_held = id(owner) in self._held or isinstance(owner, ModuleType)  # as for setattr()
            self.may_write |= may_be_held and bool(_CHANGES.fullmatch(called.__name__))
            self.advances |= called.__name__ in ("next", "send")
            printing = called.__name__ in ("write", "flush")
            if (modules & _OUTSIDE and not printing) or (called.__module__ == "builtins" and called.__name__ in _READS):
                self.finding = f"calls {called.__name__}(), whose answer does not follow from the state and the levels"


def raised_in(call: Callable[[], object]) -> list[tuple[str, int, type]]:
    """Each exception that the user's code meets during the call, caught or not, with its place."""
    raised = []

    def on_event(frame: FrameType, event: str, argument: Any) -> Any:
        if event == "exception":
            raised.append((frame.f_code.co_qualname, frame.f_lasti, argument[0]))
        return on_event if event != "call" or _is_users(str(frame.f_globals.get("__name__", ""))) else None

    before = sys.gettrace()
    with _no_collection():
        sys.settrace(on_event)
        try:
            call()
        finally:
            sys.settrace(before)
    return raised


@contextmanager
def _no_collection() -> Iterator[None]:
    """The garbage collector runs finalizers and callbacks, whose code would be taken for the function's."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _is_users(module: str) -> bool:
    package = module.partition(".")[0]
    return package not in sys.stdlib_module_names and package != "numpy" and not module.startswith(OURS)


def _writes(code: CodeType) -> bool:
    return any(
        step.opname in _STORES or (step.opname == "STORE_DEREF" and step.argval in code.co_freevars)
        for step in dis.get_instructions(code)
    )


def _assignment(code: CodeType) -> str:
    names = (step.argval for step in dis.get_instructions(code) if step.opname == "STORE_GLOBAL")
    return next((f"keeps a memory in the global variable {name}" for name in names), "")


def _globals_read(code: CodeType) -> Iterator[str]:
    return (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")


def module_of(thing: Any) -> str:
    """The name of a thing's module, or "" where `__module__` is no text, as in some compiled classes."""
    module = getattr(thing, "__module__", "")
    return module if isinstance(module, str) else ""
