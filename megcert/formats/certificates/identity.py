"""Whether a certificate is about a given game, and about the question that the game's file asks."""

import json
from collections.abc import Sequence
from typing import Any

import msgspec

from arena.claim import Amount, Question, Share
from arena.errors import printable
from arena.game import Game
from arena.integers import whole_if_possible
from arena.units import error_text
from certify import checker
from certify.core.refining import factors_for, refined
from megcert.formats.certificates.files import GOAL, clock_of, goal_sentences, refills_of, units_of
from megcert.formats.certificates.models import naming_fields
from megcert.models.asking import KEYS


def in_units_of(certificate: checker.Certificate, game: Game) -> Game:
    """A certificate's unit may be finer than the model's, for an amount in its question, unless it is a resolution."""
    if game.model is None or certificate.count != len(game.dimensions):
        return game
    pairs = enumerate(zip(certificate.units, units_of(game), strict=True))
    return refined(
        game, tuple(1 if d in game.model.stepped else max(1, int(finer // own)) for d, (finer, own) in pairs)
    )


def game_mismatch(certificate: checker.Certificate, game: Game) -> str:
    """What differs, or else nothing. States and edges must come in the same order."""
    theirs, given, game = certificate.game, game, in_units_of(certificate, game)
    ticking = {"ticks": [1] * len(game.source), "per_round": 1, "unit": 1}
    clock = clock_of(game) or [ticking] * len(game.dimensions)
    low, high = (
        [
            [0 if e in edges else w for e, w in enumerate(column)] if edges else column
            for column, edges in zip(ends, theirs.refills, strict=True)
        ]
        for ends in (theirs.low, theirs.high)
    )
    coins = game.coins.tolist() if certificate.fair and game.coins is not None else [False] * game.size
    pairs: dict[str, tuple[object, object]] = {
        "states": (theirs.names, list(game.names)),
        "dimensions": (theirs.dimensions, list(game.dimensions)),
        "players": (theirs.owner, game.player.tolist()),
        "priorities": (theirs.priority, game.priority.tolist()),
        "edges": ((theirs.source, theirs.target), (game.source.tolist(), game.target.tolist())),
        "refills": (list(map(sorted, theirs.refills)), refills_of(game)),
        "weights": (low, game.weight.T.tolist()),
        "ranges": (high, game.highest.T.tolist()),
        "coins": (theirs.coin, coins),
        "initial state": (theirs.starts, game.starts.tolist()),
        "units": (certificate.units, units_of(game)),
        "rounds": (theirs.clock, [tuple(each.values()) for each in clock]),
        "stores that lose on overflow": (certificate.overflowing, list(game.asked.overflows)),
    }
    if certificate.version > 1:  # a strategy's file is read by these
        actions = [edge.get("action", "") for edge in certificate.fields["game"]["edges"]]
        pairs["actions"] = actions, list(game.actions) or [""] * len(game.source)
        pairs["goals"] = {words for words in certificate.assumed if words.startswith(GOAL)}, {*goal_sentences(game)}
    if "model" in certificate.fields or certificate.subjects or certificate.question == "shield":
        naming = certificate.fields.get("model"), json.loads(msgspec.json.encode(naming_fields(game)))
        pairs["values of the signals on its edges" if game.rounds else "variables, constants or labels"] = naming
    difference = next((name for name, (one, other) in pairs.items() if one != other), "")
    return difference or "units" * _is_lost_in_finer_steps(certificate, given)


def _is_lost_in_finer_steps(certificate: checker.Certificate, game: Game) -> bool:
    """Whether a loss may rest on levels that neither the game nor the question has.

    In finer steps, the opponent has more amounts, credits and readings to pick from. That matters only to a controller
    that reads the levels, or where overflow loses.
    """
    is_lost = certificate.verdict in ("rejected", "lose") and certificate.question in ("check", "solve", "shield")
    if not is_lost or not (
        certificate.overflowing or any(each.tested for each in certificate.subjects if each.part is None)
    ):
        return False
    needed, held = units_of(refined(game, factors_for(game, question_in(certificate)))), certificate.game
    return any(
        unit != needed[d] and (held.low[d] != held.high[d] or certificate.errors[d] or certificate.credit_spread[d])
        for d, unit in enumerate(certificate.units)
    )


def other_question(certificate: checker.Certificate, game: Game) -> str:
    """In words, where the certificate departs from what the game's file asks. Empty if it nowhere does."""
    stated, asked = question_in(certificate), game.asked
    differences = [
        f"{words} {error_text(amount)} for {printable(game.dimensions[d])}"
        for key, words in (KEYS | {"credit_up_to": "credit up to"}).items()
        for d, amount in enumerate(getattr(asked, key) or ())
        if amount is not None and _amount(asked, key, d, stated) != _amount(stated, key, d, stated)
    ]
    differences += [
        f"credit {error_text(credit)} and no range for {printable(game.dimensions[d])}"
        for d, credit in enumerate(() if asked.credit_up_to else asked.credit or ())
        if credit is not None and certificate.credit_spread[d]
    ]
    differences += ["chance to be the opponent's"] if stated.fair and not asked.fair else []
    differences += ["fair chance"] if asked.fair and not stated.fair else []
    if not differences:
        return ""
    return f"it answers another question than the game's file, which asks for {', '.join(differences)}"


def _amount(question: Question, key: str, d: int, stated: Question) -> Amount | None:
    """A share of the cap is of the one that the certificate states."""
    amounts: Sequence[Amount] | None = getattr(question, key)
    if amounts is None:
        return 0 if key == "sensor_error" else None
    return amounts[d] * (stated.caps(d + 1)[d] or 0) if isinstance(amounts[d], Share) else amounts[d]


def question_in(certificate: checker.Certificate) -> Question:
    """The certificate's claim in the user's units."""

    def in_user_units(levels: Sequence[int | None]) -> tuple[Any, ...]:
        pairs = zip(levels, certificate.units, strict=True)
        return tuple(None if level is None else whole_if_possible(level / unit) for level, unit in pairs)

    claim, credit, threshold = certificate.claim, certificate.credit, certificate.terms.threshold
    highest = [None if low is None else low + more for low, more in zip(credit, certificate.credit_spread, strict=True)]
    return Question(
        None if claim["credit"] == "any" else in_user_units(credit),
        in_user_units(certificate.terms.cap),
        None if threshold is None else tuple(threshold),
        claim["semantics"],
        claim["strategies"],
        in_user_units(highest) if "credit_up_to" in claim else None,
        in_user_units(certificate.errors),
        tuple(certificate.overflow),
        certificate.fair,
    )
