"""What a Python function's answer means in the game: an edge and the next memory, or the reason why there is none."""

from collections.abc import Hashable
from enum import Enum
from typing import Any, NamedTuple

from arena.errors import shown, suggestion
from arena.prepared import Prepared
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.memories import identity
from megcert.strategies.rules.standins import plain

SIGNATURE = "define it as f(state, levels), or as f(state, levels, memory=INITIAL) returning (action, memory)"


class Returned(NamedTuple):
    action: Any = None
    memory: Any = None
    error: Exception | None = None


class Meaning(NamedTuple):
    """What an answer means in the game. Without an edge, `excuse` says why there is no move."""

    edge: int | None
    memory: object = None  # the `identity` of the next memory
    excuse: str = ""


class Meanings:
    """`assumed` gets a key for each liberty that is taken in reading an answer."""

    def __init__(self, game: Prepared, assumed: dict[str, None]) -> None:
        self.game, self.assumed, self._actions = game, assumed, Actions(game)
        self._named_edges: dict[tuple[int, str], int | None] = {}

    def is_action(self, result: Any) -> bool:
        """Whether a pair is one of the model's own actions, and not an action with a memory."""
        originals = self.game.model.originals if self.game.model else None
        own = list(originals.actions.values()) if originals else []
        return any(type(each) is tuple for each in own) and result in own and result[0] not in own

    def of(self, state: int, answer: Returned) -> Meaning:
        if answer.error:
            return Meaning(None, excuse=f"the function raises {type(answer.error).__name__}: {answer.error}")
        if type(action := plain(answer.action)) is not str:
            edge = self._edge(state, action)
        elif (edge := self._named_edges.get((state, action))) is None:
            edge = self._named_edges[state, action] = self._edge(state, action)
        if edge is not None:
            return Meaning(edge, identity(answer.memory))
        names = self._actions.names_at(state)
        fix = SIGNATURE if type(answer.action) is tuple else f"the actions there are {shown(', '.join(names))}"
        return Meaning(
            None, excuse=f"the function returns {shown(answer.action)}; {suggestion(answer.action, names, fix)}"
        )

    def _edge(self, state: int, action: Any) -> int | None:
        """The edge of the model's own action that equals this one, or else of the action that it names."""
        game, edges = self.game, self.game.edges_from(state)
        originals = game.model.originals if game.model else None
        if originals and isinstance(action, Hashable):
            for edge in edges:
                if originals.actions[game.actions[edge]] == action:
                    return edge
        if len(edges) == 1 and (not game.actions or game.actions[edges[0]] in ("", "[]")):
            return edges[0]  # there is nothing to choose, and no action to name
        name = (action.value if isinstance(action.value, str) else action.name) if isinstance(action, Enum) else action
        named = self._actions.edge(state, str(name)) if isinstance(name, str) else None
        if named is not None and originals:
            own = originals.actions[game.actions[named]]
            if isinstance(own, Enum) and isinstance(action, Enum):
                return None  # a member of another Enum
            self.assumed["what the function returns is not the model's own action, but has that action's name"] = None
        return named
