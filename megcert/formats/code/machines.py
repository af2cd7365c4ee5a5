"""A machine as tables of a program, and back."""

import numpy as np

from arena.errors import InputError
from arena.game import Game
from arena.machine import Lookup, Machine
from arena.prepared import Prepared
from megcert.formats.code.games import View
from megcert.formats.code.program import Program, ReadTables, Section
from megcert.strategies.kind import Kind
from megcert.strategies.machines import machine_kind


def program_of(game: Prepared, kind: Kind) -> Program:
    machine = kind.machine(game)
    if machine.randomized:
        raise InputError("this controller tosses coins, and exported code has none", "write it as .json")
    start, order = game.outgoing
    default = np.full(game.size, -1)
    default[machine.defaults.keys] = machine.defaults.values
    default = np.where(game.degree == 1, order[start[:-1]], default)
    has_choice = game.degree[machine.moves.keys // machine.size] > 1
    tables = {
        "default_edge": np.where(game.player == 1, default, -1),
        "choice_key": machine.moves.keys[has_choice],
        "choice_edge": machine.moves.values[has_choice],
        "edge_update_key": machine.edge_updates.keys,
        "edge_update_next": machine.edge_updates.values,
        "state_update_key": machine.state_updates.keys,
        "state_update_next": machine.state_updates.values,
    }
    constants = {
        "MEMORY": machine.size,
        "CHOICES": int(has_choice.sum()),
        "EDGE_UPDATES": len(machine.edge_updates.keys),
        "STATE_UPDATES": len(machine.state_updates.keys),
    }
    view, own = View(game.plain), Section(("search", "machine"), constants, tables, len(game.source) * machine.size)
    return view.program("machine", own, view.moves(remembers=machine.size > 1))


def controller_of(game: Game, found: ReadTables) -> Kind:
    size, edges = found.constant("MEMORY", 1, 1 << 31), len(game.source)

    def table(keys: str, key_count: int, values: str, value_count: int) -> Lookup:
        ascending = found.keys(keys, key_count * size)
        return Lookup(ascending, found.table(values, 0, value_count, len(ascending)))

    default = found.table("default_edge", -1, edges, game.size)
    choosing = game.choices(1)
    choosing = choosing[default[choosing] >= 0]
    machine = Machine(
        1,
        size,
        table("choice_key", game.size, "choice_edge", edges),
        Lookup(choosing, default[choosing]),
        table("edge_update_key", edges, "edge_update_next", size),
        table("state_update_key", game.size, "state_update_next", size),
    )
    return machine_kind(game, machine)
