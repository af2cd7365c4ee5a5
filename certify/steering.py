"""Joins the search for potentials to the core: the proof of a controller that steers by its debts."""

from dataclasses import dataclass

import numpy as np

from arena.integers import Array, Vector, exact
from arena.prepared import Prepared
from arena.steering import Steering
from certify.core.prover import Proof
from certify.core.steering import Steered, allowed, steering_wins, surplus, wellformed
from certify.search.paths import Digraph


@dataclass(frozen=True)
class Shortfall:
    """A cycle on which a strategy gains less than the margin, at a corner of one of its cells."""

    zone: int
    strategy: int
    corner: Vector
    cycle: list[int]  # the game's edges on the cycle


def evidence_for(game: Prepared, controller: Steering) -> Steered | Shortfall:
    potentials: list[list[Array]] = []
    for number, (zone, cones) in enumerate(zip(controller.zones, wellformed(game, controller), strict=True)):
        potentials.append([])
        size = zone.strategies.shape[1]
        for (edges, tail, head), cone in zip(allowed(game, controller, zone), cones, strict=True):
            graph, levels = Digraph(size, tail, head), []
            for corner, weight in zip(cone.tolist(), surplus(controller, cone, edges), strict=True):
                found = graph.levels(weight)
                if found.cycle:
                    return Shortfall(number, len(potentials[-1]), tuple(corner), edges[found.cycle].tolist())
                levels.append(found.level)
            potentials[-1].append(exact(np.array(levels)).reshape(len(cone), size))
    return Steered(controller, potentials)


def prove_steering(game: Prepared, controller: Steering) -> tuple[Proof, Vector] | Shortfall:
    """Proves that a steering controller wins, and returns the proof with a credit that is enough.

    If no potentials exist, returns the cycle that is to blame. Raises `Refused` if any other obligation fails.
    """
    evidence = evidence_for(game, controller)
    return evidence if isinstance(evidence, Shortfall) else steering_wins(game, evidence)
