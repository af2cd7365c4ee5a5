"""A strategy bound to one game: a Moore machine as lookup tables over state and edge indices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from arena.game import Game
from arena.integers import Array, Vector

Memory = int | str
ANY = -1  # in an array of ceilings, marks a dimension that has no ceiling


@dataclass(frozen=True)
class Lookup:
    """A table sorted by key.

    Rows that share a key are the outcomes of a coin, and `chance` has their probabilities.
    """

    keys: Array = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    values: Array = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    chance: Array | None = None

    @staticmethod
    def of(keys: Sequence[int] | Array, values: Sequence[int] | Array, chance: Sequence[Fraction] = ()) -> Lookup:
        order = np.argsort(np.asarray(keys, dtype=np.int64), kind="stable")
        odds = np.array(chance, dtype=object)[order] if any(p != 1 for p in chance) else None
        return Lookup(np.asarray(keys, dtype=np.int64)[order], np.asarray(values, dtype=np.int64)[order], odds)

    def outcomes(self, key: int) -> list[tuple[int, Fraction]]:
        rows = range(*np.searchsorted(self.keys, [key, key + 1]))
        return [(int(self.values[row]), Fraction(1) if self.chance is None else self.chance[row]) for row in rows]


@dataclass(frozen=True)
class Machine:
    """A strategy with finite memory. Memory values are 0 to size − 1, and 0 is initial.

    A row of `moves` overrides `defaults`, and a row of `edge_updates` overrides `state_updates`.
    """

    player: int
    size: int = 1
    moves: Lookup = field(default_factory=Lookup)  # state * size + memory -> edge
    defaults: Lookup = field(default_factory=Lookup)  # state -> edge
    edge_updates: Lookup = field(default_factory=Lookup)  # edge * size + memory -> memory
    state_updates: Lookup = field(default_factory=Lookup)  # state * size + memory -> memory
    labels: Sequence[Memory] = ()  # what the user calls each memory value, if not its number
    weightings: Sequence[Vector] = ()  # a hint: values of λ that may prove an opponent's win
    ceilings: Array | None = None  # a hint for the proof: rows of a state, a memory and a ceiling, earliest first

    @property
    def randomized(self) -> bool:
        tables = self.moves, self.defaults, self.edge_updates, self.state_updates
        return any(table.chance is not None for table in tables)

    def label(self, memory: int) -> Memory:
        return self.labels[memory] if self.labels else memory


def memoryless(game: Game, player: int, choice: Array, weightings: Sequence[Vector] = ()) -> Machine:
    """The machine that takes edge choice[s] at each state s of the player, unless that is negative."""
    states = game.choices(player)
    states = states[choice[states] >= 0]
    return Machine(player, defaults=Lookup(states, choice[states]), weightings=weightings)


def memory_values(state: Array) -> Array:
    """The memory value of each node in `from_graph`: how many nodes before it are at the same state."""
    order = np.argsort(state, kind="stable")
    memory = np.empty(len(state), dtype=np.int64)
    memory[order] = np.arange(len(state)) - np.searchsorted(state[order], state[order])
    return memory


def from_graph(game: Game, player: int, state: Array, tail: Array, edge: Array, head: Array) -> Machine:
    """The machine whose product with the game is this graph, started at node 0.

    Node i is at state[i], and tail[j] -> head[j] follows game edge edge[j]. Nodes at different states
    share memory values, so the machine is as large as the most crowded state.
    """
    memory = memory_values(state)
    size = int(memory.max()) + 1
    chosen = ((game.player == player) & (game.degree > 1))[state[tail]]
    moves = Lookup.of((state * size + memory)[tail[chosen]], edge[chosen])
    if size == 1:
        return Machine(player, defaults=moves)
    changes = memory[tail] != memory[head]
    return Machine(
        player, size, moves, edge_updates=Lookup.of((edge * size + memory[tail])[changes], memory[head[changes]])
    )
