"""Cuts each node's levels into regions with one case each, and finds a box around what plays reach in each."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from arena import efforts
from arena.integers import Vector
from certify.core.rules import Cells
from certify.search.rules import boxes
from certify.search.rules.boxes import Box
from certify.search.rules.space import OPPONENT, UNCOVERED, Move, Space


@dataclass(eq=False, slots=True)
class Region:
    node: int
    box: Box
    case: int = UNCOVERED
    undecided: Sequence[int] = ()  # the cases that may match here, until it is split by them
    parts: list[Region] | None = None  # levels that are in none of them are out of reach

    def refine(self, pieces: Sequence[Box]) -> None:
        self.parts = [Region(self.node, piece, self.case) for piece in pieces]


class Partition:
    def __init__(self, space: Space) -> None:
        self.space, self._roots = space, dict[int, Region]()
        self._reached: list[Region] = []

    def regions(self, node: int, box: Box) -> list[Region]:
        """The unsplit regions that meet a box."""
        if node not in self._roots:
            self._roots[node] = Region(node, self.space.everything, UNCOVERED, self.space.rules.cases(node))
            if not self.space.decides(node):
                self._roots[node].case = OPPONENT
        found, pending = [], [self._roots[node]]
        while pending:
            if boxes.overlap((region := pending.pop()).box, box):
                if region.undecided:
                    self._decide(region)
                if region.parts is None:
                    found.append(region)
                else:
                    pending += region.parts
        return found

    def region_at(self, node: int, levels: Vector) -> Region | None:
        return next(iter(self.regions(node, (levels, levels))), None)

    def _decide(self, region: Region) -> None:
        case_boxes = self.space.case_boxes
        cases = [case for case in region.undecided if boxes.overlap(case_boxes[case], region.box)]
        region.undecided = ()
        if cases and boxes.includes(case_boxes[cases[0]], region.box):
            region.case = cases[0]
        elif cases:
            first = case_boxes[cases[0]]
            rest = [Region(region.node, piece, undecided=cases[1:]) for piece in boxes.outside(region.box, first)]
            region.parts = [Region(region.node, boxes.meet(region.box, first) or first, cases[0]), *rest]

    def reach(self) -> Reach:
        """Shrinks each region to a box around its reachable levels."""
        space = self.space
        first = self.regions(space.root, (space.start, space.start))[0]
        reached, growth = {first: (space.start, space.start)}, dict[Region, int]()
        queue, waiting = deque([first]), {first}
        while queue:
            waiting.remove(region := queue.popleft())
            for move in space.moves(region.node, region.case):
                after = boxes.image(reached[region], move.weight, space.caps)
                for head in self.regions(move.node, after):
                    part, known = boxes.meet(after, head.box) or after, reached.get(head)
                    if known and boxes.includes(known, part):
                        continue
                    growth[head] = growth.get(head, 0) + 1
                    reached[head] = (
                        _grown(known, part, head.box, growth[head] > efforts.REGION_GROWTHS) if known else part
                    )
                    if head not in waiting:
                        waiting.add(head)
                        queue.append(head)
        for region in self._reached:
            for piece in region.parts or [region]:
                if piece not in reached:
                    piece.parts = []
        for region, box in reached.items():
            region.box = box
        self._reached = list(reached)
        return Reach(self, self._reached)


def _grown(known: Box, part: Box, bounds: Box, widen: bool) -> Box:
    low, high = boxes.hull(known, part)
    if widen:
        low = tuple(bound if new < old else old for new, old, bound in zip(low, known[0], bounds[0], strict=True))
        high = tuple(bound if new > old else old for new, old, bound in zip(high, known[1], bounds[1], strict=True))
    return low, high


@dataclass
class Reach:
    """Regions that no play leaves, except by failing. The first holds the start."""

    partition: Partition
    regions: list[Region]
    links: list[list[tuple[Move, list[int]]]] = field(init=False)  # for each region, its moves and where they may end

    def __post_init__(self) -> None:
        space, find = self.partition.space, self.partition.regions
        self.number = {region: at for at, region in enumerate(self.regions)}
        self.links = [
            [
                (
                    move,
                    [self.number[head] for head in find(move.node, boxes.image(region.box, move.weight, space.caps))],
                )
                for move in space.moves(region.node, region.case)
            ]
            for region in self.regions
        ]

    @cached_property
    def incoming(self) -> list[list[tuple[int, Move]]]:
        incoming: list[list[tuple[int, Move]]] = [[] for _ in self.regions]
        for tail, links in enumerate(self.links):
            for move, heads in links:
                for head in heads:
                    incoming[head].append((tail, move))
        return incoming

    def failures(self) -> Iterator[tuple[int, Box, Move | None]]:
        """The levels at which no row matches, and those from which a move runs out."""
        for at, region in enumerate(self.regions):
            if region.case == UNCOVERED:
                yield at, region.box, None
            for move, _ in self.links[at]:
                for d, (level, weight) in enumerate(zip(region.box[0], move.weight, strict=True)):
                    if level + weight < 0:
                        yield at, boxes.cut(region.box, d, -weight)[0], move

    def cells(self) -> Cells:
        places = [(region.node, region.case, region.box) for region in self.regions]
        return self.partition.space.cells(places, [heads for links in self.links for _, heads in links])
