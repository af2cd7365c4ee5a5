"""What an exported controller knows of its game: the names of states and actions, and the moves."""

from collections import Counter

import numpy as np

from arena.errors import InputError, shown
from arena.game import Game, proper_count
from arena.integers import Array, grouped
from arena.model import DONE, state_names
from arena.units import scale_of
from megcert.formats.code.program import Program, Section, Words
from megcert.models.moves import joined

_OPPONENTS, _OWN, _ENDED = range(3)  # in the table `turn_at_state`
_FOLLOWING = (
    "Call observe with every state of the play in turn, from the initial one on, and take each action that it gives. "
    "Where several moves lead to the same state, also pass what the step earned in each dimension{}, leaving out any "
    "refill. Passing that is always allowed."
)


class View:
    """The user sees a state without the goal's memory. `seen` numbers these, for each proper state."""

    def __init__(self, game: Game) -> None:
        self.game, self.proper = game, proper_count(game)
        if game.starts.max() >= self.proper:
            raise InputError("play starts in the middle of a step", "start at a state of the model")
        self.initial, self.turn = game.initial, np.where(game.player[: self.proper] == 1, _OWN, _OPPONENTS)
        if game.model:
            self.turn[game.model.status == DONE] = _ENDED
        self.action, actions = _actions(game)
        if game.model is None or not game.model.variables:
            self.seen, self.words = np.arange(self.proper), Words(game.names[: self.proper], actions)
            return
        variables = game.model.variables
        columns = np.stack([variable.column for variable in variables], axis=1).astype(np.int64)
        values, first, seen = np.unique(columns, axis=0, return_index=True, return_inverse=True)
        self.seen, names = seen.ravel(), state_names(variables, first)
        if any(variable.texts for variable in variables):
            self.words = Words(names, actions)
        else:
            self.words = Words(names, actions, [variable.name for variable in variables], values)

    def program(self, kind: str, *parts: Section, usage: str = _FOLLOWING) -> Program:
        """In `usage`, {} stands for the list of dimensions."""
        game, variables = self.game, self.words.variables
        usage = usage.format(f" ({', '.join(game.dimensions)})" if game.dimensions else "")
        if variables:
            usage += f" A state's variables are {', '.join(variables)}."
        usage += " The claim holds for as long as the world keeps to the game."
        scale = [scale_of(game, d) for d in range(len(game.dimensions))]
        start, ends = int(self.seen[self.initial]), bool((self.turn == _ENDED).any())
        turns = Section((), {"TURN_IS_OWN": _OWN, "TURN_IS_OVER": _ENDED}, {})
        return Program(kind, self.words, (*parts, turns), usage, game.dimensions, scale, start, ends)

    def moves(self, remembers: bool) -> Section:
        """For a controller that follows the play edge by edge. With `remembers`, it must tell outcomes apart."""
        game = self.game
        if game.spread is not None:
            cause = "this code follows a play by the exact amounts of its steps, and the game has ranges"
            raise InputError(cause, "write a function of the measured levels, with --function NAME")
        first, last = joined(game.source, game.target, np.arange(game.size) < self.proper)
        if remembers:
            self._refuse_hidden_ratios(first, last)
        start, order = grouped(game.source[first], self.proper)
        tables = {
            "seen_as": self.seen,
            "turn_at_state": self.turn,
            "start_states": game.starts,
            "move_start": start,
            "move_first": first[order],
            "move_last": last[order],
            "edge_to": game.target,
            "edge_action": self.action,
            "edge_earns": game.weight.ravel(),
        }
        return Section(
            ("following",), {"INITIAL": self.initial, "START_STATE_COUNT": len(game.starts)}, tables, game.weight.size
        )

    def _refuse_hidden_ratios(self, first: Array, last: Array) -> None:
        """Moves that look alike are taken for the first of them, so they must count alike for every threshold."""
        game = self.game
        if game.model is None or game.clock is None or not game.model.ratios:
            return
        chosen = np.where(game.player[game.source[first]] == 1, first, -1)
        looks = np.column_stack([game.source[first], chosen, game.target[last], game.weight[last]]).tolist()
        for dimension, reward in game.model.ratios.items():
            counts: dict[tuple[int, ...], int] = {}
            for look, tick in zip(looks, game.clock.own_ticks[dimension][last].tolist(), strict=True):
                if counts.setdefault(tuple(look), tick) != tick:
                    cause = f"two outcomes at {shown(game.names[look[0]])} differ only in {shown(reward)}"
                    raise InputError(cause, "make that reward a dimension, so that the controller is told it")


def _actions(game: Game) -> tuple[Array, list[str]]:
    """An edge of the controller is named by its action, or else its successor. A name says which edge of its state."""
    moves = game.player == 1
    if game.model:
        moves[: game.model.proper] &= game.model.status != DONE
    edges = np.flatnonzero(moves[game.source])
    actions = list(game.actions) or [""] * len(game.source)
    codes, numbers = np.full(len(game.source), -1), dict[str, int]()
    taken, repeats = set[tuple[int, str]](), Counter[tuple[int, str]]()
    for edge, source, target in np.column_stack([edges, game.source[edges], game.target[edges]]).tolist():
        name = plain = actions[edge] or ("(lost)" if game.model else game.names[target])
        while (source, name) in taken:
            repeats[source, plain] += 1
            name = f"{plain}#{repeats[source, plain] + 1}"
        taken.add((source, name))
        codes[edge] = numbers.setdefault(name, len(numbers))
    return codes, list(numbers)
