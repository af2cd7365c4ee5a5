"""A controller that steers by its debts, bound to one game, and the rule by which it plays.

It keeps one debt for each dimension. At a gate of a zone it begins a *phase*: the zone's tree picks a memoryless
strategy for the present debts, and it plays that for a while. Between phases it takes detours, which lead to a gate.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from arena.integers import Array, Vector, exact, magnitude, widened


@dataclass(frozen=True)
class Zone:
    """The states whose rank is from `first` to `last`. Those of rank `first` are its gates.

    A row of `splits` is (i, j, ahead, behind): two dimensions, and where to go on when debt i is at least debt j, and
    when it is less. A number n from 0 up is a later row, and a negative one is the strategy ~n. Row 0 is the root.
    Without a row, strategy 0 is always played.
    """

    first: int
    last: int
    splits: Array
    strategies: Array  # a row for each, with an edge for each of the zone's states in order; -1 at the opponent's

    def strategy_for(self, debts: Vector) -> int:
        """The strategy that the zone's tree picks for these debts.

        `shares` are the debts in terms of the corners of the present cell. Their sum never changes.
        """
        shares = list(debts)
        node = 0 if len(self.splits) else ~0
        while node >= 0:
            i, j, ahead, behind = self.splits[node].tolist()
            if shares[i] >= shares[j]:
                shares[i] -= shares[j]
                shares[j] *= 2
                node = ahead
            else:
                shares[j] -= shares[i]
                shares[i] *= 2
                node = behind
        return ~node


class Counters(NamedTuple):
    """The controller's memory. `left` is 0 between phases, and then `zone` and `strategy` are too."""

    debts: Vector
    zone: int = 0
    strategy: int = 0
    left: int = 0  # steps that remain of the phase


@dataclass(frozen=True)
class Steering:
    scale: tuple[Fraction, ...]  # makes the dimensions comparable; 0 for one that never falls, and so has no debt
    earnings: Array  # what each edge pays off each debt: `earnings_of` the weights at the threshold
    rank: Array  # the rank of each state; -1 where the play never comes
    detour: Array  # the edge at each state of the controller that has a rank and is no gate; -1 elsewhere
    zones: tuple[Zone, ...]  # by rising `first`
    pace: int  # a phase has √(sum of the debts / pace) steps, rounded down, and at least one
    margin: Fraction  # a hint: every strategy earns this much a step, under each weighting of sum 1 that it is for

    def states_of(self, zone: Zone) -> Array:
        return np.flatnonzero((self.rank >= zone.first) & (self.rank <= zone.last))

    @cached_property
    def _members(self) -> list[Array]:
        return [self.states_of(zone) for zone in self.zones]

    @cached_property
    def _gated(self) -> dict[int, int]:
        return {zone.first: number for number, zone in enumerate(self.zones)}

    def start(self, state: int) -> Counters:
        return self._between_phases((0,) * self.earnings.shape[1], state)

    def move(self, counters: Counters, state: int) -> int:
        """The edge to take at a state of the controller. It is -1 where a faulty controller has none."""
        if not counters.left:
            return int(self.detour[state])
        zone = self.zones[counters.zone]
        if self.rank[state] > zone.last:
            return -1
        return int(zone.strategies[counters.strategy, np.searchsorted(self._members[counters.zone], state)])

    def after(self, counters: Counters, edge: int, target: int) -> Counters:
        """The counters after an edge.

        A phase ends when its steps are used up, no debt is left, or the opponent leaves the zone.
        """
        earned = self.earnings[edge].tolist()
        debts = tuple(max(0, debt - amount) for debt, amount in zip(counters.debts, earned, strict=True))
        if counters.left > 1 and any(debts) and self.rank[target] >= self.zones[counters.zone].first:
            return Counters(debts, counters.zone, counters.strategy, counters.left - 1)
        return self._between_phases(debts, target)

    def _between_phases(self, debts: Vector, state: int) -> Counters:
        zone = self._gated.get(int(self.rank[state]))
        if zone is None:
            return Counters(debts)
        steps = max(1, math.isqrt(sum(debts) // self.pace))
        return Counters(debts, zone, self.zones[zone].strategy_for(debts), steps)


def earnings_of(weight: Array, scale: tuple[Fraction, ...]) -> Array:
    """The scaled weights, with a column for each dimension whose scale is not 0.

    They are rounded down, which can only overstate a debt.
    """
    columns = [
        widened(column, (magnitude(column) + 1) * factor.numerator + factor.denominator)
        * factor.numerator
        // factor.denominator
        for column, factor in zip(weight.T, scale, strict=True)
        if factor
    ]
    return exact(np.stack(columns, axis=1)) if columns else np.zeros((len(weight), 0), dtype=np.int64)
