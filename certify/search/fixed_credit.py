"""Decides one-player games from a given credit, by unfoldings with a growing bound.

Rounding energy up at the bound can prove a loss, and throwing it away there can find a win.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from arena.claim import Claim, Credit, affords
from arena.integers import Vector, magnitude
from arena.play import Walk
from certify.core.layers import Layer
from certify.core.product import Graph
from certify.core.replay import replay
from certify.core.unfolding import Unfolded, Unfolding, unfold
from certify.search.frequencies import OnePlayerGame
from certify.search.lassos import lead_in
from certify.search.paths import Digraph


def decide(graph: Graph, claim: Claim, hints: Sequence[Vector]) -> Walk | tuple[Unfolding, list[Layer]]:
    """A play that the controller wins, or the evidence that he has none."""
    count = graph.weight.shape[1]
    credit = claim.starting_credit(count)
    tree, hopeful = Digraph.of(graph).tree(graph.roots), []
    for cycle in OnePlayerGame(graph, hints).good_walks():
        walk = lead_in(graph, tree, cycle)
        if _wins(graph, walk, claim):
            return walk
        hopeful.append(graph.tail[cycle[0].edges[0]])
    # Where no credit would help, there is no need to track the energy.
    tracked = Digraph.of(graph).reverse.tree(np.array(hopeful, dtype=np.int64)).reached
    lift: list[Credit | None] = [None if track else (None,) * count for track in tracked.tolist()]
    for how in _unfoldings(graph, claim, credit, lift):
        unfolded = unfold(graph, claim, how)
        rounded_up = OnePlayerGame(unfolded, hints)
        if (found := _good_play(unfolded, rounded_up)) is None:
            return how, rounded_up.layers
        if not _wins(graph, found, claim) and how.lift is lift and not claim.cap:
            found = _good_play_within(graph, credit, how)
        if found and _wins(graph, found, claim):
            return found
    raise AssertionError("the unfoldings never end")


def _unfoldings(graph: Graph, claim: Claim, credit: Credit, lift: list[Credit | None]) -> Iterator[Unfolding]:
    if len(credit) == 1 and credit[0] is not None and not claim.cap:
        ceilings = _ceilings(graph, credit[0])
        yield Unfolding((max(c[0] or 0 for c in ceilings),), ceilings)
    extra = 0
    while True:
        yield Unfolding(claim.cap or tuple((amount or 0) + extra for amount in credit), lift)
        extra = max(2 * extra, 1, min(magnitude(graph.weight[:, d]) for d in range(len(credit))))


def _ceilings(graph: Graph, credit: int) -> list[Credit]:
    """In one dimension, the most energy with which each node can be reached, or None if there is no most."""
    (start, order), head, weight = graph.outgoing, graph.head.tolist(), graph.weight[:, 0].tolist()
    best: dict[int, int] = dict.fromkeys(graph.roots.tolist(), credit)
    frontier = set(best)
    for _ in range(graph.size):
        changed = set()
        for node in frontier:
            for edge in order[start[node] : start[node + 1]].tolist():
                if best[node] + weight[edge] > best.get(head[edge], -1):
                    best[head[edge]] = best[node] + weight[edge]
                    changed.add(head[edge])
        if not (frontier := changed):
            break
    endless = Digraph.of(graph).tree(np.array(sorted(frontier), dtype=np.int64)).reached
    return [(None if endless[node] else best.get(node, 0),) for node in range(graph.size)]


def _good_play_within(graph: Graph, credit: Credit, how: Unfolding) -> Walk | None:
    """A good play that never needs more than the bound in the dimensions whose credit is fixed."""
    fixed = [d for d, amount in enumerate(credit) if amount is not None]
    capped = Claim(tuple(credit[d] for d in fixed), tuple(how.bound[d] for d in fixed))
    plain = Graph(graph.priority, graph.roots, graph.tail, graph.head, graph.weight[:, fixed])
    lift = [entry and (None,) * len(fixed) for entry in how.lift]
    unfolded = unfold(plain, capped, Unfolding(capped.cap or (), lift))
    free = np.where([amount is None for amount in credit], graph.weight[unfolded.edge], 0)
    hopeless = np.append([how.lift[node] is not None for node in unfolded.origin], True)
    unfolded = replace(unfolded, weight=free, priority=np.where(hopeless, 1, unfolded.priority))
    return _good_play(unfolded, OnePlayerGame(unfolded))


def _good_play(unfolded: Unfolded, game: OnePlayerGame) -> Walk | None:
    """A good play of an unfolding, in the edges of the original graph."""
    if (cycle := next(game.good_walks(), None)) is None:
        return None
    walk = lead_in(unfolded, Digraph.of(unfolded).tree(unfolded.roots), cycle)
    parts = (
        tuple(replace(s, edges=tuple(unfolded.edge[list(s.edges)].tolist())) for s in p)
        for p in (walk.prefix, walk.cycle)
    )
    return Walk(*parts)


def _wins(graph: Graph, walk: Walk, claim: Claim) -> bool:
    need = replay(graph, graph.tail[(walk.prefix + walk.cycle)[0].edges[0]], walk, claim.cap).need
    return affords(claim.starting_credit(len(need)), need)
