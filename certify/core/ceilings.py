"""Proves that an opponent wins against a credit or under a cap, by ceilings that the energy stays below.

A node of the proof is a node of the product with a ceiling. The invariant: a play that has not run out is at a node
of the proof, with at most its ceiling. Each edge either runs out even from the ceiling, and is dropped, or keeps the
invariant. So a play that the controller wins stays on the kept edges, and the layers show that it wins none there.
The layers see the true weights: a cap only throws energy away, so a play that survives it would survive without it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from arena.claim import Claim
from arena.integers import Array, spans
from arena.machine import ANY
from certify.core.layers import Layer, peeling
from certify.core.product import Graph, Product
from certify.core.prover import Obligation, Proof, ours, prove, require


@dataclass(frozen=True)
class Ceilings:
    """The nodes of a proof by ceilings. Several of them may lie over one node of the product."""

    origin: Array  # the product's node under each node
    ceiling: Array  # a row for each node, with ANY in a dimension that has no ceiling
    roots: Array  # the node over each root of the product
    then: Array  # for each of `steps`, the next node, or −1 − d if dimension d runs out


@dataclass(frozen=True)
class Ceiled:
    """The evidence that an opponent wins from each node at its ceiling. The layers peel the graph `kept`."""

    product: Product
    ceilings: Ceilings
    layers: Sequence[Layer]


def steps(graph: Graph, origin: Array) -> tuple[Array, Array]:
    """Every edge that leaves each node in turn, as columns: the node, and the product's edge."""
    start, order = graph.outgoing
    tail, position = spans(start[origin], np.diff(start)[origin])
    return tail, order[position]


def kept(graph: Graph, ceilings: Ceilings) -> Graph:
    """The nodes of the proof, and the steps that do not run out."""
    tail, edge = steps(graph, ceilings.origin)
    stays = ceilings.then >= 0
    priority = graph.priority[ceilings.origin]
    ends, edge = (tail[stays], ceilings.then[stays]), edge[stays]
    return Graph(priority, ceilings.roots, *ends, graph.weight[edge], endless=graph.endless_on(edge))


def opponent_wins_below(product: Product, claim: Claim, ceilings: Ceilings, layers: Sequence[Layer]) -> Proof:
    """Proves that with the claim's credit and cap, the controller runs out, or else loses a play of the kept edges."""
    require(product.player == 2 and product.outcome is None, "player")
    obligations = [*product.wellformed, *_below(product, claim, ceilings), *peeling(kept(product, ceilings), 1, layers)]
    return prove(obligations, Ceiled(product, ceilings, layers))


def _below(graph: Graph, claim: Claim, ceilings: Ceilings) -> Iterator[Obligation]:
    origin, roots, then, count = ceilings.origin, ceilings.roots, ceilings.then, graph.weight.shape[1]
    require(ceilings.ceiling.shape == (len(origin), count) and _within(origin, 0, graph.size), "shape")
    tail, edge = steps(graph, origin)
    require(then.shape == tail.shape and _within(then, -count, len(origin)) and _within(roots, 0, len(origin)), "shape")
    stays = then >= 0
    yield ours("follows", np.array_equal(origin[roots], graph.roots))
    yield ours("follows", np.array_equal(origin[then[stays]], graph.head[edge[stays]]))
    for d, (credit, cap) in enumerate(zip(claim.starting_credit(count), claim.caps(count), strict=True)):
        ceiling, weight, out = ceilings.ceiling[:, d], graph.weight[edge, d], then == -1 - d
        yield _start(ceiling[roots], credit)
        yield from _ceiling(ceiling[tail[stays]], weight[stays], ceiling[then[stays]], cap)
        yield from _runs_out(ceiling[tail[out]], weight[out])
        if graph.endless is not None:  # a refill may give any amount, so no ceiling holds after it
            yield ours("refill", np.all(ceiling[then[stays & graph.endless[edge, d]]] == ANY))


def _within(indices: Array, low: int, end: int) -> bool:
    return indices.dtype == np.int64 and bool(np.all((low <= indices) & (indices < end)))


def _start(ceiling: Array, credit: int | None) -> Obligation:
    """The first ceiling covers the credit."""
    if credit is None:
        return ours("start", np.all(ceiling == ANY))
    return Obligation("start", f"(<= {credit} {{}})", [ceiling[ceiling != ANY]])


def _ceiling(before: Array, weight: Array, after: Array, cap: int | None) -> Iterator[Obligation]:
    """From a node's ceiling or less, a kept edge leaves at most the next node's ceiling."""
    bounded = after != ANY
    yield ours("ceiling", np.all(before[bounded] != ANY))
    stays_below = "(<= (+ {0} {1}) (+ {2} spare))"
    template = stays_below if cap is None else f"(or (<= {cap} {{2}}) {stays_below})"
    yield Obligation("ceiling", template, [before[bounded], weight[bounded], after[bounded]])


def _runs_out(before: Array, weight: Array) -> Iterator[Obligation]:
    """From a node's ceiling or less, a dropped edge ends below 0."""
    yield ours("runs-out", np.all(before != ANY))
    yield Obligation("runs-out", "(< (+ {} {}) spare)", [before, weight])
