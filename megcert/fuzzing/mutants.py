"""Machines with one thing changed, on which the certifier must agree with brute force."""

import random
from dataclasses import replace

import numpy as np

from arena.claim import Claim
from arena.game import Game
from arena.machine import Lookup, Machine
from arena.prepared import Prepared
from certify.core.prepare import under
from certify.judge import judge
from megcert.fuzzing import oracle
from megcert.fuzzing.findings import Disagreements
from megcert.synthesis.certified import Certified

MOST_NODES = 40  # the most nodes of a product that brute force can judge


def mutated(game: Game, machine: Machine, draw: random.Random) -> Machine:
    """The machine with one move or one update changed, or with one move dropped."""
    filled = [name for name in ("moves", "defaults", "edge_updates") if len(getattr(machine, name).keys)]
    if not filled:
        return machine
    name = draw.choice(filled)
    table: Lookup = getattr(machine, name)
    row, values = draw.randrange(len(table.keys)), table.values.copy()
    if draw.random() < 0.15:
        return replace(machine, **{name: Lookup(np.delete(table.keys, row), np.delete(values, row))})  # type: ignore[arg-type]
    values[row] = draw.choice(
        range(machine.size) if name == "edge_updates" else game.edges_from(game.source[values[row]])
    )
    return replace(machine, **{name: Lookup(table.keys, values)})  # type: ignore[arg-type]


def mutants(game: Prepared, found: Certified, draw: random.Random) -> Disagreements:
    if game.size * found.machine.size > MOST_NODES:
        return
    for _ in range(3):
        mutant = mutated(game, found.machine, draw)
        credit = found.credit and draw.choice([None, tuple(max(0, c + draw.randint(-1, 1)) for c in found.credit)])
        if judge(under(game, credit=credit), mutant).accepted != oracle.machine_wins(game, mutant, Claim(credit)):
            yield "mutant", f"the certifier and brute force differ on a mutated strategy, at credit {credit}"
