"""The fields that several kinds of part have."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from arena.claim import fraction_texts, spelled
from certify.core.layers import Coins, Floors, Ranks
from certify.core.product import Graph
from certify.covering import Terms
from certify.labelled import Labelled, Peel

Document = dict[str, Any]


def terms_of(terms: Terms) -> Document:
    return {
        "cap": None if all(top is None for top in terms.cap) else spelled(terms.cap),
        "threshold": None if terms.threshold is None else fraction_texts(terms.threshold),
    }


def layers_of(graph: Graph | Labelled, size: int, peels: Sequence[Peel]) -> list[Document]:
    return [_layer(graph, size, peel) for peel in peels if peel.dropped.any()]


def _layer(graph: Graph | Labelled, size: int, peel: Peel) -> Document:
    """Only the ends of live steps are listed, so that deep layers are small."""
    ends = np.zeros(size, dtype=bool)
    ends[graph.tail[peel.live]] = True
    ends[graph.head[peel.live]] = True
    layer, nodes = peel.layer, np.flatnonzero(ends).tolist()
    if isinstance(layer, Ranks):
        return {"kind": "rank", "nodes": nodes, "values": layer.rank[ends].tolist()}
    if isinstance(layer, Floors):
        return {"kind": "floor", "nodes": nodes, "values": layer.floor[ends].tolist()}
    if isinstance(layer, Coins):
        return {"kind": "coins", "nodes": nodes, "values": layer.value[ends].tolist()}
    weightings = {"weightings": layer.weightings.tolist(), "choices": layer.choice[ends].tolist()}
    return {"kind": "drain", "nodes": nodes, "values": layer.potential[ends].tolist(), **weightings}
