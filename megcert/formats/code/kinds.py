"""How each kind of controller becomes a program, and what is certified when its tables are read back."""

from collections.abc import Callable
from dataclasses import dataclass

from arena.errors import InputError
from arena.game import Game
from megcert.formats.code import machines, rules, signals, steering, walks
from megcert.formats.code.program import Program, ReadTables
from megcert.strategies.kind import Kind
from megcert.strategies.rules.kind import RulesKind
from megcert.strategies.steering import SteeringKind
from megcert.strategies.walks import WalkKind


@dataclass(frozen=True)
class Coding:
    program_of: Callable[..., Program]  # takes the prepared game and the controller
    controller_of: Callable[[Game, ReadTables], Kind]


_WITH_COUNTERS = {
    RulesKind: Coding(rules.program_of, rules.controller_of),
    SteeringKind: Coding(steering.program_of, steering.controller_of),
    WalkKind: Coding(walks.program_of, walks.controller_of),
}


def coding_for(game: Game, kind: Kind) -> Coding:
    if kind.player == 2 or kind.of_both_players:
        raise InputError("only a controller is written as code", "write this strategy as .json")
    if game.rounds:
        return Coding(signals.program_of, signals.controller_of)
    own = (coding for base, coding in _WITH_COUNTERS.items() if isinstance(kind, base))
    return next(own, Coding(machines.program_of, machines.controller_of))
