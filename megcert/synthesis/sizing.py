"""The least cap with which some credit wins, within a bracket whose ends are proved.

A larger cap never hurts, so the kernel bisects, and only the ends need a proof.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice
from typing import cast

from arena import efforts
from arena.claim import Amount, Credit
from arena.errors import Fault
from arena.integers import Vector, whole_if_possible
from arena.prepared import Prepared
from arena.units import scale_of
from certify.core.prepare import under
from certify.parts import Proved
from megcert.synthesis.certified import Certified, certify
from megcert.synthesis.fronts import FrontSoFar, Wanted, capped_front
from megcert.synthesis.hastening import hastened
from megcert.synthesis.losses import opponents
from megcert.synthesis.verdicts import decide_here
from megcert.workers.budget import Budget
from megcert.workers.supervision import Outcome, announce, checkpoint, race
from solver.capped import Capped, Scaled
from solver.engine import Effort, TooMuchEffort
from solver.reachable import reachable_part

_PROOF_EFFORT = 10_000  # effort for each edge; a few times what it costs to prove a bracket


@dataclass(frozen=True)
class Stores:
    """The dimensions that share the cap, and the caps of the others.

    A size counts in the finest unit of those dimensions, which differ where a model has decimal weights. In a coarser
    dimension it is rounded down, which changes no verdict, since no level there falls between two units.
    """

    game: Prepared
    axes: Sequence[int]
    held: Credit

    def amount(self, size: int) -> Amount:
        """A size as a cap in the user's units."""
        scale = math.lcm(*(scale_of(self.game, d).numerator for d in self.axes))
        coarseness = math.gcd(*(scale_of(self.game, d).denominator for d in self.axes)) or 1
        return whole_if_possible(Fraction(size * coarseness, scale))

    def caps(self, size: int | None) -> Credit:
        caps = list(self.held)
        for d in self.axes:
            caps[d] = None if size is None else math.floor(self.amount(size) * scale_of(self.game, d))
        return tuple(caps)


@dataclass(frozen=True)
class Bracket:
    """Size `lower` is proved to lose, and `upper` to win with the credits of `front`. With `never`, all lose."""

    lower: int | None = None
    upper: int | None = None
    never: bool = False
    front: FrontSoFar = field(default_factory=FrontSoFar)
    loss: Proved = field(default_factory=Proved)
    guess: tuple[int, int | None] = (-1, None)  # `lower` and `upper` as the solver has found them, without proof

    @property
    def least(self) -> int | None:
        closed = self.upper == (0 if self.lower is None else self.lower + 1)
        return self.upper if closed else None

    @property
    def proved(self) -> Proved:
        return self.loss + self.front.proved


def least_cap(game: Prepared, stores: Stores, wanted: Wanted, budget: Budget) -> Outcome[Bracket]:
    """Finds the least cap.

    Some cap wins exactly when the controller wins without a cap, so a search for a winning cap races a search for that
    loss.
    """
    first = race(
        budget,
        lambda: _Bisection(game, stores, budget.memory, wanted, Bracket()).bounded(),
        lambda: _never(game, stores, budget.memory),
    )
    bounded = first.answer
    if bounded is None or bounded.never:
        return first
    last = race(budget, lambda: _Bisection(game, stores, budget.memory, wanted, bounded).closed())
    return replace(last, partial=last.partial or bounded)


def _never(game: Prepared, stores: Stores, memory: int) -> Bracket | None:
    uncapped = under(game, cap=stores.caps(None))
    opponent = next(filter(None, opponents(uncapped, memory)), None)
    return Bracket(never=True, loss=certify(uncapped, opponent).proved) if opponent else None


class _Bisection:
    """A bisection in which the solver has found that size `_low` loses and size `_high` wins.

    `_proved` is the bracket that has been proved. It is brought up to date whenever the work so far has grown enough.
    """

    def __init__(self, game: Prepared, stores: Stores, memory: int, wanted: Wanted, start: Bracket) -> None:
        self._game = game
        self._stores = stores
        self._memory = memory
        self._wanted = wanted
        self._low, self._high = start.guess
        self._proved = start
        self._all_capped = None not in stores.caps(0)
        self._scaled = Scaled(reachable_part(self._under(0)))
        self._allowance = Effort(efforts.FIRST_BRACKET + _PROOF_EFFORT * len(game.source))
        self._spent = 0

    def bounded(self) -> Bracket:
        """Raises the size until one wins. Cost climbs steeply in several dimensions, so there it rises gently."""
        while self._high is None:
            self._try(self._low + 1 + max(self._low, 0) // min(len(self._stores.axes) or 1, 3))
        return replace(self._proved, guess=(self._low, self._high))

    def closed(self) -> Bracket:
        while self._high is not None and self._high - self._low > 1:
            self._try((self._low + self._high) // 2)
        if self._high is None or not self._all_capped:
            return self._with_progress()
        announce(f"proving that cap {self._stores.amount(self._high)}, which wins, is the least")
        self._prove_loss(None)
        if self._low >= 0 and self._proved.lower != self._low:
            raise Fault(f"neither player wins at cap {self._low}")

        def report(front: FrontSoFar) -> None:
            if front.certified:
                checkpoint(replace(self._proved, upper=self._high, front=front))

        front = capped_front(under(self._under(self._high), credit=None), self._memory, self._wanted, report)
        return replace(self._proved, upper=self._high, front=front)

    def _with_progress(self) -> Bracket:
        """The proved bracket, in which a controller under fair chance prefers likely progress."""
        front = self._proved.front
        if self._high is None or not front.machines:
            return self._proved
        (machine,), (credit,) = front.machines, front.fronts[self._game.initial]
        game = under(self._under(self._high), credit=credit)
        faster = hastened(game, Certified(machine, front.proved, credit), self._memory).machine
        return replace(self._proved, front=replace(front, machines=[faster]))

    def _try(self, size: int) -> None:
        announce(f"trying cap {self._stores.amount(size)}")
        wins = self._solver_wins(size) if self._all_capped else self._proves_win(size)
        if wins:
            self._high = size
        else:
            self._low = size

    def _under(self, size: int) -> Prepared:
        return under(self._game, cap=self._stores.caps(size))

    def _capped(self, size: int, effort: Effort) -> Capped:
        return Capped(self._scaled, cast(Vector, self._stores.caps(size)), self._memory, effort=effort)

    def _solver_wins(self, size: int) -> bool:
        try:
            return self._capped(size, self._allowance).wins(self._under(size).credit)
        except TooMuchEffort:
            self._spent += self._allowance.used
        self._prove_win()
        self._prove_loss(2)
        announce(f"trying cap {self._stores.amount(size)}")
        effort = Effort()
        wins = self._capped(size, effort).wins(self._under(size).credit)
        self._spent += effort.used
        self._allowance = Effort(2 * self._spent)
        return wins

    def _proves_win(self, size: int) -> bool:
        """Decides and proves one size. Where some dimension has no cap, no single fixed point can decide a size."""
        found = decide_here(self._under(size), self._memory)
        self._note(size, found)
        return found.machine.player == 1

    def _prove_win(self) -> None:
        if self._high is None or self._high == self._proved.upper:
            return
        game = self._under(self._high)
        self._note(self._high, certify(game, self._capped(self._high, Effort()).machine(game.credit)))

    def _prove_loss(self, steps: int | None) -> None:
        if self._low < 0 or self._low == self._proved.lower:
            return
        game = self._under(self._low)
        opponent = next(filter(None, islice(opponents(game, self._memory), steps)), None)
        if opponent:
            self._note(self._low, certify(game, opponent))

    def _note(self, size: int, found: Certified) -> None:
        if found.machine.player == 2:
            self._proved = replace(self._proved, lower=size, loss=found.proved)
        else:
            machines = [found.machine] if self._wanted.machines else []
            fronts = {self._game.initial: [found.credit or ()]}
            front = FrontSoFar(fronts, True, proved=found.proved, machines=machines)
            self._proved = replace(self._proved, upper=size, front=front)
        checkpoint(self._proved)
