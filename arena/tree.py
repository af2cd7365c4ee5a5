"""Self-covering trees, their merged form, and the reduction that makes merging sound."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from arena import limits
from arena.claim import Claim
from arena.errors import InputError, located, shown
from arena.game import Game, changed
from arena.integers import Vector, exact, widened
from arena.machine import Machine, from_graph
from arena.origin import Origin
from arena.prepared import Prepared


@dataclass
class Node:
    """An inner node has children, and a leaf a jump to an ancestor that it covers."""

    state: str
    energy: Vector
    children: list[tuple[int, int]] = field(default_factory=list)  # (edge of the game, node)
    jump: int | None = None


@dataclass(frozen=True)
class Tree:
    """Node 0 is the root, and children come after their parents."""

    nodes: Sequence[Node]
    merged: bool = False
    bonus: int | None = None  # if given, energies are those of the game `without_parity`

    @cached_property
    def depths(self) -> list[int]:
        depth = [0] * len(self.nodes)
        for at, node in enumerate(self.nodes):
            for _, child in node.children:
                depth[child] = depth[at] + 1
        return depth

    @property
    def measures(self) -> dict[str, int]:
        return {"depth": max(self.depths), "width": max(Counter(self.depths).values()), "size": len(self.nodes)}


def without_parity(game: Prepared, bonus: int) -> Prepared:
    """The game with a dimension in place of each odd priority.

    Entering the odd priority costs 1 in its dimension, and entering a lower even priority earns the bonus.

    A controller that wins this game wins the original. The converse holds once the bonus is large enough.
    """
    odd = sorted({priority for priority in game.priority.tolist() if priority % 2})
    if len(game.dimensions) + len(odd) > limits.DIMENSIONS or len(odd) * len(game.source) > limits.WEIGHTS:
        raise InputError(f"{len(odd):,} odd priorities make too many dimensions", "solve the game as it is")
    entered = game.priority[game.target]
    columns = [
        widened((entered % 2 == 0) & (entered < p), bonus) * bonus - (entered == p).astype(np.int64) for p in odd
    ]
    names = [f"priority_{p}" for p in odd]
    while set(names) & set(game.dimensions):
        names = [name + "'" for name in names]
    weight, priority = exact(np.column_stack([game.weight, *columns])), np.zeros(game.size, dtype=np.int64)
    dimensions = (*game.dimensions, *names)
    reduced = changed(game, weight=weight, dimensions=dimensions, priority=priority, claim=Claim())
    return changed(reduced, rounds=None, clock=None, origin=Origin())


def pebble_machine(game: Game, tree: Tree) -> Machine:
    """The machine that follows the tree, and jumps back to an ancestor at each leaf.

    This checks only that the tree's edges and jumps fit the game. The certifier decides whether the machine wins.
    """
    inner = [at for at, node in enumerate(tree.nodes) if node.jump is None]
    number, links = {at: position for position, at in enumerate(inner)}, []
    if game.state(tree.nodes[0].state) != game.initial:
        raise InputError("the root is not at the initial state", "is this tree for another game?")
    for at, node in enumerate(tree.nodes):
        with located(place=f"nodes[{at}]"):
            state = game.state(node.state)
            if node.jump is not None and (node.jump not in number or tree.nodes[node.jump].state != node.state):
                raise InputError("the jump does not lead to an inner node at the same state", "jump to an ancestor")
            for edge, child in node.children:
                if edge not in game.edges_from(state) or game.names[game.target[edge]] != tree.nodes[child].state:
                    cause = f"edge {edge} does not lead from {shown(node.state)} to {shown(tree.nodes[child].state)}"
                    raise InputError(cause, "is this tree for another game?")
                jump = tree.nodes[child].jump
                links.append((number[at], edge, number.get(child if jump is None else jump, 0)))
            if len(dict(node.children)) < len(node.children) or (game.player[state] == 1 and len(node.children) > 1):
                raise InputError(
                    "the node has too many children", "give the controller one, and the opponent one an edge"
                )
    states = np.array([game.index[tree.nodes[at].state] for at in inner])
    return from_graph(game, 1, states, *np.array(links, dtype=np.int64).reshape(-1, 3).T)
