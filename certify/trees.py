"""The definition of an even-parity self-covering tree, and of its merged form."""

from operator import add, ge

from arena.prepared import Prepared
from arena.tree import Tree, without_parity


def defect(game: Prepared, tree: Tree) -> str:
    """How the tree first breaks the definition, in words, or "" if it does not.

    `pebble_machine` must already have checked that the tree's edges fit the game.
    """
    game = game if tree.bonus is None else without_parity(game, tree.bonus)
    if tree.merged and (game.priority % 2).any():
        return "nodes are merged although the game has priorities, and no bonus reduces them to energy"
    parents: list[list[int]] = [[] for _ in tree.nodes]
    if any(len(node.energy) != len(game.dimensions) for node in tree.nodes) or any(tree.nodes[0].energy):
        return f"every energy must have {len(game.dimensions)} components, and the root's must be 0"
    for at, node in enumerate(tree.nodes):
        state = game.index[node.state]
        if at and (not parents[at] or (len(parents[at]) > 1 and not tree.merged)):
            return f"node {at} has {len(parents[at])} parents"
        if node.children and game.player[state] == 2 and len(node.children) != game.degree[state]:
            return f"node {at} lacks a child for one of the opponent's edges"
        for edge, child in node.children:
            parents[child].append(at)
            arrives, label = tuple(map(add, node.energy, game.weight[edge].tolist())), tree.nodes[child].energy
            if not (all(map(ge, arrives, label)) if tree.merged else arrives == label):
                return f"the energy of node {child} does not follow from that of node {at}"
        if node.jump is not None:
            if not all(map(ge, node.energy, tree.nodes[node.jump].energy)):
                return f"leaf {at} has less energy than node {node.jump}, to which it jumps"
            if not (between := _ancestors(parents, at, node.jump)):
                return f"leaf {at} jumps to node {node.jump}, which is not its ancestor"
            if min(game.priority[game.index[tree.nodes[other].state]] for other in between) % 2:
                return f"the least priority between node {node.jump} and leaf {at} is odd"
    return ""


def _ancestors(parents: list[list[int]], leaf: int, goal: int) -> set[int]:
    """The nodes met on the way from the leaf up to the goal. Empty if the goal is not an ancestor of the leaf."""
    met, stack = set[int](), [leaf]
    while stack:
        if (node := stack.pop()) >= goal and node not in met:
            met.add(node)
            if node == goal:
                return met
            stack += parents[node][::-1]
    return set()
