"""A strategy in play against someone who chooses the other player's moves."""

from collections.abc import Callable, Sequence
from operator import add
from typing import Any

from arena.claim import under_cap
from arena.errors import InputError
from arena.game import rounds_of
from arena.machine import Memory
from arena.play import Play, Walk
from arena.prepared import Prepared
from megcert.strategies.kind import Kind
from megcert.strategies.stepping import Reactor, Run
from megcert.strategies.unrolling import Taken, stretch_of


class Match:
    """A play in progress against someone who is asked for each of the other player's moves."""

    def __init__(self, game: Prepared, strategy: Kind, seed: int) -> None:
        self.game, self.state = game, game.initial
        self.reactor, self.run = None, None
        if game.rounds and not strategy.tosses(game):
            mealy = strategy.mealy(game)
            self.reactor, self.player = Reactor(mealy), mealy.player
        else:
            self.run = Run(strategy.unrolling(game), seed)
            self.player = self.run.player
        self.energy = tuple(amount or 0 for amount in game.credit)
        self.letter: int | None = None  # of the last round
        self.failure: tuple[str, int | None] = "", None
        self._taken: list[Taken] = []

    def advance(
        self, pick_edge: Callable[[list[int]], int], pick_values: Callable[[Sequence[str]], dict[str, bool]]
    ) -> None:
        """One edge, round or step of a model. `failure` is set when the play is lost or the strategy has no move."""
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
            try:
                self.run.decide()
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
        self._taken.append(Taken(edge, memory, letter, self.run.follow(edge).row if self.run else None))
        self.state = int(game.target[edge])
        if model and self.state < model.proper and model.avoided[self.state]:
            self.failure = "parity", None
        self.energy = under_cap(map(add, self.energy, game.weight[edge].tolist()), game.claim.cap)
        for d, credit in enumerate(game.credit):
            if credit is not None and self.energy[d] < 0:
                self.failure = "energy", d

    def play(self) -> Play:
        return Play(self.failure[0], self.game.initial, Walk(stretch_of(self._taken)), self.failure[1])
