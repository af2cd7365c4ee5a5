"""Under fair chance, replaces a controller that waits for rare outcomes by one that is likely to make progress."""

import numpy as np

from arena import efforts
from arena.integers import Array
from arena.machine import Machine
from arena.prepared import Prepared
from certify.core.product import Product
from certify.search.paths import Digraph
from certify.search.reach import reachable_product
from megcert.synthesis.certified import Certified, certify
from megcert.synthesis.rewriting import users_game
from megcert.workers.supervision import announce
from solver.capped import Capped, Scaled
from solver.merging import merged_machine
from solver.progress import Positions, best_edges, goals_of, mean_steps, winning_positions
from solver.reachable import reachable_part

_WORTHWHILE = 0.95  # a machine that remembers levels is larger, so it must need less than this share of the steps


def hastened(searched: Prepared, found: Certified, memory: int, share: int = 1) -> Certified:
    """A certified controller for the same claim. It needs more credit only if the claim's credit or cap allows it.

    `searched` is the solver's game. The effort is divided by `share`, for one of so many controllers.
    """
    if searched.gadgets is None:
        return found
    game = users_game(searched)
    if game.fair_coins is None or (goals := goals_of(game)) is None or not len(game.choices(1)):
        return found
    announce("looking for a controller that is likely to make progress")
    product = reachable_product(game, found.machine)
    credit = tuple(
        need if given is None else given for given, need in zip(game.credit, found.credit or (), strict=True)
    )
    needs = (int(Digraph.of(product).levels(column).level.max()) for column in product.weight.T)
    caps = tuple(max(own) if cap is None else cap for cap, *own in zip(game.caps, needs, credit, strict=True))
    capped = Capped(Scaled(reachable_part(searched)), caps, memory)
    graph = winning_positions(game, capped, credit, efforts.PROGRESS_EDGES // share)
    if graph is None or (values := mean_steps(game, graph, goals, efforts.PROGRESS_SWEEPS // share)) is None:
        return found
    machine, reached = _machine(game, graph, best_edges(game, graph, values[1]))
    steps = _longest(values[0], np.arange(len(game.starts)), reached[goals[graph.state[reached]]])
    is_slower = _needs_more(game, product, goals, steps / _WORTHWHILE, efforts.PROGRESS_SWEEPS // share)
    return certify(game, machine) if is_slower else found


def _longest(steps: Array, roots: Array, goals: Array) -> Array:
    """The most mean steps from a start to the first goal, and from one goal to the next."""
    return np.array([steps[roots].max(), steps[goals].max()])


def _needs_more(game: Prepared, product: Product, goals: Array, most: Array, effort: int) -> bool:
    """Whether the product's machine needs more steps than these, in one of the two senses of `_longest`."""
    by_tail, order = product.outgoing[1], Digraph.of(product).tree(product.roots).order[::-1].copy()
    graph = Positions(product.state, product.tail[by_tail], product.edge[by_tail], product.head[by_tail], order)
    at_goals = np.flatnonzero(goals[product.state])

    def too_many(steps: Array) -> bool:
        return bool((_longest(steps, product.roots, at_goals) > most).any())

    return mean_steps(game, graph, goals, effort, too_many) is None


def _machine(game: Prepared, graph: Positions, kept: Array) -> tuple[Machine, Array]:
    """The machine that takes these edges of the graph, and the nodes that it reaches."""
    tail, edge, head = graph.tail[kept], graph.edge[kept], graph.head[kept]
    reached = Digraph(len(graph.state), tail, head).tree(np.arange(len(game.starts))).reached
    number, used = np.cumsum(reached) - 1, reached[tail]
    machine = merged_machine(game, 1, graph.state[reached], number[tail[used]], edge[used], number[head[used]])
    return machine, np.flatnonzero(reached)
