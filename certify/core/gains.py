"""Proves that a randomized machine wins. Its product is a Markov decision process in which the opponent decides."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from arena.claim import Claim
from arena.game import Game
from arena.integers import Array
from arena.play import Walk
from certify.core.layers import Layer
from certify.core.product import Product
from certify.core.prover import Obligation, require
from certify.core.replay import confirm


@dataclass(frozen=True)
class Tossed:
    """The evidence that a randomized controller wins: levels for energy, or each dimension's gain and bias."""

    product: Product
    action: Array
    layers: Sequence[Layer]
    level: Array | None = None
    gains: Sequence[tuple[Sequence[Fraction], Sequence[Fraction]]] = ()


def actions(game: Game, product: Product) -> Array:
    """The number of the decision process's action that each edge of the product belongs to.

    Each edge of the opponent is one action. At a node of the controller, all edges together are one.
    """
    chosen = np.where(game.player[product.state[product.tail]] == 2, product.edge + 1, 0)
    return np.unique(product.tail * (len(game.source) + 1) + chosen, return_inverse=True)[1]


def outcomes(product: Product, action: Array) -> list[list[tuple[int, Fraction]]]:
    """For each action, its edges with their probabilities."""
    groups: list[list[tuple[int, Fraction]]] = [[] for _ in range(int(action.max()) + 1)]
    for edge, number in enumerate(action.tolist()):
        groups[number].append((edge, Fraction(1) if product.chance is None else product.chance[edge]))
    return groups


def gain_at_least(
    product: Product,
    groups: Sequence[Sequence[tuple[int, Fraction]]],
    weight: Sequence[int],
    tick: Sequence[int],
    gain: Sequence[Fraction],
    bias: Sequence[Fraction],
) -> Iterator[Obligation]:
    """The obligations that under these actions, the expected mean payoff per tick from each node is at least its gain.

    The gain never falls in expectation, so actions that raise it are almost surely taken finitely often.
    Under the others, the payoff in excess of the gain makes up for any fall of the bias.
    """
    odds, gains, biases = [], [], []
    for group in groups:
        node = product.tail[group[0][0]]
        after = " ".join(f"(* {p} {gain[product.head[e]]})" for e, p in group)
        earned = " ".join(
            f"(* {p} (+ {weight[e]} {bias[product.head[e]]} (* {-tick[e]} {gain[node]})))" for e, p in group
        )
        odds += [f"(= 1 (+ 0 {' '.join(str(p) for _, p in group)}))", *(f"(> {p} 0)" for _, p in group)]
        gains.append(f"(<= {gain[node]} (+ 0 {after}))")
        biases.append(f"(or (< {gain[node]} (+ 0 {after})) (<= {bias[node]} (+ 0 {earned})))")
    for name, facts in (("distribution", odds), ("gain", gains), ("bias", biases)):
        yield Obligation(name, "{}", [np.array(facts, dtype=object)])


def reaches(product: Product, gain: Sequence[Fraction], threshold: Fraction, semantics: str) -> Obligation:
    nodes = product.roots.tolist() if semantics == "expectation" else range(product.size)
    return Obligation("threshold", f"(>= {{}} {threshold})", [np.array([gain[u] for u in nodes], dtype=object)])


def confirm_end_component(product: Product, action: Array, root: int, walk: Walk) -> None:
    """Refuses the lasso unless its cycle is odd and takes every outcome of each action on it.

    The opponent then keeps the play on the cycle's edges, and almost surely sees them all again and again.
    """
    confirm(product, root, walk, Claim(), "parity")
    on_cycle = np.isin(np.arange(len(action)), [edge for stretch in walk.cycle for edge in stretch.edges])
    require(np.array_equal(np.isin(action, action[on_cycle]), on_cycle), "replay")
