"""Learns a short list of rows, of which the first that matches decides, from examples that are boxes of integers.

Rows are found greedily from the top. Each starts without a test, and gains the most telling one until it matches no
example at which its option is wrong. The rows are right for every example, however little effort is spent: effort only
decides how many examples are left over.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from arena.integers import Array, grouped, magnitude, widened

_OPTIONS_TRIED = 5  # for each row, of those that are right at most examples
_DEFAULTS_TRIED, _DEFAULT_SHARE = 2, 0.15  # an option is tried as the last row if it is right at this share of examples
_SAMPLE = 1500  # examples of each sign by which a test is chosen; all examples are used to check it
_TEST_COST = 0.2  # of one test, where a row costs 1
_LEVEL_APPEAL = 0.9  # a test of a level needs a sensor, so one of a variable is preferred if it tells nearly as much
_CALL_EFFORT, _CELL_EFFORT = 20_000, 4

Tests = dict[int, tuple[int | None, int | None]]  # feature -> the least and the greatest value, where there is one


class Feature(NamedTuple):
    is_ordered: bool  # otherwise only equality is tested
    is_point: bool = True  # whether each example has one value of it
    is_last_resort: bool = False
    placed: Callable[[int, int], int] | None = None  # picks T in "value < T", between two numbers that both would do


class Option(NamedTuple):
    """What a row may do."""

    matching: Array  # the examples that a row with this option can match; it passes over all others
    fixed: int | None = None  # a feature that such a row must test for equality


class Examples(NamedTuple):
    low: Array  # a row for each example, and a column for each feature
    high: Array
    needed: Array  # whether an example must get a row; the others must only not get a wrong one
    right: tuple[Array, Array]  # pairs of an example and an option that is right throughout it


class Learned(NamedTuple):
    rows: list[tuple[Tests, int]]  # with their options
    left: Array  # the needed examples that the rows do not wholly cover

    @property
    def cost(self) -> float:
        tests = sum(len(set(ends) - {None}) for tests, _ in self.rows for ends in tests.values())
        return len(self.rows) + _TEST_COST * tests + len(self.left) * (1 + _TEST_COST * 4)


class Learner:
    """Every test is held as an upper bound on a column. Column f is feature f, and column f + count is its negation.

    A row covers an example whose `_far` ends are within its bounds, and touches one whose `_near` ends are.
    """

    def __init__(self, features: Sequence[Feature], examples: Examples, option: Callable[[int], Option]) -> None:
        self._features, self._examples, self._option, self.spent = features, examples, option, 0
        self._count, self._open = len(features), max(magnitude(examples.low), magnitude(examples.high)) + 1
        self._offsets = widened(np.arange(2 * self._count), 8 * self._open * (self._count + 1)) * 4 * self._open
        options = examples.right[1]
        self._first, order = grouped(options, int(options.max(initial=0)) + 1)
        self._right = examples.right[0][order]
        self._ordered, self._last_resort = (
            np.array([getattr(each, field) for each in features] * 2) for field in ("is_ordered", "is_last_resort")
        )
        self._appeal = np.array([1 if each.is_point else _LEVEL_APPEAL for each in features] * 2, dtype=float)
        self._point = np.array([each.is_point for each in features] + [False] * self._count)

    def best(self, effort: int, most: float = np.inf) -> Learned:
        """The cheapest of several lists. Some keep a common option for the end, so that the exceptions come first.

        No list has more than `most` rows.
        """
        sizes = np.diff(self._first)
        found = list[Learned]()
        common = np.argsort(-sizes, kind="stable")[:_DEFAULTS_TRIED].tolist() if len(sizes) > 1 else []
        for default in [*(each for each in common if sizes[each] > _DEFAULT_SHARE * len(self._examples.low)), None]:
            if not found or self.spent < effort // 2:
                found.append(self._list(default, effort, min([most, *(each.cost for each in found)])))
        return min(found, key=lambda each: each.cost)

    def _right_for(self, option: int) -> Array:
        return self._right[self._first[option] : self._first[option + 1]]

    def _list(self, default: int | None, effort: int, most: float) -> Learned:
        low, high, needed, (example, option) = self._examples
        self._near, self._far = (np.hstack(ends).astype(self._offsets.dtype) for ends in ((low, -high), (high, -low)))
        self._uncovered, urgent, rows = np.ones(len(low), dtype=bool), needed.copy(), list[tuple[Tests, int]]()
        if default is not None:
            urgent[self._right_for(default)] = False
        while (left := self._uncovered & needed).any() and self.spent < effort and len(rows) < most:
            wanted = left & urgent if (left & urgent).any() else left
            self.spent += _CALL_EFFORT + len(example) // 2
            if (row := self._row(wanted, np.bincount(option[wanted[example]]))) is None:
                break
            self._cover(*row)
            rows.append((self._tests(row[0]), row[1]))
        return Learned(rows, np.flatnonzero(self._uncovered & needed))

    def _row(self, wanted: Array, counts: Array) -> tuple[Array, int] | None:
        """The bounds and the option of the row that covers most of the wanted examples for its cost."""
        best, worth = None, 0.0
        for option in np.argsort(-counts, kind="stable")[:_OPTIONS_TRIED].tolist():
            if counts[option] <= worth:
                break
            (matching, fixed), right = self._option(option), self._right_for(option)
            wrong = np.setdiff1d(matching[self._uncovered[matching]], right, assume_unique=True)
            far, near = self._far[right[wanted[right]]], self._near[wrong]
            if (bounds := self._grown(far, near, fixed)) is not None:
                tests = sum(len(set(ends) - {None}) for ends in self._tests(bounds).values())
                if (own := (far <= bounds).all(axis=1).sum() / (1 + _TEST_COST * tests)) > worth:
                    best, worth = (bounds, option), own
        return best

    def _grown(self, far: Array, near: Array, fixed: int | None) -> Array | None:
        """Bounds that cover some of the examples with these far ends, and touch none of those with these near ends."""
        bounds = np.full(2 * self._count, self._open, dtype=self._offsets.dtype)
        if fixed is not None:
            bounds[[fixed, fixed + self._count]] = far[0, [fixed, fixed + self._count]]
        inside, intruding, chosen = far, near, list[int]()
        while True:
            self.spent += _CALL_EFFORT + _CELL_EFFORT * (inside.size + intruding.size)
            inside, intruding = (ends[(ends <= bounds).all(axis=1)] for ends in (inside, intruding))
            if not len(intruding):
                break
            if (test := self._telling(*(ends[:: 1 + len(ends) // _SAMPLE] for ends in (inside, intruding)))) is None:
                return None
            for column, bound in test.items():
                bounds[column] = bound
                chosen.append(column)
        self.spent += len(chosen) * (_CALL_EFFORT // 3 + _CELL_EFFORT * (len(far) + len(near)))
        return self._loosened(bounds, list(dict.fromkeys(chosen)), far, near) if chosen else bounds

    def _telling(self, far: Array, near: Array) -> dict[int, int] | None:
        """The test with the greatest gain in information, as bounds. None if no test sets any example apart.

        Each column is moved to a range of its own, so that one sort counts the examples below every bound.
        """
        kept, others = (np.sort((ends + self._offsets).ravel()) for ends in (far, near))
        last = np.flatnonzero(np.append(kept[1:] != kept[:-1], True))
        values, column = kept[last], last // len(far)
        upto = np.searchsorted(others, values, "right")
        right = np.concatenate([last + 1 - column * len(far), np.diff(last, prepend=-1)])
        wrong = np.concatenate([upto - column * len(near), upto - np.searchsorted(others, values)])
        is_test = np.concatenate([self._ordered[column], self._point[column]]) & (wrong < len(near))
        if (is_preferred := is_test & ~np.tile(self._last_resort[column], 2)).any():
            is_test = is_preferred
        gain = right * (np.log(right / (right + wrong)) - np.log(len(far) / (len(far) + len(near))))
        gain *= np.tile(self._appeal[column], 2)
        if not is_test[best := int(np.argmax(np.where(is_test, gain, -np.inf)))]:
            return None
        is_equality, at = divmod(best, len(values))
        own, bound = int(column[at]), int(values[at] - self._offsets[column[at]])
        return {own: bound, own + self._count: -bound} if is_equality else {own: bound}

    def _loosened(self, bounds: Array, chosen: list[int], far: Array, near: Array) -> Array:
        """Drops the tests that later ones made needless, and then moves each bound out as far as that gains."""
        for column in chosen:
            own = [column] if self._ordered[column] else [column % self._count, column % self._count + self._count]
            looser = bounds.copy()
            looser[own] = self._open
            if not (near <= looser).all(axis=1).any():
                bounds = looser
        for column in (each for each in chosen if self._ordered[each]):
            bounds[column] = self._open
            if len(intruding := near[(near <= bounds).all(axis=1), column]):
                bounds[column] = (limit := int(intruding.min())) - 1
                bounds[column] = reach = int(far[(far <= bounds).all(axis=1), column].max())
                if placed := self._features[column % self._count].placed:
                    is_upper = column < self._count
                    bounds[column] = placed(reach + 1, limit) - 1 if is_upper else -placed(1 - limit, -reach)
        return bounds

    def _cover(self, bounds: Array, option: int) -> None:
        """An example that sticks out of the row on one side only shrinks to the part that sticks out."""
        right = self._right_for(option)
        right = right[self._uncovered[right] & (self._near[right] <= bounds).all(axis=1)]
        beyond = self._far[right] > bounds
        self._uncovered[right[~beyond.any(axis=1)]] = False
        at, column = np.nonzero(beyond & (beyond.sum(axis=1) == 1)[:, None])
        self._near[right[at], column] = bounds[column] + 1
        self._far[right[at], (column + self._count) % (2 * self._count)] = -bounds[column] - 1

    def _tests(self, bounds: Array) -> Tests:
        ends = [None if bound == self._open else bound for bound in bounds.tolist()]
        sides = enumerate(zip(ends[self._count :], ends[: self._count], strict=True))
        return {f: (low and -low, high) for f, (low, high) in sides if (low, high) != (None, None)}
