"""How the edges of a game over signals read as signal values. A round is an opening edge and a closing one."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from arena.claim import Question
from arena.integers import Array, Vector
from arena.signals.automata import Automaton, Signals
from arena.signals.diagrams import TRUE, Diagrams
from arena.signals.formulas import Formula
from arena.signals.monitors import Watch

Effect = tuple[int, int, Vector]  # next state, priority, weight
Opening = tuple[Vector, frozenset[Effect]]


def named_as_plain(states: Iterable[str]) -> bool | None:
    """Whether these are states of a formula's plain translation, or of the one for synthesis. None if neither."""
    return next((name[0] == "q" for name in states if re.match(r"[qs][0-9]", name)), None)


@dataclass(frozen=True)
class Costs:
    """The weights of a round, as diagrams of vectors. `early` reads only the signals of the player who opens it."""

    dimensions: tuple[str, ...]
    early: int
    late: int
    asked: Question = Question()
    half_move_unit: Vector = ()  # in Acacia+'s semantics, the gcd of each dimension's weights


@dataclass(frozen=True)
class Rounds:
    """The rounds of a game. States below len(openings) are the automaton's, and a round starts at each of them."""

    automaton: Automaton
    openings: Sequence[int]  # for each such state, a diagram of openings
    effects: Sequence[int]  # for each such state, a diagram of effects
    edge: Mapping[tuple[int, Any], int]  # (state, opening or effect) -> edge; a relay state has (state, None)
    target: Array
    rejected: frozenset[int]
    costs: Costs
    formula: Formula = ()  # of a specification
    translated: bool = True  # if not, the automaton accepts everything and the formula is still to be met
    watch: Watch | None = None  # monitors that replace the automaton in a check, if the formula is not translated
    # Called with the game and whether the plain translation is wanted.
    retranslate: Callable[[Any, bool], Any] | None = None

    @property
    def signals(self) -> Signals:
        return self.automaton.signals

    @property
    def diagrams(self) -> Diagrams:
        return self.automaton.diagrams

    def starts_at(self, state: int) -> bool:
        return state < len(self.openings)

    def edges(self, state: int, letters: int = TRUE) -> int:
        """For each of these letters, the opening and the closing edge of its round."""

        def both(opening: Opening, effect: Effect) -> tuple[int, int]:
            first = self.edge[state, opening]
            return first, self.edge[int(self.target[first]), effect]

        openings = self.diagrams.within(self.openings[state], letters)
        return self.diagrams.combining(both, partial=True)(openings, self.effects[state])

    def path(self, state: int, letter: int) -> list[int]:
        """The edges of one round."""
        first = self.edge[state, self.diagrams.value(self.openings[state], letter)]
        second = self.edge[int(self.target[first]), self.diagrams.value(self.effects[state], letter)]
        end = int(self.target[second])
        return [first, second] if self.starts_at(end) else [first, second, self.edge[end, None]]
