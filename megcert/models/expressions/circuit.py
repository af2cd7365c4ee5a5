"""Expressions as shared gates over integers and Booleans. Every gate is defined everywhere.

Each gate knows bounds on its value. The bounds fold constants, and tell where 64 bits are enough.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from arena import limits
from arena.errors import InputError

Operation = str | Callable[..., Any]  # a name in `program`, or a function of Python integers


@dataclass(eq=False, repr=False, slots=True)
class Gate:
    number: int  # above those of its operands
    operation: Operation
    operands: tuple["Gate", ...]
    low: int
    high: int
    boolean: bool

    @property
    def constant(self) -> bool:
        return self.low == self.high

    @property
    def magnitude(self) -> int:
        return max(self.high, -self.low)


class Circuit:
    def __init__(self) -> None:
        self._gates: dict[tuple[object, ...], Gate] = {}
        self.false, self.true = self._constant(0, True), self._constant(1, True)
        self.zero, self.one = self.integer(0), self.integer(1)

    @property
    def size(self) -> int:
        return len(self._gates)

    def _kept(self, key: tuple[object, ...], *fields: Any) -> Gate:
        gate = self._gates.get(key)
        if gate is None:
            if len(self._gates) >= limits.EXPRESSION_OPERATIONS:
                raise too_many_operations()
            gate = self._gates[key] = Gate(len(self._gates), *fields)
        return gate

    def _constant(self, value: int, boolean: bool) -> Gate:
        return self._kept((value, boolean), "constant", (), value, value, boolean)

    def integer(self, value: int) -> Gate:
        return self._constant(value, False)

    def input(self, low: int, high: int, boolean: bool = False) -> Gate:
        """A new input gate. Whoever supplies its values must keep them within the bounds."""
        if low == high:
            return self._constant(low, boolean)
        return self._kept(("input", len(self._gates)), "input", (), low, high, boolean)

    def gate(
        self, operation: Operation, operands: tuple[Gate, ...], low: int, high: int, boolean: bool = False
    ) -> Gate:
        if low == high:
            return self._constant(low, boolean)
        return self._kept((operation, *operands), operation, operands, low, high, boolean)

    def add(self, a: Gate, b: Gate) -> Gate:
        if self.zero in (a, b):
            return b if a is self.zero else a
        return self.gate("add", (a, b), a.low + b.low, a.high + b.high)

    def subtract(self, a: Gate, b: Gate) -> Gate:
        if b.constant:
            return self.add(a, self.integer(-b.low))
        if a is b:
            return self.zero
        if a.operation == "add" and a.operands[0] is b:  # the usual update, x + 1, changes x by a constant
            return a.operands[1]
        return self.gate("subtract", (a, b), a.low - b.high, a.high - b.low)

    def multiply(self, a: Gate, b: Gate) -> Gate:
        if self.one in (a, b):
            return b if a is self.one else a
        corners = a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high
        return self.gate("multiply", (a, b), min(corners), max(corners))

    def quotient(self, a: Gate, b: Gate) -> Gate:
        """a / b, rounded down. `b` must be positive."""
        if b is self.one:
            return a
        corners = a.low // b.low, a.low // b.high, a.high // b.low, a.high // b.high
        return self.gate("quotient", (a, b), min(corners), max(corners))

    def remainder(self, a: Gate, b: Gate) -> Gate:
        """a modulo b. `b` must be positive."""
        if a.constant and b.constant:
            return self.integer(a.low % b.low)
        return self.gate("remainder", (a, b), 0, b.high - 1)

    def minimum(self, a: Gate, b: Gate) -> Gate:
        if a is b or a.high <= b.low:
            return a
        if b.high <= a.low:
            return b
        return self.gate("minimum", (a, b), min(a.low, b.low), min(a.high, b.high))

    def maximum(self, a: Gate, b: Gate) -> Gate:
        if a is b or a.low >= b.high:
            return a
        if b.low >= a.high:
            return b
        return self.gate("maximum", (a, b), max(a.low, b.low), max(a.high, b.high))

    def less(self, a: Gate, b: Gate) -> Gate:
        return self.gate("less", (a, b), int(a.high < b.low), int(a.low < b.high), True)

    def at_most(self, a: Gate, b: Gate) -> Gate:
        return self.gate("at_most", (a, b), int(a.high <= b.low), int(a.low <= b.high), True)

    def equal(self, a: Gate, b: Gate) -> Gate:
        return self.gate("equal", (a, b), int(a is b), int(a.low <= b.high and b.low <= a.high), True)

    def unequal(self, a: Gate, b: Gate) -> Gate:
        return self.gate("unequal", (a, b), int(a.low > b.high or b.low > a.high), int(a is not b), True)

    def negation(self, a: Gate) -> Gate:
        return self.gate("differ", (a, self.true), 1 - a.high, 1 - a.low, True)

    def both(self, a: Gate, b: Gate) -> Gate:
        if a is b or self.true in (a, b):
            return b if a is self.true else a
        return self.gate("both", (a, b), 0, a.high & b.high, True)

    def either(self, a: Gate, b: Gate) -> Gate:
        if a is b or self.false in (a, b):
            return b if a is self.false else a
        return self.gate("either", (a, b), a.low | b.low, 1, True)

    def choose(self, condition: Gate, a: Gate, b: Gate) -> Gate:
        if a is b or condition.constant:
            return a if condition.low else b
        return self.gate("choose", (condition, a, b), min(a.low, b.low), max(a.high, b.high), a.boolean)


def too_many_operations() -> InputError:
    cause = f"written out, the expressions have more than {limits.EXPRESSION_OPERATIONS:,} operations"
    return InputError(cause, "use fewer formulas or renamed modules")
