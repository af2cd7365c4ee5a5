"""Proves that a controller which steers by its debts wins. `docs/steering.md` gives the argument.

Each strategy gains under every weighting that the tree chooses it for. So a long phase, played for the weighting of
the present debts, shortens the vector of debts by more than any detour can lengthen it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from arena.game import Game
from arena.integers import Array, Vector, exact, magnitude, widened
from arena.prepared import Prepared
from arena.steering import Steering, Zone, earnings_of
from certify.core.prover import Obligation, Proof, ours, prove, require

MOST_FACTS = 20_000  # beyond this, Z3 gets only each potential's tightest edges, which imply the rest


@dataclass(frozen=True)
class Steered:
    """The evidence that a steering controller wins.

    potentials[z][s] is for strategy s of zone z. It has a row for each of its `corners`, and a column for each state.
    """

    controller: Steering
    potentials: Sequence[Sequence[Array]]


def steering_wins(game: Prepared, evidence: Steered) -> tuple[Proof, Vector]:
    """Proves that the steering controller wins. Returns the proof, and a credit that is enough."""
    controller = evidence.controller
    credit = enough_credit(evidence, cones := wellformed(game, controller))
    obligations = [*_course(game, controller), *_potentials(game, evidence, cones)]
    for needed, given, cap in zip(credit, game.credit, game.caps, strict=True):
        for name, amount in (("capacity", cap), ("initial", given)):
            if amount is not None:
                obligations.append(Obligation(name, f"(<= {{}} {amount})", [exact([needed])]))
    return prove(obligations, evidence), credit


def wellformed(game: Game, controller: Steering) -> list[list[Array]]:
    """Refuses a controller that cannot be run on this game. Returns the `corners` of each zone."""
    require(len(controller.scale) == len(game.dimensions) and min(controller.scale, default=0) >= 0, "shape")
    require(np.array_equal(controller.earnings, earnings_of(game.weight, controller.scale)), "earnings")
    require(controller.rank.shape == controller.detour.shape == (game.size,), "shape")
    require(controller.pace >= 1 and controller.margin > 0, "margin")
    firsts = [zone.first for zone in controller.zones]
    require(firsts and firsts[0] >= 0 and firsts == sorted(set(firsts)), "shape")
    for zone in controller.zones:
        states = controller.states_of(zone)
        require(len(states) and zone.strategies.shape[1:] == states.shape, "shape")
        require(_leave(game, zone.strategies, states), "legal")
    between = np.flatnonzero((controller.rank >= 0) & ~np.isin(controller.rank, firsts))
    require(_leave(game, controller.detour[between], between), "legal")
    return [corners(zone, controller.earnings.shape[1]) for zone in controller.zones]


def _leave(game: Game, edges: Array, states: Array) -> bool:
    """Whether the edges that are named for the controller's states leave those states."""
    own = game.player[states] == 1
    named = edges[..., own]
    return bool(np.all((named >= 0) & (named < len(game.source))) and np.all(game.source[named] == states[own]))


def corners(zone: Zone, debts: int) -> list[Array]:
    """For each strategy, the distinct corners of its cells, depth first and `ahead` first.

    A corner is a weighting whose sum is a power of 2, and stands for the weighting of sum 1 in its direction.
    """
    splits = zone.splits.tolist()
    later = sorted(node for row in splits for node in row[2:] if node >= 0)
    require(later == list(range(1, len(splits))), "tree")  # so no path from the root comes to a row twice
    found: list[dict[Vector, None]] = [{} for _ in zone.strategies]
    middles: dict[tuple[Vector, Vector], Vector] = {}
    cells = [(0 if splits else ~0, [tuple(int(d == axis) for d in range(debts)) for axis in range(debts)])]
    while cells:
        node, cell = cells.pop()
        if node < 0:
            require(~node < len(found), "tree")
            found[~node].update(dict.fromkeys(cell))
            continue
        i, j, ahead, behind = splits[node]
        require(0 <= i < debts and 0 <= j < debts and i != j, "tree")
        if (ends := (cell[i], cell[j])) not in middles:
            middles[ends] = _middle(*ends)
        cells.append((behind, [*cell[:i], middles[ends], *cell[i + 1 :]]))
        cells.append((ahead, [*cell[:j], middles[ends], *cell[j + 1 :]]))
    return [exact(list(each)).reshape(len(each), debts) for each in found]


def _middle(a: Vector, b: Vector) -> Vector:
    size_a, size_b = sum(a), sum(b)
    middle = [x * size_b + y * size_a for x, y in zip(a, b, strict=True)]
    divisor = math.gcd(*middle)
    return tuple(share // divisor for share in middle)


def _course(game: Game, controller: Steering) -> Iterator[Obligation]:
    """Detours end at a gate, no play rises out of a zone, and a gate outweighs the odd priorities of its zone."""
    rank, source, target = controller.rank, game.source, game.target
    between = (rank >= 0) & ~np.isin(rank, [zone.first for zone in controller.zones])
    free = (game.player[source] == 2) & (rank[source] >= 0)
    detours = between[source] & (free | (controller.detour[source] == np.arange(len(source))))
    taken = free | detours
    for zone in controller.zones:
        states = controller.states_of(zone)
        chosen = zone.strategies[:, game.player[states] == 1]
        taken[chosen] = True
        yield ours("zone", np.all((rank[target[chosen]] >= zone.first) & (rank[target[chosen]] <= zone.last)))
        yield ours("zone", np.all(rank[target[free & np.isin(source, states)]] <= zone.last))
        yield ours("nested", all(z.last <= zone.last for z in controller.zones if zone.first < z.first <= zone.last))
        gates, priority = game.priority[rank == zone.first], game.priority[states]
        odd = priority[priority % 2 == 1]
        yield ours("parity", np.all(gates % 2 == 0))
        yield Obligation("parity", f"(< {gates.max(initial=0)} {{}})", [odd])
    yield ours("closed", rank[game.initial] >= 0 and np.all(rank[target[taken]] >= 0))
    yield Obligation("detour", "(> {} {})", [rank[source[detours]], rank[target[detours]]])
    for column, scale in zip(game.weight.T, controller.scale, strict=True):
        if not scale:
            yield Obligation("unsteered", "(>= {} 0)", [column[taken]])


def allowed(game: Game, controller: Steering, zone: Zone) -> Iterator[tuple[Array, Array, Array]]:
    """For each strategy, the edges within the zone that it allows, and their ends as columns of the zone."""
    states = controller.states_of(zone)
    column = np.full(game.size, -1)
    column[states] = np.arange(len(states))
    free = np.flatnonzero((game.player[game.source] == 2) & (column[game.source] >= 0))
    own = game.player[states] == 1
    for strategy in zone.strategies:
        edges = np.append(free, strategy[own])
        edges = edges[column[game.target[edges]] >= 0]
        yield edges, column[game.source[edges]], column[game.target[edges]]


def surplus(controller: Steering, cone: Array, edges: Array) -> Array:
    """q·(corner·earnings) − p·(sum of the corner), for margin p/q: a row for each corner, a column for each edge."""
    p, q = controller.margin.as_integer_ratio()
    earned = controller.earnings[edges]
    bound = (q * (magnitude(earned) + 1) + p) * (magnitude(cone) + 1) * (cone.shape[1] + 1)
    return np.asarray(widened(cone, bound) @ (q * widened(earned, bound).T - p))


def _potentials(game: Game, evidence: Steered, cones: Sequence[Sequence[Array]]) -> Iterator[Obligation]:
    """At each of its corners, a strategy's surplus on an edge makes up for the rise of the potential."""
    controller, rows = evidence.controller, []
    quota = max(1, MOST_FACTS // max(1, sum(len(cone) for each in cones for cone in each)))
    for zone, of_zone, potentials in zip(controller.zones, cones, evidence.potentials, strict=True):
        strategies = allowed(game, controller, zone)
        for (edges, tail, head), cone, potential in zip(strategies, of_zone, potentials, strict=True):
            potential = widened(potential, 2 * magnitude(potential))
            slack = surplus(controller, cone, edges) + (potential[:, tail] - potential[:, head])
            tightest = np.argpartition(slack, quota, axis=1)[:, :quota] if quota < len(edges) else np.argsort(slack)
            corner, at = np.repeat(np.arange(len(cone)), tightest.shape[1]), tightest.ravel()
            ends = potential[corner, tail[at]], potential[corner, head[at]]
            rows.append(np.column_stack([*ends, cone[corner], controller.earnings[edges[at]]]))
    debts, (p, q) = controller.earnings.shape[1], controller.margin.as_integer_ratio()
    size = " ".join(f"{{{2 + d}}}" for d in range(debts))
    gain = " ".join(f"(* {{{2 + d}}} {{{2 + debts + d}}})" for d in range(debts))
    template = f"(>= (+ {{0}} (* {q} (+ 0 0 {gain}))) (+ {{1}} (* {p} (+ 0 0 {size}))))"
    yield Obligation("potential", template, list(np.vstack(rows).T))


def enough_credit(evidence: Steered, cones: Sequence[Sequence[Array]]) -> Vector:
    """A credit that is enough: the bound on the debts from `docs/steering.md`, in each dimension's own units."""
    controller, span = evidence.controller, 0
    require(len(evidence.potentials) == len(cones), "shape")
    for zone, of_zone, potentials in zip(controller.zones, cones, evidence.potentials, strict=True):
        shapes = [(len(cone), zone.strategies.shape[1]) for cone in of_zone]
        require([potential.shape for potential in potentials] == shapes, "shape")
        for cone, potential in zip(of_zone, potentials, strict=True):
            ends = zip(potential.max(axis=1).tolist(), potential.min(axis=1).tolist(), cone.tolist(), strict=True)
            span = max([span, *((high - low) // sum(corner) + 1 for high, low, corner in ends)])
    debts, zones, step = controller.earnings.shape[1], len(controller.zones), magnitude(controller.earnings)
    drift = Fraction(span, controller.margin.denominator) + Fraction(debts * step**2, controller.pace)
    rise = (math.isqrt(debts) + 1) * (drift + (int(controller.rank.max()) + 1) * step)
    length = max(1, math.ceil(zones * rise / controller.margin))
    bound = controller.pace * length**2 + (zones + 1) * rise
    return tuple(math.ceil(bound / scale) if scale else 0 for scale in controller.scale)
