"""A shield as a kind of strategy: one that leaves the choice among its allowed actions free."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from arena.errors import InputError, counted, located, printable, shown
from arena.game import Game, proper_count
from arena.machine import Machine
from arena.model import RUNNING, state_names
from arena.pieces import Pieces, leaf_at, without
from arena.prepared import Prepared, plain_of
from arena.units import scale_of, spelled_amount
from certify.shields import rates_of
from megcert.models.asking import Saved, saved_amounts
from megcert.models.moves import goal_memories
from megcert.strategies.kind import Document, Kind, Ruling
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.cases import needs_cap
from megcert.strategies.shields.documents import document_of, permissions_in
from megcert.strategies.shields.permissions import Permissions, Permitted, open_boxes
from megcert.strategies.unrolling import Move, Position, Unrolling


class ShieldKind(Kind):
    name = "shield"

    def __init__(self, permissions: Permissions, game: Game | None = None) -> None:
        self.permissions, self.game = permissions, game and plain_of(game)

    def summary(self) -> str:
        return f"as a shield for {counted(len(self.permissions.states), 'state')}"

    def document(self) -> Document:
        return document_of(self.permissions)

    def is_same(self, other: Kind) -> bool:
        return isinstance(other, ShieldKind) and other.permissions == self.permissions

    def saved_claims(self, game: Game) -> list[Saved]:
        if self.permissions.dimensions != game.dimensions:
            return []
        return [Saved("the shield's file", saved_amounts(self.made_for or {}), file=self.file)]

    def bound(self, game: Prepared) -> dict[int, Pieces]:
        """The levels at which it allows each edge that the controller may take while the play runs."""
        own, actions = self.permissions, Actions(game)
        with located(self.file):
            _require_same_game(own, permissions_of(game, {}))
        return {
            edge: own.states[name][goal].actions.get(actions.name(edge), False)
            for state, name, goal, _ in _states(game)
            for edge in _choices(game, state)
        }

    def unrolling(self, game: Prepared) -> Unrolling:
        allowed = self.bound(game)
        reads = tuple(d for d, scale in enumerate(self.permissions.scale) if scale is not None)
        if uncapped := [d for d in reads if game.caps[d] is None]:
            raise needs_cap(game, uncapped[0])

        def moves(position: Position) -> list[Move]:
            given = dict(zip(reads, position.levels, strict=True))
            levels = [given.get(d, 0) for d in range(len(game.dimensions))]
            return [Move(e, 0) for e in game.edges_from(position.state) if leaf_at(allowed.get(e, True), levels)]

        return Unrolling(game, 1, 0, moves, lambda _: None, reads)

    def judged(self, game: Prepared, plays: int) -> Ruling:
        """`check` holds a shield against the exact one, and no other question takes it."""
        raise self._not_a_controller()

    def machine(self, game: Game) -> Machine:
        raise self._not_a_controller()

    def _not_a_controller(self) -> InputError:
        return InputError("this is a shield, and not one controller", "`shield --prefer` gives one", file=self.file)

    def own_edges(self, game: Prepared) -> set[int]:
        return {edge for edge, levels in self.bound(game).items() if levels is not False}

    def difference(self, exact: Permissions) -> str:
        """In words, a place where it departs from the exact shield, an unsafe one first. Empty if there is none."""
        own = self.permissions
        with located(self.file):
            _require_same_game(own, exact)
        faults = (own, exact, "allows {}, after which the game is lost"), (exact, own, "blocks {}, which keeps it won")
        for more, fewer, words in faults:
            for name, goal, action, levels in _entries(more):
                surplus = without(levels, fewer.states[name][goal].actions.get(action, False))
                for low, _ in open_boxes(surplus, len(own.dimensions)):
                    pairs = zip(own.dimensions, own.in_user_units(low), strict=True)
                    held = ", ".join(f"{store} {spelled_amount(x)}" for store, x in pairs if x is not None)
                    where = f"at {own.full_name(name, goal)}" + (f" with {held}" if held else "")
                    return f"{where}, the shield {words.format(shown(action))}"
        return ""


def from_document(document: dict[str, Any]) -> Kind:
    return ShieldKind(permissions_in(document))


def shield_facts(game: Prepared) -> Iterator[tuple[str, str]]:
    """What a certified shield promises, and what it does not."""
    yield "safe", "whichever allowed actions are taken, the game stays won, so nothing runs out and one is always left"
    yield "exact", "every action that it blocks is proved to lose"
    model, rates = game.model, [game.dimensions[d] for d in rates_of(game)]
    is_running = np.ones(game.size, dtype=bool) if model is None else model.status[model.home] == RUNNING
    kept = ["the goals"] * bool((game.priority[is_running] % 2).any()) + [f"the mean payoff of {x}" for x in rates]
    if kept:
        yield "not forced", printable(f"it keeps {' and '.join(kept)} attainable; whoever chooses must still get there")


def permissions_of(game: Prepared, allowed: Mapping[int, Pieces]) -> Permissions:
    """The shield that allows each edge at these levels."""
    model, actions, rates = game.model, Actions(game), rates_of(game)
    states: dict[str, dict[int, Permitted]] = {}
    for state, name, goal, following in _states(game):
        by_name: dict[str, Pieces] = {}
        for edge in _choices(game, state) if allowed else ():
            levels = allowed.get(edge, False)
            if by_name.setdefault(action := actions.name(edge), levels) != levels:
                cause = f"{shown(action)} would name two different edges from {shown(name)}"
                raise InputError(cause, "give those edges actions of their own")
        listed = {action: levels for action, levels in by_name.items() if levels is not False}
        states.setdefault(name, {})[goal] = Permitted(
            listed, following, _is_running(game, state) and int(game.player[state]) == 2
        )
    return Permissions(
        game.dimensions,
        tuple(None if d in rates else scale_of(game, d) for d in range(len(game.dimensions))),
        tuple(variable.name for variable in model.variables) if model else (),
        model.goal.name if model and model.goal else "",
        states,
    )


def with_own_values(shield: Permissions, game: Game) -> Permissions:
    """The shield that also knows a Python model's own states, and gives its own actions."""
    originals = game.model.originals if game.model else None
    if originals is None or not originals.states:
        return shield
    states = {originals.states[originals.index[state]]: name for state, name, _, _ in _states(game)}
    return replace(shield, own_states=states, own_actions=dict(originals.actions))


def _states(game: Game) -> Iterator[tuple[int, str, int, int]]:
    """Each of the user's states, with its name apart from the goal's memory, and that memory there and afterwards."""
    states = np.arange(proper_count(game))
    names = state_names(game.model.variables, states) if game.model else game.names
    return zip(states.tolist(), names, *(each.tolist() for each in goal_memories(game)), strict=True)


def _choices(game: Game, state: int) -> list[int]:
    return game.edges_from(state) if _is_running(game, state) and game.player[state] == 1 else []


def _is_running(game: Game, state: int) -> bool:
    return game.model is None or bool(game.model.status[state] == RUNNING)


def _entries(shield: Permissions) -> Iterator[tuple[str, int, str, Pieces]]:
    for name, by_goal in shield.states.items():
        for goal, permitted in by_goal.items():
            yield from ((name, goal, action, levels) for action, levels in permitted.actions.items())


def _require_same_game(one: Permissions, other: Permissions) -> None:
    def memories(shield: Permissions) -> object:
        return {(name, goal): each.next_goal for name, own in shield.states.items() for goal, each in own.items()}

    def opponents(shield: Permissions) -> object:
        return {name for name, own in shield.states.items() if any(each.is_opponents for each in own.values())}

    alike = {
        "dimensions": one.dimensions == other.dimensions,
        "steps of its levels, or other mean payoffs": one.scale == other.scale,
        "variables": one.variables == other.variables,
        "states": one.states.keys() == other.states.keys(),
        "goals": one.goal == other.goal and memories(one) == memories(other),
        "turns of the opponent": opponents(one) == opponents(other),
    }
    if different := next((words for words, holds in alike.items() if not holds), None):
        raise InputError(f"the shield is for a game with other {different}", "make one for this game with `shield`")
