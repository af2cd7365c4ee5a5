"""Why a game is lost: the resources to blame, and a play against the opponent that was found."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from arena import efforts
from arena.errors import printable
from arena.game import Game
from arena.integers import Array
from arena.machine import Machine
from arena.model import RUNNING
from arena.play import Play, Stretch, Walk
from arena.prepared import Prepared
from certify.judge import confirmed
from certify.search.reach import reachable_product
from megcert.explain.account import Fact, ShownPlay
from megcert.explain.plays import failure
from megcert.explain.trace import traced
from megcert.synthesis.rewriting import users_play
from megcert.workers.budget import Budget
from megcert.workers.supervision import announce, checkpoint, race


@dataclass(frozen=True)
class Explanation:
    play: Play
    longest: bool  # whether no play against this opponent lasts longer
    blame: Sequence[int] = ()


def explained(game: Prepared, opponent: Machine, budget: Budget) -> Explanation | None:
    """Explains a loss that is already proved. At a limit it gives less, or None, and the verdict stands."""
    most = efforts.EXPLAINED_FREE_WEIGHTS if game.claim.free_credit else efforts.EXPLAINED_WEIGHTS
    if not 0 < game.weight.size <= most:
        return None

    def job() -> Explanation:
        from certify.search.resistance import longest_resistance
        from megcert.synthesis.blame import to_blame

        announce("explaining the loss")
        product = reachable_product(game, opponent)
        lost, longest = longest_resistance(product, game.claim, _failed(game)[product.state])
        found = Explanation(users_play(game, _without_memory(confirmed(product, game.claim, lost))), longest)
        if len(game.dimensions) > efforts.BLAMED_DIMENSIONS:
            return found
        checkpoint(found)
        return replace(found, blame=to_blame(game, budget.memory))

    outcome = race(budget.leaving_time(), job)
    return outcome.answer or outcome.partial


def _failed(game: Game) -> Array:
    """The states at which a model's goal or a specification is broken for good."""
    failed = np.zeros(game.size, dtype=bool)
    if game.model:
        failed[: game.model.proper] = game.model.avoided
    elif game.rounds:
        failed[[state for state in game.rounds.rejected if game.rounds.starts_at(state)]] = True
    return failed


def _without_memory(play: Play) -> Play:
    """The play without the opponent's memory, which only numbers its ceilings and would tell a reader nothing."""
    prefix, cycle = (tuple(Stretch(s.edges, s.repeat) for s in part) for part in (play.walk.prefix, play.walk.cycle))
    return replace(play, walk=Walk(prefix, cycle), last_memory=None)


def blame_facts(game: Game, why: Explanation) -> Iterator[Fact]:
    names = [printable(game.dimensions[d]) for d in why.blame]
    if len(names) > 1:
        yield "to blame", f"{' and '.join(names)}: each alone loses, however much there is of the rest"
    elif names and len(game.dimensions) > 1:
        yield "to blame", f"{names[0]}: it alone loses, however much there is of the rest"
    elif names and (game.priority % 2).any():
        yield "to blame", f"{names[0]}: without it the goal could be met"


def play_of(game: Prepared, why: Explanation) -> ShownPlay:
    trace = traced(game, why.play)
    which = "the longest resistance to this opponent" if why.longest else "one play against this opponent"
    if game.claim.fair and why.play.reason == "parity" and trace.status == RUNNING:
        lead = "with some probability the goals are never met, as on this play"
    else:
        lead = f"{which}: {failure(trace)}"
    return ShownPlay(lead[0].upper() + lead[1:], trace, lead)
