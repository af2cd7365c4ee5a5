"""Macros, expanded as C11 6.10.3 says. Each token carries the names of the macros that may not expand it again."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from arena import limits
from arena.errors import counted, shown
from megcert.strategies.c.places import Place, refusal
from megcert.strategies.c.tokens import Token, is_name, is_one_token

_REST = "__VA_ARGS__"
_Arguments = dict[str, list[Token]]


class _Macro(NamedTuple):
    parameters: tuple[str, ...] | None  # None if it takes no brackets
    body: tuple[str, ...]


class Macros:
    """`on_use` hears of each macro that is expanded."""

    def __init__(self, on_use: Callable[[Token], None]) -> None:
        self._known: dict[str, _Macro] = {}
        self._on_use, self._handled = on_use, 0

    def __contains__(self, name: str) -> bool:
        return name in self._known

    def define(self, name: Token, rest: Sequence[Token]) -> None:
        words, parameters = [token.text for token in rest], None
        if words[:1] == ["("] and not rest[0].spaced:
            end = words.index(")") if ")" in words else 0
            listed, words = words[1:end], words[end + 1 :]
            parameters = tuple(_REST if word == "..." else word for word in listed[::2])
            are_names = all(map(is_name, parameters)) and len(set(parameters)) == len(parameters)
            if not end or not are_names or _REST in parameters[:-1] or listed[1::2] != [","] * (len(parameters) - 1):
                raise refusal(name.place, f"the parameters of {name.text} are not a list of names", "write (a, b)")
        if "##" in words[:1] + words[-1:]:
            raise refusal(name.place, "## has nothing to join", "put a token on each side")
        macro = _Macro(parameters, tuple(words))
        if self._known.setdefault(name.text, macro) != macro:
            raise refusal(name.place, f"the macro {name.text} is defined twice", "keep one, or #undef the first")

    def forget(self, name: str) -> None:
        self._known.pop(name, None)

    def count(self, tokens: int, place: Place) -> None:
        """Every token that is read, copied or made counts, so that no small file takes long."""
        self._handled += tokens
        if self._handled > limits.C_TOKENS:
            cause = f"with its macros and includes, the file has more than {limits.C_TOKENS:,} tokens"
            raise refusal(place, cause, "move the controller to a file of its own")

    def expanded(self, tokens: Sequence[Token]) -> list[Token]:
        pending, done = list(reversed(tokens)), []
        while pending:
            token = pending.pop()
            macro = None if token.text in token.hidden else self._known.get(token.text)
            if macro is None or (macro.parameters is not None and not (pending and pending[-1].text == "(")):
                done.append(token)
                continue
            self._on_use(token)
            arguments, hidden = _Arguments(), token.hidden
            if macro.parameters is not None:
                arguments, closing = self._arguments(token, macro.parameters, pending)
                hidden &= closing.hidden
            hidden |= {token.text}
            if len(hidden) > limits.NESTING:
                raise refusal(token.place, f"macros are nested more than {limits.NESTING} deep", "use fewer")
            made = self._substituted(macro, arguments, token.place)
            pending += [each._replace(hidden=each.hidden | hidden if each.hidden else hidden) for each in made[::-1]]
        return done

    def _arguments(self, name: Token, parameters: Sequence[str], pending: list[Token]) -> tuple[_Arguments, Token]:
        """Takes the brackets off `pending`, and gives the closing one too."""
        found, depth = [list[Token]()], 1
        pending.pop()
        while pending:
            token = pending.pop()
            self.count(1, name.place)
            if not (depth := depth + (token.text == "(") - (token.text == ")")):
                if not parameters and found == [[]]:
                    found = []
                if _REST in parameters and len(found) == len(parameters) - 1:
                    found.append([])
                if len(found) != len(parameters):
                    raise refusal(name.place, f"the macro {name.text} takes {counted(len(parameters), 'argument')}")
                return dict(zip(parameters, found, strict=True)), token
            if token.text == "," and depth == 1 and not (_REST in parameters and len(found) == len(parameters)):
                found.append([])
            else:
                found[-1].append(token)
        raise refusal(name.place, f"the arguments of {name.text} never end", "close them before the next directive")

    def _substituted(self, macro: _Macro, arguments: _Arguments, place: Place) -> list[Token]:
        """No string is ever evaluated, so the one that # makes is empty."""
        pieces, body, expansions = list[list[Token]](), ("", *macro.body, ""), _Arguments()
        for before, word, after in zip(body, body[1:], body[2:], strict=False):
            if word == "##" or (before == "#" and word in arguments):
                continue
            if word not in arguments:
                piece = [Token('""' if word == "#" and after in arguments else word, place)]
            elif "##" in (before, after):
                piece = arguments[word]
            else:
                piece = expansions[word] = expansions.get(word) or self.expanded(arguments[word])
            self.count(len(piece) + 1, place)
            pieces.append(self._joined(pieces.pop(), piece, place) if before == "##" else piece)
        return [token for piece in pieces for token in piece]

    def _joined(self, left: list[Token], right: list[Token], place: Place) -> list[Token]:
        if not left or not right:
            return left + right
        if not is_one_token(text := left[-1].text + right[0].text):
            raise refusal(place, f"## makes {shown(text)}, which is not one token")
        self.count(len(text), place)
        return [*left[:-1], Token(text, place, hidden=left[-1].hidden & right[0].hidden), *right[1:]]
