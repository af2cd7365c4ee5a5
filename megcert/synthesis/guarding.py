"""What a table does at all levels that are won, and what is done in its place where that would lose."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from arena.errors import LimitReached
from arena.integers import Vector
from arena.pieces import Pieces, Shift, box_set, boxes_of, meet, shifted, union_of, without
from arena.prepared import Prepared
from arena.rules import Rules
from certify.search.rules.space import TooFine, half_space
from certify.shields import Won
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.cases import Case, collected, needs_cap
from megcert.strategies.rules.following import asked_states

AS_ASKED, OVERRULED = 0, 1
Move = tuple[int, int]  # an edge, and the memory after it


class Patch(NamedTuple):
    """Some readings at one node, which is a state with a memory as in `Rules`."""

    node: int
    readings: Pieces
    asked: Move | None  # None where no row applies
    made: Move


def tops_of(game: Prepared) -> Vector:
    """A table reads no level that lacks a cap, so such a dimension has the one level 0 here."""
    return tuple(cap or 0 for cap in game.caps)


class Guarding:
    """Under a sensor error, an edge counts as allowed at a reading if it is at every won level that may be meant."""

    def __init__(self, game: Prepared, won: Won, allowed: Mapping[int, Pieces], preferred: Sequence[str]) -> None:
        self.game, self.tops, self._won, self._allowed = game, tops_of(game), won, allowed
        self._actions, self._preferred = Actions(game), preferred
        self._blur = tuple(Shift(-error, error, top) for error, top in zip(game.errors, self.tops, strict=True))
        self._readings = cache(self._read_as)

    def patches(self, rules: Rules) -> Iterator[Patch]:
        """They do not overlap, and cover every reading of a won level."""
        for state in np.flatnonzero(asked_states(self.game)).tolist():
            won = self._won.levels[state]
            if self.game.degree[state] == 1 and rules.size == 1:
                continue
            risky = {edge: self._readings(without(won, self._allowed[edge])) for edge in self.game.edges_from(state)}
            for node in range(state * rules.size, (state + 1) * rules.size) if won is not False else ():
                yield from self._at(rules, node, risky)

    def _read_as(self, levels: Pieces) -> Pieces:
        """The readings that some of these levels may give. Only those that a table must tell apart need a cap."""
        boxes = list(boxes_of(levels, self._won.tops))
        return shifted(union_of([box_set(self._capped(*box), box[1], self.tops) for box in boxes]), self._blur)

    def _capped(self, low: Vector, high: Vector) -> list[int]:
        for d, cap in enumerate(self.game.caps):
            if cap is None and high[d] < self._won.tops[d]:
                raise needs_cap(self.game, d)
        return [0 if cap is None else level for level, cap in zip(low, self.game.caps, strict=True)]

    def _at(self, rules: Rules, node: int, risky: Mapping[int, Pieces]) -> Iterator[Patch]:
        state, memory = divmod(node, rules.size)
        preferred = (self._actions.edge(state, name) for name in self._preferred)
        own = rules.edge[rules.cases(node)].tolist()
        edges = [edge for edge in dict.fromkeys([*preferred, *own, *risky]) if edge is not None]
        for readings, asked in self._asked(rules, node, self._readings(self._won.levels[state])):
            then, left = memory if asked is None else asked[1], readings
            for edge in edges if asked is None else [asked[0], *edges]:
                if (part := without(left, risky[edge])) is not False:
                    yield Patch(node, part, asked, (edge, then))
                    left = meet(left, risky[edge])
            if left is not False:  # only a sensor error leaves readings at which every edge is risky
                yield Patch(node, left, asked, asked or (edges[0], then))

    def _asked(self, rules: Rules, node: int, left: Pieces) -> Iterator[tuple[Pieces, Move | None]]:
        for case in rules.cases(node):
            low, high = [0] * len(self.tops), list(self.tops)
            for d, least, most in zip(rules.tested, rules.low[case].tolist(), rules.high[case].tolist(), strict=True):
                low[d], high[d] = least, most
            matching = meet(left, box_set(low, high, self.tops))
            try:
                for factors, bound in rules.linear.get(case, ()):
                    matching = meet(matching, half_space(factors, bound, self.tops, (1,) * len(self.tops)))
            except TooFine:
                raise LimitReached("a condition on several levels cuts them into too many pieces to repair") from None
            yield matching, (int(rules.edge[case]), int(rules.then[case]))
            left = without(left, matching)
        yield left, None


def patched_rules(game: Prepared, like: Rules, patches: Sequence[Patch]) -> Rules:
    """The rules that make the patches' moves. The `row` of a case is AS_ASKED or OVERRULED."""
    tops, cases = tops_of(game), []
    for node, readings, asked, made in sorted(patches, key=lambda patch: patch.asked == patch.made):
        for box in boxes_of(readings, tops):
            bounds = {d: ends for d, ends in enumerate(zip(*box, strict=True)) if ends != (0, tops[d])}
            cases.append(Case(*divmod(node, like.size), bounds, *made, row=AS_ASKED if asked == made else OVERRULED))
    return collected(game, game.caps, cases, like.labels)
