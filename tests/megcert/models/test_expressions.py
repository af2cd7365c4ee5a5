import math
import random
from fractions import Fraction

import numpy as np
import pytest

from arena.errors import InputError
from arena.model import Variable
from megcert.models.expressions.faults import NONE
from megcert.models.expressions.program import Evaluator, evaluated
from megcert.models.expressions.syntax import parse
from megcert.models.expressions.valuation import Valuation

STATES = [(x, y, b) for x in (-3, -1, 0, 1, 2, 7) for y in (0, 1, 4, 2**40, 2**61) for b in (False, True)]
COLUMNS = [np.array(column) for column in zip(*STATES, strict=True)]


def valuation():
    return Valuation.of([Variable(name, column) for name, column in zip("xyb", COLUMNS, strict=True)], len(STATES))


@pytest.mark.parametrize(
    "text",
    [
        "1+2*3=7 & 7-2-1=4 & 8/4/2=1 & 7/2=3.5",
        "!1=2",
        "-2^2=4 & 2^(3^2)=512 & 2*3^2=18",
        "true | true & false",
        "false => (false => false)",
        "!(false <=> false | true)",
        "1<2 = 2<3",
        "(false ? 1 : true ? 2 : 3) = 2 & (true ? false ? 1 : 2 : 3) = 2",
        "0.1+0.2=0.3 & 1e3=1000 & .5=1/2 & 25E-2=1/4",
        "round(2.5)=3 & round(-2.5)=-2 & floor(-0.5)=-1 & ceil(-0.5)=0 & round(1/3)=0 & round(2/3)=1",
        "mod(-1,3)=2 & min(3,1,2)=1 & max(1,2.5)=2.5 & func(max,1,2)=2",
        "pow(2,100)-1 < pow(2,100) & pow(2.0,-2)=0.25 & pow(0,0)=1 & pow(-1,1001)=-1",
        "log(1000,10)=3 & log(2,8)=1/3 & log(1/8,2)=-3 & pow(8/27,1/3)=2/3",
        "pow(2,0.5)>1.41421356 & pow(2,0.5)<1.41421357 & floor(log(1000,2))=9",
        "x=0 | 1/x!=0",
        "x>0 => mod(5,x)<x",
        "(x=0 ? 1 : x/x) = 1",
        "y*y*y >= y & y+y+y+y+y >= y // no overflow",
    ],
)
def test_operators_bind_and_compute_as_in_prism(text):
    assert valuation().condition(text).all()
    assert not valuation().condition(f"!({text}\n)").any()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1/x>0", "column 2: this divides by zero, in the state x=0,y=0,b=false"),
        ("mod(1,x)=0", "mod has the divisor -3, in the state x=-3"),
        ("2^x>0", "has the exponent -3"),
        ("pow(2,y)>0", "more than 4,096 bits, in the state x=-3,y=1099511627776"),
        ("log(x,2)>0", "logarithm is not defined"),
        ("pow(x,0.5)>0", "not a real number"),
        ("x+b>0", "column 2: type error: + takes numbers"),
        ("x & b", "type error: & takes bools"),
        ("x=b", "an int on one side and a bool on the other"),
        ("mod(x/2,2)=0", "mod takes ints"),
        ("x", "must be a bool, but is an int"),
        ("b => b => b", "column 8: a chain of => can be read in two ways"),
        ("2^-3^2>0", "a chain of ^"),
        ("x==1", "write = to compare"),
        ("(x=1", 'ends where ")" is expected'),
        ("b ? b", 'ends where ":" is expected'),
        ("flor(x)=1", 'did you mean "floor"'),
        ("pow(x)=1", "wrong number of arguments"),
        ("z=1", 'no constant, formula or variable "z"'),
        ('"home"', 'no label "home"'),
        ("1e9999>0", "more than 4,096 bits"),
        ("1e99999999>0", "too long"),
        ("__import__('os')", "column 12"),
    ],
)
def test_a_mistake_is_named_with_its_place(text, message):
    with pytest.raises(InputError) as caught:
        valuation().condition(text)
    assert message in str(caught.value)


def test_labels_are_names_in_quotes():
    states = valuation()
    states.add_label("far away", COLUMNS[0] > 1)
    assert states.condition('"far away" & b').tolist() == [x > 1 and b for x, _, b in STATES]


@pytest.mark.parametrize("text", ["(" * 5000 + "b" + ")" * 5000, "!" * 5000 + "b", "b ? b : " * 3000 + "b"], ids=len)
def test_depth_needs_no_recursion(text):
    assert valuation().condition(text).tolist() == COLUMNS[2].tolist()


def modulo(a, b):
    if b <= 0:
        raise ZeroDivisionError
    return a % b


def whole_power(a, b):
    if b < 0:
        raise ZeroDivisionError
    return a**b


# For each type: the PRISM text, the same in Python, and the types of the operands.
FORMS = {
    "bool": [
        *[(f"({{}}{sign}{{}})", f"({{}}{sign}{{}})", ["double"] * 2) for sign in ("<", "<=", ">", ">=", "!=")],
        ("({}={})", "({}=={})", ["int", "double"]),
        ("({}&{})", "({} and {})", ["bool"] * 2),
        ("({}|{})", "({} or {})", ["bool"] * 2),
        ("({}=>{})", "(not {} or {})", ["bool"] * 2),
        ("({}<=>{})", "({}=={})", ["bool"] * 2),
        ("(!{})", "(not {})", ["bool"]),
    ],
    "int": [
        ("floor({})", "math.floor({})", ["double"]),
        ("ceil({})", "math.ceil({})", ["double"]),
        ("round({})", "math.floor({}+Fraction(1,2))", ["double"]),
        ("mod({},{})", "modulo({},{})", ["int"] * 2),
        ("pow({},min({},3))", "whole_power({},min({},3))", ["int"] * 2),
    ],
    "double": [
        ("({}/{})", "(Fraction({})/{})", ["double"] * 2),
        ("pow(1.0*{},min(x,2))", "(Fraction({})**min(x,2))", ["double"]),
    ],
}
for kind, forms in FORMS.items():
    forms.append(("({0}?{1}:{2})", "({1} if {0} else {2})", ["bool", kind, kind]))
    if kind != "bool":
        forms += [(form, form, [kind] * 2) for form in ("({}+{})", "({}- {})", "({}*{})", "min({},{})", "max({},{})")]
        forms.append(("(-{})", "(-{})", [kind]))
LEAVES = {
    "bool": [("b", "b"), ("true", "True"), ("false", "False")],
    "int": [(text, text) for text in ("x", "x", "y", "0", "1", "3", str(2**62), str(10**30))],
}
LEAVES["double"] = [*LEAVES["int"], ("0.1", "Fraction(1,10)"), ("2.5", "Fraction(5,2)")]


def random_expression(chance, kind, depth):
    if depth == 0 or chance.random() < 0.1:
        return chance.choice(LEAVES[kind])
    ours, python, kinds = chance.choice(FORMS[kind])
    parts = [random_expression(chance, operand, depth - 1) for operand in kinds]
    return ours.format(*(part[0] for part in parts)), python.format(*(part[1] for part in parts))


def in_python(code, state):
    names = {"math": math, "Fraction": Fraction, "modulo": modulo, "whole_power": whole_power}
    try:
        return eval(code, names | dict(zip("xyb", state, strict=True)))
    except ZeroDivisionError:
        return None


@pytest.mark.parametrize("kind", FORMS)
def test_values_and_faults_equal_those_of_pythons_fractions(kind):
    chance = random.Random(kind)
    for _ in range(300):
        text, python = random_expression(chance, kind, 3)
        code = compile(python, "<expression>", "eval")
        expected = [in_python(code, state) for state in STATES]
        scope = valuation().scope
        gates = scope.typed(parse(text), kind, "it")[1:]
        columns = evaluated(scope.inputs, gates, COLUMNS, np.arange(len(STATES)))
        at_once = zip(*(column.tolist() for column in columns), strict=True)
        for rows in (at_once, map(Evaluator(scope.inputs, gates).on_state, STATES)):
            assert [Fraction(a, b) if fault == NONE else None for a, b, fault in rows] == expected, text
