"""Writes a game or a strategy in the format that an extension names, unless that would lose meaning."""

from pathlib import Path

from arena.claim import Question
from arena.errors import InputError, located
from arena.game import Game
from arena.integers import long_numbers
from megcert.formats.output import extension
from megcert.formats.source import plain_suffix
from megcert.formats.table import CODE_SUFFIXES, GAME_WRITERS, STRATEGY_FORMATS, function
from megcert.strategies.kind import Kind


def game_text(game: Game, path: str | Path) -> str:
    suffix = extension(path, tuple(GAME_WRITERS))
    with located(str(path)), long_numbers():
        if suffix != ".json" and (game.asked.fair or game.also_from or game.spread is not None):
            raise InputError("this format has no ranges, fair coins or further starts", "write .json")
        if game.asked != Question(fair=game.asked.fair):
            cause = "this format cannot hold the threshold, credit or cap that the game asks for"
            raise InputError(cause, "keep the original")
        if game.rounds and game.dimensions and suffix not in (".hoa", ".ehoa"):
            raise InputError("this format has no rounds, so mean payoffs would change", "keep the original")
        if game.model and game.dimensions and (game.refills or not game.model.is_plain):
            cause = "this format has no outcomes, decimals, refills or ratios, so answers would change"
            raise InputError(cause, "keep the model")
        return str(function(GAME_WRITERS[suffix])(game))


def check_strategy_format(game: Game, path: str | Path) -> str:
    """Refuses, before any solving, an output whose format cannot hold this game's strategies.

    Returns its extension.
    """
    suffix = extension(path, (*STRATEGY_FORMATS, *CODE_SUFFIXES))
    if suffix in STRATEGY_FORMATS and (requires := STRATEGY_FORMATS[suffix].requires):
        with located(str(path)):
            function(requires)(game)
    return suffix


def is_code(path: str | Path) -> bool:
    return plain_suffix(path) in CODE_SUFFIXES


def holds_counters(path: str | Path) -> bool:
    """Whether the path's format can hold a controller with counters. JSON and generated code can."""
    return plain_suffix(path) in ("", ".json", *CODE_SUFFIXES)


def strategy_text(kind: Kind, path: str | Path, game: Game | None = None) -> str | bytes:
    suffix = extension(path, tuple(STRATEGY_FORMATS))
    with located(str(path)), long_numbers():
        content: str | bytes = function(STRATEGY_FORMATS[suffix].strategy_writers[suffix])(kind, game or kind.game)
    return content
