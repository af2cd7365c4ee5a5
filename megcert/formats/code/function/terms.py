"""Expressions over integers and truth values, as a written function computes them.

Each has bounds that hold for all arguments of the parameters' types, and not only inside the model. They choose the
width of C's arithmetic. They also decide the comparisons that a compiler would warn about as always true or false.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_NEGATED = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "==", "is": "is not", "is not": "is"}


@dataclass(frozen=True, eq=False)
class Symbol:
    """A parameter, a memory, or a local constant that has a `definition`. With `texts`, its value is one of those."""

    role: Literal["variable", "level", "memory", "goal", "local"]
    name: str
    definition: Term | None = None
    texts: Sequence[str] = ()


class Term(NamedTuple):
    """The parts of a `name` are its symbol, and those of `is` a name and a text.

    Those of a `sum` are a number and then pairs of a factor and a term. All other parts are terms.
    """

    sign: str
    parts: tuple[Any, ...]
    low: int = 0
    high: int = 1
    is_truth: bool = True

    @property
    def is_constant(self) -> bool:
        return self.sign == "constant"


FALSE, TRUE = Term("constant", (), 0, 0), Term("constant", (), 1, 1)


def number(value: int) -> Term:
    return Term("constant", (), value, value, False)


def _integer(sign: str, parts: tuple[Any, ...], ends: Sequence[int]) -> Term:
    return number(ends[0]) if min(ends) == max(ends) else Term(sign, parts, min(ends), max(ends), False)


def argument(symbol: Symbol, bits: int) -> Term:
    """A signed integer of this width, or a truth value if the width is 1."""
    return (
        Term("name", (symbol,)) if bits == 1 else _integer("name", (symbol,), (-(1 << bits - 1), (1 << bits - 1) - 1))
    )


def named(term: Term, name: str = "part") -> Term:
    """The term as a local constant, so that it is written once however often it is used."""
    return (
        term if term.sign in ("constant", "name") else term._replace(sign="name", parts=(Symbol("local", name, term),))
    )


def symbols(terms: Iterable[Term]) -> dict[Symbol, Term]:
    """All that the terms read, each with the term that names it. A local comes after all that its definition reads."""
    found: dict[Symbol, Term] = {}

    def visit(term: Term) -> None:
        if term.sign != "name":
            for part in _operands(term):
                visit(part)
        elif (symbol := term.parts[0]) not in found:
            if symbol.definition:
                visit(symbol.definition)
            found[symbol] = term

    for term in terms:
        visit(term)
    return found


def _operands(term: Term) -> Iterator[Term]:
    parts = [part for _, part in term.parts[1:]] if term.sign == "sum" else term.parts
    return (part for part in parts if isinstance(part, Term))


def _summands(term: Term) -> tuple[int, Sequence[tuple[int, Term]]]:
    return (
        (term.low, ())
        if term.is_constant
        else (term.parts[0], term.parts[1:])
        if term.sign == "sum"
        else (0, [(1, term)])
    )


def total(*multiples: tuple[int, Term]) -> Term:
    """The sum of each factor times its term."""
    offset, factors = 0, dict[Term, int]()
    for factor, term in multiples:
        constant, summands = _summands(term)
        offset += factor * constant
        for inner, part in summands:
            factors[part] = factors.get(part, 0) + factor * inner
    pairs = [(factor, part) for part, factor in factors.items() if factor]
    if not offset and [factor for factor, _ in pairs] == [1]:
        return pairs[0][1]
    ends = [offset + sum(end(factor * part.low, factor * part.high) for factor, part in pairs) for end in (min, max)]
    return _integer("sum", (offset, *pairs), ends)


def product(a: Term, b: Term) -> Term:
    if a.is_constant or b.is_constant:
        return total((a.low, b)) if a.is_constant else total((b.low, a))
    return _integer("*", (a, b), [x * y for x in (a.low, a.high) for y in (b.low, b.high)])


def reduced(top: Term, bottom: Term) -> tuple[Term, Term]:
    """A fraction without the factor that all of its numbers share."""
    sides = [_summands(top), _summands(bottom)]
    common = math.gcd(*(each for offset, pairs in sides for each in (offset, *(factor for factor, _ in pairs))))
    top, bottom = (
        total((1, number(offset // common)), *((factor // common, part) for factor, part in pairs))
        for offset, pairs in sides
    )
    return top, bottom


def quotient(a: Term, divisor: Term) -> Term:
    """Rounded down. The divisor is positive."""
    if divisor == number(1):
        return a
    ends = [x // y for x in (a.low, a.high) for y in (divisor.low, divisor.high)]
    return _integer("//", (named(a), named(divisor)), ends)


def remainder(a: Term, divisor: Term) -> Term:
    """Never negative. The divisor is positive."""
    if a.is_constant and divisor.is_constant:
        return number(a.low % divisor.low)
    return _integer("%", (a, named(divisor)), (0, divisor.high - 1))


def extreme(relation: str, a: Term, b: Term) -> Term:
    """The less of the two for "<", and the greater for ">"."""
    a, b, end = named(a), named(b), min if relation == "<" else max
    chosen = choice(compared(relation, a, b), a, b)
    return _integer("?", chosen.parts, (end(a.low, b.low), end(a.high, b.high))) if chosen.sign == "?" else chosen


def choice(test: Term, one: Term, other: Term) -> Term:
    if test.is_constant or one == other:
        return other if test == FALSE else one
    if one.is_truth:
        test = named(test)
        return any_of([all_of([test, one]), all_of([negation(test), other])])
    return _integer("?", (test, one, other), (one.low, one.high, other.low, other.high))


def compared(relation: str, a: Term, b: Term) -> Term:
    if a.is_truth:
        a, b = (b, a) if a.is_constant else (a, b)
        if b.is_constant or a == b:
            same = TRUE if a == b else a if b.low else negation(a)
            return same if relation == "==" else negation(same)
        return Term(relation, (a, b))
    difference = total((1, a), (-1, b))
    values = difference.low, difference.high, min(max(0, difference.low), difference.high)
    if len(answers := {RELATIONS[relation](value, 0) for value in values}) == 1:
        return TRUE if answers.pop() else FALSE
    offset, pairs = _summands(difference)
    if len(pairs) > 1:
        return Term(relation, (a, b))
    ((factor, part),) = pairs
    relation = _MIRRORED[relation] if factor < 0 else relation
    bound, rest = divmod(-offset, factor)
    if rest and relation in ("==", "!="):
        return TRUE if relation == "!=" else FALSE
    return Term(relation, (part, number(bound + 1 if rest and relation in ("<", ">=") else bound)))


def negation(term: Term) -> Term:
    if term.is_constant:
        return FALSE if term.low else TRUE
    if term.sign in _NEGATED:
        return term._replace(sign=_NEGATED[term.sign])
    return term.parts[0] if term.sign == "not" else Term("not", (term,))


def all_of(terms: Iterable[Term]) -> Term:
    return _joined("and", terms, TRUE, FALSE)


def any_of(terms: Iterable[Term]) -> Term:
    return _joined("or", terms, FALSE, TRUE)


def _joined(sign: str, terms: Iterable[Term], neutral: Term, decisive: Term) -> Term:
    parts = dict.fromkeys(part for term in terms for part in (term.parts if term.sign == sign else [term]))
    parts.pop(neutral, None)
    if decisive in parts or any(negation(part) in parts for part in parts):
        return decisive
    return Term(sign, tuple(parts)) if len(parts) > 1 else next(iter(parts), neutral)
