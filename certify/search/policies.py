"""The least mean payoff that the opponent can force in a Markov decision process, by exact policy iteration."""

import heapq
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from arena.errors import InputError
from certify.core.product import Graph
from certify.search.paths import Digraph

Action = Sequence[tuple[int, Fraction]]  # edges with their probabilities
_ZERO = Fraction(0)


@dataclass(frozen=True)
class Policy:
    actions: list[Action]  # one for each node
    gain: list[Fraction]
    bias: list[Fraction]


def worst_policy(graph: Graph, actions: Sequence[Action], weight: Sequence[int], tick: Sequence[int]) -> Policy:
    """The opponent's policy with the least mean payoff from every node.

    Each round lowers the gain where it can, and otherwise the bias among the actions that keep the gain.
    """
    head, options = graph.head.tolist(), [list[Action]() for _ in range(graph.size)]
    for action in actions:
        options[graph.tail[action[0][0]]].append(action)
    chosen = [each[0] for each in options]
    while True:
        gain, bias = _evaluated(graph, chosen, weight, tick)
        by_gain, by_bias = {}, {}
        for node, each in enumerate(options):
            for_gain = (
                [sum((p * gain[head[e]] for e, p in action), _ZERO) for action in each]
                if len(each) > 1
                else [gain[node]]
            )
            if min(for_gain) < gain[node]:
                by_gain[node] = each[for_gain.index(min(for_gain))]
            elif len(level := [action for action, g in zip(each, for_gain, strict=True) if g == gain[node]]) > 1:
                for_bias = [sum(p * (weight[e] - tick[e] * gain[node] + bias[head[e]]) for e, p in a) for a in level]
                if min(for_bias) < bias[node]:
                    by_bias[node] = level[for_bias.index(min(for_bias))]
        if not by_gain and not by_bias:
            return Policy(chosen, gain, bias)
        for node, action in (by_gain or by_bias).items():
            chosen[node] = action


def _evaluated(
    graph: Graph, chosen: Sequence[Action], weight: Sequence[int], tick: Sequence[int]
) -> tuple[list[Fraction], list[Fraction]]:
    """The gain and the bias of each node under a policy.

    The first node of each recurrent class has bias 0. Its gain is the expected payoff until the play returns to it,
    divided by the expected time.
    """
    head, chain = graph.head.tolist(), Digraph.of(graph, np.array([e for action in chosen for e, _ in action]))
    component, rank = chain.components()
    anchors = {int(component[node]): int(node) for node in np.flatnonzero(rank == 0)[::-1]}
    stops = set(anchors.values())
    rows: dict[int, dict[int, Fraction]] = {}
    for node, action in enumerate(chosen):
        rows[node] = defaultdict(Fraction)
        for edge, chance in action:
            if head[edge] not in stops:
                rows[node][head[edge]] += chance
    system = _Elimination(rows)
    payoff, time = ([sum((p * amount[e] for e, p in action), _ZERO) for action in chosen] for amount in (weight, tick))
    until_payoff, until_time = system.totals(payoff), system.totals(time)
    if not all(until_time[node] for node in stops):
        cause = "a play may end, or stop earning its `per`, so it has no mean payoff for coins to reach"
        raise InputError(cause, "use --semantics sure, or leave out --mean-payoff")
    rate = {node: until_payoff[node] / until_time[node] for node in stops}
    gain = system.totals([sum((p * rate.get(head[e], 0) for e, p in action), _ZERO) for action in chosen])
    return gain, system.totals([w - t * g for w, t, g in zip(payoff, time, gain, strict=True)])


class _Elimination:
    """Solves x[u] = b[u] + Σ rows[u][v]·x[v], removing first the nodes that cause the least fill."""

    def __init__(self, rows: Mapping[int, dict[int, Fraction]]) -> None:
        self.rows, users = rows, defaultdict[int, set[int]](set)
        self.steps: list[tuple[int, Fraction, list[tuple[int, Fraction]]]] = []
        for node, row in rows.items():
            for other in row:
                users[other].add(node)
        heap = sorted((len(users[node]) * len(row), node) for node, row in rows.items())
        while heap:
            cost, node = heapq.heappop(heap)
            if (now := len(users[node]) * len(rows[node])) > cost:
                heapq.heappush(heap, (now, node))
                continue
            row, scale = rows[node], 1 / (1 - rows[node].pop(node, _ZERO))
            shares = [(user, rows[user].pop(node)) for user in users[node] - {node}]
            for other in row:
                row[other] *= scale
                users[other].discard(node)
                for user, share in shares:
                    rows[user][other] += share * row[other]
                    users[other].add(user)
            self.steps.append((node, scale, shares))

    def totals(self, amounts: Sequence[Fraction]) -> list[Fraction]:
        x = list(amounts)
        for node, scale, shares in self.steps:
            x[node] *= scale
            for user, share in shares:
                x[user] += share * x[node]
        for node, _, _ in reversed(self.steps):
            x[node] += sum(chance * x[other] for other, chance in self.rows[node].items())
        return x
