"""What PRISM's operators and functions mean, and which types they take. A double is an exact fraction."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from typing import Literal, NamedTuple

from arena import limits
from arena.errors import shown, suggestion
from arena.integers import WORD
from megcert.models.expressions import powers
from megcert.models.expressions.circuit import Circuit, Gate
from megcert.models.expressions.faults import Faults, Mistake
from megcert.models.expressions.tokens import Place

Type = Literal["bool", "int", "double"]
_LOGICAL = {"!", "&", "|", "=>", "<=>"}
_COMPARISONS = {"=", "!=", "<", "<=", ">", ">="}
_ARITIES = {"min": None, "max": None, "floor": 1, "ceil": 1, "round": 1, "pow": 2, "mod": 2, "log": 2}
_SMALL_EXPONENT = 16  # up to here, a power is a product


class Term(NamedTuple):
    """A typed value with its fault. Where there is a fault, the value is arbitrary but within its gate's bounds."""

    type: Type
    value: Gate
    denominator: Gate  # positive; 1 unless the type is double
    fault: Gate


class Algebra:
    def __init__(self) -> None:
        self.circuit = Circuit()
        self.faults = Faults(self.circuit)
        self.rounds: Place | None = None  # the place of the first function whose value may be irrational

    def term(self, gate: Gate, *faults: Gate) -> Term:
        return Term("bool" if gate.boolean else "int", gate, self.circuit.one, self.faults.first(*faults))

    def constant(self, value: bool | int | Fraction, place: Place) -> Term:
        circuit = self.circuit
        if isinstance(value, bool):
            return self.term(circuit.true if value else circuit.false)
        kind: Type = "int" if isinstance(value, int) else "double"
        return self._number(kind, circuit.integer(value.numerator), circuit.integer(value.denominator), place)

    def call(self, name: str, operands: list[Term], place: Place) -> Term:
        if name not in _ARITIES:
            fix = suggestion(name, _ARITIES, f"the functions are {', '.join(_ARITIES)}")
            raise place.error(f"there is no function {shown(name)}", fix)
        if _ARITIES[name] not in (None, len(operands)):
            raise place.error(f"{name} has the wrong number of arguments", f"give it {_ARITIES[name]}")
        return self.apply(name, operands, place)

    def apply(self, sign: str, operands: list[Term], place: Place) -> Term:
        _check_types(sign, [operand.type for operand in operands], place)
        first, last = operands[0], operands[-1]
        if sign in _LOGICAL:
            return self._logical(sign, first, last)
        if sign in _COMPARISONS:
            return self._comparison(sign, first, last)
        if sign == "?":
            return self._conditional(first, operands[1], last, place)
        if sign in ("floor", "ceil", "round"):
            return self._rounded(sign, first)
        if sign == "-" and len(operands) == 1:
            operands = [self.term(self.circuit.zero), first]
        circuit = self.circuit
        operations: dict[str, Callable[[Term, Term, Place], Term]] = {
            "+": partial(self._aligned, circuit.add),
            "-": partial(self._aligned, circuit.subtract),
            "min": partial(self._aligned, circuit.minimum),
            "max": partial(self._aligned, circuit.maximum),
            "*": self._product,
            "/": self._ratio,
            "mod": self._modulo,
            "^": self._power,
            "pow": self._power,
            "log": self._logarithm,
        }
        return reduce(lambda a, b: operations[sign](a, b, place), operands)

    def _number(self, kind: Type, value: Gate, denominator: Gate, place: Place, *faults: Gate) -> Term:
        """A number as a term. A large fraction is reduced, and one beyond the limit is a fault, so bounds stay
        short.
        """
        circuit, largest = self.circuit, (1 << limits.EXPRESSION_BITS) - 1
        if value.constant and denominator.constant:
            common = math.gcd(value.low, denominator.low)
            value, denominator = circuit.integer(value.low // common), circuit.integer(denominator.low // common)
        elif denominator.high >= WORD and not denominator.constant:
            divisor = circuit.gate(math.gcd, (value, denominator), 1, denominator.high)
            value = circuit.quotient(value, divisor)
            denominator = circuit.maximum(circuit.quotient(denominator, divisor), circuit.one)
        if max(value.magnitude, denominator.high) > largest:
            top = circuit.integer(largest)
            held = circuit.maximum(circuit.minimum(value, top), circuit.integer(-largest))
            beyond = circuit.either(circuit.unequal(held, value), circuit.less(top, denominator))
            faults = (*faults, self.faults.when(beyond, _too_large(place)))
            value, denominator = held, circuit.minimum(denominator, top)
        return Term(kind, value, denominator, self.faults.first(*faults))

    def _over_one_denominator(self, a: Term, b: Term) -> tuple[Gate, Gate, Gate]:
        circuit = self.circuit
        if a.denominator is b.denominator:
            return a.value, b.value, a.denominator
        for_a, for_b = b.denominator, a.denominator
        if for_a.constant and for_b.constant:
            common = math.gcd(for_a.low, for_b.low)
            for_a, for_b = circuit.integer(for_a.low // common), circuit.integer(for_b.low // common)
        multiply = circuit.multiply
        return multiply(a.value, for_a), multiply(b.value, for_b), multiply(a.denominator, for_a)

    def _logical(self, sign: str, a: Term, b: Term) -> Term:
        circuit = self.circuit
        if sign == "!":
            return self.term(circuit.negation(a.value), a.fault)
        if sign == "<=>":
            return self._comparison("=", a, b)
        if sign == "&":
            return self.term(circuit.both(a.value, b.value), a.fault, self.faults.only_if(a.value, b.fault))
        settled = a.value if sign == "|" else circuit.negation(a.value)
        return self.term(circuit.either(settled, b.value), a.fault, circuit.choose(settled, self.faults.none, b.fault))

    def _comparison(self, sign: str, a: Term, b: Term) -> Term:
        circuit = self.circuit
        left, right, _ = self._over_one_denominator(a, b)
        if sign in (">", ">="):
            left, right, sign = right, left, sign.replace(">", "<")
        compare = {"=": circuit.equal, "!=": circuit.unequal, "<": circuit.less, "<=": circuit.at_most}[sign]
        return self.term(compare(left, right), a.fault, b.fault)

    def _conditional(self, test: Term, a: Term, b: Term, place: Place) -> Term:
        choose = partial(self.circuit.choose, test.value)
        faults = test.fault, choose(a.fault, b.fault)
        if a.denominator.constant and b.denominator.constant and a.denominator.low * b.denominator.low < WORD:
            left, right, denominator = self._over_one_denominator(a, b)
        else:
            left, right, denominator = a.value, b.value, choose(a.denominator, b.denominator)
        if a.type == "bool":
            return self.term(choose(left, right), *faults)
        return self._number(_joint_type(a, b), choose(left, right), denominator, place, *faults)

    def _rounded(self, how: str, a: Term) -> Term:
        """`floor`, `ceil` or `round` of a number. A half rounds up, as in PRISM."""
        circuit, value, denominator = self.circuit, a.value, a.denominator
        if how == "ceil":
            value = circuit.add(value, circuit.subtract(denominator, circuit.one))
        elif how == "round":
            value = circuit.add(value, circuit.quotient(denominator, circuit.integer(2)))
        return self.term(circuit.quotient(value, denominator), a.fault)

    def _aligned(self, combine: Callable[[Gate, Gate], Gate], a: Term, b: Term, place: Place) -> Term:
        left, right, denominator = self._over_one_denominator(a, b)
        return self._number(_joint_type(a, b), combine(left, right), denominator, place, a.fault, b.fault)

    def _product(self, a: Term, b: Term, place: Place) -> Term:
        multiply = self.circuit.multiply
        value, denominator = multiply(a.value, b.value), multiply(a.denominator, b.denominator)
        return self._number(_joint_type(a, b), value, denominator, place, a.fault, b.fault)

    def _ratio(self, a: Term, b: Term, place: Place) -> Term:
        circuit = self.circuit
        mistake = Mistake(place, "this divides by zero", "rule that out with a guard, or with ? and :")
        fault = self.faults.first(b.fault, self.faults.when(circuit.equal(b.value, circuit.zero), mistake))
        sign = circuit.choose(circuit.less(b.value, circuit.zero), circuit.integer(-1), circuit.one)
        size = circuit.maximum(circuit.multiply(b.value, sign), circuit.one)
        return self._product(a, Term("double", circuit.multiply(b.denominator, sign), size, fault), place)

    def _modulo(self, a: Term, b: Term, place: Place) -> Term:
        circuit = self.circuit
        mistake = Mistake(place, "mod has the divisor {}", "make it positive", (b.value, circuit.one))
        fault = self.faults.when(circuit.less(b.value, circuit.one), mistake)
        return self.term(circuit.remainder(a.value, circuit.maximum(b.value, circuit.one)), a.fault, b.fault, fault)

    def _power(self, a: Term, b: Term, place: Place) -> Term:
        circuit, kind = self.circuit, _joint_type(a, b)
        whole = b.denominator is circuit.one
        if whole and b.value.constant and 0 <= b.value.low <= _SMALL_EXPONENT:
            result = Term(kind, circuit.one, circuit.one, self.faults.first(a.fault, b.fault))
            for _ in range(b.value.low):
                result = self._product(result, a, place)
            return result
        if not whole:
            self.rounds = self.rounds or place
        mistake = Mistake(place, "this power is not a real number", "check the base and the exponent")
        if kind == "double":
            return self._applied(powers.power, a, b, mistake)
        cause = "this power of an integer has the exponent {}"
        negative = Mistake(place, cause, "write the base as a double, such as 2.0", (b.value, circuit.one))
        fault = self.faults.when(circuit.less(b.value, circuit.zero), negative)
        exponent = circuit.maximum(b.value, circuit.zero)
        bits = min(a.value.magnitude.bit_length() * exponent.high + 1, limits.EXPRESSION_BITS)
        result = self._applied(powers.power, a, self.term(exponent, b.fault, fault), mistake, bits)
        return self.term(result.value, result.fault)

    def _logarithm(self, a: Term, b: Term, place: Place) -> Term:
        self.rounds = self.rounds or place
        fix = "it needs a positive number, and a positive base other than 1"
        return self._applied(powers.logarithm, a, b, Mistake(place, "this logarithm is not defined", fix))

    def _applied(
        self, function: powers.Function, a: Term, b: Term, undefined: Mistake, bits: int = limits.EXPRESSION_BITS
    ) -> Term:
        circuit, operands = self.circuit, (a.value, a.denominator, b.value, b.denominator)
        if all(operand.constant for operand in operands):
            value, denominator, status = map(circuit.integer, function(*(operand.low for operand in operands)))
        else:
            largest = (1 << bits) - 1
            value = circuit.gate(lambda *numbers: function(*numbers).numerator, operands, -largest, largest)
            denominator = circuit.gate(lambda *numbers: function(*numbers).denominator, operands, 1, largest)
            status = circuit.gate(lambda *numbers: function(*numbers).status, operands, 0, powers.TOO_LARGE)
        mistakes = {powers.UNDEFINED: undefined, powers.TOO_LARGE: _too_large(undefined.place)}
        faults = [self.faults.when(circuit.equal(status, circuit.integer(code)), mistakes[code]) for code in mistakes]
        return Term("double", value, denominator, self.faults.first(a.fault, b.fault, *faults))


def _joint_type(a: Term, b: Term) -> Type:
    return a.type if a.type == b.type else "double"


def _too_large(place: Place) -> Mistake:
    return Mistake(place, f"a number here needs more than {limits.EXPRESSION_BITS:,} bits", "use smaller numbers")


def _check_types(sign: str, types: list[Type], place: Place) -> None:
    if sign == "?" and types[0] != "bool":
        raise place.error(f"type error: ? needs a bool before it, but has {a_type(types[0])}", "compare it, as in x>0")
    if sign in ("?", "=", "!="):
        if (types[-2] == "bool") != (types[-1] == "bool"):
            cause = f"type error: {sign} has {a_type(types[-2])} on one side and {a_type(types[-1])} on the other"
            raise place.error(cause, "make both numbers, or both bools")
    elif sign in _LOGICAL:
        wrong = [kind for kind in types if kind != "bool"]
        if wrong:
            fix = "write >= to compare numbers" if sign == "=>" else "compare it, as in x>0"
            raise place.error(f"type error: {sign} takes bools, but has {a_type(wrong[0])}", fix)
    elif "bool" in types:
        fix = "write a<b & b<c for a chain" if sign in _COMPARISONS else "write (b ? 1 : 0) to count a bool"
        raise place.error(f"type error: {sign} takes numbers, but has a bool", fix)
    elif sign == "mod" and "double" in types:
        raise place.error("type error: mod takes ints, but has a double", "round it with floor, ceil or round")


def a_type(kind: Type) -> str:
    return "an int" if kind == "int" else f"a {kind}"
