"""A walk with repeat counts: the controller of a game in which the opponent has no choice."""

from bisect import bisect_right
from itertools import accumulate
from typing import Any

import numpy as np

from arena import limits
from arena.claim import affords
from arena.errors import InputError, counted, located, shown
from arena.game import Game
from arena.machine import Machine, from_graph
from arena.play import Play, Stretch, Walk, edges_of, length
from arena.prepared import Prepared, plain_of
from arena.validation import check_keys, is_integer
from certify.core.prepare import under
from certify.core.replay import replay
from certify.core.walks import graph_of, walk_wins
from certify.judge import Judgement
from megcert.models.naming import Naming
from megcert.strategies.kind import Document, Kind, Listing, Row, Ruling, require_one_start_and_spill
from megcert.strategies.records import checked_row, expect, listed, move_name
from megcert.strategies.unrolling import Move, Position, Unrolling

_PARTS = ("prefix", "cycle")


class WalkKind(Kind):
    """A walk. It stands for a machine with a memory state for each step, which repeat counts make brief."""

    name = "machine"

    def __init__(self, parts: dict[str, list[Row]], game: Game | None = None) -> None:
        self._parts, self.game = parts, game

    def summary(self) -> str:
        steps = sum(row["repeat"] * len(row["steps"]) for row in self._parts["cycle"])
        return f"of player 1: a walk that repeats after {counted(steps, 'step')}"

    def document(self) -> Document:
        return Document("megcert-walk", {}, self._parts)

    def bound(self, game: Game) -> Walk:
        naming, state = Naming(game), game.initial
        parts: dict[str, list[Stretch]] = {part: [] for part in _PARTS}
        for part, stretches in parts.items():
            entry = state
            for at, row in enumerate(self._parts[part]):
                with located(self.file, f"{part}[{at}]"):
                    stretches.append(Stretch(tuple(map(naming.one_edge, row["steps"])), row["repeat"]))
                    state = _end(game, state, stretches[-1])
        if state != entry:
            cause = f"it begins at {shown(game.names[entry])} and ends at {shown(game.names[state])}"
            raise InputError(cause, "close it", "cycle", self.file)
        return Walk(*map(tuple, parts.values()))

    def machine(self, game: Game) -> Machine:
        walk = self.bound(game)
        if walk.length > limits.AUTOMATON_STATES:
            raise InputError(f"the walk has more than {limits.AUTOMATON_STATES:,} steps", "write it as .json")
        return walk_machine(game, walk)

    def judged(self, game: Prepared, plays: int) -> Ruling:
        require_one_start_and_spill(game)
        walk, game = self.bound(game), under(game, semantics="sure")
        visited = game.source[edges_of(walk.prefix + walk.cycle)]
        if len(theirs := visited[np.isin(visited, game.choices(2))]):
            defect = f"the opponent has a choice at {shown(game.names[theirs[0]])}, and a walk answers only one of them"
            return Ruling.of(game, 1, Judgement(False), defect=defect)
        outcome = replay(graph_of(game), game.initial, walk, game.claim.cap)
        for d, credit in enumerate(game.credit):
            if not affords((credit,), outcome.need[d : d + 1]):
                play = Play("energy", game.initial, walk, d, outcome.priority)
                return Ruling.of(game, 1, Judgement(False, counterexamples=(play,)))
        if outcome.priority is None or outcome.priority % 2:
            play = Play("parity", game.initial, walk, priority=outcome.priority)
            return Ruling.of(game, 1, Judgement(False, counterexamples=(play,)))
        return Ruling.of(game, 1, Judgement(True, *walk_wins(game, walk)))

    def unrolling(self, game: Prepared) -> Unrolling:
        """The memory counts the steps taken, and goes back to the start of the cycle at its end."""
        walk = self.bound(game)
        stretches = walk.prefix + walk.cycle
        starts = list(accumulate((length([stretch]) for stretch in stretches), initial=0))

        def moves(position: Position) -> list[Move]:
            at = bisect_right(starts, position.memory) - 1
            edge = stretches[at].edges[(position.memory - starts[at]) % len(stretches[at].edges)]
            return [Move(edge, position.memory + 1 if position.memory + 1 < starts[-1] else starts[len(walk.prefix)])]

        return Unrolling(game, 1, 0, moves, int)

    def own_edges(self, game: Prepared) -> set[int]:
        walk = self.bound(game)
        return {edge for edge in edges_of(walk.prefix + walk.cycle) if game.player[game.source[edge]] == 1}

    def listing(self, game: Game) -> Listing:
        walk = self.bound(game)
        rows = [
            (part, f"{stretch.repeat:,}", ", ".join(move_name(game, edge) for edge in stretch.edges))
            for part, stretches in (("first", walk.prefix), ("for ever", walk.cycle))
            for stretch in stretches
        ]
        return Listing("The controller's walk", ("when", "times", "moves"), rows)


def _end(game: Game, start: int, stretch: Stretch) -> int:
    state = start
    for edge in stretch.edges:
        if game.source[edge] != state:
            cause = f"the walk is at {shown(game.names[state])}, not at {shown(game.names[game.source[edge]])}"
            raise InputError(cause, "is this for another game, or another initial state?")
        state = int(game.target[edge])
    if stretch.repeat > 1 and state != start:
        raise InputError("steps that are repeated must end where they begin", "close them")
    return state


def walk_machine(game: Game, walk: Walk) -> Machine:
    edge = np.concatenate([np.tile(stretch.edges, stretch.repeat) for stretch in walk.prefix + walk.cycle])
    tail = np.arange(len(edge))
    return from_graph(game, 1, game.source[edge], tail, edge, np.append(tail[1:], length(walk.prefix)))


def walk_kind(game: Game, walk: Walk) -> WalkKind:
    naming = Naming(game)
    parts: dict[str, list[Row]] = {
        part: [{"repeat": s.repeat, "steps": [naming.edge_row(edge) for edge in s.edges]} for s in stretches]
        for part, stretches in zip(_PARTS, (walk.prefix, walk.cycle), strict=True)
    }
    return WalkKind(parts, plain_of(game))


def from_document(document: dict[str, Any]) -> Kind:
    check_keys(document, "", ["format", "version", "cycle"], ["prefix"])
    parts: dict[str, list[Row]] = {part: [] for part in _PARTS}
    for part, rows in parts.items():
        for place, row in listed(document.get(part, []), part, least=1 if part == "cycle" else 0):
            check_keys(row, place, ["repeat", "steps"])
            expect(is_integer(row["repeat"]) and row["repeat"] >= 1, "a whole number from 1 up", f"{place}.repeat")
            for where, step in listed(row["steps"], f"{place}.steps", least=1):
                checked_row(step, where, ["state"], ["after"], edge=True)
            rows.append(row)
    return WalkKind(parts)
