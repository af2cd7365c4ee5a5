"""Unfolds a winning machine into a self-covering tree, or level by level into its merged form."""

from collections import defaultdict
from operator import add, ge

from arena import limits
from arena.claim import Claim
from arena.errors import InputError, LimitReached
from arena.integers import Vector
from arena.machine import Machine
from arena.prepared import Prepared
from arena.tree import Node, Tree, without_parity
from certify.search.lassos import loses
from certify.search.reach import reachable_product
from megcert.synthesis.certified import certify
from megcert.workers.supervision import announce


def sufficient_bonus(game: Prepared, machine: Machine) -> int:
    """A bonus with which this winning machine also wins without parity. The size of its product always is one."""
    bonus = 1
    while loses(reachable_product(without_parity(game, bonus), machine), Claim()):
        bonus *= 2
    certify(without_parity(game, bonus), machine)
    return bonus


def unfolded_tree(game: Prepared, machine: Machine, merged: bool) -> Tree:
    """The self-covering tree of a winning machine.

    Every branch ends: the machine wins, so some node on the branch covers an ancestor across an even least priority.
    """
    bonus = sufficient_bonus(game, machine) if merged and (game.priority % 2).any() else None
    product = reachable_product(game if bonus is None else without_parity(game, bonus), machine)
    (start, order), state, weight = product.outgoing, product.state.tolist(), product.weight.tolist()
    priority = product.priority.tolist()
    nodes, parent = [Node(game.names[game.initial], (0,) * product.weight.shape[1])], [-1]
    origin, level = [int(product.roots[0])], [0]

    def covered(at: int) -> int | None:
        node, above, least = nodes[at], parent[at], priority[origin[at]]
        while above >= 0:
            least = min(least, priority[origin[above]])
            if nodes[above].state == node.state and least % 2 == 0 and all(map(ge, node.energy, nodes[above].energy)):
                return above
            above = parent[above]
        return None

    while level:
        announce(f"unfolding the controller: {len(nodes):,} nodes")
        arrivals = [
            (tuple(map(add, nodes[at].energy, weight[edge])), at, edge)
            for at in level
            for edge in order[start[origin[at]] : start[origin[at] + 1]].tolist()
        ]
        kept, level = defaultdict[int, list[tuple[Vector, int]]](list), []
        if merged:
            arrivals.sort()  # so a label follows those that it dominates
        for energy, at, edge in arrivals:
            peers = kept[state[product.head[edge]]] if merged else []
            if (child := next((other for label, other in peers if all(map(ge, energy, label))), None)) is None:
                child = len(nodes)
                peers.append((energy, child))
                nodes.append(Node(game.names[state[product.head[edge]]], energy))
                parent.append(at)
                origin.append(int(product.head[edge]))
                nodes[child].jump = covered(child)
                if nodes[child].jump is None:
                    level.append(child)
            nodes[at].children.append((int(product.edge[edge]), child))
            _check_size(len(nodes), merged)
    return Tree(nodes, merged, bonus)


def _check_size(size: int, merged: bool) -> None:
    if merged and size > limits.DAG_NODES:
        raise LimitReached(f"the merged tree has more than {limits.DAG_NODES:,} nodes")
    if not merged and size > limits.TREE_NODES:
        raise InputError(f"the tree has more than {limits.TREE_NODES:,} nodes", "ask for its merged form with --dag")
