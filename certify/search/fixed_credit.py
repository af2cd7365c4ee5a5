"""Decides one-player games from a given credit or under a cap, by ceilings.

The ceilings come from hints, from an adviser, or from unfoldings with a growing bound. Rounding energy up at the bound
can prove a loss, and throwing it away there can find a win.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from arena.claim import Claim, Credit, affords
from arena.integers import Array, Vector
from arena.play import Stretch, Walk
from certify.core.ceilings import Ceilings, kept, steps
from certify.core.layers import Layer
from certify.core.product import Graph
from certify.core.refills import outlasting
from certify.core.replay import replay
from certify.search.ceilings import Listed, followed
from certify.search.frequencies import OnePlayerGame
from certify.search.lassos import lead_in
from certify.search.paths import Digraph
from certify.search.unfolding import Unfolding, growing_bounds, unfold

Loss = tuple[Ceilings, list[Layer]]
Adviser = Callable[[Graph, Claim], Listed | Walk | None]  # an outside guess at ceilings, or at a winning play


def by_list(graph: Graph, claim: Claim, listed: Listed | None, hints: Sequence[Vector]) -> Loss | None:
    """The evidence that the controller wins no play, if these ceilings give it."""
    ceilings = None if listed is None else followed(graph, claim, listed)
    if ceilings is None:
        return None
    found = _peeled(graph, ceilings, hints)
    return None if isinstance(found, Walk) else found


def decide(graph: Graph, claim: Claim, hints: Sequence[Vector], adviser: Adviser | None = None) -> Walk | Loss:
    """A play that the controller wins, or the evidence that it has none."""
    tree, hopeful = Digraph.of(graph).tree(graph.roots), []
    for cycle in OnePlayerGame(graph, hints).good_walks():
        walk = lead_in(graph, tree, cycle)
        if _wins(graph, walk, claim):
            return walk
        hopeful.append(graph.tail[cycle[0].edges[0]])
    advice = adviser(graph, claim) if adviser else None
    if isinstance(advice, Walk):
        if _wins(graph, advice, claim):
            return advice
    elif loss := by_list(graph, claim, advice, hints):
        return loss
    # Where no credit would help, there is no need to track the energy.
    tracked = Digraph.of(graph).reverse.tree(np.array(hopeful, dtype=np.int64)).reached
    lift: list[Credit | None] = [None if track else (None,) * graph.weight.shape[1] for track in tracked.tolist()]
    for how in _unfoldings(graph, claim, lift):
        found = _peeled(graph, unfold(graph, claim, how).ceilings(graph), hints)
        if not isinstance(found, Walk) or _wins(graph, found, claim):
            return found
        if how.lift is lift and (within := _good_play_within(graph, claim, how)) and _wins(graph, within, claim):
            return within
    raise AssertionError("the unfoldings never end")


def _peeled(graph: Graph, ceilings: Ceilings, hints: Sequence[Vector]) -> Walk | Loss:
    """The layers that peel the kept edges, or a play of them that would win with enough credit."""
    edge = steps(graph, ceilings.origin)[1][ceilings.then >= 0]
    alone = OnePlayerGame(kept(graph, ceilings), hints)
    return _good_play(alone, edge) or (ceilings, alone.layers)


def _unfoldings(graph: Graph, claim: Claim, lift: list[Credit | None]) -> Iterator[Unfolding]:
    credit = claim.starting_credit(graph.weight.shape[1])
    if len(credit) == 1 and credit[0] is not None and not claim.cap and graph.endless is None:
        highest = _highest(graph, credit[0])
        yield Unfolding((max(energy[0] or 0 for energy in highest),), highest)
    for bound in growing_bounds(graph.weight, claim):
        yield Unfolding(bound, lift)


def _highest(graph: Graph, credit: int) -> list[Credit]:
    """In one dimension, the most energy with which each node can be reached, or None if there is no most."""
    (start, order), head, weight = graph.outgoing, graph.head.tolist(), graph.weight[:, 0].tolist()
    best: dict[int, int] = dict.fromkeys(graph.roots.tolist(), credit)
    frontier = set(best)
    for _ in range(graph.size):
        raised = set()
        for node in frontier:
            for edge in order[start[node] : start[node + 1]].tolist():
                if best[node] + weight[edge] > best.get(head[edge], -1):
                    best[head[edge]] = best[node] + weight[edge]
                    raised.add(head[edge])
        frontier = raised
        if not frontier:
            break
    endless = Digraph.of(graph).tree(np.array(sorted(frontier), dtype=np.int64)).reached
    return [(None if endless[node] else best.get(node, 0),) for node in range(graph.size)]


def _good_play_within(graph: Graph, claim: Claim, how: Unfolding) -> Walk | None:
    """A good play that never needs more than the bound in the dimensions whose credit is fixed."""
    credit = claim.starting_credit(len(how.bound))
    fixed = [d for d, amount in enumerate(credit) if amount is not None]
    bound = tuple(how.bound[d] for d in fixed)
    weight = outlasting(graph.weight, graph.endless, max(bound, default=0))
    plain = Graph(graph.priority, graph.roots, graph.tail, graph.head, weight[:, fixed])
    lift = [entry and (None,) * len(fixed) for entry in how.lift]
    unfolded = unfold(plain, Claim(tuple(credit[d] for d in fixed), bound), Unfolding(bound, lift))
    is_free = np.array([amount is None for amount in credit])
    free = np.where(is_free, graph.weight[unfolded.edge], 0)
    endless = None if graph.endless is None else graph.endless[unfolded.edge] & is_free
    hopeless = np.append([how.lift[node] is not None for node in unfolded.origin], True)
    unfolded = replace(unfolded, weight=free, endless=endless, priority=np.where(hopeless, 1, unfolded.priority))
    return _good_play(OnePlayerGame(unfolded), unfolded.edge)


def _good_play(alone: OnePlayerGame, edge: Array) -> Walk | None:
    """A good play of a graph whose edge i lies over edge[i] of the original, in the original's edges."""

    def original(part: Sequence[Stretch]) -> tuple[Stretch, ...]:
        return tuple(replace(stretch, edges=tuple(edge[list(stretch.edges)].tolist())) for stretch in part)

    cycle = next(alone.good_walks(), None)
    if cycle is None:
        return None
    walk = lead_in(alone.graph, Digraph.of(alone.graph).tree(alone.graph.roots), cycle)
    return Walk(original(walk.prefix), original(walk.cycle))


def _wins(graph: Graph, walk: Walk, claim: Claim) -> bool:
    outcome = replay(graph, graph.tail[(walk.prefix + walk.cycle)[0].edges[0]], walk, claim.cap)
    good = outcome.priority is not None and outcome.priority % 2 == 0
    return good and affords(claim.starting_credit(len(outcome.need)), outcome.need)
