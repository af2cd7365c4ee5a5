"""Bisects for a least cap. A larger cap never hurts, so the kernel decides each size, and only the ends are proved."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import cast

from arena import efforts
from arena.claim import affords
from arena.errors import Fault
from arena.integers import Vector
from arena.prepared import Prepared
from certify.core.prepare import only, under
from megcert.synthesis.brackets import Bracket, Stores
from megcert.synthesis.certified import Certified, certify
from megcert.synthesis.fronts import FrontSoFar, Wanted, capped_front
from megcert.synthesis.hastening import hastened
from megcert.synthesis.losses import opponents
from megcert.synthesis.probing import Probes
from megcert.synthesis.uncapped_sizing import Sizes
from megcert.workers.supervision import announce, checkpoint
from solver.capped import Scaled
from solver.engine import Effort, TooMuchEffort

_PROOF_EFFORT = 10_000  # effort for each edge; a few times what it costs to prove a bracket
_LEAP = 7  # in one dimension, a size that loses a large game is followed by one this many times more
_ROOM = 32  # in a large game, a store without a cap is first given room for its worst loss this many times


def is_large(game: Prepared) -> bool:
    return len(game.source) >= efforts.LARGE_GAME


class Bisection:
    """A bisection in which the solver has found that size `_low` loses and size `_high` wins.

    `_proved` is the bracket that has been proved. It is brought up to date whenever the work so far has grown enough.
    With `alone`, the game has only the stores that are sized. A loss then holds for the whole game, and a win does not.
    """

    def __init__(
        self,
        game: Prepared,
        stores: Stores,
        memory: int,
        wanted: Wanted,
        start: Bracket,
        threads: int = 1,
        alone: bool = False,
    ) -> None:
        self._game = game
        self._stores = stores
        self._memory = memory
        self._wanted = wanted
        self._threads = threads
        self._alone = alone
        self._low, self._high = start.guess
        self._proved = start
        self._effort = Effort(efforts.FIRST_BRACKET + min(_PROOF_EFFORT * len(game.source), efforts.LATEST_BRACKET))

    @cached_property
    def _probes(self) -> Probes:
        return Probes(self._under(0), self._memory, self._effort, self._threads)

    def at_once(self) -> Bracket:
        """The whole search, if a winning size turns up soon. Otherwise the bracket has no guess at its upper end."""
        if not self._bound_alone(proving=False):
            return self._so_far()
        if self._low >= 0:  # the other stores often make no difference
            self._try(self._low + 1)
        return self.closed() if self._rises_soon() else self._so_far()

    def rough(self) -> None:
        """Proves a first bracket, to have something to show while `at_once` goes for the least size."""
        if self._bound_alone(proving=True) and self._rises_soon():
            self._prove_win()

    def _bound_alone(self, proving: bool) -> bool:
        """Raises `_low` to the largest size that loses however much there is in the other stores, if there are any.

        Says whether that size was found soon.
        """
        if not self._stores.has_others:
            return True
        alone = Bisection(self._game, self._stores, self._memory, self._wanted, self._proved, alone=True)
        if not alone._rises_soon():
            return False
        alone._narrow()
        if proving:
            alone._prove_loss(None)
        self._low, self._proved = alone._low, alone._proved
        return True

    def _rises_soon(self) -> bool:
        """Raises the size, but gives up where a loss at every size becomes likely. Says whether one has won."""
        most_effort = efforts.RISE_AN_EDGE * len(self._game.source)
        most_size = efforts.RISE_IN_LOSSES * max(self._probes.scaled.worst, default=0)
        while self._high is None and self._effort.used < most_effort and self._low <= most_size:
            self._rise()
        return self._high is not None

    def bounded(self) -> Bracket:
        """Raises the size until one wins."""
        while self._high is None:
            self._rise()
        return self._so_far()

    def _rise(self) -> None:
        """Cost climbs steeply in several dimensions, so there the size rises gently. In one, it hardly climbs."""
        step = max(self._low, 0) // min(len(self._stores.axes) or 1, 3)
        is_cheap = is_large(self._game) and len(self._caps(0)) == 1
        self._try(self._low + 1 + (_LEAP * step if is_cheap else step))

    def _narrow(self) -> None:
        while self._high is not None and self._high - self._low > 1:
            self._try((self._low + self._high) // 2)

    def _so_far(self) -> Bracket:
        return replace(self._proved, guess=(self._low, self._high))

    def closed(self) -> Bracket:
        """Finds the least size. It proves first that it wins, then that one less loses, and last its front."""
        self._narrow()
        assert self._high is not None
        announce(f"proving that cap {self._stores.text(self._high)}, which wins, is the least")
        if self._probes.width > efforts.SIZED_CREDITS and not self._wanted.machines:
            self._prove_win()
            self._prove_least()
            return self._so_far()

        def report(front: FrontSoFar) -> None:
            if front.certified:
                if not any(affords(self._game.credit, credit) for credit in front.fronts[self._game.initial]):
                    raise Fault(f"no win is proved at cap {self._high}, where the solver has found one")
                self._proved = replace(self._proved, upper=self._high, front=front)
                checkpoint(self._proved)
                self._prove_least()

        self._probes.forget()
        game = under(self._under(self._high), credit=None)
        front = capped_front(game, self._memory, self._wanted, report, self._scaled)
        return replace(self._so_far(), front=front)

    @property
    def _scaled(self) -> Scaled | None:
        """The solver's form of the game, if it is the same under every cap. The weight of a refill is the cap."""
        return None if self._game.refills else self._probes.scaled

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
        announce(f"trying cap {self._stores.text(size)}")
        if self._solver_wins(size):
            self._high = size
        else:
            self._low = size

    def _under(self, size: int) -> Prepared:
        game = under(self._game, cap=self._stores.caps(size))
        return only(game, self._stores.axes) if self._alone else game

    def _caps(self, size: int) -> Vector:
        caps = self._stores.caps(size)
        return cast(Vector, tuple(caps[d] for d in self._stores.axes) if self._alone else caps)

    def _solver_wins(self, size: int) -> bool:
        with suppress(TooMuchEffort):
            return self._probes.wins(self._caps(size))
        self._effort.lift()
        self._prove_win()
        self._prove_loss(2)
        announce(f"trying cap {self._stores.text(size)}")
        wins = self._probes.wins(self._caps(size))
        self._effort.lift(2 * self._effort.used)
        return wins

    def _prove_win(self) -> None:
        if self._high is None or self._high == self._proved.upper or self._alone:
            return
        self._effort.lift()
        game = self._under(self._high)
        self._note(self._high, certify(game, self._probes.machine(self._caps(self._high), game.credit)))

    def _prove_least(self) -> None:
        self._prove_loss(None)
        if self._low >= 0 and self._proved.lower != self._low:
            raise Fault(f"neither player wins at cap {self._low}")

    def _prove_loss(self, steps: int | None) -> None:
        if self._low < 0 or self._low == self._proved.lower:
            return
        self._probes.forget()
        game = self._under(self._low)
        opponent = next(filter(None, islice(opponents(game, self._memory, self._scaled), steps)), None)
        if opponent:
            self._note(self._low, certify(game, opponent))

    def _note(self, size: int, found: Certified) -> None:
        if found.machine.player == 2:
            self._proved = self._proved.joined(replace(self._proved, lower=size, loss=found.proved))
        else:
            machines = [found.machine] if self._wanted.machines else []
            fronts = {self._game.initial: [found.credit or ()]}
            front = FrontSoFar(fronts, True, proved=found.proved, machines=machines)
            self._proved = replace(self._proved, upper=size, front=front)
        ends = (self._proved.lower, "loses"), (self._proved.upper, "wins")
        words = ", ".join(f"cap {self._stores.text(end)} {how}" for end, how in ends if end is not None)
        self._proved = replace(self._proved, so_far=words)
        checkpoint(self._proved)


class BesideUncapped(Bisection):
    """The search for one store of a game in which another has no cap. It needs far fewer proofs."""

    def at_once(self) -> Bracket:
        """Proves what the store needs alone. With room enough in the other stores, that size often wins."""
        if self._bound_alone(proving=True):
            size, worst = self._low + 1, self._probes.scaled.worst
            announce(f"trying cap {self._stores.text(size)}")
            game = self._under(size)
            caps = tuple(_ROOM * loss if cap is None else cap for cap, loss in zip(game.caps, worst, strict=True))
            with suppress(TooMuchEffort):
                if self._probes.wins(caps):
                    self._effort.lift()
                    self._note(size, certify(game, self._probes.machine(caps, game.credit)))
                    self._high = size
                    return replace(self._with_progress(), guess=(self._low, size))
        return self._so_far()

    def bounded(self) -> Bracket:
        self._sizes().first_win(self._stores.axes[0])
        return self._proved

    def closed(self) -> Bracket:
        lower, upper = self._proved.lower, cast(int, self._proved.upper)
        _, self._high = self._sizes().narrowed(-1 if lower is None else lower, upper)
        return self._with_progress()

    def _sizes(self) -> Sizes:
        def at(size: int) -> Prepared:
            announce(f"trying cap {self._stores.text(size)}")
            return self._under(size)

        return Sizes(at, self._memory, self._note)
