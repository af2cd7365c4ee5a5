"""Random tables of rules against brute force, which lists every level and reads the rows one by one."""

import math
import operator
import random
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from arena.claim import Question, under_cap
from arena.game import Game, changed
from arena.integers import Vector, magnitude
from arena.prepared import Prepared
from certify.core.prepare import prepare
from megcert.formats.detect import read_strategy
from megcert.formats.source import File
from megcert.formats.writing import strategy_text
from megcert.strategies.rules.kind import TableKind
from megcert.synthesis.certified import Certified
from megcert.synthesis.tabulating import machine_table
from megcert.synthesis.verdicts import decide_here
from solver.capped import DEFAULT_BUDGET

RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
RELATIONS |= {"=": operator.eq, "!=": operator.ne}
Position = tuple[int, int, Vector]  # state, memory, levels
_MOST_POSITIONS = 3000
_PRUNING_EFFORT = 10_000_000


class Row(NamedTuple):
    state: int | None  # None is every state
    tests: Sequence[tuple[int, str, int]]  # dimension, relation, number
    successor: int
    which: int  # among the edges to that successor, from 0
    memory: int | None = None
    then: int | None = None


def plainly_named(game: Game) -> Game:
    dimensions = tuple(f"d{d}" for d in range(len(game.dimensions)))
    return changed(game, names=[f"s{state}" for state in range(game.size)], dimensions=dimensions, actions=())


def random_rows(game: Game, caps: Vector, draw: random.Random, memories: int = 1) -> list[Row]:
    """A few rows with tests for each state, and most often a last one without."""
    rows = []
    for state in range(game.size):
        edges = game.edges_from(state) if game.player[state] == 1 else []
        for left in reversed(range(draw.randint(1, 3) if edges else 0)):
            edge, count = draw.choice(edges), draw.randint(1, 2) if left or draw.random() < 0.1 else 0
            dimensions = draw.choices(range(len(caps)), k=count) if caps else []
            tests = [(d, draw.choice([*RELATIONS, "<", ">="]), draw.randint(0, caps[d] + 1)) for d in dimensions]
            which = [other for other in edges if game.target[other] == game.target[edge]].index(edge)
            memory, then = (draw.choice([None, *range(memories)]) if memories > 1 else None for _ in range(2))
            where = None if draw.random() < 0.15 else state
            rows.append(Row(where, tests, int(game.target[edge]), which, memory if left else None, then))
    return rows


def table_text(rows: Sequence[Row]) -> str:
    """The rows as CSV, for a game from `plainly_named`. The first of them is row 3 of the file."""
    lines = ["# initial memory: m0", "state,memory,when,action,next"]
    for row in rows:
        when = " & ".join(f"d{d} {relation} {number}" for d, relation, number in row.tests)
        memory, then = ("" if value is None else f"m{value}" for value in (row.memory, row.then))
        state = "*" if row.state is None else f"s{row.state}"
        lines.append(f"{state},{memory},{when},s{row.successor} #{row.which + 1},{then}")
    return "\n".join(lines) + "\n"


def first_match(game: Game, rows: Sequence[Row], position: Position) -> tuple[int, int] | None:
    """The index of the row that fires, and its edge."""
    state, memory, levels = position
    for at, row in enumerate(rows):
        edges = [edge for edge in game.edges_from(state) if game.target[edge] == row.successor]
        applies = row.state in (None, state) and row.memory in (None, memory) and row.which < len(edges)
        if applies and all(RELATIONS[relation](levels[d], number) for d, relation, number in row.tests):
            return at, edges[row.which]
    return None


def rows_fired(game: Game, rows: Sequence[Row], caps: Vector, credit: Vector) -> set[int] | None:
    """The indices of the rows that fire on some play, or None if the table loses one."""
    following: dict[Position, list[Position]] = {}
    fired, pending = set(), [(game.initial, 0, under_cap(credit, caps))]
    while pending:
        if (position := pending.pop()) in following:
            continue
        state, memory, levels = position
        edges = game.edges_from(state)
        if game.player[state] == 1 and (match := first_match(game, rows, position)):
            fired.add(match[0])
            then = rows[match[0]].then
            edges, memory = [match[1]], memory if then is None else then
        if min(levels, default=0) < 0 or (game.player[state] == 1 and len(edges) > 1):
            return None
        following[position] = [
            (int(game.target[edge]), memory, under_cap(map(operator.add, levels, game.weight[edge].tolist()), caps))
            for edge in edges
        ]
        pending += following[position]
    return None if any(_is_on_odd_cycle(game, following, position) for position in following) else fired


def _is_on_odd_cycle(game: Game, following: dict[Position, list[Position]], start: Position) -> bool:
    least, seen = game.priority[start[0]], set()
    pending = list(following[start]) if least % 2 else []
    while pending:
        if (position := pending.pop()) not in seen and game.priority[position[0]] >= least:
            seen.add(position)
            pending += following[position]
    return start in seen


def rows_of(game: Game, kind: TableKind) -> list[Row]:
    """The rows of a table that megcert has made, for a game from `plainly_named`."""
    rows = []
    for rule in kind.table.rules:
        successor, _, which = rule.action.partition(" #")
        comparisons = (part.split() for part in rule.when.split("&") if part)
        tests = [(int(name[1:]), relation, int(number)) for name, relation, number in comparisons]
        state = None if rule.state is None else game.index[rule.state]
        rows.append(Row(state, tests, game.index[successor], int(which or 1) - 1))
    return rows


def tables(game: Prepared, found: Certified, draw: random.Random) -> Iterator[tuple[str, str]]:
    """Random tables get brute force's verdict, and brute force accepts the one that is made from our machine."""
    plain, top = plainly_named(game.plain), min(3 * magnitude(game.weight), 12)
    caps = tuple(draw.randint(top // 2, top) for _ in game.dimensions)
    if game.size * math.prod(cap + 1 for cap in caps) > _MOST_POSITIONS:
        return
    credit = draw.choice([caps, tuple(draw.randint(cap // 2, cap) for cap in caps)])
    game = prepare(plain, Question(credit, caps))
    for memories in (1, 1, 2):
        text = table_text(rows := random_rows(game, caps, draw, memories))
        ruling = read_strategy(File("rules.csv", text.encode())).judged(game, 1)
        fired, where = rows_fired(game, rows, caps, credit), f"at credit {credit} and cap {caps}, on {text!r}"
        if ruling.judgement.accepted != (fired is not None):
            yield "rules", f"the certifier and brute force differ {where}"
        elif fired and fired & {number - 3 for number in ruling.entries["never_fire"]}:
            yield "rules", f"a row fires that is said never to, {where}"
    if found.machine.player == 1 and (machine := decide_here(game, DEFAULT_BUDGET).machine).player == 1:
        text = str(strategy_text(TableKind(machine_table(game, machine, _PRUNING_EFFORT)[0]), "rules.csv"))
        ours = read_strategy(File("rules.csv", text.encode()))
        if not isinstance(ours, TableKind) or rows_fired(game, rows_of(game, ours), caps, credit) is None:
            yield "rules", f"brute force refutes our table {text!r}"
