"""`credits`: how much credit the controller needs."""

from __future__ import annotations

from typing import Unpack

from arena.errors import InputError
from arena.game import Game
from arena.prepared import Prepared
from certify.core.prepare import under
from megcert.formats.output import make_folder
from megcert.models.asking import Amounts, Given, Thresholds, dimension_named, refuse_overflow
from megcert.questions.easier import for_credits
from megcert.questions.front import Front, concluded, front_of, saved_front
from megcert.questions.luck import wins_with_fair_coins
from megcert.questions.options import Options, PathLike, taking
from megcert.questions.session import Session, path_of
from megcert.questions.size import sized
from megcert.synthesis import fronts
from megcert.synthesis.rewriting import for_solver
from megcert.workers.budget import Budget
from megcert.workers.supervision import race


@taking(Options)
def credits(
    game: Game | PathLike | None = None,
    *,
    cap: Amounts = None,
    mean_payoff: Thresholds = None,
    least_cap: bool = False,
    dimension: str | None = None,
    all_states: bool = False,
    certify: bool = True,
    strategies: bool = False,
    output: PathLike | None = None,
    **options: Unpack[Options],
) -> Front:
    """Find the minimal credits with which the controller wins.

    Parameters:
        least_cap: find the least cap that wins, as `size` does; without `dimension`, one cap for all stores
        dimension: with `least_cap`, the store to size
        all_states: also give the credits of every state, as `fronts`
        certify: False takes the solver's word, under a cap in every dimension
        strategies: also give a controller for each credit
        output: a folder to write those controllers to

    >>> from megcert import Game, credits
    >>> game = Game([("a", 1), ("b", 1)], [("a", "b", [-2, 0]), ("a", "b", [0, -1]), ("b", "b")])
    >>> credits(game).credits
    [(0, 1), (2, 0)]
    """
    if dimension is not None and not least_cap:
        raise InputError("--dimension names the store to size", "add --least-cap")
    if least_cap and dimension is None and cap is not None:
        fix = "leave out one of them, or name the store to size with --dimension"
        raise InputError("a cap is given, and the least is asked for", fix)
    if least_cap and all_states:
        raise InputError("the least cap and the fronts of all states are separate questions", "ask one at a time")
    session = Session(game, options)
    read = session.game()
    prepared = session.posed(
        read, Given(None, cap, mean_payoff, sized=range(len(read.dimensions)) if least_cap else ())
    )
    if not certify and (least_cap or not prepared.claim.cap or None in prepared.caps):
        raise InputError("only a capped front can be found without certifying", "add --cap, with a number for each")
    folder = make_folder(path) if (path := path_of(output, "output")) else None
    wanted = fronts.Wanted(all_states, bool(strategies or folder or (session.wants_report and certify)), certify)
    sought = range(len(read.dimensions)) if dimension is None else [dimension_named(read, dimension)]
    session.suggest(for_credits(prepared, sought if least_cap else ()))
    if least_cap:
        return saved_front(session, sized(prepared, dimension, wanted, session.budget), folder)
    if prepared.claim.credit:
        session.ignore("the file's credit has no effect, since this question finds the credits")
    return saved_front(session, minimal_credits(under(prepared, credit=None), wanted, session.budget), folder)


def minimal_credits(game: Prepared, wanted: fronts.Wanted, budget: Budget) -> Front:
    all_capped = game.claim.cap is not None and None not in game.caps
    search = fronts.capped_front if all_capped else fronts.whole_front
    refuse_overflow(game)
    searched = for_solver(game)
    outcome = race(budget, lambda: search(searched, budget.memory, wanted))
    found = outcome.answer or outcome.partial or fronts.FrontSoFar(doubt=[(searched.initial, game.caps)])
    front = front_of(game, found, searched.initial, wanted.all_states)
    answered = outcome.answer is not None
    if all_capped and wanted.certifying:
        answered = front.complete if wanted.all_states else front.certified
    reason = outcome.reason or ("" if answered else "no credit was found to win, and none is proved to lose")
    is_luck = answered and front.complete and not front.credits and wins_with_fair_coins(game, budget)
    return concluded(front, answered, reason, is_luck)
