"""A table of rules and its boxes of levels as a part of a certificate."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from arena.claim import Credit, spelled
from arena.game import Game
from arena.integers import grouped
from arena.prepared import Prepared
from certify.core.prepare import under
from certify.core.rules import Boxed, cell_graph, steps
from certify.covering import Terms, cover
from certify.labelled import peels_of
from megcert.formats.certificates.fields import Document, layers_of, terms_of


def boxes_part(game: Prepared, evidence: Boxed, terms: Terms, credit: Credit) -> Document:
    rules, cells = evidence.rules, evidence.cells
    if cells.lemmas:
        return {"kind": "invariant"}
    game = under(game, cap=cells.caps)
    cell, edge, _ = steps(game, rules, cells.node, cells.case)
    graph = cell_graph(game, rules, cells)
    layers = layers_of(graph, graph.size, list(peels_of(graph, evidence.layers, np.arange(len(graph.tail)))))
    for layer in layers:
        if "weightings" in layer:
            layer["weightings"] = [_spread(row, rules.tested, len(cells.caps)) for row in layer["weightings"]]
    return {
        "kind": "boxes",
        **terms_of(terms),
        "credit": spelled(credit),
        "limit": list(map(int, cells.caps)),
        "start": list(map(int, cells.start)),
        "root": int(cells.root),
        "state": (cells.node // rules.size).tolist(),
        "tail": cell[cells.step].tolist(),
        "edge": edge[cells.step].tolist(),
        "head": cells.head.tolist(),
        "low": cells.low.tolist(),
        "high": cells.high.tolist(),
        "covers": _covers(game, evidence),
        "layers": layers,
    }


def _spread(weighting: Sequence[int], tested: Sequence[int], count: int) -> list[int]:
    """From two factors for each tested dimension to two for every dimension."""
    given = dict(zip([*tested, *(count + d for d in tested)], weighting, strict=True))
    return [given.get(d, 0) for d in range(2 * count)]


def _covers(game: Game, evidence: Boxed) -> list[list[Any]]:
    """For each move in the order of its first link, a tree that shares out its image among its links."""
    cells = evidence.cells
    cell, edge, _ = steps(game, evidence.rules, cells.node, cells.case)
    start, order = (column.tolist() for column in grouped(cells.step, len(cell)))
    low, high, heads = cells.low.tolist(), cells.high.tolist(), cells.head.tolist()
    trees: list[list[Any]] = []
    for step in dict.fromkeys(cells.step.tolist()):
        links = order[start[step] : start[step + 1]]
        if len(links) == 1:
            trees.append(links)
            continue
        weight = game.weight[edge[step]].tolist()
        least, most = (
            tuple(min(x + w, cap) for x, w, cap in zip(corner[cell[step]], weight, cells.caps, strict=True))
            for corner in (low, high)
        )
        trees.append(cover((least, most), {link: (low[heads[link]], high[heads[link]]) for link in links})[0])
    return trees
