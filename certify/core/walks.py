"""Proves that a walk with repeat counts wins, where the opponent has no choice along it."""

from dataclasses import dataclass

import numpy as np

from arena.integers import Vector, exact
from arena.play import Walk, edges_of
from arena.prepared import Prepared
from certify.core.product import Graph
from certify.core.prover import Obligation, Proof, ours, prove, require
from certify.core.refills import outlasting
from certify.core.replay import confirm


@dataclass(frozen=True)
class Walked:
    """The evidence that a walk wins: the only play, in the game's edges from its initial state."""

    walk: Walk


def graph_of(game: Prepared) -> Graph:
    roots = np.array([game.initial])
    return Graph(game.priority, roots, game.source, game.target, game.weight, endless=game.endless())


def walk_wins(game: Prepared, walk: Walk) -> tuple[Proof, Vector]:
    """Proves that the walk wins. Returns the proof, and the least credit with which it does."""
    require(not game.claim.overflows and not game.also_from, "alone")
    outcome = confirm(graph_of(game), game.initial, walk, game.claim, "controller-wins")
    visited = game.source[edges_of(walk.prefix + walk.cycle)]
    obligations = [ours("alone", not np.isin(visited, game.choices(2)).any())]
    if game.dimensions:
        template = "(>= (+ 0 " + " ".join(f"(* {s.repeat} {{}})" for s in walk.cycle) + ") 0)"
        weight = outlasting(game.weight, game.endless(), walk.length)
        totals = [exact(weight[list(s.edges)].astype(object).sum(axis=0)) for s in walk.cycle]
        obligations.append(Obligation("balance", template, totals))
    return prove(obligations, Walked(walk)), tuple(need or 0 for need in outcome.need)
