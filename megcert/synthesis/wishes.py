"""What a user would like done: their own controller, or actions in order of preference, as a table."""

from typing import Any, NamedTuple

from arena.errors import InputError, shown, suggestion
from arena.game import changed
from arena.machine import Machine
from arena.prepared import Prepared
from megcert.models.asking import components
from megcert.models.variables import text_of
from megcert.strategies.exported.kind import ExportedKind
from megcert.strategies.kind import Kind, Remarks, TabulatedKind
from megcert.strategies.machines import machine_kind
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.cases import Case, collected
from megcert.strategies.rules.kind import RulesKind
from megcert.strategies.rules.phrasing import rewritten
from megcert.strategies.rules.table import Rule, Table
from megcert.strategies.unrolling import Position


class Wishes(NamedTuple):
    table: Table
    preferred: list[str]  # the actions to take, best first, where the table's own is blocked
    is_controller: bool  # whether the table is the user's controller, and not only their preference
    remarks: Remarks = Remarks()  # on how the controller was read


def wishes_of(game: Prepared, controller: Kind | None, prefer: Any) -> Wishes:
    preferred = [] if prefer is None else _names(game, components(prefer))
    if controller is None:
        return Wishes(Table([Rule(0, None, "", action) for action in preferred]), preferred, False)
    if isinstance(controller, RulesKind):
        game = changed(game, overrules=True)
        remarks = controller.remarks(game)  # first, so that a mistake is reported with its row's number in the file
        return Wishes(controller.as_table(game), preferred, True, remarks)
    machine, remarks = _memoryless(game, controller)
    return Wishes(_of_machine(game, machine), preferred, True, remarks)


def _names(game: Prepared, given: list[Any]) -> list[str]:
    actions, originals = Actions(game), game.model and game.model.originals
    own = originals.actions.items() if originals else ()
    names = [next((name for name, value in own if value == each), text_of(each, whole=True)) for each in given]
    for name in names or [""]:
        if not actions.exists(name):
            fix = suggestion(name, actions.names, f"the controller has {shown(', '.join(actions.names))}")
            raise InputError(f"the game has no action {shown(name)}", fix, "the preference")
    return list(dict.fromkeys(names))


def _memoryless(game: Prepared, kind: Kind) -> tuple[Machine, Remarks]:
    machine, remarks = kind.everywhere(game) if isinstance(kind, ExportedKind) else (None, Remarks())
    if isinstance(kind, TabulatedKind) and kind.player == 1:
        machine = kind.machine(game)
    if machine is None or machine.size > 1 or machine.randomized or kind.of_both_players:
        cause = "only a table, a function, or a controller without memory and coins can be repaired"
        raise InputError(cause, "write it as a table of rules, or use --prefer", file=kind.file)
    if len(set(keys := machine.moves.keys.tolist())) < len(keys):
        raise InputError("a strategy that allows several choices is not repaired", "keep one a state", file=kind.file)
    return machine, remarks


def _of_machine(game: Prepared, machine: Machine) -> Table:
    moves = machine_kind(game, machine).unrolling(game).moves
    cases = [Case(s, 0, {}, move.edge, 0, 0) for s in game.choices(1).tolist() for move in moves(Position(s, 0))]
    rules = collected(game, game.caps, cases)
    return Table(rewritten(Actions(game), rules, range(len(rules.node)), game.caps))
