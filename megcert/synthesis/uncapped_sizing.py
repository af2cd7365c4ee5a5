"""The least cap of a store beside others that have no cap.

No single fixed point decides such a size. So the solver bisects while the other stores have generous trial caps: a win
there is a true win, and a loss is only a guess. Just the size below the least win is then decided in full. If that
size wins after all, the trial caps grow and the bisection starts again.
"""

from collections.abc import Callable
from itertools import islice

from arena import efforts
from arena.prepared import Prepared
from megcert.synthesis.certified import Certified, certify
from megcert.synthesis.losses import opponents
from megcert.synthesis.verdicts import decide_here, decided_soon
from solver.capped import Capped, Scaled
from solver.reachable import reachable_part


class Sizes:
    """`under` gives the game at each size, and `note` hears of each size that is proved to win or to lose."""

    def __init__(self, under: Callable[[int], Prepared], memory: int, note: Callable[[int, Certified], object]) -> None:
        self._under, self._memory, self._note = under, memory, note
        self._scaled = Scaled(reachable_part(under(0)))
        self._rising = self._scaled.hopeful_caps(under(0).caps)
        self._trial = next(self._rising)

    def first_win(self, axis: int) -> int:
        """Raises the size of this store, and the trial caps, until they win. It does not end if every size loses."""
        size = worst = self._scaled.worst[axis]
        while not self._wins(size):
            if size > 4 * worst:  # the search may be long, so it gets something proved to show
                self._loses_at_once(size)
            self._widen()
            size = 2 * size + 1
        self._prove_win(size)
        return size

    def narrowed(self, lost: int, won: int, precision: int = 1) -> tuple[int, int]:
        """Brings a size that loses, or else −1, and one that wins to within the precision. Both are then proved."""
        while won - lost > precision:
            while not self._wins(won):
                self._widen()
            self._widen()
            low, high = _bisected(self._wins, lost, won, precision)
            if high < won:
                self._prove_win(won := high)
            if low == lost:
                break
            if (found := decided_soon(self._under(low), self._memory, efforts.TURNS_BEFORE_BRACKET)) is None:
                lost, _ = _bisected(lambda size: not self._loses_at_once(size), lost, low, max(1, low // 32))
                found = decide_here(self._under(low), self._memory)
            self._note(low, found)
            lost, won = (lost, low) if found.machine.player == 1 else (low, won)
        return lost, won

    def _widen(self) -> None:
        self._trial = next(self._rising, self._trial)

    def _capped(self, game: Prepared) -> Capped:
        caps = tuple(trial if cap is None else cap for cap, trial in zip(game.caps, self._trial, strict=True))
        return Capped(self._scaled, caps, self._memory)

    def _wins(self, size: int) -> bool:
        return self._capped(game := self._under(size)).wins(game.credit)

    def _prove_win(self, size: int) -> None:
        game = self._under(size)
        self._note(size, certify(game, self._capped(game).machine(game.credit)))

    def _loses_at_once(self, size: int) -> bool:
        game = self._under(size)
        if opponent := next(filter(None, islice(opponents(game, self._memory), 1)), None):
            self._note(size, certify(game, opponent))
        return opponent is not None


def _bisected(holds: Callable[[int], bool], low: int, high: int, precision: int) -> tuple[int, int]:
    while high - low > precision:
        low, high = (low, middle) if holds(middle := (low + high) // 2) else (middle, high)
    return low, high
