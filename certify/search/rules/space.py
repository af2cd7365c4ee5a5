"""The positions that a controller which reads levels moves through, in the terms of `arena/pieces.py`.

A position is a place with levels. Here the dimensions are reordered so that those which the controller reads come
first, and every dimension has a top: its cap, or else one that the caller chooses for the search.
"""

import copy
import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from arena import efforts
from arena.integers import Vector
from arena.pieces import Pieces, Shift, box_set, meet, of_slabs, shifted, union, without
from arena.prepared import Prepared
from arena.rules import AtLeast
from certify.core.places import NO_TREE, Places
from certify.core.splits import NO_CASE, Splits


class Move(NamedTuple):
    """All the cases of a place that take the same edge to the same place."""

    tail: int
    edge: int
    head: int
    readings: Pieces  # at which it is taken
    guard: Pieces  # the levels at which it may be taken
    low: Vector  # from `low` to `high`: the amounts that the edge may add
    high: Vector
    forwards: tuple[Shift, ...]
    backwards: tuple[Shift, ...]


class Space:
    """With `sides`, linear conditions are blurred to a grid. In a square that one cuts, both outcomes count."""

    def __init__(
        self, game: Prepared, places: Places, tops: Vector, floors: Vector = (), sides: Vector = (), exact: bool = False
    ) -> None:
        """`tops` and `floors` are in the game's order. A level below its floor counts as a failure.

        Unless `exact`, a set that is reached also holds all higher levels, in dimensions where more is never worse.
        """
        self.game, self.places, self.tested = game, places, len(places.rules.tested)
        self.order = order_of(places)
        self.tops, self.floors = self.ordered(tops), self.ordered(floors or (0,) * len(tops))
        self.sides, self.errors = sides or (1,) * len(tops), self.ordered(game.errors)[: self.tested]
        self.is_blurred = any(side > 1 for side in self.sides)
        self.overflows = tuple(d in game.claim.overflows for d in self.order)
        self.monotone = tuple(at >= self.tested and not loses and not exact for at, loses in enumerate(self.overflows))
        self.first = tuple(
            top if low is None else min(low, top) for low, top in zip(self.ordered(game.credit), self.tops, strict=True)
        )
        highest = zip(self.ordered(game.claim.highest_credit(len(tops))), self.tops, self.monotone, strict=True)
        self.start = self.box(self.first, [top if more or high is None else high for high, top, more in highest])
        self.roots: list[int] = places.roots.tolist()
        self._sets: dict[tuple[int, tuple[bool, ...]], tuple[Pieces, Pieces]] = {}
        self._halves: dict[tuple[AtLeast, bool], Pieces] = {}
        self.moves: list[list[Move]] = [[] for _ in places.state]
        self.stuck: list[Pieces] = [False] * len(self.moves)  # the levels at which some reading meets no case
        self._find_moves()

    def with_floors(self, floors: Vector) -> "Space":
        space = copy.copy(self)
        space.floors = self.ordered(floors)
        vars(space).pop("failing", None)
        return space

    def ordered(self, values: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(values[d] for d in self.order)

    def in_game_order(self, values: Sequence[int]) -> Vector:
        """Dimensions that are left out at the end get 0."""
        given = dict(zip(self.order, values, strict=False))
        return tuple(given.get(d, 0) for d in range(len(self.order)))

    def box(self, low: Sequence[int], high: Sequence[int]) -> Pieces:
        return box_set(low, high, self.tops[: len(low)])

    def _find_moves(self) -> None:
        places, first = self.places, self.places.first_move.tolist()
        ends = list(zip(places.edge.tolist(), places.head.tolist(), strict=True))
        rows: dict[tuple[Vector, Vector], Any] = {}
        lows, highs = (
            list(map(tuple, each[:, list(self.order)].tolist()))
            for each in (self.game.weight[places.edge], self.game.highest[places.edge])
        )
        for place, tree in enumerate(places.tree.tolist()):
            own = ends[first[place] : first[place + 1]]
            if tree != NO_TREE:
                self.stuck[place] = self.firing(tree, (False,) * len(own) + (True,))[1]
            for end in dict.fromkeys(own):
                sets = (True, True) if tree == NO_TREE else self.firing(tree, (*(each == end for each in own), False))
                at = first[place] + own.index(end)
                if (amounts := (lows[at], highs[at])) not in rows:
                    rows[amounts] = (*amounts, *self._shifts(*amounts))
                if sets[0] is not False:
                    self.moves[place].append(Move(place, *end, *sets, *rows[amounts]))

    def _shifts(self, low: Vector, high: Vector) -> tuple[tuple[Shift, ...], tuple[Shift, ...]]:
        """Where more is never worse, only the low amount counts, and a set that is reached holds all higher levels."""
        forwards, backwards = [], []
        for least, most, top, loses, monotone in zip(low, high, self.tops, self.overflows, self.monotone, strict=True):
            most = least if monotone else most
            forwards.append(Shift(least, most, top, extends=monotone, folds=not loses))
            backwards.append(Shift(-most, -least, top, extends=not loses))
        return tuple(forwards), tuple(backwards)

    def firing(self, tree: int, wanted: tuple[bool, ...]) -> tuple[Pieces, Pieces]:
        """The readings that lead to the wanted leaves of a tree, and the levels that may be read as one of them.

        The last entry of `wanted` is for the leaf NO_CASE.
        """
        if (tree, wanted) not in self._sets:
            readings = self._readings(self.places.trees[tree], wanted)
            self._sets[tree, wanted] = readings, self._read_as(readings)
        return self._sets[tree, wanted]

    def _read_as(self, readings: Pieces) -> Pieces:
        """The levels that may be read as one of these."""
        blur = tuple(Shift(-error, error, top) for error, top in zip(self.errors, self.tops, strict=False))
        return shifted(readings, blur) if any(self.errors) else readings

    def sides_of_tests(self, place: int) -> list[Pieces]:
        """For each linear test of the place and each of its outcomes, the levels at which it may have that outcome."""
        tree = self.places.tree[place]
        tests = {entry: None for entry in self.places.trees[tree] if type(entry) is AtLeast} if tree != NO_TREE else {}
        return [self._read_as(self._half(test, holds)) for test in tests for holds in (False, True)]

    def _readings(self, tree: Splits, wanted: tuple[bool, ...]) -> Pieces:
        done: list[Pieces] = []
        for entry in reversed(tree):
            if isinstance(entry, int):
                done.append(wanted[entry if entry != NO_CASE else -1])
                continue
            failing, holding = done.pop(), done.pop()
            if failing is holding:
                done.append(failing)
            elif isinstance(entry, AtLeast):
                done.append(union(meet(failing, self._half(entry, False)), meet(holding, self._half(entry, True))))
            else:
                above = self.box([entry[1] if d == entry[0] else 0 for d in self.order[: self.tested]], self.tops)
                done.append(union(without(failing, above), meet(holding, above)))
        return done[0]

    def _half(self, test: AtLeast, holds: bool) -> Pieces:
        """The squares of the grid in which a linear test has this outcome somewhere."""
        if (test, holds) not in self._halves:
            factors = self.ordered(test.factors)[: self.tested]
            factors, bound = (factors, test.bound) if holds else (tuple(-each for each in factors), 1 - test.bound)
            self._halves[test, holds] = half_space(factors, bound, self.tops, self.sides)
        return self._halves[test, holds]

    @cached_property
    def incoming(self) -> list[list[Move]]:
        incoming: list[list[Move]] = [[] for _ in self.moves]
        for moves in self.moves:
            for move in moves:
                incoming[move.head].append(move)
        return incoming

    @cached_property
    def failing(self) -> list[Pieces]:
        """For each place, the levels from which the play can fail at once."""
        failing, risky = list(self.stuck), dict[tuple[Vector, Vector], Pieces]()
        for moves in self.moves:
            for move in moves:
                if (move.low, move.high) not in risky:
                    risky[move.low, move.high] = without(True, self.box(*self.safe_box(move)))
                failing[move.tail] = union(failing[move.tail], meet(move.guard, risky[move.low, move.high]))
        return failing

    def safe_box(self, move: Move) -> tuple[list[int], list[int]]:
        """The levels at which no amount of the move ends below the floor, or overflows."""
        low = [floor - least for floor, least in zip(self.floors, move.low, strict=True)]
        return low, [top - most * loses for top, most, loses in zip(self.tops, move.high, self.overflows, strict=True)]

    @cached_property
    def latest_first(self) -> list[int]:
        """The places, each after those that it leads to, except where a cycle closes."""
        order, seen = [], set(self.roots)
        path = [(root, iter(self.moves[root])) for root in self.roots]
        while path:
            head = next((move.head for move in path[-1][1] if move.head not in seen), None)
            if head is None:
                order.append(path.pop()[0])
            else:
                seen.add(head)
                path.append((head, iter(self.moves[head])))
        return order


def order_of(places: Places) -> Vector:
    """The game's dimension at each depth of a set."""
    return (*places.rules.tested, *(d for d in range(places.dimensions) if d not in places.rules.tested))


class TooFine(Exception):
    """A linear condition has too many stairs on this grid."""


def half_space(factors: Vector, bound: int, tops: Vector, sides: Vector) -> Pieces:
    """The squares of a grid in which factors · levels ≥ bound holds somewhere. With sides of 1 that is exact."""
    related = [d for d, factor in enumerate(factors) if factor]
    if math.prod(tops[d] // sides[d] + 1 for d in related[:-1]) > efforts.STAIRS:
        raise TooFine

    def from_depth(d: int, bound: int) -> Pieces:
        if not any(factors[d:]):
            return bound <= 0
        factor, top, side = factors[d], tops[d], sides[d]
        if factor > 0 and not any(factors[d + 1 :]):
            return box_set([-(-bound // factor) // side * side], [top], [top])
        if factor < 0 and not any(factors[d + 1 :]):
            return box_set([0], [(bound // factor // side + 1) * side - 1], [top])
        cuts = range(0, top + 1, side) if factor else range(1)
        best = (factor * (min(cut + side - 1, top) if factor > 0 else cut) for cut in cuts)
        return of_slabs(cuts, [from_depth(d + 1, bound - amount) for amount in best])

    return from_depth(0, bound)


def splits_of(pieces: Pieces, order: Vector) -> Splits:
    """A balanced tree with a leaf 1 for each box of a set or a labelling.

    `order` has the game's dimension at each depth of the set.
    """
    tree: list[Any] = []

    def add(part: Pieces, depth: int, first: int, last: int) -> None:
        """The slabs at the even positions from `first` to `last` of the part."""
        while first < last:
            middle = (first + last) // 4 * 2
            tree.append((order[depth], part[middle + 1]))
            add(part, depth, first, middle)
            first = middle + 2
        if type(slab := part[first]) is tuple:
            add(slab, depth + 1, 0, len(slab) - 1)
        else:
            tree.append(int(slab is not False))

    add((pieces,), -1, 0, 0)
    return tree
