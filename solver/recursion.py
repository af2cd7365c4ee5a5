"""Recursion as deep as a game has priorities, without Python's stack."""

from collections.abc import Generator
from typing import Any, TypeVar

T = TypeVar("T")
Recursive = Generator[Any, T, T]


def unwound(call: Recursive[T]) -> T:
    """Run a generator that yields each recursive call, and is sent its result."""
    stack = [call]
    result: Any = None
    while True:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as finished:
            stack.pop()
            result = finished.value
            if not stack:
                return result  # type: ignore[no-any-return]
