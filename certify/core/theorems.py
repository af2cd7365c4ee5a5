"""Proves that a machine wins: a controller by levels and layers, and an opponent by layers alone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from arena.claim import Claim
from arena.integers import Array
from arena.play import Play, Walk
from certify.core.layers import Drain, Layer, peeling
from certify.core.overflow import with_rooms
from certify.core.product import Graph, Product
from certify.core.prover import Obligation, Proof, prove, require


@dataclass(frozen=True)
class Peeled:
    """The evidence that a machine wins from each node: its product, the layers, and a controller's levels."""

    product: Product
    layers: Sequence[Layer]
    level: Array | None = None  # a row for each dimension, and then for the room of each store that must not overflow


@dataclass(frozen=True)
class Refuted:
    """The evidence that a machine does not win: a play of its product, from a root."""

    product: Product
    walk: Walk
    play: Play  # the same play in the game's edges, with the opponent's amounts


def controller_wins(
    product: Product, claim: Claim, level: Array, layers: Sequence[Layer], floors: Sequence[int] = ()
) -> Proof:
    """Proves that the energy stays at or above each node's level, and that no cycle has an odd least priority."""
    require(product.player == 1, "player")
    obligations = [*product.wellformed, *energy(product, claim, level), *peeling(product, 2, layers)]
    obligations += [Obligation("margin", f"(>= {{}} {floor})", [level[d]]) for d, floor in enumerate(floors)]
    return prove(obligations, Peeled(product, layers, level))


def energy(graph: Graph, claim: Claim, level: Array) -> Iterator[Obligation]:
    """The obligations that a play which starts with the claim's credit always has at least its node's level."""
    graph, claim = with_rooms(graph, claim)
    count = graph.weight.shape[1]
    require(level.shape == (count, graph.size), "shape")
    for d, credit in enumerate(claim.starting_credit(count)):
        yield Obligation("nonnegative", "(>= {} 0)", [level[d]])
        columns = [level[d][graph.tail], graph.weight[:, d], level[d][graph.head]]
        yield Obligation("inductive", "(>= (+ {} spare {}) {})", columns)
        if credit is not None:
            yield Obligation("initial", f"(>= {credit} {{}})", [level[d][graph.roots]])
        if claim.cap and claim.cap[d] is not None:
            yield Obligation("capacity", f"(<= {{}} {claim.cap[d]})", [level[d]])


def opponent_wins(product: Product, layers: Sequence[Layer]) -> Proof:
    """Proves that the controller wins no play against the opponent's machine, whatever its credit."""
    require(product.player == 2 and product.outcome is None, "player")
    return prove([*product.wellformed, *peeling(product, 1, layers)], Peeled(product, layers))


def no_mixture_wins(product: Product, layers: Sequence[Layer]) -> Proof:
    """Proves that no convex combination of closed walks with even least priorities has weight 0 or more.

    Each drain must use one λ for all nodes. No walk gains under that λ, so no walk of such a combination may lose
    either, and none takes an edge that the drain drops.
    """
    require(all(np.all(x.choice == x.choice[0]) for x in layers if isinstance(x, Drain)), "weighting")
    return opponent_wins(product, layers)
