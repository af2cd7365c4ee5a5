"""The file of a controller that steers by its debts. `docs/steering.md` describes it.

A state's record lists under "moves" the edges that the controller ever takes there. Its "detour" and "plays" are
positions in that list.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from arena.claim import Question, Threshold
from arena.errors import InputError, counted, located, shown
from arena.game import Game
from arena.integers import rational
from arena.steering import Steering, Zone, earnings_of
from arena.validation import check_keys, is_integer
from certify.core.prepare import prepare
from megcert.models.naming import EDGE_KEYS, Naming
from megcert.strategies.kind import Document, Row
from megcert.strategies.records import checked_row, expect, is_integer_list, listed

_LARGEST = 1 << 31  # bounds every rank and every index
_BRANCH = (
    "each of its last two numbers to be the position of a later split that no other split leads to,"
    " or a strategy, written -1 for strategy 0, -2 for strategy 1 and so on"
)


def document_of(game: Game, controller: Steering, threshold: Threshold | None) -> Document:
    head = {
        "mean_payoff": None if threshold is None else list(map(str, threshold)),
        "scale": list(map(str, controller.scale)),
        "pace": controller.pace,
        "margin": str(controller.margin),
    }
    zones = [
        {"first": zone.first, "last": zone.last, "strategies": len(zone.strategies), "splits": zone.splits.tolist()}
        for zone in controller.zones
    ]
    plays: dict[int, list[list[int]]] = {state: [] for state in np.flatnonzero(controller.rank >= 0).tolist()}
    for zone in controller.zones:
        for state, edges in zip(controller.states_of(zone).tolist(), zone.strategies.T.tolist(), strict=True):
            plays[state].append(edges)
    naming = Naming(game)
    states = [_record(naming, controller, state, edges) for state, edges in plays.items()]
    return Document("megcert-steering", head, {"zones": zones, "states": states})


def _record(naming: Naming, controller: Steering, state: int, plays: list[list[int]]) -> Row:
    record = naming.state_row(state) | {"rank": int(controller.rank[state])}
    if naming.game.player[state] == 2 or naming.game.degree[state] == 1:
        return record
    detour = int(controller.detour[state])
    position = {edge: at for at, edge in enumerate(sorted({detour}.union(*plays) - {-1}))}
    record["moves"] = [{k: v for k, v in naming.edge_row(edge).items() if k in EDGE_KEYS} for edge in position]
    if detour >= 0:
        record["detour"] = position[detour]
    return record | {"plays": [[position[edge] for edge in edges] for edges in plays]}


def checked(document: dict[str, Any]) -> Document:
    """The document of a steering controller, after every check that needs no game."""
    check_keys(document, "", ["format", "version", "scale", "pace", "margin", "zones", "states"], ["mean_payoff"])
    head = {key: document.get(key) for key in ("mean_payoff", "scale", "pace", "margin")}
    expect(min(_fractions(head["scale"], "scale"), default=0) >= 0, "numbers from 0 up", "scale")
    expect(is_integer(head["pace"]) and document["pace"] >= 1, "a whole number from 1 up", "pace")
    with located(place="margin"):
        expect(rational(head["margin"]) > 0, "a number above 0", "margin")
    result = Document("megcert-steering", head, {"zones": document["zones"], "states": document["states"]})
    threshold_of(result)
    debts, before = sum(map(bool, _fractions(head["scale"], "scale"))), -1
    for place, zone in listed(document["zones"], "zones", least=1):
        _check_zone(zone, place, before, debts)
        before = zone["first"]
    for place, row in listed(document["states"], "states", least=1):
        _check_state(row, place, document["zones"])
    return result


def _fractions(given: Any, place: str) -> tuple[Fraction, ...]:
    with located(place=place):
        return tuple(rational(item) for _, item in listed(given, place))


def threshold_of(document: Document) -> Threshold | None:
    given = document.head["mean_payoff"]
    return None if given is None else _fractions(given, "mean_payoff")


def _within(value: Any, low: int, high: int = _LARGEST) -> bool:
    return is_integer(value) and low <= value < high


def _check_zone(zone: Any, place: str, before: int, debts: int) -> None:
    check_keys(zone, place, ["first", "last", "strategies", "splits"])
    expect(_within(zone["first"], before + 1), 'a rank above "first" of the zone before', f"{place}.first")
    expect(_within(zone["last"], zone["first"]), 'a rank that is at least "first"', f"{place}.last")
    named = {0}
    for at, (where, split) in enumerate(listed(zone["splits"], f"{place}.splits")):
        expect(is_integer_list(split) and len(split) == 4, "four integers", where)
        i, j, *nodes = split
        expect(
            _within(i, 0, debts) and _within(j, 0, debts) and i != j,
            f"two different debts from 0 to {debts - 1} as its first two numbers",
            where,
        )
        expect(at in named, "an earlier split to lead to this one", where)
        for node in nodes:
            is_later = at < node < len(zone["splits"]) and node not in named
            is_strategy = is_integer(zone["strategies"]) and 0 <= ~node < zone["strategies"]
            expect(is_later or is_strategy, _BRANCH, where)
            named.add(node)
    leaves = len(zone["splits"]) + 1
    expect(_within(zone["strategies"], 1, leaves + 1), f"a number from 1 to {leaves}", f"{place}.strategies")


def _check_state(row: Any, place: str, zones: list[Row]) -> None:
    checked_row(row, place, ["state", "rank"], ["after", "moves", "detour", "plays"])
    expect(_within(row["rank"], 0), "a whole number from 0 up", f"{place}.rank")
    if row.keys().isdisjoint(("moves", "detour", "plays")):
        return
    for where, move in listed(row.get("moves"), f"{place}.moves", least=1):
        checked_row(move, where, [], [], edge=True)
    count, position = len(row["moves"]), 'a position in "moves", counted from 0'
    if "detour" in row or all(zone["first"] != row["rank"] for zone in zones):
        expect(_within(row.get("detour"), 0, count), position, f"{place}.detour")
    sizes = [zone["strategies"] for zone in zones if zone["first"] <= row["rank"] <= zone["last"]]
    plays = list(listed(row.get("plays"), f"{place}.plays"))
    expect(len(plays) == len(sizes), f"{counted(len(sizes), 'list')}, one for each zone of this rank", f"{place}.plays")
    for (where, moves), size in zip(plays, sizes, strict=True):
        fits = is_integer_list(moves) and len(moves) == size and 0 <= min(moves) <= max(moves) < count
        expect(fits, f"for each of {size:,} strategies, {position}", where)


def controller_of(game: Game, document: Document) -> Steering:
    scale, threshold = _fractions(document.head["scale"], "scale"), threshold_of(document)
    for place, values in (("scale", scale), ("mean_payoff", scale if threshold is None else threshold)):
        if len(values) != len(game.dimensions):
            cause = f"it has {counted(len(values), 'value')} for {counted(len(game.dimensions), 'dimension')}"
            raise InputError(cause, "is this for another game?", place)
    naming, rank, detour = Naming(game), np.full(game.size, -1), np.full(game.size, -1)
    plays: dict[int, list[list[int]]] = {}
    for at, row in enumerate(document.lists["states"]):
        with located(place=f"states[{at}]"):
            state = naming.state(row)
            if rank[state] >= 0:
                raise InputError(f"{shown(game.names[state])} is listed twice", "keep one record")
            rank[state], edges = row["rank"], _edges(naming, state, row)
            detour[state] = edges[row.get("detour", 0)]
            plays[state] = [[edges[move] for move in moves] for moves in reversed(row.get("plays", []))]
    zones = []
    for at, record in enumerate(document.lists["zones"]):
        states = np.flatnonzero((rank >= record["first"]) & (rank <= record["last"]))
        expect(record["first"] in rank, "a rank that some state has", f"zones[{at}].first")
        strategies = np.tile(detour[states], (record["strategies"], 1))
        for column, state in enumerate(states.tolist()):
            if plays[state]:
                strategies[:, column] = plays[state].pop()
        splits = np.array(record["splits"], dtype=np.int64).reshape(-1, 4)
        zones.append(Zone(record["first"], record["last"], splits, strategies))
    detour[np.isin(rank, [zone.first for zone in zones])] = -1
    earnings = earnings_of(prepare(game, Question(threshold=threshold)).weight, scale)
    margin = rational(document.head["margin"])
    return Steering(scale, earnings, rank, detour, tuple(zones), document.head["pace"], margin)


def _edges(naming: Naming, state: int, row: Row) -> list[int]:
    game, name = naming.game, shown(naming.game.names[state])
    if game.player[state] == 2:
        if "moves" in row:
            raise InputError(f"the opponent moves at {name}", "is this for another game?")
        return [-1]
    if "moves" in row:
        where = {key: row[key] for key in ("state", "after") if key in row}
        return [naming.one_edge(where | move) for move in row["moves"]]
    if game.degree[state] > 1:
        raise InputError(f"the controller has a choice at {name}", 'add "moves" and "plays"')
    return game.edges_from(state)
