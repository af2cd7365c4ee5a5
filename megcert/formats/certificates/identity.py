"""Whether a certificate is about a given game, and about the question that the game's file asks."""

from fractions import Fraction

from arena.errors import printable
from arena.game import Game
from arena.units import spelled_amount
from certify import checker
from certify.core.refining import refined
from megcert.formats.certificates.files import clock_of, refills_of, units_of
from megcert.models.asking import KEYS


def game_mismatch(certificate: checker.Certificate, game: Game) -> str:
    """What differs, or else nothing. States and edges must come in the same order."""
    theirs = certificate.game
    if certificate.count == len(game.dimensions):  # its unit may be finer, for an amount in its question
        game = refined(
            game, tuple(max(1, finer // own) for finer, own in zip(certificate.units, units_of(game), strict=True))
        )
    ticking = {"ticks": [1] * len(game.source), "per_round": 1, "unit": 1}
    clock = clock_of(game) or [ticking] * len(game.dimensions)
    amounts = [
        [0 if e in edges else w for e, w in enumerate(column)] if edges else column
        for column, edges in zip(theirs.weight, theirs.refills, strict=True)
    ]
    pairs = {
        "states": (theirs.names, list(game.names)),
        "dimensions": (theirs.dimensions, list(game.dimensions)),
        "players": (theirs.owner, game.player.tolist()),
        "priorities": (theirs.priority, game.priority.tolist()),
        "edges": ((theirs.source, theirs.target), (game.source.tolist(), game.target.tolist())),
        "refills": (list(map(sorted, theirs.refills)), refills_of(game)),
        "weights": (amounts, game.weight.T.tolist()),
        "initial state": (theirs.initial, game.initial),
        "units": (certificate.units, units_of(game)),
        "rounds": (theirs.clock, [tuple(each.values()) for each in clock]),
    }
    return next((name for name, (one, other) in pairs.items() if one != other), "")


def other_question(certificate: checker.Certificate, game: Game) -> str:
    """In words, where the certificate departs from what the game's file asks. Empty if it nowhere does."""

    def in_user_units(units: list[int | None]) -> list[Fraction | None]:
        return [None if x is None else Fraction(x, unit) for x, unit in zip(units, certificate.units, strict=True)]

    stated = in_user_units(certificate.credit), in_user_units(certificate.terms.cap), certificate.terms.threshold
    differences = [
        f"{words} {spelled_amount(asked)} for {printable(game.dimensions[d])}"
        for (key, words), values in zip(KEYS.items(), stated, strict=True)
        for d, asked in enumerate(getattr(game.asked, key) or ())
        if asked is not None and asked != (values[d] if values else None)
    ]
    if not differences:
        return ""
    return f"it answers another question than the game's file, which asks for {', '.join(differences)}"
