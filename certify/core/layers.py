"""Proofs that one side has no good cycle, by peeling edges away in layers.

The invariant: a play that the *rival* wins takes, from some point on, only edges that are still live.
Each layer keeps it while dropping edges, so when none remains the rival wins no play.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from arena.integers import Array
from certify.core.product import Graph
from certify.core.prover import Obligation, Refused, ours, require


@dataclass(frozen=True)
class Ranks:
    """No live edge climbs, so a play descends only finitely often. Drops the edges that descend."""

    rank: Array


@dataclass(frozen=True)
class Floors:
    """The floor is constant along live edges, and the rival has no priority below it.

    So it loses a play that keeps returning below the floor. Drops the edges that leave such nodes.
    """

    floor: Array


@dataclass(frozen=True)
class Drain:
    """For a λ ≥ 0 that is constant along live edges, λ·energy + potential never grows.

    It stays bounded below while the controller survives, so it falls only finitely often.
    λ is 0 in a dimension wherever an endless refill of it is live. Drops the edges marked `falls`.
    """

    weightings: Array  # a row for each λ
    choice: Array  # each node's row
    potential: Array
    falls: Array  # for each live edge


@dataclass(frozen=True)
class Coins:
    """A node with a value above 0 is visited only finitely often, with probability 1. Drops the edges at such nodes.

    That is so because all its live edges lead to such nodes with lower values. At a fair coin it is enough that one
    outcome has only such live edges, since a play that keeps coming there takes each outcome again and again.
    """

    value: Array


Layer = Ranks | Floors | Drain | Coins


def peeling(graph: Graph, rival: int, layers: Sequence[Layer], action: Array | None = None) -> Iterator[Obligation]:
    """The obligations under which player `rival` wins no play of the graph.

    With `action`, the edges that share one are the outcomes of a coin. A play that takes one of them infinitely
    often almost surely takes them all, so they are dropped together, and the rival wins with probability 0.
    """
    live = np.arange(len(graph.tail))
    for layer in layers:
        tail, head = graph.tail[live], graph.head[live]
        if isinstance(layer, Ranks):
            dropped = layer.rank[tail] > layer.rank[head]
            yield Obligation("parity" if rival == 2 else "order", "(>= {} {})", [layer.rank[tail], layer.rank[head]])
        elif isinstance(layer, Floors):
            priority, floor = graph.priority[tail], layer.floor[tail]
            rivals, dropped = priority % 2 == rival - 1, priority < floor
            yield ours("parity", np.array_equal(floor, layer.floor[head]))
            yield Obligation("parity", "(>= {} {})", [priority[rivals], floor[rivals]])
        elif isinstance(layer, Coins):
            yield from _coins(layer, graph, live)
            dropped = (layer.value[tail] > 0) | (layer.value[head] > 0)
        else:
            require(rival == 1 and action is None, "drain")  # only the controller must keep the energy up
            yield from _drain(layer, tail, head, graph.weight[live])
            if graph.endless is not None:
                yield ours("refill", not layer.weightings[layer.choice[tail]][graph.endless[live]].any())
            dropped = layer.falls
        live = live[~(dropped if action is None else np.isin(action[live], action[live[dropped]]))]
    yield ours("parity" if rival == 2 else "exhausted", len(live) == 0)


def _coins(layer: Coins, graph: Graph, live: Array) -> Iterator[Obligation]:
    if graph.outcome is None:
        raise Refused("coin")
    group, node = outcome_groups(graph.tail, graph.outcome)
    here, there = layer.value[graph.tail[live]], layer.value[graph.head[live]]
    leaves = np.ones(len(node), dtype=bool)
    leaves[group[live[(there <= 0) | (there >= here)]]] = False
    yield ours("coin", np.isin(graph.tail[live[here > 0]], node[leaves]).all())


def outcome_groups(tail: Array, outcome: Array) -> tuple[Array, Array]:
    """Numbers each outcome of a coin, and any other node as one. Gives each edge's number and each number's node."""
    keys, group = np.unique(tail * (int(outcome.max(initial=0)) + 2) + outcome + 1, return_inverse=True)
    return group, keys // (int(outcome.max(initial=0)) + 2)


def _drain(layer: Drain, tail: Array, head: Array, weight: Array) -> Iterator[Obligation]:
    count = weight.shape[1]
    require(layer.falls.dtype == bool and layer.weightings.shape[1] == count, "shape")
    yield Obligation("weighting", "(>= {} 0)", [layer.weightings.ravel()])
    yield ours("weighting", np.array_equal(layer.choice[tail], layer.choice[head]))
    gain = " ".join(f"(* {{{3 + d}}} {{{3 + count + d}}})" for d in range(count))
    columns = [layer.potential[tail], layer.potential[head], layer.falls.astype(np.int64)]
    columns += [*layer.weightings[layer.choice[tail]].T, *weight.T]
    yield Obligation("potential", "(>= {0} (+ {1} {2} " + gain + "))", columns)
