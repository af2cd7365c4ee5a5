"""A strategy as users hold it. It wraps one `Kind`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

from arena.game import Game
from arena.machine import Machine, Memory
from arena.prepared import Prepared
from arena.units import question_of
from megcert.models.asking import Given, posed
from megcert.strategies.binding import written
from megcert.strategies.kind import Kind, Row
from megcert.strategies.machines import MachineKind, machine_kind
from megcert.strategies.stepping import Reactor, Run

if TYPE_CHECKING:
    from megcert.strategies.shields.kind import ShieldKind


class Strategy:
    """A Moore machine for either player.

    Parameters:
        player: 1 for the controller, or 2 for the opponent
        moves: dictionaries as in the file format, or for a memoryless strategy a mapping from state to successor
        updates: dictionaries that say how the memory changes, as in the file format
        initial_memory: the memory at the start, a number or a name

    >>> from megcert import Game, Strategy
    >>> game = Game([("a", 1), ("b", 2)], [("a", "a"), ("a", "b"), ("b", "a")])
    >>> run = Strategy(1, {"a": "b"}).start(game)
    >>> run.observe("a"), run.observe("b"), run.observe("a")
    ('b', None, 'b')
    """

    def __init__(
        self,
        player: int,
        moves: Iterable[Row] | Mapping[str, str] = (),
        updates: Iterable[Row] = (),
        initial_memory: Memory = 0,
    ) -> None:
        self._kind: Kind = MachineKind(written(player, moves, updates, initial_memory))

    @property
    def player(self) -> int:
        return self._kind.player

    @property
    def initial_memory(self) -> Memory:
        return self._kind.initial_memory

    @property
    def moves(self) -> list[Row]:
        return self._kind.rows()[0]

    @property
    def updates(self) -> list[Row]:
        return self._kind.rows()[1]

    def __repr__(self) -> str:
        return f"<Strategy {self._kind.summary()}>"

    def start(self, game: Game, seed: int = 0) -> Run:
        """Begin a play. The seed drives the coins of a randomized strategy."""
        game = self._kind.own_game(game)
        return Run(self._kind.unrolling(posed(game, Given(), *self._kind.saved_claims(game))), seed)

    def reactor(self, game: Game) -> Callable[[Mapping[str, bool]], dict[str, bool]]:
        """For a game over signals: a function from the other player's signals to this one's, a call a round."""
        return Reactor(self._kind.mealy(self._kind.own_game(game)))


class LoadedShield(Strategy):
    """A shield that was read from its file. `check` certifies it."""

    def allowed(self, state: Any, levels: Mapping[str, Any] | Sequence[Any] = ()) -> list[Any]:
        """As `Shield.allowed`, except that actions are given by their names."""
        return cast("ShieldKind", self._kind).permissions.allowed(state, levels)


def kind_of(strategy: Strategy) -> Kind:
    return strategy._kind


def strategy_of(kind: Kind) -> Strategy:
    strategy = Strategy.__new__(LoadedShield if kind.name == "shield" else Strategy)
    strategy._kind = kind
    return strategy


def machine_strategy(game: Game, machine: Machine) -> Strategy:
    return strategy_of(machine_kind(game, machine))


def found_for(kind: Kind, game: Prepared) -> Strategy:
    """The strategy, marked with the claim that it was found to win, so that its file can state that claim."""
    kind.made_for = question_of(game).to_json()
    return strategy_of(kind)
