"""What the names in a table's conditions mean in one game."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import Literal, NamedTuple

from arena.errors import InputError, shown, suggestion
from arena.game import Game
from arena.integers import rational
from arena.model import Declared
from megcert.strategies.rules.words import Word

Kind = Literal["level", "variable", "definition", "label", "text", "value", "hole"]
LETTER_CASE = "names in the table match the game's but for letter case"
_CALLED = {"level": "level", "variable": "variable", "definition": "constant or formula", "label": "label"}


class Meaning(NamedTuple):
    """A `definition` is a constant or a formula. A `text` is a variable whose values are texts, each a `value`."""

    kind: Kind
    name: str

    @property
    def key(self) -> str:
        """The meaning's name in an expression. The model's own names are spelt as its formulas spell them."""
        if self.kind in ("variable", "definition"):
            return self.name
        return f'"{self.name}"' if self.kind == "label" else f"{self.kind} {self.name}"


class Vocabulary:
    """The names of one game. `assumed` collects the conventions that were needed to read a table's names.

    Of the meanings of one name a level comes first, then a variable, a constant or formula, and a label. Where a truth
    value is needed, a label comes before any number. Letter case counts only where a name has no exact match.
    """

    def __init__(self, game: Game) -> None:
        self.levels = {name: d for d, name in enumerate(game.dimensions)}
        self.variables = {variable.name: variable for variable in (game.model.columns if game.model else ())}
        self.declared = declared = game.model.declared if game.model else Declared()
        self.assumed: dict[str, None] = {}
        self.meanings = [
            *(Meaning("level", name) for name in self.levels),
            *(Meaning("variable", name) for name in self.variables),
            *(Meaning("definition", name) for name in (*declared.definitions, *declared.unset) if name[0] != '"'),
            *(Meaning("label", name[1:-1]) for name in declared.definitions if name[0] == '"'),
            *(Meaning("label", name) for name in (*declared.labels, *declared.failing)),
        ]
        self._folded = _by_folded_name(self.meanings)
        self._values: dict[str, dict[str, list[Meaning]]] = {}
        self._numbers: dict[str, list[Fraction] | None] = {}

    def changing(self) -> list[str]:
        """The names of what may change during a play. Of names that differ only in letter case, the last one counts."""
        constants = {name for name, each in self.declared.definitions.items() if each.type} | set(self.declared.unset)
        return [each.name for each in reversed(self.meanings) if each.key not in constants]

    def is_known(self, phrase: str) -> bool:
        """Whether it is a name, or a value of some variable."""
        folded = phrase.casefold()
        return folded in self._folded or any(folded in self._values_of(name) for name in self._with_texts)

    def is_name(self, word: Word) -> bool:
        return word.kind in ("bare", "quoted") and word.text.casefold() in self._folded

    def measured(self, word: Word) -> Meaning | None:
        """The level or the variable that a word names, if the constants, formulas and labels are left aside."""
        alike = self._folded.get(word.text.casefold(), []) if word.kind in ("bare", "quoted") else []
        return _first([each for each in alike if each.kind in ("level", "variable")], word.text)

    def meaning(self, word: Word, is_truth: bool = False) -> Meaning:
        alike = self._folded.get(word.text.casefold(), [])
        if is_truth and any(each.kind == "label" for each in alike):
            labels_only = word.kind == "quoted"
            fitting = [each for each in alike if self._may_be_truth(each, labels_only)]
            alike = fitting if word.text in (each.name for each in fitting) else alike
        if (found := _first(alike, word.text)) is None:
            raise self._unknown(word.text)
        return self.taken(word, found)

    def taken(self, word: Word, meaning: Meaning) -> Meaning:
        """Returns the meaning, after noting in `assumed` whatever a reader may not expect of it."""
        if word.text != meaning.name:
            self.assumed[LETTER_CASE] = None
        for other in self._folded[word.text.casefold()]:
            is_rival = other.kind != "label" or word.kind == "quoted" or word.text != meaning.name
            if other != meaning and other.name == word.text and meaning.kind != "label" and is_rival:
                own = _CALLED[meaning.kind] + ("" if word.text == meaning.name else f" {shown(meaning.name)}")
                self.assumed[
                    f"in the table, {shown(word.text)} is the {own} and not the model's {_CALLED[other.kind]}"
                ] = None
        return meaning

    def is_boolean(self, meaning: Meaning | None) -> bool:
        return meaning is not None and meaning.kind == "variable" and self.variables[meaning.name].column.dtype == bool

    def has_texts(self, meaning: Meaning | None) -> bool:
        return meaning is not None and meaning.kind == "variable" and bool(self.variables[meaning.name].texts)

    def value(self, variable: str, word: Word) -> Meaning | None:
        """The value of a variable with texts that a word names. The number 0.5 names the text 1/2 too."""
        spellings = (
            [str(rational(word.text)), word.text] if word.kind == "number" and len(word.text) < 99 else [word.text]
        )
        found = (_first(self._values_of(variable).get(text.casefold(), []), text) for text in spellings)
        return next(filter(None, found), None) if word.kind != "hole" else None

    def numbers(self, variable: str) -> list[Fraction] | None:
        """A variable's texts as numbers, if they are distinct numbers, as those of a float are. Otherwise None."""
        if variable not in self._numbers:
            self._numbers[variable] = None
            with suppress(InputError):
                numbers = list(map(rational, self.variables[variable].texts))
                self._numbers[variable] = numbers if len(set(numbers)) == len(numbers) else None
        return self._numbers[variable]

    @cached_property
    def _with_texts(self) -> list[str]:
        return [name for name, variable in self.variables.items() if variable.texts]

    def _values_of(self, variable: str) -> dict[str, list[Meaning]]:
        if variable not in self._values:
            self._values[variable] = _by_folded_name(Meaning("value", text) for text in self.variables[variable].texts)
        return self._values[variable]

    def _may_be_truth(self, meaning: Meaning, labels_only: bool) -> bool:
        return meaning.kind == "label" or self.is_boolean(meaning) or (meaning.kind == "definition" and not labels_only)

    def _unknown(self, name: str) -> InputError:
        if "%" in name[:-1]:
            return InputError(f"{shown(name)} is no name, and % is no sign here", "write mod(a, b)")
        if name[:1].isdigit():
            return InputError(f"{shown(name)} is not a number", "write one without unit or separators, as in 1000")
        known = list(dict.fromkeys(meaning.name for meaning in self.meanings))
        what = "dimension, variable, constant, formula or label" if self.variables else "dimension"
        otherwise = f"it has {shown(', '.join(known))}" if known else "leave `when` empty"
        return InputError(f"the game has no {what} {shown(name)}", suggestion(name, known, otherwise))


def _by_folded_name(meanings: Iterable[Meaning]) -> dict[str, list[Meaning]]:
    groups = defaultdict[str, list[Meaning]](list)
    for meaning in meanings:
        groups[meaning.name.casefold()].append(meaning)
    return dict(groups)


def _first(alike: Collection[Meaning], name: str) -> Meaning | None:
    """The first meaning with exactly this name. Failing that, the first of all, if they are all spelt in one way."""
    exact = [meaning for meaning in alike if meaning.name == name]
    return next(iter(exact or alike)) if exact or len({meaning.name for meaning in alike}) == 1 else None
