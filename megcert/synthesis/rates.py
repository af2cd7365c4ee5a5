"""The best rate of one dimension while all the others are capped stores, bracketed on ever finer grids of levels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from arena import efforts
from arena.integers import magnitude
from arena.prepared import Prepared
from certify.core.threshold import ticks
from megcert.synthesis.certified import certify
from megcert.synthesis.nearby_thresholds import at_payoffs, round_between
from megcert.synthesis.values import PayoffBounds, best_mean_payoff, loss_without, reach_of
from megcert.workers.supervision import announce, checkpoint
from solver.grids import Grid, Store, finer_steps
from solver.hops import Hops
from solver.rates import Worths

_LARGEST_AMOUNT = 1 << 36  # so that the sums along a spanning tree fit 64 bits
_BYTES_A_WORTH = 16  # 4 each for the table in use and for both players' best, with as much to spare


def best_rate(game: Prepared, axis: int, precision: Fraction, memory: int, machine_only: bool) -> PayoffBounds:
    """Grids narrow the bounds where they apply, and the search that takes any game does what they leave."""
    bounds = PayoffBounds()
    if hops := _hops(game, axis):
        for number, bounds in enumerate(_Bracket(hops, axis, precision).narrowing(memory)):
            if bounds.are_within(precision):
                return replace(bounds, value=bounds.lower, final=True)
            if number == 0 and bounds.lower is None and (loss := loss_without(game, [axis], memory)):
                return PayoffBounds(final=True, loss=loss.proved)
    return best_mean_payoff(game, axis, precision, memory, machine_only, bounds)


def _stores(game: Prepared, axis: int) -> list[int]:
    """The other dimensions that can run out."""
    return [d for d, column in enumerate(game.weight.T) if d != axis and column.min() < 0]


def _hops(game: Prepared, axis: int) -> Hops | None:
    """None unless each store has a cap, and the priorities alone let the controller win."""
    stores, caps = _stores(game, axis), game.caps
    if not stores or any(caps[d] is None for d in stores):
        return None
    amounts = np.column_stack([game.weight[:, stores], game.plain.weight[:, axis]])
    if max(magnitude(amounts[:, :-1]), *(caps[d] or 0 for d in stores)) > _LARGEST_AMOUNT or amounts.dtype == object:
        return None
    tick = ticks(game.plain, axis)[0]
    hops = Hops(game, np.column_stack([amounts, tick, -tick]))
    return None if hops.hopeless[game.initial] else hops


class _Bracket:
    """The thresholds at which each player was found to win. A finding counts only once its machine is certified.

    The grids know only of states to avoid. Where there are further goals, only the opponent's findings are proved.
    """

    def __init__(self, hops: Hops, axis: int, precision: Fraction) -> None:
        self.game, self.hops, self.axis, self.precision = (game := hops.game), hops, axis, precision
        self._has_goals = bool(np.any(game.priority[game.source[hops.edges]] % 2))
        reach = reach_of(game, axis)
        self._won = {1: Fraction(-reach), 2: Fraction(reach)}
        self._unproved: dict[int, Worths] = {}
        self._bounds, self._work = PayoffBounds(), 0

    def narrowing(self, memory: int) -> Iterator[PayoffBounds]:
        """Certified bounds: after the first grid, after the last, and in between whenever much work has been done."""
        hops = self.hops
        stores = [Store(hops, d) for d in _stores(self.game, self.axis)]
        most = min(efforts.GRID_WORTHS, memory // _BYTES_A_WORTH) // len(hops.junctions)
        for number, steps in enumerate(finer_steps(stores, efforts.FIRST_GRID // len(hops.first) + 1, most)):
            self._bisect([Grid(hops, stores, steps, player) for player in (1, 2)])
            if self._gap <= self.precision:
                break
            if number == 0 or self._work > efforts.GRID_BETWEEN_PROOFS:
                yield self._proved()
        yield self._proved()

    @property
    def _gap(self) -> Fraction:
        return self._won[2] - self._won[1]

    def _bisect(self, grids: Sequence[Grid]) -> None:
        """Moves each player's threshold inwards, until what is left to gain on this grid is a small part of the gap."""
        won, failed = self._won, {1: self._won[2], 2: self._won[1]}
        work = int(grids[0].shape.prod()) * len(self.hops.first)
        patience = max(efforts.GRID_SWEEPS, efforts.GRID_PATIENCE // (work + 10_000))
        while self._gap > self.precision:
            unknown = {1: (won[1], min(failed[1], won[2])), 2: (max(failed[2], won[1]), won[2])}
            player, (low, high) = max(unknown.items(), key=lambda each: each[1][1] - each[1][0])
            if high - low <= self._gap / 6:
                return
            threshold = round_between(low, high, Fraction(1, 2))
            announce(f"trying mean payoff {threshold} on a grid of {' by '.join(map(str, grids[0].shape))} levels")
            worths = Worths(at_payoffs(self.game, [self.axis], [threshold]), self.axis, grids[player - 1])
            if worths.settle(patience):
                won[player], self._unproved[player] = threshold, worths
            else:
                failed[player] = threshold
            self._work += work * worths.sweeps

    def _proved(self) -> PayoffBounds:
        for player in sorted(self._unproved):
            worths = self._unproved.pop(player)
            if player == 2 or not self._has_goals:
                self._bounds = self._bounds.knowing(self._won[player], certify(worths.game, worths.machine()))
                checkpoint(self._bounds)
        self._work = 0
        return self._bounds
