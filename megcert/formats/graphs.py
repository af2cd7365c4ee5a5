"""Games as NetworkX graphs."""

from __future__ import annotations

import math
from typing import Any

import networkx as nx
import numpy as np

from arena.errors import InputError
from arena.game import Game, listed_weights
from arena.validation import position_of
from megcert.formats.dot_networkx import STATES, listing


class _GraphAttributes(dict[str, Any]):
    """A graph's attributes, whose entry "graph" always shows the present `initial` and `dimensions`.

    NetworkX's DOT writers write only that entry, and users may have edited the other two.
    """

    def get(self, key: str, default: Any = None) -> Any:
        if key != "graph" or key not in self:
            return super().get(key, default)
        written = dict(self["graph"])
        if self.get("initial") is not None:
            written["initial"] = '"' + str(self["initial"]).replace('"', '\\"') + '"'
        if self.get("dimensions") is not None:
            written["dimensions"] = str(self["dimensions"])
        return written


class _GameGraph(nx.MultiDiGraph):  # type: ignore[type-arg]
    graph_attr_dict_factory = _GraphAttributes


def networkx_graph(game: Game) -> nx.MultiDiGraph[str]:
    names = list(game.names)
    graph = _GameGraph(dimensions=list(game.dimensions), initial=names[game.initial])
    graph.graph["graph"] = {STATES: listing(names)}
    for name, player, priority in zip(names, game.player.tolist(), game.priority.tolist(), strict=True):
        graph.add_node(name, player=player, priority=priority)
    if game.also_from:
        raise InputError("a graph has one initial state, and this game has several", "choose one with starting_at()")
    for state in np.flatnonzero(game.coins) if game.asked.fair and game.coins is not None else ():
        graph.nodes[names[state]]["chance"] = True
    if game.positions is not None:
        for name, (x, y) in zip(names, game.positions.tolist(), strict=True):
            if not math.isnan(x):
                graph.nodes[name]["position"] = (x, y)
    for edge, weight in enumerate(listed_weights(game)):
        action = {"action": game.actions[edge]} if game.actions and game.actions[edge] else {}
        graph.add_edge(names[game.source[edge]], names[game.target[edge]], edge, weight=tuple(weight), **action)
    return graph


def arguments_of(graph: nx.DiGraph[Any], initial: object) -> tuple[list[Any], list[Any], Any, str | None]:
    """The states, edges, dimensions and initial state, as `Game` takes them."""
    if not graph.is_directed():
        raise InputError("the graph is undirected", "pass a DiGraph or a MultiDiGraph")
    edges: list[Any] = list(graph.edges(data=True))
    if graph.is_multigraph():
        keys = [key for *_, key in graph.edges]
        if set(keys) == set(range(len(keys))):  # strategies name parallel edges by their index
            edges = [edge for _, edge in sorted(zip(keys, edges, strict=True))]
    if initial is None:
        initial = graph.graph.get("initial")
    nodes = graph.nodes(data=True)
    return (
        [
            (str(node), data.get("player"), data.get("priority", 0), _position(data), data.get("chance") is True)
            for node, data in nodes
        ],
        [(str(tail), str(head), data.get("weight"), _action(data)) for tail, head, data in edges],
        graph.graph.get("dimensions"),
        None if initial is None else str(initial),
    )


def _position(data: dict[str, Any]) -> tuple[float, float] | None:
    """A node's point. A graph may have another use for these attributes, so any other value is ignored."""
    for key in ("position", "pos"):
        if key in data:
            try:
                return position_of(data[key])
            except InputError:
                continue
    return None


def _action(data: dict[str, Any]) -> str | None:
    action = data.get("action")
    return action if isinstance(action, str) else None
