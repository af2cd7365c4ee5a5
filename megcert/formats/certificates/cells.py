"""Either player's evidence on exact sets of levels, as a part of a certificate."""

import numpy as np

from arena.claim import Credit, spelled
from arena.prepared import Prepared
from certify.core.aims import Aimed, aimed_graph
from certify.core.rules import Boxed, Unrolled
from certify.covering import Terms
from certify.labelled import peels_of
from megcert.formats.certificates.fields import Document, layers_of, terms_of


def cells_part(game: Prepared, evidence: Boxed | Aimed, terms: Terms, credit: Credit) -> Document:
    """A controller's part still lacks the number of its controller."""
    if isinstance(evidence, Aimed):
        graph, own = aimed_graph(game, evidence)[0], {"state": evidence.state, "start": spelled(evidence.start)}
        own |= {"choices": evidence.choice.tolist(), "aims": evidence.aim.tolist()}
    elif evidence.lemmas:
        return {"kind": "invariant"}
    else:
        levels = zip(credit, evidence.start, strict=True)
        graph, own = (
            Unrolled(game, evidence).graph(),
            {"start": [low if asked is None else asked for asked, low in levels]},
        )
    layers = layers_of(graph, graph.size, list(peels_of(graph, evidence.layers, np.arange(len(graph.tail)))))
    common = {"kind": "cells", **terms_of(terms), "credit": spelled(credit)}
    return common | own | {"trees": evidence.invariant, "layers": layers}
