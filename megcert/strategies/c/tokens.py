"""From the text of a C file to its lines of tokens, without comments (translation phases 2 and 3)."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from megcert.strategies.c.places import Place, refusal, unsupported

_TOKEN = re.compile(
    r"""(?P<space>[ \t\f\v]++|//[^\n]*+|/\*(?s:.*?)\*/)
    |(?P<end>\n)
    |(?P<unclosed>/\*)
    |(?:u8|[LuU])?(?:"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+')
    |["'][^\n]*+
    |[A-Za-z_$][\w$]*+
    |\.?[0-9](?:[eEpP][+-]|[\w.])*+
    |\.\.\.|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||\#\#|%:|[-+*/%&|^<>=!]=
    |.""",
    re.VERBOSE,
)
_NAME = re.compile(r"[A-Za-z_$][\w$]*")
_DOUBTFUL_SPLICE = re.compile(r"(?:\\[ \t\f\v]++|\?\?/[ \t\f\v]*+)\n")


class Token(NamedTuple):
    text: str
    place: Place
    spaced: bool = False  # white space comes before it
    hidden: frozenset[str] = frozenset()  # the macros that made it, which may not expand it again


def is_name(text: str) -> bool:
    return _NAME.fullmatch(text) is not None


def is_one_token(text: str) -> bool:
    found = _TOKEN.match(text)
    return found is not None and found.end() == len(text) and found.lastgroup is None


def lines_of(text: str, file: str) -> Iterator[list[Token]]:
    """A backslash or a comment joins several lines of the file into one. Each token keeps its own line's number."""
    if doubtful := _DOUBTFUL_SPLICE.search(text):
        place = Place(file, text.count("\n", 0, doubtful.start()) + 1)
        cause = "compilers differ on whether this line goes on in the next"
        raise refusal(place, cause, "remove the spaces after its backslash, or its ??/")
    parts = [line[:-1] if line.endswith("\\") else line + "\n" for line in text.split("\n")]
    ends = list(accumulate(map(len, parts)))
    line, spaced = list[Token](), False
    for found in _TOKEN.finditer("".join(parts) + "\n"):
        if found.lastgroup == "end" and line:
            yield line
            line = []
        elif found.lastgroup in (None, "unclosed"):
            place = Place(file, bisect_right(ends, found.start()) + 1)
            if found.lastgroup:
                raise refusal(place, "this comment never ends", "close it with */")
            if found[0] == "%:":
                raise unsupported(place, "the digraph %:", "write #")
            line.append(Token(found[0], place, spaced))
        spaced = found.lastgroup is not None
