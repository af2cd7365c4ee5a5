"""The verdict on a controller that tosses coins, almost surely or in expectation."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from arena.claim import Claim
from arena.errors import InputError
from arena.game import Game
from arena.integers import Array
from arena.machine import Machine
from arena.play import Walk
from arena.prepared import Prepared
from certify.core import gains
from certify.core.layers import peeling
from certify.core.product import Product
from certify.core.prover import Obligation, prove, require
from certify.core.theorems import energy
from certify.core.threshold import ticks
from certify.judge import Judgement, diverse, judge_product, least_credit, rejection, stacked
from certify.search.fixed_credit import Adviser
from certify.search.lassos import Failure, Failures, trap_tour
from certify.search.paths import Digraph
from certify.search.policies import Policy, worst_policy
from certify.search.ranks import Peeler
from certify.search.reach import reachable_product


def judge_randomized(game: Prepared, machine: Machine, plays: int = 1, adviser: Adviser | None = None) -> Judgement:
    """The verdict on a machine that may toss coins.

    A threshold without a credit or a cap is decided by expected gains. Any other claim is about energy, which must hold
    on every play.
    """
    product, claim = reachable_product(game, machine), game.claim
    if (
        not claim.is_about_tosses
        or not machine.randomized
        or not np.bincount(product.tail, minlength=product.size).all()
    ):
        return judge_product(product, claim, machine.weightings, plays, machine.ceilings, adviser)
    require(product.player == 1, "player")
    if claim.overflows or (game.also_from and claim.semantics == "expectation"):
        raise InputError("a controller that tosses coins is checked on every play here", "use --semantics sure")
    action = gains.actions(game, product)
    peeler, failures = Peeler(product, 2, action), Failures(product, claim)
    peeler.settle()
    if len(peeler.live):
        return _odd_end_component(game, product, action, peeler.parts()[0])
    shared = [*product.wellformed, *peeling(product, 2, peeler.layers, action)]
    evidence = gains.Tossed(product, action, peeler.layers)
    if claim.threshold and claim.free_credit:
        return _mean_payoff(game, evidence, shared)
    levels = [failures.digraph.levels(column) for column in product.weight.T]
    if found := diverse(product, [failures.energy(d, each) for d, each in enumerate(levels)], plays):
        return rejection(product, claim, found)
    level = stacked(product, levels)
    proof = prove([*shared, *energy(product, claim, level)], replace(evidence, level=level))
    return Judgement(True, proof, least_credit(product, levels))


def _mean_payoff(game: Prepared, evidence: gains.Tossed, obligations: list[Obligation]) -> Judgement:
    """The verdict on a threshold. The opponent needs to spoil only one dimension, so each is judged alone.

    The opponent's best policy bounds each gain from above, so the values are exact.
    """
    if game.refills:
        raise InputError("a store that is refilled has no mean payoff for coins to reach", "use --semantics sure")
    product, claim = evidence.product, game.claim
    groups = gains.outcomes(product, evidence.action)
    values: list[Fraction] = []
    spoilt: list[tuple[int, Policy, int]] = []
    for d, threshold in enumerate(claim.threshold or ()):
        assert threshold is not None
        tick, per_round = ticks(game, d)
        time = tick[product.edge].tolist()
        weight = [w * per_round for w in game.plain.weight[product.edge, d].tolist()]
        policy = worst_policy(product, groups, weight, time)
        gain, bias = policy.gain, policy.bias
        evidence = replace(evidence, gains=(*evidence.gains, (gain, bias)))
        obligations += gains.gain_at_least(product, groups, weight, time, gain, bias)
        obligations += gains.gain_at_least(
            product, policy.actions, [-w for w in weight], time, [-g for g in gain], [-b for b in bias]
        )
        worst = int(product.roots[0]) if claim.semantics == "expectation" else gain.index(min(gain))
        values.append(gain[worst])
        if gain[worst] < threshold:
            spoilt.append((d, policy, worst))
        else:
            obligations.append(gains.reaches(product, gain, threshold, claim.semantics))
    proof = prove(obligations, evidence)
    if not spoilt:
        return Judgement(True, proof, value=tuple(values))
    d, policy, worst = spoilt[0]
    edges = np.array([edge for each in policy.actions for edge, _ in each])
    edges = edges[Digraph.of(product, edges).tree([worst]).reached[product.tail[edges]]]
    walk = Failures(product, claim).draining(d, edges)
    rejected = rejection(product, claim, [Failure("energy", walk, d)] if walk else [])
    return replace(rejected, value=tuple(values), opponent=_choices(game, product, edges))


def _odd_end_component(game: Game, product: Product, action: Array, part: Array) -> Judgement:
    """Rejects a controller whose product has an end component with an odd least priority.

    Within the component, the opponent heads for that priority. The play's cycle shows all that can then happen.
    """
    tour = trap_tour(product, action, part)
    edges = np.unique(tour)
    walk = Walk.lasso(Digraph.of(product).tree(product.roots).path_to(product.tail[tour[0]]), tour)
    gains.confirm_end_component(product, action, product.roots[0], walk)
    return replace(rejection(product, Claim(), [Failure("parity", walk)]), opponent=_choices(game, product, edges))


def _choices(game: Game, product: Product, edges: Array) -> Sequence[tuple[int | str, int]]:
    """The opponent's choices, as (memory, game edge), among these edges and on a shortest path to them."""
    tree = Digraph.of(product).tree(product.roots)
    entry = tree.nearest(np.isin(np.arange(product.size), product.tail[edges]))
    edges = np.append(tree.path_to(entry), edges).astype(np.int64)
    edges = edges[np.isin(product.state[product.tail[edges]], game.choices(2))]
    memories = product.memory[product.tail[edges]].tolist()
    labels = [product.labels[memory] if product.labels else memory for memory in memories]
    return list(dict.fromkeys(zip(labels, product.edge[edges].tolist(), strict=True)))
