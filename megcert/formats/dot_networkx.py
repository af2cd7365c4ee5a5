"""Undoes what NetworkX's two DOT writers do to a graph of `Game.to_networkx`.

Both writers group the edges by their ends. The writer of pygraphviz also reorders the nodes, and that of pydot reads
DOT syntax in their names. So the graph lists its states in an attribute that passes through both writers, and each
edge's key is its index.
"""

import ast
import re
from collections.abc import Iterable
from urllib.parse import quote, unquote

from arena.errors import InputError, shown
from megcert.formats.dot_syntax import DotGraph, renamed

STATES = "networkx_states"
_END = "\\n"  # ends each name; older Graphviz refuses a long string that has no escape in it
_STRING = r"""(?:'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+")"""
_STRINGS = re.compile(rf"[\[(](?:{_STRING},? ?)*+[\])]")


def listing(names: Iterable[str]) -> str:
    return "".join(quote(name, safe="", errors="surrogatepass") + _END for name in names)


def restored(graph: DotGraph) -> DotGraph:
    """The graph with the names and the order that its states and edges had before NetworkX wrote it.

    States that the user has added or removed since `Game.to_networkx` stay added or removed.
    """
    listed = [unquote(name) for name in graph.attributes[STATES].split(_END)[:-1]]
    names: dict[str, str] = {}
    for name in listed:
        node = name if name in graph.nodes else _as_pydot_writes(name)
        if node in graph.nodes and names.setdefault(node, name) != name:
            cause = f"pydot has written the states {shown(names[node])} and {shown(name)} as one node"
            raise InputError(cause, "write the game with megcert.save, or the graph with pygraphviz")
    for node in graph.nodes:
        names.setdefault(node, node)
    whole = renamed(graph, names)
    by_key = {edge.key: edge for edge in whole.edges}
    indices = [str(index) for index in range(len(whole.edges))]
    if by_key.keys() == set(indices):
        whole.edges = [by_key[index] for index in indices]
    return whole


def _as_pydot_writes(name: str) -> str:
    if len(name) > 1 and name[0] + name[-1] in ('""', "<>"):
        return name[1:-1]
    if 0 < name.find(":") < len(name) - 1:
        name = name.partition(":")[0]  # the rest is taken for a port
    return name.replace("\n", "\\n").replace("\r", "\\r")


def python_strings(text: str) -> list[str] | None:
    """The strings of a flat list as Python prints it, which is how both writers give the dimensions' names."""
    if not _STRINGS.fullmatch(text):
        return None
    try:
        return list(ast.literal_eval(f"[{text[1:-1]}]"))
    except (SyntaxError, ValueError):
        return None
