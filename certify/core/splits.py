"""Decision trees over the levels. A controller's cases and a proof's invariant both take this form.

A tree is a list in preorder. A pair (dimension, level) or an `AtLeast` is a test: the tree that follows it is for the
levels at which it fails, and the tree after that for those at which it holds. Any other entry is a leaf, a number.
"""

from collections.abc import Sequence
from itertools import chain
from operator import le
from typing import Any, NamedTuple

import numpy as np

from arena import limits
from arena.errors import LimitReached
from arena.integers import Array, Vector, exact, magnitude, widened
from arena.rules import AtLeast
from certify.core.prover import require

Splits = Sequence[Any]
NO_CASE = -1  # the leaf where no case applies
_LEAF, _LINEAR = -1, -2  # in place of a test's dimension


class Guard(NamedTuple):
    """The levels at which a case matches: a box, and further conditions."""

    low: Vector
    high: Vector
    linear: tuple[AtLeast, ...] = ()


def first_match(guards: Sequence[Guard], tops: Vector) -> Splits:
    """The tree whose leaf, at all levels from 0 to the tops, is the position of the first guard that matches there."""
    tree: list[Any] = []
    possible = [(at, guard) for at, guard in enumerate(guards) if _meets(guard, (0,) * len(tops), tops)]
    pending = [((0,) * len(tops), tops, possible)]
    while pending:
        if len(tree) > limits.SPLITS:
            raise LimitReached(f"the rules at one state cut the levels into more than {limits.SPLITS // 2:,} pieces")
        low, high, cases = pending.pop()
        cuts = [d for d in range(len(tops)) if cases and (cases[0][1].low[d] > low[d] or cases[0][1].high[d] < high[d])]
        if cuts:
            cases = _until_certain(cases, low, high)
            ends = sorted(end for _, guard in cases for end in (guard.low[cuts[0]], guard.high[cuts[0]] + 1))
            inner = [end for end in ends if low[cuts[0]] < end <= high[cuts[0]]]
            tree.append((d := cuts[0], level := inner[len(inner) // 2]))
            pending.append((_with(low, d, level), high, [case for case in cases if case[1].high[d] >= level]))
            pending.append((low, _with(high, d, level - 1), [case for case in cases if case[1].low[d] < level]))
        elif cases and cases[0][1].linear:
            tree.append(test := cases[0][1].linear[0])
            pending.append((low, high, [(at, _given(guard, test)) for at, guard in cases]))
            pending.append((low, high, [case for case in cases if test not in case[1].linear]))
        else:
            tree.append(cases[0][0] if cases else NO_CASE)
    return tree


def _meets(guard: Guard, low: Vector, high: Vector) -> bool:
    return all(max(a, c) <= min(b, e) for a, b, c, e in zip(guard.low, guard.high, low, high, strict=True))


def _until_certain(cases: list[tuple[int, Guard]], low: Vector, high: Vector) -> list[tuple[int, Guard]]:
    """The cases up to the first one that matches in the whole box. No later case can fire there."""
    for end, (_, guard) in enumerate(cases, 1):
        if not guard.linear and all(map(le, guard.low, low)) and all(map(le, high, guard.high)):
            return cases[:end]
    return cases


def _with(levels: Vector, d: int, level: int) -> Vector:
    return (*levels[:d], level, *levels[d + 1 :])


def _given(guard: Guard, test: AtLeast) -> Guard:
    return guard._replace(linear=tuple(other for other in guard.linear if other != test))


class Met(NamedTuple):
    """A row for each leaf that a box meets."""

    box: Array  # the box's position
    entry: Array  # the leaf's position among the entries of all trees
    low: Array  # the box, narrowed by the tests of single levels on the way
    high: Array


class Forest:
    """Some trees as arrays, so that many boxes descend them at once."""

    def __init__(self, trees: Sequence[Splits], dimensions: int) -> None:
        entries = list(chain.from_iterable(trees))
        sizes = np.array(list(map(len, trees)), dtype=np.int64)
        self.root = np.cumsum(sizes) - sizes
        self._linear = {at: entry for at, entry in enumerate(entries) if type(entry) is AtLeast}
        kinds = [entry[0] if type(entry) is tuple else _LEAF if type(entry) is int else _LINEAR for entry in entries]
        self.dimension = np.array(kinds, dtype=np.int64)
        self.value = exact([entry if type(entry) is int else entry[1] for entry in entries])  # a leaf, or a bound
        require(np.count_nonzero(self.dimension < _LEAF) == len(self._linear) and sizes.all(), "shape")
        require(np.all(self.dimension < dimensions), "shape")
        # `open_trees` counts the subtrees that are still to come. A test's second subtree begins at the next entry that
        # has the same count before it as the test has.
        open_trees = np.cumsum(np.where(self.dimension == _LEAF, -1, 1)) + np.repeat(np.arange(len(trees)) + 1, sizes)
        require(np.array_equal(np.flatnonzero(open_trees <= 0), self.root + sizes - 1), "shape")
        before = open_trees - np.where(self.dimension == _LEAF, -1, 1)
        order = np.argsort(before, kind="stable")
        self._second = np.zeros(len(entries), dtype=np.int64)
        self._second[order[:-1]] = order[1:]

    def met(self, tree: Array, low: Array, high: Array) -> Met:
        """Every leaf that some levels in box i lead to in tree[i].

        A test of several levels does not narrow the box, so the result may also have leaves that no level reaches.
        """
        box, entry, found = np.arange(len(tree)), self.root[tree], []
        while True:
            is_leaf = self.dimension[entry] == _LEAF
            found.append((box[is_leaf], entry[is_leaf], low[is_leaf], high[is_leaf]))
            box, entry, low, high = box[~is_leaf], entry[~is_leaf], low[~is_leaf], high[~is_leaf]
            if not len(box):
                break
            least, most = self._tested(entry, low, high)
            fails, holds = np.flatnonzero(least < self.value[entry]), np.flatnonzero(most >= self.value[entry])
            rows = np.append(fails, holds)
            box, entry, low, high = box[rows], entry[rows], low[rows], high[rows]
            d, bound, second = self.dimension[entry], self.value[entry], np.arange(len(rows)) >= len(fails)
            for ends, at, nearer, end in ((high, ~second, np.minimum, bound - 1), (low, second, np.maximum, bound)):
                row = np.flatnonzero(at & (d >= 0))
                ends[row, d[row]] = nearer(ends[row, d[row]], end[row])
            entry = np.where(second, self._second[entry], entry + 1)
        columns = [np.concatenate(column) for column in zip(*found, strict=True)]
        order = np.lexsort((columns[1], columns[0]))
        return Met(*(column[order] for column in columns))

    def _tested(self, entry: Array, low: Array, high: Array) -> tuple[Array, Array]:
        """The least and the greatest value in each box of what its test compares."""
        d, row = np.maximum(self.dimension[entry], 0), np.arange(len(entry))
        least, most = low[row, d], high[row, d]
        if len(linear := np.flatnonzero(self.dimension[entry] == _LINEAR)):
            factors = exact([self._linear[at].factors for at in entry[linear].tolist()])
            bound = (magnitude(factors) + 1) * (magnitude(high) + 1) * factors.shape[1]
            least, most, factors = widened(least, bound), widened(most, bound), widened(factors, bound)
            least[linear] = np.minimum(factors * low[linear], factors * high[linear]).sum(axis=1)
            most[linear] = np.maximum(factors * low[linear], factors * high[linear]).sum(axis=1)
        return least, most
