"""Reduced ordered decision diagrams whose leaves hold any value.

A diagram is a number, and equal functions are equal numbers. A set of letters has the leaves FALSE and TRUE.
Other diagrams have tuples or frozensets as leaves, and FALSE where they are undefined.
A letter is an integer whose bit i is the value of the signal at level i.
"""

from collections.abc import Callable, Hashable, Iterable
from typing import Any

from arena import limits
from arena.errors import LimitReached

FALSE, TRUE = 0, 1
LEAF = 1 << 30  # the level of every leaf
Unary = Callable[[int], int]
Binary = Callable[[int, int], int]


class Diagrams:
    """A store of diagrams. The operations that it makes remember their results, so reuse them."""

    def __init__(self, nodes: Iterable[tuple[int, Any, Any]] = ((LEAF, False, None), (LEAF, True, None))) -> None:
        self.nodes = list(nodes)  # (level, low, high), or (LEAF, value, None)
        self._numbers = {node: number for number, node in enumerate(self.nodes)}
        self.negation = self.mapping(lambda value: not value)
        self.within = self.pairwise(
            lambda a, b: FALSE if FALSE in (a, b) else a if b in (TRUE, a) else b if a == TRUE else None
        )
        self.either = self.pairwise(
            lambda a, b: TRUE if TRUE in (a, b) else a if b in (FALSE, a) else b if a == FALSE else None
        )
        self.equal = self.combining(lambda a, b: a == b)

    def __reduce__(self) -> tuple[Any, ...]:
        return Diagrams, (self.nodes,)

    def leaf(self, value: Hashable) -> int:
        return self.node(LEAF, value, None)

    def node(self, level: int, low: Any, high: Any) -> int:
        if low == high:
            return low  # type: ignore[no-any-return]
        number = self._numbers.setdefault((level, low, high), len(self.nodes))
        if number == len(self.nodes):
            if number >= limits.DIAGRAM_NODES:
                raise LimitReached(f"the labels need more than {limits.DIAGRAM_NODES:,} decision diagram nodes")
            self.nodes.append((level, low, high))
        return number

    def signal(self, level: int) -> int:
        return self.node(level, FALSE, TRUE)

    def cube(self, mask: int, letter: int) -> int:
        """The letters that agree with this one on the masked signals."""
        result = TRUE
        while mask:
            level = mask.bit_length() - 1
            mask ^= 1 << level
            result = self.node(level, FALSE, result) if letter >> level & 1 else self.node(level, result, FALSE)
        return result

    def pairwise(self, settle: Callable[[int, int], int | None]) -> Binary:
        """Descends two diagrams together until `settle` gives a result, as it must for two leaves."""
        nodes, node, known = self.nodes, self.node, dict[tuple[int, int], int]()

        def apply(a: int, b: int) -> int:
            if (result := known.get((a, b))) is None and (result := settle(a, b)) is None:
                (level, a0, a1), (other, b0, b1) = nodes[a], nodes[b]
                if level < other:
                    b0 = b1 = b
                elif other < level:
                    level, a0, a1 = other, a, a
                if len(known) > 2 * limits.DIAGRAM_NODES:
                    known.clear()
                result = known[a, b] = node(level, apply(a0, b0), apply(a1, b1))
            return result

        return apply

    def combining(self, join: Callable[[Any, Any], Hashable], partial: bool = False) -> Binary:
        """Joins values letter by letter. If `partial`, the result is undefined wherever an operand is."""
        nodes = self.nodes

        def settle(a: int, b: int) -> int | None:
            if partial and FALSE in (a, b):
                return FALSE
            return self.leaf(join(nodes[a][1], nodes[b][1])) if nodes[a][0] == nodes[b][0] == LEAF else None

        return self.pairwise(settle)

    def mapping(
        self, change: Callable[[Any], Hashable], mask: int = 0, merge: Callable[[int, int, int], int] | None = None
    ) -> Unary:
        """Changes each value. At a masked signal, `merge(level, low, high)` takes the place of the node."""
        nodes, node, known = self.nodes, self.node, dict[int, int]()

        def apply(diagram: int) -> int:
            if (result := known.get(diagram)) is None:
                level, low, high = nodes[diagram]
                if level == LEAF:
                    result = self.leaf(change(low))
                else:
                    result = (merge if merge and mask >> level & 1 else node)(level, apply(low), apply(high))
                known[diagram] = result
            return result

        return apply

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

    def witnesses(self, diagram: int) -> dict[Any, int]:
        """Each defined value with a letter that gives it. Signals are false where they can be."""
        found, seen, stack = {}, {FALSE}, [(diagram, 0)]
        while stack:
            diagram, letter = stack.pop()
            if diagram not in seen:
                seen.add(diagram)
                level, low, high = self.nodes[diagram]
                if level == LEAF:
                    found[low] = letter
                else:
                    stack += [(high, letter | 1 << level), (low, letter)]
        return found


def balanced(join: Binary, diagrams: Iterable[int], neutral: int = FALSE) -> int:
    """Joins many diagrams in pairs, which keeps the intermediate ones small."""
    layer = list(diagrams) or [neutral]
    while len(layer) > 1:
        layer = [*map(join, layer[::2], layer[1::2]), *layer[len(layer) // 2 * 2 :]]
    return layer[0]
