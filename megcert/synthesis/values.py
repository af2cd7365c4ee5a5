"""The best mean payoff: exact in one dimension, and to a precision in several."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from arena import efforts
from arena.errors import Fault, InputError, LimitReached, shown
from arena.play import Walk
from arena.prepared import Prepared
from certify.core.prepare import only
from certify.core.threshold import mean_bounds
from certify.parts import Proved
from megcert.synthesis.certified import Certified
from megcert.synthesis.counters import Decision, is_win, proved_decision
from megcert.synthesis.nearby_thresholds import SHARES, at_payoffs, first_decided, round_between
from megcert.synthesis.verdicts import as_machine
from megcert.workers.supervision import announce, checkpoint
from solver.board import Board
from solver.parity import solve_parity

_FURTHEST_BITS = 40


@dataclass(frozen=True)
class PayoffBounds:
    """A certified win at `lower` and a certified loss at `upper`. Without a value, no threshold wins."""

    lower: Fraction | None = None
    upper: Fraction | None = None
    value: Fraction | None = None
    attained: bool | None = None
    final: bool = False
    win: Decision | None = None
    loss: Proved = field(default_factory=Proved)

    @property
    def proved(self) -> Proved:
        return self.win.proved + self.loss if self.win else self.loss

    @property
    def so_far(self) -> str:
        return ", ".join(
            f"{end} {how}" for end, how in ((self.lower, "wins"), (self.upper, "loses")) if end is not None
        )

    def are_within(self, precision: Fraction) -> bool:
        return self.lower is not None and self.upper is not None and self.upper - self.lower <= precision

    def knowing(self, threshold: Fraction, found: Decision) -> "PayoffBounds":
        if is_win(found):
            return replace(self, lower=threshold, win=found)
        return replace(self, upper=threshold, loss=found.proved)


def reach_of(game: Prepared, axis: int) -> int:
    """A number above the size of every simple cycle's mean payoff.

    That bounds the value too, except for a ratio beside other dimensions: those may force a mix of cycles, of which
    some earn nothing of its denominator.
    """
    if axis in game.refills:
        raise InputError(f"{shown(game.dimensions[axis])} is refilled, so it has no mean payoff", "name another")
    return math.floor(mean_bounds(game.plain, axis)[0]) + 1


def further(game: Prepared, axis: int, end: Fraction) -> Fraction:
    """The next end to try, for a value that has turned out to lie beyond this one."""
    if abs(end) > reach_of(game, axis) << _FURTHEST_BITS:
        outcome = "meets" if end > 0 else "misses"
        name = shown(game.dimensions[axis])
        raise LimitReached(f"the controller {outcome} every threshold of {name} that was tried; is its `per` earned?")
    return 16 * end


def loss_without(game: Prepared, axes: Sequence[int], memory: int) -> Decision | None:
    """A loss whatever is asked of these dimensions, if there is one."""
    _, found = first_decided([only(game, [d for d in range(len(game.dimensions)) if d not in axes])], memory)
    return None if is_win(found) else found


class _Axis:
    """The thresholds of one dimension, while the others keep theirs."""

    def __init__(self, game: Prepared, axis: int, memory: int) -> None:
        self.game, self.axis, self.memory = game, axis, memory
        self.reach = reach_of(game, axis)

    def at(self, threshold: Fraction) -> Prepared:
        return at_payoffs(self.game, [self.axis], [threshold])

    def refined(self, bounds: PayoffBounds, *thresholds: Fraction) -> PayoffBounds:
        number, found = first_decided(list(map(self.at, thresholds)), self.memory)
        checkpoint(bounds := bounds.knowing(thresholds[number], found))
        return bounds

    def narrowed(self, precision: Fraction, bounds: PayoffBounds) -> PayoffBounds:
        """Bisects until the bounds are within the precision.

        An end of the range is tried only once they come close to it.
        """
        ends = [Fraction(-self.reach), Fraction(self.reach)]
        if bounds.lower is None and bounds.upper is not None:  # a bound that ignores the goals is often tight
            bounds = self.refined(bounds, bounds.upper - precision, bounds.upper - 2 * precision)
        while True:
            low = ends[0] if bounds.lower is None else bounds.lower
            high = ends[1] if bounds.upper is None else bounds.upper
            if high - low > precision:
                bounds = self.refined(bounds, *(round_between(low, high, share) for share in SHARES))
            elif bounds.lower is not None and bounds.upper is not None:
                return replace(bounds, value=bounds.lower, final=True)
            elif low < high:
                bounds = self.refined(bounds, low if bounds.lower is None else high)
            else:
                ends = [further(self.game, self.axis, end) if end == low else end for end in ends]

    def exact(self) -> PayoffBounds:
        """Finds the exact value. It is the mean of a simple cycle, so it is one of two neighbours in a Farey sequence.

        A win and a loss, at one neighbour and at their mediant, then leave only that neighbour.
        """

        def wins(threshold: Fraction) -> bool:
            announce(f"trying mean payoff {threshold}")
            board = Board.of(self.at(threshold))
            return bool(solve_parity(board, board.weight[:, 0]).winner[self.game.initial] == 1)

        if self.game.clock and wins(Fraction(self.reach)):
            name = shown(self.game.dimensions[0])
            cause = f"the controller meets every threshold of {name}, by earning none of its `per`"
            raise InputError(cause, "add a goal that makes it earn some")
        if self.game.clock and not wins(Fraction(-self.reach)):
            return replace(self.refined(PayoffBounds(), Fraction(-self.reach)), final=True)
        longest = mean_bounds(self.game.plain, self.axis)[1]
        low, high = _neighbours(wins, self.reach, longest)
        middle = _towards(low, high, 1)
        bounds = self.refined(PayoffBounds(), middle)
        attained = bounds.lower is None
        bounds = self.refined(bounds, value := low if attained else high)
        adjacent = (high - low) * low.denominator * high.denominator == 1 and middle.denominator > longest
        if not adjacent or bounds.lower is None or bounds.upper is None:
            raise Fault(f"the value is not between {low} and {high}")
        return replace(bounds, value=value, attained=attained, final=True)


def best_mean_payoff(
    game: Prepared, axis: int, precision: Fraction, memory: int, machine_only: bool, known: PayoffBounds
) -> PayoffBounds:
    """The best mean payoff of one dimension, while the others reach the thresholds of the game's claim."""
    search = _Axis(game, axis, memory)
    if known.lower is None and (loss := loss_without(game, [axis], memory)):
        return PayoffBounds(final=True, loss=loss.proved)
    bounds = search.exact() if len(game.dimensions) == 1 else search.narrowed(precision, known)
    if bounds.lower is None or isinstance(bounds.win, Certified):
        return bounds
    checkpoint(bounds)
    won, found = search.at(bounds.lower), bounds.win and bounds.win.controller
    if isinstance(found, Walk) and found.length <= efforts.WALK_AS_MACHINE:
        return replace(bounds, win=proved_decision(won, found))
    return replace(bounds, win=as_machine(won, memory, machine_only) or bounds.win)


def _towards(start: Fraction, goal: Fraction, steps: int) -> Fraction:
    return Fraction(start.numerator + steps * goal.numerator, start.denominator + steps * goal.denominator)


def _neighbours(wins: Callable[[Fraction], bool], reach: int, size: int) -> tuple[Fraction, Fraction]:
    """Descends the Stern–Brocot tree, galloping along each straight run."""
    whole = -reach + _furthest(lambda steps: wins(Fraction(steps - reach)), 2 * reach, gallop=False)
    ends = [Fraction(whole), Fraction(whole + 1)]
    side = 0
    while ends[0].denominator + ends[1].denominator <= size:
        near, far = ends[side], ends[1 - side]
        most = (size - near.denominator) // far.denominator
        ends[side] = _towards(near, far, _furthest(lambda steps: wins(_towards(near, far, steps)) != side, most))  # noqa: B023
        side = 1 - side
    return ends[0], ends[1]


def _furthest(holds: Callable[[int], bool], most: int, gallop: bool = True) -> int:
    """The greatest number up to `most` for which a condition holds, when it holds from 0 up to there."""
    low, high = 0, most + 1
    while high - low > 1:
        middle = min(2 * low + 1, most) if gallop and high > most else (low + high) // 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low
