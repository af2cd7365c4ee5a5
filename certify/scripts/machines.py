"""What a machine's proof says: each step keeps the nodes' invariants, and the layers leave the rival no cycle."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from arena.claim import Claim, Credit
from arena.integers import grouped
from arena.machine import ANY
from certify.core.gains import Tossed, outcomes
from certify.core.threshold import ticks
from certify.labelled import NOWHERE, Labelled, peels_of
from certify.scripts.layers import Peeling
from certify.scripts.script import Scope, every, number, some, total


def machine(scope: Scope, graph: Labelled, roots: Sequence[tuple[int, Credit]]) -> None:
    if (graph.bound != ANY).any() or (graph.head == NOWHERE).any():
        _invariants(scope, graph, roots)
    peeling = Peeling(
        scope,
        graph.tail,
        graph.head,
        graph.player,
        lambda node: f"priority_{graph.state[node]}",
        lambda step, d: scope.weight(graph.edge[step], d),
    )
    peeling.state(graph.peels, "opponent" if graph.player == 1 else "controller")


def _invariants(scope: Scope, graph: Labelled, roots: Sequence[tuple[int, Credit]]) -> None:
    script, controller = scope.script, graph.player == 1
    name = scope.prefix + ("invariant" if controller else "ceiling")

    def holds(node: int, levels: Sequence[str]) -> str:
        return f"({name}_{node} {' '.join(levels)})"

    script.comment(f"At each node of the product, the energy stays {'above' if controller else 'below'} these levels.")
    bounds = graph.bound.T.tolist()
    for node, state in enumerate(graph.state.tolist()):
        limits = (f"({'>=' if controller else '<='} x{d} {x})" for d, x in enumerate(bounds[node]) if x != ANY)
        script.predicate(f"{name}_{node}", every(limits), state)

    script.comment("The credit is within them.")
    for at, (node, credit) in enumerate(roots):
        amounts = [str(x) for x in bounds[node]] if controller else list(script.levels)  # where any credit is allowed
        for d, amount in enumerate(credit):
            if amount is not None:
                amounts[d] = script.constant(f"{scope.prefix}credit_{at}_{d}", str(amount))
        script.obligation(f"{scope.prefix}initial_{at}", holds(node, scope.capped(amounts)))

    script.comment(
        "Each step keeps them" + (", and none is below 0." if controller else ", unless the energy runs out.")
    )
    start, order = (column.tolist() for column in grouped(graph.tail, len(bounds)))
    edge, head = graph.edge.tolist(), graph.head.tolist()
    for node in range(len(bounds)):
        facts = [f"(>= {level} 0)" for level in script.levels] if controller else []
        for step in order[start[node] : start[node + 1]]:
            after = scope.after(edge[step])
            runs_out = head[step] == NOWHERE
            facts.append(some(f"(< {level} 0)" for level in after) if runs_out else holds(head[step], after))
        script.obligation(f"{scope.prefix}steps_{node}", f"(=> {holds(node, script.levels)} {every(facts)})")


def coins(scope: Scope, evidence: Tossed, claim: Claim) -> None:
    """A layer drops all the outcomes of a coin together."""
    product = evidence.product
    peels = list(peels_of(product, evidence.layers, np.arange(len(product.tail)), evidence.action))
    level = np.full((0, product.size), ANY) if evidence.level is None else evidence.level
    graph = Labelled(1, product.state, product.tail, product.edge, product.head, level, peels)
    machine(scope, graph, [(root, claim.credit or (None,) * len(level)) for root in product.roots.tolist()])
    for d, threshold in enumerate(claim.threshold or () if evidence.gains else ()):
        scope.script.comment("The expected gain never falls. Where it stays, the payoff makes up for the bias.")
        scope.script.obligation(f"gains_{d}", every(_gains(scope, evidence, d), "\n  "))
        gain = evidence.gains[d][0]
        nodes = product.roots.tolist() if claim.semantics == "expectation" else range(product.size)
        scope.script.obligation(
            f"threshold_{d}", every(_at_least(gain[node], threshold or Fraction(0)) for node in nodes)
        )


def _gains(scope: Scope, evidence: Tossed, d: int) -> Iterator[str]:
    product, (gain, bias) = evidence.product, evidence.gains[d]
    tick, per_round = ticks(scope.script.game, d)
    for group in outcomes(product, evidence.action):
        node = product.tail[group[0][0]]
        expected = sum((p * gain[product.head[step]] for step, p in group), Fraction(0))
        yield _at_least(expected, gain[node])
        if expected == gain[node]:
            owed = bias[node] + sum(
                p * (int(tick[product.edge[s]]) * gain[node] - bias[product.head[s]]) for s, p in group
            )
            scale = math.lcm(owed.denominator, *(p.denominator for _, p in group))
            earned = total(f"(* {int(p * scale * per_round)} weight_{product.edge[s]}_{d})" for s, p in group)
            yield f"(>= {earned} {number(int(owed * scale))})"


def _at_least(large: Fraction, small: Fraction) -> str:
    return f"(>= (* {number(large.numerator)} {small.denominator}) (* {number(small.numerator)} {large.denominator}))"
