"""The least cap with which some credit wins, within a bracket whose ends are proved."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from arena.prepared import Prepared
from certify.core.prepare import under
from megcert.synthesis.bisection import BesideUncapped, Bisection, is_large
from megcert.synthesis.brackets import Bracket, Stores
from megcert.synthesis.certified import certify
from megcert.synthesis.fronts import Wanted
from megcert.synthesis.losses import opponents
from megcert.workers.budget import Budget, cores
from megcert.workers.supervision import Outcome, race


def least_cap(game: Prepared, stores: Stores, wanted: Wanted, budget: Budget) -> Outcome[Bracket]:
    """Finds the least cap.

    Some cap wins exactly when the controller wins without a cap, so a search for a winning cap races a search for that
    loss. On a large game the latter is costly, and waits until the former has had its chance.
    """
    kind = BesideUncapped if None in stores.caps(0) else Bisection
    search = partial(kind, game, stores, budget.memory, wanted)
    jobs: list[Callable[[], Bracket | None]] = [lambda: search(Bracket()).at_once()]
    if stores.has_others and None not in stores.caps(0):
        jobs.append(lambda: search(Bracket()).rough())
    first = race(budget, *jobs, merge=Bracket.joined) if is_large(game) else Outcome(Bracket())
    if (start := first.answer) is None or start.guess[1] is not None:
        return first
    second = race(budget, lambda: search(start).bounded(), lambda: _never(game, stores, budget.memory))
    if (bounded := second.answer) is None or bounded.never:
        return replace(second, partial=second.partial or start)
    last = race(budget, lambda: search(bounded, threads=cores()).closed())
    return replace(last, partial=last.partial or bounded)


def _never(game: Prepared, stores: Stores, memory: int) -> Bracket | None:
    uncapped = under(game, cap=stores.caps(None))
    opponent = next(filter(None, opponents(uncapped, memory)), None)
    return Bracket(never=True, loss=certify(uncapped, opponent).proved) if opponent else None
