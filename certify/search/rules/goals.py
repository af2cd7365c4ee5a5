"""Decides whether the plays within a safe invariant meet the priorities. It finds layers, or else an odd cycle.

Where the cells still have an odd cycle, the positions that cannot keep to it are peeled off one set after another. Each
such set becomes cells of its own, which ranks them. What is left at the end lies on a real odd cycle. Only the levels
that the controller reads matter here, so all sets in this file have those dimensions alone.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import count
from typing import Any

import numpy as np

from arena import efforts, limits
from arena.integers import Array, Vector, exact
from arena.numbering import Numbering
from arena.pieces import Pieces, leaf_at, meet, relabelled, shifted, union, without
from arena.play import Play, Walk, edges_of
from arena.prepared import Prepared
from arena.scheduling import Charged, Search, in_turns
from certify.core.layers import Drain, Floors, Layer
from certify.core.product import Graph
from certify.core.rules import Boxed, Unrolled
from certify.core.splits import Splits
from certify.search.frequencies import OnePlayerGame
from certify.search.lassos import lasso, trap_tour
from certify.search.paths import Digraph
from certify.search.rules.closure import Closure, Effort, image, lowest
from certify.search.rules.plays import begun, pick_of, picks_along, stretch_of
from certify.search.rules.safety import Safe, probes
from certify.search.rules.space import Move, Space, splits_of

_LINK_EFFORT = 300


def goals(game: Prepared, safe: Safe, evidence: Boxed) -> Search[Boxed | Play]:
    """Completes the evidence with an invariant and layers. With linear tests, it may end without a result."""
    space = safe.space
    if (labels := _labels_for_linear_tests(game, safe, evidence)) is None:
        return iter(())
    if not np.any(game.priority[space.places.state] % 2):
        return iter([_without_goals(game, safe, replace(evidence, invariant=_trees(space, labels, safe.sets)))])
    ranking = _Ranking(game, safe, evidence, labels).run()
    if space.is_blurred:
        return ranking
    return in_turns(ranking, Charged(probes(space, "parity"), 2, efforts.BACKWARDS_FIRST))


def _trees(space: Space, labels: Sequence[Pieces], sets: Sequence[Pieces]) -> list[Splits]:
    """An invariant in which positions share a cell only if they share a label."""
    return [
        splits_of(levels if own == 2 else meet(own, levels), space.order)
        for own, levels in zip(labels, sets, strict=True)
    ]


def _set_apart(labels: Pieces, levels: Pieces, fresh: Iterator[int]) -> Pieces:
    renamed: dict[int, int] = defaultdict(fresh.__next__)
    return union(relabelled(meet(labels, levels), renamed.__getitem__), labels)


def _labels_for_linear_tests(game: Prepared, safe: Safe, evidence: Boxed) -> list[Pieces] | None:
    """Labels with which the core finds the sets safe, or None if none are found.

    Where a linear test cuts a cell, the core takes the moves of both sides from all of the cell. If that leaves the
    sets, the cells are cut along the tests. Under a sensor error even that may not be enough.
    """
    space, fresh = safe.space, count(4, 2)
    labels: list[Pieces] = [2] * len(safe.sets)

    def are_safe() -> bool:
        unrolled = Unrolled(game, replace(evidence, invariant=_trees(space, labels, safe.sets)))
        steps, stores = unrolled.steps, list(game.claim.overflows)
        lasts = (steps.lowest >= exact(evidence.floors or [0])).all()
        fits = (steps.highest[:, stores] <= unrolled.cells.top[stores]).all()
        return bool(lasts and fits and not unrolled.is_stuck and (unrolled.links.head >= 0).all())

    if not space.places.rules.linear or evidence.lemmas or are_safe():
        return labels
    for place in range(len(labels)):
        for side in space.sides_of_tests(place):
            labels[place] = _set_apart(labels[place], side, fresh)
    return labels if are_safe() else None


def _without_goals(game: Prepared, safe: Safe, evidence: Boxed) -> Boxed:
    """Where every priority is even, one layer with the same floor at every cell settles the parity."""
    if not safe.is_reached:
        evidence = reached_part(game, evidence)[0]
    cells = sum(tree.count(1) for tree in evidence.invariant)
    return replace(evidence, layers=[Floors(np.full(cells, game.priority[safe.space.places.state].max() + 2))])


def reached_part(game: Prepared, evidence: Boxed) -> tuple[Boxed, Unrolled]:
    """The evidence without the cells that no link leads to, and its steps."""
    unrolled = Unrolled(game, evidence)
    cells, (step, head) = unrolled.cells, unrolled.links
    reached = Digraph(len(cells.place), unrolled.steps.cell[step], head).tree(unrolled.beginnings.head).reached
    if reached.all():
        return evidence, unrolled
    dropped, position = set(cells.entry[~reached].tolist()), count()
    trees = [_pruned([0 if next(position) in dropped else entry for entry in tree]) for tree in evidence.invariant]
    evidence = replace(evidence, invariant=trees)
    return evidence, Unrolled(game, evidence)


def _pruned(tree: list[Any]) -> list[Any]:
    """A test with the leaf 0 on both sides becomes that leaf."""
    backwards: list[Any] = []
    for entry in reversed(tree):
        if type(entry) is tuple and backwards[-2:] == [0, 0]:
            backwards.pop()
        else:
            backwards.append(entry)
    return backwards[::-1]


def layers_on(graph: Graph, columns: list[int]) -> tuple[list[Layer], Array]:
    """Layers that drain only these columns of the weights, and the edges that are still live after them."""
    search = OnePlayerGame(
        replace(
            graph, weight=graph.weight[:, columns], endless=None if graph.endless is None else graph.endless[:, columns]
        )
    )
    live = search.undefeated()
    layers = list(search.layers)
    for at, layer in enumerate(layers):
        if isinstance(layer, Drain):
            weightings = np.zeros((len(layer.weightings), graph.weight.shape[1]), dtype=layer.weightings.dtype)
            weightings[:, columns] = layer.weightings
            layers[at] = replace(layer, weightings=weightings)
    return layers, live


class _Ranking:
    def __init__(self, game: Prepared, safe: Safe, evidence: Boxed, labels: list[Pieces]) -> None:
        self.game, self.space, self.sets, self.evidence = game, safe.space, list(safe.sets), evidence
        self.depth, self.priority = safe.space.tested, game.priority[safe.space.places.state].tolist()
        coins = game.fair_coins
        self.is_coin = [False] * len(self.sets) if coins is None else coins[safe.space.places.state].tolist()
        self._fresh, self.labels = count(3, 2), labels  # the given labels are even
        for moves in self.space.moves:
            for move in moves:
                self._set_apart(move.tail, move.guard)

    def _set_apart(self, place: int, levels: Pieces) -> None:
        self.labels[place] = _set_apart(self.labels[place], levels, self._fresh)

    def run(self) -> Search[Boxed | Play]:
        space, allowance, peeling = self.space, efforts.FIRST_RANKING, None
        tested = list(space.order[: self.depth])
        while True:
            trees = _trees(space, self.labels, self.sets)
            evidence, unrolled = reached_part(self.game, replace(self.evidence, invariant=trees))
            graph = unrolled.graph()
            layers, live = layers_on(graph, [*tested, *(len(space.order) + d for d in tested)])
            if not len(live):
                yield replace(evidence, layers=layers)
            yield (spent := _LINK_EFFORT * len(graph.tail))
            peeling = peeling or self._peel(unrolled, np.unique(graph.tail[live]))
            allowance, spent = max(2 * allowance, spent), 0
            while peeling and spent < allowance:
                step = next(peeling, None)
                if step is None:
                    peeling = None
                elif isinstance(step, Play) and space.is_blurred:
                    return
                else:
                    spent += step if isinstance(step, int) else 0
                    yield step

    def _peel(self, unrolled: Unrolled, live: Array) -> Search[Play]:
        """Ranks the positions of the live cells, for the least priority among them, which is odd."""
        space, cells, tested = self.space, unrolled.cells, list(self.space.order[: self.depth])
        staying: list[Pieces] = [False] * len(self.sets)
        boxes = zip(
            cells.place[live].tolist(),
            cells.low[live][:, tested].tolist(),
            cells.high[live][:, tested].tolist(),
            strict=True,
        )
        for place, low, high in boxes:
            staying[place] = union(staying[place], space.box(low, high))
        odd = min(self.priority[place] for place in cells.place[live].tolist())
        while True:
            yield from self._trim(staying)
            seeds = [
                levels if priority == odd else False for levels, priority in zip(staying, self.priority, strict=True)
            ]
            returning = Closure(space, seeds, list(staying), self.depth)
            yield from returning.sweep(until_start=False)
            if returning.sets == staying:
                break
            for place, levels in enumerate(returning.sets):
                self._set_apart(place, without(staying[place], levels))
            staying = list(returning.sets)
        if any(levels is not False for levels in staying):
            leading = Closure(
                space, staying, [relabelled(levels, bool, self.depth) for levels in self.sets], self.depth
            )
            yield from leading.sweep()
            if (root := leading.root) is not None:
                yield self._lasso(root, leading, returning) if not space.is_blurred else Play("", 0, Walk())
            self.sets = list(map(without, self.sets, leading.sets))

    def _trim(self, staying: list[Pieces]) -> Iterator[int]:
        """Takes off the positions that have no step into the sets, and the coins with an outcome that has none."""
        space, effort = self.space, Effort()
        waiting = {place for place, levels in enumerate(staying) if levels is not False}
        position = {place: at for at, place in enumerate(space.latest_first)}
        while waiting:
            moves = 0
            for place in (
                space.latest_first if 8 * len(waiting) > len(position) else sorted(waiting, key=position.__getitem__)
            ):
                if place not in waiting:
                    continue
                waiting.remove(place)
                ways = [
                    meet(shifted(staying[move.head], move.backwards[: self.depth]), move.guard)
                    for move in space.moves[place]
                ]
                moves += 3 * len(ways)
                for kept in ways if self.is_coin[place] else [reduce(union, ways, False)]:
                    if (gone := without(staying[place], kept)) is not False:
                        self._set_apart(place, gone)
                        staying[place] = meet(staying[place], kept)
                        waiting.update(move.tail for move in space.incoming[place] if staying[move.tail] is not False)
            yield effort.spent(moves)
            effort.resume()

    def _lasso(self, root: int, leading: Closure, returning: Closure) -> Play:
        """The opponent heads for the odd priority again and again, while each coin falls in every way."""
        space, first = self.space, leading.start(root)
        lead = leading.way(root, first)
        begin = (lead[-1][0].head, lead[-1][1]) if lead else (root, first)
        number = Numbering(begin, most=limits.REPLAYED_STEPS, whole="a play that the rules lose")
        links = [
            (tail, number[move.head, after], move)
            for tail, at in enumerate(number.met)
            for move, after in self._steps(returning, *at)
        ]
        tail, head = np.array([link[:2] for link in links]).T
        priority = self.game.priority[space.places.state[[place for place, _ in number.met]]]
        graph = Graph(priority, np.array([0]), tail, head, np.zeros((len(links), 0), dtype=np.int64))
        component, rank = Digraph.of(graph).components()
        tour = trap_tour(graph, tail, np.flatnonzero(component[tail] == component[np.argmin(rank)]))
        walk = lasso(graph, Digraph.of(graph).tree([0]), tour)
        prefix, cycle = (
            [pick_of(space, links[at][2], number.met[tail[at]][1], number.met[head[at]][1]) for at in edges_of(part)]
            for part in (walk.prefix, walk.cycle)
        )
        return begun(
            space,
            root,
            first,
            "parity",
            Walk(stretch_of([*picks_along(space, first, lead), *prefix]), stretch_of(cycle)),
        )

    def _steps(self, returning: Closure, place: int, levels: Vector) -> list[tuple[Move, Vector]]:
        """One step that stays in the sets and makes progress, and at a coin one for each other outcome."""
        steps = {step[0].edge: step} if (step := returning.step(place, levels)) else {}
        for move in self.space.moves[place]:
            ends = meet(image(self.space, move, levels), returning.sets[move.head])
            if leaf_at(move.guard, levels) and ends is not False and (self.is_coin[place] or not steps):
                steps.setdefault(move.edge, (move, lowest(self.space, ends, self.depth)))
        return list(steps.values())
