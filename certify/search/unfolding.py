"""Turns a question about one credit into one about every credit, by moving energy into the nodes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from arena import limits
from arena.claim import Claim, Credit, lesser
from arena.integers import Array, Vector, exact
from arena.machine import ANY
from arena.numbering import Numbering
from certify.core.ceilings import Ceilings
from certify.core.product import Graph
from certify.core.prover import require
from certify.search.ceilings import running_out


@dataclass(frozen=True)
class Unfolding:
    """How an unfolding rounds energy. Every rounding is upwards, so a loss holds whatever is chosen here."""

    bound: Vector  # energy above it becomes arbitrary
    lift: Sequence[Credit | None] = ()  # on entering a node, energy rises to at least its entry here
    most_nodes: int = limits.UNFOLDING_NODES


@dataclass(frozen=True)
class Unfolded(Graph):
    """Node i is node origin[i] with energy[i]. The last node is where plays that ran out stay, and lose."""

    origin: Array
    energy: list[Credit]
    edge: Array  # the original edge, or -1 on the last node's loop

    def ceilings(self, graph: Graph) -> Ceilings:
        """The same nodes as evidence about the graph that was unfolded."""
        rows = [[ANY if amount is None else amount for amount in energy] for energy in self.energy]
        ceiling = exact(rows).reshape(len(rows), graph.weight.shape[1])
        short = running_out(ceiling[self.tail[:-1]], graph.weight[self.edge[:-1]])
        return Ceilings(self.origin, ceiling, self.roots, np.where(short < 0, self.head[:-1], -1 - short))


def growing_bounds(weight: Array, claim: Claim) -> Iterator[Vector]:
    """The cap where there is one. Elsewhere the credit, and then ever more, in steps of the dimension's worst loss."""
    count = weight.shape[1]
    worst = [max(1, -int(column.min())) for column in weight.T]
    losses = 0
    while True:
        dimensions = zip(claim.starting_credit(count), claim.caps(count), worst, strict=True)
        yield tuple((credit or 0) + losses * loss if cap is None else cap for credit, cap, loss in dimensions)
        losses = max(1, 2 * losses)


def unfold(graph: Graph, claim: Claim, how: Unfolding) -> Unfolded:
    """The graph whose nodes also hold the energy.

    An edge keeps its weight only in the dimensions in which its node's energy is arbitrary.
    """
    count = graph.weight.shape[1]
    require(len(how.bound) == count, "shape")
    start, order = (column.tolist() for column in graph.outgoing)
    head, weight = graph.head.tolist(), graph.weight.tolist()
    number = Numbering[tuple[int, Credit]](most=how.most_nodes, whole="tracking the energy exactly")
    nodes = number.met

    def enter(node: int, energy: Credit) -> int:
        if any(e is not None and e < 0 for e in energy):
            return -1
        if claim.cap:
            energy = tuple(None if e is None else lesser(e, cap) for e, cap in zip(energy, claim.cap, strict=True))
        if how.lift and (lift := how.lift[node]):
            energy = tuple(None if e is None or x is None else max(e, x) for e, x in zip(energy, lift, strict=True))
        key = node, tuple(None if e is None or e > b else e for e, b in zip(energy, how.bound, strict=True))
        return number[key]

    roots = [enter(root, claim.starting_credit(count)) for root in graph.roots.tolist()]
    rows = []
    for tail, (node, energy) in enumerate(nodes):  # `enter` appends while this runs
        for edge in order[start[node] : start[node + 1]]:
            after = tuple(None if e is None else e + w for e, w in zip(energy, weight[edge], strict=True))
            if graph.endless is not None:
                after = tuple(None if refill else e for e, refill in zip(after, graph.endless[edge], strict=True))
            rows.append((tail, enter(head[edge], after), edge))
    sink = len(nodes)
    tails, heads, edges = np.array([*rows, (sink, sink, -1)], dtype=np.int64).T.copy()
    origin = np.array([node for node, _ in nodes], dtype=np.int64)
    energies = [energy for _, energy in nodes]
    arbitrary = np.array([[e is None for e in energy] for energy in energies] + [[False] * count], dtype=bool)
    weights = np.where(arbitrary[tails], graph.weight[edges], 0)
    priority = np.append(graph.priority[origin], 1)
    endless = None if graph.endless is None else graph.endless[edges] & arbitrary[tails]
    heads = np.where(heads < 0, sink, heads)
    return Unfolded(priority, np.array(roots), tails, heads, weights, origin, energies, edges, endless=endless)
