"""The `when` of a rule: comparisons with constants, joined by & | ! and brackets."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from arena.claim import Amount
from arena.errors import InputError, shown
from arena.integers import rational
from arena.units import spelled_amount

MOST_TERMS = 4096  # alternatives in one condition, once it is multiplied out
_DEEPEST = 32
_ALWAYS = ("", "*", "true", "always", "else", "otherwise")
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}
_SPELLINGS = {"==": "=", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">=", "&&": "&", "||": "|"}
_SPELLINGS |= {"and": "&", "or": "|", "not": "!"}
_WORD = r"""[^\s<>=!&|()"“”≤≥≠]+"""
_TOKEN = re.compile(rf"""["“](?:[^"”\\]|\\.)*["”]|[<>=!]=|<>|&&|\|\||{_WORD}|\S""")
_NUMBER = re.compile(r"[+-]?\.?[0-9][0-9./eE+-]*")
_EXAMPLE = "write comparisons such as battery < 1000 & tank >= 3000"


class Comparison(NamedTuple):
    name: str
    relation: str
    value: Amount | str


Term = tuple[Comparison, ...]  # all of them hold
Condition = tuple[Term, ...]  # one of them holds


def condition(text: str) -> Condition:
    if text.lower() in _ALWAYS:
        return ((),)
    if not re.search(r'[|()"“]|\bor\b', text, re.IGNORECASE):  # long tables repeat their comparisons
        parts = [_parsed(part.strip()) for part in re.split("&&?", text)]
        if all(len(part) == 1 for part in parts):
            return (tuple(comparison for part in parts for comparison in part[0]),)
    return _parsed(text)


@lru_cache(maxsize=1 << 16)
def _parsed(text: str) -> Condition:
    parser = _Parser(text)
    found = parser.junction("|", holds=True, depth=0)
    if parser.tokens:
        raise InputError(f"{shown(parser.tokens[-1])} is out of place in the condition", _EXAMPLE)
    return found


class _Parser:
    """Negation is pushed down to the comparisons as it goes."""

    def __init__(self, text: str) -> None:
        self.tokens = [_SPELLINGS.get(token.lower(), token) for token in _TOKEN.findall(text)][::-1]

    def _takes(self, token: str) -> bool:
        if self.tokens[-1:] != [token]:
            return False
        self.tokens.pop()
        return True

    def junction(self, sign: str, holds: bool, depth: int) -> Condition:
        found: Condition | None = None
        while found is None or self._takes(sign):
            part = self.junction("&", holds, depth) if sign == "|" else self._operand(holds, depth)
            found = part if found is None else _joined(found, part, both=(sign == "&") == holds)
        return found

    def _operand(self, holds: bool, depth: int) -> Condition:
        while self._takes("!"):
            holds = not holds
        if not self._takes("("):
            chain = self._comparisons()
            if holds:
                return (tuple(chain),)
            return tuple((each._replace(relation=_OPPOSITE[each.relation]),) for each in chain)
        if depth >= _DEEPEST:
            raise InputError(f"brackets are nested more than {_DEEPEST} deep", "use several rows")
        inner = self.junction("|", holds, depth + 1)
        if not self._takes(")"):
            raise InputError("a bracket is not closed", "add )")
        return inner

    def _comparisons(self) -> list[Comparison]:
        """A name alone is a Boolean variable, and 1 < x < 5 is two comparisons."""
        left, chain = self._value(), []
        while self.tokens and self.tokens[-1] in _OPPOSITE:
            relation, right = self.tokens.pop(), self._value()
            if isinstance(left, str):
                chain.append(Comparison(left, relation, right))
            elif isinstance(right, str):
                chain.append(Comparison(right, _MIRRORED[relation], left))
            else:
                raise InputError("the condition compares two numbers", _EXAMPLE)
            left = right
        if chain:
            return chain
        if not isinstance(left, str):
            raise InputError("the condition is a number alone", _EXAMPLE)
        return [Comparison(left, "=", "true")]

    def _value(self) -> Amount | str:
        if self.tokens and len(self.tokens[-1]) > 1 and self.tokens[-1][0] in '"“':
            return unescaped(self.tokens.pop()[1:-1])
        words = []
        while self.tokens and re.fullmatch(_WORD, self.tokens[-1]):
            words.append(self.tokens.pop())
        if not words:
            where = f"before {shown(self.tokens[-1])}" if self.tokens else "in the condition"
            raise InputError(f"a name or a number is missing {where}", _EXAMPLE)
        if not _NUMBER.fullmatch(text := " ".join(words)):
            return text
        number: Fraction = rational(text)
        return number.numerator if number.denominator == 1 else number


def _joined(one: Condition, other: Condition, both: bool) -> Condition:
    if (len(one) * len(other) if both else len(one) + len(other)) > MOST_TERMS:
        raise too_many_terms()
    return tuple(a + b for a in one for b in other) if both else one + other


def too_many_terms() -> InputError:
    return InputError(f"multiplied out, the condition has more than {MOST_TERMS:,} alternatives", "use several rows")


def spelled_term(term: Term) -> str:
    return " & ".join(map(_spelled, term))


def _spelled(comparison: Comparison) -> str:
    name, relation, value = comparison
    return f"{quoted(name)} {relation} {quoted(value) if isinstance(value, str) else spelled_amount(value)}"


@lru_cache(maxsize=1024)
def quoted(name: str) -> str:
    plain = re.fullmatch(r"[^\W\d]\w*", name) and name.lower() not in _SPELLINGS
    return name if plain else '"' + escaped(name, '"”') + '"'


def escaped(text: str, also: str = "") -> str:
    """Characters that a spreadsheet or a terminal would not keep become \\u{...}."""
    return "".join(c if c.isprintable() and c not in also + "\\" else f"\\u{{{ord(c):x}}}" for c in text)


def unescaped(text: str) -> str:
    return re.sub(r"\\u\{((?:10|[0-9a-f])?[0-9a-f]{1,4})\}", lambda code: chr(int(code[1], 16)), text)
