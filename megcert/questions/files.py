"""Loading and saving."""

import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal, overload

import arena.game
from arena.errors import InputError, shown
from arena.game import recast
from megcert.formats.code.reserved import CodeNames
from megcert.formats.detect import model_beside, partition_beside, read
from megcert.formats.output import check_outputs, write_encoded
from megcert.formats.source import File, Reading, file_and_member
from megcert.formats.writing import game_text, is_code, strategy_text
from megcert.questions.games import Game
from megcert.questions.options import CodeOptions, PathLike, ReadingOptions
from megcert.strategies.kind import Kind
from megcert.strategies.strategy import Strategy, kind_of, strategy_of

if TYPE_CHECKING:
    from megcert.questions.shield_result import Shield

StrategyLike = Strategy | PathLike | Mapping[str, str] | Callable[..., object]
READING_OPTIONS = tuple(ReadingOptions.__annotations__)
CODE_OPTIONS = tuple(CodeOptions.__annotations__)
_OPENERS = {None: None, "controller": 1, "environment": 2}


def reading_for(path: str, options: Mapping[str, object]) -> Reading:
    """How to read the file at `path`. `options` may hold any of `READING_OPTIONS` and `CODE_OPTIONS`."""

    def text(name: str) -> str | None:
        given = options.get(name)
        return None if given is None else os.fspath(given) if isinstance(given, os.PathLike) else str(given)

    def conditions(name: str) -> list[str]:
        given = options.get(name) or []
        listed: list[Any] = list(given) if isinstance(given, list | tuple) else [given]
        if not all(isinstance(each, str) for each in listed):
            raise InputError(f"found {shown(given)}", "give conditions as texts, or give functions to explore()", name)
        return listed

    weights, part, first = text("weights"), text("part"), text("first")
    if part is None and os.path.isfile(partition_beside(path)):
        part = str(partition_beside(path))
    if first not in _OPENERS:
        raise InputError(f"first is {shown(first)}", 'write "environment" or "controller"')
    if (int_bits := text("int_bits")) not in (None, "16", "32"):
        raise InputError(f"int_bits is {shown(int_bits)}", "write 16 or 32")
    return Reading(
        initial=text("initial"),
        weights=None if weights is None else File.at(weights),
        part=None if part is None else File.at(part),
        dialect=text("dialect"),
        first=_OPENERS[first],
        const=_constants(options.get("const")),
        costs=bool(options.get("costs")),
        chance=text("chance"),
        reach=conditions("reach"),
        avoid=conditions("avoid"),
        visit=conditions("visit"),
        also_from=conditions("also_from"),
        model=model_beside(path),
        member=file_and_member(path)[1],
        function=text("function"),
        int_bits=int(int_bits) if int_bits else None,
    )


def _constants(given: object) -> dict[str, object] | None:
    """The values of a PRISM model's constants, from a mapping or from one or more texts such as N=10,K=2."""
    if given is None or isinstance(given, Mapping):
        return None if given is None else dict(given)
    constants: dict[str, object] = {}
    for part in ",".join(map(str, given) if isinstance(given, list) else [str(given)]).split(","):
        name, _, value = map(str.strip, part.partition("="))
        if not name or not value:
            raise InputError(f"found {shown(part)}", "write NAME=VALUE, with commas between several", "--const")
        if name in constants:
            raise InputError(f"{shown(name)} is given twice", "keep one", "--const")
        constants[name] = value
    return constants


@overload
def load(path: PathLike, kind: Literal["game"], **options: object) -> Game: ...
@overload
def load(path: PathLike, kind: Literal["strategy"], **options: object) -> Strategy: ...
@overload
def load(path: PathLike, kind: None = None, **options: object) -> Game | Strategy: ...
def load(path: PathLike, kind: str | None = None, **options: object) -> Game | Strategy:
    """Read a game, a strategy or a shield in any format.

    Parameters:
        path: the file. A Python model is run, and gives its `game`; "model.py:name" gives another.
        kind: "game" or "strategy", to refuse the other. An HOA file that accepts every run is read as a strategy,
            unless it is named `.ehoa` or `kind` is "game".
        options: `initial`, `const`, `costs`, `chance`, `reach`, `avoid`, `visit`, `also_from`, `weights`, `part`,
            `dialect` and `first`, as help(solve) explains them; for a controller in a .c or .py file, `function` and
            `int_bits`, as help(check) does
    """
    if kind not in (None, "game", "strategy") or options.keys() - {*READING_OPTIONS, *CODE_OPTIONS}:
        raise InputError(f"unknown argument among {shown([kind, *options])}", "see help(megcert.load)")
    reading = reading_for(os.fspath(path), options)
    kind = kind or ("strategy" if reading.function else None)
    found = read(File.at(file_and_member(os.fspath(path))[0]), kind, reading)
    return strategy_of(found) if isinstance(found, Kind) else recast(found, Game)


def as_game(game: object) -> Game:
    if isinstance(game, arena.game.Game):
        if game.rounds and game.rounds.retranslate and not game.rounds.translated:  # left untranslated by a check
            return recast(game.rounds.retranslate(game, False), Game)
        return recast(game, Game)
    if isinstance(game, str | os.PathLike):
        return load(game, "game")
    raise InputError(f"expected a game, found {shown(game)}", 'pass the game first; load(path, "game") reads one')


def as_strategy(strategy: "StrategyLike | Shield", options: Mapping[str, object] | None = None) -> Strategy:
    """A `Strategy` from any form that users may pass.

    A mapping from states to successors is a memoryless controller, and a function is a controller that reads levels.

    Those of the `options` that are `CODE_OPTIONS` say how to read a file.
    """
    if isinstance(strategy, Strategy):
        return strategy
    if hasattr(strategy, "allowed"):
        from megcert.questions.shield_result import Shield, shield_kind

        if isinstance(strategy, Shield):
            return strategy_of(shield_kind(strategy))
    if isinstance(strategy, str | os.PathLike):
        return load(strategy, "strategy", **{name: (options or {}).get(name) for name in CODE_OPTIONS})
    if isinstance(strategy, Mapping):
        if not all(isinstance(successor, str) for successor in strategy.values()):
            raise InputError("this mapping is not from states to successors", "wrap it in Strategy(player, moves)")
        return Strategy(1, strategy)
    if callable(strategy) and not isinstance(strategy, type):
        from megcert.strategies.rules.functions import FunctionKind

        return strategy_of(FunctionKind(strategy))
    fix = "pass its .strategy" if hasattr(strategy, "strategy") else "pass the game first, then the strategy"
    raise InputError(f"expected a strategy, found {shown(strategy)}", fix)


def files_of(thing: object) -> list[str]:
    """The files that a game or a strategy was read from, with those that they name."""
    if isinstance(thing, arena.game.Game):
        return list(thing.origin.files)
    if isinstance(thing, Strategy):
        return [*kind_of(thing).files, *files_of(kind_of(thing).game)]
    return [file_and_member(os.fspath(thing))[0]] if isinstance(thing, str | os.PathLike) else []


def save(
    thing: "arena.game.Game | Strategy | Shield",
    path: PathLike,
    *,
    game: arena.game.Game | PathLike | None = None,
    function: str | None = None,
    prefix: str | None = None,
) -> None:
    """Write a game, a strategy or a shield, whole or not at all.

    Parameters:
        thing: the game, the strategy, or the result of `shield`
        path: the file, whose extension names the format. It may not be a file that `thing` was read from.
        game: the game of a strategy that was loaded from a file, which code and circuits need
        function: for a .c or .py file, write the controller as one plain function of this name
        prefix: begin the names in a .c file with this, so that several controllers link together
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path, found {shown(path)}", "call save(thing, path)")
    name = os.fspath(path)
    names, thing = (
        CodeNames(function, prefix).checked(name),
        thing if isinstance(thing, arena.game.Game) else as_strategy(thing),
    )
    played = None if game is None else as_game(game)
    check_outputs([name], [*files_of(thing), *files_of(played)])
    if isinstance(thing, arena.game.Game):
        write_encoded(name, game_text(as_game(thing), name))
    elif is_code(name):
        from megcert.questions.shipping import certified_code, posed_for_code

        kind = kind_of(thing)
        if (own := kind.own_game(played) if played else kind.game) is None:
            raise InputError("code needs the game, and this strategy has none", "pass it as `game`", file=name)
        write_encoded(name, certified_code(posed_for_code(own, kind), kind, name, names))
    else:
        kind = kind_of(thing)
        write_encoded(name, strategy_text(kind, name, played and kind.own_game(played)))
