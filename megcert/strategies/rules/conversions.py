"""Lets `int`, `float`, `range` and `math` take a stand-in, so that they need not be given each level in turn.

Python makes these return plain values. So a copy of the function is traced in which calls of them go to the code
below. That is only for speed: every case is confirmed on the function itself.
"""

import dis
import math
from collections.abc import Callable, Collection, Iterator
from types import CodeType, FunctionType, MethodType, SimpleNamespace
from typing import Any

from megcert.strategies.rules.standins import Level, calculated, plain

_TO_BE_CALLED = 1  # the bit that says so in the argument of LOAD_GLOBAL


def _converting(number: type) -> Callable[..., Any]:
    def convert(*arguments: Any, **options: Any) -> Any:
        return number(*arguments, **options) if options else calculated(number, arguments, len(arguments) == 1)

    return convert


class _Range:
    def __init__(self, *arguments: Any) -> None:
        self._range = range(*arguments)

    def __contains__(self, value: Any) -> bool:
        numbers = self._range
        if type(value) is not Level:
            return value in numbers
        if numbers.step == 1 and isinstance(value, int):
            return numbers.start <= value < numbers.stop
        return bool(plain(calculated(_is_among, (value, numbers.start, numbers.stop, numbers.step))))

    def __iter__(self) -> Iterator[int]:
        return iter(self._range)

    def __len__(self) -> int:
        return len(self._range)

    def __getitem__(self, index: Any) -> Any:
        return self._range[index]

    def __getattr__(self, name: str) -> Any:
        return getattr(self._range, name)


def _is_among(value: Any, *numbers: int) -> bool:
    return value == math.floor(value) and math.floor(value) in range(*numbers)


def _lifted(function: Any) -> Any:
    if not callable(function) or function in (math.floor, math.ceil, math.trunc):
        return function
    return lambda *arguments, **options: function(*arguments, **options) if options else calculated(function, arguments)


_MATH = SimpleNamespace(**{name: _lifted(value) for name, value in vars(math).items() if not name.startswith("_")})
_CALLS = {"int()": _converting(int), "float()": _converting(float), "range()": _Range}


def _renamed(code: CodeType, shadowed: Collection[str]) -> CodeType:
    """The code with the names of `_CALLS`, unless it also uses the built-in class as a value, as in dtype=int."""
    steps = (step for step in dis.get_instructions(code) if step.opcode in dis.hasname)
    kept = {step.argval for step in steps if step.opname != "LOAD_GLOBAL" or not (step.arg or 0) & _TO_BE_CALLED}
    names = (n + "()" if n + "()" in _CALLS and n not in kept and n not in shadowed else n for n in code.co_names)
    constants = (_renamed(each, shadowed) if isinstance(each, CodeType) else each for each in code.co_consts)
    return code.replace(co_names=tuple(names), co_consts=tuple(constants))


def taking_standins(function: Callable[..., Any]) -> Callable[..., Any]:
    """A copy of the function, and of the other functions in its module. Any other callable is left as it is."""
    if isinstance(function, MethodType):
        return MethodType(taking_standins(function.__func__), function.__self__)
    if not isinstance(function, FunctionType):
        return function
    names = {**function.__globals__, **_CALLS}

    def copied(original: FunctionType) -> FunctionType:
        code = _renamed(original.__code__, function.__globals__)
        copy = FunctionType(code, names, original.__name__, original.__defaults__, original.__closure__)
        copy.__kwdefaults__ = original.__kwdefaults__
        vars(copy).update(vars(original))
        return copy

    for name, value in function.__globals__.items():
        if isinstance(value, FunctionType) and value.__globals__ is function.__globals__:
            names[name] = copied(value)
        elif type(value) is range:
            names[name] = _Range(value.start, value.stop, value.step)
        elif value is math:
            names[name] = _MATH
        elif getattr(math, name, names) is value:
            names[name] = _lifted(value)
    return copied(function)
