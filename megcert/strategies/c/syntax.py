"""Parses preprocessed tokens with pycparser, and says where each node of the tree stands in the user's files."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from pycparser import c_parser

from arena import limits
from arena.errors import InputError, shown
from megcert.strategies.c.headers import INTEGER_TYPES
from megcert.strategies.c.places import Place, refusal, unsupported
from megcert.strategies.c.tokens import Token

Node = Any  # of pycparser's tree; `kind` gives the name of its class

_HARMLESS_ATTRIBUTES = {
    *("always_inline", "cold", "deprecated", "fallthrough", "flatten", "hot", "noinline", "nothrow", "unused", "used"),
    *("visibility", "warn_unused_result"),
}
_SPELLINGS = {"__inline": "inline", "__inline__": "inline", "__restrict": "restrict", "__restrict__": "restrict"}
_REFUSED = {"_Alignas", "_Atomic", "_Pragma", "asm", "__asm", "__asm__"}
_HEADERS = {"bool": "stdbool.h", "size_t": "stddef.h"} | dict.fromkeys(INTEGER_TYPES, "stdint.h")


def kind(node: Node) -> str:
    return type(node).__name__


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it, parents first."""
    pending = [node]
    while pending:
        yield (node := pending.pop())
        pending += reversed(list(node or ()))


class Syntax:
    """The parser gets one token a line, so the line of a node is the number of a token."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self._tokens = list(_for_the_parser(tokens))
        text = "\n".join('""' if re.fullmatch(r'\w*".*"', each.text) else each.text for each in self._tokens)
        parser = c_parser.CParser()
        try:
            self.declarations: list[Node] = parser.parse(text).ext
        except (c_parser.ParseError, AssertionError, AttributeError, IndexError, TypeError, ValueError) as error:
            raise self._syntax_error(error, parser) from None  # some versions of the parser trip over bad input

    def place(self, node: Node) -> Place:
        line = node.coord.line if node.coord else 0
        line = line or next((each.coord.line for each in walk(node) if each and each.coord and each.coord.line), 1)
        return self._tokens[min(line, len(self._tokens)) - 1].place

    def _syntax_error(self, error: Exception, parser: Any) -> InputError:
        stated = re.match(r":([0-9]+)", str(error))
        line = int(stated[1]) if stated else getattr(parser.clex, "_lineno", len(self._tokens))
        at = max(0, min(line, len(self._tokens)) - 1)
        near = [token.text for token in self._tokens[max(0, at - 3) : at + 1]]
        declared = {token.text for token in self._tokens if token.place.is_standard}
        lacking = [_HEADERS[word] for word in near if word in _HEADERS and word not in declared]
        fix = f"add #include <{lacking[0]}>" if lacking else "mend it, or define the type or the macro that it uses"
        return refusal(self._tokens[at].place, f"this does not parse as C, near {shown(' '.join(near))}", fix)


def _for_the_parser(tokens: Sequence[Token]) -> Iterator[Token]:
    """Without the attributes that cannot change a result. What the parser would skip or misread is refused."""
    at = depth = 0
    while at < len(tokens):
        token, at = tokens[at], at + 1
        if token.text in ("__attribute__", "__attribute"):
            at = _after_attributes(tokens, at)
            continue
        if token.text in _REFUSED or token.text in ("#", "##"):
            raise unsupported(token.place, f"{token.text} here")
        if token.text == "[" and at < len(tokens) and tokens[at].text == "[":
            raise unsupported(token.place, "an attribute in [[ ]]", "remove it")
        depth += (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}"))
        if depth > limits.NESTING:
            raise refusal(token.place, f"brackets are nested more than {limits.NESTING} deep", "use variables")
        if depth < 0:
            raise refusal(token.place, f"this {token.text} closes nothing", "remove it")
        yield token._replace(text=_SPELLINGS[token.text]) if token.text in _SPELLINGS else token


def _after_attributes(tokens: Sequence[Token], start: int) -> int:
    depth = 0
    for at in range(start, len(tokens)):
        text = tokens[at].text
        if text not in ("(", ")", ",") and depth <= 2 and text.strip("_") not in _HARMLESS_ATTRIBUTES:
            raise unsupported(tokens[at].place, f"the attribute {shown(text)}", "remove it")
        if (depth := depth + (text == "(") - (text == ")")) <= 0:
            return at + 1
    raise refusal(tokens[start - 1].place, "this attribute never ends")
