"""The game: states of two players, and edges with a weight in each dimension."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from types import MappingProxyType
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from arena.claim import Question
from arena.clock import Clock
from arena.errors import InputError, counted, shown, suggestion
from arena.integers import Array, Vector, exact, grouped
from arena.model import Modelled, Padded
from arena.origin import Origin
from arena.signals.rounds import Rounds
from arena.validation import game_arrays, record_columns

_STATE_KEYS = {"name": ..., "player": ..., "priority": 0, "position": None, "chance": False}


class Game:
    """The arrays that the solver and the certifier read. Player 1 is the controller."""

    names: Sequence[str]
    player: Array
    priority: Array
    source: Array
    target: Array
    weight: Array  # a row for each edge; of a range, its low end
    dimensions: tuple[str, ...]
    initial: int
    also_from: Vector = ()  # further initial states: a claim must hold from each
    spread: Array | None = None  # if any weight is a range, how far above `weight` each one reaches
    coins: Array | None = None  # if there is any chance, whether each state's edge is picked by a coin
    actions: Sequence[str] = ()  # if any edge has one, each edge's action or ""
    positions: Array | None = None  # if any state has one, a row (x, y) for each state, or NaNs
    refills: Mapping[int, Array] = MappingProxyType({})  # dimension -> the edges that raise its level to the cap
    clock: Clock | None = None
    model: Modelled | None = None  # in a game that was built from a model
    origin: Origin = Origin()
    gadgets: Gadgets | None = None  # in a game that was rewritten for the solver
    rounds: Rounds | None = None  # how the edges read as signal values, in a game over signals

    def __init__(
        self,
        states: Iterable[Any],
        edges: Iterable[Any],
        dimensions: int | Sequence[str] | None = None,
        initial: str | None = None,
    ) -> None:
        state_columns = record_columns("states", states, _STATE_KEYS)
        edge_columns = record_columns("edges", edges, {"from": ..., "to": ..., "weight": None, "action": None})
        vars(self).update(game_arrays(state_columns, edge_columns, dimensions, initial))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Game does not change; build a new one")

    def __repr__(self) -> str:
        sizes = (self.size, "state"), (len(self.source), "edge"), (len(self.dimensions), "dimension")
        return f"<Game: {', '.join(counted(*size) for size in sizes)}>"

    @property
    def size(self) -> int:
        return len(self.player)

    @property
    def starts(self) -> Array:
        return np.array([self.initial, *self.also_from])

    @property
    def highest(self) -> Array:
        """The high end of each weight."""
        return self.weight if self.spread is None else exact(self.weight + self.spread)

    @property
    def asked(self) -> Question:
        return self.origin.asked

    @property
    def ties_open(self) -> bool:
        return self.origin.ties_open

    @property
    def mirror(self) -> int | None:
        return self.origin.mirror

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
        """The same game with this state as its only initial one."""
        return changed(self, initial=self.state(name), also_from=(), origin=self.origin.with_start_chosen())


class Gadgets(NamedTuple):
    """Links a game in which gadgets replace the coins to the user's game. See `certify/core/chance.py`.

    The user's states and edges come first, then those of the gadgets, and any roots last.
    """

    before: Game
    end: int  # the number of states, gadgets included, before any root
    original: Array  # for each edge before those of the roots, the user's edge that it copies, or -1
    fair: bool  # whether the user's question has fair coins


AnyGame = TypeVar("AnyGame", bound=Game)

_CACHES = "index", "outgoing", "degree"


def assembled(**fields: Any) -> Game:
    """A game from arrays that are known to be consistent."""
    return _filled(Game, fields)


def changed(game: AnyGame, **fields: Any) -> AnyGame:
    """A copy of the game with other values in these fields."""
    keep_caches = not fields.keys() & {"names", "source", "target"}
    kept = {key: value for key, value in vars(game).items() if keep_caches or key not in _CACHES}
    return _filled(type(game), kept | fields)


def recast(game: Game, kind: type[AnyGame], **fields: Any) -> AnyGame:
    """The same game as an instance of a subclass, which may have further fields."""
    return game if isinstance(game, kind) and not fields else _filled(kind, vars(game) | fields)


def _filled(kind: type[AnyGame], fields: Mapping[str, Any]) -> AnyGame:
    game = kind.__new__(kind)
    vars(game).update(fields)
    return game


def extended(
    game: Game, players: Sequence[Array], priorities: Sequence[Array], source: Array, target: Array, original: Array
) -> Game:
    """The game with further states, which have no names and no coins, and with these edges.

    Edge i has the weight and the ticks of edge original[i] of `game`. Where that is -1, it weighs 0 and takes no time.
    """

    def copied(column: Array) -> Array:
        return np.concatenate([column, np.zeros_like(column[:1])])[original]

    player = np.concatenate([game.player, *players])
    clock = game.clock or Clock(np.ones(len(game.source), dtype=np.int64))
    return changed(
        game,
        names=Padded(game.names, len(player)),
        player=player,
        priority=np.concatenate([game.priority, *priorities]),
        source=source,
        target=target,
        weight=copied(game.weight),
        spread=None if game.spread is None else copied(game.spread),
        refills={d: np.flatnonzero(np.isin(original, edges)) for d, edges in game.refills.items()},
        clock=replace(clock, tick=copied(clock.tick), own_ticks={d: copied(t) for d, t in clock.own_ticks.items()}),
        actions=(),
        positions=None,
        coins=None,
    )


def noted(game: AnyGame, *, assumed: Iterable[str] = (), ignored: Iterable[str] = (), **facts: Any) -> AnyGame:
    """A copy of the game whose `origin` also records these assumptions, options without effect and other fields."""
    origin = game.origin
    origin = replace(origin, assumed=(*origin.assumed, *assumed), ignored=(*origin.ignored, *ignored), **facts)
    return changed(game, origin=origin)


def listed_weights(game: Game) -> list[list[Any]]:
    """Each edge's weights, in which a range is the list of its two ends."""
    rows: list[list[Any]] = game.weight.tolist()
    if game.spread is not None:
        for edge, d in np.argwhere(game.spread).tolist():
            rows[edge][d] = [rows[edge][d], rows[edge][d] + int(game.spread[edge, d])]
    return rows


def rounds_of(game: Game) -> Rounds:
    if game.rounds is None:
        raise InputError("this needs signals, and the game has none", "use an HOA game or a specification")
    return game.rounds


def unnamed(size: int) -> list[str]:
    """Names for the states of a game that no user sees."""
    return [""] * size


def proper_count(game: Game) -> int:
    """The number of the user's own states, which come first. At the other states, an action's outcome is picked."""
    return game.size if game.model is None else game.model.proper


def proper_names(game: Game) -> Sequence[str]:
    """The names of the states that the user knows."""
    return game.names if game.model is None else game.names[: game.model.proper]
