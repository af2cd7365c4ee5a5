"""Whether a loss rests on luck: on coins that the opponent lets fall badly for ever."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import islice

from arena import efforts
from arena.prepared import Prepared
from arena.scheduling import result_of
from certify.core.chance import tossing
from certify.core.prepare import under
from megcert.explain.account import Fact
from megcert.synthesis import interleaving
from megcert.synthesis.certified import certify
from megcert.synthesis.nearby_thresholds import at_payoffs
from megcert.synthesis.rewriting import for_solver
from megcert.workers.budget import Budget
from megcert.workers.supervision import announce, race

LUCK: Fact = "luck", "the opponent wins only by rigging coins for ever; with --chance fair the controller wins"


def could_be_luck(game: Prepared) -> bool:
    return not game.claim.fair and not game.claim.is_about_tosses and bool(tossing(game).any())


def wins_with_fair_coins(game: Prepared, budget: Budget) -> bool:
    """Whether a lost claim is proved to be won under fair chance. The search gives up after a fixed effort."""

    def job() -> bool:
        announce("looking whether the loss rests on luck")
        if game.claim.overflows:
            from megcert.synthesis.overflow import decided

            return None not in game.caps and decided(under(game, fair=True), budget.memory).table is not None
        searched = for_solver(under(game, fair=True))
        machine = result_of(
            islice(interleaving.machines(searched, budget.memory), efforts.LUCK_TRIES),
            efforts.LUCK_SEARCH + 2_000 * len(searched.source),
        )
        return machine is not None and bool(certify(searched, machine))

    return could_be_luck(game) and race(budget.leaving_time(), job).answer is True


def some_payoff_wins_with_fair_coins(game: Prepared, axes: Sequence[int], budget: Budget) -> bool:
    """The same where every mean payoff of these dimensions is lost. It asks for less than any cycle earns."""
    if not could_be_luck(game):
        return False
    from megcert.synthesis.values import reach_of

    return wins_with_fair_coins(at_payoffs(game, axes, [Fraction(-reach_of(game, axis)) for axis in axes]), budget)
