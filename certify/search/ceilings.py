"""Turns a list of ceilings into a proof's nodes: each step goes to the earliest ceiling that covers it."""

from dataclasses import dataclass

import numpy as np

from arena.claim import Claim
from arena.compiled import run_loop
from arena.integers import Array, exact, grouped, magnitude, widened
from arena.machine import ANY
from certify.core.ceilings import Ceilings, steps
from certify.core.product import Graph, Product
from certify.search import traversal
from certify.search.paths import Digraph


@dataclass(frozen=True)
class Listed:
    """Guessed ceilings in order, each for a node of a product. They are only hints, and may be wrong."""

    node: Array
    ceiling: Array


def hinted(product: Product, rows: Array | None) -> Listed | None:
    """The ceilings that a machine carries as hints, less those for nodes that its product does not have."""
    if rows is None or rows.shape[1] != 2 + product.weight.shape[1]:
        return None
    state, memory = rows[:, 0].astype(np.int64), rows[:, 1].astype(np.int64)
    size = 1 + int(product.memory.max())
    nodes = product.state * size + product.memory
    node = np.searchsorted(nodes, state * size + memory).clip(max=product.size - 1)
    known = (product.state[node] == state) & (product.memory[node] == memory)
    return Listed(node[known], rows[known, 2:])


def followed(graph: Graph, claim: Claim, listed: Listed) -> Ceilings | None:
    """The ceilings that plays reach, or None if a play leaves them all."""
    count = graph.weight.shape[1]
    top = magnitude(listed.ceiling) + 1  # stands for any amount above every ceiling
    first, order = grouped(listed.node, graph.size)
    origin, ceiling = listed.node[order], widened(listed.ceiling[order], 2 * top + 2)
    tail, edge = steps(graph, origin)
    short = running_out(ceiling[tail], graph.weight[edge])
    stays = short < 0

    most = exact([top if cap is None else min(cap, top) for cap in claim.caps(count)])
    before = ceiling[tail[stays]]
    after = np.where(before == ANY, top, np.minimum(before + graph.weight[edge[stays]], most))
    if graph.endless is not None:
        after[graph.endless[edge[stays]]] = top
    credit = exact([top if amount is None else min(amount, top) for amount in claim.starting_credit(count)])
    energy = np.vstack([np.tile(credit, (len(graph.roots), 1)), after]).astype(ceiling.dtype)
    node = np.append(graph.roots, graph.head[edge[stays]])
    cover = _earliest(first, np.where(ceiling == ANY, top, ceiling), node, energy)
    roots, then = cover[: len(graph.roots)], -1 - short
    then[stays] = cover[len(graph.roots) :]
    if roots.min() < 0:
        return None

    linked = then >= 0
    reached = Digraph(len(origin), tail[linked], then[linked]).tree(roots).reached
    if np.any(reached[tail] & stays & ~linked):
        return None
    number = np.cumsum(reached) - 1
    then[linked] = number[then[linked]]
    return Ceilings(origin[reached], ceiling[reached], number[roots], then[reached[tail]])


def running_out(ceiling: Array, weight: Array) -> Array:
    """For each row, a dimension in which the weight takes more than the ceiling, or −1."""
    short = np.full(len(ceiling), -1)
    for d in range(weight.shape[1]):
        short[(ceiling[:, d] != ANY) & (ceiling[:, d] < -weight[:, d])] = d
    return short


def _earliest(first: Array, ceiling: Array, node: Array, energy: Array) -> Array:
    cover, flat = np.empty(len(node), dtype=np.int64), ceiling.ravel()
    run_loop(traversal.earliest_covers, first, flat, flat.copy(), node, energy.ravel(), ceiling.shape[1], cover)
    return cover
