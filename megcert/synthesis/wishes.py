"""What a user would like done: their own controller, or actions in order of preference, as a table."""

from typing import Any, NamedTuple

from arena.errors import InputError, shown, suggestion
from arena.game import changed
from arena.prepared import Prepared
from megcert.models.asking import components
from megcert.models.variables import text_of
from megcert.strategies.kind import Kind, TabulatedKind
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


def wishes_of(game: Prepared, controller: Kind | None, prefer: Any) -> Wishes:
    preferred = [] if prefer is None else _names(game, components(prefer))
    if controller is None:
        return Wishes(Table([Rule(0, None, "", action) for action in preferred]), preferred, False)
    if isinstance(controller, RulesKind):
        controller.bound(game)  # so that a mistake in it is reported with the number that its row has in the file
        return Wishes(controller.as_table(changed(game, overrules=True)), preferred, True)
    return Wishes(_of_machine(game, controller), preferred, True)


def _names(game: Prepared, given: list[Any]) -> list[str]:
    actions, originals = Actions(game), game.model and game.model.originals
    own = originals.actions.items() if originals else ()
    names = [next((name for name, value in own if value == each), text_of(each, whole=True)) for each in given]
    for name in names or [""]:
        if not actions.exists(name):
            fix = suggestion(name, actions.names, f"the controller has {shown(', '.join(actions.names))}")
            raise InputError(f"the game has no action {shown(name)}", fix, "the preference")
    return list(dict.fromkeys(names))


def _of_machine(game: Prepared, kind: Kind) -> Table:
    machine = kind.machine(game) if isinstance(kind, TabulatedKind) and kind.player == 1 else None
    if machine is None or machine.size > 1 or machine.randomized or kind.of_both_players:
        cause = "only a table, a function, or a controller without memory and coins can be repaired"
        raise InputError(cause, "write it as a table of rules, or use --prefer", file=kind.file)
    moves = kind.unrolling(game).moves
    cases = [Case(s, 0, {}, move.edge, 0, 0) for s in game.choices(1).tolist() for move in moves(Position(s, 0))]
    rules = collected(game, game.caps, cases)
    return Table(rewritten(Actions(game), rules, range(len(rules.node)), game.caps))
