"""The product of a machine and a game: every play that the machine allows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np

from arena.game import Game
from arena.integers import Array, Vector, grouped, spans
from arena.machine import Lookup, Machine, Memory
from arena.prepared import Prepared
from certify.core.prover import Obligation, ours, require
from certify.core.refills import outlasting


@dataclass(frozen=True)
class Graph:
    """A game in which one player has all the choices. Its plays are its paths from the roots."""

    priority: Array
    roots: Array
    tail: Array
    head: Array
    weight: Array
    endless: Array | None = field(default=None, kw_only=True)  # marks the weights that are refills without a cap
    outcome: Array | None = field(default=None, kw_only=True)  # the game's edge where a fair coin picks it, or else -1
    spread: Array | None = field(default=None, kw_only=True)  # how far above each weight its range reaches

    @property
    def size(self) -> int:
        return len(self.priority)

    @cached_property
    def outgoing(self) -> tuple[Array, Array]:
        return grouped(self.tail, self.size)

    def endless_on(self, edges: Array | list[int]) -> Array | None:
        return None if self.endless is None else self.endless[edges]


@dataclass(frozen=True)
class Product(Graph):
    player: int  # whose machine it is
    state: Array
    memory: Array
    labels: Sequence[Memory]
    edge: Array  # the game's edge under each edge of the product
    wellformed: tuple[Obligation, ...]
    chance: Array | None = None  # the probability of each edge, given that its action is taken
    letters: Sequence[int | None] = ()  # for a controller over signals, values that take each edge
    excuses: Sequence[str] = ()  # for a controller over signals, why a node has no edge
    rows: Sequence[int | None] = ()  # for a table of rules, the row that allows each edge
    picks: Sequence[tuple[Vector, Vector]] = ()  # in a replay, the extra amounts and the sensor's errors on each edge


def product(game: Prepared, machine: Machine, nodes: Array, starts: Array) -> Product:
    """The product on `nodes`, each state * size + memory. Whether plays can leave them is the obligation `closed`."""
    require(len(starts) and len(nodes) and nodes[0] >= 0 and np.all(nodes[1:] > nodes[:-1]), "closed")
    require(game.rounds is None or game.rounds.translated, "formula")
    tail, edge, following, chance = steps(game, machine, nodes)
    wanted = np.concatenate([following, starts * machine.size])
    found = _positions(nodes, wanted)
    state, memory = np.divmod(nodes, machine.size)
    head, roots = found[: len(tail)], found[len(tail) :]
    wellformed = (
        ours("closed", np.array_equal(nodes[found], wanted)),
        ours("legal", np.array_equal(game.source[edge], state[tail])),
        legal(tail, len(nodes)),
    )
    endless = game.endless(edge)
    graph = game.priority[state], roots, tail, head, outlasting(game.weight[edge], endless, len(nodes))
    return Product(
        *(*graph, machine.player, state, memory, machine.labels, edge, wellformed, chance),
        endless=endless,
        outcome=outcomes_of(game, edge),
        spread=None if game.spread is None else game.spread[edge],
    )


def outcomes_of(game: Prepared, edge: Array) -> Array | None:
    """The column `Graph.outcome` for these edges: the edge itself where a fair coin picks it, and otherwise -1."""
    coins = game.fair_coins
    return None if coins is None else np.where(coins[game.source[edge]], edge, -1)


def legal(tail: Array, size: int) -> Obligation:
    """The obligation that every node has an edge, so that no play stops for want of a move."""
    return ours("legal", np.bincount(tail, minlength=size).all())


def steps(game: Game, machine: Machine, nodes: Array) -> tuple[Array, Array, Array, Array | None]:
    """All steps from the nodes, as columns: position in `nodes`, game edge, next node, probability."""
    state, memory = np.divmod(nodes, machine.size)
    start, edges = game.outgoing
    decides = (game.player[state] == machine.player) & (game.degree[state] > 1)
    first, count = start[state], np.where(decides, 0, game.degree[state])  # the other player keeps every edge
    tables = [(machine.moves, nodes), (machine.defaults, state)]
    tail, edge, odds = _look_up(tables, decides, first, count, edges, machine.randomized)

    memory = memory[tail]
    tables = [(machine.edge_updates, edge * machine.size + memory), (machine.state_updates, nodes[tail])]
    each = np.arange(len(tail))  # without an update, the memory stays
    step, then, more_odds = _look_up(tables, each >= 0, each, np.ones_like(each), memory, machine.randomized)
    require(np.all((then >= 0) & (then < machine.size)), "legal")
    chance = None if odds is None or more_odds is None else odds[step] * more_odds
    return tail[step], edge[step], game.target[edge[step]] * machine.size + then, chance


def _look_up(
    tables: list[tuple[Lookup, Array]], pending: Array, first: Array, count: Array, values: Array, randomized: bool
) -> tuple[Array, Array, Array | None]:
    """Query i yields the rows of the first table that has its key, or else count[i] values from first[i] on."""
    chance = np.full(len(values), Fraction(1)) if randomized else None
    for table, keys in tables:
        if len(table.keys):
            low, high = np.searchsorted(table.keys, keys), np.searchsorted(table.keys, keys + 1)
            hit = pending & (high > low)
            first = np.where(hit, low + len(values), first)
            count = np.where(hit, high - low, count)
            pending = pending & ~hit
            values = np.concatenate([values, table.values])
            if chance is not None:
                chance = np.append(chance, [Fraction(1)] * len(table.keys) if table.chance is None else table.chance)
    query, row = spans(first, count)
    return query, values[row], None if chance is None else chance[row]


def _positions(nodes: Array, wanted: Array) -> Array:
    """Where each wanted node is, if it is there at all. The obligation `closed` checks the answer."""
    if nodes[-1] > 32 * len(nodes):
        return np.minimum(np.searchsorted(nodes, wanted), len(nodes) - 1)
    position = np.zeros(nodes[-1] + 1, dtype=np.int32)
    position[nodes] = np.arange(len(nodes))
    return position.take(wanted, mode="clip").astype(np.int64)
