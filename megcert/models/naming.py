"""How strategies and plays name states and edges.

An edge is named by its `state`, its `action` if it has one, and the state that it leads `to`. A model's helper state
is "`state`, `after` this action". Edges that all this leaves alike are told apart by `edge`, their index, in a game
without actions. With actions no name depends on the order of the edges: `weight` tells them apart, and `outcome`
counts from 1 among those that are still alike.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from arena.errors import InputError, counted, shown, suggestion
from arena.game import Game
from arena.integers import Array

Row = Mapping[str, Any]
EDGE_KEYS = ("action", "to", "weight", "outcome", "edge")
SINGLING_KEYS = ("weight", "outcome", "edge")
_ANOTHER_GAME = "is this for another game?"


class Naming:
    def __init__(self, game: Game) -> None:
        self.game = game
        self._proper = game.size if game.model is None else game.model.proper
        self._groups: dict[int, dict[tuple[str | None, int | None], list[int]]] = {}

    @cached_property
    def _entries(self) -> list[int]:
        """For each helper state, the one edge that leads to it."""
        return list(np.flatnonzero(self.game.target >= self._proper).tolist())

    @cached_property
    def _parallel(self) -> Array:
        game = self.game
        _, pair, count = np.unique(game.source * game.size + game.target, return_inverse=True, return_counts=True)
        return np.asarray(count[pair] > 1)

    def _action(self, edge: int) -> str:
        return self.game.actions[edge] if self.game.actions else ""

    def _fitting(self, state: int, action: str | None, target: int | None) -> list[int]:
        """The edges from the state with this action and this target. None stands for any."""
        if state not in self._groups:
            groups = self._groups[state] = defaultdict(list)
            edges = self.game.edges_from(state)
            for edge, end in zip(edges, self.game.target[edges].tolist(), strict=True):
                groups[None, end].append(edge)
                if own := self._action(edge):
                    groups[own, None].append(edge)
                    groups[own, end].append(edge)
            groups[None, None] = edges
        return self._groups[state].get((action, target), [])

    def state_row(self, state: int) -> dict[str, Any]:
        if state < self._proper:
            return {"state": self.game.names[state]}
        entry = self._entries[state - self._proper]
        return {"state": self.game.names[int(self.game.source[entry])], "after": self._action(entry)}

    def edge_row(self, edge: int) -> dict[str, Any]:
        game, action = self.game, self._action(edge)
        state, target = int(game.source[edge]), int(game.target[edge])
        row = self.state_row(state)
        if not game.actions:
            row["to"] = game.names[target]
            return row | {"edge": edge} if self._parallel[edge] else row
        if action:
            row["action"] = action
            if game.model is not None:  # in a model, no two actions of a state share a name
                return row
        row["to"] = game.names[target]
        alike = self._fitting(state, action or None, target)
        if len(alike) > 1 and game.model is None:
            row["weight"] = game.weight[edge].tolist()
            alike = self._weighing(alike, row["weight"])
            if not action and any(map(self._action, alike)):
                row["action"] = ""
                alike = [other for other in alike if not self._action(other)]
        return row | {"outcome": alike.index(edge) + 1} if len(alike) > 1 else row

    def step_row(self, edges: Sequence[int]) -> dict[str, Any]:
        """The row that names a step of a model by its action and its outcome."""
        row = self.edge_row(edges[0])
        if len(edges) > 1:
            row |= {key: value for key, value in self.edge_row(edges[1]).items() if key in EDGE_KEYS}
        elif self.game.target[edges[0]] < self._proper:
            row["to"] = self.game.names[int(self.game.target[edges[0]])]
        return row

    def step(self, row: Row) -> list[int]:
        """The edges that `step_row` describes."""
        first = self.one_edge(row if "action" not in row else {"state": row["state"], "action": row["action"]})
        if self.game.target[first] < self._proper or "to" not in row:
            return [self.one_edge(row)]
        outcome = {key: value for key, value in row.items() if key != "action"}
        return [first, self.one_edge(outcome | {"after": row["action"]})]

    def _named(self, name: str) -> int:
        if name not in self.game.index:
            raise InputError(f"the game has no state {shown(name)}", suggestion(name, self.game.names, _ANOTHER_GAME))
        return self.game.index[name]

    def state(self, row: Row) -> int:
        if "after" not in row:
            return self._named(row["state"])
        target = int(self.game.target[self.one_edge({"state": row["state"], "action": row["after"]})])
        if self.game.model is not None and target < self._proper:
            cause = f"{shown(row['after'])} at {shown(row['state'])} has only one outcome"
            raise InputError(cause, 'write "action" in place of "after"')
        return target

    def edges(self, row: Row) -> list[int]:
        """All edges that fit the row. Raises `InputError` if there is none."""
        state, action = self.state(row), row.get("action")
        if action is None and "to" in row and self._is_action(state, row["to"]):
            action, row = row["to"], {key: value for key, value in row.items() if key != "to"}
        target = self._named(row["to"]) if "to" in row else None
        if "edge" in row:
            return [self._numbered(state, target, row)]
        edges = self._fitting(state, action or None, target)
        if action == "":
            edges = [edge for edge in edges if not self._action(edge)]
        if not edges:
            raise self._missing(state, row)
        if "weight" in row and not (edges := self._weighing(edges, row["weight"])):
            raise InputError(f"no such edge {_whence(row)} has the weight {shown(row['weight'])}", _ANOTHER_GAME)
        if "outcome" not in row:
            return edges
        if not 1 <= row["outcome"] <= len(edges):
            cause = f"there is no outcome {shown(row['outcome'])} {_whence(row)}"
            raise InputError(cause, f"{counted(len(edges), 'edge')} fit, and they count from 1")
        return [edges[row["outcome"] - 1]]

    def _is_action(self, state: int, name: str) -> bool:
        """Whether the name is an action at the state, and no state. A plain mapping may give actions for successors."""
        return name not in self.game.index and bool(name and self._fitting(state, name, None))

    def one_edge(self, row: Row) -> int:
        edges = self.edges(row)
        if len(edges) == 1:
            return edges[0]
        cause = f"several edges lead {_whence(row)}" + (f" to {shown(row['to'])}" if "to" in row else "")
        if len(set(self.game.target[edges].tolist())) > 1 and "after" not in row and "action" in row:
            raise InputError(f"{cause} with the action {shown(row['action'])}", 'add "to"')
        if len(actions := sorted(set(map(self._action, edges)))) > 1:
            raise InputError(cause, f'add "action" with one of {shown(", ".join(actions))}')
        if self.game.model is not None:
            raise InputError(cause, f'add "outcome", from 1 to {len(edges)}')
        raise InputError(cause, f'add "edge" with one of {shown(edges)}')

    def _weighing(self, edges: list[int], weight: object) -> list[int]:
        return [edge for edge, own in zip(edges, self.game.weight[edges].tolist(), strict=True) if own == weight]

    def _numbered(self, state: int, target: int | None, row: Row) -> int:
        game, edge = self.game, int(row["edge"])
        leaves = 0 <= edge < len(game.source) and game.source[edge] == state
        if leaves and target in (None, game.target[edge]) and row.get("action") in (None, self._action(edge)):
            return edge
        fix = "was it written with other --weights?" if game.rounds else "count the game's edges from 0"
        raise InputError(f"edge {shown(edge)} of the game is not this edge {_whence(row)}", fix)

    def _missing(self, state: int, row: Row) -> InputError:
        actions = [action for action in dict.fromkeys(map(self._action, self._fitting(state, None, None))) if action]
        if "action" in row and row["action"] not in actions:
            known = f"the actions there are {shown(', '.join(actions))}" if actions else 'name the successor by "to"'
            cause = f"there is no action {shown(row['action'])} {_whence(row)}"
            return InputError(cause, suggestion(row["action"], actions, known))
        fix = 'name the "action" alone, or an outcome "after" it' if self.game.model and actions else _ANOTHER_GAME
        return InputError(f"the game has no edge {_whence(row)} to {shown(row.get('to'))}", fix)


def _whence(row: Row) -> str:
    return f"from {shown(row['state'])}" + (f" after {shown(row['after'])}" if "after" in row else "")
