"""Formulas in postfix order, so that nothing recurses on their depth."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from arena.errors import InputError
from arena.signals.diagrams import FALSE, TRUE, Diagrams

T = TypeVar("T")
UNARY = frozenset("!XFG")
TEMPORAL = frozenset("XFGURWM")


class Token(NamedTuple):
    kind: str  # "atom", a parenthesis, or an operator
    value: Any = None  # of an atom
    at: int = 0


Formula = Sequence[Token]
Precedence = Mapping[str, tuple[int, bool]]  # how tightly an infix operator binds, and whether it groups to the right
BOOLEAN: Precedence = {"|": (1, False), "&": (2, False)}


def postfix(tokens: Iterable[Token], infix: Precedence, place: Callable[[int], str], end: int) -> list[Token]:
    """Dijkstra's shunting yard. `place` names an offset in the text, and `end` is the last one."""
    output, waiting, wants_operand = list[Token](), list[Token](), True
    for token in tokens:
        kind = token.kind
        if wants_operand != (kind in UNARY or kind in ("atom", "(")):
            missing = "an operand" if wants_operand else "an operator"
            raise InputError(f"{missing} is missing", "add one", place(token.at))
        if wants_operand:
            (output if kind == "atom" else waiting).append(token)
            wants_operand = kind != "atom"
            continue
        binding, to_the_right = (0, False) if kind == ")" else infix[kind]
        floor = binding + 1 if to_the_right else binding
        while (
            waiting and waiting[-1].kind != "(" and (waiting[-1].kind in UNARY or infix[waiting[-1].kind][0] >= floor)
        ):
            output.append(waiting.pop())
        if kind != ")":
            waiting.append(token)
            wants_operand = True
        elif waiting:
            waiting.pop()
        else:
            raise InputError('this ")" closes nothing', "check the parentheses", place(token.at))
    if wants_operand:
        raise InputError("an operand is missing", "complete the formula", place(end))
    for token in waiting:
        if token.kind == "(":
            raise InputError('this "(" is never closed', "check the parentheses", place(token.at))
    return output + waiting[::-1]


def fold(formula: Formula, atom: Callable[[Any], T], operator: Callable[..., T]) -> T:
    """Evaluates from the atoms up. `operator` is given its symbol and its operands."""
    stack: list[T] = []
    for token in formula:
        if token.kind == "atom":
            stack.append(atom(token.value))
        else:
            count = 1 if token.kind in UNARY else 2
            stack[-count:] = [operator(token.kind, *stack[-count:])]
    return stack[0]


def letters_of(formula: Formula, diagrams: Diagrams, signal: Callable[[Any], int]) -> int:
    """The diagram of a formula without temporal operators. Its atoms are Booleans, or what `signal` takes."""
    negation = diagrams.negation
    operators: dict[str, Callable[..., int]] = {
        "!": negation,
        "&": diagrams.within,
        "|": diagrams.either,
        "->": lambda a, b: diagrams.either(negation(a), b),
        "<->": diagrams.equal,
        "xor": lambda a, b: negation(diagrams.equal(a, b)),
    }

    def atom(value: Any) -> int:
        return TRUE if value is True else FALSE if value is False else signal(value)

    return fold(formula, atom, lambda symbol, *operands: operators[symbol](*operands))


def conjoined(formulas: Iterable[Formula]) -> list[Token]:
    tokens: list[Token] = []
    for formula in formulas:
        tokens += [*formula, Token("&")] if tokens else formula
    return tokens or [Token("atom", True)]


def temporal_size(formula: Formula) -> int:
    return sum(token.kind in TEMPORAL for token in formula)


def beginnings(formula: Formula) -> list[int]:
    """Where the subformula that ends at each token begins."""
    first: list[int] = []
    for at, token in enumerate(formula):
        if token.kind == "atom":
            first.append(at)
        else:
            first.append(first[-1] if token.kind in UNARY else first[first[-1] - 1])
    return first


def conjuncts(formula: Formula) -> list[Formula]:
    """The conjuncts of a formula. "Always" is distributed, so G(a & b) gives G a and G b."""
    first = beginnings(formula)
    found: list[Formula] = []
    pending = [(len(formula) - 1, False)]
    while pending:
        last, always = pending.pop()
        if formula[last].kind == "&":
            pending += [(last - 1, always), (first[last - 1] - 1, always)]
        elif formula[last].kind == "G":
            pending.append((last - 1, True))
        else:
            conjunct = formula[first[last] : last + 1]
            found.append([*conjunct, Token("G")] if always else conjunct)
    return found
