"""Reads any file as a game or a strategy, telling the formats apart by content."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from arena.errors import InputError, located, shown
from arena.foreign import RegionStrategy, SignalStrategy, TreeStrategy
from arena.formats import acacia, dot, native, pgsolver
from arena.formats.aiger import Circuit
from arena.formats.documents import parse_json, parse_toml
from arena.formats.hoa import HoaMachine, read_game_automaton
from arena.formats.hoa_labels import Acceptance
from arena.formats.hoa_syntax import parse_hoa
from arena.formats.source import Source, decode, read_bytes
from arena.formats.specification import CostReader, formula_at, game_from_ltl, read_specification
from arena.formats.trees import read_tree
from arena.formats.weights import read_costs
from arena.game import Game
from arena.signals.automata import Signals, check_declared_once
from arena.signals.diagrams import Diagrams
from arena.signals.rounds import Costs, game_of
from arena.signals.transducers import Transducer
from arena.strategy import Strategy
from arena.validation import check_keys

_COMMENTS = r"(?:\s|//[^\n]*+|#[^\n]*+|/\*.*?\*/)*+"
_SIGNATURES = {
    "json": r"\s*+\{",
    "aiger": r"\s*+a[ai]g[ \t]",
    "solution": r"\s*+paritysol\b",
    "pgsolver": r"\s*+(?:(?:parity|start)\s++[0-9]|[0-9]++\s++[0-9]++\s++[0-9])",
    "dot": _COMMENTS + r"(?i:strict|(?:di)?graph)\b(?!\s*+=)",
    "hoa": r"\s*+(?:/\*.*?)?HOA:",
    "partition": _COMMENTS + r"\.(?:inputs|outputs|values_|nu\b|c_)",
    "toml": _COMMENTS
    + r"(?:\[(?!spec_unit|\])|[\w\"'.-]++\s*+=\s*+(?:[\[\"'{]|[0-9]++[ \t]*+(?:#|$(?!\s*+[-;*+<U)]))))",
    "acacia": r".*;" + _COMMENTS + r"\Z",
}


@dataclass(frozen=True)
class File:
    """Content that has been read already, so that it can travel to another machine."""

    name: str
    data: bytes

    @staticmethod
    def at(path: str | Path) -> "File":
        name = "standard input" if str(path) == "-" else str(path)
        with located(name):
            return File(name, read_bytes(path))


@dataclass(frozen=True)
class Reading:
    """What a game's file leaves to its reader."""

    initial: str | None = None
    weights: File | None = None
    part: File | None = None
    dialect: str | None = None


def partition_beside(path: str | Path) -> Path:
    return Path(re.sub(r"(\.[^./]*)?(\.gz|\.bz2|\.xz)?$", "", str(path), count=1) + ".part")


def kind_of(source: Source, name: str = "") -> str:
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, source.text, re.DOTALL | re.MULTILINE):
            return kind
    if not source.text.strip():
        raise InputError("the file is empty", "give a game or a strategy")
    if kind := {".ltl": "acacia", ".toml": "toml", ".json": "json", ".sol": "solution"}.get(Path(name).suffix, ""):
        return kind
    cause = f"no known format begins with {shown(source.text.lstrip()[:40].splitlines()[0])}"
    raise InputError(cause, "megcert reads its JSON and TOML, DOT, PGSolver, HOA, AIGER and Acacia+", "line 1")


def read(file: File, wanted: str | None = None, reading: Reading | None = None) -> Game | Strategy:
    """`wanted` is "game" or "strategy". It settles what an HOA file that accepts everything is."""
    reading = reading or Reading()
    with located(file.name):
        found = _parsed(decode(file.data), file.name, wanted, reading)
        if (kind := "game" if isinstance(found, Game) else "strategy") != (wanted or kind):
            raise InputError(f"this is a {kind}, but a {wanted} is expected", "give the game first, then the strategy")
        if isinstance(found, Strategy):
            found._file = file.name
            return found
        if reading.weights and found.rounds is None:
            raise InputError("weights go on signals, and this game has none", "leave out --weights")
        return found if reading.initial is None else found.starting_at(reading.initial)


def _parsed(source: Source, name: str, wanted: str | None, reading: Reading) -> Game | Strategy:
    text = source.text
    match kind_of(source, name):
        case "json":
            return _native(text)
        case "dot":
            return dot.read_game(text, reading.dialect)
        case "pgsolver":
            return pgsolver.read_game(text)
        case "solution":
            return RegionStrategy(pgsolver.read_solution(text))
        case "aiger":
            return _signal_strategy(Circuit(text), source, name)
        case "hoa":
            file = parse_hoa(text)
            machine = Acceptance(file).trivial and ".ehoa" not in name and not reading.weights
            if wanted == "strategy" or (wanted is None and machine):
                return _signal_strategy(HoaMachine(file), source, name)
            automaton, costs = read_game_automaton(file), _cost_reader(reading)
            return game_of(automaton, costs(automaton.signals, automaton.diagrams) if costs else None)
        case "toml":
            return read_specification(parse_toml(text), _cost_reader(reading))
        case "acacia":
            return acacia.read_game(text, _partition(reading))
    raise InputError("this is a partition of signals", "give the .ltl file, and this one with --part")


def _native(text: str) -> Game | Strategy:
    if game := native.read_clean_game(text):
        return game
    readers: dict[str, Any] = {
        "megcert-game": native.read_game,
        "megcert-strategy": native.read_strategy,
        "megcert-tree": lambda document: TreeStrategy(read_tree(document)),
    }
    document = parse_json(text)
    found: Game | Strategy = readers[native.format_of(document, readers)](document)
    return found


def _signal_strategy(transducer: Transducer, source: Source, name: str) -> Strategy:
    transducer.verdict, transducer.file = source.verdict, name
    return SignalStrategy(transducer)


def _partition(reading: Reading) -> acacia.Partition:
    if reading.part is None:
        raise InputError(
            "this reads as an Acacia+ specification, which needs a .part file", "put it beside, or pass --part"
        )
    if reading.weights:
        raise InputError("an Acacia+ specification has its weights in the .part file", "leave out --weights")
    with located(reading.part.name):
        return acacia.read_partition(decode(reading.part.data).text)


def _cost_reader(reading: Reading) -> CostReader | None:
    if not (file := reading.weights):
        return None

    def costs(signals: Signals, diagrams: Diagrams) -> Costs:
        with located(file.name):
            check_keys(document := parse_toml(decode(file.data).text), "", ["dimensions"])
            return read_costs(document["dimensions"], signals, diagrams)

    return costs


def read_formula(text: str, inputs: Sequence[str], outputs: Sequence[str], first: int, reading: Reading) -> Game:
    check_declared_once(names := [*inputs, *outputs])
    game = game_from_ltl(inputs, outputs, first, [], [formula_at("the formula", text, names)], _cost_reader(reading))
    return game if reading.initial is None else game.starting_at(reading.initial)
