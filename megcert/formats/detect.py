"""Reads any file as a game or a strategy, telling the formats apart by content."""

import os
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from arena.errors import InputError, located, shown
from arena.game import AnyGame, Game, changed, noted
from arena.integers import long_numbers
from megcert.formats.documents import parse_toml
from megcert.formats.foreign import refuse_foreign
from megcert.formats.source import File, Reading, Source, decode, plain_suffix
from megcert.formats.table import FORMATS, PROBLEM, Format, function
from megcert.models.goals import is_fair
from megcert.strategies.kind import Kind

_IDLE = {
    "dialect": "--dialect has no effect, since the file is not DOT",
    "first": "--first has no effect, since the file is not a specification",
    "const": "--const has no effect, since the file is not a PRISM model or a problem",
}
_MOST_PROBLEM_BYTES = 1 << 16


def partition_beside(path: str | Path) -> Path:
    return Path(re.sub(r"(\.[^./]*)?(\.gz|\.bz2|\.xz)?$", "", str(path), count=1) + ".part")


def model_beside(path: str) -> File | None:
    """The PRISM model that a problem file names.

    It is None for any other file, and for a damaged problem, whose reader will later say what is wrong.
    """
    with suppress(InputError):
        if os.path.isfile(path) and (plain_suffix(path) == ".toml" or os.path.getsize(path) <= _MOST_PROBLEM_BYTES):
            text = decode(File.at(path).data).text
            if re.match(PROBLEM, text, re.DOTALL):
                from megcert.formats.problems import model_file

                return model_file(path, parse_toml(text).get("model"))
    return None


def format_of(source: Source) -> Format:
    by_suffix = {suffix: each for each in FORMATS for suffix in each.suffixes}
    if plain_suffix(source.name) in (".py", ".c", ".h"):  # code is known by its suffix, never by its content
        return by_suffix[plain_suffix(source.name)]
    refuse_foreign(source.text, plain_suffix(source.name))
    for each in FORMATS:
        if each.signature and re.match(each.signature, source.text, re.DOTALL | re.MULTILINE):
            return each
    if source.verdict and not source.text.strip():
        raise InputError(f"the file says {source.verdict}, and holds no strategy", "have its tool print one")
    if not source.text.strip():
        raise InputError("the file is empty", "give a game or a strategy")
    if plain_suffix(source.name) in by_suffix:  # for a damaged file, its reader has the better error
        return by_suffix[plain_suffix(source.name)]
    if re.sub(r"#[^\n]*+", "", source.text).rstrip().endswith(";"):
        return by_suffix[".ltl"]
    cause = f"no known format begins with {shown(source.text.lstrip()[:40].splitlines()[0])}"
    raise InputError(cause, "the formats page of the docs lists those that megcert reads", "line 1")


def read(file: File, wanted: str | None = None, reading: Reading | None = None) -> Game | Kind:
    """Reads a file of any format. `wanted` is "game" or "strategy", or None for either."""
    reading = replace(reading or Reading(), wanted=wanted)
    with located(file.name), long_numbers():
        source = replace(decode(file.data), name=file.name)
        form = format_of(source)
        found: Game | Kind = function(form.reader)(source, reading)
        what = "game" if isinstance(found, Game) else "strategy"
        if wanted not in (None, what):
            fix = "a game goes first, and a strategy after it"
            raise InputError(f"this is a {what}, but a {wanted} is expected", fix)
        named = (file, reading.weights, reading.part, reading.model)
        files = tuple(os.path.realpath(each.name) for each in named if each and os.path.isfile(each.name))
        if isinstance(found, Game):
            return with_options(noted(found, files=(*found.origin.files, *files)), form, reading)
        found.file, found.files = file.name, (*files[:1], *found.files)
        found.sources = {
            file.name: file.data,
            **{k: v for k, v in found.sources.items() if os.path.realpath(k) not in files[:1]},
        }
        found.function_name = reading.function or found.function_name if found.code_options else ""
        return found


def read_game(file: File, reading: Reading | None = None) -> Game:
    game = read(file, "game", reading)
    assert isinstance(game, Game)
    return game


def read_strategy(file: File) -> Kind:
    kind = read(file, "strategy")
    assert isinstance(kind, Kind)
    return kind


def with_options(game: Game, form: Format, reading: Reading) -> Game:
    """Applies the options that hold for every format, and notes those that this one has no use for."""
    if reading.weights and "weights" not in form.options:
        raise InputError("weights go on signals, and this game has none", "leave out --weights")
    if reading.costs and "costs" not in form.options:
        raise InputError("only a PRISM model has rewards to count as costs", "leave out --costs")
    for name in ("reach", "avoid", "visit", "also_from"):
        if getattr(reading, name) and "const" not in form.options:
            flag = f"--{name.replace('_', '-')}"
            raise InputError(f"{flag} is a condition on a PRISM model", "for a Python model, give it to explore()")
    idle = [words for name, words in _IDLE.items() if getattr(reading, name) and name not in form.options]
    game = noted(game, ignored=idle, format=game.origin.format or form.name)
    return with_start_and_chance(game, reading)


def with_start_and_chance(game: AnyGame, reading: Reading) -> AnyGame:
    """Applies `chance` and `initial`, the two options that also hold for a game that has been read already."""
    if reading.chance is not None:
        fair = is_fair(reading.chance)
        if fair and game.model is None and game.coins is None:
            game = noted(game, ignored=["--chance has no effect, since the game marks no state as a coin"])
        else:
            game = changed(game, origin=game.origin.with_chance(fair))
    if reading.initial is None:
        return game
    if reading.also_from:
        raise InputError("--initial names the only start, and --also-from further ones", "leave out one of them")
    return game.starting_at(reading.initial)
