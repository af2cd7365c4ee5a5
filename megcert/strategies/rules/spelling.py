"""Matches the identifiers of a C or Python function with a game's names, which may hold any character."""

import re
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from arena.game import Game
from arena.model import WHOLE_STATE, Variable

Source = tuple[str, int | Variable]  # a name, with its dimension or its variable


def c_word(name: str) -> str:
    """A user's name as an identifier has it. Characters that C does not allow count as one `_`, or none at an end."""
    return "_".join(filter(None, re.split(r"[^A-Za-z0-9_]+", name))) or "unnamed"


class Spellings:
    def __init__(self, names: Iterable[str]) -> None:
        self._by_word = defaultdict[str, list[str]](list)
        for name in filter(None, dict.fromkeys(names)):
            self._by_word[c_word(name).lower()].append(name)

    def fitting(self, word: str) -> list[str]:
        """Letter case counts only where it tells names apart."""
        found = self._by_word.get(word.lower(), [])
        return [name for name in found if name == word] or [name for name in found if c_word(name) == word] or found


def columns_of(game: Game) -> tuple[Variable, ...]:
    """In a game without variables, `state` is the state's name."""
    return game.model.columns if game.model else (Variable(WHOLE_STATE, np.arange(game.size), game.names),)


def sources_of(game: Game) -> list[Source]:
    """All that a parameter may be named after."""
    return [*((name, d) for d, name in enumerate(game.dimensions)), *((each.name, each) for each in columns_of(game))]


def sources_named(game: Game, parameter: str) -> list[Source]:
    """A `_` at either end lets a parameter be named after a keyword, as in `class_`, or after a number."""
    sources = sources_of(game)
    spellings = Spellings(name for name, _ in sources)
    exact = [name for name, _ in sources if name == parameter]
    fitting = exact or spellings.fitting(parameter) or spellings.fitting(parameter.strip("_"))
    return [(name, source) for name, source in sources if name in fitting]
