"""A walk that wins, and a play that refutes a table of rules, as parts of a certificate."""

from dataclasses import replace
from itertools import count

import numpy as np

from arena.claim import Credit, spelled
from arena.game import Game
from arena.integers import Vector
from arena.play import Walk, edges_of
from arena.prepared import Prepared
from certify.core.rule_replay import RuledOut, levels_after
from certify.covering import Terms
from megcert.formats.certificates.fields import Document, terms_of


def walk_part(game: Game, walk: Walk, terms: Terms, credit: Credit) -> Document:
    return {"kind": "walk", **terms_of(terms), "credit": spelled(credit), **_laid_out(game, walk)}


def ruled_out_part(game: Prepared, evidence: RuledOut) -> Document:
    """The machine is the table as far as the play shows it: each step, with the levels at which it is taken."""
    walk, is_stuck = evidence.play.walk, evidence.play.reason == "move"
    if is_stuck and walk.prefix and walk.prefix[-1].repeat > 1:  # the last lap ends at a node of its own
        *earlier, last = walk.prefix
        walk = Walk((*earlier, replace(last, repeat=last.repeat - 1), replace(last, repeat=1)))
    part = _laid_out(game, walk)
    ends = _levels(game, walk)
    node = part["head"][-1] if part["head"] else 0
    if is_stuck and part["head"]:
        part["head"][-1] = len(part["state"])
        part["state"].append(part["state"][node])
    elif not is_stuck and not walk.cycle:  # the play ends because it has run out, and not for want of a step
        part["tail"].append(node)
        part["edge"].append(game.edges_from(part["state"][node])[0])
        part["head"].append(None)
        ends.append(ends[-1])
    guards = [
        [[extreme(first[d], last[d]) for first, last in ends] for extreme in (min, max)]
        if d in evidence.rules.tested
        else None
        for d in range(len(game.dimensions))
    ]
    return {"kind": "play", "player": 1, **part, "guards": guards}


def _laid_out(game: Game, walk: Walk) -> Document:
    """A node for each state that the walk visits, and a step for each place in it."""
    edges = np.array(edges_of(walk.prefix + walk.cycle), dtype=np.int64)
    sources, targets = game.source[edges].tolist(), game.target[edges].tolist()
    node = {state: at for at, state in enumerate(dict.fromkeys([game.initial, *targets]))}
    places = count()
    prefix, cycle = (
        [([next(places) for _ in stretch.edges], int(stretch.repeat)) for stretch in part]
        for part in (walk.prefix, walk.cycle)
    )
    steps = {"tail": [node[s] for s in sources], "edge": edges.tolist(), "head": [node[s] for s in targets]}
    return {"state": list(node), **steps, "start": 0, "prefix": prefix, "cycle": cycle}


def _levels(game: Prepared, walk: Walk) -> list[tuple[Vector, Vector]]:
    """The levels before each place of the walk, on its first lap and on its last, and then those at the end."""
    caps = game.caps
    last = tuple(amount or 0 for amount in game.credit)
    ends = []
    for stretch in walk.prefix + walk.cycle:
        weights = game.weight[list(stretch.edges)].tolist()
        first, last = last, levels_after(last, weights, caps, stretch.repeat - 1)
        for weight in weights:
            ends.append((first, last))
            first, last = levels_after(first, [weight], caps), levels_after(last, [weight], caps)
    return [*ends, (last, last)]
