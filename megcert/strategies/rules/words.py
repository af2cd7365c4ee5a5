"""The words of a table's `when`, as tokens for PRISM's parser.

A table is typed in a spreadsheet, about a game whose names may hold any character. So it may spell the signs in other
ways than PRISM, and a name needs quotes only if it holds a bracket or a sign of comparison or logic, or if it holds a
sign of arithmetic and is itself used in arithmetic.
"""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from arena.errors import InputError, shown
from megcert.models.expressions.syntax import RELATIONS
from megcert.models.expressions.tokens import END, Place, Tokens, is_name

NUMBER = r"[+-]?(?:[0-9]++/0*+[1-9][0-9]*+|(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]{1,4})?)"
EXAMPLE = "write comparisons such as battery < 1000 & tank >= 3000"
_ALWAYS = ("", "*", "true", "always", "else", "otherwise")
_SPELLINGS = {"==": "=", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">=", "&&": "&", "||": "|"}
_SPELLINGS |= {"and": "&", "or": "|", "not": "!"}
_LETTER = r"""[^\s<>=!&|()"“”≤≥≠]"""
_WORD = rf"(?!(?ai:and|or|not)(?!{_LETTER})){_LETTER}++"
_PART = re.compile(
    rf"""(?P<quoted>["“](?:[^"”\\]|\\.)*+["”]) | (?P<phrase>{_WORD}(?:\s++{_WORD})*+)
    | (?P<sign><=>|=>|[<>=!]=|<>|&&|\|\||{_LETTER}++|\S)""",
    re.VERBOSE,
)
_IN_ARITHMETIC = re.compile(
    r"""(?P<literal>[0-9]*\.?[0-9]++(?:[eE][+-]?[0-9]++)?(?=\s*+(?:[-+*/^?:,]|$)))
    | (?P<sign>//|\*\*|[-+*/^?:,]) | (?P<bare>[^-+*/^?:,\s](?:[^-+*/^?:,]*[^-+*/^?:,\s])?)""",
    re.VERBOSE,
)
_HABITS = {"//": "write floor(a / b)", "**": "write a^b", ",": "write 1000 without a separator, and 0.5 with a point"}


class Word(NamedTuple):
    """A `number` is one whole side of a comparison, and may have a sign. A `literal` is any other number."""

    kind: Literal["sign", "bare", "quoted", "number", "literal", "hole"]
    text: str
    start: int
    end: int


class InRow(Place):
    """A place in a condition. It prints as nothing, since its column would be taken for one of the spreadsheet."""

    def __str__(self) -> str:
        return ""


def is_always(when: str) -> bool:
    return when.lower() in _ALWAYS


def phrases(when: str) -> list[Word]:
    """Splits at brackets, quotes and the signs of comparison and logic. What lies between them is one bare word."""
    found = []
    for match in _PART.finditer(when):
        if match.lastgroup == "quoted":
            found.append(Word("quoted", unescaped(match[0][1:-1]), *match.span()))
        elif match.lastgroup == "phrase":
            found.append(Word("bare", " ".join(match[0].split()), *match.span()))
        else:
            found.append(Word("sign", _SPELLINGS.get(match[0].lower(), match[0]), *match.span()))
    return found


class Words(Tokens):
    """The tokens of a `when`. `words` has each word by the offset at which it starts.

    `is_known` tells a name or a value, such as north-east, from a calculation.
    """

    def __init__(self, when: str, is_known: Callable[[str], bool]) -> None:
        self._text, self._at = when, -1
        self._words = [*_with_holes(list(_split(when, is_known))), Word("sign", END, len(when), len(when))]
        self.words = {word.start: word for word in self._words}
        self.next = END
        self.take()

    @property
    def place(self) -> Place:
        return InRow(self._text, self._words[self._at].start)

    def take(self) -> str:
        """Returns the next token.

        Every operand is given to the parser as a name, and `conditions.py` finds its meaning.
        """
        token, self._at = self.next, min(self._at + 1, len(self._words) - 1)
        kind, text, _, _ = self._words[self._at]
        self.next = text if kind == "sign" or (kind == "bare" and is_name(text)) else '"operand"'
        return token

    def unexpected(self, wanted: str) -> InputError:
        if self.next == END:
            return InputError(f"the condition ends where {wanted} is expected", EXAMPLE)
        found = self._words[self._at].text
        return InputError(f"expected {wanted} in the condition, but found {shown(found)}", _HABITS.get(found, EXAMPLE))


def _split(when: str, is_known: Callable[[str], bool]) -> Iterator[Word]:
    words, edge = phrases(when), Word("sign", END, 0, 0)
    for before, word, after in zip([edge, *words], words, [*words[1:], edge], strict=False):
        stands_alone = before.kind == after.kind == "sign" and before.text != ")" and after.text != "("
        if word.kind != "bare":
            yield word
        elif stands_alone and (before.text in RELATIONS or after.text in RELATIONS) and re.fullmatch(NUMBER, word.text):
            yield word._replace(kind="number")
        elif stands_alone and not re.fullmatch(NUMBER, word.text) and is_known(word.text):
            yield word
        else:
            for match in _IN_ARITHMETIC.finditer(when[word.start : word.end]):
                span = word.start + match.start(), word.start + match.end()
                yield Word(match.lastgroup, " ".join(match[0].split()), *span)  # type: ignore[arg-type]


def _with_holes(words: list[Word]) -> list[Word]:
    """The words with their holes marked. Unnamed holes are numbered from 1.

    A ? is a hole where an operand is expected. After an operand, it is PRISM's conditional operator.
    """
    found, unnamed = list[Word](), 0
    for word in words:
        last = found[-1] if found else Word("sign", END, 0, 0)
        if word[:2] == ("sign", "?") and last.kind == "sign" and last.text != ")":
            unnamed += 1
            found.append(Word("hole", str(unnamed), word.start, word.end))
        elif last.kind == "hole" and word.kind == "bare" and last.end == word.start and word.text.isidentifier():
            unnamed -= 1
            found[-1] = Word("hole", word.text, last.start, word.end)
        else:
            found.append(word)
    return found


@lru_cache(maxsize=1024)
def quoted(name: str) -> str:
    plain = re.fullmatch(r"[^\W\d]\w*", name) and name.lower() not in _SPELLINGS
    return name if plain else '"' + escaped(name, '"”') + '"'


def escaped(text: str, also: str = "") -> str:
    """The text with \\u{...} for each character that a spreadsheet or a terminal would not keep."""
    return "".join(c if c.isprintable() and c not in also + "\\" else f"\\u{{{ord(c):x}}}" for c in text)


def unescaped(text: str) -> str:
    return re.sub(r"\\u\{((?:10|[0-9a-f])?[0-9a-f]{1,4})\}", lambda code: chr(int(code[1], 16)), text)
