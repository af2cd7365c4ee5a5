"""The states and memories that a controller which reads levels can reach, whatever the levels are.

Proofs and certificates about such a controller speak of these places and the moves between them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arena import limits
from arena.integers import Array, Vector, grouped
from arena.numbering import Numbering
from arena.prepared import Prepared
from arena.rules import Rules
from certify.core.prover import require
from certify.core.splits import Forest, Guard, Splits, first_match

NO_TREE = -1


@dataclass(frozen=True, eq=False)
class Places:
    """A place is a state with a memory. Move i takes game edge edge[i] from place tail[i] to place head[i].

    At the opponent's places every edge is a move. At the controller's, the reading leads through the place's tree to a
    leaf, which is the position of the move among those of the place.
    """

    rules: Rules
    state: Array
    memory: Array
    roots: Array  # one for each initial state
    tail: Array  # ascending
    edge: Array
    head: Array
    case: Array  # for each move of the controller, its case in the rules; -1 for the opponent's moves
    tree: Array  # for each place, an index into `trees`, or NO_TREE
    trees: Sequence[Splits]
    dimensions: int

    @cached_property
    def first_move(self) -> Array:
        """The moves of place p are first_move[p] to first_move[p + 1] − 1."""
        return grouped(self.tail, len(self.state))[0]

    @cached_property
    def forest(self) -> Forest:
        return Forest(self.trees, self.dimensions)


def places_of(game: Prepared, rules: Rules) -> Places:
    """The places that some case or edge leads to from the initial states, in the order in which they are first met."""
    require(all(game.caps[d] is not None for d in rules.tested), "capacity")
    tops = tuple(cap or 0 if d in rules.tested else 0 for d, cap in enumerate(game.caps))
    guards, trees = _guards(rules, tops), Numbering[tuple[Guard, ...]](most=limits.RULE_CASES + 1)
    nodes = Numbering(*(game.starts * rules.size).tolist(), most=limits.PRODUCT_NODES, whole="following the rules")
    roots, player, target = np.arange(len(nodes)), game.player.tolist(), game.target.tolist()
    (start, edges), edge_of, then = (each.tolist() for each in game.outgoing), rules.edge.tolist(), rules.then.tolist()
    moves, tree = list[tuple[int, int, int, int]](), []
    for place, node in enumerate(nodes.met):
        state, memory = divmod(node, rules.size)
        if player[state] == 1:
            cases = rules.cases(node)
            moves += [(place, edge_of[c], nodes[target[edge_of[c]] * rules.size + then[c]], c) for c in cases]
            tree.append(trees[tuple(guards[cases.start : cases.stop])])
        else:
            moves += [
                (place, e, nodes[target[e] * rules.size + memory], -1) for e in edges[start[state] : start[state + 1]]
            ]
            tree.append(NO_TREE)
    tail, edge, head, case = np.array(moves, dtype=np.int64).reshape(-1, 4).T.copy()
    states, memories = np.divmod(np.array(nodes.met), rules.size)
    require(np.all((rules.then >= 0) & (rules.then < rules.size) & (rules.edge >= 0)), "legal")
    require(np.array_equal(game.source[edge], states[tail]), "legal")
    splits = [first_match(each, tops) for each in trees]
    return Places(rules, states, memories, roots, tail, edge, head, case, np.array(tree), splits, len(tops))


def _guards(rules: Rules, tops: Vector) -> list[Guard]:
    """The guard of each case. A dimension that is not tested has the top 0 here, so no tree splits it."""
    low, high = (map(tuple, ends.tolist()) for ends in rules.boxes(tops))
    return [Guard(*box, tuple(rules.linear.get(case, ()))) for case, box in enumerate(zip(low, high, strict=True))]
