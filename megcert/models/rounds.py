"""The game of an automaton over signals. Letters with the same effect share an edge.

A round is two edges. From an automaton state, the first player opens by choosing what the second can still
bring about: a set of effects, each a next state with a priority and a weight. The second closes by picking one.
Priorities sit on states, so an effect with a lower priority than its state's goes through a relay state.
Once the automaton has rejected, nothing is charged any more: the play is lost already.
"""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from arena import limits
from arena.clock import Clock
from arena.errors import LimitReached
from arena.game import Game, assembled, changed, rounds_of
from arena.integers import Vector, exact
from arena.origin import Origin
from arena.signals.automata import Automaton, Signals
from arena.signals.diagrams import Diagrams
from arena.signals.formulas import Formula
from arena.signals.rounds import Costs, Effect, Opening, Rounds


def untranslated_game(formula: Formula, signals: Signals, diagrams: Diagrams, costs: Costs | None) -> Game:
    """The game of the costs alone, which carries the formula for a later translation."""
    game = game_of(Automaton(signals, diagrams, ["*"], [diagrams.leaf((0, 0))]), costs, formula)
    return changed(game, rounds=replace(rounds_of(game), translated=False))


def game_of(automaton: Automaton, costs: Costs | None = None, formula: Formula = ()) -> Game:
    diagrams, signals = automaton.diagrams, automaton.signals
    costs = costs or Costs((), diagrams.leaf(()), diagrams.leaf(()))
    sink, zeros = len(automaton.steps), (0,) * len(costs.dimensions)
    rejected = automaton.traps | {sink}
    live = diagrams.mapping(lambda pair: pair and pair[0] not in rejected and pair)
    charged = diagrams.combining(lambda pair, weight: (*pair, weight), partial=True)
    completed = diagrams.combining(lambda effect, pair: effect or (*(pair or (sink, 1)), zeros))
    union = diagrams.combining(frozenset.union)
    choices = diagrams.mapping(
        lambda e: frozenset([e]), signals.mask(signals.set_by(3 - signals.first)), lambda _, a, b: union(a, b)
    )
    hopeful = diagrams.mapping(lambda effects: any(q not in rejected for q, _, _ in effects))
    opened = diagrams.combining(lambda weight, effects: (weight or zeros, effects))

    effects = [completed(charged(live(step), costs.late), step) for step in automaton.steps]
    names = list(automaton.names)
    if any(q == sink for effect in effects for q, _, _ in diagrams.values(effect)):
        names, effects = [*names, "rejected"], [*effects, diagrams.leaf((sink, 1, zeros))]
    openings = [opened(diagrams.within(costs.early, hopeful(choices(e))), choices(e)) for e in effects]

    board = _Board(names, signals.first, rejected, bool(costs.half_move_unit))
    board.fill([sorted(diagrams.values(o), key=lambda o: (o[0], sorted(o[1]))) for o in openings], zeros)
    source, target, tick = np.array([row[:3] for row in board.rows], dtype=np.int64).T.copy()
    return assembled(
        names=_distinct(board.names),
        player=np.array(board.player),
        priority=exact(board.priority),
        source=source,
        target=target,
        weight=exact([row[3] for row in board.rows]).reshape(len(source), len(zeros)),
        dimensions=costs.dimensions,
        initial=automaton.initial,
        rounds=Rounds(automaton, openings, effects, board.edge, target, rejected, costs, formula),
        clock=Clock(tick, 2 if costs.half_move_unit else 1, costs.half_move_unit),
        origin=Origin(asked=costs.asked),
    )


class _Board:
    """The states and edges as they are laid out. Their order depends on the automaton alone, not on its diagrams."""

    def __init__(self, names: list[str], first: int, rejected: frozenset[int], half_moves: bool) -> None:
        self.names, self.player, self.priority = names, [first] * len(names), [0] * len(names)
        self.first, self.rejected, self.half_moves = first, rejected, half_moves
        self.rows: list[tuple[int, int, int, Vector]] = []  # source, target, tick, weight
        self.edge: dict[tuple[int, Any], int] = {}
        self._states: dict[Hashable, int] = {}

    def fill(self, openings: Sequence[Sequence[Opening]], zeros: Vector) -> None:
        for effects in {effects for each in openings for _, effects in each}:
            for q, priority, _ in effects:
                self.priority[q] = max(self.priority[q], priority)
        neutral = max(self.priority)
        for q, each in enumerate(openings):
            for number, (weight, effects) in enumerate(each):
                if effects not in self._states:
                    self._close(
                        self._state(effects, f"{self.names[q]}/{number}", 3 - self.first, neutral), effects, zeros
                    )
                hopeful = any(target not in self.rejected for target, _, _ in effects)
                self._link(q, (weight, effects), self._states[effects], self.half_moves and hopeful, weight)

    def _close(self, middle: int, effects: frozenset[Effect], zeros: Vector) -> None:
        for effect in sorted(effects):
            q, priority, weight = effect
            if priority < self.priority[q] and (q, priority) not in self._states:
                self._link(
                    self._state((q, priority), f"{self.names[q]}@{priority}", self.first, priority),
                    None,
                    q,
                    False,
                    zeros,
                )
            self._link(middle, effect, self._states.get((q, priority), q), q not in self.rejected, weight)

    def _state(self, key: Hashable, name: str, player: int, priority: int) -> int:
        self._states[key] = len(self.names)
        self.names.append(name)
        self.player.append(player)
        self.priority.append(priority)
        return self._states[key]

    def _link(self, source: int, key: Hashable, target: int, tick: bool, weight: Vector) -> None:
        if len(self.rows) >= limits.EDGES:
            raise LimitReached(f"the game has more than {limits.EDGES:,} edges")
        self.edge[source, key] = len(self.rows)
        self.rows.append((source, target, tick, weight))


def _distinct(names: Sequence[str]) -> list[str]:
    taken: dict[str, None] = {}
    for name in names:
        while name in taken:
            name += "'"
        taken[name] = None
    return list(taken)
