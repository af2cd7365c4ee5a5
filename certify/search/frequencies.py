"""Decides one-player games: a reachable closed walk of weight ≥ 0 with an even least priority, or layers.

In a component, the tour is a closed walk over every edge. Either the tour and some cycles, suitably repeated,
weigh 0 or more, or some λ makes the tour lose and no cycle gain. Then only tight edges can lie on a good walk.
Cycles are generated on demand, as Bellman-Ford refutes one λ after another.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from arena import efforts
from arena.errors import Fault
from arena.integers import Array, Vector, exact, magnitude, weighted, widened
from arena.play import Stretch, stretches
from certify.core.layers import Drain, Layer
from certify.core.product import Graph
from certify.search.cone import Separation, frequencies
from certify.search.paths import Digraph, rotated
from certify.search.ranks import Peeler
from certify.search.simplex import Simplex

ClosedWalk = tuple[Stretch, ...]


@dataclass(frozen=True)
class _Tightening:
    weighting: Vector
    potential: Array
    falls: Array


class _Component(Digraph):
    """Some live edges with their nodes renumbered: one strongly connected component, or several side by side."""

    def __init__(self, graph: Graph, edges: Array) -> None:
        self.edges, self.weight = edges, graph.weight[edges]
        self.nodes, ends = np.unique(np.append(graph.tail[edges], graph.head[edges]), return_inverse=True)
        super().__init__(len(self.nodes), ends[: len(edges)], ends[len(edges) :])
        self.priority = graph.priority[self.nodes]
        self.cycles: list[list[int]] = []
        # A good walk can take a refill on each lap, so a dimension that is refilled here can be ignored.
        endless = graph.endless_on(edges)
        self.refills = {} if endless is None else {d: int(c.argmax()) for d, c in enumerate(endless.T) if c.any()}
        self.weight[:, list(self.refills)] = 0

    def spine(self, hub: int) -> list[int]:
        """A short closed walk through the hub, and through a refill of each dimension that has one."""
        walk = self.cycle_through(hub)
        for edge in self.refills.values():
            out, back = self.tree([hub]), self.reverse.tree([hub])
            walk += [*out.path_to(self.tail[edge]), edge, *back.path_to(self.head[edge])[::-1]]
        return walk

    def total(self, counts: Array) -> Vector:
        weight = widened(self.weight, (magnitude(self.weight) + 1) * int(counts.sum()))
        return tuple(map(int, counts.astype(weight.dtype) @ weight))

    def weigh(self, walk: Sequence[int]) -> Vector:
        return tuple(map(sum, zip(*self.weight[list(walk)].tolist(), strict=True)))

    def tour(self, hubs: Sequence[int]) -> Array:
        """How often each edge is used by going, for every edge, from a hub to it and back."""
        outwards = self.tree(hubs).traffic(np.bincount(self.tail, minlength=self.size))
        return np.asarray(1 + outwards + self.reverse.tree(hubs).traffic(np.bincount(self.head, minlength=self.size)))

    def tighten(self, tour: Vector, guesses: Iterable[Vector]) -> _Tightening | None:
        """A λ under which the tour loses and no cycle gains, with its potentials.

        If there is none, `self.cycles` is left with enough cycles to outweigh the tour.
        """
        if len(tour) >= efforts.MANY_DIMENSIONS and min(tour) < 0:
            self._gather(tour)
        separation = Separation(tour, magnitude(self.weight))
        for cycle in self.cycles:
            separation.add(self.weigh(cycle), len(cycle))
        guesses = filter(separation.allows, guesses)
        while tour and min(tour) < 0 and (weighting := next(guesses, None) or separation.propose()):
            weighting = tuple(0 if d in self.refills else share for d, share in enumerate(weighting))
            gain = weighted(self.weight, weighting)
            found = self.levels(-gain)
            if not found.cycle:
                return _Tightening(weighting, found.level, found.level[self.tail] > gain + found.level[self.head])
            self.cycles.append(found.cycle)
            separation.add(self.weigh(found.cycle), len(found.cycle))
        return None

    def _gather(self, tour: Vector) -> None:
        """Generates cycles against rough weightings, so that few exact ones are needed."""
        loops = np.flatnonzero(self.tail == self.head).tolist()
        known = {self.weigh(cycle): cycle for cycle in (*self.cycles, *([loop] for loop in loops))}
        for tilt in (-0.01, 0):  # with a margin, the repeat counts can be rounded
            program = Simplex(tour, list(known), tilt)
            while not (outweighed := program.solve()):
                gain = weighted(self.weight, program.weighting(26))
                cycle = self.levels(1 + (magnitude(gain) >> 16) - gain).cycle
                if not cycle or (weight := self.weigh(cycle)) in known:
                    break
                known[weight] = cycle
                program.add([weight])
            if outweighed:
                break
        self.cycles = list(known.values())

    def good_walk(self, hub: int) -> ClosedWalk:
        """A good walk over the known cycles. It takes the whole tour only if shorter connections cost too much."""
        for cycle in self.cycles:
            is_even = self.priority[self.tail[cycle]].min() % 2 == 0
            if is_even and min(self.weigh(cycle), default=0) >= 0 and set(self.refills.values()) <= set(cycle):
                return self.named([(cycle, 1)])
        out, back = self.tree([hub]), self.reverse.tree([hub])
        weights = [self.weigh(cycle) for cycle in self.cycles]
        counts = self.repeats(self.total(self.tour([hub])), weights)
        for cycles in ([c for c, n in zip(self.cycles, counts[1:], strict=True) if n], self.cycles):
            spine = self.spine(hub)
            for cycle in cycles:
                if not np.isin(self.tail[cycle], self.tail[spine]).any():
                    node = out.nearest(np.isin(np.arange(self.size), self.tail[cycle]))
                    spine += out.path_to(node) + back.path_to(node)[::-1]
            if short := frequencies(self.weigh(spine), [self.weigh(cycle) for cycle in cycles], surely=False):
                return self._spliced(spine, cycles, short)
        ends = enumerate(zip(self.tail.tolist(), self.head.tolist(), strict=True))
        tour = [step for edge, (u, v) in ends for step in (*out.path_to(u), edge, *back.path_to(v)[::-1])]
        return self._spliced(tour, self.cycles, counts)

    @staticmethod
    def repeats(tour: Vector, cycles: Sequence[Vector]) -> Vector:
        if (counts := frequencies(tour, cycles)) is None:
            raise Fault("neither a weighting nor frequencies exist")
        return counts

    def _spliced(self, spine: list[int], cycles: Sequence[list[int]], counts: Vector) -> ClosedWalk:
        """The spine counts[0] times, with each cycle repeated where the first pass meets it."""
        first_visit = {node: at for at, node in reversed(list(enumerate(self.tail[spine].tolist())))}
        meetings = [min(first_visit.get(node, len(spine)) for node in self.tail[c].tolist()) for c in cycles]
        parts, done = [], 0
        for at, cycle, count in sorted(zip(meetings, cycles, counts[1:], strict=True)):
            if count:
                parts += [(spine[done:at], 1), (rotated(self, cycle, self.tail[spine[at]]), count)]
                done = at
        return self.named([*parts, (spine[done:], 1), (spine, counts[0] - 1)])

    def named(self, parts: Iterable[tuple[list[int], int]]) -> ClosedWalk:
        return stretches(*((self.edges[walk].tolist(), repeat) for walk, repeat in parts))


class OnePlayerGame:
    """The controller alone in a graph. Once `good_walks` ends without yielding, `layers` prove that it loses."""

    def __init__(self, graph: Graph, hints: Iterable[Vector] = ()) -> None:
        self.graph, self._peeler = graph, Peeler(graph, rival=1)
        count = graph.weight.shape[1]
        usable = [hint for hint in hints if len(hint) == count and min(hint, default=0) >= 0]
        self._guesses = dict.fromkeys([*usable, (1,) * count])

    @property
    def layers(self) -> list[Layer]:
        return self._peeler.layers

    @property
    def weightings(self) -> list[Vector]:
        """The weightings that the layers use. They serve as hints when the same loss is proved again."""
        drains = (layer for layer in self.layers if isinstance(layer, Drain))
        return [tuple(row) for layer in drains for row in layer.weightings.tolist()]

    def good_walks(self) -> Iterator[ClosedWalk]:
        """A good walk in each component that has one."""
        return (component.good_walk(hub) for component, hub in self._good_components())

    def undefeated(self) -> Array:
        """The edges of the components that have a good walk. If there are none, `layers` prove that."""
        return np.concatenate([self._peeler.live[:0], *(component.edges for component, _ in self._good_components())])

    def _good_components(self) -> Iterator[tuple[_Component, int]]:
        """The components that have a good walk, each with a node of its least priority."""
        peeler = self._peeler
        while parts := self._parts():
            tightened, won = [], []
            for part in parts:
                component = _Component(self.graph, part)
                hub = int(np.argmin(component.priority))
                component.cycles.append(component.spine(hub))
                easy = min(component.weigh(component.cycles[0]), default=0) >= 0
                if not easy and (found := component.tighten(component.total(component.tour([hub])), [*self._guesses])):
                    tightened.append((component, found))
                    if len(self._guesses) < 16:
                        self._guesses[found.weighting] = None
                else:
                    won.append(part)
                    yield component, hub
            if won:
                peeler.live = np.setdiff1d(peeler.live, np.concatenate(won))
            self._drain(tightened)

    def good_mixture(self) -> Array | None:
        """Edge counts of closed walks, each with an even least priority, that together weigh 0 or more."""
        while parts := self._parts():
            everything = _Component(self.graph, self._peeler.live)
            tour = everything.tour(np.searchsorted(everything.nodes, [self.graph.tail[p[0]] for p in parts]).tolist())
            if found := everything.tighten(everything.total(tour), [*self._guesses]):
                self._drain([(everything, found)])
                continue
            repeats = everything.repeats(everything.total(tour), [everything.weigh(c) for c in everything.cycles])
            counts = np.zeros(len(self.graph.tail), dtype=object)
            counts[everything.edges] = tour.astype(object) * repeats[0]
            for cycle, repeat in zip(everything.cycles, repeats[1:], strict=True):
                counts[everything.edges[cycle]] += repeat
            return counts
        return None

    def _parts(self) -> list[Array]:
        self._peeler.settle()
        return self._peeler.parts()

    def _drain(self, tightened: Sequence[tuple[_Component, _Tightening]]) -> None:
        if not tightened:
            return
        rows = {weighting: row for row, weighting in enumerate({found.weighting: 0 for _, found in tightened})}
        kind = np.result_type(*{found.potential.dtype for _, found in tightened})
        choice, potential = np.zeros(self.graph.size, dtype=np.int64), np.zeros(self.graph.size, dtype=kind)
        falls = np.zeros(len(self.graph.tail), dtype=bool)
        for component, found in tightened:
            choice[component.nodes], potential[component.nodes] = rows[found.weighting], found.potential
            falls[component.edges] = found.falls
        falls = falls[self._peeler.live]
        if not self._peeler.drop(Drain(exact(list(rows)), choice, potential, falls), falls):
            raise Fault("a weighting that drains the tour drains no edge")
