"""A trace as a table, in plain text that reads well in a log."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from arena.claim import Amount, fraction_texts
from arena.errors import counted, printable
from arena.game import Game, rounds_of
from arena.model import LOST, RUNNING, spelled_value
from arena.units import spelled_amount
from megcert.explain.trace import Step, Trace

PLAYERS = {1: "controller", 2: "opponent"}
_KEPT = 8  # rows at each end of a long prefix or cycle
_FEW_SIGNALS = 4  # with more signals, only the true ones are listed
_FEW_VARIABLES = 6  # with more variables, those that the play never changes get no column


@dataclass(frozen=True)
class Grid:
    header: list[str]
    rows: list[list[str]]  # one for each step of the trace
    numeric: list[bool]


class _Column(NamedTuple):
    title: str
    cells: list[str]
    numeric: bool = False


def amounts(game: Game, values: Sequence[Amount | None], signed: bool = False) -> str:
    """Amounts in the user's units, each after the name of its dimension."""
    return named(game, [amount_text(value, signed) for value in values])


def payoffs(game: Game, values: Sequence[Fraction | None]) -> str:
    """Mean payoffs, which are written as fractions."""
    return named(game, fraction_texts(values))


def named(game: Game, texts: Sequence[str]) -> str:
    return ", ".join(f"{printable(name)} {text}" for name, text in zip(game.dimensions, texts, strict=True))


def amount_text(amount: Amount | None, signed: bool = False) -> str:
    """An amount as text. With `signed` it is a change of a level, and otherwise a level."""
    if amount is None:
        return "refilled" if signed else "any"
    return ("+" if signed and amount > 0 else "") + spelled_amount(amount)


def level_text(trace: Trace, step: Step, dimension: int, signed: bool = True) -> str:
    """A level as text. Where the credit is arbitrary, it is the change since the start."""
    level = step.levels[dimension]
    return amount_text(level, signed and not trace.absolute[dimension])


def is_misread(trace: Trace, dimension: int) -> bool:
    errors = trace.question.sensor_error
    return bool(errors and errors[dimension] and any(step.reading for step in trace.steps))


def reading_cells(trace: Trace, dimension: int) -> list[str]:
    return [amount_text(step.reading[dimension]) if step.reading else "" for step in trace.steps]


def tabulated(trace: Trace) -> Grid:
    game, steps = trace.game, trace.steps
    over_signals = any(step.letter is not None for step in steps)
    columns = [_Column("round" if over_signals else "step", [str(step.number) for step in steps], True)]
    columns += _state_columns(trace)
    if not over_signals and (game.model is None or any(game.player[step.state] == 2 for step in steps)):
        columns.append(_Column("mover", [PLAYERS[game.player[step.state]] if step.edges else "" for step in steps]))
    if len({step.memory for step in steps} - {None}) > 1:
        columns.append(_Column("memory", ["" if step.memory is None else str(step.memory) for step in steps]))
    for d, name in enumerate(game.dimensions):
        columns.append(_Column(name, [level_text(trace, step, d) for step in steps], True))
        if is_misread(trace, d):
            columns.append(_Column("read as", reading_cells(trace, d), True))
    columns += _signal_columns(trace) if over_signals else _edge_columns(trace)
    if trace.play.priority is not None and game.priority.any() and game.model is None:
        columns.append(_Column("priority", [_priority(game, step) for step in steps], True))
    header, cells, numeric = zip(*columns, strict=True)
    rows = [list(map(printable, row)) for row in zip(*cells, strict=True)]
    return Grid(list(map(printable, header)), rows, list(numeric))


def variable_cells(trace: Trace) -> dict[str, list[str]]:
    """Each variable of the model, with its value at each step. Empty if the game is not a model's."""
    states = np.array([step.state for step in trace.steps])
    variables = trace.game.model.columns if trace.game.model else ()
    return {variable.name: list(map(spelled_value, variable.values(states))) for variable in variables}


def unchanging(trace: Trace) -> dict[str, str]:
    """The variables that have no column, with the values that they keep."""
    cells = variable_cells(trace)
    kept = {name: values[0] for name, values in cells.items() if len(set(values)) == 1}
    return kept if len(cells) > _FEW_VARIABLES else {}


def _state_columns(trace: Trace) -> list[_Column]:
    game = trace.game
    if game.rounds and not game.rounds.translated:
        return []
    if game.model is None:
        return [_Column("state", [game.names[step.state] for step in trace.steps])]
    cells, hidden = variable_cells(trace), unchanging(trace)
    shown = [variable for variable in game.model.columns if variable.name not in hidden]
    return [_Column(variable.name, cells[variable.name], not variable.texts) for variable in shown]


def action_of(game: Game, step: Step) -> str:
    return game.actions[step.edges[0]] if game.actions and step.edges else ""


def _edge_columns(trace: Trace) -> list[_Column]:
    """The columns for each step's row and action. In a game without actions, an index tells parallel edges apart."""
    game, steps = trace.game, trace.steps
    columns = [_Column(game.origin.row_title, [str(step.row or "") for step in steps], True)]
    columns.append(_Column("action", [action_of(game, step) for step in steps]))
    if not game.actions:
        columns.append(_Column("edge", [_parallel_edge(game, step) for step in steps], True))
    return [column for column in columns if any(column.cells)]


def _signal_columns(trace: Trace) -> Iterator[_Column]:
    signals = rounds_of(trace.game).signals
    for player in (signals.first, 3 - signals.first):
        if names := signals.set_by(player):
            title = "outputs" if player == 1 else "inputs"
            cells = [_values(trace.game, step, names) for step in trace.steps]
            yield _Column(f"{title} (true ones)" if len(names) > _FEW_SIGNALS else title, cells)


def _values(game: Game, step: Step, names: Sequence[str]) -> str:
    if step.letter is None:
        return ""
    signals = rounds_of(game).signals
    true = [name for name, value in signals.values(step.letter, names).items() if value]
    return signals.spelled(step.letter, names) if len(names) <= _FEW_SIGNALS else " ".join(true) or "-"


def _parallel_edge(game: Game, step: Step) -> str:
    parallel = step.edges and (game.target[game.edges_from(step.state)] == game.target[step.edges[0]]).sum() > 1
    return str(step.edges[0]) if parallel else ""


def _priority(game: Game, step: Step) -> str:
    return str(game.origin.written_priority(game.priority[game.source[list(step.edges)]].min())) if step.edges else ""


def remark(trace: Trace, step: Step) -> str:
    """What is special about the last step."""
    if step.edges:
        return ""
    if short := [name for name, out in zip(trace.game.dimensions, trace.short(step), strict=True) if out]:
        return f"{printable(', '.join(short))} runs out"
    if over := [name for name, out in zip(trace.game.dimensions, trace.over(step), strict=True) if out]:
        return f"{printable(', '.join(over))} overflows"
    if trace.status != RUNNING:
        return "lost here" if trace.status == LOST else "done"
    if trace.play.reason == "lowest":
        return "lowest"
    if trace.cycle_start is not None:
        return f"as at {trace.steps[trace.cycle_start].number}"
    return "no move" if trace.play.reason == "move" else ""


def lines(trace: Trace) -> list[str]:
    table, steps, start = tabulated(trace), trace.steps, trace.cycle_start
    ends = (0, len(steps)) if start is None else (0, start, len(steps))
    hidden = {at for low, high in pairwise(ends) if high - low > 3 * _KEPT for at in range(low + _KEPT, high - _KEPT)}
    shown = [table.header, *(row for at, row in enumerate(table.rows) if at not in hidden)]
    widths = [max(map(_width, column)) for column in zip(*shown, strict=True)]

    def line(margin: str, cells: list[str], note: str = "") -> str:
        pads = (" " * (width - _width(cell)) for cell, width in zip(cells, widths, strict=True))
        padded = (
            pad + cell if right else cell + pad for cell, pad, right in zip(cells, pads, table.numeric, strict=True)
        )
        return (margin + "  ".join(padded) + (f"  <- {note}" if note else "")).rstrip()

    blank = "" if start is None else " " * 8
    result, previous = [line(blank, table.header)], -1
    for at, step in enumerate(steps):
        if at in hidden:
            continue
        margin = "cycle | " if at == start else "      | " if step.in_cycle and step.edges else blank
        gap = step.number - previous - 1
        if at - 1 in hidden:
            result.append(f"{margin}... {counted(gap, 'more step')}")
        elif step.skipped_laps:
            period = gap // step.skipped_laps
            repeated = "step" if period == 1 else f"{period} steps"
            result.append(f"{margin}... the last {repeated}, {step.skipped_laps:,} more times")
        result.append(line(margin, table.rows[at], remark(trace, step)))
        previous = step.number
    if hidden:
        result.append("every step is in the file that `check --play FILE.csv` or `play -o FILE.csv` writes")
    if constant := unchanging(trace):
        result.append(printable("throughout: " + ", ".join(f"{name}={value}" for name, value in constant.items())))
    return result


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text if not unicodedata.combining(c))


def with_decimal(number: Fraction) -> str:
    """A fraction, and beside it its decimal."""
    if number.denominator == 1:
        return str(number)
    exact = spelled_amount(number)
    if "/" not in exact:
        return f"{number} ({exact})"
    return f"{number} (about {Decimal(number.numerator) / number.denominator:.6g})"
