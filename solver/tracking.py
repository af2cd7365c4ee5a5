"""Chooses what the opponent's fixed point tracks, and for how long.

Usually one resource is to blame for a loss, and a fixed point in one dimension costs almost nothing. So each round
tries the dimensions alone, then in pairs, then all together, with the same effort for each.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice

from arena import efforts
from arena.claim import Credit
from solver.capped import Scaled
from solver.ceilings import Hopeless, Losing
from solver.drains import Bank, Draining, weightings
from solver.engine import Effort, TooMuchEffort


def first_effort(scaled: Scaled) -> int:
    """The effort of a first round, which is enough for most games in one dimension."""
    return 20_000_000 + 2_000 * len(scaled.board.source)


def _subsets(dimensions: tuple[int, ...]) -> list[tuple[int, ...]]:
    sizes = (1, 2) if len(dimensions) <= efforts.DIMENSIONS_IN_PAIRS else (1,)
    return [
        *(subset for size in sizes if size < len(dimensions) for subset in combinations(dimensions, size)),
        dimensions,
    ]


class Tracking:
    """The opponent's fixed points, round by round. Each stops once it is settled whether the credit `goal` loses."""

    def __init__(
        self, scaled: Scaled, caps: Credit, memory: int, hopeless: Hopeless | None = None, goal: Credit | None = None
    ) -> None:
        self._scaled = scaled
        self._caps = caps
        self._memory = memory
        self._hopeless = hopeless
        self._goal = goal
        self._spent = tuple(d for d, loss in enumerate(scaled.worst) if loss)
        self._subsets = _subsets(self._spent)

    def round(self, credits: Sequence[Credit], headroom: int, effort: int | None) -> Iterator[Losing]:
        """The fixed point of each set of dimensions that finishes within the effort.

        Where there is no cap, energy is tracked up to the largest of these credits plus `headroom` times the worst
        loss.
        """
        bounds = [self._bound(d, credits, headroom) for d in range(len(self._caps))]
        for subset in list(self._subsets):
            tracked = {d: bounds[d] for d in subset}
            try:
                losing = Losing(
                    self._scaled, self._caps, tracked, self._memory, "", self._goal, self._hopeless, Effort(effort)
                )
            except TooMuchEffort:
                continue
            if self._goal is not None and all(self._caps[d] is not None for d in subset):
                self._subsets.remove(subset)  # another round would say the same
            yield losing
            del losing  # its tables may be most of the memory

    def drained(self, credit: Credit, attempt: int) -> Losing | None:
        """An opponent that beats the credit by draining the stores without a cap, while it tracks the other levels.

        Each later attempt tries more weightings, with a smaller toll, a larger bank and more effort.
        """
        scaled, caps = self._scaled, self._caps
        limited = tuple(d for d in self._spent if caps[d] is not None or credit[d] is not None)
        if not limited or not (drained := [d for d in self._spent if caps[d] is None]):
            return None
        odds = sorted({p for p in scaled.board.priority.tolist() if p % 2})[: 2 + attempt]
        terms = 64 * 8**attempt, 8 << 2 * attempt
        shares = islice(weightings(scaled, drained), len(drained) + (4 << 2 * attempt) - 1)
        banks = [Bank(weighting, *terms, odd) for weighting in shares for odd in (-1, *odds)]
        effort = first_effort(scaled) * 4**attempt // 8
        for subset in _subsets(limited):
            tracked = {d: self._bound(d, [credit], 1 << attempt) for d in subset}
            with suppress(TooMuchEffort):
                losing = Draining(scaled, caps, tracked, self._memory, "", None, self._hopeless, Effort(effort))
                if losing.beats(credit, banks, effort):
                    return losing
        return None

    @property
    def exhausted(self) -> bool:
        return not self._subsets

    def _bound(self, d: int, credits: Sequence[Credit], headroom: int) -> int:
        cap = self._caps[d]
        if cap is not None:
            return cap
        amounts = [amount for credit in credits if (amount := credit[d]) is not None]
        return max(amounts) + headroom * self._scaled.worst[d] if amounts else 0
