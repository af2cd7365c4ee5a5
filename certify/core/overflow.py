"""Overflow as running out of room, for a strategy that reads no level.

Theorem. A level stays at or below its cap exactly if its room, the cap less the level, never falls below 0. The room is
least when the credit and every amount are highest, and the level is least when they are lowest. A strategy that reads
neither plays the same way in both cases, so the two can be checked apart.
"""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from arena.claim import Claim
from arena.integers import exact
from certify.core.product import Graph
from certify.core.prover import require

AnyGraph = TypeVar("AnyGraph", bound=Graph)


def with_rooms(graph: AnyGraph, claim: Claim) -> tuple[AnyGraph, Claim]:
    """The graph with a further dimension for the room of each store that must not overflow, and the claim for it."""
    if not (stores := list(claim.overflows)):
        return graph, claim
    count = graph.weight.shape[1]
    caps, highest = claim.caps(count), claim.highest_credit(count)
    require(claim.credit and all(None not in (caps[d], claim.credit[d]) for d in stores), "overflow")
    require(not claim.overflowing_at_once, "overflow")
    most = graph.weight if graph.spread is None else graph.weight + graph.spread
    endless = None if graph.endless is None else np.hstack([graph.endless, np.zeros_like(graph.endless[:, stores])])
    credit = (*claim.starting_credit(count), *((caps[d] or 0) - (highest[d] or 0) for d in stores))
    return (
        replace(graph, weight=exact(np.hstack([graph.weight, -most[:, stores]])), endless=endless, spread=None),
        Claim(credit, (*caps, *(caps[d] for d in stores)), fair=claim.fair),
    )
