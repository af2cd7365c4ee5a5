"""The strategies that a certificate is about, with the files that they came from."""

import base64
import hashlib
import os

import numpy as np

from certify.core.places import NO_TREE, Places
from certify.core.product import Product
from megcert.formats.certificates.fields import Document
from megcert.strategies.kind import Kind


def controller_fields(graph: Product | Places) -> Document:
    columns = {name: getattr(graph, name).tolist() for name in ("state", "roots", "tail", "edge", "head")}
    if isinstance(graph, Product):
        return {"player": graph.player, **columns}
    case = np.where(graph.tree[graph.tail] == NO_TREE, 0, np.arange(len(graph.tail)) - graph.first_move[graph.tail])
    return {"player": 1, **columns, "trees": graph.trees, "tree": graph.tree.tolist(), "case": case.tolist()}


def source_fields(kind: Kind | None) -> Document:
    """Nothing for a strategy that no file holds."""
    if kind is None or not kind.sources:
        return {}
    sources = []
    for name, data in kind.sources.items():
        sources.append({"name": os.path.basename(name), "sha256": hashlib.sha256(data).hexdigest()})
        try:
            sources[-1]["text"] = data.decode()
        except UnicodeDecodeError:
            sources[-1]["base64"] = base64.b64encode(data).decode()
    return {"sources": sources} | ({"function": kind.function_name} if kind.function_name else {})
