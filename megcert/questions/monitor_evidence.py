"""The evidence for a check with monitors. No automaton was built, so the certificate's game is the product itself."""

from dataclasses import replace

import numpy as np

from arena.errors import Fault
from arena.game import Game, assembled, noted, rounds_of
from arena.machine import Machine
from arena.prepared import Prepared
from arena.units import question_of
from certify.core.prepare import prepare
from certify.core.product import Product
from certify.covering import Covering
from certify.judge import judge
from certify.parts import Proved
from megcert.formats.certificates.files import GOAL
from megcert.formats.certificates.signals import specification_words
from megcert.strategies.kind import Kind

_PRODUCT = "the game is the machine's product with the formula's monitors, so its moves are part of the game"


def covering_of_plays(game: Prepared, kind: Kind, accepted: bool) -> Covering:
    product = kind.product(game)
    assumed = [*game.origin.assumed, _PRODUCT, GOAL + specification_words(rounds_of(game))]
    plays = prepare(noted(_as_game(game.plain, product), assumed=assumed), question_of(game), keeps_evidence=True)
    judgement = judge(plays, Machine(product.player))
    if judgement.accepted != accepted:
        raise Fault("the product with the monitors has another verdict as a game")
    return Covering(plays, Proved.by(judgement.proof, plays).parts)


def _as_game(game: Game, product: Product) -> Game:
    """The product as a game in which the machine's rival has every choice, beginning with that of a root.

    A node at which the machine has no move gets two loops of the machine's own, so that it lacks a move there too.
    """
    start, stuck = product.size, np.setdiff1d(np.arange(product.size), product.tail)
    loops = np.repeat(stuck, 2)
    added = len(product.roots) + len(loops)  # new edges, which weigh nothing and take no time
    player = np.full(start + 1, 3 - product.player)
    player[stuck] = product.player
    return assembled(
        names=[*(f"node {node}" for node in range(start)), "start"],
        player=player,
        priority=np.append(product.priority, 0),
        source=np.concatenate([product.tail, np.full(len(product.roots), start), loops]),
        target=np.concatenate([product.head, product.roots, loops]),
        weight=np.concatenate([game.weight[product.edge], np.zeros((added, len(game.dimensions)), dtype=np.int64)]),
        dimensions=game.dimensions,
        initial=start,
        clock=game.clock and replace(game.clock, tick=np.pad(game.clock.tick[product.edge], (0, added))),
    )
