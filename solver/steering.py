"""Finds a controller that steers by its debts: Zielonka's recursion, with a cover of the weightings in even parts.

Where the controller cannot gain a margin under some weighting, the search gives those states up. If the controller
really loses under each such weighting, the result is an opponent. If the margin was merely too wide, the search begins
again with a smaller one.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from arena.compiled import run_loop
from arena.game import Game
from arena.integers import Array, Vector, magnitude, weighted, widened
from arena.steering import Steering, Zone, earnings_of
from solver import steering_loops
from solver.board import Board
from solver.cells import Corner, Cover, Growth, Together, in_turn
from solver.energy import least_credits
from solver.opponents import Candidate
from solver.parity import Attractors, least_priorities
from solver.reachable import reached_from

_MARGIN_BITS = (11, 20, 29, 38)  # log2 of a typical weight over the margin; doubles allow no more
_WIDEST = 2.0**200  # keeps squares finite
_STEP = 20_000  # the effort of a step of the recursion, besides its edges


def steering_search(game: Game, together: Together = in_turn) -> Iterator[int | Steering | Candidate]:
    """Yields the effort of each step, then a controller or an opponent. It ends without one at a margin of 0."""
    board, states = reachable_board(game)
    for scale, margin in _precisions(board.weight, board.size):
        attempt = _Attempt(board, scale, margin, together)
        plan = yield from _unwound(attempt.solve(np.arange(board.size)))
        if game.initial in states[plan.states]:
            yield _controller(game, states, plan, scale, margin)
            return
        if attempt.truly_lost:
            choice, lost = game.outgoing[1][game.outgoing[0][:-1]], np.zeros(game.size, dtype=bool)
            choice[states] = board.edge[attempt.choice]
            lost[np.delete(states, plan.states)] = True
            yield Candidate(choice, tuple(attempt.weightings), lost)
            return


def reachable_board(game: Game) -> tuple[Board, Array]:
    states = np.flatnonzero(reached_from(game.size, game.source, game.target, np.array([game.initial])))
    return Board.of(game).within(states)[0], states


def _precisions(weight: Array, size: int) -> Iterator[tuple[tuple[Fraction, ...], Fraction]]:
    """Scales that make a typical weight alike in all dimensions, each with a margin."""
    falls = [bool((column < 0).any()) for column in weight.T]
    if sum(falls) <= 1:  # exact: a simple cycle that gains at all gains 1/size a step
        yield tuple(map(Fraction, falls)), Fraction(1, size)
        return
    typical = [_median(column) if fall else 0 for column, fall in zip(weight.T, falls, strict=True)]
    for bits in _MARGIN_BITS:
        common = min(max(typical), 1 << bits + 5)
        ratios = (Fraction(common, each) if each else Fraction(0) for each in typical)
        scale = tuple(Fraction(1, round(1 / r)) if 0 < r < 1 else Fraction(round(r)) for r in ratios)
        yield scale, Fraction(1 << common.bit_length(), 2 << bits)


def _median(column: Array) -> int:
    sizes = np.sort(np.abs(column[column != 0]))
    return int(sizes[len(sizes) // 2]) if len(sizes) else 1


@dataclass
class _Plan:
    """Won states with their ranks, from 0 up, and their detours. Zones name the game's edges."""

    states: Array = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    rank: Array = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    detour: Array = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    zones: list[Zone] = field(default_factory=list)

    @property
    def height(self) -> int:
        return int(self.rank.max(initial=-1)) + 1

    def then(self, later: _Plan) -> _Plan:
        shift = self.height
        zones = [replace(zone, first=zone.first + shift, last=zone.last + shift) for zone in later.zones]
        states, detour = np.append(self.states, later.states), np.append(self.detour, later.detour)
        return _Plan(states, np.append(self.rank, later.rank + shift), detour, self.zones + zones)


_Call = Generator[Any, Any, _Plan]  # yields efforts, and the calls whose results it needs


def _unwound(call: _Call) -> Generator[int, None, _Plan]:
    """Runs the recursion on a stack of our own, since priorities may be many."""
    stack, result = [call], None
    while True:
        try:
            step, result = stack[-1].send(result), None
        except StopIteration as done:
            stack.pop()
            if not stack:
                return _Plan(**vars(done.value))
            result = done.value
            continue
        if isinstance(step, int):
            yield step
        else:
            stack.append(step)


class _Attempt(Attractors):
    """The search at one margin. At the opponent's lost states, `choice` is its strategy."""

    def __init__(self, board: Board, scale: tuple[Fraction, ...], margin: Fraction, together: Together) -> None:
        super().__init__(board)
        self.scale, self.margin, self.together = scale, margin, together
        self.earnings = earnings_of(board.weight, scale)
        self.weightings: dict[Vector, None] = {}
        self.truly_lost = True
        self._covered: dict[bytes, Zone] = {}

    def solve(self, states: Array) -> _Call:
        """The plan for what the controller wins of a subgame, which `inside` marks both before and after."""
        everything, plan = states, _Plan()
        while len(states):
            yield _STEP + 10 * len(states)
            player, top = least_priorities(self.board, states)
            self._stay_inside(top)
            attracted = self.remove(player, top)
            approach = self._ranked(attracted, len(top)) if player == 1 else _Plan()
            rest = self.remaining(states)
            inner: _Plan = yield self.solve(rest)
            self.inside[attracted] = 1
            if player == 2:
                if not len(inner.states):
                    break
                approach = self._ranked(self.remove(1, inner.states), len(inner.states))
                beyond = approach.rank > 0
                plan = plan.then(inner).then(
                    _Plan(approach.states[beyond], approach.rank[beyond] - 1, approach.detour[beyond])
                )
            elif len(inner.states) < len(rest):
                self.remove(2, np.setdiff1d(rest, inner.states))
            elif isinstance(found := (yield from self._zone(states)), Zone):
                whole = approach.then(inner)
                plan = plan.then(replace(whole, zones=[replace(found, last=whole.height - 1), *whole.zones]))
                break
            else:
                self.remove(2, found)
            states = self.remaining(states)
        self.inside[everything] = 1
        return plan

    def _stay_inside(self, states: Array) -> None:
        board = self.board
        self.choice[states] = board.best_edges(self.inside[board.target])[states]

    def _ranked(self, attracted: Array, goals: int) -> _Plan:
        """An attractor, by the number of steps to its goal."""
        board, depth = self.board, np.zeros(self.board.size, dtype=np.int64)
        layout = board.player.astype(np.int64), board.start, board.target
        run_loop(steering_loops.depths, *layout, self.choice, attracted[goals:], depth)
        moves = (board.player[attracted] == 1) & (depth[attracted] > 0)
        return _Plan(attracted, depth[attracted], np.where(moves, board.edge[self.choice[attracted]], -1))

    def _zone(self, states: Array) -> Generator[int, None, Zone | Array]:
        """A zone whose tree covers the subgame, or else the states that the controller must give up."""
        if (key := states.tobytes()) in self._covered:
            return self._covered[key]
        subgame, edges = self.board.within(states)
        earnings = self.earnings[edges]
        if earnings.shape[1] > 1:
            in_margins = (earnings.clip(-_WIDEST, _WIDEST) if earnings.dtype == object else earnings).astype(float)
            cover = Cover(subgame, in_margins / float(self.margin))
            growth = yield from cover.search(self.together)
            if growth.thin is None:
                self._covered[key] = _tree(subgame, growth)
                return self._covered[key]
            corner, thin = growth.thin, cover.solve(growth.thin)[1]
        else:
            choice, thin = _gaining(subgame, earnings, self.margin)
            if not thin.any():
                strategy = np.where(subgame.player == 1, subgame.edge[choice], -1)
                return Zone(0, 0, np.zeros((0, 4), dtype=np.int64), strategy[None, :])
            corner = (1.0,)
        yield _STEP + 100 * len(edges)
        weighting = self._weighting(corner)
        found = least_credits(subgame, weighted(subgame.weight, weighting))
        if not found.lost.any():
            self.truly_lost = False
            return np.asarray(states[thin])
        self.weightings[weighting] = None
        self.choice[states[found.lost]] = edges[found.choice[found.lost]]
        return np.asarray(states[found.lost])

    def _weighting(self, corner: Corner) -> Vector:
        """The corner as whole factors for the game's own weights."""
        shares = iter(corner)
        factors = [scale * Fraction(next(shares)) if scale else scale for scale in self.scale]
        common = math.lcm(*(factor.denominator for factor in factors))
        return tuple(int(factor * common) for factor in factors)


def _gaining(board: Board, earnings: Array, margin: Fraction) -> tuple[Array, Array]:
    """For one debt or none, a strategy and the states from which the margin is not gained."""
    if not earnings.shape[1]:
        return board.start[:-1], np.zeros(board.size, dtype=bool)
    p, q = margin.as_integer_ratio()
    found = least_credits(board, widened(earnings[:, 0], (magnitude(earnings) + 1) * q + p) * q - p)
    return found.choice, found.lost


def _tree(board: Board, growth: Growth) -> Zone:
    row = {cell: number for number, cell in enumerate(sorted(growth.splits))}
    choices = {choice: ~number for number, choice in enumerate(dict.fromkeys(growth.leaves.values()))}
    node = row | {cell: choices[choice] for cell, choice in growth.leaves.items()}
    splits = [(*growth.splits[cell], node[2 * cell], node[2 * cell + 1]) for cell in row]
    positions = np.frombuffer(b"".join(choices), dtype=np.int32).reshape(len(choices), board.size)
    strategies = np.where(positions >= 0, board.edge[positions], -1)
    return Zone(0, 0, np.array(splits, dtype=np.int64).reshape(-1, 4), strategies)


def _controller(game: Game, states: Array, plan: _Plan, scale: tuple[Fraction, ...], margin: Fraction) -> Steering:
    rank, detour = np.full(game.size, -1), np.full(game.size, -1)
    rank[states[plan.states]], detour[states[plan.states]] = plan.rank, plan.detour
    earnings = earnings_of(game.weight, scale)
    pace = max(1, _median(earnings.ravel()) // 16)
    return Steering(scale, earnings, rank, detour, tuple(plan.zones), pace, margin)
