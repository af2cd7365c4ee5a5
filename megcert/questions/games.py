"""The game as users hold it: the arena's, which also draws itself and converts to and from NetworkX."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Self

import arena.game
from arena.integers import long_numbers

if TYPE_CHECKING:
    import networkx as nx


class Game(arena.game.Game):
    """A multi-dimensional energy parity game. Player 1 is the controller.

    Parameters:
        states: each is `(name, player)`, `(name, player, priority)`, or a dictionary with the keys of the file format
        edges: each is `(from, to)`, `(from, to, weight)`, or such a dictionary
        dimensions: a count or a list of names; by default, the length of the weights
        initial: the name of the state at which play starts; by default, the first

    >>> from megcert import Game
    >>> Game([("a", 1), ("b", 2)], [("a", "b", [1, -2]), ("b", "a", [0, 2])], ["fuel", "water"])
    <Game: 2 states, 2 edges, 2 dimensions>
    """

    def _repr_svg_(self) -> str:
        from megcert.explain.report_game import still_picture

        with long_numbers():
            return still_picture(self)

    def to_networkx(self) -> nx.MultiDiGraph[str]:
        """A graph with `player` and `priority` on nodes, `weight` on edges, and the edge's index as its key.

        It has `initial` and `dimensions` itself, and a `position` or an `action` where the game has one.
        """
        from megcert.formats.graphs import networkx_graph

        return networkx_graph(self)

    @classmethod
    def from_networkx(cls, graph: nx.DiGraph[Any], initial: object = None) -> Self:
        """The game of a directed graph or multigraph with the attributes that `to_networkx` writes."""
        from megcert.formats.graphs import arguments_of

        return cls(*arguments_of(graph, initial))
