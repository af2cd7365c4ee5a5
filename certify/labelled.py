"""The evidence for any machine in one form, which certificates and SMT-LIB scripts are written from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from arena.claim import Credit
from arena.game import Game
from arena.integers import Array, exact, grouped, magnitude, spans, widened
from arena.machine import ANY
from certify.core.ceilings import Ceiled, steps
from certify.core.layers import Coins, Drain, Floors, Layer, Ranks
from certify.core.product import Graph, Product
from certify.core.theorems import Peeled

NOWHERE = -1  # the head of a step on which the controller runs out
_PAIRS = 1_000_000  # how many pairs of a start and a node are compared at once


@dataclass(frozen=True)
class Peel:
    layer: Layer
    live: Array  # the steps that are live before the layer
    dropped: Array  # for each of those, whether the layer drops it


@dataclass(frozen=True)
class Labelled:
    """A graph with a bound on the levels at each node, and the layers that peel it.

    Node n is at state[n], and step i takes game edge edge[i] from node tail[i] to head[i].

    The player wins from every node: the controller with its bound or more, the opponent against its bound or less.
    """

    player: int
    state: Array
    tail: Array
    edge: Array
    head: Array
    bound: Array  # a row for each dimension
    peels: Sequence[Peel]
    room: Array | None = None  # a row for each store that must not overflow
    product: Product | None = None  # the strategy's product, unless this graph is only a part of it
    roots: Array = field(default_factory=lambda: np.zeros(0, dtype=np.int64))  # the nodes over that product's roots
    place: Array | None = None  # the product's node under each node, if they are not the same

    def holds_under(self, cap: Credit) -> bool:
        """Whether a controller's levels fit under the cap."""
        return all(top is None or magnitude(row) <= top for row, top in zip(self.bound, cap, strict=True))

    def nodes_for(self, states: Array, credits: Array) -> Array:
        """For each state with its row of `credits`, which may hold `ANY`, a node that decides it, or else -1."""
        top = max(magnitude(self.bound), magnitude(credits)) + 1
        bound, credits = (np.where(each == ANY, top, widened(each, top)) for each in (self.bound, credits))
        start, order = grouped(self.state, int(max(self.state.max(), states.max())) + 1)
        count = np.diff(start)[states]
        found = np.full(len(states), -1)
        for asked in np.split(np.arange(len(states)), np.flatnonzero(np.diff(np.cumsum(count) // _PAIRS)) + 1):
            which, position = spans(start[states[asked]], count[asked])
            which, node = asked[which], order[position]
            for d, row in enumerate(bound):
                level, credit = row[node], credits[which, d]
                fits = level <= credit if self.player == 1 else level >= credit
                which, node = which[fits], node[fits]
            found[which] = node
        return found


def with_levels(evidence: Peeled) -> Labelled:
    """The graph of a proof by levels. An opponent's proof has no levels, so its bound is `ANY` throughout."""
    product, bound = evidence.product, evidence.level
    if bound is None:
        bound = np.full((product.weight.shape[1], product.size), ANY)
    peels = list(peels_of(product, evidence.layers, np.arange(len(product.tail))))
    count, steps_taken = product.weight.shape[1], (product.tail, product.edge, product.head)
    room = bound[count:] if len(bound) > count else None
    return Labelled(product.player, product.state, *steps_taken, bound[:count], peels, room, product, product.roots)


def with_ceilings(evidence: Ceiled) -> Labelled:
    product, ceilings = evidence.product, evidence.ceilings
    tail, step = steps(product, ceilings.origin)
    head = np.maximum(ceilings.then, NOWHERE)
    graph = Graph(product.priority[ceilings.origin], ceilings.roots, tail, head, product.weight[step])
    peels = list(peels_of(graph, evidence.layers, np.flatnonzero(head != NOWHERE)))
    state, edge = product.state[ceilings.origin], product.edge[step]
    return Labelled(
        2, state, tail, edge, head, ceilings.ceiling.T, peels, None, product, ceilings.roots, ceilings.origin
    )


def peels_of(graph: Graph, layers: Sequence[Layer], live: Array, action: Array | None = None) -> Iterator[Peel]:
    """Each layer with the steps that are live before it and those it drops, as in `certify.core.layers.peeling`."""
    for layer in layers:
        tail = graph.tail[live]
        if isinstance(layer, Ranks):
            dropped = layer.rank[tail] > layer.rank[graph.head[live]]
        elif isinstance(layer, Floors):
            dropped = graph.priority[tail] < layer.floor[tail]
        elif isinstance(layer, Coins):
            dropped = (layer.value[tail] > 0) | (layer.value[graph.head[live]] > 0)
        else:
            dropped = layer.falls
        yield Peel(layer, live, dropped)
        live = live[~(dropped if action is None else np.isin(action[live], action[live[dropped]]))]


def in_game(graph: Labelled, game: Game, dimensions: Sequence[str], size: int) -> Labelled:
    """Undoes the rewritings of a question: a root that was added goes, and dimensions that were deleted return.

    The roots are the states from `size` on.
    """
    if (graph.state >= size).any():
        graph = _restricted(graph, graph.state < size)
    if tuple(dimensions) == game.dimensions:
        return graph
    columns = [game.dimensions.index(name) for name in dimensions]
    bound = np.full((len(game.dimensions), len(graph.state)), 0 if graph.player == 1 else ANY, dtype=graph.bound.dtype)
    bound[columns] = graph.bound
    peels = []
    for peel in graph.peels:
        layer = peel.layer
        if isinstance(layer, Drain):
            weightings = np.zeros((len(layer.weightings), len(game.dimensions)), dtype=layer.weightings.dtype)
            weightings[:, columns] = layer.weightings
            layer = replace(layer, weightings=weightings)
        peels.append(replace(peel, layer=layer))
    return replace(graph, bound=bound, peels=peels)


def _restricted(graph: Labelled, nodes: Array) -> Labelled:
    """The graph on only these nodes. No step may lead out of them."""
    inside = nodes[graph.tail]
    node_number, step_number = np.cumsum(nodes) - 1, np.cumsum(inside) - 1
    peels = []
    for peel in graph.peels:
        layer, kept = peel.layer, inside[peel.live]
        if isinstance(layer, Ranks):
            layer = Ranks(layer.rank[nodes])
        elif isinstance(layer, Floors):
            layer = Floors(layer.floor[nodes])
        elif isinstance(layer, Coins):
            layer = Coins(layer.value[nodes])
        else:
            layer = Drain(layer.weightings, layer.choice[nodes], layer.potential[nodes], layer.falls[kept])
        peels.append(Peel(layer, step_number[peel.live[kept]], peel.dropped[kept]))
    tail, head = graph.tail[inside], graph.head[inside]
    head = np.where(head == NOWHERE, NOWHERE, node_number[head])
    return Labelled(
        graph.player, graph.state[nodes], node_number[tail], graph.edge[inside], head, graph.bound[:, nodes], peels
    )


def credit_rows(credits: Sequence[Credit], cap: Credit) -> Array:
    """The credits as an array, each cut off at the cap."""
    rows = exact([[ANY if amount is None else amount for amount in credit] for credit in credits])
    rows = widened(rows.reshape(len(credits), len(cap)), max(filter(None, cap), default=0))
    for d, top in enumerate(cap):
        if top is not None:
            rows[(rows[:, d] == ANY) | (rows[:, d] > top), d] = top
    return rows
