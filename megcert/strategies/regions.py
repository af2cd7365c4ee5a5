"""Both players' memoryless strategies on their regions, as in a PGSolver solution."""

import re
from dataclasses import dataclass

import numpy as np

from arena.errors import InputError, located
from arena.game import Game
from arena.integers import Array
from arena.machine import Machine, memoryless
from arena.model import Numbered
from arena.prepared import Prepared
from certify.core.prepare import under
from certify.judge import judge_solution
from megcert.strategies.kind import Document, Kind, Ruling, TabulatedKind
from megcert.strategies.mealy import Mealy


@dataclass(frozen=True)
class Regions:
    """A solution: for each vertex its winner, 1 or 2, and the successor chosen there or -1."""

    vertex: Array
    winner: Array
    successor: Array


class RegionKind(TabulatedKind):
    """A solution for both players. Where one machine is needed, it is the strategy of the initial state's winner."""

    name = "regions"
    of_both_players = True

    def __init__(self, regions: Regions) -> None:
        self.regions = regions

    def summary(self) -> str:
        return f"of both players on {len(self.regions.vertex):,} vertices"

    def machine(self, game: Game) -> Machine:
        with located(self.file):
            winner, choice = bind_solution(game, self.regions)
            if (choice == -2).any():
                raise InputError("the solution takes an edge that the game lacks", "is it for another game?")
        return memoryless(game, int(winner[game.initial]), choice)

    def judged(self, game: Prepared, plays: int) -> Ruling:
        game = under(game, semantics="sure", strategies="memoryless, from every state")
        with located(self.file):
            require_parity_only(game)
            player, judgement = judge_solution(game, *bind_solution(game, self.regions), plays)
        return Ruling.of(game, player, judgement)

    def is_same(self, other: Kind) -> bool:
        ours, theirs = vars(self.regions), vars(other.regions) if isinstance(other, RegionKind) else {}
        return all(np.array_equal(column, theirs.get(name, ())) for name, column in ours.items())

    def document(self) -> Document:
        raise _one_strategy_only()

    def mealy(self, game: Game | None) -> Mealy:
        raise _one_strategy_only()


def _one_strategy_only() -> InputError:
    cause = "a .sol file holds both players' strategies, and the other formats hold only one"
    return InputError(cause, "use `solve -o` to write the format that you want")


def positions_among(ids: Array, wanted: Array) -> Array:
    """Where each wanted id is among the sorted ones, or -1."""
    found = np.minimum(wanted if ids[-1] == len(ids) - 1 else np.searchsorted(ids, wanted), len(ids) - 1)
    return np.where(ids[found] == wanted, found, -1)


def vertex_ids(game: Game) -> Array:
    """The states' names if they are all numbers, and else their positions."""
    if isinstance(game.names, Numbered):
        return game.names.numbers
    numeric = re.fullmatch(r"(?:(?:0|[1-9][0-9]{0,17}+) )++", text := " ".join(game.names) + " ")
    ids = np.fromstring(text, dtype=np.int64, sep=" ") if numeric else np.zeros(0)
    return ids if len(ids) == game.size else np.arange(game.size)


def bind_solution(game: Game, regions: Regions) -> tuple[Array, Array]:
    """Each state's claimed winner, and the edge chosen there.

    The edge is -1 where none is chosen, and -2 where no edge leads to the successor that the solution names.
    """
    ids = vertex_ids(game)
    order = np.argsort(ids, kind="stable")
    found = positions_among(ids[order], regions.vertex)
    if len(unknown := regions.vertex[found < 0]):
        raise InputError(f"the game has no vertex {unknown[0]}", "is this the solution of another game?")
    winner, successor, choice = np.zeros(game.size, dtype=np.int64), np.full(game.size, -1), np.full(game.size, -1)
    winner[order[found]], successor[order[found]] = regions.winner, regions.successor
    if len(missing := ids[winner == 0]):
        raise InputError(f"vertex {missing[0]} has no winner", "is the file cut short, or for another game?")
    choice[successor >= 0] = -2
    taken = np.flatnonzero(ids[game.target] == successor[game.source])
    choice[game.source[taken]] = taken
    return winner, np.where(winner == game.player, choice, -1)


def require_parity_only(game: Game) -> None:
    if game.dimensions:
        raise InputError("PGSolver's formats have no weights, but this game has some", "write it as .json")


def regions_of(game: Game, winner: Array, machines: list[Machine]) -> Regions:
    ids, choice = vertex_ids(game), game.outgoing[1][game.outgoing[0][:-1]]
    for machine in machines:
        choice[machine.defaults.keys] = machine.defaults.values
    return Regions(ids, winner, np.where(winner == game.player, ids[game.target[choice]], -1))
