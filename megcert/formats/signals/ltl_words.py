"""Splits LTL text into operators and names, as Spot does.

Spot takes a leading F, G or X for an operator, unless a digit follows, and after an operand also U, R, V, W or M.
We know the declared names, so `Fault` can be one. A word that makes sense both ways is refused.
"""

import re
from collections.abc import Callable, Collection

from arena import limits
from arena.errors import InputError, shown, suggestion
from arena.signals.formulas import UNARY, Token

_SYMBOLS = {
    "<->": ["<-->", "<->", "<=>", "↔", "⇔"],
    "->": ["-->", "->", "=>", "→", "⟶", "⇒", "⟹"],
    "&": ["&&", "&", "*", "/\\", "∧", "∩"],
    "|": ["||", "|", "+", "\\/", "∨", "∪"],
    "xor": ["^", "⊕"],
    "!": ["!", "~", "¬"],
    "G": ["[]", "□", "⬜", "◻"],
    "F": ["<>", "◇", "⋄", "♢"],
    "X": ["○", "◯", "Ⓧ"],
    "(": ["("],
    ")": [")"],
}
_KINDS = {spelling: kind for kind, spellings in _SYMBOLS.items() for spelling in spellings}
_CONSTANTS = {"true": True, "1": True, "false": False, "0": False}
_INFIX = {"U": "U", "R": "R", "V": "R", "W": "W", "M": "M"}
_PAST_PREFIX, _PAST_INFIX = "YZOH", "ST"

_SPACE = re.compile(r"(?:\s|/\*.*?\*/)*+", re.DOTALL)
_SYMBOL = re.compile("|".join(map(re.escape, _KINDS)))
_WORD = re.compile(r"[\w.]++")
_INDEX = re.compile(r"\[[0-9]++\]")
_QUOTED = re.compile(r'"((?:[^"\\]|\\.)*+)"', re.DOTALL)
_VALUE = re.compile(r"\s*+=\s*+([01])(?![0-9])")
_PREFIXES = re.compile(r"(?:[GX](?![0-9])|F(?![0-9]|(?i:alse)))*+")
_CONSTANT_AND_INFIX = re.compile(r"(?:[01]|F(?i:alse))(?=[URVWM]|xor$)")
_BRACKET = re.compile(r"\s*+\[(?!\])")
_STEPS = re.compile(r"\s*+([0-9]{1,9}+)?\s*+!?\]")
_RANGE = re.compile(r"\s*+([0-9]{1,9}+)\s*+(?:,|\.\.|:|to)\s*+(?:([0-9]{1,9}+)|\$|inf)?\s*+!?\]")
_MOST_TOKENS = 5 * limits.FORMULA_SYMBOLS  # with parentheses


def too_long(place: str = "") -> InputError:
    return InputError(f"the formula has more than {limits.FORMULA_SYMBOLS:,} symbols", "split it", place)


class Words:
    """Reads the tokens of an LTL formula.

    An atom is a name or a Boolean. A bounded X, F or G has the value (first step, last step or None).

    With `guessing`, a name need not be declared.
    """

    def __init__(self, text: str, signals: Collection[str], guessing: bool = False) -> None:
        self.text, self.signals, self.guessing = text, signals, guessing
        self.tokens: list[Token] = []
        self.at = 0

    def read(self, place: Callable[[int], str]) -> list[Token]:
        while (start := self._after_space(self.at)) < len(self.text):
            self.at = start
            try:
                self._next()
            except InputError as error:
                raise InputError(error.cause, error.fix, place(start)) from None
            if len(self.tokens) > _MOST_TOKENS:
                raise too_long(place(start))
        return self.tokens

    def _next(self) -> None:
        if symbol := _SYMBOL.match(self.text, self.at):
            self._take(_KINDS[symbol[0]], symbol.end())
        elif quoted := _QUOTED.match(self.text, self.at):
            name = re.sub(r"(?s)\\(.)", r"\1", quoted[1])
            self._name(quoted[1] if name not in self.signals and quoted[1] in self.signals else name, quoted.end())
        elif word := _WORD.match(self.text, self.at):
            if self.tokens and self.tokens[-1].kind in ("atom", ")"):
                self._infix(word[0])
            else:
                self._operand(word[0])
        elif self.text[self.at] == "[":
            raise InputError("only X, F and G take bounds", "write X[2], F[1:3] or G[1:3]")
        elif self.text[self.at] in "{}":
            raise InputError("PSL's regular expressions are not read", "say it in LTL")
        else:
            raise InputError(
                f"unexpected {shown(self.text[self.at])}", "use the operators ! & | -> <-> xor X F G U R W M"
            )

    def _infix(self, word: str) -> None:
        if word == "xor":
            self._take("xor", self.at + len(word))
        elif word[0] in _INFIX and (word not in self.signals or self._reads_alone(word[1:])):
            self._take(_INFIX[word[0]], self.at + 1)
        elif word in list(_PAST_INFIX) and word not in self.signals:
            raise _past(word)
        else:
            raise InputError("an operator is missing", "add one")

    def _operand(self, word: str) -> None:
        end, count = self.at + len(word), _prefix_length(word)
        if count == len(word) and not self._is_bare_name(word, end):
            self._prefixes(count)
            return
        if index := _INDEX.match(self.text, end):
            word, end = word + index[0], index.end()
        # Each split into operators and a rest, from our own reading of a declared name to Spot's.
        splits = [n for n in range(min(count, 1000) + 1) if word[n:] in self.signals]
        if word[count:].lower() in _CONSTANTS:
            splits.append(count)
        if len(splits) > 1 and splits[-1] == count:
            raise _ambiguous(word[splits[0] :], count - splits[0])
        if splits:
            count = splits[0]
        elif constant := _CONSTANT_AND_INFIX.match(word, count):
            self._prefixes(count)
            self._take("atom", self.at + len(constant[0]), constant[0] == "1")
            return
        else:
            self._undeclared(word, count, end)
        self._prefixes(count)
        name = word[count:]
        if name not in self.signals and name.lower() in _CONSTANTS:
            self._atom(_CONSTANTS[name.lower()], end)
        else:
            self._name(name, end)

    def _undeclared(self, word: str, count: int, end: int) -> None:
        """Refuses the word, unless it can be taken for a new name."""
        name = word[count:]
        if name in list(_PAST_PREFIX) and self._operand_follows(end):
            raise _past(name)
        if name in _INFIX or name == "xor":
            raise InputError("an operand is missing", "add one")
        if not self.guessing:
            fix = suggestion(word, self.signals, suggestion(name, self.signals, "declare it as an input or an output"))
            if name[0] in _PAST_PREFIX and name[1:] in self.signals:
                fix = f"if {name[0]} is meant as an operator: past operators are not read"
            whole = f" (nor is {shown(word)})" if count else ""
            raise InputError(f"the signal {shown(name)} is not declared{whole}", fix)
        alone = re.search(rf"(?<![\w.]){re.escape(name)}(?![\w.])", self.text) if count else True
        if not alone and re.match(r"[^\W\d]{2}", name):
            fix = f"give both --ins and --outs, or put a space before {shown(name)}"
            raise InputError(f"{shown(word)} may be a signal, or an operator and {shown(name)}", fix)

    def _is_bare_name(self, word: str, end: int) -> bool:
        """Whether a word of F, G and X alone ends in a declared name, rather than in an operator."""
        index = _INDEX.match(self.text, end)
        suffix, end = (index[0], index.end()) if index else ("", end)
        declared = any(word[n:] + suffix in self.signals for n in range(min(len(word), 1000)))
        return declared and not self._operand_follows(end)

    def _operand_follows(self, at: int) -> bool:
        at = self._after_space(at)
        if symbol := _SYMBOL.match(self.text, at):
            return _KINDS[symbol[0]] in UNARY or symbol[0] == "("
        if word := _WORD.match(self.text, at):
            return word[0] != "xor" and word[0] not in _INFIX
        return self.text.startswith(('"', "["), at)

    def _reads_alone(self, word: str) -> bool:
        rest = word[_prefix_length(word) :]
        return not rest or rest in self.signals or rest.lower() in _CONSTANTS

    def _prefixes(self, count: int) -> None:
        for _ in range(count):
            kind = self.text[self.at]
            if bracket := _BRACKET.match(self.text, self.at + 1):
                self._bounded(kind, bracket.end())
            else:
                self._take(kind, self.at + 1)

    def _bounded(self, kind: str, at: int) -> None:
        if kind == "X":
            if not (steps := _STEPS.match(self.text, at)):
                raise InputError("X takes one count", "write X[2], or F[1:3] or G[1:3] for a range")
            count = int(steps[1] or 1)
            self._take(kind, steps.end(), (count, count))
        elif not (steps := _RANGE.match(self.text, at)):
            raise InputError(f"{kind} takes a range of rounds", f"write {kind}[1:3], or {kind}[1:] for no end")
        elif steps[2] is None:
            self._take(kind, steps.end(), (int(steps[1]), None))
        else:
            self._take(kind, steps.end(), tuple(sorted([int(steps[1]), int(steps[2])])))

    def _name(self, name: str, end: int) -> None:
        if name not in self.signals and not self.guessing:
            fix = suggestion(name, self.signals, "declare it as an input or an output")
            raise InputError(f"the signal {shown(name)} is not declared", fix)
        self._atom(name, end)

    def _atom(self, value: str | bool, end: int) -> None:
        compared = _VALUE.match(self.text, end)
        if compared and compared[1] == "0":
            self._take("!", self.at)
        self._take("atom", compared.end() if compared else end, value)

    def _take(self, kind: str, end: int, value: object = None) -> None:
        self.tokens.append(Token(kind, value, self.at))
        self.at = end

    def _after_space(self, at: int) -> int:
        space = _SPACE.match(self.text, at)
        return space.end() if space else at


def _prefix_length(word: str) -> int:
    prefixes = _PREFIXES.match(word)
    return prefixes.end() if prefixes else 0


def _past(operator: str) -> InputError:
    return InputError(f"{operator} is a past operator, and past operators are not read", "say it with X, F, G and U")


def _ambiguous(name: str, operators: int) -> InputError:
    other = f"{' '.join(name[:operators])} {name[operators:]}" if operators else "the constant"
    return InputError(f"{shown(name)} may be that signal, or {other}", "put the signal in double quotes")
