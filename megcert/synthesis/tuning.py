"""The least values for the holes of a table."""

from collections.abc import Callable, Iterable

from arena.integers import Vector
from arena.play import Play
from arena.prepared import Prepared
from arena.units import spelled_amount
from certify.core.exclusion import Box, Cases, lost_throughout
from certify.search.rules.widening import agreeing_values
from megcert.strategies.kind import Kind, Ruling
from megcert.strategies.rules.holes import Holes
from megcert.synthesis.candidates import Candidates


class HoleValues(Candidates):
    """A point counts the steps of each hole. `filled` gives the table with a point's values, as it is to be written."""

    def __init__(self, game: Prepared, holes: Holes, filled: Callable[[Vector], Kind]) -> None:
        self._game, self._holes, self._filled = game, holes, filled
        self.tops = tuple(hole.steps for hole in holes.holes)
        self._cases = Cases(game, holes.rules, (*game.caps, *self.tops))

    def words(self, point: Vector) -> str:
        pairs = zip(self._holes.holes, point, strict=True)
        return ", ".join(f"?{hole.name} = {spelled_amount(hole.value(steps))}" for hole, steps in pairs)

    def trial(self, point: Vector) -> tuple[Cases, Prepared, Vector]:
        return self._cases, self._game, point

    def excluded(self, point: Vector, play: Play, least: Vector) -> Box:
        decisions = lost_throughout(self._cases, [self._game], (point, point), play).decisions
        lost_throughout(self._cases, [self._game], box := agreeing_values(self._cases, decisions, point), play)
        return box

    def guesses(self) -> Iterable[Vector]:
        return tuple(top // 2 for top in self.tops), self.tops

    def ruling(self, point: Vector) -> Ruling:
        return self._filled(point).judged(self._game, 1)
