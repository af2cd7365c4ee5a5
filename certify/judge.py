"""Joins the searches to the core: the verdict on a machine, with its proof or its counterexamples."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from arena.claim import Claim
from arena.errors import Fault
from arena.game import noted
from arena.integers import Array, Vector
from arena.machine import Machine, Memory, memoryless
from arena.play import Play, Stretch, Walk, edges_of
from arena.prepared import Prepared
from certify.core import theorems
from certify.core.ceilings import opponent_wins_below
from certify.core.overflow import with_rooms
from certify.core.prepare import under
from certify.core.product import Product
from certify.core.prover import Proof, require
from certify.core.replay import confirm, replay
from certify.search import fixed_credit
from certify.search.ceilings import hinted
from certify.search.fixed_credit import Adviser
from certify.search.frequencies import OnePlayerGame
from certify.search.lassos import Failure, Failures, demanding_path, lead_in
from certify.search.paths import Digraph, Needs
from certify.search.ranks import Peeler
from certify.search.reach import reachable_product

LEAST_START = "starts with the least credit that this controller needs, since no credit is given"


@dataclass(frozen=True)
class Judgement:
    """The verdict on a strategy: accepted with a proof, or rejected with plays that the core has replayed."""

    accepted: bool
    proof: Proof = Proof()
    credit: Vector | None = None  # the least credit with which an accepted controller wins
    counterexamples: tuple[Play, ...] = ()
    value: tuple[Fraction, ...] | None = None  # of a randomized controller: the mean payoff that it is held to
    opponent: Sequence[tuple[Memory, int]] = ()  # (memory, opponent's edge) that beat a randomized controller


def judge(
    game: Prepared, machine: Machine, starts: Array | None = None, plays: int = 1, adviser: Adviser | None = None
) -> Judgement:
    """Whether the machine wins every play. A rejection comes with up to `plays` counterexamples."""
    product = reachable_product(game, machine, starts)
    return judge_product(product, game.claim, machine.weightings, plays, machine.ceilings, adviser)


def with_caps_as_credit(game: Prepared) -> Prepared:
    """The game whose claim starts each store full, where it has a cap and the credit was left open."""
    given = game.claim.credit or game.credit
    credit = tuple(start if amount is None else amount for amount, start in zip(given, game.credit, strict=True))
    highest = game.claim.credit_up_to and tuple(
        low if high is None else high for low, high in zip(credit, game.claim.credit_up_to, strict=True)
    )
    return under(game, credit=credit or None, credit_up_to=highest)


def with_definite_start(game: Prepared, product: Callable[[], Product]) -> Prepared:
    """The game with a definite credit for each store that must not overflow.

    Unless the claim gives that credit, it is the least that the controller needs, since any other credit that wins is
    higher and leaves less room.
    """
    credit = list(game.claim.credit or (None,) * len(game.dimensions))
    if not (stores := [d for d in game.claim.overflows if credit[d] is None]):
        return game
    graph, highest = product(), list(game.claim.credit_up_to or credit)
    for d in stores:
        needs, cap = Digraph.of(graph).levels(graph.weight[:, d]), game.caps[d] or 0
        credit[d] = highest[d] = cap if needs.cycle else min(cap, int(needs.level[graph.roots].max()))
    words = f"{' and '.join(game.dimensions[d] for d in stores)} {LEAST_START}"
    return under(noted(game, assumed=[words]), credit=tuple(credit), credit_up_to=tuple(highest))


def judge_solution(game: Prepared, winner: Array, choice: Array, plays: int = 1) -> tuple[int, Judgement]:
    """Judges a memoryless solution, in which each player must win from all the states that `winner` gives it.

    Returns the first player who does not, with the rejection, or else the winner of the initial state.

    Neither region needs to be shown closed: the regions cover the game, so a play that left one would be won by both
    players.
    """
    if np.any(choice == -2):
        state = np.argmax(choice == -2)
        play = Play("move", int(state), Walk(), detail="the successor that it names is not one")
        return int(winner[state]), Judgement(False, counterexamples=(play,))
    require(np.isin(winner, (1, 2)).all(), "player")
    proof = Proof()
    for player in (1, 2):
        if len(region := np.flatnonzero(winner == player)):
            judgement = judge(game, memoryless(game, player, choice), region, plays)
            if not judgement.accepted:
                return player, judgement
            proof += judgement.proof
    return int(winner[game.initial]), Judgement(True, proof)


def judge_product(
    product: Product,
    claim: Claim,
    hints: Sequence[Vector] = (),
    plays: int = 1,
    ceilings: Array | None = None,
    adviser: Adviser | None = None,
) -> Judgement:
    """The verdict on the machine whose product this is.

    Hints, ceilings and an adviser can speed up the verdict on an opponent, but cannot change it.
    """
    if not np.bincount(product.tail, minlength=product.size).all():
        return rejection(product, claim, list(islice(Failures(product, claim).stuck(), plays)))
    if product.player == 1:
        return _controller(product, claim, plays)
    if loss := fixed_credit.by_list(product, claim, hinted(product, ceilings), hints):
        return Judgement(True, opponent_wins_below(product, claim, *loss))
    return _opponent(product, claim, hints, plays, adviser)


def _controller(product: Product, claim: Claim, plays: int) -> Judgement:
    graph, plain_claim = with_rooms(product, claim)
    failures, peeler = Failures(graph, plain_claim), Peeler(product, rival=2)
    levels = [failures.digraph.levels(column) for column in graph.weight.T]
    peeler.settle()
    causes = [failures.energy(d, found) for d, found in enumerate(levels)]
    if found := diverse(product, [*causes, failures.parity()] if len(peeler.live) else causes, plays):
        return rejection(product, claim, found)
    proof = theorems.controller_wins(product, claim, stacked(product, levels), peeler.layers)
    return Judgement(True, proof, least_credit(product, levels[: product.weight.shape[1]]))


def stacked(product: Product, levels: Sequence[Needs]) -> Array:
    return np.array([found.level for found in levels]).reshape(len(levels), product.size)


def least_credit(product: Product, levels: Sequence[Needs]) -> Vector:
    """The least credit with which an accepted controller wins.

    The proved levels at the roots suffice, and a replayed path that uses a level up shows that no less does.
    """
    credit = []
    for d, found in enumerate(levels):
        root = product.roots[np.argmax(found.level[product.roots])]
        credit.append(int(found.level[root]))
        path = Walk.lasso(demanding_path(product, found, root))
        alone = replace(product, weight=product.weight[:, d : d + 1], endless=None)
        require(replay(alone, root, path).need[0] == credit[d], "least")
    return tuple(credit)


def diverse(product: Product, causes: list[Iterator[Failure]], plays: int) -> list[Failure]:
    """Up to `plays` failures, taken from each cause in turn and shortest first.

    Failures that differ only in the machine's memory count as one.
    """
    found: dict[object, Failure] = {}
    for _ in range(4 * plays):
        firsts = [failure for cause in causes for failure in islice(cause, 1)]
        for failure in sorted(firsts, key=lambda failure: failure.walk.length):
            edges = edges_of(failure.walk.cycle or failure.walk.prefix)
            found.setdefault((failure.dimension, frozenset(product.edge[edges].tolist())), failure)
        if not firsts or len(found) >= plays:
            break
    return list(found.values())[:plays]


def _opponent(
    product: Product, claim: Claim, hints: Sequence[Vector], plays: int, adviser: Adviser | None
) -> Judgement:
    alone = OnePlayerGame(product, hints)
    if not (cycles := list(islice(alone.good_walks(), plays))):
        return Judgement(True, theorems.opponent_wins(product, alone.layers))
    if claim.free_credit:
        tree = Digraph.of(product).tree(product.roots)
        walks = sorted((lead_in(product, tree, cycle) for cycle in cycles), key=lambda walk: walk.length)
    elif isinstance(found := fixed_credit.decide(product, claim, hints, adviser), Walk):
        walks = [found]
    else:
        return Judgement(True, opponent_wins_below(product, claim, *found))
    return rejection(product, claim, [Failure("controller-wins", walk) for walk in walks])


def rejection(product: Product, claim: Claim, failures: Sequence[Failure]) -> Judgement:
    if not failures:
        raise Fault("a rejection without a play")
    plays = tuple(confirmed(product, claim, failure) for failure in failures)
    evidence = theorems.Refuted(product, failures[0].walk, plays[0])
    return Judgement(False, Proof(evidence=(evidence,)), counterexamples=plays)


def confirmed(product: Product, claim: Claim, failure: Failure) -> Play:
    """The failure in the game's terms, once the core has replayed it."""
    walk, reason = failure.walk, failure.reason
    stuck_at_once = not walk.prefix and not walk.cycle
    first = (
        np.setdiff1d(product.roots, product.tail)
        if stuck_at_once
        else product.tail[[*(walk.prefix + walk.cycle)[0].edges]]
    )
    outcome = confirm(product, first[0], walk, claim, reason)
    play = replace(
        told(product, first[0], walk, reason),
        dimension=failure.dimension,
        priority=outcome.priority,
        credit=outcome.need if reason == "controller-wins" else None,
    )
    count = product.weight.shape[1]
    if failure.dimension is None or failure.dimension < count:
        return play
    return _overflowing(product, claim, walk, play, claim.overflows[failure.dimension - count])


def _overflowing(product: Product, claim: Claim, walk: Walk, play: Play, store: int) -> Play:
    """Turns a play on which a store's room runs out into an overflow, with the highest credit and amounts."""
    count, spread = product.weight.shape[1], product.spread

    def highest(stretch: Stretch, told: Stretch) -> Stretch:
        if spread is None:
            return told
        return replace(
            told, extras=tuple(map(tuple, (spread[list(stretch.edges)] * (np.arange(count) == store)).tolist()))
        )

    parts = tuple(map(highest, walk.prefix, play.walk.prefix)), tuple(map(highest, walk.cycle, play.walk.cycle))
    levels = claim.credit_up_to and claim.highest_credit(count)
    return replace(play, reason="overflow", dimension=store, walk=Walk(*parts), levels=levels)


def told(product: Product, root: int, walk: Walk, reason: str) -> Play:
    """A play of the product in the game's terms."""

    def labels(nodes: Array) -> tuple[Any, ...]:
        return tuple(product.labels[m] if product.labels else m for m in product.memory[nodes].tolist())

    def in_game(stretch: Stretch) -> Stretch:
        edges = list(stretch.edges)
        letters = tuple(product.letters[edge] for edge in edges) if product.letters else ()
        rows = tuple(product.rows[edge] for edge in edges) if product.rows else ()
        picks = zip(*(product.picks[edge] for edge in edges), strict=True) if product.picks else ()
        taken = tuple(product.edge[edges].tolist())
        return Stretch(
            taken,
            stretch.repeat,
            labels(product.tail[edges]),
            letters,
            rows,
            *(each if any(map(any, each)) else () for each in picks),
        )

    last = product.head[walk.prefix[-1].edges[-1]] if walk.prefix else root
    return Play(
        reason,
        int(product.state[root]),
        Walk(tuple(map(in_game, walk.prefix)), tuple(map(in_game, walk.cycle))),
        detail=product.excuses[last] if product.excuses and reason == "move" else "",
        last_memory=labels(np.array([last]))[0],
    )
