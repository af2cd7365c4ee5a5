"""Has the solver guess ceilings for an opponent that comes without any. The certifier checks every guess."""

import numpy as np

from arena import efforts
from arena.claim import Claim
from arena.game import assembled, unnamed
from arena.play import Walk
from arena.prepared import Prepared
from certify.core.prepare import prepare
from certify.core.product import Graph
from certify.search.ceilings import Listed
from solver.capped import DEFAULT_BUDGET, Capped, Scaled
from solver.engine import Effort, TooMuchEffort
from solver.extraction import Plays
from solver.tracking import Tracking, first_effort


def advice(graph: Graph, claim: Claim) -> Listed | Walk | None:
    """Ceilings below which the controller loses every play of the graph, or else a play that it wins."""
    if len(graph.roots) > 1:
        return None
    count = graph.weight.shape[1]
    credit, caps = claim.starting_credit(count), claim.caps(count)
    scaled = Scaled(_as_game(graph))
    tracking = Tracking(scaled, caps, DEFAULT_BUDGET, goal=credit)
    for attempt in range(efforts.ADVICE_ROUNDS):
        decisive = None not in caps and attempt == efforts.ADVICE_ROUNDS - 1
        effort = None if decisive else first_effort(scaled) * 4**attempt
        headroom = 4**attempt
        for losing in tracking.round([credit], headroom, effort):
            if losing.loses(graph.roots, [credit])[0]:
                return Listed(*losing.ceilings(graph.roots, [credit]))
        dimensions = zip(credit, caps, scaled.worst, strict=True)
        bounds = tuple((amount or 0) + headroom * loss if cap is None else cap for amount, cap, loss in dimensions)
        try:
            capped = Capped(scaled, bounds, effort=Effort(effort))
            if capped.wins(credit):
                return _lasso(capped.plays(graph.roots, [credit]))
        except TooMuchEffort:
            continue
    return None


def _as_game(graph: Graph) -> Prepared:
    refills = {} if graph.endless is None else {d: np.flatnonzero(c) for d, c in enumerate(graph.endless.T) if c.any()}
    plain = assembled(
        names=unnamed(graph.size),
        player=np.ones(graph.size, dtype=np.int64),
        priority=graph.priority,
        source=graph.tail,
        target=graph.head,
        weight=graph.weight,
        dimensions=tuple(map(str, range(graph.weight.shape[1]))),
        refills=refills,
        initial=int(graph.roots[0]),
    )
    return prepare(plain)


def _lasso(plays: Plays) -> Walk:
    """The only play of a one-player game's strategy, in which each node has exactly one step."""
    heads, edges = plays.head.tolist(), plays.edge.tolist()
    position: dict[int, int] = {}
    node = int(plays.roots[0])
    while node not in position:
        position[node] = len(position)
        node = heads[node]
    taken = [edges[each] for each in position]
    return Walk.lasso(taken[: position[node]], taken[position[node] :])
