"""Reads a saved play."""

from fractions import Fraction
from itertools import zip_longest
from typing import Any

import numpy as np

from arena import limits
from arena.errors import InputError, LimitReached, located, shown
from arena.game import Game
from arena.integers import rational
from arena.validation import is_integer
from megcert.formats.documents import own_format, parse_json, version_checked
from megcert.formats.source import File, decode
from megcert.models.asking import Saved, saved_amounts
from megcert.models.naming import Naming
from megcert.strategies.replay import Pick, SavedPlay


def read_script(game: Game, file: File) -> SavedPlay:
    """Reads a play that `check --play` saved, or the counterexample in what `check --json` printed."""
    with located(file.name):
        text = decode(file.data).text
        if not text.lstrip().startswith("{") or own_format(text) == "megcert-strategy":
            raise InputError("this is not a play in JSON", "save one with `check --play FILE.json`")
        document = parse_json(text)
        if isinstance(document, dict) and isinstance(document.get("counterexample"), dict):
            document = document["counterexample"] | {"claim": document.get("claim", {})}
        else:
            version_checked(document, ["megcert-play"])
        try:
            asked = document.get("claim", {})
            amounts = {**saved_amounts(asked), **({"credit": document["levels"]} if "levels" in document else {})}
            claim = Saved("the saved play", amounts, before_game=True, file=file.name)
            picks: list[Pick] = []
            prefix, cycle = (_moves(game, document, part, picks) for part in ("prefix", "cycle"))
            start = game.state(document["start"]) if game.also_from else game.initial
            last = _amounts(document.get("last_error", ()))
        except (KeyError, TypeError, AttributeError) as error:
            raise InputError(
                f"the play is damaged, or is of another game ({error})", "save it again with `check --play`"
            ) from None
        path = prefix + cycle + cycle[:1]
        if start not in game.starts or (
            not game.rounds and not np.array_equal(game.source[path], [start, *game.target[path]][: len(path)])
        ):
            raise InputError(
                "the play does not follow the game's edges from the initial state", "is it of another game?"
            )
    return SavedPlay(prefix + cycle, len(prefix) if cycle else None, claim, start, [*picks, ((), last)])


def _moves(game: Game, document: dict[str, Any], part: str, picks: list[Pick]) -> list[int]:
    """The edges, or over signals the letters, of a play's prefix or cycle.

    For each edge, the opponent's extra amounts and sensor errors are appended to `picks`.
    """
    if game.rounds:
        return [
            game.rounds.signals.mask(name for name, value in letter.items() if value)
            for letter in document["word"][part]
        ]
    moves, naming = list[int](), Naming(game)
    for stretch in document["walk"][part]:
        repeat = stretch["repeat"]
        edges = (
            stretch["edges"]
            if game.model is None
            else [e for row in stretch["steps"] for e in naming.step(_without_picks(row))]
        )
        if not is_integer(repeat) or repeat < 1 or not all(is_integer(e) and 0 <= e < len(game.source) for e in edges):
            raise InputError(
                f"{shown(stretch)} is not a stretch of this game", "is the play of another game?", f"walk.{part}"
            )
        if len(moves) + len(edges) * repeat > limits.REPLAYED_STEPS:
            raise LimitReached(f"the play has more than {limits.REPLAYED_STEPS:,} steps; use `check`")
        moves += edges * repeat
        if game.model is None:
            own = list(zip_longest(stretch.get("extras", [()] * len(edges)), stretch.get("errors", ()), fillvalue=()))
        else:
            own = []
            for row in stretch["steps"]:
                extra, error = row.get("extra", ()), row.get("error", ())
                own += [(extra, error)] if len(naming.step(_without_picks(row))) == 1 else [((), error), (extra, ())]
        if len(own) != len(edges):
            raise InputError("the amounts are not one for each edge", "save the play again", f"walk.{part}")
        picks += [(_amounts(extra), _amounts(error)) for extra, error in own] * repeat
    return moves


def _without_picks(row: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in row.items() if key not in ("extra", "error")}


def _amounts(listed: Any) -> tuple[Fraction, ...]:
    return tuple(map(rational, listed))
