# cython: boundscheck=True
"""Reduced ordered decision diagrams whose leaves hold any value. Compiled as it stands; see arena/compiled.py.

A diagram is a number, and equal functions are equal numbers. A set of letters has the leaves FALSE and TRUE.
Other diagrams have tuples or frozensets as leaves, and FALSE where they are undefined.
A letter is an integer whose bit i is the value of the signal at level i.
"""

import operator
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from arena import limits
from arena.compiled import int32_table
from arena.errors import LimitReached

FALSE, TRUE = 0, 1
LEAF = 1 << 30  # the level of every leaf
Unary = Callable[[int], int]
Binary = Callable[[int, int], int]
Merge = Callable[[int, int, int], int]

_NONE = -1
_ONE = 1  # stays a Python integer when compiled, so that a letter may have any number of bits


def _scattered(a: int, b: int, c: int) -> int:
    mixed = a * 2654435761 + b * 2246822519 + c * 3266489917
    return (mixed ^ (mixed >> 29)) >> 3


class Memo:
    """A hash table from pairs of diagrams to diagrams. A slot is three cells."""

    def __init__(self) -> None:
        self.slots, self.used = 32, 0
        self.cells = int32_table(3 * self.slots)

    def find(self, a: int, b: int) -> int:
        """The first cell of the pair's slot, or of the free slot where it belongs."""
        slot = _scattered(a, b, 0) & (self.slots - 1)
        while self.cells[3 * slot] != _NONE and (self.cells[3 * slot] != a or self.cells[3 * slot + 1] != b):
            slot = (slot + 1) & (self.slots - 1)
        return 3 * slot

    def get(self, a: int, b: int) -> int:
        return self.cells[self.find(a, b) + 2]

    def put(self, a: int, b: int, result: int) -> int:
        if 2 * self.used >= self.slots:
            self.grow()
        at = self.find(a, b)
        self.cells[at] = a
        self.cells[at + 1] = b
        self.cells[at + 2] = result
        self.used += 1
        return result

    def grow(self) -> int:
        """Enlarges the table. Once it has `limits.DIAGRAM_NODES` entries it is emptied instead, to bound memory."""
        old, kept = self.cells, self.slots if self.used < limits.DIAGRAM_NODES else 0
        self.slots, self.used = max(4 * kept, 32), 0
        self.cells = int32_table(3 * self.slots)
        for slot in range(kept):
            if old[3 * slot] != _NONE:
                self.put(old[3 * slot], old[3 * slot + 1], old[3 * slot + 2])
        return self.slots


class Nodes:
    """`nodes[diagram]` is (level, low, high), or (LEAF, value, None). No node is stored twice."""

    def __init__(self) -> None:
        self.size, self.slots, self.sweep = 0, 256, 0
        self.cells = int32_table(2 * self.slots)  # for each node: level, low, high, and the last sweep that met it
        self.index = int32_table(self.slots)  # a hash table of the inner nodes
        self.values: list[Any] = []  # a leaf's `low` is a position here
        self.leaves: dict[Hashable, int] = {}

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, diagram: int) -> tuple[int, Any, Any]:
        if not 0 <= diagram < self.size:
            raise IndexError(diagram)
        if self.is_leaf(diagram):
            return LEAF, self.value(diagram), None
        return self.level(diagram), self.low(diagram), self.high(diagram)

    def level(self, diagram: int) -> int:
        return self.cells[4 * diagram]

    def low(self, diagram: int) -> int:
        return self.cells[4 * diagram + 1]

    def high(self, diagram: int) -> int:
        return self.cells[4 * diagram + 2]

    def is_leaf(self, diagram: int) -> bool:
        return self.high(diagram) == _NONE

    def value(self, leaf: int) -> Any:
        return self.values[self.low(leaf)]

    def leaf(self, value: Hashable) -> int:
        number = self.leaves.get(value)
        if number is None:
            number = self.leaves[value] = self.add(LEAF, len(self.values), _NONE)
            self.values.append(value)
        return number

    def inner(self, level: int, low: int, high: int) -> int:
        if low == high:
            return low
        found = self.index[self.find(level, low, high)]
        if found == _NONE:
            found = self.add(level, low, high)
            self.index[self.find(level, low, high)] = found
        return found

    def find(self, level: int, low: int, high: int) -> int:
        """The node's slot in the index, or the free one where it belongs."""
        slot = _scattered(low, high, level) & (self.slots - 1)
        while True:
            node = self.index[slot]
            if node == _NONE or (self.low(node) == low and self.high(node) == high and self.level(node) == level):
                return slot
            slot = (slot + 1) & (self.slots - 1)

    def add(self, level: int, low: int, high: int) -> int:
        if 2 * self.size >= self.slots:
            self.grow()
        self.cells[4 * self.size] = level
        self.cells[4 * self.size + 1] = low
        self.cells[4 * self.size + 2] = high
        self.size += 1
        return self.size - 1

    def grow(self) -> int:
        if self.size >= limits.DIAGRAM_NODES:
            raise LimitReached(f"the labels need more than {limits.DIAGRAM_NODES:,} decision diagram nodes")
        cells, index = int32_table(4 * self.slots), int32_table(2 * self.slots)
        cells[: 4 * self.size] = self.cells[: 4 * self.size]
        self.cells, self.index, self.slots = cells, index, 2 * self.slots
        for node in range(self.size):
            if not self.is_leaf(node):
                self.index[self.find(self.level(node), self.low(node), self.high(node))] = node
        return self.slots

    def collect(self, diagram: int, letter: int | None, found: dict[Any, Any]) -> int:
        """Adds the values that this sweep has not met, each with the letter that leads there if one is given."""
        if diagram != FALSE and self.cells[4 * diagram + 3] != self.sweep:
            self.cells[4 * diagram + 3] = self.sweep
            if self.is_leaf(diagram):
                found[self.value(diagram)] = letter
            else:
                self.collect(self.low(diagram), letter, found)
                self.collect(
                    self.high(diagram), None if letter is None else letter | _ONE << self.level(diagram), found
                )
        return 0

    def reached(self, diagram: int, letter: int | None) -> dict[Any, Any]:
        found: dict[Any, Any] = {}
        self.sweep += 1
        self.collect(diagram, letter, found)
        return found


class Combining:
    """Joins the values of two diagrams letter by letter. `absorbing` and `neutral` are leaves that end the descent."""

    def __init__(self, nodes: Nodes, join: Callable[[Any, Any], Hashable], absorbing: int, neutral: int) -> None:
        self.nodes, self.join, self.absorbing, self.neutral, self.known = nodes, join, absorbing, neutral, Memo()

    def __call__(self, a: int, b: int) -> int:
        return self.apply(a, b)

    def apply(self, a: int, b: int) -> int:
        if a == self.absorbing or b == self.absorbing:
            return self.absorbing
        if self.neutral != _NONE and (b == self.neutral or a == b):
            return a
        if a == self.neutral:
            return b
        result = self.known.get(a, b)
        if result != _NONE:
            return result
        nodes = self.nodes
        if nodes.is_leaf(a) and nodes.is_leaf(b):
            return self.known.put(a, b, nodes.leaf(self.join(nodes.value(a), nodes.value(b))))
        level = min(nodes.level(a), nodes.level(b))
        splits_a, splits_b = nodes.level(a) == level, nodes.level(b) == level
        low = self.apply(nodes.low(a) if splits_a else a, nodes.low(b) if splits_b else b)
        high = self.apply(nodes.high(a) if splits_a else a, nodes.high(b) if splits_b else b)
        return self.known.put(a, b, nodes.inner(level, low, high))


class DiagramMapping:
    """Changes each value, low branches first. At a masked signal, `merge(level, low, high)` replaces the node."""

    def __init__(self, nodes: Nodes, change: Callable[[Any], Hashable], mask: int, merge: Merge | None) -> None:
        self.nodes, self.change, self.mask, self.merge, self.known = nodes, change, mask, merge, Memo()

    def __call__(self, diagram: int) -> int:
        return self.apply(diagram)

    def apply(self, diagram: int) -> int:
        result = self.known.get(diagram, 0)
        if result != _NONE:
            return result
        nodes = self.nodes
        if nodes.is_leaf(diagram):
            return self.known.put(diagram, 0, nodes.leaf(self.change(nodes.value(diagram))))
        level = nodes.level(diagram)
        low = self.apply(nodes.low(diagram))
        high = self.apply(nodes.high(diagram))
        if self.merge is not None and self.mask >> level & 1:
            return self.known.put(diagram, 0, self.merge(level, low, high))
        return self.known.put(diagram, 0, nodes.inner(level, low, high))


def _clash(a: object, b: object) -> bool:
    raise TypeError(f"neither {a!r} nor {b!r} is a truth value")


class Diagrams:
    """A store of diagrams. The operations that it makes remember their results, so reuse them."""

    def __init__(self, nodes: Iterable[tuple[int, Any, Any]] = ((LEAF, False, None), (LEAF, True, None))) -> None:
        self.nodes = Nodes()
        self.leaf: Callable[[Hashable], int] = self.nodes.leaf
        self.node: Merge = self.nodes.inner
        for level, low, high in nodes:
            if level == LEAF:
                self.leaf(low)
            else:
                self.node(level, low, high)
        self.negation = self.mapping(operator.not_)
        self.within: Binary = Combining(self.nodes, _clash, FALSE, TRUE)
        self.either: Binary = Combining(self.nodes, _clash, TRUE, FALSE)
        self.equal = self.combining(operator.eq)

    def __reduce__(self) -> tuple[Any, ...]:
        return Diagrams, ([self.nodes[diagram] for diagram in range(len(self.nodes))],)

    def signal(self, level: int) -> int:
        return self.node(level, FALSE, TRUE)

    def cube(self, mask: int, letter: int) -> int:
        """The letters that agree with this one on the masked signals."""
        result = TRUE
        while mask:
            level = mask.bit_length() - 1
            mask ^= _ONE << level
            result = self.node(level, FALSE, result) if letter >> level & 1 else self.node(level, result, FALSE)
        return result

    def branch(self, level: int, low: int, high: int) -> int:
        """Like `node`, for sets of letters that may read signals above the level."""
        if level < min(self.nodes[low][0], self.nodes[high][0]):
            return self.node(level, low, high)
        return self.either(self.within(low, self.node(level, TRUE, FALSE)), self.within(high, self.signal(level)))

    def combining(self, join: Callable[[Any, Any], Hashable], partial: bool = False) -> Binary:
        """Joins values letter by letter. If `partial`, the result is undefined wherever an operand is."""
        return Combining(self.nodes, join, FALSE if partial else _NONE, _NONE)

    def overlaying(self, join: Callable[[Any, Any], Hashable]) -> Binary:
        """Keeps the values of both diagrams, and joins them where they are both defined and differ."""
        return Combining(self.nodes, join, _NONE, FALSE)

    def mapping(self, change: Callable[[Any], Hashable], mask: int = 0, merge: Merge | None = None) -> Unary:
        return DiagramMapping(self.nodes, change, mask, merge)

    def exists(self, mask: int) -> Unary:
        """The letters that some values of the masked signals bring to where a diagram is defined."""
        return self.mapping(lambda value: value is not False, mask, lambda _, low, high: self.either(low, high))

    def where(self, diagram: int, value: Hashable) -> int:
        return self.mapping(lambda other: other == value)(diagram)

    def value(self, diagram: int, letter: int) -> Any:
        level, low, high = self.nodes[diagram]
        while level != LEAF:
            level, low, high = self.nodes[high if letter >> level & 1 else low]
        return low

    def values(self, diagram: int) -> list[Any]:
        """The defined values, low branches first."""
        return list(self.nodes.reached(diagram, None))

    def witnesses(self, diagram: int) -> dict[Any, int]:
        """Each defined value with a letter that gives it. Signals are false where they can be."""
        return self.nodes.reached(diagram, 0)


def balanced(join: Binary, diagrams: Iterable[int], neutral: int = FALSE) -> int:
    """Joins many diagrams in pairs, which keeps the intermediate ones small."""
    layer = list(diagrams) or [neutral]
    while len(layer) > 1:
        layer = [*map(join, layer[::2], layer[1::2]), *layer[len(layer) // 2 * 2 :]]
    return layer[0]
