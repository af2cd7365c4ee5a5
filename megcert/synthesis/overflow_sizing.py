"""The least cap where a store must not overflow. A larger cap never hurts there either, so this bisects."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

from arena.errors import Fault, InputError, LimitReached, shown
from arena.prepared import Prepared
from certify.core.prepare import under
from certify.parts import Proved
from megcert.synthesis.brackets import Stores
from megcert.synthesis.overflow import Decided, decided, loss_at_every_cap, solver_wins
from megcert.workers.budget import Budget
from megcert.workers.supervision import Outcome, announce, checkpoint, race

_MOST_DOUBLINGS = 48


@dataclass(frozen=True)
class TableBracket:
    """Size `lower` is proved to lose, and `upper` to win by a table. With `never`, all lose."""

    lower: int | None = None
    upper: int | None = None
    least: int | None = None
    never: bool = False
    win: Decided | None = None
    loss: Proved = field(default_factory=Proved)
    reason: str = ""  # why the size below `upper` is not decided

    @property
    def proved(self) -> Proved:
        return self.loss + self.win.proved if self.win else self.loss


def least_cap(game: Prepared, stores: Stores, budget: Budget) -> Outcome[TableBracket]:
    if any(game.errors):
        cause = "where overflow loses, no least cap is proved under a sensor error"
        raise InputError(cause, "size it for a controller of your own with --controller, or without the error")
    if uncapped := [name for name, cap in zip(game.dimensions, stores.caps(0), strict=True) if cap is None]:
        raise InputError(
            f"where overflow loses, the other stores need caps, and {shown(uncapped[0])} has none",
            "add --cap, or size it for a controller of your own with --controller",
        )

    def never() -> TableBracket | None:
        loss = loss_at_every_cap(under(game, cap=stores.caps(None)), budget.memory)
        return None if loss is None else TableBracket(never=True, loss=loss)

    jobs = [lambda: _bisected(game, stores, budget.memory), never]
    if not set(game.claim.overflows) <= set(stores.axes):
        jobs.append(lambda: _lost_by_the_others(game, stores, budget.memory))
    return race(budget, *jobs)


def _lost_by_the_others(game: Prepared, stores: Stores, memory: int) -> TableBracket | None:
    """Looks for a loss in which another store overflows its own cap, while the sized one has no cap at all."""
    overflow = tuple(d in game.claim.overflows and d not in stores.axes for d in range(len(game.dimensions)))
    with suppress(LimitReached):
        found = decided(under(game, cap=stores.caps(None), overflow=overflow), memory)
        if found.table is None:
            return TableBracket(never=True, loss=found.proved)
    return None


def _bisected(game: Prepared, stores: Stores, memory: int) -> TableBracket:

    def wins(size: int) -> bool:
        announce(f"trying cap {stores.text(size)}")
        capped = under(game, cap=stores.caps(size))
        return not capped.claim.overflowing_at_once and solver_wins(capped)

    high = next((size for size in ((1 << power) - 1 for power in range(_MOST_DOUBLINGS)) if wins(size)), None)
    if high is None:
        raise LimitReached("no cap that was tried wins, and no loss is proved for every cap")
    low = (high + 1) // 2 - 1 if high else -1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if wins(middle) else (middle, high)
    win = decided(under(game, cap=stores.caps(high)), memory)
    if win.table is None:
        raise Fault(f"no win is proved at cap {high}, where the solver has found one")
    bracket = TableBracket(upper=high, win=win)
    if low >= 0:
        checkpoint(bracket)
        try:
            loss = decided(under(game, cap=stores.caps(low)), memory)
        except LimitReached as limit:  # an answer ends the search for a loss at every cap, which would go on for ever
            return replace(bracket, reason=str(limit))
        if loss.table is not None:
            raise Fault(f"both players win at cap {low}")
        bracket = replace(bracket, lower=low, loss=loss.proved)
    return replace(bracket, least=high)
