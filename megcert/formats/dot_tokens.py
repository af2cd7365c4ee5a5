"""The words of Graphviz DOT. A name or a value has the text that Graphviz holds for it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from arena.errors import InputError, line_of, shown

_TOKEN = re.compile(
    r"""(?asx)
    (?: \s | (?://|\#) [^\n]*+ | /\* .*? \*/ | \ufeff (?![\w\x80-\U0010ffff]) )*+
    (?: " (?P<string> [^"\\]*+ (?: \\. [^"\\]*+ )*+ ) "
      | (?P<word> [A-Za-z_\x80-\U0010ffff] [\w\x80-\U0010ffff]*+ | -? (?: \.\d++ | \d++ (?:\.\d*+)? ) )
      | (?P<symbol> -> | -- | [{}\[\];,=:+<] | \Z )
    )?"""
)
_ESCAPE = re.compile(r'\\["\n\\]')
_ESCAPED = {'\\"': '"', "\\\n": "", "\\\\": "\\\\"}
_ANGLE = re.compile("[<>]")
_KEYWORDS = ("node", "edge", "graph", "digraph", "subgraph", "strict")


class Token(NamedTuple):
    kind: str  # "word", "string", a keyword, a symbol, or "" at the end
    text: str
    at: int


def tokens(text: str) -> Iterator[Token]:
    """The tokens of the text. After the last one, a token for the end of the text is repeated for ever."""
    if "\0" in text:
        raise InputError("DOT cannot hold a null character", "remove it", line_of(text, text.index("\0")))
    at = 0
    while True:
        match = _TOKEN.match(text, at)
        if not match or not match.lastgroup:
            at = match.end() if match else at
            cause = f"unexpected {shown(text[at : at + 2])}"
            raise InputError(cause, "check the quotes and comments", line_of(text, at))
        word, start, at = match[match.lastgroup], match.start(match.lastgroup), match.end()
        if match.lastgroup == "string":
            yield Token("string", _ESCAPE.sub(lambda escape: _ESCAPED[escape[0]], word), start)
        elif match.lastgroup == "word":
            if word[0].isspace():
                cause = f"Graphviz takes the space U+{ord(word[0]):04X} for a letter"
                raise InputError(cause, "use a plain space, or put the name in quotes", line_of(text, start))
            yield Token(word.lower() if word.lower() in _KEYWORDS else "word", word, start)
        elif word == "<":
            at = _end_of_html(text, start)
            yield Token("string", text[start + 1 : at - 1], start)
        else:
            yield Token(word, word, start)


def _end_of_html(text: str, start: int) -> int:
    depth = 0
    for bracket in _ANGLE.finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if depth == 0:
            return bracket.end()
    raise InputError('this "<" is never closed', 'add a ">", or put the text in quotes', line_of(text, start))
