"""Files over signals, each with the companions that it needs: weights, or a partition."""

import re
from collections.abc import Sequence

from arena.errors import InputError, located, shown, suggestion
from arena.game import Game, noted, rounds_of
from arena.signals.automata import Signals, check_declared_once
from arena.signals.diagrams import Diagrams
from arena.signals.rounds import Costs, named_as_plain
from arena.signals.transducers import Transducer
from arena.validation import check_keys
from megcert.formats.documents import parse_toml
from megcert.formats.made_for import as_comment, in_comment
from megcert.formats.signals import acacia
from megcert.formats.signals.aiger import Circuit
from megcert.formats.signals.aiger_writing import write_circuit
from megcert.formats.signals.formula_games import translated
from megcert.formats.signals.hoa import HoaMachine, assumptions, read_game_automaton
from megcert.formats.signals.hoa_acceptance import Acceptance
from megcert.formats.signals.hoa_syntax import parse_hoa
from megcert.formats.signals.hoa_writing import write_automaton, write_mealy
from megcert.formats.signals.ltl import formula_at, signals_in
from megcert.formats.signals.specification import CostReader, game_from_ltl, read_specification
from megcert.formats.signals.weights import read_costs
from megcert.formats.source import Reading, Source, decode, plain_suffix
from megcert.models.rounds import game_of
from megcert.strategies.kind import Kind
from megcert.strategies.mealy import Mealy
from megcert.strategies.signals import SignalKind


def read_aiger(source: Source, reading: Reading) -> Kind:
    return _signal_strategy(Circuit(source.text), source)


def read_toml(source: Source, reading: Reading) -> Game:
    return _finished(read_specification(parse_toml(source.text), _cost_reader(reading), reading.first), reading)


def read_acacia(source: Source, reading: Reading) -> Game:
    return _finished(acacia.read_game(source.text, _partition(reading), reading.first), reading)


def refuse_partition(source: Source, reading: Reading) -> Game:
    raise InputError("this is a partition of signals", "give the .ltl file, and this one with --part")


def read_hoa(source: Source, reading: Reading) -> Game | Kind:
    file = parse_hoa(source.text)
    as_game = plain_suffix(source.name) == ".ehoa" or reading.weights or reading.first
    machine = Acceptance(file).trivial and not as_game
    if reading.wanted == "strategy" or (reading.wanted is None and machine):
        return _signal_strategy(HoaMachine(file), source)
    automaton, costs = read_game_automaton(file, reading.first), _cost_reader(reading)
    game = game_of(automaton, costs(automaton.signals, automaton.diagrams) if costs else None)
    return noted(game, assumed=assumptions(file, automaton))


def _finished(game: Game, reading: Reading) -> Game:
    if reading.initial is not None:
        return translated(game, named_as_plain([reading.initial]))
    return game if reading.untranslated else translated(game)


def _signal_strategy(transducer: Transducer, source: Source) -> Kind:
    transducer.verdict, transducer.file = source.verdict, source.name
    kind = SignalKind(transducer)
    kind.made_for = in_comment(source.text)
    return kind


def require_signals(game: Game) -> None:
    rounds_of(game)


def write_hoa_game(game: Game) -> str:
    rounds = rounds_of(game)
    if game.dimensions or rounds.signals.first == 1 or not rounds.starts_at(game.initial):
        raise InputError("HOA has no weights, and its environment opens every round", "keep the original")
    return write_automaton(rounds.automaton, game.initial)


def write_hoa_machine(kind: Kind, game: Game | None) -> str:
    text = write_mealy(_mealy(kind, game))
    return text.replace("HOA: v1\n", f"HOA: v1\n/* {as_comment(kind.made_for)} */\n", 1) if kind.made_for else text


def write_aag(kind: Kind, game: Game | None) -> str | bytes:
    return write_circuit(_mealy(kind, game), binary=False) + _comment_section(kind)


def write_aig(kind: Kind, game: Game | None) -> str | bytes:
    return write_circuit(_mealy(kind, game), binary=True) + _comment_section(kind)


def _comment_section(kind: Kind) -> bytes:
    return f"c\n{as_comment(kind.made_for)}\n".encode() if kind.made_for else b""


def _mealy(kind: Kind, game: Game | None) -> Mealy:
    """The strategy as a Mealy machine. One that is over signals already is converted without the game."""
    return kind.mealy(None if kind.over_signals else game)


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


def read_formula(text: str, inputs: Sequence[str], outputs: Sequence[str], reading: Reading) -> Game:
    check_declared_once(names := [*inputs, *outputs])
    formula = formula_at("the formula", text, names)
    return _finished(game_from_ltl(inputs, outputs, reading.first, [], [formula], _cost_reader(reading)), reading)


def read_divided_formula(
    formula: str, inputs: str | Sequence[str] | None, outputs: str | Sequence[str] | None, reading: Reading
) -> Game:
    """The game of a formula with these inputs and outputs.

    As in ltlsynt, a list that is None has all other signals.
    """

    if inputs is None and outputs is None:
        raise InputError("the formula's signals are not divided", "give --ins, --outs or both")
    ins, outs = (
        [
            name
            for name in re.split(r"\s*,\s*", (given if isinstance(given, str) else ",".join(given or ())).strip())
            if name
        ]
        for given in (inputs, outputs)
    )
    used = signals_in(formula, ins + outs)
    rest = [name for name in used if name not in ins + outs]
    unused = [name for name in ins + outs if name not in used]
    if rest and unused and None in (inputs, outputs):  # a typo would hand a signal to the other player
        raise InputError(
            f"the formula has no signal {shown(unused[0])}", suggestion(unused[0], rest, "give both lists")
        )
    ins, outs = rest if inputs is None else ins, rest if outputs is None else outs
    return noted(read_formula(formula, ins, outs, reading), format="ltl")
