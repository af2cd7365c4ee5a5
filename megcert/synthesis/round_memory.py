"""Memory in a game over signals, counted between rounds.

States of the automaton share their mid-round states. A machine on the game's states then needs memory just to recall
where the round began, which a controller over signals does not.
"""

from dataclasses import dataclass

import numpy as np

from arena.game import Game, assembled, recast, rounds_of, unnamed
from arena.integers import Array, spans
from arena.machine import Machine, from_graph
from arena.prepared import Prepared
from certify.search.reach import reachable_product


def memory_of(game: Prepared, machine: Machine) -> int:
    """Over signals, the most memory values with which a round begins at one state. Elsewhere, the machine's size."""
    if game.rounds is None or machine.size == 1:
        return machine.size
    state = reachable_product(game, machine).state
    return int(np.bincount(state[state < len(game.rounds.openings)], minlength=1).max())


@dataclass(frozen=True)
class Unshared:
    """A copy of a game in which each opening edge has a mid-round state of its own."""

    game: Prepared
    state: Array  # the original of each state
    edge: Array  # the original of each edge

    @staticmethod
    def of(game: Prepared) -> "Unshared":
        opening = np.flatnonzero(game.source < len(rounds_of(game).openings))
        middle = game.target[opening]
        start, edges = game.outgoing
        copy, position = spans(start[middle], game.degree[middle])
        state = np.concatenate([np.arange(game.size), middle])
        edge = np.concatenate([np.arange(len(game.source)), edges[position]])
        target = game.target[edge]
        target[opening] = game.size + np.arange(len(opening))
        unshared = assembled(
            names=unnamed(len(state)),
            player=game.player[state],
            priority=game.priority[state],
            source=np.concatenate([game.source, game.size + copy]),
            target=target,
            weight=game.weight[edge],
            dimensions=game.dimensions,
            initial=game.initial,
        )
        return Unshared(recast(unshared, Prepared, claim=game.claim), state, edge)

    def on_original(self, game: Game, machine: Machine) -> Machine:
        """A machine of the copy as a machine of the original game, with the same plays."""
        product = reachable_product(self.game, machine)
        order = np.arange(product.size)
        order[[0, product.roots[0]]] = product.roots[0], 0  # a swap, and so its own inverse
        state, edge = self.state[product.state[order]], self.edge[product.edge]
        return from_graph(game, machine.player, state, order[product.tail], edge, order[product.head])
