"""Finds the nodes of a product that plays can reach."""

import numpy as np

from arena import efforts, limits
from arena.errors import LimitReached
from arena.game import Game
from arena.integers import Array
from arena.machine import Machine
from arena.prepared import Prepared
from certify.core.product import Product, product, steps
from certify.search.paths import Digraph


def reachable_product(game: Prepared, machine: Machine, starts: Array | None = None) -> Product:
    starts = game.starts if starts is None else starts
    nodes = np.arange(game.size) if machine.size == 1 else _closure(game, machine, starts * machine.size)
    whole = product(game, machine, nodes, starts)
    reached = Digraph.of(whole).tree(whole.roots).reached
    return whole if reached.all() else product(game, machine, nodes[reached], starts)


def _closure(game: Game, machine: Machine, frontier: Array) -> Array:
    """A set of nodes that holds the frontier, and that no step leaves.

    A deep product would take one round for each step of its depth. So the nodes that the machine mentions join in
    early, and the caller drops those that turn out to be unreachable.
    """
    seen = _Seen(game.size * machine.size)
    rounds = 0
    while len(frontier := seen.add(frontier)):
        if seen.count > limits.PRODUCT_NODES:
            raise LimitReached(f"the product of strategy and game has more than {limits.PRODUCT_NODES:,} nodes")
        frontier = steps(game, machine, frontier)[2]
        if (rounds := rounds + 1) == efforts.PLAIN_PRODUCT_ROUNDS:
            frontier = np.concatenate([frontier, _mentioned(game, machine)])
    return seen.nodes()


def _mentioned(game: Game, machine: Machine) -> Array:
    if game.size * machine.size <= 4 * len(game.source):
        return np.arange(game.size * machine.size)
    edge, memory = np.divmod(machine.edge_updates.keys, machine.size)
    updated = game.source[edge] * machine.size + memory, game.target[edge] * machine.size + machine.edge_updates.values
    return np.concatenate([machine.moves.keys, machine.state_updates.keys, *updated])


class _Seen:
    """A set of numbers below `size`: a bitmap if that fits, else a hash set."""

    def __init__(self, size: int) -> None:
        self.bitmap = np.zeros(size, dtype=bool) if size <= 1 << 27 else None
        self.members: set[int] = set()
        self.count = 0

    def add(self, nodes: Array) -> Array:
        """Adds the nodes, and returns those that are new, sorted."""
        if self.bitmap is None:
            new = np.array(sorted(set(nodes.tolist()) - self.members), dtype=np.int64)
            self.members.update(new.tolist())
        else:
            new = np.sort(nodes[~self.bitmap[nodes]])
            new = new[np.diff(new, prepend=-1) > 0]
            self.bitmap[new] = True
        self.count += len(new)
        return new

    def nodes(self) -> Array:
        return np.array(sorted(self.members)) if self.bitmap is None else np.flatnonzero(self.bitmap)
