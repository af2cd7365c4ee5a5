"""The trade-off between two mean payoffs or two caps, as proved points on both sides of the curve."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any

from arena.errors import counted
from arena.integers import round_step
from arena.machine import Machine
from arena.prepared import Prepared
from arena.units import spelled_amount, to_user
from certify.core.prepare import under
from certify.parts import Proved
from megcert.synthesis.certified import Certified
from megcert.synthesis.counters import Decision, is_win
from megcert.synthesis.nearby_thresholds import SHARES, at_payoffs, first_decided, round_between, varied
from megcert.synthesis.staircase import Pair, highest, lowest, widest_gap
from megcert.synthesis.uncapped_sizing import Sizes
from megcert.synthesis.values import further, loss_without, reach_of
from megcert.synthesis.verdicts import decide_here
from megcert.workers.sharing import side_by_side
from megcert.workers.supervision import Checkpoints, announce

_PAYOFF_STEPS = 64  # the default precision is about a dimension's range divided by this
_CAP_STEPS = 16
_ROUNDS = 8, 3, 1  # the precision of each round, in steps
_SHARED_POINTS = 3  # a curve with this many winning points is long enough for two workers


@dataclass(frozen=True)
class Curve:
    """The proved points that no other point implies. If `never` is set, it proves that every point loses."""

    won: Mapping[Pair, Decision] = field(default_factory=dict)
    lost: Mapping[Pair, Decision] = field(default_factory=dict)
    precision: Pair | None = None  # the precision, once it has been reached
    never: Decision | None = None

    @property
    def so_far(self) -> str:
        return f"{counted(len(self.won), 'winning point')}, {len(self.lost):,} losing"

    @property
    def proved(self) -> Proved:
        proofs = [*self.won.values(), *self.lost.values(), *([self.never] if self.never else [])]
        return sum((each.proved for each in proofs), Proved())

    def joined(self, won: Mapping[Pair, Decision], lost: Mapping[Pair, Decision]) -> "Curve":
        """The curve with these points too."""
        curve = self
        if won:
            won = {**self.won, **won}
            curve = replace(curve, won={each: won[each] for each in highest(won)})
        if lost:
            lost = {**self.lost, **lost}
            curve = replace(curve, lost={each: lost[each] for each in lowest(lost)})
        return curve


def _pair(axis: int, along: Any, across: Any) -> Pair:
    return (across, along) if axis else (along, across)


def _negated(point: Sequence[Any]) -> Pair:
    return -Fraction(point[0]), -Fraction(point[1])


class _Search:
    """A search for the points of a curve. Points are in the coordinates of `staircase.py`, where less never hurts."""

    def __init__(self, game: Prepared, axes: Sequence[int], memory: int) -> None:
        self.game, self.axes, self.memory = game, axes, memory
        self.curve, self._checkpoints = Curve(), Checkpoints()

    def note(self, point: Pair, found: Decision) -> bool:
        if is_win(found):
            self.curve = self.curve.joined({point: found}, {})
        else:  # the opponent itself is of no further use, and may be large
            self.curve = self.curve.joined({}, {point: Certified(Machine(2), found.proved)})
        self._checkpoints.offer(self.result)
        return is_win(found)

    def result(self) -> Curve:
        return self.curve

    def try_within(self, foot: Pair, head: Pair) -> None:
        """Decides a point inside the undecided rectangle with these corners."""
        raise NotImplementedError

    def close_gaps(self, low: Pair, high: Pair, step: Pair) -> None:
        """Decides points in the box until no gap is wider than a step.

        In each round two workers take one half of the curve each. They begin from the same points, so the result does
        not depend on the number of cores. A time limit loses what the second has found in that round.
        """
        for steps in _ROUNDS:
            within = low, high, (steps * step[0], steps * step[1])
            if len(self.curve.won) >= _SHARED_POINTS:
                middle = list(self.curve.won)[len(self.curve.won) // 2][0]
                halves = (low[0], middle), (middle, high[0])
                first, second = side_by_side([partial(copy(self)._closed, *within, half) for half in halves])
                self.curve = first.joined(second.won, second.lost)
            self._closed(*within, (low[0], high[0]))

    def _closed(self, low: Pair, high: Pair, step: Pair, stretch: Pair) -> Curve:
        while gap := widest_gap(self.curve.won, self.curve.lost, low, high, step, stretch):
            self.try_within(*gap)
        return self.curve


class Payoffs(_Search):
    def traced(self, precision: Fraction | None) -> Curve:
        if loss := loss_without(self.game, self.axes, self.memory):
            return Curve(never=loss)
        low = _negated([reach_of(self.game, d) for d in self.axes])
        while not self._try([low])[1]:
            low = further(self.game, self.axes[0], low[0]), further(self.game, self.axes[1], low[1])
        ends = [self._end(axis, low, precision) for axis in (0, 1)]
        high, step = (ends[0][0], ends[1][0]), (ends[0][1], ends[1][1])
        self.close_gaps(low, high, step)
        return replace(self.curve, precision=step)

    def try_within(self, foot: Pair, head: Pair) -> None:
        (left, bottom), (right, top) = foot, head
        self._try([(round_between(left, right, share), round_between(bottom, top, share)) for share in SHARES])

    def _try(self, points: Sequence[Pair]) -> tuple[Pair, bool]:
        announce(f"trying mean payoffs {points[0][0]} and {points[0][1]}")
        number, found = first_decided([at_payoffs(self.game, self.axes, point) for point in points], self.memory)
        return points[number], self.note(points[number], found)

    def _end(self, axis: int, floor: Pair, precision: Fraction | None) -> tuple[Fraction, Fraction]:
        """A threshold that loses even if nothing is asked of the other dimension, and the precision to go on with."""
        low, high = floor[axis], -floor[axis]
        while self._try([_pair(axis, high, floor[1 - axis])])[1]:
            low, high = high, further(self.game, self.axes[axis], high)
        finest = round_step((high - low) / _PAYOFF_STEPS**2)
        while high - low > (step := precision or max(finest, round_step((high - floor[axis]) / _PAYOFF_STEPS))):
            point, won = self._try([_pair(axis, round_between(low, high, share), floor[1 - axis]) for share in SHARES])
            low, high = (point[axis], high) if won else (low, point[axis])
        return high, step


class Capacities(_Search):
    """Traces two caps against each other. A point holds both caps negated, in the game's units."""

    def result(self) -> Curve:
        won, lost = (
            {_negated(p): side[p] for p in sorted(side, reverse=True)} for side in (self.curve.won, self.curve.lost)
        )
        return replace(self.curve, won=won, lost=lost)

    def traced(self, precision: Pair | None) -> Curve:
        if not is_win(free := self._decided((None, None))):
            return Curve(never=free)
        ends = [self._least(axis, precision[axis] if precision else 1) for axis in (0, 1)]
        least = [end for end, _, _ in ends]
        most = [self._enough(1 - axis, least[axis], least[1 - axis]) for axis in (1, 0)]
        for axis, (_, below, loss) in enumerate(ends):
            if loss:
                self.note(_negated(_pair(axis, below, most[1 - axis])), loss)
        sizes = precision or [round_step(Fraction(max(1, most[d] - least[d]), _CAP_STEPS)) for d in (0, 1)]
        step = Fraction(max(1, math.floor(sizes[0]))), Fraction(max(1, math.floor(sizes[1])))
        low, high = _negated([cap + 1 for cap in most]), _negated([below for _, below, _ in ends])
        self.close_gaps(low, high, step)
        return replace(self.result(), precision=step)

    def try_within(self, foot: Pair, head: Pair) -> None:
        self._try([-((low + high) // 2) for low, high in zip(foot, head, strict=True)])

    def _under(self, caps: Sequence[Any]) -> Prepared:
        whole = [None if cap is None else int(cap) for cap in caps]
        pairs = zip(self.axes, whole, strict=True)
        texts = ("any" if cap is None else spelled_amount(to_user(self.game, d, cap)) for d, cap in pairs)
        announce(f"trying caps {' and '.join(texts)}")
        return under(self.game, cap=varied(self.game.caps, self.axes, whole))

    def _decided(self, caps: Sequence[Any]) -> Certified:
        return decide_here(self._under(caps), self.memory)

    def _try(self, caps: Sequence[Any]) -> bool:
        return self.note(_negated(caps), self._decided(caps))

    def _least(self, axis: int, precision: Fraction | int) -> tuple[int, int, Decision | None]:
        """A cap that wins, a cap that loses or else −1, and the proof of that loss, while the other store has
        no cap.
        """
        losses: dict[int, Decision] = {}

        def note(size: int, found: Certified) -> None:
            if not is_win(found):
                losses[size] = found

        sizes = Sizes(lambda size: self._under(_pair(axis, size, None)), self.memory, note)
        won = sizes.first_win(self.axes[axis])
        low, high = sizes.narrowed(max(losses, default=-1), won, max(1, math.floor(precision)))
        return high, low, losses.get(low)

    def _enough(self, axis: int, other: int, size: int) -> int:
        """A cap that wins while the other store has the cap `other`. Some cap does, since the game is won
        without one.
        """
        while not self._try(_pair(axis, size, other)):
            size = 2 * size + 1
        return size
