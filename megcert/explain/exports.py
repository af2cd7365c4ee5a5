"""A play as JSON, as CSV, and for signals as VCD."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from arena.claim import json_amount
from arena.errors import InputError, printable
from arena.game import Game, rounds_of
from arena.model import WHOLE_STATE
from megcert.explain.counterexample import Counterexample, trace_of
from megcert.explain.table import PLAYERS, action_of, is_misread, level_text, reading_cells, variable_cells
from megcert.explain.trace import Trace
from megcert.formats.documents import document_text
from megcert.formats.output import extension

EXTENSIONS = (".json", ".csv", ".vcd")


def check_play_format(game: Game, path: str | Path) -> str:
    if (suffix := extension(path, EXTENSIONS)) == ".vcd" and game.rounds is None:
        raise InputError("VCD shows signals, and the game has none", "write the play as .json or .csv", file=str(path))
    return suffix


def play_text(found: Counterexample, path: str | Path) -> str:
    trace = trace_of(found, fold=False)
    if (suffix := check_play_format(trace.game, path)) == ".json":
        head = {**found.to_json(), "claim": trace.question.to_json()}
        return document_text("megcert-play", head, steps=_steps(trace))
    return _csv(trace) if suffix == ".csv" else _vcd(trace)


def _steps(trace: Trace) -> Iterator[dict[str, object]]:
    game = trace.game
    for step in trace.steps:
        record: dict[str, object] = {"step": step.number, "state": game.names[step.state]}
        if game.model is not None:
            record["variables"] = game.model.values(step.state)
        record["memory"] = step.memory
        record["energy"] = list(map(json_amount, step.levels))
        if step.reading:
            record["reading"] = list(map(json_amount, step.reading))
        if action := action_of(game, step):
            record["action"] = action
        if step.row is not None:
            record[game.origin.row_title] = step.row
        yield record


def _cell(text: object) -> str:
    """A text as a cell, with an apostrophe before one that a spreadsheet would run as a formula."""
    text = printable(str(text))
    return "'" + text if re.match(r"\s*[=+\-@]", text) else text


def _csv(trace: Trace) -> str:
    stream = io.StringIO()
    titles, cells = zip(*_columns(trace), strict=True)
    csv.writer(stream, lineterminator="\n").writerows([map(_cell, titles), *zip(*cells, strict=True)])
    return stream.getvalue()


def _columns(trace: Trace) -> Iterator[tuple[str, Sequence[object]]]:
    game, steps = trace.game, trace.steps
    yield "step", [step.number for step in steps]
    yield "part", [("cycle" if step.in_cycle else "prefix") if step.edges else "end" for step in steps]
    yield "state", [_cell(game.names[step.state]) for step in steps]
    values = variable_cells(trace)
    variables = game.model.columns if game.model else ()
    for variable in variables:
        if variable.name != WHOLE_STATE:
            yield variable.name, list(map(_cell, values[variable.name])) if variable.texts else values[variable.name]
    yield "mover", [PLAYERS[game.player[step.state]] if step.edges and step.letter is None else "" for step in steps]
    yield "memory", ["" if step.memory is None else _cell(step.memory) for step in steps]
    if game.model is None:
        yield "edges", [" ".join(map(str, step.edges)) for step in steps]
    if any(step.row for step in steps):
        yield game.origin.row_title, [step.row or "" for step in steps]
    if game.actions:
        yield "action", [_cell(action_of(game, step)) for step in steps]
    for d, name in enumerate(game.dimensions):
        yield name, [level_text(trace, step, d, signed=False) for step in steps]
        if is_misread(trace, d):
            yield f"{name} read as", reading_cells(trace, d)
    if game.rounds:
        signals = game.rounds.signals
        for name in signals.names:
            yield (
                name,
                ["" if step.letter is None else int(signals.values(step.letter, [name])[name]) for step in steps],
            )


def _vcd(trace: Trace) -> str:
    """The play as VCD, with one time unit for each round. `in_cycle` is high on the part that repeats for ever."""
    game, signals = trace.game, rounds_of(trace.game).signals
    if len(trace.steps) > 1 and trace.steps[0].letter is None:
        raise InputError("the play is too long to list round by round", "write it as .json")
    width = max([32, *(int(amount or 0).bit_length() + 1 for step in trace.steps for amount in step.levels)])
    scopes = {"inputs": signals.inputs, "outputs": signals.outputs, "play": ("in_cycle",), "energy": game.dimensions}
    lines, codes = ["$version megcert $end", "$timescale 1 ns $end"], list[str]()
    for scope, names in scopes.items():
        lines.append(f"$scope module {scope} $end")
        taken: set[str] = set()
        for name in names:
            name = re.sub(r"[^A-Za-z0-9_]", "_", name) or "_"
            while name in taken:
                name += "_"
            taken.add(name)
            codes.append(f"v{len(codes)}")
            lines.append(f"$var {f'integer {width}' if scope == 'energy' else 'wire 1'} {codes[-1]} {name} $end")
        lines.append("$upscope $end")
    lines.append("$enddefinitions $end")
    for step in trace.steps:
        values = (
            ["x"] * len(signals.names)
            if step.letter is None
            else [str(int(v)) for v in signals.values(step.letter).values()]
        )
        values += [
            str(int(step.in_cycle and bool(step.edges))),
            *(f"b{int(amount or 0) % (1 << width):b} " for amount in step.levels),
        ]
        lines += [f"#{step.number}", *(value + code for value, code in zip(values, codes, strict=True))]
    return "\n".join([*lines, f"#{trace.steps[-1].number + 1}", ""])
