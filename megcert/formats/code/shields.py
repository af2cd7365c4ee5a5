"""A shield as tables of a program, and back."""

from collections.abc import Mapping

import numpy as np

from arena.errors import Fault
from arena.integers import exact
from arena.pieces import Pieces, box_set, union_of
from arena.prepared import Prepared
from megcert.formats.code.games import View
from megcert.formats.code.program import Program, ReadTables, Section
from megcert.models.moves import goal_memories
from megcert.strategies.shields.kind import ShieldKind
from megcert.strategies.shields.permissions import open_boxes


def program_of(game: Prepared, kind: ShieldKind, allowed: Mapping[int, Pieces]) -> Program:
    """A level is cut to a `cap` above every bound of a case. The goal's memory is kept only if it matters."""
    view, shield = View(game.plain), kind.permissions
    tested = [d for d, scale in enumerate(shield.scale) if scale is not None]
    cases = [(edge, *box) for edge, levels in allowed.items() for box in open_boxes(levels, len(shield.scale))]
    tops = {d: max((max(low[d], (high[d] or 0) + 1) for _, low, high in cases), default=0) for d in tested}
    edges = np.array([edge for edge, _, _ in cases], dtype=np.int64)
    goal, next_goal = (each * shield.needs_goal for each in goal_memories(game))
    goals = int(goal.max()) + 1
    keys, states = np.unique(view.seen * goals + goal, return_index=True)
    tables = {
        "state_key": keys,
        "state_of_key": states,
        "next_goal": next_goal,
        "tested": exact(tested),
        "cap": exact(list(tops.values())),
        "case_key": game.source[edges],
        "case_low": exact([low[d] for _, low, _ in cases for d in tested]),
        "case_high": exact([tops[d] if high[d] is None else high[d] for _, _, high in cases for d in tested]),
        "case_action": view.action[edges],
    }
    constants = {"CASES": len(cases), "TESTS": len(tested), "KEYS": len(keys), "GOALS": goals}
    own = Section(
        ("search", "holds", "shield"), constants | {"FIRST_GOAL": int(goal[view.initial])}, tables, game.size * goals
    )
    when = "once with every state of the play in turn" if goals > 1 else "with any state"
    usage = f"Call allowed {when}, and with the level of each dimension{{}} on arriving there. Take any action that it "
    usage += "gives. It gives none at the opponent's turn, where the game is lost, and where the mission has ended."
    return view.program("shield", own, usage=usage)


def allowed_in(game: Prepared, found: ReadTables) -> dict[int, Pieces]:
    """The levels at which the tables allow each edge, for the edges that they ever allow."""
    count, action = len(game.dimensions), View(game.plain).action.tolist()
    tested, states = found.keys("tested", count).tolist(), found.table("case_key", 0, game.size)
    if (np.diff(states) < 0).any():
        raise Fault("the table case_key does not ascend")
    tops = dict(zip(tested, found.table("cap", 0, length=len(tested)).tolist(), strict=True))
    shape = len(states), len(tested)
    lows, highs = (found.table(name, length=shape[0] * shape[1]).reshape(shape) for name in ("case_low", "case_high"))
    boxes: dict[int, list[Pieces]] = {}
    columns = states, found.table("case_action", length=len(states)), lows, highs
    for state, taken, *ends in zip(*(column.tolist() for column in columns), strict=True):
        sides = [dict(zip(tested, end, strict=True)) for end in ends]
        low, high, top = ([side.get(d, 0) for d in range(count)] for side in (*sides, tops))
        edge = next((edge for edge in game.edges_from(state) if action[edge] == taken), -1)
        boxes.setdefault(edge, []).append(box_set(low, high, top))
    return {edge: union_of(own) for edge, own in boxes.items()}
