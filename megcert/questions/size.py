"""`size`: the least cap of a store."""

from __future__ import annotations

from dataclasses import replace
from typing import Unpack

from arena.errors import InputError, printable, shown
from arena.game import Game, noted
from arena.prepared import Prepared
from certify.core.prepare import under
from megcert.formats.output import make_folder
from megcert.models.asking import Amounts, Given, Thresholds, dimension_named
from megcert.questions.front import Front, Sized, front_of, saved_front
from megcert.questions.options import Options, PathLike, taking
from megcert.questions.session import Session, path_of
from megcert.synthesis import fronts, sizing
from megcert.workers.budget import Budget


@taking(Options)
def size(
    game: Game | PathLike | None = None,
    store: str | None = None,
    *,
    credit: Amounts = None,
    cap: Amounts = None,
    mean_payoff: Thresholds = None,
    output: PathLike | None = None,
    **options: Unpack[Options],
) -> Front:
    """Find the least cap of one store with which the controller wins. It is the result's `least_cap`.

    At a limit, `cap_lower` is the largest cap that is proved to lose, and `cap_upper` the least that is proved to win.

    Parameters:
        store: the name of the dimension to size; it may be left out if the game has only one
        cap: the caps of the other stores, as in {"diesel": 10}
        output: a folder to write a controller to, for each minimal credit under the least cap

    >>> from megcert import Game, size
    >>> size(Game([("a", 1), ("b", 1)], [("a", "b", [-1500]), ("b", "a", [2000])], ["battery"]), "battery").least_cap
    1500
    """
    session = Session(game, options)
    prepared = session.posed(session.game(), Given(credit, cap, mean_payoff))
    if store is None and len(prepared.dimensions) != 1:
        raise InputError("no store is named", f"name one of {shown(', '.join(prepared.dimensions))}")
    folder = make_folder(path) if (path := path_of(output, "output")) else None
    store = prepared.dimensions[0] if store is None else store
    wanted = fronts.Wanted(machines=bool(folder or session.wants_report))
    return saved_front(session, sized(prepared, store, wanted, session.budget), folder)


def sized(game: Prepared, store: str | None, wanted: fronts.Wanted, budget: Budget) -> Front:
    """Without a store, all dimensions share the cap."""
    axes = range(len(game.dimensions)) if store is None else [dimension_named(game, store)]
    if capped := [printable(game.dimensions[d]) for d in axes if game.caps[d] is not None]:
        game = noted(game, ignored=[f"the cap of {' and '.join(capped)} has no effect, since it is what is sought"])
    stores = sizing.Stores(game, axes, game.caps)
    outcome = sizing.least_cap(game, stores, wanted, budget)
    bracket = outcome.answer or outcome.partial or sizing.Bracket()
    found = fronts.FrontSoFar(certified=True, complete=True) if bracket.never else bracket.front
    least, lower, upper = (
        None if size is None else stores.amount(size) for size in (bracket.least, bracket.lower, bracket.upper)
    )
    answered = bracket.never or least is not None
    front = front_of(under(game, cap=stores.caps(bracket.upper) or None), replace(found, proved=bracket.proved))
    return replace(
        front,
        certified=answered,
        least_cap=least,
        cap_lower=lower,
        cap_upper=upper,
        reason=outcome.reason,
        _sized=Sized(stores, bracket.lower, bracket.upper, store),
        _answered=answered,
    )
