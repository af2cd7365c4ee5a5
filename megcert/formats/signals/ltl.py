"""Reads LTL formulas over declared signals."""

from collections.abc import Callable, Collection

from arena import limits
from arena.errors import shown
from arena.signals.formulas import UNARY, Formula, Precedence, Token, postfix
from megcert.formats.signals.ltl_words import Words, too_long

USUAL: Precedence = {
    **dict.fromkeys(["->", "<->"], (1, True)),
    "|": (2, False),
    "xor": (3, False),
    "&": (4, False),
    **dict.fromkeys("URWM", (5, True)),
}
WRING: Precedence = dict.fromkeys(["->", "<->", "xor", "|", "&"], (1, False)) | dict.fromkeys("URWM", (2, False))


def parse(text: str, signals: Collection[str], place: Callable[[int], str], precedence: Precedence = USUAL) -> Formula:
    """Parses an LTL formula, whose atoms are names of signals or Booleans. Bounded operators are spelt out."""
    tokens = postfix(Words(text, frozenset(signals)).read(place), precedence, place, len(text.rstrip()))
    formula: list[Token] = []
    starts: list[int] = []  # where each finished operand begins
    for token in tokens:
        if token.kind == "atom":
            starts.append(len(formula))
        elif token.kind not in UNARY:
            starts.pop()
        if token.kind in UNARY and token.value:
            formula += _spelt_out(token, formula[starts[-1] :], place)
        else:
            formula.append(token)
        if len(formula) > limits.FORMULA_SYMBOLS:
            raise too_long(place(token.at))
    return formula


def formula_at(place: str, text: str, signals: Collection[str]) -> Formula:
    return parse(text, signals, lambda at: f"{place} {shown(text)}, column {at + 1}")


def signals_in(text: str, declared: Collection[str]) -> list[str]:
    """The names in a formula. Where one is not declared, a leading X, F or G is an operator, as in `Fg1`."""
    words = Words(text, frozenset(declared), guessing=True)
    tokens = words.read(lambda at: f"the formula {shown(text)}, column {at + 1}")
    return list(dict.fromkeys(token.value for token in tokens if isinstance(token.value, str)))


def _spelt_out(bounded: Token, operand: Formula, place: Callable[[int], str]) -> list[Token]:
    """The tokens that follow the operand p in postfix order, so that F[2:4] p becomes X X (p | X (p | X p))."""
    first, last = bounded.value
    repeats = 0 if last is None else last - first
    if first + repeats * (len(operand) + 2) > limits.FORMULA_SYMBOLS:
        raise too_long(place(bounded.at))
    step, join = Token("X", at=bounded.at), Token("|" if bounded.kind == "F" else "&", at=bounded.at)
    endless = [Token(bounded.kind, at=bounded.at)] if last is None else []
    return [*operand] * repeats + [step, join] * repeats + endless + [step] * first
