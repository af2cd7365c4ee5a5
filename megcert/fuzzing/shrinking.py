"""Shrinks a game until no single deletion, merge or smaller number keeps the finding."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, permutations
from operator import add

from arena.game import Game
from arena.integers import Vector
from megcert.fuzzing.findings import Finding

_Edge = tuple[int, int, Vector]


@dataclass(frozen=True)
class _Plain:
    """A game as plain tuples, so that it is easy to edit and can be hashed. State 0 is initial."""

    states: tuple[tuple[int, int], ...]  # player, priority
    edges: tuple[_Edge, ...]

    def game(self) -> Game:
        states = [(f"s{at}", *state) for at, state in enumerate(self.states)]
        return Game(states, [(f"s{s}", f"s{t}", w) for s, t, w in self.edges], len(self.edges[0][2]))

    def keeping(self, order: Sequence[int], edges: Sequence[_Edge] | None = None) -> "_Plain":
        number = {state: at for at, state in enumerate(order)}
        kept = (
            (number[s], number[t], w)
            for s, t, w in (self.edges if edges is None else edges)
            if s in number and t in number
        )
        return _Plain(tuple(self.states[state] for state in order), tuple(kept))

    def reached_from(self, start: int) -> "_Plain":
        order = [start]
        for state in order:  # the list grows while this loop runs
            order += dict.fromkeys(t for s, t, _ in self.edges if s == state and t not in order)
        return self.keeping(order)

    @property
    def valid(self) -> bool:
        return len({source for source, _, _ in self.edges}) == len(self.states) > 0


def _smaller_graphs(game: _Plain, least_dimensions: int) -> Iterator[_Plain]:
    size, edges, count = len(game.states), game.edges, len(game.edges[0][2])
    yield from (part for start in range(size) if len((part := game.reached_from(start)).states) < size)
    others = [[state for state in range(size) if state != gone] for gone in range(size)]
    yield from map(game.keeping, others)
    if count > least_dimensions:
        for d in range(count):
            yield replace(game, edges=tuple((s, t, w[:d] + w[d + 1 :]) for s, t, w in edges))
    yield from (replace(game, edges=edges[:at] + edges[at + 1 :]) for at in range(len(edges)))
    for gone, target, weight in edges:  # a state with one edge is bypassed
        if gone != target and sum(source == gone for source, _, _ in edges) == 1:
            yield game.keeping(
                others[gone], [(s, target, tuple(map(add, w, weight))) if t == gone else (s, t, w) for s, t, w in edges]
            )
    for gone, kept in permutations(range(min(size, 8)), 2):
        yield game.keeping(others[gone], [(s, kept if t == gone else t, w) for s, t, w in edges])


def _smaller_numbers(game: _Plain) -> Iterator[_Plain]:
    edges = game.edges
    for d in range(len(edges[0][2])):
        for divisor in (1 << 32, 256, 2):
            if any(abs(w[d]) >= divisor for _, _, w in edges):
                yield replace(
                    game, edges=tuple((s, t, (*w[:d], _towards_zero(w[d], divisor), *w[d + 1 :])) for s, t, w in edges)
                )
    for at, (player, priority) in enumerate(game.states):
        simpler = [(player, p) for p in (0, priority - 2, priority - 1) if 0 <= p < priority]
        if player == 2:
            simpler.insert(0, (1, priority))
        for state in simpler:
            yield replace(game, states=(*game.states[:at], state, *game.states[at + 1 :]))
    for at, (s, t, w) in enumerate(edges):
        for d, amount in enumerate(w):
            steps = [1 << shift for shift in reversed(range(abs(amount).bit_length()))]
            for step in dict.fromkeys([abs(amount), *steps] if amount else []):
                less = (*w[:d], amount - step if amount > 0 else amount + step, *w[d + 1 :])
                yield replace(game, edges=(*edges[:at], (s, t, less), *edges[at + 1 :]))


def _towards_zero(amount: int, divisor: int) -> int:
    return abs(amount) // divisor * (1 if amount > 0 else -1)


def shrunk(finding: Finding, attempt: Callable[[Game], Finding | None], least_dimensions: int = 0) -> Finding:
    """The finding on the smallest game that still shows one of its kind. `attempt` runs the comparison on a game."""
    game, tried = finding.game, set[_Plain]()
    assert game is not None
    states = tuple(zip(game.player.tolist(), game.priority.tolist(), strict=True))
    edges = tuple(zip(game.source.tolist(), game.target.tolist(), map(tuple, game.weight.tolist()), strict=True))
    best = _Plain(states, edges).keeping(
        [game.initial, *(state for state in range(game.size) if state != game.initial)]
    )
    while True:
        for candidate in chain(_smaller_graphs(best, least_dimensions), _smaller_numbers(best)):
            if candidate.valid and candidate not in tried:
                tried.add(candidate)
                if (again := attempt(candidate.game())) and again.kind == finding.kind:
                    best, finding = candidate, again
                    break
        else:
            return finding
