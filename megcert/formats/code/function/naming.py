"""The identifiers of a written function. Each is one that the readers of C and Python take for the same name."""

from collections.abc import Collection, Sequence
from itertools import count

from arena.errors import InputError, shown
from arena.prepared import Prepared
from megcert.formats.code.function.outline import Outline
from megcert.formats.code.function.terms import Symbol
from megcert.formats.code.reserved import is_reserved
from megcert.strategies.c.names import Names, vocabularies
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.spelling import c_word, sources_named

_MOST_UNUSED = 1000  # with more actions than this, the enum has only those that the function returns


class Naming:
    """`actions` and `values` give the constants by the names that they stand for, and `words` the other identifiers."""

    def __init__(self, game: Prepared, outline: Outline, function: str, prefix: str, suffix: str) -> None:
        self.function, self.prefix, self._suffix = function, prefix, suffix
        self._upper = upper = prefix.upper()
        self._taken = {function, f"{prefix}_action", f"{upper}_DECLARED", f"{upper}_HEADER_ONLY"}
        known = next(iter(vocabularies(game, actions := Actions(game))))
        used = [branch.action for branch in outline.branches if branch.action and branch.condition.high]
        offered = [name for name in known if name and (game.model is None or actions.exists(name))]
        self.actions = self._constants(upper, known, offered if len(offered) <= _MOST_UNUSED else used, used)
        self.none, self.done = (self._no_action(Names(known), word) for word in ("NO_RULE", "DONE"))
        self.words = {symbol: self._parameter(game, symbol) for symbol in outline.with_role("variable", "level")}
        for symbol in outline.with_role("memory", "goal", "local"):
            is_parameter = (symbol.role, suffix) == ("memory", ".py")  # a word that is reserved for this
            self.words[symbol] = "memory" if is_parameter else self.fresh(c_word(symbol.name).lower()[:40].strip("_"))
        with_texts = [symbol for symbol in outline.symbols if symbol.texts and suffix == ".c"]
        self.types = {symbol: self.fresh(f"{prefix}_{self.words[symbol].strip('_')}") for symbol in with_texts}
        self.values = {symbol: self._values(symbol) for symbol in with_texts}

    def fresh(self, word: str) -> str:
        """An identifier that nothing else has, for something that no reader looks up by its name."""
        word = word if word[:1].isalpha() else f"v{word}"
        found = next(filter(self._is_free, (f"{word}_{n}" if n > 1 else word for n in count(1))))
        self._taken.add(found)
        return found

    def _is_free(self, word: str) -> bool:
        return word not in self._taken and not is_reserved(word, self._suffix)

    def _constants(
        self, start: str, known: Sequence[str], wanted: Sequence[str], needed: Collection[str]
    ) -> dict[str, str]:
        names, found = Names(known), dict[str, str]()
        for name in dict.fromkeys([*wanted, *needed]):
            words = (
                word
                for word in (c_word(name).upper(), c_word(name), c_word(name).lower())
                if names.fitting(word) == [name]
            )
            if constant := next(filter(self._is_free, (f"{start}_{word}" for word in words)), None):
                self._taken.add(found.setdefault(name, constant))
            elif name in needed:
                raise _clash(name, [each for each in names.fitting(c_word(name).upper()) if each != name])
        return found

    def _no_action(self, names: Names, word: str) -> str:
        """A constant that no reader takes for an action. It ends in `_` as often as that needs."""
        words = (f"{self._upper}_{word}{'_' * n}" for n in count())
        return self.fresh(next(each for each in words if self._is_free(each) and not names.readings(each)))

    def _values(self, symbol: Symbol) -> dict[str, str]:
        start = self.types[symbol].upper()
        if symbol.role == "memory":
            return {text: self.fresh(f"{start}_{c_word(text).upper()[:40]}") for text in symbol.texts}
        return self._constants(start, symbol.texts, symbol.texts, set(symbol.texts))

    def _parameter(self, game: Prepared, symbol: Symbol) -> str:
        word = c_word(symbol.name)
        word = f"_{word}" if word[0].isdigit() else word
        for each in (word, f"{word}_", word.strip("_").lower(), f"{word.strip('_').lower()}_"):
            if (
                self._is_free(each)
                and each.isidentifier()
                and [name for name, _ in sources_named(game, each)] == [symbol.name]
            ):
                self._taken.add(each)
                return each
        raise _clash(symbol.name, [name for name, _ in sources_named(game, word)][1:])


def _clash(name: str, others: Sequence[str]) -> InputError:
    other = shown(others[0]) if others else "another name"
    cause = f"as an identifier, {shown(name)} cannot be told from {other}"
    return InputError(cause, "rename one so that their ASCII letters or digits differ, or leave out --function")
