"""Applies a question to a game, in one step, so that no search and no proof can miss a part of it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from arena.claim import Claim, Question, amounts_of
from arena.errors import InputError, shown
from arena.game import Game, changed, recast
from arena.integers import exact
from arena.prepared import Prepared, plain_of
from arena.units import game_vector
from certify.core.refills import with_refills
from certify.core.refining import factors_for, refined
from certify.core.threshold import charged


def prepare(game: Game, question: Question = Question(), keeps_evidence: bool = False) -> Prepared:
    """The integer game that decides the question. A game that is already prepared is prepared anew from `plain`."""
    keeps_evidence |= isinstance(game, Prepared) and game.keeps_evidence
    game = refined(plain_of(game), factors_for(plain_of(game), question))
    claim = Claim(**amounts_of(question, lambda amounts: game_vector(game, amounts)))
    _refuse_senseless(game, claim)
    weight, spread = game.weight, game.spread
    if claim.threshold:
        weight = charged(game, claim.threshold)
        if spread is not None:
            spread = exact(charged(changed(game, weight=game.highest), claim.threshold) - weight)
    weight = with_refills(game, weight, claim.caps(len(game.dimensions)))
    return recast(game, Prepared, weight=weight, spread=spread, claim=claim, plain=game, keeps_evidence=keeps_evidence)


def _refuse_senseless(game: Game, claim: Claim) -> None:
    for d, name in enumerate(game.dimensions):
        has_threshold = claim.threshold and claim.threshold[d]
        if d in game.refills and has_threshold:
            cause = f"{shown(name)} is refilled, so it has no mean payoff"
            raise InputError(cause, "give it the threshold 0, or count its costs in a second dimension")
        if d in claim.overflows and (has_threshold or d in game.refills):
            cause = f"{shown(name)} loses on overflow, so it can have no {'threshold' if has_threshold else 'refill'}"
            raise InputError(cause, 'leave out overflow = "lose", or use a second dimension')


def under(game: Prepared, **changes: Any) -> Prepared:
    """The game with other fields in its claim. Amounts count the game's units. Only `prepare` changes a threshold.

    A new `credit` also drops the range of credits, unless `credit_up_to` is given with it.
    """
    assert "threshold" not in changes
    claim = replace(game.claim, **{"credit_up_to": None} | changes if "credit" in changes else changes)
    if claim.cap == game.claim.cap:
        return changed(game, claim=claim)
    return changed(game, claim=claim, weight=with_refills(game, game.weight, claim.caps(len(game.dimensions))))


def only(game: Prepared, dimensions: Sequence[int]) -> Prepared:
    """The game with only these dimensions. A controller that loses this game loses the whole one."""

    def kept(values: tuple[Any, ...] | None) -> tuple[Any, ...] | None:
        return None if values is None else tuple(values[d] for d in dimensions)

    claim = game.claim
    fields = amounts_of(claim, kept)
    fields.update(threshold=kept(claim.threshold), overflow=kept(claim.overflow))
    return changed(
        game,
        weight=game.weight[:, list(dimensions)],
        dimensions=kept(game.dimensions),
        refills={at: game.refills[d] for at, d in enumerate(dimensions) if d in game.refills},
        spread=None if game.spread is None else game.spread[:, list(dimensions)],
        claim=Claim(**fields),
    )
