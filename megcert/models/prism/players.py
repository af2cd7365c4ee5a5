"""Who chooses at each state of an smg: the player who owns its choices, by the rule of PRISM-games."""

from collections.abc import Sequence

import numpy as np

from arena.errors import InputError, shown, suggestion
from arena.integers import Array
from arena.model import state_names
from megcert.models.prism.commands import Action
from megcert.models.prism.declarations import require_distinct
from megcert.models.prism.exploration import Graph
from megcert.models.prism.syntax import File

_NOBODY = -1


class Players:
    def __init__(self, file: File, actions: Sequence[Action]) -> None:
        self.names = tuple(player.name.text for player in file.players)
        self._actions = actions
        is_game = file.type is not None and file.type.text == "smg"
        if file.players and not is_game:
            raise file.players[0].name.place.error("only an smg has players", "make smg the model's type")
        if file.type is not None and is_game and not file.players:
            raise file.type.place.error("the smg has no player", "add one, as in: player p [go], robot endplayer")
        owner = _owners(file, actions)
        self._of_action = np.array([*(owner.get(action.owned_as, _NOBODY) for action in actions), _NOBODY])

    def owners(self, graph: Graph) -> Array:
        """The player who chooses at each state.

        A state with a single choice that nobody owns goes to the first player.
        """
        first = np.flatnonzero(np.diff(graph.choice_state, prepend=-1))
        if not self.names:
            return np.zeros(len(first), dtype=np.int64)
        of_choice = self._of_action[graph.choice_action]
        owner = np.maximum.reduceat(of_choice, first)
        of_state = owner[graph.choice_state]
        contested = np.flatnonzero((of_choice != _NOBODY) & (of_choice != of_state))
        if len(contested):
            choice = contested[0]
            both = f"{self.names[of_choice[choice]]} and {self.names[of_state[choice]]}"
            raise self._error(
                graph, choice, f"the players {both} both have a choice", "let guards make them take turns"
            )
        unowned = first[(owner == _NOBODY) & (np.diff(first, append=len(of_choice)) > 1)]
        if len(unowned):
            fix = f"list {self._actions[graph.choice_action[unowned[0]]].owned_as} under a player"
            raise self._error(graph, unowned[0], "there are several choices and no player owns any", fix)
        return np.maximum(owner, 0)

    def assumed(self, graph: Graph) -> list[str]:
        if not self.names:
            return []
        taken = np.bincount(graph.choice_action, minlength=len(self._of_action)) > 0
        unowned = np.flatnonzero((taken & (self._of_action == _NOBODY))[:-1])
        if not len(unowned):
            return []
        names = shown(", ".join(dict.fromkeys(self._actions[action].owned_as for action in unowned.tolist())))
        return [f"no player owns {names}, so such a choice belongs to whoever owns the state's other choices"]

    def _error(self, graph: Graph, choice: int, cause: str, fix: str) -> InputError:
        state = state_names(graph.variables, graph.choice_state[[choice]])[0]
        return self._actions[int(graph.choice_action[choice])].place.error(f"{cause}, in the state {state}", fix)


def _owners(file: File, actions: Sequence[Action]) -> dict[str, int]:
    require_distinct((player.name for player in file.players), "player")
    known = dict.fromkeys([*(module.name.text for module in file.modules), *(action.owned_as for action in actions)])
    owner: dict[str, int] = {}
    for number, player in enumerate(file.players):
        for name, place in player.owns:
            if name not in known:
                what = "action" if name.startswith("[") else "module"
                raise place.error(f"there is no {what} {shown(name)}", suggestion(name, known, "remove it"))
            if owner.setdefault(name, number) != number:
                raise place.error(f"{name} belongs to {file.players[owner[name]].name.text} already", "list it once")
    return owner
