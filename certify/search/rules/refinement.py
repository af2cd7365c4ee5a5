"""Decides a table by cutting its regions finer, until they prove a win or a real play loses.

Every round cuts some region or removes levels from it, so with unlimited work this ends.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from arena import efforts, limits
from arena.errors import LimitReached
from arena.integers import Array, Vector
from arena.play import Stretch, Walk, edges_of
from certify.core.layers import Layer
from certify.core.product import Graph
from certify.core.rules import Cells, cell_graph
from certify.search.frequencies import OnePlayerGame
from certify.search.paths import Digraph
from certify.search.rules import boxes
from certify.search.rules.backward import Closure
from certify.search.rules.partition import Partition
from certify.search.rules.probe import Probe
from certify.search.rules.space import Space

_WORK_A_POSITION = 100  # what a position of a probe costs in these units
_WORK_A_LINK = 150


@dataclass(frozen=True)
class Invariant:
    cells: Cells
    layers: Sequence[Layer]


class Refinement:
    def __init__(self, space: Space) -> None:
        self.space, self._partition = space, Partition(space)
        self._allowance, self._squares = efforts.FIRST_CLOSURE, 4
        self._probed = 0  # the allowance of the last probe
        self.work = 0

    def decide(self, work: float = math.inf) -> Invariant | list[Walk] | None:
        """None once the work is spent. A later call goes on from there."""
        while self.work < work:
            self._reach = reach = self._partition.reach()
            self.work += _WORK_A_LINK * sum(map(len, reach.links))
            if failures := list(reach.failures()):
                found = self._probe() or self._avoid(Closure(reach, failures))
            else:
                cells = reach.cells()
                graph = cell_graph(self.space.game, self.space.rules, cells)
                alone = OnePlayerGame(graph)
                if not (cycles := list(alone.good_walks())):
                    return Invariant(cells, alone.layers)
                found = self._probe() or self._break(graph, cycles)
            if found:
                return found
        return None

    def exclude(self, cases: Sequence[int], work: int) -> bool | None:
        """After a win: whether no play fires these cases, or None if that is too hard. If so, their regions go."""
        reach, wanted = self._reach, set(cases)
        closure = Closure(reach, [(at, r.box, None) for at, r in enumerate(reach.regions) if r.case in wanted])
        if not closure.run(work):
            return None
        if not closure.has_start:
            _remove(closure)
            self._reach = self._partition.reach()
        return not closure.has_start

    def _probe(self) -> list[Walk]:
        """Once for each allowance."""
        if self._probed == self._allowance:
            return []
        self._probed, positions = self._allowance, self._allowance // _WORK_A_POSITION + 2 * len(self._reach.regions)
        drains = range(len(self.space.caps)) if self._allowance > efforts.FIRST_CLOSURE else ()
        for draining in (None, *drains):
            probe = Probe(self.space, self._squares, draining)
            if walks := list(islice(probe.failing_walks(positions // (1 if draining is None else len(drains))), 50)):
                return walks
            self.work += self._allowance // 2
            if probe.exhausted:
                self._squares *= 2
        return []

    def _finishes(self, closure: Closure, until_start: bool = True) -> bool:
        ended = closure.run(self._allowance, until_start)
        self.work += closure.work
        if not ended:
            self._allowance *= 2
        return ended

    def _avoid(self, closure: Closure) -> list[Walk]:
        """Removes the levels from which a play can fail. If those are too intricate, halves their regions."""
        if not self._finishes(closure):
            self._halve(closure)
        elif closure.has_start:
            return [Walk.lasso([move.edge for move, _ in closure.way(0, self.space.start)])]
        else:
            _remove(closure)
        return []

    def _halve(self, closure: Closure) -> None:
        for at in closure.marked:
            region = closure.reach.regions[at]
            pieces = [region.box]
            for d, cap in enumerate(self.space.caps):
                low, high = region.box[0][d], region.box[1][d]
                widest = max((b - a) * cap // (c + 1) for a, b, c in zip(*region.box, self.space.caps, strict=True))
                if low < high and 2 * (high - low) > widest:
                    pieces = [half for piece in pieces for half in boxes.cut(piece, d, (low + high + 1) // 2)]
            region.refine(pieces)

    def _break(self, graph: Graph, cycles: Sequence[Sequence[Stretch]]) -> list[Walk]:
        """On each odd cycle of regions, takes one as the pivot, and cuts off the levels that cannot return to it."""
        reach, busy = self._reach, set[int]()
        cuts: list[Closure] = []
        for pivot, within in _pivots(graph, cycles):
            if busy & within:
                continue
            busy |= within
            box, caps = reach.regions[pivot].box, self.space.caps
            steps_in = ((tail, move) for tail, move in reach.incoming[pivot] if tail in within)
            ends = ((t, boxes.meet(boxes.preimage(box, m.weight, caps), reach.regions[t].box), m) for t, m in steps_in)
            returning = Closure(reach, [(tail, before, move) for tail, before, move in ends if before], within)
            if not self._finishes(returning, until_start=False):
                break
            if returning.unmarked(pivot):
                cuts.append(returning)
                continue
            leading = Closure(reach, [(pivot, box, None)])
            if self._finishes(leading):
                if leading.has_start:
                    return [self._lasso(leading, returning, pivot)]
                _remove(leading)
                return []
        for closure in cuts:
            for at in list(closure.marked):
                if closure.marked[at] and (rest := closure.unmarked(at)):
                    reach.regions[at].refine([*rest, *boxes.without(reach.regions[at].box, rest)])
        return []

    def _lasso(self, leading: Closure, returning: Closure, pivot: int) -> Walk:
        """Every level of the pivot returns to it, so in the end the tested levels repeat."""
        way = list(leading.way(0, self.space.start))
        edges, levels = [move.edge for move, _ in way], way[-1][1] if way else self.space.start
        visits: dict[Vector, int] = {}
        while (tested := tuple(levels[d] for d in self.space.rules.tested)) not in visits:
            if len(edges) > limits.REPLAYED_STEPS:
                raise LimitReached(f"the rules lose, but on no play of up to {limits.REPLAYED_STEPS:,} steps found")
            visits[tested] = len(edges)
            way = list(returning.way(pivot, levels))
            edges += [move.edge for move, _ in way]
            levels = way[-1][1]
        return Walk.lasso(edges[: visits[tested]], edges[visits[tested] :])


def _remove(closure: Closure) -> None:
    """No play reaches the marked levels."""
    for at in list(closure.marked):
        closure.reach.regions[at].refine(closure.unmarked(at))


def _pivots(graph: Graph, cycles: Sequence[Sequence[Stretch]]) -> Iterator[tuple[int, set[int]]]:
    """A region of least priority on each cycle, with those that share a cycle with it and have no lower priority.

    The one whose link gains most is where plays recharge, which cuts the others apart best.
    """
    components: dict[int, Array] = {}
    for cycle in cycles:
        links = np.array(edges_of(cycle))
        least = int(graph.priority[graph.tail[links]].min())
        links = links[graph.priority[graph.tail[links]] == least]
        gains = graph.weight[links, : graph.weight.shape[1] // 2].sum(axis=1)
        pivot = int(graph.tail[links[np.argmax(gains)]])
        if least not in components:
            components[least] = Digraph.of(graph, np.flatnonzero(graph.priority[graph.tail] >= least)).components()[0]
        yield pivot, set(np.flatnonzero(components[least] == components[least][pivot]).tolist())
