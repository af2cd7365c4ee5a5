"""Moves as the user sees them. In a model's game, an action and its outcome are one move, with no state between."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from arena.game import Game, proper_count
from arena.integers import Array, grouped
from arena.model import RUNNING
from arena.signals.diagrams import TRUE
from arena.signals.rounds import Rounds
from arena.units import spelled_amount, to_user
from certify.search.paths import Digraph
from megcert.models.moves import joined

Way = tuple[int, ...]  # the game's edges of one move
_MOST_SIGNALS = 6
_MOST_WEIGHTS = 3  # different weights that one label lists


@dataclass(frozen=True)
class Arrow:
    tail: int
    head: int
    action: str
    ways: tuple[Way, ...]  # several where a model's action has outcomes that differ only in weight

    @property
    def edges(self) -> tuple[int, ...]:
        """The game's edges that end the move. A play takes the move exactly if it takes one of these."""
        return tuple(way[-1] for way in self.ways)

    def is_among(self, edges: set[int]) -> bool:
        return any(edge in edges for way in self.ways for edge in way)


def proper_state(game: Game, state: int) -> int:
    return int(state if game.model is None else game.model.home[state])


class Arrows:
    """The moves of a graph over the game, in which node u is at state[u] and edge e follows the game's edge[e]."""

    def __init__(self, game: Game, graph: Digraph, state: Array, edge: Array) -> None:
        self.game, self._edge, self._letters = game, edge, dict[int, str]()
        self.shown = state < proper_count(game)
        self.first, self.last = joined(graph.tail, graph.head, self.shown)
        if game.model is not None:  # the loop after a play's end is no move
            is_move = game.model.status[state[graph.tail[self.first]]] == RUNNING
            self.first, self.last = self.first[is_move], self.last[is_move]
        self.graph = Digraph(graph.size, graph.tail[self.first], graph.head[self.last])
        self._start, self._order = grouped(self.graph.tail, graph.size)

    @staticmethod
    def of(game: Game) -> "Arrows":
        graph = Digraph(game.size, game.source, game.target)
        return Arrows(game, graph, np.arange(game.size), np.arange(len(game.source)))

    def way(self, index: int) -> Way:
        return tuple(dict.fromkeys(self._edge[[self.first[index], self.last[index]]].tolist()))

    def leaving(self, node: int) -> Array:
        return self._order[self._start[node] : self._start[node + 1]]

    def listed(self, indices: Iterable[int]) -> list[Arrow]:
        ways = defaultdict[tuple[int, int, int], list[Way]](list)
        for index in indices:
            way = self.way(index)
            ways[int(self.graph.tail[index]), int(self.graph.head[index]), way[0]].append(way)
        return [Arrow(tail, head, self._action(first), tuple(found)) for (tail, head, first), found in ways.items()]

    def _action(self, edge: int) -> str:
        """The edge's action. In a game with few signals, it is one letter that takes the edge."""
        game, rounds = self.game, self.game.rounds
        if game.actions:
            return game.actions[edge]
        state = int(game.source[edge])
        if not rounds or len(rounds.signals.names) > _MOST_SIGNALS or game.degree[state] == 1:
            return ""
        if edge not in self._letters:
            openers = [state] if rounds.starts_at(state) else game.source[game.target == state].tolist()
            for opener in filter(rounds.starts_at, openers[:1]):
                self._letters |= _letters(rounds, opener)
        return self._letters.get(edge, "")


def _letters(rounds: Rounds, state: int) -> dict[int, str]:
    """For each edge of the rounds that start at a state, values of its mover's signals that take it."""
    signals, found = rounds.signals, dict[int, str]()
    for edges, letter in rounds.diagrams.witnesses(rounds.edges(state, TRUE)).items():
        for edge, player in zip(edges, (signals.first, 3 - signals.first), strict=True):
            found.setdefault(edge, signals.spelled(letter, signals.set_by(player)))
    return found


def earnings(game: Game, way: Way) -> list[str]:
    """What a move earns in each dimension, in the user's units."""
    found = []
    for d, amounts in enumerate(game.weight[list(way)].T.tolist()):
        refilled = d in game.refills and way[0] in game.refills[d]
        amount = spelled_amount(to_user(game, d, sum(amounts[1:] if refilled else amounts)))
        if game.spread is not None and (more := int(game.spread[way[-1], d])):
            amount += f"..{spelled_amount(to_user(game, d, amounts[-1] + more))}"
        if not refilled:
            found.append(amount)
        else:
            found.append("refill" if amount == "0" else f"refill then {amount}")
    return found


def weights_label(game: Game, move: Arrow, named: bool = False) -> str:
    """The weights of a move as text, which is empty if the move earns nothing.

    With `named`, each amount that is not 0 follows its dimension's name.
    """
    rows = list(dict.fromkeys(tuple(earnings(game, way)) for way in move.ways))
    if all(amount == "0" for row in rows for amount in row):
        return ""
    texts = [_named(game, row) if named else ",".join(row) for row in rows[:_MOST_WEIGHTS]]
    if len(rows) > _MOST_WEIGHTS:
        texts.append(f"{len(rows) - _MOST_WEIGHTS} more")
    return " or ".join(texts)


def _named(game: Game, row: tuple[str, ...]) -> str:
    pairs = zip(game.dimensions, row, strict=True)
    return (
        ", ".join(f"{name} {'+' if amount[0].isdigit() else ''}{amount}" for name, amount in pairs if amount != "0")
        or "0"
    )
