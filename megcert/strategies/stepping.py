"""Runs a strategy one step at a time."""

import math
import random
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any

from arena.claim import Credit
from arena.errors import InputError, shown
from arena.integers import Vector
from arena.machine import Memory
from arena.model import DONE
from megcert.models.observing import is_at, measured, steps_to
from megcert.strategies.mealy import Mealy
from megcert.strategies.unrolling import Move, Unrolling


class Run:
    """One play of a strategy in progress. Call `observe` with each state, starting with the initial one."""

    def __init__(self, unrolling: Unrolling, seed: int = 0) -> None:
        self.game, self.player = unrolling.game.plain, unrolling.player
        self._unrolling, self._position, self._random = unrolling, unrolling.root(), random.Random(seed)
        self._chosen: Move | None = None
        self._begun = False

    @property
    def state(self) -> int:
        return self._position.state

    @property
    def memory(self) -> Memory:
        """What the strategy remembers, for display."""
        memory = self._unrolling.shown_memory(self._position)
        return 0 if memory is None else memory

    @property
    def edge(self) -> int | None:
        """The edge that the strategy chose at the last observed state."""
        return None if self._chosen is None else self._chosen.edge

    @property
    def done(self) -> bool:
        """Whether the play has come to a state that ends the mission."""
        return self.game.model is not None and self.game.model.status_at(self.state) == DONE

    def observe(
        self,
        state: Any,
        edge: int | None = None,
        *,
        weights: Mapping[str, Any] | None = None,
        levels: Mapping[str, Any] | Sequence[Any] | None = None,
    ) -> str | None:
        """Learn that the play is at `state`. Return the strategy's move, or None at the other player's turn or when
        `done`.

        The move is the next state's name. If the other player had parallel edges to `state`, `edge` says which one it
        took. A model's controller is told the model's own states and returns actions, and where several outcomes
        lead to one state, the `weights` of the step say which it was. A controller that reads levels counts them
        itself, unless it is told the measured `levels`. Under ranges or a sensor error it must be.
        """
        game = self.game
        model = game.model if self.player == 1 else None
        if self._begun and self.done:
            raise InputError(f"the play has ended at {shown(game.names[self.state])}", "start another run")
        read = self._read(levels)
        if self._begun:
            open_edges = game.edges_from(self.state) if self.edge is None else [self.edge]
            if model is None:
                self.follow(self._edge_to(open_edges, state, edge))
            else:
                # A controller may wait for one outcome of a fair coin, so each that fits must be believed at times.
                steps = steps_to(game, model, open_edges, state, weights)
                for taken in steps[0] if game.spread is None else self._random.choice(steps):
                    self.follow(taken)
        else:
            starts = [
                s
                for s in game.starts.tolist()
                if (game.state(state) == s if model is None else is_at(game, model, s, state))
            ]
            if not starts:
                where = shown(game.names[game.initial]) + (" or another start" if game.also_from else "")
                raise InputError(f"plays start at {where}", "observe that state first")
            self.begin(starts[0])
        self._position = self._position._replace(levels=read or self._position.levels)
        chosen = self.decide()
        if chosen is None or self.done:
            return None
        if model is None:
            return game.names[int(game.target[chosen])]
        if model.avoided[self.state]:
            raise InputError(f"the goals are lost at {shown(game.names[self.state])}", "start another run")
        return game.actions[chosen]

    def _read(self, levels: Mapping[str, Any] | Sequence[Any] | None) -> Vector:
        """The measured levels that the strategy reads, in the game's units. Empty if the run is to count them
        itself.
        """
        game, reads = self._unrolling.game, self._unrolling.reads
        if levels is None:
            if self._unrolling.is_uncertain:
                raise InputError("under ranges or a sensor error, the levels cannot be counted", "pass `levels`")
            return ()
        return measured(game, levels, reads)

    def begin(self, state: int, levels: Credit | None = None) -> None:
        self._position = self._unrolling.root(state, levels)

    def _edge_to(self, edges: list[int], state: str, edge: int | None) -> int:
        game = self.game
        fitting = [e for e in edges if game.target[e] == game.state(state) and edge in (None, e)]
        if len(fitting) != 1:
            cause = f"{len(fitting)} possible edges lead from {shown(game.names[self.state])} to {shown(state)}"
            raise InputError(cause, "observe every state in turn, and pass `edge` among parallel edges")
        return fitting[0]

    def follow(self, edge: int, extra: Vector = ()) -> Move:
        """Learn that the play took this edge."""
        move = self._chosen
        if move is None or move.edge != edge:
            move = self._toss([move for move in self._unrolling.allowed(self._position) if move.edge == edge])
        self._position, self._chosen = self._unrolling.after(self._position, move, extra), None
        return move

    def decide(self, error: Vector = ()) -> int | None:
        """The strategy's edge where the play now is, or None at the other player's turn."""
        self._begun, self._chosen = True, None
        if self.game.player[self.state] == self.player:
            if not (moves := self._unrolling.allowed(self._position, error)):
                where = shown(self.game.names[self.state])
                raise InputError(f"the strategy has no move at {where} with memory {shown(self.memory)}", "add one")
            self._chosen = self._toss(moves)
        return self.edge

    def _toss(self, moves: list[Move]) -> Move:
        """Draws one of the moves with exactly its stated probability, however small."""
        scale = math.lcm(*(move.chance.denominator for move in moves))
        ends = list(accumulate(int(move.chance * scale) for move in moves))
        return moves[bisect_right(ends, self._random.randrange(ends[-1]))]


class Reactor:
    """A machine over signals in progress. Signals that are left out count as false."""

    def __init__(self, mealy: Mealy) -> None:
        self._mealy, self.memory = mealy, 0

    def __call__(self, values: Mapping[str, bool]) -> dict[str, bool]:
        signals, player = self._mealy.signals, self._mealy.player
        read = signals.set_by(3 - player)
        for name in values:
            if name not in read:
                raise InputError(f"the machine does not read {shown(name)}", f"it reads {', '.join(read) or 'nothing'}")
        letter = signals.mask(name for name, value in values.items() if value)
        if not (answer := self._mealy.diagrams.value(self._mealy.steps[self.memory], letter)):
            raise InputError(f"the machine has no transition for {signals.spelled(letter, values)}", "add one")
        own, self.memory = answer
        return signals.values(own, signals.set_by(player))
