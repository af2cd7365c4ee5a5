"""Short plays on which a controller fails."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from arena import efforts
from arena.claim import Claim
from arena.integers import Array
from arena.play import Stretch, Walk, stretches
from certify.core.overflow import with_rooms
from certify.core.product import Graph
from certify.core.replay import effect
from certify.search.paths import Digraph, Needs, SearchTree, rotated
from certify.search.ranks import Peeler


@dataclass(frozen=True)
class Failure:
    reason: str
    walk: Walk
    dimension: int | None = None


def lasso(graph: Graph, tree: SearchTree, cycle: Sequence[int]) -> Walk:
    """The cycle with the shortest prefix that reaches it."""
    wanted = np.zeros(graph.size, dtype=bool)
    wanted[graph.tail[list(cycle)]] = True
    entry = tree.nearest(wanted)
    return Walk.lasso(tree.path_to(entry), rotated(graph, cycle, entry))


def lead_in(graph: Graph, tree: SearchTree, cycle: tuple[Stretch, ...]) -> Walk:
    """Like `lasso`, for a closed walk with repeat counts."""
    if len(cycle) == 1:
        return lasso(graph, tree, cycle[0].edges)
    return Walk(stretches((tree.path_to(graph.tail[cycle[0].edges[0]]), 1)), cycle)


def demanding_path(graph: Graph, levels: Needs, node: int) -> list[int]:
    """The path from a node that uses up all of its level."""
    path = []
    while levels.via[node] >= 0:
        path.append(int(levels.via[node]))
        node = graph.head[path[-1]]
    return path


def trap_tour(graph: Graph, action: Array, part: Array) -> list[int]:
    """A closed walk that shows all that can happen if the opponent heads for a component's least priority.

    Edges with one `action` are the outcomes of a coin, and the component's edges `part` include all of them or none.
    """
    hub = int(graph.tail[part[np.argmin(graph.priority[graph.tail[part]])]])
    inside = Digraph.of(graph, part)
    back = inside.reverse.tree([hub])
    nearer = np.append(back.via[back.via >= 0], inside.cycle_through(hub)[0])
    edges = part[np.isin(action[part], action[part[nearer]])]
    edges = edges[Digraph.of(graph, edges).tree([hub]).reached[graph.tail[edges]]]
    kept = Digraph.of(graph, edges)
    out, back = kept.tree([hub]), kept.reverse.tree([hub])
    untaken: dict[int, list[int]] = defaultdict(list)
    for edge, tail in enumerate(kept.tail.tolist()):
        untaken[tail].append(edge)
    tour: list[int] = []
    for node in out.order.tolist():
        while untaken[node]:
            tour += out.path_to(at := node)
            while untaken[at]:
                tour.append(untaken[at].pop())
                at = int(kept.head[tour[-1]])
            tour += back.path_to(at)[::-1]
    return list(edges[tour].tolist())


class Failures:
    """The ways in which the controller can fail in a product."""

    def __init__(self, graph: Graph, claim: Claim) -> None:
        self.graph, self.claim, self.digraph = graph, claim, Digraph.of(graph)
        self.tree = self.digraph.tree(graph.roots)
        self._work = 0

    def stuck(self) -> Iterator[Failure]:
        stops = np.bincount(self.graph.tail, minlength=self.graph.size) == 0
        for node in self.tree.order[stops[self.tree.order]]:
            yield Failure("move", Walk.lasso(self.tree.path_to(node)))

    def energy(self, d: int, levels: Needs) -> Iterator[Failure]:
        """Plays on which dimension d runs out, given its levels on the whole graph."""
        credit = self.claim.starting_credit(self.graph.weight.shape[1])[d]
        cap = self.claim.cap[d] if self.claim.cap else None
        if credit is None:
            walks = self._varied(lambda edges: self.draining(d, edges)) if levels.cycle else iter(())
        elif levels.cycle:
            lassos = self._varied(lambda edges: self.draining(d, edges))
            walks = (self._until_empty(walk, d, credit, cap) for walk in lassos)
        else:
            walks = self._overdrawn(levels, credit, cap)
        for number, walk in enumerate(walks):
            if number == 0 and credit is not None and self._may_be_shorter(d, credit, walk):
                self._work = efforts.EXHAUSTION_SHORTENING
                path = self._lightest(d, self.graph.roots.tolist(), credit, cap, walk.length)
                walk = Walk.lasso(path) if path else walk
            yield Failure("energy", walk, d)

    def _is_refilled(self, edges: Sequence[int], d: int) -> bool:
        return self.graph.endless is not None and bool(self.graph.endless[list(edges), d].any())

    def _may_be_shorter(self, d: int, credit: int, walk: Walk) -> bool:
        """Whether a search step by step could use up the credit sooner than the walk, and within its allowance."""
        worst = -int(self.graph.weight[:, d].min(initial=0))
        return credit < min(efforts.EXHAUSTION_SHORTENING, walk.length - 1) * worst

    def parity(self) -> Iterator[Failure]:
        if self.graph.outcome is None:
            return (Failure("parity", walk) for walk in self._varied(self._odd))
        return (Failure("parity", walk) for walk in self._traps())

    def _traps(self) -> Iterator[Walk]:
        """Lassos whose cycle has an odd least priority, and takes every edge of each fair coin on it."""
        graph, peeler = self.graph, Peeler(self.graph, rival=2)
        peeler.settle()
        assert graph.outcome is not None
        action = np.where(graph.outcome >= 0, len(graph.tail) + graph.tail, np.arange(len(graph.tail)))
        distance = np.zeros(graph.size, dtype=np.int64)
        distance[self.tree.order] = np.arange(len(self.tree.order))
        for part in sorted(peeler.parts(), key=lambda part: distance[graph.tail[part]].min()):
            yield lasso(graph, self.tree, trap_tour(graph, action, part[np.argsort(distance[graph.tail[part]])]))

    def _varied(self, find: Callable[[Array], Walk | None]) -> Iterator[Walk]:
        """Lassos with different cycles: each one found is followed by searches without one of its edges."""
        everything = np.arange(len(self.graph.tail))
        pending, seen = deque([frozenset[int]()]), set()
        while pending:
            banned = pending.popleft()
            if walk := find(np.delete(everything, list(banned))):
                cycle = frozenset(walk.cycle[0].edges)
                if cycle not in seen:
                    seen.add(cycle)
                    pending.extend(banned | {edge} for edge in sorted(cycle)[:20])
                    yield walk

    def draining(self, d: int, edges: Array) -> Walk | None:
        part = Digraph.of(self.graph, edges)
        if not (cycle := part.levels(self.graph.weight[edges, d]).cycle):
            return None
        best, self._work = lasso(self.graph, self.tree, edges[cycle].tolist()), efforts.LASSO_SHORTENING
        component = part.components()[0]
        allowed = np.zeros(len(self.graph.tail), dtype=bool)
        allowed[edges] = component[part.tail] == component[part.head]
        for node in map(int, self.tree.order):
            prefix = self.tree.path_to(node)
            if len(prefix) + 1 >= best.length or self._work <= 0:
                break
            self._work -= len(prefix) + 1
            if cycle := self._lightest(d, [node], 0, None, best.length - len(prefix) - 1, node, allowed):
                best = Walk.lasso(prefix, cycle)
        return best

    def _odd(self, edges: Array) -> Walk | None:
        """Among the nearest nodes that are the odd least priority of some cycle, the shortest lasso."""
        graph, peeler = self.graph, Peeler(self.graph, rival=2)
        peeler.live = edges
        peeler.settle()
        if not len(live := peeler.live):
            return None
        tail = graph.tail[live]
        least = np.full(graph.size, graph.priority.max(), dtype=graph.priority.dtype)
        np.minimum.at(least, peeler.component[tail], graph.priority[tail])
        sure = np.isin(np.arange(graph.size), tail) & (graph.priority == least[peeler.component])
        odd = (np.isin(np.arange(graph.size), tail) & (graph.priority % 2 == 1))[self.tree.order]
        walks = []
        for node in [self.tree.nearest(sure), *self.tree.order[odd][: min(200, efforts.LASSO_SHORTENING // len(live))]]:
            above = live[graph.priority[tail] >= graph.priority[node]]
            if cycle := Digraph.of(graph, above).cycle_through(node):
                walks.append(lasso(graph, self.tree, above[cycle].tolist()))
        return min(walks, key=lambda walk: walk.length)

    def _overdrawn(self, levels: Needs, credit: int, cap: int | None) -> Iterator[Walk]:
        over = np.zeros(self.graph.size, dtype=bool) if cap is None else levels.level > cap
        over[self.graph.roots] |= levels.level[self.graph.roots] > credit
        if over.any():
            node = self.tree.nearest(over)
            yield Walk.lasso(self.tree.path_to(node) + demanding_path(self.graph, levels, node))

    def _lightest(
        self,
        d: int,
        sources: list[int],
        energy: int,
        cap: int | None,
        steps: int,
        goal: int = -1,
        allowed: Array | None = None,
    ) -> list[int]:
        """The shortest path of at most `steps` edges that ends below 0, at `goal` if given. Empty if none is found.

        The path can pass a node only with less energy than every earlier visit of that node had, so other visits are
        skipped.
        """
        (start, order), head, weight = self.graph.outgoing, self.graph.head, self.graph.weight[:, d]
        lowest = dict.fromkeys(sources, energy)
        frontier: dict[int, tuple[int, int]] = dict.fromkeys(sources, (energy, -1))
        history: list[tuple[int, int]] = []  # (edge, position of the step before)
        while frontier and steps > 0 and self._work > 0:
            reached, steps = {}, steps - 1
            for node, (energy, before) in frontier.items():
                for edge in order[start[node] : start[node + 1]].tolist():
                    self._work -= 1
                    v, after = int(head[edge]), energy + int(weight[edge])
                    after = after if cap is None else min(after, cap)
                    if self._is_refilled([edge], d):
                        continue
                    if (allowed is None or allowed[edge]) and after < lowest.get(v, after + 1):
                        lowest[v], reached[v] = after, (after, len(history))
                        history.append((edge, before))
                        if after < 0 and goal in (-1, v):
                            path = [edge]
                            while before >= 0:
                                edge, before = history[before]
                                path.append(edge)
                            return path[::-1]
            frontier = reached
        return []

    def _until_empty(self, walk: Walk, d: int, credit: int, cap: int | None) -> Walk:
        """A draining lasso, cut at the edge on which the credit runs out.

        If its prefix has an endless refill there is no such edge, and the lasso stays whole.
        """
        prefix, cycle = walk.prefix[0].edges if walk.prefix else (), walk.cycle[0].edges
        if self._is_refilled(prefix, d):
            return walk

        def survives(lead: int, laps: int, rest: int) -> bool:
            need = effect(self.graph, stretches((prefix[:lead], 1), (cycle, laps), (cycle[:rest], 1)), d, cap).need
            return need is not None and need <= credit

        if not survives(len(prefix), 0, 0):
            return Walk.lasso(prefix[: last_where(lambda lead: survives(lead, 0, 0)) + 1])
        laps = last_where(lambda laps: survives(len(prefix), laps, 0))
        rest = last_where(lambda rest: survives(len(prefix), laps, rest)) + 1
        return Walk(stretches((prefix, 1), (cycle, laps), (cycle[:rest], 1)))


def loses(graph: Graph, claim: Claim) -> bool:
    """Whether the controller fails on some play, without building that play. Every edge must be reachable."""
    if not np.isin(np.append(graph.head, graph.roots), graph.tail).all():
        return True
    graph, claim = with_rooms(graph, claim)
    digraph = Digraph.of(graph)
    for d, credit in enumerate(claim.starting_credit(graph.weight.shape[1])):
        found = digraph.levels(graph.weight[:, d])
        if found.cycle or (credit is not None and found.level[graph.roots].max() > credit):
            return True
        cap = claim.caps(graph.weight.shape[1])[d]
        if cap is not None and found.level.max() > cap:
            return True
    peeler = Peeler(graph, rival=2)
    peeler.settle()
    return len(peeler.live) > 0


def last_where(holds: Callable[[int], bool]) -> int:
    """The greatest number for which a condition holds, when it holds from 0 up to there."""
    low, high = 0, 1
    while holds(high):
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low
