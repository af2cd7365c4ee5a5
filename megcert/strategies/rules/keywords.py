"""A Python controller that takes keywords alone, each named after a variable or a dimension, as in C."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from arena.errors import InputError, shown, suggestion
from arena.game import Game
from megcert.strategies.rules.arguments import State
from megcert.strategies.rules.spelling import Source, sources_named, sources_of

_MEMORY = "memory"


@dataclass(frozen=True)
class Keywords:
    sources: dict[str, Source]  # by parameter
    remembers: bool
    initial: Any

    @staticmethod
    def of(function: Callable[..., Any], game: Game) -> "Keywords | None":
        """None for a function that takes any argument by position."""
        try:
            parameters = dict(inspect.signature(function).parameters)
        except (TypeError, ValueError):
            return None
        if any(each.kind is not each.KEYWORD_ONLY for each in parameters.values()):
            return None
        remembers = _MEMORY in parameters and parameters[_MEMORY].default is not inspect.Parameter.empty
        initial = parameters.pop(_MEMORY).default if remembers else None
        return Keywords({name: _source(game, name) for name in parameters}, remembers, initial)

    def given(self, state: State, levels: Sequence[Any], memory: Any) -> dict[str, Any]:
        values = {
            parameter: levels[source] if isinstance(source, int) else vars(state).get(name, state)
            for parameter, (name, source) in self.sources.items()
        }
        return values | {_MEMORY: memory} if self.remembers else values


def _source(game: Game, parameter: str) -> Source:
    if len(found := sources_named(game, parameter)) == 1:
        return found[0]
    if found:
        raise InputError(f"{parameter} fits several variables or dimensions", "rename one")
    names = [name for name, _ in sources_of(game)]
    fix = suggestion(parameter, names, f"choose among {shown(', '.join(names))}")
    raise InputError(f"the parameter {shown(parameter)} is no variable or dimension of the game", fix)
