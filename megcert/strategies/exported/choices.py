"""Says which edge of the game a choice of an exported strategy is, or why that is not sure.

A PRISM model's rewards depend on the state and the label alone. So two choices of a state that have one label and the
same successors are the same move of the game, and either may stand for the other.
"""

import re
from collections.abc import Sequence
from functools import cache, cached_property

from arena.errors import InputError, shown, suggestion
from arena.game import Game
from arena.model import Modelled
from megcert.strategies.exported.entries import Choice
from megcert.strategies.exported.origins import Origins
from megcert.strategies.exported.states import Key, States

_UNLABELLED = re.compile(r"\w+\.[0-9]+|\(deadlock\)|\[\]")  # our names for the commands without a label


class Doubt(Exception):
    """The file does not say for sure which edge is meant. That is an error only if some play reaches the choice."""


class Choices:
    def __init__(self, game: Game, model: Modelled, states: States) -> None:
        self._game, self._states, self._proper = game, states, model.proper
        self._start, self._edges = (array.tolist() for array in game.outgoing)
        self._actions, self._target = list(game.actions), game.target.tolist()
        self._is_prism, self._label = model.originals is None, cache(self._label_of)
        self.ignored_case = False

    def edges(self, state: int) -> list[int]:
        return list(self._edges[self._start[state] : self._start[state + 1]])

    def is_over(self, state: int) -> bool:
        """Whether the goals have ended the play at this proper state, whose one edge is then no step of the model."""
        return not self._actions[self._edges[self._start[state]]]

    def outcomes(self, edge: int) -> dict[int, Key]:
        """The edges that can end the step which this one begins, each with the values of its target."""
        last = [edge] if self._target[edge] < self._proper else self.edges(self._target[edge])
        return {each: self._states.keys[self._target[each]] for each in last}

    def edge(self, state: int, choice: Choice) -> int | None:
        """The game's edge for a choice, or None for a loop that the tool has added in place of the model's choices."""
        edges = self.edges(state)
        fitting = edges if choice.action is None else self._named(edges, choice.action)
        if choice.may_be_added and len(edges) == 1:
            return edges[0]
        if choice.may_be_added and fitting:
            raise Doubt("it may be a command without a label, or a loop that was added where the property is settled")
        if choice.may_be_added:
            return None
        if not fitting:
            raise self._missing(state, edges, choice.action or "")
        if choice.successors:
            fitting = self._leading_to(fitting, set(map(self._states.key, choice.successors)))
        elif len(fitting) > 1 and choice.commands:
            found = self._origins.successors(choice.commands, self._states.keys[state])
            fitting = fitting if found is None else self._leading_to(fitting, found)
        if len(fitting) > 1 and len({(self._label(self._actions[e]), *self.outcomes(e).values()) for e in fitting}) > 1:
            names = shown(", ".join(self._actions[edge] for edge in fitting))
            raise Doubt(f"it may be any of {names}")
        return fitting[0]

    @cached_property
    def _origins(self) -> Origins:
        return Origins(self._states.variables)

    def _label_of(self, action: str) -> str:
        if not self._is_prism:
            return action
        return "" if _UNLABELLED.fullmatch(action) else action.partition("#")[0]

    def _named(self, edges: Sequence[int], name: str) -> list[int]:
        """The edges that a name means.

        The name is a label, or else an action as a table of rules names it, such as robot.3, go#1 or go#2.
        """
        found = [edge for edge in edges if self._label(self._actions[edge]) == name]
        found = found or [edge for edge in edges if name in (self._actions[edge], self._actions[edge] + "#1")]
        if not found and len(alike := self._spellings.get(name.casefold(), ())) == 1 and name not in alike:
            self.ignored_case = True
            return self._named(edges, *alike)
        return found

    @cached_property
    def _spellings(self) -> dict[str, set[str]]:
        spellings: dict[str, set[str]] = {}
        for action in set(self._actions):
            spellings.setdefault(action.casefold(), set()).add(action)
        return spellings

    def _leading_to(self, edges: Sequence[int], successors: set[Key]) -> list[int]:
        if not (found := [edge for edge in edges if set(self.outcomes(edge).values()) == successors]):
            raise Doubt("no such choice of the model has the successors that the file gives")
        return found

    def _missing(self, state: int, edges: Sequence[int], name: str) -> InputError:
        names, where = [self._actions[edge] for edge in edges], shown(self._game.names[state])
        if re.fullmatch(r"[-+0-9.eE]*[0-9]\.?", name):
            fix = 'write its name, or list the names in NAME_config.json as {"y_category_names": {"0": ["go", ...]}}'
            return InputError(f"the action is the number {shown(name)}, and tools number actions differently", fix)
        what = f"action {shown(name)}" if name else "command without a label"
        return InputError(
            f"there is no {what} at {where}", suggestion(name, names, f"it has {shown(', '.join(names))}")
        )
