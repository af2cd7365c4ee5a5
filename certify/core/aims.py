"""Proves that an opponent wins by reading the levels and aiming its amounts, which it needs where overflow loses.

The invariant: a play that has neither run out nor overflowed is in a cell. In each of its own cells the opponent takes
one edge. On every step it picks, in each dimension, the amount in the range that ends nearest to that step's aim.
The layers show that the controller wins no play that stays in the cells.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from arena.claim import Credit
from arena.integers import Array, exact, spans
from arena.prepared import Prepared
from certify.core.cells import Cells, Steps
from certify.core.layers import Layer, peeling
from certify.core.product import Graph
from certify.core.prover import Obligation, Proof, ours, prove, require
from certify.core.splits import Splits

HIGHEST = -2  # the aim that always picks the high end of the range; the aim -1 runs out wherever the range allows


@dataclass(frozen=True)
class Aimed:
    """The evidence that the opponent wins from one start."""

    invariant: Sequence[Splits]  # a tree for each state; see `cells.py`
    choice: Array  # for each cell, the opponent's edge, or -1 at a state of the controller
    aim: Array  # a row for each of `edges_taken`
    state: int
    start: Credit  # the levels at the start; None stands for every level
    layers: Sequence[Layer] = ()


def edges_taken(game: Prepared, cells: Cells, choice: Array) -> tuple[Array, Array]:
    """For each cell in turn, the opponent's edge or else every edge, as two columns: cell and edge."""
    require(np.array_equal(choice >= 0, game.player[cells.place] == 2), "legal")
    start, edges = game.outgoing
    cell, position = spans(start[cells.place], np.where(choice >= 0, 1, game.degree[cells.place]))
    edge = np.where(choice[cell] >= 0, choice[cell], edges[position])
    require(np.array_equal(game.source[edge], cells.place[cell]), "legal")
    return cell, edge


def aimed_steps(game: Prepared, cells: Cells, evidence: Aimed) -> Steps:
    """The steps that leave each cell when the opponent aims its amounts.

    From a higher level the aimed amount is no higher and the step ends no lower, so a cell's two ends bound all of it.
    """
    cell, edge = edges_taken(game, cells, evidence.choice)
    low, high, aim = cells.low[cell], cells.high[cell], evidence.aim
    require(
        aim.shape == low.shape and np.all((aim >= HIGHEST) & (aim < np.where(cells.unbounded, 0, cells.top + 1))),
        "shape",
    )
    small, large = game.weight[edge], game.highest[edge]
    most, least = (
        np.where(aim == HIGHEST, large, np.minimum(np.maximum(aim - end, small), large)) for end in (low, high)
    )
    lowest, highest = low + most, high + least
    if (endless := game.endless(edge)) is not None:  # a refill without a cap may give the controller any amount
        lowest, highest = np.where(endless, low, lowest), np.where(endless, cells.top, highest)
    return Steps(cell, edge, game.target[edge], low, high, least, most, lowest, highest)


def aimed_graph(game: Prepared, evidence: Aimed) -> tuple[Graph, list[Obligation]]:
    """The graph that the layers peel, and the obligations under which plays stay in it."""
    require(len(evidence.invariant) == game.size and game.fair_coins is None, "shape")
    cells = Cells(game, evidence.invariant)
    links = cells.links(steps := aimed_steps(game, cells, evidence))
    sides = [
        (0, top)
        if level is None
        else (level if d in game.claim.overflows and game.caps[d] is not None else min(level, top),) * 2
        for d, (level, top) in enumerate(zip(evidence.start, cells.top.tolist(), strict=True))
    ]
    low, high = exact(sides).reshape(-1, 2).T
    roots = cells.holding(np.array([evidence.state]), low[None], high[None]).head
    require(all(level is None or level >= 0 for level in evidence.start) and np.all(roots >= 0), "initial")
    require(np.all(links.head >= 0), "inductive")
    return cells.graph(game.priority[cells.place], roots, steps, links), list(cells.landing(steps, links))


def opponent_aims(game: Prepared, evidence: Aimed) -> Proof:
    """Proves that the opponent wins from the start that the evidence names.

    The opponent may pick any initial state, and any credit within the claim's range. Where the credit is "any", it must
    win at every level.
    """
    count, claim = len(game.dimensions), game.claim
    asked = zip(
        evidence.start,
        claim.credit or (None,) * count,
        claim.credit_up_to or claim.credit or (None,) * count,
        strict=True,
    )
    is_start = all(level is None or (low is not None and low <= level <= (high or 0)) for level, low, high in asked)
    graph, obligations = aimed_graph(game, evidence)
    begins = ours("initial", is_start and evidence.state in game.starts)
    return prove([begins, *obligations, *peeling(graph, 1, evidence.layers)], evidence)
