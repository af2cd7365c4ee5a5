"""Games near the edge between winning and losing, and around known traps. Each depends on its seed alone."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from arena.game import Game


@dataclass(frozen=True)
class GameSizes:
    states: int = 8
    min_dimensions: int = 0
    dimensions: int = 3
    priorities: int = 4
    weights: int | None = None


class _Draft:
    def __init__(self, draw: random.Random, bounds: GameSizes) -> None:
        self.draw, self.bounds = draw, bounds
        count = draw.choice([0, 1, 1, 2, 2, 2, 2, 3, draw.randint(0, bounds.dimensions)])
        self.count = max(bounds.min_dimensions, min(bounds.dimensions, count))
        self.spread = min(draw.choice([1, 2, 2, 3, 5]), bounds.weights or 5)
        self.priorities = bounds.priorities
        if self.count:
            self.priorities = draw.choice([1, bounds.priorities, min(2, bounds.priorities)])
        self.states: list[tuple[int, int]] = []
        self.edges: list[tuple[int, int, list[int]]] = []

    def state(self, player: int = 0, priority: int | None = None) -> int:
        """Adds a state. Once the bound on states is reached, it returns an existing state instead."""
        if len(self.states) >= self.bounds.states:
            return self.draw.randrange(len(self.states))
        if priority is None:
            priority = self.draw.randrange(self.priorities)
        priority = min(priority, self.bounds.priorities - 1)
        self.states.append((player or self.draw.choice([1, 1, 2]), priority))
        return len(self.states) - 1

    def edge(self, source: int, target: int, weight: Sequence[int] = ()) -> None:
        self.edges.append((source, target, [*weight, *[0] * self.count][: self.count]))

    def noise(self, bias: int = 0) -> list[int]:
        return [self.draw.randint(-self.spread, self.spread) + bias for _ in range(self.count)]

    def graph(self, weigh: Callable[[int, int], Sequence[int]]) -> None:
        """Adds a random graph. Targets are drawn with repeats, so self-loops and parallel edges are common."""
        size = self.draw.randint(1, self.draw.choice([min(4, self.bounds.states), self.bounds.states]))
        for source in [self.state() for _ in range(size)]:
            for _ in range(self.draw.choice([1, 2, 2, 3] if self.states[source][0] == 1 else [1, 2, 2])):
                target = self.draw.randrange(size)
                self.edge(source, target, weigh(source, target))

    def game(self) -> Game:
        for state in set(range(len(self.states))) - {source for source, _, _ in self.edges}:
            self.edge(state, 0)
        most, axes = self.bounds.weights, self.draw.sample(range(self.count), self.count)
        edges = [
            (f"s{s}", f"s{t}", [max(-most, min(most, w[d])) if most else w[d] for d in axes]) for s, t, w in self.edges
        ]
        return Game([(f"s{at}", *state) for at, state in enumerate(self.states)], edges, self.count)


def _plain(draft: _Draft) -> None:
    bias = draft.draw.choice([0, 0, 1])
    draft.graph(lambda _, __: draft.noise(bias))


def _zero_cycles(draft: _Draft) -> None:
    """Weights are differences of potentials, so every cycle weighs 0 but for a few nudges."""
    height = [draft.noise() for _ in range(draft.bounds.states)]
    draft.graph(
        lambda s, t: [a - b + draft.draw.choice([0, 0, 0, 0, 1, -1]) for a, b in zip(height[s], height[t], strict=True)]
    )


def _trades(draft: _Draft) -> None:
    """Each edge moves energy from one dimension to another, so no dimension alone tells the winner."""

    def trade(_: int, __: int) -> list[int]:
        weight = draft.noise()
        return [*weight[:-1], draft.draw.choice([0, 0, 1, -1]) - sum(weight[:-1])]

    draft.graph(trade)


def _two_loops(draft: _Draft) -> None:
    """Opposite loops with a toll between them: a disconnected flow, or with a surplus a win that needs a high cap."""
    draw, left, right = draft.draw, draft.state(1, 0), draft.state(1, 0)
    a, b = draw.randint(1, draft.spread), draw.randint(1, draft.spread)
    draft.edge(left, left, [a + draw.choice([0, 0, 1]), -b])
    draft.edge(right, right, [-a, b])
    draft.edge(left, right, [-draw.randint(0, draft.spread), -draw.randint(0, draft.spread)])
    if draw.random() < 0.85:
        draft.edge(right, left, [-draw.randint(0, 1)])


def _undo(draft: _Draft) -> None:
    """The controller must remember which way the opponent pushed."""
    push, reply, step = draft.state(2, 0), draft.state(1, 0), draft.draw.randint(1, draft.spread)
    for sign in (1, -1):
        draft.edge(push, reply, [sign * step, -sign * step])
        draft.edge(reply, push, [sign * step + draft.draw.choice([0, 0, 0, -1, 1]), -sign * step])


def _slow_charge(draft: _Draft) -> None:
    """The good priority lies beyond a long, costly path, and the loop that pays for it is odd."""
    path = [draft.state(1, 1) for _ in range(draft.draw.randint(1, 5))]
    draft.edge(path[0], path[0], [draft.draw.choice([1, 1, 0])] * draft.count)
    cost = draft.draw.choice([1, draft.spread, 9])
    ring = [*path, draft.state(1, 0)]
    for source, target in zip(ring, ring[1:] + ring[:1], strict=True):
        draft.edge(source, target, [-cost])


def _tide(draft: _Draft) -> None:
    """One ring that climbs high and comes down again."""
    ring = [draft.state(priority=0) for _ in range(2 * draft.draw.randint(1, 4))]
    step = draft.draw.choice([draft.spread, 12, 100])
    for at, state in enumerate(ring):
        weight = step if 2 * at < len(ring) else -step
        leak = 1 if draft.draw.random() < 0.05 else 0
        draft.edge(state, ring[(at + 1) % len(ring)], [weight - leak])


def _huge(draft: _Draft) -> None:
    """Weights near the limits of machine words and of floats. They are off by one only where the work stays small."""
    _zero_cycles(draft)
    most = draft.bounds.weights
    units = [
        draft.draw.choice([1 << 31, 1 << 53, 1 << 62, 1 << 64, 10**30]) if most is None else most // 11 or 1
        for _ in range(draft.count)
    ]
    for _, _, weight in draft.edges:
        nudge = draft.draw.choice([0, 0, 1, -1]) if draft.count == draft.priorities == 1 else 0
        weight[:] = [w * unit + nudge for w, unit in zip(weight, units, strict=True)]


_GADGETS = _two_loops, _undo, _slow_charge, _tide
_SHAPES = _plain, _plain, _zero_cycles, _zero_cycles, _trades, _trades, _huge, _two_loops, *_GADGETS


def generated(seed: int, number: int, bounds: GameSizes) -> Game:
    draw = random.Random(f"{seed}/{number}")
    draft = _Draft(draw, bounds)
    shape = draw.choice(_SHAPES if draft.count else [_plain])
    shape(draft)
    if shape in _GADGETS:
        for _ in range(draw.choice([0, 1, 2])):  # detours, so that no two are alike
            source, detour = draw.randrange(len(draft.states)), draft.state()
            draft.edge(source, detour, draft.noise())
            draft.edge(detour, draw.randrange(len(draft.states)), draft.noise())
    return draft.game()
