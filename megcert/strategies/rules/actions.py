"""How a rule names an edge: by its action, or else by its successor. "name #2" is the second of several that fit."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from arena.errors import InputError, shown
from arena.game import Game


class Actions:
    def __init__(self, game: Game) -> None:
        self.game = game

    @cached_property
    def _own(self) -> list[int]:
        return list(np.flatnonzero(self.game.player[self.game.source] == 1).tolist())

    @cached_property
    def _by_action(self) -> dict[str, dict[int, list[int]]]:
        actions = list(self.game.actions)
        return self._grouped((actions[edge], edge) for edge in self._own if actions and actions[edge])

    @cached_property
    def _by_successor(self) -> dict[str, dict[int, list[int]]]:
        if self.game.model is not None and all(map(self.game.actions.__getitem__, self._choosable)):
            return {}  # a model's successors have names that are ours, and costly to make
        names, target = list(self.game.names), self.game.target.tolist()
        return self._grouped((names[target[edge]], edge) for edge in self._own)

    @property
    def _choosable(self) -> list[int]:
        game = self.game
        return list(np.flatnonzero(((game.player == 1) & (game.degree > 1))[game.source]).tolist())

    def _grouped(self, named: Iterable[tuple[str, int]]) -> dict[str, dict[int, list[int]]]:
        """The edges grouped first by their name, and then by the state that they leave."""
        groups: dict[str, dict[int, list[int]]] = defaultdict(dict)
        source = self.game.source.tolist()
        for name, edge in named:
            groups[name].setdefault(source[edge], []).append(edge)
        return dict(groups)

    @property
    def names(self) -> list[str]:
        return [*self._by_action, *self._by_successor]

    def _split(self, name: str) -> tuple[str, int | None]:
        numbered = re.fullmatch(r"(.*) #([1-9][0-9]{0,8})", name, re.DOTALL) if "#" in name else None
        if numbered and name not in self._by_action and name not in self._by_successor:
            return numbered[1], int(numbered[2])
        return name, None

    def states(self, name: str) -> list[int]:
        """The states at which the name may mean an edge."""
        stem, _ = self._split(name)
        return sorted({*self._by_action.get(stem, ()), *self._by_successor.get(stem, ())})

    def exists(self, name: str) -> bool:
        stem, _ = self._split(name)
        return stem in self._by_action or stem in self._by_successor

    def _fitting(self, state: int, stem: str) -> tuple[list[int], list[int]]:
        """The edges at a state that `go` names, and those that `go #2` counts through."""
        acting, leading = (groups.get(stem, {}).get(state, []) for groups in (self._by_action, self._by_successor))
        return acting or leading, [*acting, *(edge for edge in leading if edge not in acting)]

    def _alike(self, edges: list[int]) -> bool:
        game = self.game
        effects = ((game.target[edge], *game.weight[edge].tolist(), *game.highest[edge].tolist()) for edge in edges)
        return len(edges) == 1 or len(set(effects)) == 1

    def edge(self, state: int, name: str) -> int | None:
        stem, number = self._split(name)
        meant, numbered = self._fitting(state, stem)
        if number is not None:
            return numbered[number - 1] if number <= len(numbered) else None
        if meant and not self._alike(meant):
            cause = f"{shown(name)} fits {len(meant)} different edges from {shown(self.game.names[state])}"
            raise InputError(cause, f"write {shown(name + ' #1')} for the first of them, and so on")
        return meant[0] if meant else None

    def name(self, edge: int) -> str:
        game, state = self.game, int(self.game.source[edge])
        stem = (game.actions[edge] if game.actions else "") or game.names[int(game.target[edge])]
        meant, numbered = self._fitting(state, stem)
        if edge in meant and self._alike(meant):
            return stem
        return f"{stem} #{numbered.index(edge) + 1}"

    def names_at(self, state: int) -> list[str]:
        return list(dict.fromkeys(map(self.name, self.game.edges_from(state))))
