"""What a machine's proof says: each step keeps the nodes' invariants, and the layers leave the rival no cycle."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from arena.claim import Claim, Credit
from arena.integers import Array, grouped
from arena.machine import ANY
from arena.prepared import Prepared
from certify.core.gains import Tossed, outcomes
from certify.core.product import outcomes_of
from certify.core.threshold import ticks
from certify.labelled import NOWHERE, Labelled, peels_of
from certify.scripts.layers import Peeling
from certify.scripts.script import Scope, every, number, some, total


def machine(scope: Scope, graph: Labelled, roots: Sequence[tuple[int, Credit]], game: Prepared) -> None:
    """Less energy never helps a controller that reads none, so each range counts by its low end."""
    if graph.room is not None:
        _rooms(scope, graph, graph.room, roots, game.claim)
    if (graph.bound != ANY).any() or (graph.head == NOWHERE).any():
        _invariants(scope, graph, roots)
    peeling = Peeling(
        scope,
        graph.tail,
        graph.head,
        graph.player,
        lambda node: f"priority_{graph.state[node]}",
        lambda step, d: scope.weight(graph.edge[step], d),
        outcomes_of(game, graph.edge) if graph.player == 1 else None,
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


def _rooms(scope: Scope, graph: Labelled, room: Array, roots: Sequence[tuple[int, Credit]], claim: Claim) -> None:
    scope.script.comment(
        "From the highest credit on and with the highest amounts, each node keeps its room under the cap."
    )
    highest = claim.highest_credit(len(scope.caps))
    for d, row in zip(claim.overflows, room.tolist(), strict=True):
        facts = [f"(>= {each} 0)" for each in row] + [
            f"(<= (+ {highest[d]} {row[node]}) {scope.caps[d]})" for node, _ in roots
        ]
        steps = zip(graph.tail.tolist(), graph.edge.tolist(), graph.head.tolist(), strict=True)
        facts += [f"(>= (- {row[tail]} {scope.weight(edge, d, high=True)}) {row[head]})" for tail, edge, head in steps]
        scope.script.obligation(f"{scope.prefix}overflow_{d}", every(facts, "\n  "))


def coins(scope: Scope, evidence: Tossed, game: Prepared) -> None:
    """A layer drops all the outcomes of a coin together."""
    product, claim = evidence.product, game.claim
    peels = list(peels_of(product, evidence.layers, np.arange(len(product.tail)), evidence.action))
    level = np.full((0, product.size), ANY) if evidence.level is None else evidence.level
    graph = Labelled(1, product.state, product.tail, product.edge, product.head, level, peels)
    machine(scope, graph, [(root, claim.credit or (None,) * len(level)) for root in product.roots.tolist()], game)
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
