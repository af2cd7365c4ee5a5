"""Rounds the levels of capped stores to a grid: down in the search for a controller, and up in that for an opponent.

Each state has its own offset for the grid, chosen so that the edges of a spanning tree need no rounding. An amount that
depends only on the time of day then costs no accuracy, and nor does one that is a multiple of the grid's step.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from arena.integers import Array
from solver.hops import Hops

_ENDS = 0.05  # the rounding at a store's two ends counts as much as that of this share of the edges


class Shifts(NamedTuple):
    """What edges or hops do to a store's cell i: it runs out if i < need, and else becomes min(i + shift, top)."""

    need: Array
    shift: Array
    top: Array

    def of(self, rows: Array) -> "Shifts":
        return Shifts(*(column[rows] for column in self))

    def then(self, second: "Shifts", cells: Array) -> "Shifts":
        """Both in a row. A need of `cells` is one that no cell meets."""
        need = np.where(self.top < second.need, cells, np.maximum(self.need, second.need - self.shift))
        return Shifts(need, self.shift + second.shift, np.minimum(self.top + second.shift, second.top))


class Store:
    """One capped dimension, and the error of each step that its grid may have."""

    def __init__(self, hops: Hops, dimension: int) -> None:
        game = hops.game
        self.dimension, self.cap = dimension, game.caps[dimension] or 0
        self.credit = self.cap if (credit := game.credit[dimension]) is None else credit
        self.weight = np.clip(game.weight[:, dimension], -self.cap - 1, self.cap).astype(np.int64)
        level = [self.credit] * game.size
        for tail, head, amount in zip(
            *(x[hops.tree].tolist() for x in (game.source, game.target, self.weight)), strict=True
        ):
            level[head] = level[tail] + amount
        self.base = np.array(level)  # every grid has a line at this level
        misses = (self.base[game.source] + self.weight - self.base[game.target])[hops.edges]
        amounts, counts = np.unique(np.abs(misses), return_counts=True)
        self.finest = math.gcd(self.cap, self.credit, int(np.gcd.reduce(self.weight))) or 1
        common = [amount for amount in amounts[np.argsort(-counts)[:4]].tolist() if amount]
        steps = {amount // parts for amount in common for parts in range(1, 65) if amount % parts == 0}
        steps |= {self.finest * round(1.25**power) for power in range(4 * self.cap.bit_length() + 1)}
        self.errors = {
            step: step
            * (counts[amounts % step > 0].sum() / len(misses) + _ENDS * (step > self.finest))
            / (self.cap + 1)
            for step in steps
            if self.finest <= step <= max(self.cap, self.finest)
        }

    def cells(self, step: int) -> int:
        return self.cap // step + 2


def finer_steps(stores: Sequence[Store], cells: int, most: int) -> Iterator[list[int]]:
    """The stores' steps for ever finer grids, from about `cells` cells to an exact grid, or one of `most` cells."""
    steps, last = [max(store.errors) for store in stores], None
    while True:
        size = math.prod(store.cells(step) for store, step in zip(stores, steps, strict=True))
        finer = [
            ((store.errors[step] - error) / math.log(store.cells(other) / store.cells(step) + 0.01), at, other)
            for at, (store, step) in enumerate(zip(stores, steps, strict=True))
            for other, error in store.errors.items()
            if other < step
            and error < store.errors[step]
            and size // store.cells(step) * store.cells(other) <= min(cells, most)
        ]
        if finer:
            _, at, steps[at] = max(finer)
            continue
        if steps != last and size <= most:
            yield (last := list(steps))
        if cells >= most or steps == [store.finest for store in stores]:
            return
        cells *= 3


class Grid:
    """The cells of all stores. At state s, a store's cell i stands for the level offset[s] + i·step.

    For player 1 the real level is at least that, and for player 2 at most. The store with most cells comes last.
    """

    def __init__(self, hops: Hops, stores: Sequence[Store], steps: Sequence[int], player: int) -> None:
        game, ordered = hops.game, sorted(zip(stores, steps, strict=True), key=lambda pair: pair[0].cells(pair[1]))
        self.hops, self.player, self.dimensions = hops, player, [store.dimension for store, _ in ordered]
        self.shape = np.array([store.cells(step) for store, step in ordered])
        self.step, self.caps = np.array([(step, store.cap) for store, step in ordered]).T
        self.offset = np.column_stack([store.base % step for store, step in ordered])
        after = self.offset[game.source] + np.column_stack([store.weight for store, _ in ordered])
        self.top = self._rounded(self.caps - self.offset)
        self.initial = self._rounded(np.array([store.credit for store, _ in ordered]) - self.offset[game.initial])
        shift = self._rounded(after - self.offset[game.target])
        need = -shift if player == 1 else -(after // self.step)
        self.on_edges = Shifts(np.maximum(need, 0), shift, self.top[game.target])
        self.on_hops = self.on_edges.of(hops.first)
        for later, edges in hops.later:
            joined = self.on_hops.of(later).then(self.on_edges.of(edges), self.shape)
            for column, values in zip(self.on_hops, joined, strict=True):
                column[later] = values

    def _rounded(self, amounts: Array) -> Array:
        return np.asarray(amounts // self.step if self.player == 1 else -(-amounts // self.step))

    def levels(self, states: Array, cells: Array) -> Array:
        return np.asarray(np.minimum(self.offset[states] + cells * self.step, self.caps))
