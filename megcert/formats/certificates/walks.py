"""A walk that wins, and a play that refutes a strategy, as parts of a certificate."""

from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np

from arena.claim import Credit, spelled
from arena.game import Game
from arena.play import Stretch, Walk, edges_of
from arena.prepared import Prepared
from certify.core.rule_replay import Replay, RuledOut
from certify.core.theorems import Refuted
from certify.covering import Terms
from megcert.formats.certificates.fields import Document, terms_of


def walk_part(game: Game, walk: Walk, terms: Terms, credit: Credit) -> Document:
    """It has a node for each state that the walk visits, and a step for each place in it."""
    edges = np.array(edges_of(walk.prefix + walk.cycle), dtype=np.int64)
    sources, targets = game.source[edges].tolist(), game.target[edges].tolist()
    node = {state: at for at, state in enumerate(dict.fromkeys([game.initial, *targets]))}
    steps = {"tail": [node[s] for s in sources], "edge": edges.tolist(), "head": [node[s] for s in targets]}
    common = {"kind": "walk", **terms_of(terms), "credit": spelled(credit), "state": list(node)}
    return common | steps | {"start": 0, **_stretches(game, walk, count())}


def play_part(game: Prepared, evidence: Refuted | RuledOut) -> Document:
    """A play of the certificate's first controller."""
    play = evidence.play
    if isinstance(evidence, RuledOut):
        replay = Replay(game, evidence.places, play.start, play.levels)
        start = replay.place
        for stretch in play.walk.prefix + play.walk.cycle:
            replay.follow(stretch)
        moves = replay.moves
    else:
        product, moves = evidence.product, edges_of(evidence.walk.prefix + evidence.walk.cycle)
        start = int(product.tail[moves[0]] if moves else np.setdiff1d(product.roots, product.tail)[0])
    asked = game.claim.credit or (None,) * len(game.dimensions)
    levels = [
        low if low is None or picked is None else max(low, picked)
        for low, picked in zip(asked, play.levels or asked, strict=True)
    ]
    part = {"kind": "play", "controller": 0, "start": start, "levels": spelled(tuple(levels))}
    return part | _stretches(game, play.walk, iter(moves)) | ({"error": play.last_error} if play.last_error else {})


def _stretches(game: Game, walk: Walk, steps: Iterator[int]) -> Document:
    """`steps` gives the number of each step in turn."""

    def written(stretch: Stretch) -> list[Any]:
        none = [[0] * len(game.dimensions)] * len(stretch.edges)
        picks = [stretch.extras or none, stretch.errors or none] if stretch.extras or stretch.errors else []
        return [[int(next(steps)) for _ in stretch.edges], int(stretch.repeat), *picks]

    return {"prefix": list(map(written, walk.prefix)), "cycle": list(map(written, walk.cycle))}
