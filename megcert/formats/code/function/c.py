"""An outline as a C99 function. It computes alike whether `int` has 16 bits or 32."""

import textwrap
from collections.abc import Iterable, Iterator
from typing import ClassVar

from arena.errors import InputError
from arena.prepared import Prepared
from arena.units import spelled_amount, to_user
from megcert.formats.code.c import commented
from megcert.formats.code.function.naming import Naming
from megcert.formats.code.function.outline import Branch, Outline
from megcert.formats.code.function.printing import LOGIC, RELATION, UNARY, Printer, Text, bits_for
from megcert.formats.code.function.terms import FALSE, TRUE, Symbol, Term, number


class CFunction(Printer):
    words: ClassVar = {"and": "&&", "or": "||", "not": "!", "true": "true", "false": "false"}
    negating = UNARY

    def __init__(self, game: Prepared, outline: Outline, naming: Naming) -> None:
        super().__init__(naming)
        self._game, self._outline = game, outline
        self._bits = {symbol: bits_for(term.high) for symbol, term in outline.symbols.items()}
        self._may_overflow = False

    def name(self, term: Term) -> Text:
        return Text(self.naming.words[term.parts[0]], bits=self._bits[term.parts[0]])

    def literal(self, value: int) -> str:
        if abs(value) >= 1 << 63:
            raise InputError("a condition has a number of more than 64 bits", "use smaller numbers, or write .py")
        return str(value)

    def value(self, symbol: Symbol, text: str) -> str:
        return self.naming.values[symbol][text]

    def widened(self, text: Text, magnitude: int) -> Text:
        self._may_overflow |= magnitude >= 1 << 63
        bits = bits_for(magnitude)
        return text if bits <= text.bits else Text(f"(int{bits}_t){text.within(UNARY)}", UNARY, bits)

    def division(self, sign: str, a: Term, divisor: Term) -> Text:
        """C rounds towards zero, so a dividend that may be negative needs a correction."""
        left, right = self.text(a), self.text(divisor)
        plain, rest = (self.operation(left, each, right) for each in (sign[0], "%"))
        if a.low >= 0:
            return plain
        if sign == "//":
            return self.operation(plain, "-", Text(f"{rest.text} < 0", RELATION))
        return self.operation(self.operation(self.widened(rest, 2 * divisor.high), "+", right), "%", right)

    def relation(self, sign: str, a: Term, b: Term) -> Text:
        if a.sign == "%" and sign in ("==", "!=") and b == number(0):
            return Text(f"{self.operation(self.text(a.parts[0]), '%', self.text(a.parts[1])).text} {sign} 0", RELATION)
        return super().relation(sign, a, b)

    def choice(self, test: Text, one: Text, other: Text) -> str:
        return f"{test.within(LOGIC)} ? {one.within(LOGIC)} : {other.text}"

    def code(self) -> str:
        naming, outline, upper = self.naming, self._outline, self.naming.prefix.upper()
        results = [*naming.actions.values(), naming.none]
        results += [naming.done] * any(branch.action is None for branch in outline.branches)
        parameters = [f"{self._type(each)} {naming.words[each]}" for each in outline.with_role("variable", "level")]
        units = list(self._units())
        start = f"{naming.prefix}_action {naming.function}("
        signature = _filled(start, parameters or ["void"], " " * len(start)) + ")"
        lines = [
            f"#ifndef {upper}_DECLARED",
            f"#define {upper}_DECLARED",
            "#include <stdbool.h>",
            "#include <stdint.h>",
        ]
        lines += ["", _enum(f"{naming.prefix}_action", results)]
        lines += [_enum(naming.types[symbol], values.values()) for symbol, values in naming.values.items()]
        lines += ["", *units, f"{signature};", "#endif", "", f"#ifndef {upper}_HEADER_ONLY", *units, signature, "{"]
        lines += [*declarations, ""] if (declarations := list(self._declarations())) else []
        lines += [line for branch in outline.branches for line in self._branch(branch)]
        lines += [] if outline.always_answers else [f"    return {naming.none};"]
        return "\n".join([*lines, "}", "#endif", ""])

    def _units(self) -> Iterator[str]:
        for symbol in self._outline.with_role("level"):
            if (step := to_user(self._game, self._game.dimensions.index(symbol.name), 1)) != 1:
                yield f"/* {self.naming.words[symbol]} counts steps of {spelled_amount(step)}. */"

    def _type(self, symbol: Symbol) -> str:
        if symbol.texts:
            return self.naming.types[symbol]
        if self._outline.symbols[symbol].is_truth:
            return "bool"
        if self._outline.symbols[symbol].high >= 1 << 63 and not symbol.definition:
            raise InputError("a variable needs more than 64 bits", "scale the model down, or write .py")
        return "int" if self._bits[symbol] == 16 and symbol.role != "variable" else f"int{self._bits[symbol]}_t"

    def _declarations(self) -> Iterator[str]:
        outline, words = self._outline, self.naming.words
        for symbol in outline.with_role("memory"):
            yield f"    static {self._type(symbol)} {words[symbol]} = {self.value(symbol, symbol.texts[0])};"
        kept = self.naming.fresh("kept_goal") if outline.next_goal else ""
        for symbol in outline.with_role("goal"):
            yield f"    static {self._type(symbol)} {kept} = 1; /* the goal's memory, as the rows number it */"
            yield f"    const {self._type(symbol)} {words[symbol]} = {kept};"
        for symbol in outline.with_role("local"):
            assert symbol.definition
            self._bits[symbol] = self.text(symbol.definition).bits
            yield from self.lines(f"    const {self._type(symbol)} {words[symbol]} = ", symbol.definition, ";")
        if outline.next_goal:
            yield f"    {kept} = {self.text(outline.next_goal).text};"

    def _branch(self, branch: Branch) -> Iterator[str]:
        naming, never = self.naming, " (never applies)" * (branch.condition == FALSE)
        yield f"    /* {commented(branch.comment)}{never} */"
        if never:
            return
        memories = self._outline.with_role("memory") if branch.then is not None else []
        body = [f"{naming.words[each]} = {self.value(each, str(branch.then))};" for each in memories]
        body.append(f"return {naming.done if branch.action is None else naming.actions[branch.action]};")
        if branch.condition == TRUE:
            yield from (f"    {line}" for line in body)
            return
        yield from self.lines("    if (", branch.condition, ") {" if memories else ")")
        yield from (f"        {line}" for line in body)
        yield from ["    }"] * len(memories)

    def usage(self) -> Iterator[str]:
        """Call it after `code`."""
        if self._outline.with_role("memory", "goal"):
            yield "Its static variables are its memory, so call it exactly once at each step."
        if self._may_overflow:
            yield "Nothing overflows inside the model. Far outside it, a product may."
        yield f"To include this file as a header, define {self.naming.prefix.upper()}_HEADER_ONLY."


def _filled(start: str, items: Iterable[str], indent: str) -> str:
    """The items between commas, on lines that they fill. No item is broken."""
    text = start.replace(" ", "\0") + ", ".join(item.replace(" ", "\0") for item in items)
    return textwrap.fill(text, 116, subsequent_indent=indent, break_long_words=False).replace("\0", " ")


def _enum(name: str, constants: Iterable[str]) -> str:
    listed = list(constants)
    short = f"typedef enum {{ {', '.join(listed)} }} {name};"
    return short if len(short) <= 116 else f"typedef enum {{\n{_filled('    ', listed, '    ')}\n}} {name};"
