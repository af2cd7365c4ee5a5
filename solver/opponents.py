"""Candidate opponents, from the one-dimensional games with weights λ·w.

Where the opponent wins such a game it wins the real one, so those regions are peeled off, each with its own λ.
The next λ comes from descending the game's mean-payoff value: the cycle that optimal play ends in is a subgradient.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from arena.integers import Array, Vector, magnitude, weighted, widened
from arena.prepared import Prepared
from solver.board import Board
from solver.parity import solve_parity


@dataclass(frozen=True)
class Candidate:
    choice: Array  # a game edge for each state
    weightings: tuple[Vector, ...]
    lost: Array  # the states from which the solver believes that these choices win


class _Peeling:
    def __init__(self, game: Prepared) -> None:
        self.game = game
        self.whole = self.rest = Board.of(game)
        self.states = np.arange(game.size)  # the game's states that are in `rest`
        self.choice = self.whole.edge[self.whole.start[:-1]]
        self.lost = np.zeros(game.size, dtype=bool)
        self.useful: list[Vector] = []

    def peel(self, weighting: Vector) -> bool:
        if not len(self.states):
            return False
        found = solve_parity(self.rest, self._weighted(weighting) if any(weighting) else None)
        if not (lost := found.winner == 2).any():
            return False
        self.choice[self.states[lost]] = self.rest.edge[found.choice[lost]]
        self.lost[self.states[lost]] = True
        self.states = self.states[~lost]
        self.rest = self.whole.within(self.states)[0]
        if weighting not in self.useful:
            self.useful.append(weighting)
        return True

    def _weighted(self, weighting: Vector) -> Array:
        """λ·w, in which an endless refill that λ counts outweighs every simple path."""
        weight, endless = weighted(self.rest.weight, weighting), self.game.endless(self.rest.edge)
        if endless is None:
            return weight
        refills = endless[:, [share > 0 for share in weighting]].any(axis=1)
        amount = self.rest.size * magnitude(weight[~refills]) + 1
        weight = widened(np.where(refills, 0, weight), amount)
        weight[refills] = amount
        return weight

    def candidate(self, guess: Array | None = None, *weightings: Vector) -> Candidate:
        choice = self.choice.copy()
        if guess is not None:
            choice[self.states] = self.rest.edge[guess]
        return Candidate(choice, tuple(w for w in (*self.useful, *weightings) if any(w)), self.lost.copy())


class _Descent:
    """Approximate optimal play in floating point, warm-started as λ moves."""

    def __init__(self, board: Board) -> None:
        self.board, self.bias = board, np.zeros(board.size)
        self.scale = [magnitude(column) or 1 for column in board.weight.T]
        self.weight = np.stack([(c / s).astype(float) for c, s in zip(board.weight.T, self.scale, strict=True)], axis=1)
        self.sign = np.where(board.player == 1, 1.0, -1.0)

    def play(self, mix: Array, origin: int, sweeps: int) -> tuple[Array, Array]:
        """Both players' choices, and the mean weights of the cycle that they lead to."""
        board, sign = self.board, self.sign[self.board.source]
        gain = (self.weight * mix).sum(axis=1)
        for _ in range(sweeps):
            score = sign * (gain + self.bias[board.target])
            self.bias = 0.3 * self.bias + 0.7 * self.sign * np.maximum.reduceat(score, board.start[:-1])
        choice, visited = board.best_edges(score), dict[int, int]()
        while origin not in visited:
            visited[origin] = len(visited)
            origin = int(board.target[choice[origin]])
        return choice, self.weight[choice[list(visited)[visited[origin] :]]].mean(axis=0)

    def descend(self, mix: Array, origin: int, steps: int) -> tuple[Array, Array]:
        """The λ with the least value seen, and the choices under it."""
        self.play(mix, origin, 60)
        best, least = mix, np.inf
        for step in range(steps):
            _, slope = self.play(mix, origin, 12)
            before = self.bias[origin]
            self.play(mix, origin, 12)
            if (value := (self.bias[origin] - before) / (0.7 * 12)) < least:
                best, least = mix, value
            if least < -0.002 and step > 4:
                break
            slope -= slope @ mix
            mix = mix * np.exp(-slope / (np.abs(slope).max() + 1e-12) / (2 + step / 4))
            mix /= mix.sum()
        return best, self.play(best, origin, 100)[0]

    def integral(self, mix: Array, precision: int) -> Vector:
        shares = [round(share / mix.max() * precision) for share in mix.tolist()]
        weighting = [share * max(self.scale) // scale for share, scale in zip(shares, self.scale, strict=True)]
        return tuple(weighting)


def candidates(game: Prepared) -> Iterator[Candidate]:
    """Ever more candidates, ending only once the initial state is lost or nothing more can be tried."""
    count, peeling, draw = len(game.dimensions), _Peeling(game), random.Random(0)
    units = [tuple(int(d == axis) for d in range(count)) for axis in range(count)]
    plain = list(dict.fromkeys([*([(0,) * count] if peeling.whole.has_parity else []), (1,) * count, *units]))
    attempt = 0
    while True:
        untried = list(plain)
        while untried and not peeling.lost[game.initial]:
            if peeling.peel(weighting := untried.pop(0)):
                untried = [other for other in dict.fromkeys([*untried, *peeling.useful, *plain]) if other != weighting]
        if peeling.lost[game.initial] or count == 0:
            yield peeling.candidate()
            return
        descent = _Descent(peeling.rest)
        while True:
            mix = np.array([draw.expovariate(1) + 0.01 if attempt else 1.0 for _ in range(count)])
            origin = (
                draw.randrange(len(peeling.states))
                if attempt % 3 == 2
                else np.searchsorted(peeling.states, game.initial)
            )
            steps = 0 if attempt == 0 or count == 1 else min(30 * attempt, 300)
            mix, guess = descent.descend(mix / mix.sum(), int(origin), steps)
            weighting = descent.integral(mix, 8 if attempt % 4 == 3 else 1000)
            attempt += 1
            if peeling.peel(weighting):
                break
            yield peeling.candidate(guess, weighting)
