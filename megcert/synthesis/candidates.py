"""The least candidate with which a controller that reads levels wins, where a greater one need not win too.

A candidate is a point: a value for each hole of a table, or a cap. Each lost play excludes a box of candidates. The
search tries the least one that is left, and in turn one farther on, since some plays exclude little above their own
candidate and much below it. Only the core says which candidate is the least that no play excludes.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import count
from typing import Literal

from arena import efforts
from arena.errors import Fault
from arena.integers import Vector
from arena.pieces import Pieces, box_set, boxes_of, leaf_at, without
from arena.play import Play
from arena.prepared import Prepared
from arena.scheduling import Search, T, in_turns, result_of
from certify.core.exclusion import Box, Cases, least_outside
from certify.core.places import places_of
from certify.rules import RuleSearch, judge_rules
from certify.search.rules.crowd import Crowd
from certify.search.rules.rematch import Opponent
from certify.search.rules.widening import fixed, steadied
from megcert.strategies.kind import Ruling
from megcert.strategies.rules.kind import side_by_side
from megcert.workers.supervision import announce


class Candidates(ABC):
    """The points from 0 to `tops`, in the order of the axes."""

    tops: Vector

    @abstractmethod
    def words(self, point: Vector) -> str:
        """The candidate, for a line of progress."""

    @abstractmethod
    def trial(self, point: Vector) -> tuple[Cases, Prepared, Vector]:
        """The controller, the game that it plays as this candidate, and the values of its holes."""

    @abstractmethod
    def excluded(self, point: Vector, play: Play, least: Vector) -> Box:
        """A box around the point, in which the core has confirmed the loss. None before `least` is in doubt."""

    @abstractmethod
    def ruling(self, point: Vector) -> Ruling:
        """What `check` says of the candidate."""

    @abstractmethod
    def guesses(self) -> Iterable[Vector]:
        """Candidates that are likely to win."""

    def is_within_reach(self, point: Vector) -> bool:
        """Whether the candidate can be tried out of turn."""
        return True


@dataclass(frozen=True)
class Narrowed:
    """What is proved: `ruling` accepts the candidate `best`, and so many plays exclude all below `least_open`."""

    least_open: Vector | None  # None if every candidate is excluded
    plays: int = 0
    best: Vector | None = None
    ruling: Ruling | None = None

    @property
    def is_least(self) -> bool:
        return self.best is not None and self.best == self.least_open


class Narrowing:
    """The search. `effort` counts its work, and `wins` is the least candidate that seems to win."""

    def __init__(self, candidates: Candidates, report: Callable[[Narrowed], None]) -> None:
        """Now and then, `report` is given what is proved so far."""
        self._candidates, self._tops, self._report = candidates, candidates.tops, report
        self._open: Pieces = box_set((0,) * len(self._tops), self._tops, self._tops)
        self._boxes, self._opponents = list[Box](), list[Opponent]()
        self._strides = [1] * len(self._tops)
        self._accepted: tuple[Vector, Ruling] | None = None
        self.wins: Vector | None = None
        self._crowd: Crowd | None = None
        self._longest = self.effort = 0

    def exclude(self, box: Box) -> None:
        """Takes note of candidates that are proved to lose."""
        self._boxes.append(box)
        self._open = without(self._open, box_set(*box, self._tops))

    def run(self, most_without_win: int | None = None) -> Narrowed:
        """Searches until no candidate is in doubt, or until that effort is spent and none has won."""
        proved_at = 0
        for turn in count(1):
            if self._open is False or (self.wins is None and most_without_win and self.effort > most_without_win):
                break
            self._try(least := self._least(), None)
            if self._open is not False and turn > 1:
                self._leap(least)
            if turn == efforts.TURNS_BEFORE_GUESSES and self.wins is None:
                self._guess()
            if self._open is not False and (turn >= 2 * proved_at or (self.wins and not self._accepted)):
                self._report(self.proved())
                proved_at = turn
        return self.proved()

    def _least(self) -> Vector:
        return next(boxes_of(self._open, self._tops))[0]

    def _leap(self, before: Vector) -> None:
        """Tries a candidate beyond the least, along the axis on which the least has just moved."""
        least, end = next(boxes_of(self._open, self._tops))
        axis = next(at for at, (old, new) in enumerate(zip(before, least, strict=True)) if old != new)
        stride, room = max(self._strides[axis], least[axis] - before[axis]), end[axis] - least[axis]
        beyond = (*least[:axis], end[axis] + 1, *least[axis + 1 :])
        stride = min(stride, room // 2 if self.wins is not None and beyond >= self.wins else room)
        if stride and self._candidates.is_within_reach(
            point := (*least[:axis], least[axis] + stride, *least[axis + 1 :])
        ):
            self._try(point, efforts.CANDIDATE_OUT_OF_TURN)
            self._strides[axis] = stride // 2 if leaf_at(self._open, least) else 2 * stride

    def _guess(self) -> None:
        """Looks for any candidate that wins, so that a limit still leaves one."""
        for point in self._candidates.guesses():
            if leaf_at(self._open, point) and self._candidates.is_within_reach(point):
                self._try(point, efforts.CANDIDATE_OUT_OF_TURN)

    def _try(self, point: Vector, effort: int | None) -> None:
        """Decides one candidate, unless that takes more than the effort."""
        trial = self._candidates.trial(point)
        found = self._rematch(*trial) or self._sampled(*trial) or self._checked(point, effort)
        if isinstance(found, Play):
            self.effort += efforts.STEP_OF_A_PLAY * sum(
                len(each.edges) for each in found.walk.prefix + found.walk.cycle
            )
            self.exclude(self._candidates.excluded(point, found, self._least()))
            if leaf_at(self._open, point):
                raise Fault(f"a lost play does not exclude {self._candidates.words(point)}")
        elif found:
            self.wins = point
            for axis in range(len(point)):  # the point and all that come after it
                low = (*point[:axis], point[axis] + (axis < len(point) - 1), *(0 for _ in point[axis + 1 :]))
                self._open = without(self._open, box_set(low, (*point[:axis], *self._tops[axis:]), self._tops))

    def _rematch(self, cases: Cases, game: Prepared, values: Vector) -> Play | None:
        for at, opponent in enumerate(self._opponents):
            if play := opponent.beating(cases, game, values):
                self._opponents.insert(0, self._opponents.pop(at))
                return play
        return None

    def _checked(self, point: Vector, effort: int | None) -> Play | Literal[True] | None:
        """A lost play, True if the candidate seems to win, or None if the effort did not suffice."""
        announce(f"trying {self._candidates.words(point)}")
        cases, game, values = self._candidates.trial(point)
        rules = fixed(cases.rules, game, values)
        self.effort += efforts.BACKWARDS_A_MOVE * len(rules.node) + efforts.CHECK_OF_A_CANDIDATE
        if rules.tested:
            search = RuleSearch(game, places_of(game, rules))
            crowd = self._crowd_for(cases).search(game, values, self._steps_ahead, efforts.CROWD_TRIES)
            steps = self._counted(in_turns(search.steps(), crowd))
            found = search.answer(side_by_side, steps) if effort is None else result_of(steps, effort)
        else:
            judgement = judge_rules(game, rules).judgement
            if judgement.accepted:
                return True
            found = judgement.counterexamples[0]
        if not isinstance(found, Play):
            return None if found is None else True
        return self._remembered(cases, game, steadied(cases, game, values, found))

    def _sampled(self, cases: Cases, game: Prepared, values: Vector) -> Play | None:
        """A lost play, which is looked for only as far ahead as earlier plays suggest."""
        if not self._longest:
            return None
        play = result_of(self._counted(self._crowd_for(cases).search(game, values, self._steps_ahead)))
        return play and self._remembered(cases, game, play)

    @property
    def _steps_ahead(self) -> int:
        return min(efforts.CROWD_STEPS, self._longest * 5 // 4 + 10)

    def _crowd_for(self, cases: Cases) -> Crowd:
        if self._crowd is None or self._crowd.cases is not cases:
            self._crowd = Crowd(cases)
        return self._crowd

    def _counted(self, search: Search[T]) -> Search[T]:
        for step in search:
            self.effort += step if isinstance(step, int) else 0
            yield step

    def _remembered(self, cases: Cases, game: Prepared, play: Play) -> Play:
        self._longest = max(self._longest, play.walk.length)
        if not play.walk.cycle and play.walk.length <= efforts.REMATCH_STEPS:
            self._opponents = [Opponent(cases, game, play), *self._opponents][: efforts.REMATCH_OPPONENTS]
        return play

    def proved(self) -> Narrowed:
        if self.wins is not None and (self._accepted is None or self._accepted[0] != self.wins):
            announce(f"proving {self._candidates.words(self.wins)}")
            if not (ruling := self._candidates.ruling(self.wins)).accepted:
                raise Fault(f"{self._candidates.words(self.wins)} is both accepted and rejected")
            self._accepted = self.wins, ruling
        return Narrowed(least_outside(self._boxes, self._tops), len(self._boxes), *self._accepted or ())
