"""LTL on a word that ends in a cycle, straight from the semantics."""

from collections.abc import Mapping, Sequence

from arena.signals.formulas import Formula, fold

Truth = list[bool]  # a formula's value in each round of the prefix and of one lap of the cycle
_TRUTH_TABLES = {"&": (0, 0, 0, 1), "|": (0, 1, 1, 1), "->": (1, 1, 0, 1), "<->": (1, 0, 0, 1), "xor": (0, 1, 1, 0)}


class Lasso:
    """The rounds of a word whose cycle begins at `entry`."""

    def __init__(self, size: int, entry: int) -> None:
        self.size = size
        self._after = [*range(1, size), entry]
        self._backwards = [*reversed(range(entry, size)), *reversed(range(size))]  # twice round the cycle settles it

    def operator(self, symbol: str, a: Truth, b: Sequence[bool] = ()) -> Truth:
        if symbol == "!":
            return [not x for x in a]
        if symbol == "X":
            return [a[i] for i in self._after]
        if symbol == "F":
            return self._until([True] * self.size, a, weak=False)
        if symbol == "G":
            return self._until(a, [False] * self.size, weak=True)
        if symbol in ("U", "W"):
            return self._until(a, b, weak=symbol == "W")
        if symbol in ("R", "M"):
            return self._until(b, self.operator("&", a, b), weak=symbol == "R")
        return [bool(_TRUTH_TABLES[symbol][2 * x + y]) for x, y in zip(a, b, strict=True)]

    def _until(self, hold: Sequence[bool], goal: Sequence[bool], weak: bool) -> Truth:
        truth = [weak] * self.size
        for i in self._backwards:
            truth[i] = goal[i] or (hold[i] and truth[self._after[i]])
        return truth


def holds(formula: Formula, prefix: Sequence[Mapping[str, bool]], cycle: Sequence[Mapping[str, bool]]) -> bool:
    """Whether the prefix followed by the cycle for ever satisfies the formula."""
    word = [*prefix, *cycle]

    def truth_of(atom: str | bool) -> Truth:
        return [atom if isinstance(atom, bool) else letter[atom] for letter in word]

    return fold(formula, truth_of, Lasso(len(word), len(prefix)).operator)[0]
