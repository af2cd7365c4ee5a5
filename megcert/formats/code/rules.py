"""A table of rules as tables of a program, and back. The program is told the levels, and computes with none."""

from collections.abc import Iterable

import numpy as np

from arena.errors import Fault, InputError, shown
from arena.game import Game
from arena.integers import exact
from arena.prepared import Prepared
from arena.rules import Rules
from megcert.formats.code.games import View
from megcert.formats.code.program import Program, ReadTables, Section
from megcert.models.moves import goal_memories
from megcert.strategies.kind import Kind
from megcert.strategies.rules.kind import RulesKind


def program_of(game: Prepared, kind: RulesKind) -> Program:
    rules = kind.bound(game)
    if rules.linear:
        cause = "a condition relates several levels, and the tables of this program hold only bounds on each"
        raise InputError(cause, "write the rules as one function, with --function NAME")
    require_measured(game, rules.tested)
    view, caps = View(game.plain), game.caps
    goal, next_goal = goal_memories(game)
    goals = int(goal.max()) + 1
    keys = view.seen * goals + goal
    order = np.argsort(keys)
    tables = {
        "state_key": keys[order],
        "state_of_key": order,
        "turn_at_state": view.turn,
        "next_goal": next_goal,
        "tested": exact(rules.tested),
        "cap": exact([caps[dimension] for dimension in rules.tested]),
        "case_key": rules.node,
        "case_low": rules.low.ravel(),
        "case_high": rules.high.ravel(),
        "case_edge": rules.edge,
        "case_action": view.action[rules.edge],
        "case_then": rules.then,
    }
    constants = {
        "MEMORY": rules.size,
        "CASES": len(rules.node),
        "TESTS": len(rules.tested),
        "KEYS": view.proper,
        "GOALS": goals,
        "FIRST_GOAL": int(goal[view.initial]),
    }
    own = Section(("search", "holds", "rules"), constants, tables, game.size * max(goals, rules.size))
    turns = "every state of the play in turn" if goals > 1 else "each state at which the controller moves"
    usage = f"Call observe with {turns}, and with the level of each dimension{{}} on arriving there. "
    usage += "Take each action that it gives. A level above its cap counts as the cap, "
    usage += "and one that no rule tests is not read."
    return view.program("rules", own, usage=usage)


def require_measured(game: Prepared, tested: Iterable[int]) -> None:
    for dimension in tested:
        if game.claim.threshold and game.claim.threshold[dimension]:
            cause = f"with a threshold on {shown(game.dimensions[dimension])}, its level is not one that is measured"
            raise InputError(cause, "export a machine instead, as `solve -o FILE.c` does without --function")


class _Cases(RulesKind):
    def __init__(self, rules: Rules) -> None:
        self._rules = rules

    def summary(self) -> str:
        return "as the cases of a program"

    def bound(self, game: Prepared) -> Rules:
        return self._rules


def controller_of(game: Game, found: ReadTables) -> Kind:
    size = found.constant("MEMORY", 1, 1 << 31)
    tested, node = found.keys("tested", len(game.dimensions)), found.table("case_key", 0, game.size * size)
    if (np.diff(node) < 0).any():
        raise Fault("the table case_key does not ascend")
    shape = len(node), len(tested)
    low, high = (found.table(name, length=shape[0] * shape[1]).reshape(shape) for name in ("case_low", "case_high"))
    edge, then = found.table("case_edge", 0, len(game.source), len(node)), found.table("case_then", 0, size, len(node))
    return _Cases(Rules(tuple(tested.tolist()), node, low, high, edge, then, np.arange(len(node)), size))
