"""The cases of a table hold exactly where Python, computing with fractions, finds that its conditions do."""

import enum
import json
import math
import os
import pickle
import random
import re
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import NamedTuple

import pytest
from samples import CASES, EXAMPLES, parsed

import megcert
from arena import limits
from arena.rules import AtLeast
from megcert import InputError
from megcert.formats.code.rules import program_of
from megcert.models.asking import Given, posed
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.binding import Binding
from megcert.strategies.rules.conditions import condition
from megcert.strategies.rules.phrasing import rewritten
from megcert.strategies.rules.shortening import shorter
from megcert.strategies.rules.vocabulary import Vocabulary
from megcert.strategies.strategy import kind_of

MODEL = """mdp
const N = 2; const double HALF; const LATER;
formula gap = N - x;
formula share = 6 / x;
label "far" = x >= N;
label "at home" = x = 0 & !b;
module m
  x : [-1..2] init 0; b : bool;
  [go] true -> (x' = mod(x + 2, 4) - 1);
  [rest] true -> (b' = !b);
endmodule
rewards "battery" [go] true : -0.5; endrewards
rewards "tank" [rest] true : 1; endrewards
"""
CAPS = (7, 3)  # in the game's units: the battery counts in halves


@pytest.fixture(scope="module")
def game(tmp_path_factory):
    path = tmp_path_factory.mktemp("conditions") / "model.prism"
    path.write_text(MODEL)
    return pickle.loads(pickle.dumps(megcert.load(path, const={"HALF": 0.5})))


def table(*whens):
    document = {"format": "megcert-rules", "version": 1, "rules": [{"when": when, "action": "go"} for when in whens]}
    return parsed(json.dumps(document), name="rules.json")


def binding(game, *whens):
    return Binding(game, kind_of(table(*whens)).table)


def covered(rules, caps):
    """Every (row, state, levels) that some case holds."""
    lows, highs = (ends.tolist() for ends in rules.boxes(caps))
    return {
        (row, state, levels)
        for case, (row, state) in enumerate(zip(rules.row.tolist(), rules.node.tolist(), strict=True))
        for levels in product(*(range(low, high + 1) for low, high in zip(lows[case], highs[case], strict=True)))
        if all(sum(map(int.__mul__, factors, levels)) >= bound for factors, bound in rules.linear.get(case, ()))
    }


def computed(game, caps, *functions):
    """The same set, from Python's expressions."""
    found, codes = set(), [compile(function, "", "eval") for function in functions]
    for state in range(game.model.proper):
        names = {"F": Fraction, "math": math, **game.model.values(state)}
        for levels in product(*(range(cap + 1) for cap in caps)):
            names["levels"] = [Fraction(level) / scale for level, scale in zip(levels, game.model.scale, strict=True)]
            names |= zip(game.dimensions, names["levels"], strict=True)
            found |= {(row, state, levels) for row, code in enumerate(codes, 1) if eval(code, names)}
    return found


RELATIONS = {"<": "<", "<=": "<=", ">": ">", ">=": ">=", "=": "==", "!=": "!="}
NUMBERS = [("battery",) * 2, ("tank",) * 2, ("x", "F(x)"), ("N", "F(2)"), ("HALF", "F(1, 2)"), ("gap", "F(2 - x)")]
NUMBERS += [("3", "F(3)"), ("0.3", "F(3, 10)"), ("1e30", "F(10**30)"), ("battery",) * 2, ("tank",) * 2]
TRUTHS = [("b", "b"), ('"far"', "(x >= 2)"), ("far", "(x >= 2)"), ('"at home"', "(x == 0 and not b)")]
ARITHMETIC = [
    *((f"({{n}} {sign} {{n}})",) * 2 for sign in "++--*/"),
    *((f"{name}({{n}}, {{n}})",) * 2 for name in ("min", "max")),
    ("(-{n})", "(-{n})"),
    ("({n}^2)", "({n}**2)"),
    ("floor({n})", "F(math.floor({n}))"),
    ("mod(ceil({n}), 3)", "F(math.ceil({n}) % 3)"),
    ("({t} ? {n} : {n})", "(lambda t, a, b: a() if t else b())({t}, lambda: {n}, lambda: {n})"),
]
LOGIC = [
    *[("({t} & {t})", "({t} and {t})"), ("({t} | {t})", "({t} or {t})")] * 2,
    ("(!{t})", "(not {t})"),
    ("({t} => {t})", "(not {t} or {t})"),
    ("({t} <=> {t})", "({t} == {t})"),
    ("({t} ? {t} : {t})", "(lambda t, a, b: a() if t else b())({t}, lambda: {t}, lambda: {t})"),
]
COMPARISONS = [(f"({{n}} {ours} {{n}})", f"({{n}} {theirs} {{n}})") for ours, theirs in RELATIONS.items()]
COMPARISONS += [(f"({{n}} {ours} @)", f"({{n}} {theirs} F('@'))") for ours, theirs in RELATIONS.items()]
COMPARISONS += [("(@ < {n} <= {n})", "(F('@') < {n} <= {n})")]


def expression(draw, kind, depth):
    """A random expression for a table and for Python. Each row puts a number of its own in place of @."""
    if kind == "n":
        ours, theirs = draw.choice(NUMBERS if depth <= 0 or draw.random() < 0.3 else ARITHMETIC)
    else:
        ours, theirs = draw.choice(draw.choice([TRUTHS, COMPARISONS, COMPARISONS, *[LOGIC] * max(depth, 0)]))
    for inner in re.findall(r"\{(.)\}", ours):
        parts = expression(draw, inner, depth - 1)
        ours, theirs = (text.replace(f"{{{inner}}}", part, 1) for text, part in zip((ours, theirs), parts, strict=True))
    return ours, theirs


def test_random_conditions_hold_where_python_says(game):
    draw, outcomes = random.Random(1), []
    for _ in range(int(os.environ.get("MEGCERT_CONDITIONS", "150"))):
        numbers = draw.sample(["0", "1", "-1", "2.5", "4/3", "3"], 2)
        whens, functions = ([text.replace("@", n) for n in numbers] for text in expression(draw, "t", 3))
        try:
            expected = computed(game, CAPS, *functions)
        except ZeroDivisionError:
            expected = "divides by zero"
        try:
            rules = binding(game, *whens).rules(CAPS)
            assert covered(rules, CAPS) == expected, whens
            outcomes.append("linear" if rules.linear else "boxes")
        except InputError as error:
            outcomes.append(
                "refused" if '"battery" and "tank"' in error.cause or '"tank" and' in error.cause else "mistake"
            )
            assert outcomes[-1] == "refused" or (isinstance(expected, str) and expected in error.cause), (whens, error)
    assert set(outcomes) == {"linear", "boxes", "refused", "mistake"} and outcomes.count("refused") < len(outcomes) / 4


@pytest.mark.parametrize(
    ("when", "function"),
    [
        ("battery < HALF*(x + N)", "battery < F(x + 2, 2)"),
        ("x*battery >= 1 & far", "x * battery >= 1 and x >= 2"),
        ("x != 0 & battery/x < share", "x != 0 and battery / x < F(6, x)"),
        ("tank > 0 & battery/tank < 1", "tank > 0 and battery / tank < 1"),
        ("battery < (tank > 1 ? 1 : 3)", "battery < (1 if tank > 1 else 3)"),
        ("min(battery, tank) + tank = 3", "min(battery, tank) + tank == 3"),
        ("mod(tank, 2) = 1 & floor(battery) = x", "tank % 2 == 1 and battery // 1 == x"),
        ("2^tank > 3 OR FLOOR(battery) = 1", "2**tank > 3 or battery // 1 == 1"),
        ('"init" | "deadlock"', "x == 0 and not b"),
        (" & ".join(f"battery != {n}/2" for n in range(1, 80, 2)), "battery % 1 == 0"),
        (" | ".join(f"battery = {n}" for n in range(2000)), "battery % 1 == 0"),
        ("!" * 1001 + "battery < 1", "battery >= 1"),
        ("(" * 500 + "battery" + " + 1)" * 500 + " < 501", "battery < 1"),
    ],
    ids=lambda text: text[:40],
)
def test_a_condition_may_use_the_models_names_and_arithmetic(game, when, function):
    assert covered(binding(game, when).rules(CAPS), CAPS) == computed(game, CAPS, function)


class Mode(enum.Enum):
    IDLE = 1
    n = 2


class Odd(NamedTuple):
    n: int
    true: bool
    mode: Mode
    last: Mode
    word: str
    price: float


ODD = [
    Odd(at, at % 2 == 0, list(Mode)[at % 3 == 0], list(Mode)[at % 2], word, at / 4)
    for at, word in enumerate(["a-b", "two words", "1", "?", "1/2", "and", "true"])
]
ODD_NAMES = ["state of charge", "a-b.c 2"]


@pytest.fixture(scope="module")
def odd():
    def moves(state):
        yield "go", dict.fromkeys(ODD_NAMES, 1), ODD[(state.n + 1) % len(ODD)]
        yield "rest", {}, state

    labels = {"late": lambda s: s.n > 4, "N": lambda s: s.n == 1, "true": lambda s: False, "broken": lambda s: 1 / s.n}
    return pickle.loads(pickle.dumps(megcert.explore(ODD[0], moves, labels=labels)))


@pytest.mark.parametrize(
    ("when", "function"),
    [
        ("n==1 && true || NOT n ≤ 4 and n<>6", "n == 5"),
        ("!1 < n < 5", "not 1 < n < 5"),
        ("n<5=true", "False"),
        ("+2. ≥ n ≠ 15e-1", "n <= 2"),
        ("Otherwise", "True"),
        ("STATE  OF charge > 3/5 & a-b.c 2 < 1.5", "levels[0] >= 1 and levels[1] <= 1"),
        (r'“state\u{20}of charge” + "a-b.c 2" = n', "sum(levels) == n"),
        ("2 * state of charge = n", "2 * levels[0] == n"),
        ("mode = idle", "mode == 'IDLE'"),
        ("mode != n", "mode == 'IDLE'"),
        ("mode = last", "mode == last"),
        ("word = a-b | word = Two Words | word = ?", "n in (0, 1, 3)"),
        ('word = 01 | word = 0.5 | word = "and"', "n in (2, 4, 5)"),
        ("word", "n == 6"),
        ("TRUE = true", "true"),
        ("true = 0", "not true"),
        ("price * 4 = n & price < 0.6", "n <= 2"),
        ('late | "N"', "n > 4 or n == 1"),
        ("N = 2", "n == 2"),
        ('"true"', "true"),
        ("n < 1e5000", "True"),
    ],
)
def test_a_condition_may_be_spelt_as_in_a_spreadsheet(odd, when, function):
    assert covered(binding(odd, when).rules((3, 3)), (3, 3)) == computed(odd, (3, 3), function)


def test_rows_that_differ_in_the_digits_of_a_name_or_a_text_are_read_apart(odd):
    rules = binding(odd, "word = 1 & n < 9", "word = 1/2 & n < 8", "word = 1 & n < 2").rules((0, 0))
    assert covered(rules, (0, 0)) == {(1, 2, (0, 0)), (2, 4, (0, 0))}
    with pytest.raises(InputError, match=r'row 2: .* no .* "a"'):
        binding(odd, "a-b.c 2 < 1", "a-b.c 3 < 1").rules((3, 3))


@pytest.mark.parametrize(
    ("when", "said"),
    [("N = 2", '"N" is the variable "n" and not the model\'s label'), ('"true"', '"true" is the variable and not')],
)
def test_a_name_with_two_meanings_is_noted(odd, when, said):
    (bound := binding(odd, when)).rules((3, 3))
    assert any(said in note for note in bound.assumed)


@pytest.mark.parametrize(
    ("when", "said"),
    [
        ("battery < 6/x", "row 2: this divides by zero, in the state x=0,b=false;"),
        ("battery < share", "row 2, through line 4, column 19 of the model: this divides by zero, in the state x=0"),
        ("1/(battery - 1.5) > 0", "divides by zero, in the state x=0,b=false with battery 1.5"),
        ("battery * tank > 2", 'row 2: a comparison of "battery" and "tank" is not linear'),
        ("floor(battery) + tank > 2", "not linear"),
        ("battery < ?", "row 2: the condition has a hole.*write a number"),
        ("b ? battery < ?low : tank < 2", "hole"),
        ("battery < LATER", "row 2: the constant LATER is undefined"),
        ("battery // 2 < 1", "write floor"),
        ("tank % 2 = 1", r"write mod\(a, b\)"),
        ("battery => 2", "write >="),
        ("battery < 15 Wh", "without unit"),
        ("battery < 1,500", "without a separator"),
        ("fat", 'did you mean "far"'),
        ("battery + 1", "must be a bool"),
        ("(b", r'ends where "\)"'),
        (" <=> ".join(f"(battery + tank > {n}/9)" for n in range(50)), "nested too deeply|more than"),
    ],
    ids=lambda text: text[:40],
)
def test_a_mistake_is_an_error_with_its_row(game, monkeypatch, when, said):
    monkeypatch.setattr(limits, "RULE_CASES", 2000)
    with pytest.raises(InputError, match=said):
        binding(game, "b", when).rules(CAPS)


@pytest.mark.parametrize(
    ("when", "said"),
    [("broken", "ZeroDivisionError"), ("mode + 1 = 2", "are texts"), ("mode < n", "no order"), ("mode = 3", "never")],
)
def test_what_has_no_value_or_no_order_is_refused(odd, when, said):
    with pytest.raises(InputError, match=said):
        binding(odd, when).rules((3, 3))


def test_a_level_whose_cap_is_zero_is_a_constant(game):
    rules = binding(game, "floor(battery) = tank").rules((7, 0))
    assert covered(rules, (7, 0)) == computed(game, (7, 0), "battery < 1")


def test_only_what_is_not_linear_is_computed_at_every_level(game):
    huge = (10**30, 10**30)
    rules = binding(game, "x = 1 & b & min(3*battery, 1e25) < 1e20 + x").rules(huge)
    assert (rules.low.tolist(), rules.high.tolist()) == ([[0]], [[2 * (10**20 + 1) // 3]])
    with pytest.raises(InputError, match=f"limit is {limits.RULE_LEVELS:,}"):
        binding(game, "floor(battery) = 3").rules(huge)
    rules = binding(game, "x = 1 & b & floor(battery/60) = 1000").rules((10**6, 1))
    assert (rules.low.tolist(), rules.high.tolist()) == ([[120_000]], [[120_119]])


def test_a_linear_condition_is_in_the_games_units_and_in_lowest_terms_and_is_written_back(game):
    rules = binding(game, "x = 1 & b & 6*tank > 8*battery + 1").rules(CAPS)
    assert list(rules.linear.values()) == [(AtLeast((-2, 3), 1),)]
    (row,) = rewritten(Actions(game), rules, [0], CAPS)
    assert row.when == "3*tank >= 4*battery + 1"


def test_holes_are_told_from_conditionals_by_their_place(game):
    assert condition("b?battery<?:tank<?low+? & x<?low", Vocabulary(game)).named("hole") == ["1", "low", "2"]
    assert condition("b ?far:!far", Vocabulary(game)).named("hole") == []


def test_a_condition_is_shortened_by_one_part_at_a_time():
    assert list(shorter("a<1 AND (b or !(1<c<2))")) == [
        "(b or !(1<c<2))",
        "a<1",
        "a<1 AND (!(1<c<2))",
        "a<1 AND (b)",
        "a<1 AND (b or !(c<2))",
        "a<1 AND (b or !(1<c))",
    ]


def test_the_drone_turns_home_by_its_distance_and_minimize_keeps_what_guards_a_division(cli):
    drone, rules = CASES / "drone.prism", (CASES / "drone-distance.csv").read_text()
    for name, turning in [("good", "d>0 & (battery - 2*PER_LEG)/d < PER_LEG"), ("late", "battery < PER_LEG*(d+1)")]:
        Path(f"{name}.csv").write_text(rules.replace("battery < PER_LEG*(d+2)", turning).replace("d=0", "pad"))
    assert cli("check", drone, CASES / "drone-distance.csv", "--cap", 6000).status == 0
    assert cli("check", drone, "late.csv", "--cap", 6000).status == 3
    assert cli("minimize", drone, "good.csv", "--cap", 6000, "-o", "short.csv").status == 0
    assert cli("check", drone, "short.csv", "--cap", 6000).status == 0


def test_a_column_may_be_named_after_a_label_and_holds_no_calculation(game):
    def bound(text):
        return Binding(game, kind_of(parsed(text, name="rules.csv")).table).rules(CAPS)

    rules = bound("state,far,battery,when,action\n*,false,<N,b ? x=0 : x=1,go\n")
    expected = computed(game, CAPS, "False", "x < 2 and battery < 2 and (x == 0 if b else x == 1)")
    assert covered(rules, CAPS) == expected
    with pytest.raises(InputError, match='"1-2" is not a number'):
        bound("state,x,when,action\n*,1-2,,go\n")


def test_a_linear_condition_is_obeyed_in_a_play_and_refused_by_the_code_that_lists_bounds(cli):
    game = megcert.explore(0, lambda s: [("go", {"a": -1, "b": -1}, s), ("rest", {"a": 1, "b": 1}, s)])
    Path("rules.csv").write_text("state,when,action\n*,a + b > 5,go\n*,,rest\n")
    unrolling = kind_of(megcert.load("rules.csv")).unrolling(prepared := posed(game, Given(cap=9)))
    moves = [unrolling.moves((0, 0, levels)) for levels in [(1, 5), (1, 4)]]
    assert [move.row for (move,) in moves] == [2, 3]
    with pytest.raises(InputError, match="--function"):
        program_of(prepared, kind_of(megcert.load("rules.csv")))


@pytest.mark.parametrize("key", ["avoid", "visit"])
def test_a_goal_that_tests_a_level_is_told_that_it_cannot(cli, key):
    Path("p.toml").write_text(f'model = {json.dumps(str(CASES / "drone.prism"))}\n{key} = "d=0 & Battery < 100"')
    assert re.search(f'{key}.*cannot test the level of "battery", only', cli("info", "p.toml").err)


def test_a_cell_that_is_safe_on_each_side_of_a_linear_test_only_by_that_sides_move_is_cut(cli):
    rows = (
        "period = 3",
        "period >= 2 & cloudy & battery < 1180",
        "cloudy & battery < 700",
        "battery + 100*diesel > 2300",
    )
    Path("sum.csv").write_text("state,when,action\n" + "".join(f"*,{when},generator\n" for when in rows) + "*,,idle\n")
    assert (
        cli("check", EXAMPLES / "microgrid.prism", "sum.csv", "--cap", "2000,10", "--certificate", "p.json").status == 0
    )
    assert cli("verify", "p.json").status == 0
