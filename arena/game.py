"""The game: states of two players, and edges with a weight in each dimension."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from arena.claim import Claim
from arena.errors import InputError, counted, shown, suggestion
from arena.integers import Array, grouped
from arena.validation import game_arrays, record_columns

if TYPE_CHECKING:
    import networkx as nx

    from arena.signals.rounds import Rounds

DRAWERS: dict[str, Callable[[Game], str]] = {}  # megcert supplies how a notebook draws a game


class Game:
    """A multi-dimensional energy parity game. Player 1 is the controller.

    A state is `(name, player)` or `(name, player, priority)`, and an edge is `(from, to)` or
    `(from, to, weight)`. Dictionaries with the keys of the file format serve too. `dimensions` is a
    count or a list of names, by default the length of the weights. The first state is initial by default.

    >>> from megcert import Game
    >>> Game([("a", 1), ("b", 2)], [("a", "b", [1, -2]), ("b", "a", [0, 2])], ["fuel", "water"])
    <Game: 2 states, 2 edges, 2 dimensions>
    """

    names: Sequence[str]
    player: Array
    priority: Array
    source: Array
    target: Array
    weight: Array  # a row for each edge
    dimensions: tuple[str, ...]
    initial: int
    rounds: Rounds | None = None  # how the edges read as signal values, in a game over signals
    asked: Claim = Claim()  # the threshold or credit that the game's file asks for
    ties_open: bool = False  # the file leaves open who wins a mean payoff of exactly 0
    mirror: int | None = None  # in a file whose highest priority decides, priority p is written mirror − p

    def __init__(
        self,
        states: Iterable[Any],
        edges: Iterable[Any],
        dimensions: int | Sequence[str] | None = None,
        initial: str | None = None,
    ) -> None:
        state_columns = record_columns("states", states, {"name": ..., "player": ..., "priority": 0})
        edge_columns = record_columns("edges", edges, {"from": ..., "to": ..., "weight": None})
        vars(self).update(game_arrays(state_columns, edge_columns, dimensions, initial))

    @classmethod
    def _of(cls, **fields: Any) -> Self:
        """A game from arrays that are known to be consistent."""
        game = cls.__new__(cls)
        vars(game).update(fields)
        return game

    def _with(self, **fields: Any) -> Self:
        keep_caches = not fields.keys() & {"names", "source", "target"}
        kept = {key: value for key, value in vars(self).items() if keep_caches or key in Game.__annotations__}
        return self._of(**kept | fields)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Game does not change; build a new one")

    def __repr__(self) -> str:
        sizes = (self.size, "state"), (len(self.source), "edge"), (len(self.dimensions), "dimension")
        return f"<Game: {', '.join(counted(*size) for size in sizes)}>"

    @property
    def size(self) -> int:
        return len(self.player)

    @cached_property
    def index(self) -> Mapping[str, int]:
        return dict(zip(self.names, range(self.size), strict=True))

    @cached_property
    def outgoing(self) -> tuple[Array, Array]:
        """(start, edges): those that leave state s are edges[start[s]:start[s + 1]]."""
        return grouped(self.source, self.size)

    @cached_property
    def degree(self) -> Array:
        return np.diff(self.outgoing[0])

    def edges_from(self, state: int) -> list[int]:
        start, edges = self.outgoing
        return list(edges[start[state] : start[state + 1]].tolist())

    def choices(self, player: int) -> Array:
        """The states at which a player has more than one edge."""
        return np.flatnonzero((self.player == player) & (self.degree > 1))

    def state(self, name: str) -> int:
        if name not in self.index:
            fix = suggestion(name, self.names, "use a name from the game")
            raise InputError(f"the game has no state {shown(name)}", fix)
        return self.index[name]

    def starting_at(self, name: str) -> Self:
        """The same game with another initial state."""
        return self._with(initial=self.state(name))

    def _as_written(self, priority: int) -> int:
        return int(priority if self.mirror is None else self.mirror - priority)

    def _over_signals(self) -> Rounds:
        if self.rounds is None:
            raise InputError("this needs signals, and the game has none", "use an HOA game or a specification")
        return self.rounds

    def _repr_svg_(self) -> str:
        return DRAWERS["game"](self)

    def to_networkx(self) -> nx.MultiDiGraph[str]:
        """A graph with `player` and `priority` on nodes, `weight` on edges, and the edge's index as its key."""
        import networkx as nx

        graph: nx.MultiDiGraph[str] = nx.MultiDiGraph(dimensions=list(self.dimensions))
        graph.graph["initial"] = self.names[self.initial]
        for name, player, priority in zip(self.names, self.player.tolist(), self.priority.tolist(), strict=True):
            graph.add_node(name, player=player, priority=priority)
        for edge, weight in enumerate(self.weight.tolist()):
            graph.add_edge(self.names[self.source[edge]], self.names[self.target[edge]], edge, weight=tuple(weight))
        return graph

    @classmethod
    def from_networkx(cls, graph: nx.DiGraph[Any], initial: object = None) -> Self:
        """The game of a directed graph or multigraph with the attributes that `to_networkx` writes."""
        if not graph.is_directed():
            raise InputError("the graph is undirected", "pass a DiGraph or a MultiDiGraph")
        edges: list[Any] = list(graph.edges(data=True))
        if graph.is_multigraph():
            keys = [key for *_, key in graph.edges]
            if set(keys) == set(range(len(keys))):  # strategies name parallel edges by their index
                edges = [edge for _, edge in sorted(zip(keys, edges, strict=True))]
        initial = graph.graph.get("initial") if initial is None else initial
        return cls(
            [(str(node), data.get("player"), data.get("priority", 0)) for node, data in graph.nodes(data=True)],
            [(str(u), str(v), data.get("weight")) for u, v, data in edges],
            graph.graph.get("dimensions"),
            None if initial is None else str(initial),
        )


def unnamed(size: int) -> list[str]:
    """Names for the states of a game that no user sees."""
    return [""] * size
