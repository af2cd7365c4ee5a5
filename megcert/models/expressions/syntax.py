"""Parses an expression into postfix order, with a stack in place of recursion."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from megcert.models.expressions.tokens import END, Place, Tokens, is_name, is_number, is_quoted

_INFIX = {"=>": 2, "<=>": 3, "|": 4, "&": 5, "=": 7, "!=": 7, "<": 8, "<=": 8, ">": 8, ">=": 8}
_INFIX |= {"+": 9, "-": 9, "*": 10, "/": 10, "^": 11}
_PREFIX = {"!": 6, "-": 12}  # as in PRISM, !x=1 is !(x=1), and -2^2 is 4
RELATIONS = ("=", "!=", "<", "<=", ">", ">=")
_LINK, _CHAINED = 7, 8  # in a chain a < b < c, the strengths of the & that joins it and of each relation
_LONGEST_MIDDLE = 1000  # items of b in a < b < c, which is written out twice
_CONDITIONAL = 1
_OPEN = 0  # the strength of a bracket, a call or a "?" that waits for its ":"
_UNCHAINED = {"=>", "^"}  # tools disagree on how a chain of these groups


class Item(NamedTuple):
    """One item of an expression in postfix order.

    An operator or a function takes the last `operands` values. A label is a name with its quotes.
    """

    kind: Literal["literal", "name", "operator", "function"]
    text: str
    place: Place
    operands: int = 0


class Expression(NamedTuple):
    items: tuple[Item, ...]
    place: Place


@dataclass(slots=True)
class _Pending:
    item: Item
    strength: int
    right: int = 0  # of a relation in a chain: the index of the first item of its right operand


def parse(text: str) -> Expression:
    """Parses a text that is exactly one expression."""
    return read_whole(Tokens(text))


def read_whole(tokens: Tokens, chains: bool = False) -> Expression:
    expression = read_expression(tokens, chains)
    if tokens.next != END:
        raise tokens.unexpected("an operator")
    return expression


def read_expression(tokens: Tokens, chains: bool = False) -> Expression:
    """The longest expression at the cursor. With `chains`, a < b = c stands for a < b & b = c, unlike in PRISM."""
    place, parser = tokens.place, _Parser(tokens, chains)
    parser.operand()
    while parser.connective():
        parser.operand()
    return Expression(tuple(parser.items), place)


class _Parser:
    def __init__(self, tokens: Tokens, chains: bool) -> None:
        self._tokens, self._chains = tokens, chains
        self._pending: list[_Pending] = []
        self.items: list[Item] = []

    def operand(self) -> None:
        """Reads whatever opens before an operand, and the operand."""
        tokens = self._tokens
        while True:
            token, place = tokens.next, tokens.place
            if token in _PREFIX:
                self._pending.append(_Pending(Item("operator", tokens.take(), place, 1), _PREFIX[token]))
            elif token == "(":
                self._pending.append(_Pending(Item("operator", tokens.take(), place), _OPEN))
            elif is_number(token) or token in ("true", "false"):
                self.items.append(Item("literal", tokens.take(), place))
                return
            elif is_name(token) or is_quoted(token):
                tokens.take()
                if is_quoted(token) or not tokens.accept("("):
                    self.items.append(Item("name", token, place))
                    return
                if token == "func":
                    token = tokens.name("a function's name")
                    tokens.expect(",")
                self._pending.append(_Pending(Item("function", token, place, 1), _OPEN))
            else:
                raise tokens.unexpected("a number, a name or a bracket")

    def connective(self) -> bool:
        """Reads whatever closes after an operand. True if a sign then asks for another operand."""
        tokens, pending = self._tokens, self._pending
        while True:
            token = tokens.next
            if self._chains and token in RELATIONS:
                self._chain(Item("operator", token, tokens.place, 2))
                break
            if token in _INFIX:
                self._release(_INFIX[token] + 1)
                if token in _UNCHAINED and pending and pending[-1].item.text == token:
                    fix = f"write (a{token}b){token}c or a{token}(b{token}c)"
                    raise tokens.place.error(f"a chain of {token} can be read in two ways", fix)
                self._release(_INFIX[token])
                pending.append(_Pending(Item("operator", token, tokens.place, 2), _INFIX[token]))
                break
            if token == "?":
                self._release(_CONDITIONAL + 1)
                pending.append(_Pending(Item("operator", token, tokens.place, 3), _OPEN))
                break
            self._release(_CONDITIONAL)
            if not pending:
                return False
            opened = pending[-1]
            if opened.item.text == "?":
                tokens.expect(":")
                opened.strength = _CONDITIONAL
                return True
            if token == "," and opened.item.kind == "function":
                opened.item = opened.item._replace(operands=opened.item.operands + 1)
                break
            tokens.expect(")")
            if pending.pop().item.kind == "function":
                self.items.append(opened.item)
        tokens.take()
        return True

    def _chain(self, relation: Item) -> None:
        pending = self._pending
        self._release(_CHAINED + 1)
        if pending and pending[-1].strength == _CHAINED:
            middle = self.items[pending[-1].right :]
            if len(middle) > _LONGEST_MIDDLE:
                raise relation.place.error("the middle of this chain is too long", "write a<b & b<c")
            self._release(_LINK)
            pending.append(_Pending(relation._replace(text="&"), _LINK))
            self.items += middle
        pending.append(_Pending(relation, _CHAINED, len(self.items)))

    def _release(self, strength: int) -> None:
        while self._pending and self._pending[-1].strength >= strength:
            self.items.append(self._pending.pop().item)
