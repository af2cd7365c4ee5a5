"""A machine with its levels or ceilings, as a part of a certificate."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from arena.claim import Credit, spelled
from arena.integers import Array
from arena.machine import ANY
from certify.covering import Terms
from certify.labelled import NOWHERE, Labelled
from megcert.formats.certificates.fields import Document, layers_of, terms_of


def machine_part(
    graph: Labelled, terms: Terms, roots: Sequence[tuple[int, Credit]], controller: int | None
) -> Document:
    """With the number of a `controller`, the part says that it is about that strategy."""
    written = {credit: spelled(credit) for credit in {credit for _, credit in roots}}
    part: Document = {"kind": "machine", **terms_of(terms), "player": graph.player}
    if controller is None or graph.place is not None:
        part |= {"state": graph.state.tolist(), "tail": graph.tail.tolist(), "edge": graph.edge.tolist()}
        part["head"] = _with(graph.head, NOWHERE, None)
    if controller is not None:
        part |= {"controller": controller} | ({} if graph.place is None else {"place": graph.place.tolist()})
    part["bound"] = [_with(row, ANY, "any") for row in graph.bound]
    if graph.room is not None:
        part["room"] = graph.room.tolist()
    part["layers"] = layers_of(graph, len(graph.state), graph.peels)
    return part | {"roots": [(node, written[credit]) for node, credit in roots]}


def _with(numbers: Array, mark: int, word: str | None) -> Any:
    """The numbers as a list, with a word in place of the mark."""
    marked = numbers == mark
    return (np.where(marked, np.array(word, dtype=object), numbers) if marked.any() else numbers).tolist()
