"""A strategy in play against someone who chooses the other player's moves."""

from collections.abc import Callable, Sequence
from typing import Any

from arena.claim import under_cap
from arena.errors import InputError
from arena.game import rounds_of
from arena.integers import Vector
from arena.machine import Memory
from arena.model import DONE
from arena.play import Play, Walk
from arena.prepared import Prepared
from megcert.strategies.kind import Kind
from megcert.strategies.stepping import Reactor, Run
from megcert.strategies.unrolling import Taken, stretch_of

PickAmount = Callable[[str, int | None, int, int], int]  # (what is picked, its dimension, low, high) -> the pick


class Match:
    """A play in progress against someone who is asked for each of the other player's moves."""

    def __init__(self, game: Prepared, strategy: Kind, seed: int, pick_amount: PickAmount) -> None:
        """`pick_amount` is asked for the start, and for each amount in a range and each error of a sensor."""
        self.game, self._pick = game, pick_amount
        self.start = self.state = int(
            game.starts[pick_amount("the start's number", None, 0, len(game.also_from)) if game.also_from else 0]
        )
        highest = game.claim.highest_credit(len(game.dimensions))
        self.first = tuple(
            low if low == highest[d] else pick_amount("the credit", d, low or 0, highest[d] or 0)
            for d, low in enumerate(game.credit)
        )
        self.reactor, self.run = None, None
        if game.rounds and not strategy.tosses(game):
            mealy = strategy.mealy(game)
            self.reactor, self.player = Reactor(mealy), mealy.player
        else:
            self.run = Run(strategy.unrolling(game), seed)
            self.run.begin(self.state, self.first)
            self.player = self.run.player
        self.energy = tuple(amount or 0 for amount in self.first)
        self.letter: int | None = None  # the signal values of the last round
        self.failure: tuple[str, int | None] = "", None
        self._taken: list[Taken] = []
        self._error: Vector = (0,) * len(self.energy)  # the sensor's error in the last reading

    @property
    def is_over(self) -> bool:
        return bool(self.failure[0]) or (self.game.model is not None and self.game.model.status_at(self.state) == DONE)

    def advance(
        self, pick_edge: Callable[[list[int]], int], pick_values: Callable[[Sequence[str]], dict[str, bool]]
    ) -> None:
        """Plays one edge, one round, or one step of a model.

        It sets `failure` when the play is lost or the strategy has no move.
        """
        game, letter = self.game, None
        self.letter = None
        memory: Memory
        if self.reactor:
            rounds, memory = rounds_of(game), self.reactor.memory
            values = pick_values(rounds.signals.set_by(3 - self.player))
            try:
                values |= self.reactor(values)
            except InputError:
                self.failure = "move", None
                return
            self.letter = letter = rounds.signals.mask(name for name in rounds.signals.names if values[name])
            edges = rounds.path(self.state, letter)
        elif self.run:
            reads = game.player[self.state] == self.player == 1
            self._error = tuple(
                self._pick("the sensor's error", d, -most, most) if most and reads else 0
                for d, most in enumerate(game.errors)
            )
            try:
                self.run.decide(self._error)
            except InputError:
                self.failure = "move", None
                return
            memory, options = self.run.memory, game.edges_from(self.state)
            edges = [
                self.run.edge if self.run.edge is not None else options[0] if len(options) == 1 else pick_edge(options)
            ]
        for edge in edges:
            self._take(edge, memory, letter)
            if self.failure[0]:
                return
        if game.model and self.state >= game.model.proper:
            self.advance(pick_edge, pick_values)

    def _take(self, edge: int, memory: Any, letter: int | None) -> None:
        game, model = self.game, self.game.model
        low, spread = (
            game.weight[edge].tolist(),
            [0] * len(self.energy) if game.spread is None else game.spread[edge].tolist(),
        )
        extra = tuple(
            self._pick("the amount", d, low[d], low[d] + more) - low[d] if more and self.player == 1 else 0
            for d, more in enumerate(spread)
        )
        self._taken.append(
            Taken(edge, memory, letter, self.run.follow(edge, extra).row if self.run else None, extra, self._error)
        )
        self.state = int(game.target[edge])
        if model and self.state < model.proper and model.avoided[self.state]:
            self.failure = "parity", None
        self.energy = under_cap(map(sum, zip(self.energy, low, extra, strict=True)), game.spills)
        for d, credit in enumerate(game.credit):
            if credit is not None and self.energy[d] < 0:
                self.failure = "energy", d
            elif d in game.claim.overflows and self.energy[d] > (game.caps[d] or 0):
                self.failure = "overflow", d

    def play(self) -> Play:
        reason, dimension = self.failure
        error = self._error if reason == "move" and any(self._error) else ()
        levels = self.game.claim.credit_up_to and self.first
        return Play(reason, self.start, Walk(stretch_of(self._taken)), dimension, levels=levels, last_error=error)
