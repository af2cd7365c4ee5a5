"""Proves that a controller which reads levels wins, by an invariant that no play leaves and that has no odd cycle.

The opponent picks every amount in a range, every reading within the sensor error, and the credit within its range.
The proof works on boxes of levels, so it does not grow with the caps.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from arena.integers import Array, Vector, exact, spans
from arena.prepared import Prepared
from certify.core.cells import Cells, Links, Steps, tightest
from certify.core.layers import Layer, peeling
from certify.core.lemmas import Lemma, lemmas_hold
from certify.core.places import NO_TREE, Places
from certify.core.product import Graph, outcomes_of
from certify.core.prover import Obligation, Proof, ours, prove, require
from certify.core.splits import NO_CASE, Splits


@dataclass(frozen=True)
class Boxed:
    """The evidence that a controller which reads levels wins."""

    places: Places
    invariant: Sequence[Splits]  # a tree for each place; see `cells.py`
    start: Vector  # the least levels at the start; where the credit is "any", a number that is enough
    layers: Sequence[Layer] = ()
    floors: Vector = ()  # if given, levels that no play falls below
    # If there are lemmas, they take the cells' place in showing that no play fails.
    lemmas: Mapping[int, Lemma] = field(default_factory=dict)


class Unrolled:
    """The cells of the evidence, with the controller's steps among them."""

    def __init__(self, game: Prepared, evidence: Boxed) -> None:
        places = evidence.places
        require(len(evidence.invariant) == len(places.state) and len(evidence.start) == len(game.dimensions), "shape")
        self.game, self.places, self.cells = game, places, Cells(game, evidence.invariant)
        self.move, self.steps, self.is_stuck = self._steps()
        self.links = self.cells.links(self.steps)
        highest = game.claim.highest_credit(len(game.dimensions))
        ends = (
            evidence.start,
            [low if high is None else high for low, high in zip(evidence.start, highest, strict=True)],
        )
        low, high = (np.tile(np.minimum(exact(end), self.cells.top), (len(places.roots), 1)) for end in ends)
        self.beginnings = self.cells.holding(places.roots, low, high)

    def _steps(self) -> tuple[Array, Steps, bool]:
        """The move of each step, the steps, and whether some reading in a cell meets no case."""
        game, places, cells = self.game, self.places, self.cells
        own, others = (np.flatnonzero((places.tree[cells.place] == NO_TREE) == side) for side in (False, True))
        error = exact(game.errors).astype(cells.top.dtype)
        readings = np.maximum(cells.low[own] - error, 0), np.minimum(cells.high[own] + error, cells.top)
        met = places.forest.met(places.tree[cells.place[own]], *readings)
        leaf = places.forest.value[met.entry].astype(np.int64)
        fires, deciding = leaf != NO_CASE, own[met.box]
        free, any_move = spans(places.first_move[cells.place[others]], np.diff(places.first_move)[cells.place[others]])
        cell = np.append(deciding[fires], others[free])
        move = np.append((places.first_move[cells.place[deciding]] + leaf)[fires], any_move)
        low, high, edge = cells.low[cell], cells.high[cell], places.edge[move]
        decided = slice(np.count_nonzero(fires))
        low[decided] = np.maximum(low[decided], met.low[fires] - error)
        high[decided] = np.minimum(high[decided], met.high[fires] + error)
        least, most = game.weight[edge], game.highest[edge]
        if (endless := game.endless(edge)) is not None:  # a win may pick a refill's amount; `top` passes every cut
            least, most = np.where(endless, cells.top, least), np.where(endless, cells.top, most)
        return (
            move,
            Steps(cell, edge, places.head[move], low, high, least, most, low + least, high + most),
            not fires.all(),
        )

    def cases(self) -> Array:
        cases = self.places.case[self.move]
        return np.unique(cases[cases >= 0])

    def priorities(self) -> Array:
        """The priority of each cell, plus 1.

        That swaps the players' roles, so the layers, which defeat player 1, show that no play has an odd cycle.
        """
        return np.asarray(self.game.priority[self.places.state[self.cells.place]] + 1)

    def graph(self) -> Graph:
        graph = self.cells.graph(self.priorities(), self.beginnings.head, self.steps, self.links)
        return replace(graph, outcome=outcomes_of(self.game, self.steps.edge[self.links.step]))


def rules_win(game: Prepared, evidence: Boxed) -> Proof:
    return rules_win_by(game, evidence)[0]


def rules_win_by(game: Prepared, evidence: Boxed) -> tuple[Proof, Array]:
    """The proof, and the cases that fire in some cell. The proof shows that no other case ever fires."""
    unrolled = Unrolled(game, evidence)
    safety = _never_fails(unrolled, evidence.floors or (0,) * len(game.dimensions))
    if evidence.lemmas:
        require(not evidence.floors, "shape")
        safety = lemmas_hold(game, evidence.places, evidence.start, evidence.lemmas)
    obligations = [
        *_begins(game, evidence, unrolled.beginnings),
        *safety,
        *unrolled.cells.landing(unrolled.steps, unrolled.links),
    ]
    require(np.all(unrolled.beginnings.head >= 0), "initial")
    require(np.all(unrolled.links.head >= 0), "inductive")
    return prove([*obligations, *peeling(unrolled.graph(), 1, evidence.layers)], evidence), unrolled.cases()


def _begins(game: Prepared, evidence: Boxed, beginnings: Links) -> Iterator[Obligation]:
    """The obligations that every play starts in the invariant, with the claim's credit.

    The credit may be "any" only in a dimension that the controller does not read.
    """
    yield ours("initial", len(np.unique(beginnings.step)) == len(game.starts))
    floors = evidence.floors or (0,) * len(evidence.start)
    for d, (level, credit, floor) in enumerate(zip(evidence.start, game.credit, floors, strict=True)):
        yield ours("initial", level == credit or (credit is None and d not in evidence.places.rules.tested))
        yield Obligation("margin" if floor else "initial", "(>= {} {})", [exact([level]), exact([max(floor, 0)])])


def _never_fails(unrolled: Unrolled, floors: Vector) -> Iterator[Obligation]:
    """From all levels in a cell, some case fires, and its step ends between the floor and any cap that must hold."""
    game, steps = unrolled.game, unrolled.steps
    yield ours("fires", not unrolled.is_stuck)
    for d, floor in enumerate(floors):
        ends = steps.lowest[:, d], np.full(len(steps.edge), max(floor, 0), dtype=steps.lowest.dtype)
        yield tightest("margin" if floor else "nonnegative", "(>= (+ {} spare) {})", steps.edge, *ends)
    for d in game.claim.overflows:
        require(game.caps[d] is not None and not game.claim.overflowing_at_once, "overflow")
        ends = np.full(len(steps.edge), game.caps[d], dtype=steps.highest.dtype), steps.highest[:, d]
        yield tightest("overflow", "(>= {} (- {} spare))", steps.edge, *ends)
