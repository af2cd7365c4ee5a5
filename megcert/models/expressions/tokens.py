"""The words and signs of the PRISM language."""

import re
from dataclasses import dataclass

from arena.errors import InputError, line_of, shown

END = ""  # the last token
_TOKEN = re.compile(
    r"""(?:\s|//[^\n]*+)*+
    ( \.\. | [0-9]*\.?[0-9]++(?:[eE][+-]?[0-9]++)? | [^\W\d]\w*+ | "[^"\n]*+"
    | <=> | => | -> | <= | >= | != | == | && | \|\| | /\* | . | \Z )""",
    re.VERBOSE,
)
_HABITS = {
    "==": "write = to compare",
    "&&": "write &",
    "||": "write |",
    "and": "write &",
    "or": "write |",
    "%": "write mod(a, b)",
    "/*": "a comment begins with //",
    "#": "a comment begins with //",
    '"': "close the quotes on the same line",
    "“": "write straight quotes",
    "’": "write a straight apostrophe",
    "−": "write a plain -",
}
KEYWORDS = frozenset(
    {"bool", "const", "double", "false", "formula", "global", "init", "int", "label", "module", "rewards", "true"}
    | {"endinit", "endmodule", "endplayer", "endrewards", "endsystem"}
)


@dataclass(frozen=True, slots=True)
class Place:
    text: str
    offset: int

    def __str__(self) -> str:
        return line_of(self.text, self.offset) if "\n" in self.text else f"column {self.offset + 1}"

    def error(self, cause: str, fix: str = "") -> InputError:
        return InputError(cause, fix, str(self))


def is_name(token: str) -> bool:
    return (token[:1].isalpha() or token[:1] == "_") and token not in KEYWORDS


def is_number(token: str) -> bool:
    return token.isascii() and token.removeprefix(".")[:1].isdigit()


def is_quoted(token: str) -> bool:
    return len(token) > 1 and token[0] == '"'


class Tokens:
    """A cursor over the tokens.

    The text is split as it is read, so an early mistake in a long file is found at once.
    """

    def __init__(self, text: str) -> None:
        self._text = text
        self._move_to(0)

    def _move_to(self, offset: int) -> None:
        found = _TOKEN.match(self._text, offset)
        assert found is not None  # the pattern ends in a catch-all
        self.next: str = found[1]
        self._start, self._end = found.span(1)

    @property
    def place(self) -> Place:
        return Place(self._text, self._start)

    def take(self) -> str:
        token = self.next
        self._move_to(self._end)
        return token

    def ahead(self, count: int) -> list[str]:
        """The next few tokens, which stay unread."""
        start = self._start
        tokens = [self.take() for _ in range(count)]
        self._move_to(start)
        return tokens

    def accept(self, token: str) -> bool:
        if self.next != token:
            return False
        self.take()
        return True

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.unexpected(shown(token))

    def name(self, what: str) -> str:
        if not is_name(self.next):
            raise self.unexpected(what)
        return self.take()

    def unexpected(self, wanted: str) -> InputError:
        if self.next == END:
            return self.place.error(f"the text ends where {wanted} is expected", "complete it")
        found = shown(self.next[1:-1] if is_quoted(self.next) else self.next)
        fix = _HABITS.get(self.next, "look for a missing or stray sign just before it")
        return self.place.error(f"expected {wanted}, but found {found}", fix)
