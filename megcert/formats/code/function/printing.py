"""Terms as text. The two languages share the structure, and differ in their words and in C's widths."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar, NamedTuple

from megcert.formats.code.function.naming import Naming
from megcert.formats.code.function.terms import RELATIONS, Symbol, Term, number

CHOICE, LOGIC, RELATION, SUM, PRODUCT, UNARY, ATOM = range(7)  # from the loosest
_WIDTH = 116
_LONGEST_CHAIN = 32  # longer ones are put in groups, since a parser nests one level for each operator


class Text(NamedTuple):
    text: str
    binding: int = ATOM
    bits: int = 16  # the least width of its type in C

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


def bits_for(magnitude: int) -> int:
    return 16 if magnitude < 1 << 15 else 32 if magnitude < 1 << 31 else 64


class Printer(ABC):
    words: ClassVar[Mapping[str, str]]  # for "and", "or", "not", "true" and "false"
    negating: ClassVar[int]  # how tightly a negation binds

    def __init__(self, naming: Naming) -> None:
        self.naming = naming

    @abstractmethod
    def name(self, term: Term) -> Text: ...

    @abstractmethod
    def literal(self, value: int) -> str: ...

    @abstractmethod
    def value(self, symbol: Symbol, text: str) -> str: ...

    @abstractmethod
    def division(self, sign: str, a: Term, divisor: Term) -> Text: ...

    @abstractmethod
    def choice(self, test: Text, one: Text, other: Text) -> str: ...

    def widened(self, text: Text, magnitude: int) -> Text:
        """An operand, such that its operation has room for this magnitude."""
        return text

    def relation(self, sign: str, a: Term, b: Term) -> Text:
        tight = ATOM if a.is_truth else SUM
        return Text(f"{self.text(a).within(tight)} {sign} {self.text(b).within(tight)}", RELATION)

    def text(self, term: Term) -> Text:
        sign, parts, magnitude = term.sign, term.parts, max(-term.low, term.high)
        match sign:
            case "constant" if term.is_truth:
                return Text(self.words["true" if term.low else "false"])
            case "constant":
                return Text(self.literal(term.low), ATOM if term.low >= 0 else UNARY, bits_for(magnitude))
            case "name":
                return self.name(term)
            case "is" | "is not":
                value = self.value(parts[0].parts[0], parts[1])
                return Text(f"{self.name(parts[0]).text} {'==' if sign == 'is' else '!='} {value}", RELATION)
            case "not":
                return Text(self.words["not"] + self.text(parts[0]).within(ATOM), self.negating)
            case "and" | "or":
                return Text(f" {self.words[sign]} ".join(self._chain(sign, parts)), LOGIC)
            case "?":
                test, one, other = map(self.text, parts)
                return Text(self.choice(test, one, other), CHOICE, max(one.bits, other.bits))
            case "sum":
                return self._sum(parts[0], parts[1:])
            case "*":
                return self.operation(self.widened(self.text(parts[0]), magnitude), "*", self.text(parts[1]))
        return self.relation(sign, *parts) if sign in RELATIONS else self.division(sign, *parts)

    def operation(self, a: Text, sign: str, b: Text) -> Text:
        binding = SUM if sign in "+-" else PRODUCT
        return Text(f"{a.within(binding)} {sign} {b.within(binding + 1)}", binding, max(a.bits, b.bits))

    def _chain(self, sign: str, parts: Sequence[Term]) -> Iterator[str]:
        """An `and` within an `or` gets brackets too, as compilers ask."""
        if len(parts) > _LONGEST_CHAIN:
            parts = [Term(sign, tuple(parts[at : at + _LONGEST_CHAIN])) for at in range(0, len(parts), _LONGEST_CHAIN)]
        return (self.text(part).within(RELATION) for part in parts)

    def _sum(self, offset: int, pairs: Sequence[tuple[int, Term]]) -> Text:
        """The first term is widened for every partial sum, and each other one for its own product."""
        sizes = [abs(factor) * (max(-part.low, part.high)) for factor, part in pairs]
        sizes[0] = abs(offset) + sum(sizes)
        summands = []
        for at, ((factor, part), size) in enumerate(zip(pairs, sizes, strict=True)):
            text = self.widened(self.text(part), size if abs(factor) > 1 or not at else 0)
            summands.append(
                (factor, self.operation(self.text(number(abs(factor))), "*", text) if abs(factor) > 1 else text)
            )
        if offset:
            summands.insert(0 if pairs[0][0] < 0 < offset else len(summands), (offset, self.text(number(abs(offset)))))
        factor, result = summands[0]
        if factor < 0:
            result = Text(f"-{result.within(ATOM)}", UNARY, result.bits)
        for factor, text in summands[1:]:
            result = self.operation(result, "-" if factor < 0 else "+", text)
        return result

    def lines(self, start: str, term: Term, end: str) -> list[str]:
        """`start` ends in an open bracket. A long chain of `and` or `or` is broken before its operators."""
        if term.sign not in ("and", "or"):
            return [start + self.text(term).text + end]
        first, *rest = self._chain(term.sign, term.parts)
        lines = [start + first]
        for part in rest:
            if len(lines[-1]) + len(part) + len(end) + 4 > _WIDTH:
                lines.append(" " * 7)
            lines[-1] += f" {self.words[term.sign]} {part}"
        return [*lines[:-1], lines[-1] + end]
