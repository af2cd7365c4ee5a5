"""Applies a question to a game, in one step, so that no search and no proof can miss a part of it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from arena.claim import Claim, Question
from arena.errors import InputError, shown
from arena.game import Game, changed, recast
from arena.prepared import Prepared, plain_of
from arena.units import game_vector
from certify.core.refills import with_refills
from certify.core.refining import factors_for, refined
from certify.core.threshold import charged


def prepare(game: Game, question: Question = Question(), keeps_evidence: bool = False) -> Prepared:
    """The integer game that decides the question. A game that is prepared already is prepared anew from its start."""
    keeps_evidence |= isinstance(game, Prepared) and game.keeps_evidence
    game = refined(plain_of(game), factors_for(game, question))
    credit, cap = (None if given is None else game_vector(game, given) for given in (question.credit, question.cap))
    claim = Claim(credit, cap, question.threshold, question.semantics, question.strategies)
    for d in game.refills:
        if claim.threshold and claim.threshold[d]:
            cause = f"{shown(game.dimensions[d])} is refilled, so it has no mean payoff"
            raise InputError(cause, "give it the threshold 0, or count its costs in a second dimension")
    weight = charged(game, claim.threshold) if claim.threshold else game.weight
    weight = with_refills(game, weight, claim.caps(len(game.dimensions)))
    return recast(game, Prepared, weight=weight, claim=claim, plain=game, keeps_evidence=keeps_evidence)


def under(game: Prepared, **changes: Any) -> Prepared:
    """The game with other fields in its claim. Amounts count the game's units. Only `prepare` changes a threshold."""
    assert "threshold" not in changes
    claim = replace(game.claim, **changes)
    if claim.cap == game.claim.cap:
        return changed(game, claim=claim)
    return changed(game, claim=claim, weight=with_refills(game, game.weight, claim.caps(len(game.dimensions))))


def only(game: Prepared, dimensions: Sequence[int]) -> Prepared:
    """The game without its other dimensions. A controller that loses this game loses the whole one."""

    def kept(values: tuple[Any, ...] | None) -> tuple[Any, ...] | None:
        return None if values is None else tuple(values[d] for d in dimensions)

    claim = game.claim
    return changed(
        game,
        weight=game.weight[:, list(dimensions)],
        dimensions=kept(game.dimensions),
        refills={at: game.refills[d] for at, d in enumerate(dimensions) if d in game.refills},
        claim=replace(claim, credit=kept(claim.credit), cap=kept(claim.cap), threshold=kept(claim.threshold)),
    )
