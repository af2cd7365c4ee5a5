"""Brute force for tiny games, in plain Python. It shares no algorithm with the solver or the certifier."""

import itertools
import math
import operator
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeVar

import z3

from arena.claim import Claim, Credit, under_cap
from arena.game import Game
from arena.integers import Vector
from arena.machine import Machine
from certify.core.prover import context

Node = TypeVar("Node", bound=Hashable)
Edge = tuple[Any, Any, Sequence[int]]
_MOST_OPPONENTS = 8
_MOST_POSITIONS = 300
_HEADROOM = 5  # how far above its credit an energy without a cap is tracked


def _edges(game: Game) -> list[Edge]:
    return list(zip(game.source.tolist(), game.target.tolist(), game.weight.tolist(), strict=True))


def _reach(edges: Sequence[Edge], starts: Iterable[Node]) -> set[Node]:
    reached = set(starts)
    while more := {v for u, v, _ in edges if u in reached} - reached:
        reached |= more
    return reached


def _against_each_opponent(game: Game) -> Iterator[list[Edge]]:
    edges = _edges(game)
    options = [
        [game.edges_from(s)] if game.player[s] == 1 else [[e] for e in game.edges_from(s)] for s in range(game.size)
    ]
    for choice in itertools.product(*options):
        kept = [edges[e] for each in choice for e in each]
        reached = _reach(kept, [game.initial])
        yield [edge for edge in kept if edge[0] in reached]


def controller_wins(game: Game) -> bool:
    """Whether the controller wins with some credit, which is so if every memoryless opponent leaves a good
    circulation.
    """
    return all(has_good_circulation(edges, game.priority.tolist()) for edges in _against_each_opponent(game))


def has_good_circulation(edges: Sequence[Edge], priority: Any) -> bool:
    """Whether some flow has weight 0 or more, and all its nodes lead to one root whose priority is even and least."""
    nodes = {node: at for at, node in enumerate(dict.fromkeys(u for u, _, _ in edges))}

    def total(terms: Iterable[str]) -> str:
        return f"(+ 0 0 {' '.join(terms)})"

    facts = [f"(>= f{e} 0)" for e in range(len(edges))]
    for d in range(len(edges[0][2])):
        facts.append(
            f"(>= {total(f'(* f{e} (- {max(w[d], 0)} {max(-w[d], 0)}))' for e, (_, _, w) in enumerate(edges))} 0)"
        )
    roots = []
    for node, at in nodes.items():
        leaving, entering = (total(f"f{e}" for e, edge in enumerate(edges) if edge[end] == node) for end in (0, 1))
        down = " ".join(f"(and (> f{e} 0) (> h{at} h{nodes[v]}))" for e, (u, v, _) in enumerate(edges) if u == node)
        facts += [
            f"(= {leaving} {entering})",
            f"(=> (> {leaving} 0) (and (<= least {priority[node]}) (or (= root {at}) {down})))",
        ]
        if priority[node] % 2 == 0:
            roots.append(f"(and (= root {at}) (= least {priority[node]}) (> {leaving} 0))")
    symbols = ["root", "least", *(f"f{e}" for e in range(len(edges))), *(f"h{at}" for at in nodes.values())]
    solver = z3.SimpleSolver(ctx=context())
    solver.from_string(
        "".join(f"(declare-const {s} Real)" for s in symbols)
        + f"(assert (and {' '.join(facts)} (or false {' '.join(roots)})))"
    )
    return bool(solver.check() == z3.sat)


def mean_payoff_value(game: Game) -> Fraction | None:
    """The value of the first dimension: the least, over all opponents, of the best cycle that parity allows."""
    values = []
    for edges in _against_each_opponent(game):
        means = []
        for hub in {u for u, _, _ in edges if game.priority[u] % 2 == 0}:
            above = [edge for edge in edges if game.priority[[edge[0], edge[1]]].min() >= game.priority[hub]]
            for start in _reach(above, [hub]) & _reach([(v, u, w) for u, v, w in above], [hub]):
                best = {start: 0}
                for length in range(1, game.size + 1):
                    best = dict(sorted((v, best[u] + w[0]) for u, v, w in above if u in best))
                    if start in best:
                        means.append(Fraction(best[start], length))
        if not means:
            return None
        values.append(max(means))
    return min(values)


def capped_front(game: Game, cap: Vector) -> list[Vector]:
    """The minimal winning credits under a cap, from the parity game whose positions are a state and an energy."""
    levels, edges = list(itertools.product(*(range(c + 1) for c in cap))), _edges(game)
    moves: dict[Any, list[Any]] = {None: [None]}
    for state, energy in itertools.product(range(game.size), levels):
        steps = (
            (v, tuple(min(c, e + x) for c, e, x in zip(cap, energy, w, strict=True))) for u, v, w in edges if u == state
        )
        moves[state, energy] = [step if min(step[1], default=0) >= 0 else None for step in steps]
    region = _won(game, moves)
    won = {energy for energy in levels if (game.initial, energy) in region}
    return sorted(e for e in won if not any((*e[:d], e[d] - 1, *e[d + 1 :]) in won for d in range(len(e))))


def has_few_opponents(game: Game) -> bool:
    return game.size <= 8 and math.prod(game.degree[game.player == 2].tolist()) <= _MOST_OPPONENTS


def winner(game: Game, credit: Credit, cap: Credit) -> int | None:
    """Who wins with this credit and cap, if brute force can tell."""
    if all(amount is None for amount in (*credit, *cap)):
        return (1 if controller_wins(game) else 2) if has_few_opponents(game) else None
    bound = [(amount or 0) + _HEADROOM if top is None else top for amount, top in zip(credit, cap, strict=True)]
    if _wins_tracked(game, credit, bound, [False] * len(cap)):
        return 1
    return 2 if _wins_tracked(game, credit, bound, [top is None for top in cap]) is False else None


def _wins_tracked(game: Game, credit: Credit, bound: Sequence[int], generous: Sequence[bool]) -> bool | None:
    """Whether the controller wins with energy tracked up to a bound, or None if the positions are too many.

    Energy above the bound is thrown away, except in a generous dimension, where it then lasts for ever.
    """

    def position(state: int, energy: Iterable[float]) -> Any:
        levels = tuple(
            level if level <= top else math.inf if lasts else top
            for level, top, lasts in zip(energy, bound, generous, strict=True)
        )
        return (state, levels) if min(levels, default=0) >= 0 else None

    edges, start = _edges(game), position(game.initial, (math.inf if c is None else c for c in credit))
    moves: dict[Any, list[Any]] = {None: [None]}
    pending = [start]
    while pending:
        if len(moves) > _MOST_POSITIONS:
            return None
        if (node := pending.pop()) not in moves:
            moves[node] = [position(v, map(operator.add, node[1], w)) for u, v, w in edges if u == node[0]]
            pending += moves[node]
    return start in _won(game, moves)


def _won(game: Game, moves: Mapping[Any, list[Any]]) -> set[Any]:
    """The positions that the controller wins. A position is a state and an energy, or None once it has run out."""
    owner = {node: 1 if node is None else int(game.player[node[0]]) for node in moves}
    priority = {node: 1 if node is None else int(game.priority[node[0]]) for node in moves}
    return _parity_region(set(moves), moves, owner, priority)


def _parity_region(
    nodes: set[Node], moves: Mapping[Node, list[Node]], owner: Mapping[Node, int], priority: Mapping[Node, int]
) -> set[Node]:
    def attractor(player: int, goal: set[Node]) -> set[Node]:
        while more := {
            u for u in nodes - goal if (any if owner[u] == player else all)(v in goal for v in moves[u] if v in nodes)
        }:
            goal = goal | more
        return goal

    won: set[Node] = set()
    while nodes:
        least = min(priority[u] for u in nodes)
        rest = nodes - attractor(player := 1 + least % 2, {u for u in nodes if priority[u] == least})
        inner = _parity_region(rest, moves, owner, priority)
        if not (conceded := rest - inner if player == 1 else inner):
            return won | nodes if player == 1 else won
        taken = attractor(3 - player, conceded)
        won, nodes = won | taken if player == 2 else won, nodes - taken
    return won


def plays_of(game: Game, machine: Machine) -> list[Edge] | None:
    """The edges between pairs of a state and a memory. None if the machine lacks a move."""
    nodes, edges = [(game.initial, 0)], list[Edge]()
    for state, memory in nodes:  # the list grows while this loop runs
        options = game.edges_from(state)
        if game.player[state] == machine.player and len(options) > 1:
            options = [
                e for e, _ in machine.moves.outcomes(state * machine.size + memory) or machine.defaults.outcomes(state)
            ]
        if not options:
            return None
        for e in options:
            updates = machine.edge_updates.outcomes(e * machine.size + memory) or machine.state_updates.outcomes(
                state * machine.size + memory
            )
            for node in [(int(game.target[e]), then) for then in [m for m, _ in updates] or [memory]]:
                edges.append(((state, memory), node, game.weight[e].tolist()))
                if node not in nodes:
                    nodes.append(node)
    return edges


def machine_wins(game: Game, machine: Machine, claim: Claim) -> bool:
    """Whether the machine wins: a controller under any claim about energy, and an opponent against every credit."""
    if (edges := plays_of(game, machine)) is None:
        return False
    priority = {u: int(game.priority[u[0]]) for u, _, _ in edges}
    if machine.player == 2:
        return not has_good_circulation(edges, priority)
    for node in (u for u in priority if priority[u] % 2):
        above = [edge for edge in edges if priority[edge[1]] >= priority[node]]
        if node in _reach(above, [v for u, v, _ in above if u == node]):
            return False
    for d, credit in enumerate(claim.starting_credit(len(game.dimensions))):
        lowest = {(game.initial, 0): credit or 0}
        for _ in range(2 * len(priority) + 1):
            before = dict(lowest)
            for u, v, w in edges:
                if u in lowest:
                    (after,) = under_cap([lowest[u] + w[d]], claim.cap and claim.cap[d : d + 1])
                    lowest[v] = min(after, lowest.get(v, after))
        if lowest != before or (credit is not None and min(lowest.values()) < 0):
            return False
    return True
