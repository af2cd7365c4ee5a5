"""A counterexample as users hold it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from arena import limits, play
from arena.game import rounds_of
from arena.prepared import Prepared
from arena.units import json_vector
from megcert.explain.trace import Trace, traced
from megcert.explain.words import Word, word_of
from megcert.models.naming import Naming
from megcert.models.steps import ModelStep, in_steps


@dataclass(frozen=True, repr=False)
class Counterexample:
    """A play that a strategy allows and loses: `prefix`, then `cycle` for ever."""

    _game: Prepared
    _play: play.Play

    @property
    def reason(self) -> str:
        """Why the play is lost: "energy", "overflow", "parity", "move" or "controller-wins"."""
        return self._play.reason

    @property
    def dimension(self) -> str | None:
        return None if self._play.dimension is None else self._game.dimensions[self._play.dimension]

    @property
    def prefix(self) -> list[str] | None:
        """The names of the states before the cycle, or None if the play is too long to list.

        Without a cycle, the list includes the last state.
        """
        if self._moves is None:
            return None
        moves, game = self._moves[0], self._game
        if self._play.walk.cycle:
            return self._states(moves)
        last = int(game.target[moves[-1].edges[-1]]) if moves else self._play.start
        return [*self._states(moves), game.names[last if game.model is None else game.model.home[last]]]

    @property
    def cycle(self) -> list[str] | None:
        return None if self._moves is None else self._states(self._moves[1])

    @property
    def actions(self) -> dict[str, list[str]] | None:
        """In a game with actions, the one taken at each state of `prefix` and `cycle`."""
        if self._moves is None or not self._game.actions:
            return None
        prefix, cycle = ([self._game.actions[move.edges[0]] for move in part] for part in self._moves)
        return {"prefix": prefix, "cycle": cycle}

    @property
    def word(self) -> dict[str, list[dict[str, bool]]] | None:
        """In a game over signals, their values in each round of `prefix` and `cycle`."""
        if self._word is None:
            return None
        values = rounds_of(self._game).signals.values
        return {
            key: [values(r.letter) for r in part]
            for key, part in (("prefix", self._word.prefix), ("cycle", self._word.cycle))
        }

    @property
    def lines(self) -> dict[str, list[int | None]] | None:
        """For a C function, the line that returned at each state of `prefix` and `cycle` at which it was called."""
        if self._moves is None or self._game.origin.row_title != "line":
            return None
        prefix, cycle = ([move.row for move in part] for part in self._moves)
        return {"prefix": prefix, "cycle": cycle}

    @cached_property
    def _word(self) -> Word | None:
        return word_of(self._game, self._play.start, self._play.walk)

    @cached_property
    def _moves(self) -> list[list[ModelStep]] | None:
        """The steps of the prefix and those of the cycle, or None if they are too many to list."""
        if self._play.walk.length > limits.LISTED_STEPS:
            return None
        parts = in_steps(self._game, self._play.walk)
        return [[move for moves, repeat in part for move in moves * repeat] for part in parts]

    def _states(self, moves: Sequence[ModelStep]) -> list[str]:
        return [self._game.names[state] for state in self._game.source[[move.edges[0] for move in moves]].tolist()]

    def _walk(self) -> dict[str, Any]:
        """The play's `walk` as JSON. A model's play names its steps, and any other gives the indices of its edges."""
        if self._game.model is None:
            return self._play.walk.to_json(self._game.origin.row_title)
        naming, parts = Naming(self._game), in_steps(self._game, self._play.walk)
        prefix, cycle = (
            [
                {"steps": [naming.step_row(move.edges) | self._picks(move) for move in moves], "repeat": repeat}
                for moves, repeat in part
            ]
            for part in parts
        )
        return {"prefix": prefix, "cycle": cycle}

    def _picks(self, move: ModelStep) -> dict[str, Any]:
        """How far above the low end of its range the step's amounts lie, and the reading above the levels."""
        picks = {"extra": next(filter(any, move.extras), ()), "error": move.error}
        return {key: json_vector(self._game, units) for key, units in picks.items() if any(units)}

    def to_json(self) -> dict[str, Any]:
        game, found = self._game, self._play
        entries: dict[str, Any] = {"reason": self.reason, "prefix": self.prefix, "cycle": self.cycle}
        entries |= {"start": game.names[found.start], "walk": self._walk()}
        if game.rounds:
            entries["word"] = self.word
        optional = {
            "actions": self.actions,
            "lines": self.lines,
            "dimension": self.dimension,
            "priority": None if found.priority is None else game.origin.written_priority(found.priority),
            "credit": None if found.credit is None else json_vector(game, found.credit),
            "detail": found.detail or None,
            "levels": found.levels and json_vector(game, found.levels),
            "last_error": json_vector(game, found.last_error) if any(found.last_error) else None,
            "trap": (game.claim.fair and found.reason == "parity" and trace_of(self).is_trap) or None,
        }
        return entries | {key: value for key, value in optional.items() if value is not None}

    def __repr__(self) -> str:
        return f"<Counterexample: {self.reason}, {self._play.walk.length:,} steps>"


def trace_of(found: Counterexample, fold: bool = True) -> Trace:
    return traced(found._game, found._play, fold)
