"""PRISM's operators on exact fractions, each a pair of integer terms. The written function needs no floats.

Every operation is defined for all arguments. A divisor of 0 counts as 1, which can matter only outside the model,
since a table that divides by zero at one of its states is refused.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial, reduce
from typing import NamedTuple

from arena.errors import InputError
from megcert.formats.code.function import terms
from megcert.formats.code.function.terms import Term, number, product, total
from megcert.models.expressions import powers

_ONE = number(1)
_RELATIONS = {"=": "==", "<=>": "==", **{sign: sign for sign in terms.RELATIONS}}
_SMALL_EXPONENT = 16  # up to here, a power is written as a product


class Value(NamedTuple):
    """A truth value has the bottom 1."""

    top: Term
    bottom: Term = _ONE  # positive

    @property
    def constant(self) -> Fraction | None:
        return Fraction(self.top.low, self.bottom.low) if self.top.is_constant and self.bottom.is_constant else None


def constant(value: Fraction | int) -> Value:
    return Value(number(value.numerator), number(value.denominator))


def applied(sign: str, operands: Sequence[Value]) -> Value:
    """The types of the operands have been checked."""
    first, last = operands[0], operands[-1]
    match sign:
        case "!":
            return Value(terms.negation(first.top))
        case "&":
            return Value(terms.all_of([first.top, last.top]))
        case "|" | "=>":
            return Value(terms.any_of([first.top if sign == "|" else terms.negation(first.top), last.top]))
        case "?":
            one, other, bottom = _over_one_bottom(operands[1], last)
            return Value(terms.choice(first.top, one, other), bottom)
        case "floor" | "ceil" | "round":
            return _rounded(sign, first)
        case "-" if len(operands) == 1:
            return Value(total((-1, first.top)), first.bottom)
        case _ if sign in _RELATIONS:
            return Value(terms.compared(_RELATIONS[sign], *_over_one_bottom(first, last)[:2]))
    return reduce(partial(_arithmetic, sign), operands)


def _over_one_bottom(a: Value, b: Value) -> tuple[Term, Term, Term]:
    if a.bottom == b.bottom:
        return a.top, b.top, a.bottom
    for_b, for_a = terms.reduced(a.bottom, b.bottom)
    return product(a.top, for_a), product(b.top, for_b), product(a.bottom, for_a)


def _rounded(how: str, value: Value) -> Value:
    top, bottom = value
    if how == "ceil":
        top = total((1, top), (1, bottom), (-1, _ONE))
    elif how == "round":
        top = total((1, top), (1, terms.quotient(bottom, number(2))))
    return Value(terms.quotient(top, bottom))


def _arithmetic(sign: str, a: Value, b: Value) -> Value:
    match sign:
        case "*":
            return Value(*terms.reduced(product(a.top, b.top), product(a.bottom, b.bottom)))
        case "/":
            divisor = terms.named(b.top, "divisor")
            way = terms.choice(terms.compared("<", divisor, number(0)), number(-1), _ONE)
            size = terms.extreme(">", terms.extreme(">", divisor, total((-1, divisor))), _ONE)
            return _arithmetic("*", a, Value(product(b.bottom, way), terms.named(size, "divisor")))
        case "mod":
            return Value(terms.remainder(a.top, terms.extreme(">", b.top, _ONE)))
        case "^" | "pow" | "log":
            return _power(sign, a, b)
    left, right, bottom = _over_one_bottom(a, b)
    if sign in ("min", "max"):
        return Value(terms.extreme("<" if sign == "min" else ">", left, right), bottom)
    return Value(*terms.reduced(total((1, left), (1 if sign == "+" else -1, right)), bottom))


def _power(sign: str, a: Value, b: Value) -> Value:
    base, exponent = a.constant, b.constant
    if base is not None and exponent is not None:
        function = powers.logarithm if sign == "log" else powers.power
        return constant(Fraction(*function(*base.as_integer_ratio(), *exponent.as_integer_ratio())[:2]))
    if sign == "log" or exponent is None or exponent.denominator > 1 or abs(exponent) > _SMALL_EXPONENT:
        what = "a logarithm" if sign == "log" else "a power whose exponent is not a small whole constant"
        raise InputError(f"{what} has no exact form in integers", "write the condition without it")
    factor = Value(terms.named(a.top), terms.named(a.bottom))
    result = reduce(partial(_arithmetic, "*"), [factor] * abs(int(exponent)), constant(1))
    return result if exponent >= 0 else _arithmetic("/", constant(1), result)
