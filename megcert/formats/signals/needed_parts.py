"""Leaves out the parts of a case that are not needed to show that a machine has no play in it.

Nondeterministic monitors multiply each other's runs. Fewer parts accept more words, so leaving some out can never hide
a play that the machine loses. Parts join one at a time, each because it rules out a play that the others accept.
"""

from collections.abc import Callable, Sequence

import numpy as np

from arena import efforts
from arena.game import Game, rounds_of
from arena.signals.formulas import Formula
from arena.signals.lassos import holds
from arena.signals.monitors import Monitor, Watch
from arena.signals.transducers import Wiring
from certify.core.monitored import monitored_product
from certify.core.prepare import prepare
from certify.core.product import Product
from certify.search.paths import Digraph

Word = tuple[list[int], list[int]]  # the letters of a prefix and of a cycle


def needed_parts(
    game: Game, wiring: Wiring, case: Sequence[Formula], monitors: Callable[[Sequence[Formula]], list[Monitor]]
) -> Sequence[Formula]:
    """Some parts of the case that no play of the machine satisfies together, or else all its parts.

    It gives up at half of the parts, or at a large product. The products on the way would then cost more than leaving
    some parts out saves.
    """
    prepared, rounds, needed = prepare(game), rounds_of(game), list[Formula]()
    while True:
        product = monitored_product(prepared, rounds, wiring, Watch(wiring.player, [monitors(needed)]))
        if not (word := _accepted_play(product, wiring.player)):
            return needed
        prefix, cycle = (list(map(rounds.signals.values, letters)) for letters in word)
        if not (broken := [part for part in case if part not in needed and not holds(part, prefix, cycle)]):
            return case
        needed.append(min(broken, key=len))
        if 2 * len(needed) > len(case) or product.size > efforts.TRIAL_PRODUCT:
            return case


def _accepted_play(product: Product, player: int) -> Word | None:
    graph = Digraph.of(product)
    component, _ = graph.components()
    on_cycle = component[product.tail] == component[product.head]
    accepting = product.tail[on_cycle & (product.priority[product.tail] % 2 == player % 2)]
    if not len(accepting):
        return None
    tree = graph.tree(product.roots)
    node = tree.nearest(np.isin(np.arange(product.size), accepting))
    prefix, cycle = (
        [product.letters[edge] for edge in part] for part in (tree.path_to(node), graph.cycle_through(node))
    )
    return [letter for letter in prefix if letter is not None], [letter for letter in cycle if letter is not None]
