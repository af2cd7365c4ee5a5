"""Smaller machines: by merging nodes of the product, and by asking Z3."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from arena import efforts
from arena.errors import LimitReached
from arena.game import rounds_of
from arena.integers import Array
from arena.machine import Machine
from arena.prepared import Prepared
from arena.signals.transducers import wired
from certify.bounded import bounded_machine
from certify.core.product import Graph
from certify.core.signal_product import signal_product
from certify.search.lassos import loses
from certify.search.paths import Digraph
from certify.search.reach import reachable_product
from megcert.strategies.mealy import Mealy, MealyTransducer, resolved
from megcert.synthesis.certified import Certified, certify
from megcert.synthesis.round_memory import Unshared, memory_of
from megcert.workers.supervision import announce, checkpoint
from solver.merging import merged_machine

_ATTEMPT_WORK = 2_000  # what an attempt costs however small the product, counted in edge visits


@dataclass(frozen=True)
class Smallest:
    found: Certified | None  # None if no machine within the bound wins
    least: bool = False


def refined(game: Prepared, machine: Machine) -> Machine:
    """A machine with the same plays, without memory values that are unreachable or that behave alike."""
    product = reachable_product(game, machine)
    return _machine(game, machine.player, product, product.state, product.edge, product.head, int(product.roots[0]))


def _machine(game: Prepared, player: int, graph: Graph, state: Array, edge: Array, head: Array, root: int) -> Machine:
    order = Digraph(graph.size, graph.tail, head).tree([root]).order
    number = np.full(graph.size, -1)
    number[order] = np.arange(len(order))
    kept = np.flatnonzero(number[graph.tail] >= 0)
    kept = kept[np.argsort(number[graph.tail[kept]], kind="stable")]
    return merged_machine(game, player, state[order], number[graph.tail[kept]], edge[kept], number[head[kept]])


def merged(game: Prepared, machine: Machine) -> Machine:
    """Lets one node stand in for another at the same state, wherever the controller still wins."""
    announce("merging memory states")
    product = reachable_product(game, refined(game, machine))
    head, root, alive = product.head, int(product.roots[0]), np.ones(product.size, dtype=bool)
    attempts = efforts.MEMORY_MERGING // (len(head) + _ATTEMPT_WORK)
    crowds = np.bincount(product.state)
    for state in np.argsort(-crowds, kind="stable")[: np.count_nonzero(crowds > 1)]:
        for dropped, kept in permutations(np.flatnonzero(product.state == state)[::-1].tolist(), 2):
            if attempts <= 0:
                break
            if alive[dropped] and alive[kept]:
                heads, start, attempts = (
                    np.where(head == dropped, kept, head),
                    kept if root == dropped else root,
                    attempts - 1,
                )
                reached = Digraph(product.size, product.tail, heads).tree([start]).reached
                live = reached[product.tail]
                graph = Graph(
                    product.priority, np.array([start]), product.tail[live], heads[live], product.weight[live]
                )
                if not loses(graph, game.claim):
                    head, root, alive = heads, start, reached
    return _machine(game, 1, product, product.state, product.edge, head, root)


def merged_mealy(game: Prepared, mealy: Mealy) -> Mealy:
    """Lets one state of a Mealy machine stand in for any other, wherever the controller still wins."""
    work, mealy = efforts.MEMORY_MERGING, mealy.reduced()
    pairs = list(permutations(range(min(len(mealy.steps), 100))[::-1], 2))
    while pairs and work > 0:
        dropped, kept = pairs.pop(0)
        redirected = mealy.diagrams.mapping(lambda pair: pair and (pair[0], kept if pair[1] == dropped else pair[1]))  # noqa: B023
        steps = [redirected(mealy.steps[kept if at == dropped else at]) for at in range(len(mealy.steps))]
        wiring = wired(game, MealyTransducer(replace(mealy, steps=steps)))
        product = signal_product(game, rounds_of(game), wiring)
        work -= 20 * len(product.tail) + _ATTEMPT_WORK
        if not loses(product, game.claim):
            mealy = resolved(wiring).reduced()
            pairs = list(permutations(range(min(len(mealy.steps), 100))[::-1], 2))
    return mealy


def within_bound(game: Prepared, best: Certified, bound: int) -> Smallest:
    if memory_of(game, best.machine) > bound:
        best = certify(game, merged(game, best.machine))
    return Smallest(best if memory_of(game, best.machine) <= bound else _asker(game)(bound))


def least_memory(game: Prepared, best: Certified, effort: int = 0) -> Smallest:
    """Finds the smallest machine that wins.

    The size doubles from 1, where Z3's formulas are small, and then descends from the first size that wins.
    """
    ask, refuted = _asker(game, effort), 0
    checkpoint(Smallest(best))
    if best.machine.size > 1:
        checkpoint(Smallest(best := certify(game, merged(game, best.machine))))
    try:
        while refuted + 1 < (reached := memory_of(game, best.machine)):
            size = min(2 * refuted or 1, reached - 1)
            if found := ask(size):
                checkpoint(Smallest(best := found))
            else:
                refuted = size
    except LimitReached:
        if not effort:  # with a bound on the effort, running out of it is the expected end
            raise
    return Smallest(best, refuted + 1 >= memory_of(game, best.machine))


def _asker(game: Prepared, effort: int = 0) -> Callable[[int], Certified | None]:
    def ask(size: int) -> Certified | None:
        announce(f"asking Z3 for a machine of size {size}")
        unshared = Unshared.of(game) if game.rounds else None
        machine = bounded_machine(unshared.game if unshared else game, size, effort)
        if machine and unshared:
            machine = unshared.on_original(game, machine)
        return None if machine is None else certify(game, refined(game, machine))

    return ask
