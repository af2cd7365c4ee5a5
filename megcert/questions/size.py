"""`size`: the least cap of a store."""

from __future__ import annotations

from dataclasses import replace
from typing import Unpack

from arena.errors import InputError, printable, shown
from arena.game import Game, noted
from arena.prepared import Prepared
from arena.units import user_levels
from certify.core.prepare import prepare, under
from megcert.formats.output import make_folder
from megcert.models.asking import Amounts, Credits, Given, Thresholds, dimension_named
from megcert.questions.easier import for_credits
from megcert.questions.files import StrategyLike
from megcert.questions.front import Front, Sized, front_of, saved_front, with_bracket
from megcert.questions.luck import wins_with_fair_coins
from megcert.questions.options import CheckOptions, PathLike, taking
from megcert.questions.result import Basis
from megcert.questions.session import Session, path_of
from megcert.strategies.strategy import found_for
from megcert.synthesis import fronts, sizing
from megcert.synthesis.brackets import Bracket, Stores
from megcert.synthesis.rewriting import for_solver
from megcert.workers.budget import Budget


@taking(CheckOptions)
def size(
    game: Game | PathLike | None = None,
    store: str | None = None,
    *,
    controller: StrategyLike | None = None,
    credit: Credits = None,
    cap: Amounts = None,
    mean_payoff: Thresholds = None,
    sensor_error: Amounts = None,
    output: PathLike | None = None,
    **options: Unpack[CheckOptions],
) -> Front:
    """Find the least cap of one store with which the controller wins. It is the result's `least_cap`.

    At a limit, `cap_lower` is the largest cap that is proved to lose, and `cap_upper` the least that is proved to win.

    Parameters:
        store: the name of the dimension to size; it may be left out if the game has only one
        controller: size the store for this controller, in any form that `check` takes, and not for the best one. If it
            reads the store, a cap above the least may fail.
        cap: the caps of the other stores, as in {"diesel": 10}
        output: a folder to write a controller to, for each minimal credit under the least cap

    >>> from megcert import Game, size
    >>> size(Game([("a", 1), ("b", 1)], [("a", "b", [-1500]), ("b", "a", [2000])], ["battery"]), "battery").least_cap
    1500
    """
    session = Session(game, options, [controller])
    if controller is not None and output is not None:
        raise InputError("the controller is given, so there is none to write", "leave out --output")
    read, held = (session.game(), None) if controller is None else session.game_and_strategy(controller)
    if store is None and len(read.dimensions) != 1:
        raise InputError("no store is named", f"name one of {shown(', '.join(read.dimensions))}")
    store = read.dimensions[0] if store is None else store
    given = Given(credit, cap, mean_payoff, sensor_error=sensor_error, sized=[dimension_named(read, store)])
    if held is not None:
        from megcert.questions.controller_size import sized_for

        return sized_for(session, read, held, given, given.sized[0])
    session.ignore_code_options()
    session.suggest(for_credits(prepared := session.posed(read, given), given.sized))
    folder = make_folder(path) if (path := path_of(output, "output")) else None
    wanted = fronts.Wanted(machines=bool(folder or session.wants_report))
    return saved_front(session, sized(prepared, store, wanted, session.budget), folder)


def sized(game: Prepared, store: str | None, wanted: fronts.Wanted, budget: Budget) -> Front:
    """Finds the least cap of a store. If `store` is None, it finds one cap for all dimensions."""
    axes = range(len(game.dimensions)) if store is None else [dimension_named(game, store)]
    if capped := [printable(game.dimensions[d]) for d in axes if game.caps[d] is not None]:
        game = noted(game, ignored=[f"the cap of {' and '.join(capped)} has no effect, since it is what is sought"])
    stores = Stores(game, axes, game.caps)
    if game.claim.overflows:
        return _without_overflow(game, stores, store, budget)
    searched = for_solver(game)
    outcome = sizing.least_cap(searched, stores, wanted, budget)
    bracket = outcome.answer or outcome.partial or Bracket()
    found = fronts.FrontSoFar(certified=True, complete=True) if bracket.never else bracket.front
    front = front_of(
        under(game, cap=stores.caps(bracket.upper) or None), replace(found, proved=bracket.proved), searched.initial
    )
    is_luck = bracket.never and wins_with_fair_coins(under(game, cap=stores.caps(None)), budget)
    ends = Sized(stores, bracket.lower, bracket.upper, store)
    return with_bracket(front, ends, bracket.least, bracket.never, outcome.reason, is_luck)


def _without_overflow(game: Prepared, stores: Stores, store: str | None, budget: Budget) -> Front:
    """Finds the least cap where overflow loses.

    The result's one credit is the level from which its table is certified.
    """
    from megcert.synthesis.overflow_sizing import TableBracket, least_cap

    outcome = least_cap(game, stores, budget)
    bracket = outcome.answer or outcome.partial or TableBracket()
    front = Front(Basis(under(game, cap=stores.caps(bracket.upper)), bracket.proved), complete=bracket.never)
    win = bracket.win
    if win and win.table and win.ruling:
        from megcert.strategies.rules.kind import TableKind

        won = prepare(game, win.ruling.question)
        front = replace(
            front,
            credits=[user_levels(won, win.ruling.judgement.credit or ())],
            strategies=[found_for(TableKind(win.table, won), won)],
        )
    ends = Sized(stores, bracket.lower, bracket.upper, store)
    return with_bracket(front, ends, bracket.least, bracket.never, outcome.reason or bracket.reason)
