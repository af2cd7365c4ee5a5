"""A C function against a game: its parameters, its results, its files, and the guard."""

import enum
import json
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest
from c_texts import answers, source
from samples import EXAMPLES

import megcert
from arena.errors import Fault
from megcert.models.asking import Given, posed
from megcert.strategies.c.exact import COMPARISONS
from megcert.strategies.c.kind import CKind
from megcert.strategies.strategy import kind_of, strategy_of

GRID, CONTROL = EXAMPLES / "microgrid.prism", EXAMPLES / "microgrid.c"
ASKED = "--function", "control", "--cap", "2000,10"
needs_compiler = pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")


class Sky(enum.Enum):
    CLEAR, OVERCAST = 1, 2


class Hour(NamedTuple):
    sky: Sky
    price: float
    late: bool


def tank(use=-1.5, actions=("pump", "no pump"), **keywords):
    def moves(hour):
        hours = [Hour(Sky.CLEAR, 0.1, False), Hour(Sky.OVERCAST, 2.5, True)]
        return [(action, {"water": 2 if at == 0 else use}, hours) for at, action in enumerate(actions)]

    return megcert.explore(Hour(Sky.CLEAR, 0.1, False), moves, dimensions=["water"], **keywords)


def checked(text, game=None, cap=10, **question):
    return megcert.check(game or tank(), strategy_of(CKind("#include <stdint.h>\n" + text, "f")), cap=cap, **question)


ACTIONS = "enum { DO_PUMP, DO_NO_PUMP };\n"


def test_an_integer_counts_steps_and_a_float_counts_the_users_units():
    for held, least, said in (
        ("int", 3, "in steps of 0.5, so its 100 means 50;"),
        ("float", 1.5, "as the nearest float"),
    ):
        text = ACTIONS + f"int f({held} water) {{ return water < %s ? DO_PUMP : DO_NO_PUMP; }}"
        assert said in str(won := checked(text % least)) and won
        assert checked(text % (least - (1 if held == "int" else 0.5))).accepted is False


def test_a_cap_between_two_steps_does_not_change_what_an_integer_counts():
    with pytest.raises(megcert.InputError, match=r"counts steps of 0\.5"):
        checked(ACTIONS + "int f(int water) { return water >= 3; }", cap=10.25)
    assert checked(ACTIONS + "int f(double water) { return water >= 1.5; }", cap=10.25)


def test_variables_go_by_name_as_enums_floats_and_booleans():
    text = """typedef enum { SKY_OVERCAST = 4, SKY_CLEAR = 9, SKY_FOG } sky_t;
    int f(_Bool late, double price, %s Sky) {
      return (late ? Sky == 4 && price == 2.5 : Sky == 9 && price == 0.1) ? DO_PUMP : 77;
    }"""
    for held in ("sky_t", "uint8_t"):
        assert (
            "Sky is SKY_CLEAR for CLEAR, SKY_OVERCAST for OVERCAST" in str(won := checked(ACTIONS + text % held))
            and won
        )
    assert "returns 77, which is no constant" in str(checked(ACTIONS + text.replace("double", "float") % "sky_t"))


@pytest.mark.parametrize(
    ("said", "text", "cap"),
    [
        ("uint8_t, which cannot hold 400", "int f(uint8_t water) { return water > 3; }", 200),
        ("on 32-bit ARM, the parameter water is int32_t", "int f(long water) { return water > 3; }", 10**10),
        ('did you mean "water"', "int f(int waters) { return 0; }", 10),
        ("need a cap", "int f(int water) { return water > 3; }", None),
        ('can be "CLEAR", and no constant', "int f(int sky) { return sky; }", 10),
        ("is a pointer", "int f(int *water) { return 0; }", 10),
        ("returns float", "float f(void) { return 0; }", 10),
        ("is named after an action", "enum e { ON, OFF } f(void) { return ON; }", 10),
    ],
)
def test_a_function_that_does_not_fit_the_game_is_refused(said, text, cap):
    with pytest.raises(megcert.InputError, match=said):
        checked(ACTIONS + text, cap=cap)


def test_a_level_that_is_not_read_needs_no_cap():
    assert checked(ACTIONS + "int f(int water) { (void)water; return DO_PUMP; }", cap=None)


@pytest.mark.parametrize(
    ("said", "text"),
    [
        ("NO_PUMP is no pump", "enum { PUMP, NO_PUMP }; int f(void) { return NO_PUMP; }"),
        ("DO_PUMP is pump", "enum { WAS_NO_PUMP, WAS_PUMP };" + ACTIONS + "int f(void) { return DO_PUMP; }"),
        ("may mean", "enum { WAS_NO_PUMP, WAS_PUMP };" + ACTIONS + "int f(void) { int x = DO_PUMP; return x; }"),
        ("may mean", "enum { PUMP = 0, NO_PUMP = 0 }; int f(void) { return PUMP; }"),
        ("returns COUNT; the actions there", "enum { PUMP, COUNT }; int f(void) { return COUNT; }"),
        ("FIRST or Pump is pump", "int f(void) { enum { FIRST = 5, Pump = FIRST }; return 5; }"),
        ("returns 0, which is no constant", "enum { PUMP = 256 }; uint8_t f(void) { return PUMP; }"),
    ],
)
def test_a_result_means_one_action_or_is_no_move(said, text):
    assert said in str(checked(text))


def test_a_game_without_variables_gives_its_state_and_takes_a_successor():
    game = megcert.Game(
        [("dock", 1), ("far away", 1)], [("dock", "dock", [-1]), ("dock", "far away", [1]), ("far away", "dock", [0])]
    )
    text = "typedef enum { AT_FAR_AWAY, AT_DOCK } at; at f(at state) { return state == AT_DOCK ? %s : AT_DOCK; }"
    assert checked(text % "AT_FAR_AWAY", game)
    assert checked(text % "AT_DOCK", game).accepted is False


def test_the_goals_memory_is_a_parameter():
    def moves(place):
        return [(action, {}, [action]) for action in (("left", "right") if place == "hall" else ("hall",))]

    game = megcert.explore("hall", moves, visit=[lambda at: at == "left", lambda at: at == "right"])
    text = "enum at { HALL, LEFT, RIGHT };"
    text += "int f(enum at state, int goal) { return state ? HALL : goal == %d ? LEFT : RIGHT; }"
    assert checked(text % 1, game, cap=None)
    assert checked(text % 2, game, cap=None).accepted is False


def test_undefined_behaviour_rejects_only_where_a_play_reaches_it():
    text = ACTIONS + "int f(int water) {\n int x = 1 / (water - %d);\n return water < 10 ? DO_PUMP : DO_NO_PUMP; }"
    assert checked(text % 2)
    assert "line 4 divides by zero" in str(lost := checked(text % 8)) and lost.counterexample.reason == "move"


def test_a_counterexample_names_the_line_that_returned(cli):
    asked = "check", GRID, CONTROL, *ASKED, "--int-bits", 16
    assert cli("check", GRID, CONTROL, *ASKED).status == 0
    assert "line  action" in cli(*asked, "--play", "play.csv").out and ",line,action" in Path("play.csv").read_text()
    found = cli(*asked, "--json", "--play", "play.json").json["counterexample"]
    lines = CONTROL.read_text().splitlines()
    for line, action in zip(found["lines"]["prefix"], found["actions"]["prefix"], strict=True):
        assert lines[line - 1].strip() == f"return ACT_{action.upper()};"
    assert json.loads(Path("play.json").read_text())["steps"][0]["line"] == found["lines"]["prefix"][0]
    assert cli("play", GRID, CONTROL, *ASKED, "--int-bits", 16, "--replay", "play.json").status == 3
    assert cli("play", GRID, CONTROL, *ASKED, "--replay", "play.json").status == 0


def test_a_function_becomes_a_table_that_wins(cli):
    assert cli("minimize", GRID, CONTROL, *ASKED, "-o", "table.csv").status == 0
    assert cli("check", GRID, "table.csv").status == 0
    assert 'the file defines "control"' in cli("check", GRID, CONTROL).err
    assert 'did you mean "control"' in cli("check", GRID, CONTROL, "--function", "contrl").err


@pytest.fixture
def wrapped(cli):
    Path("lib").mkdir()
    Path("lib/units.h").write_text("#pragma once\n#ifndef SHIFT\n#define SHIFT 0\n#endif\nenum { SCALE = 1 };\n")
    Path("lib/old.c").write_bytes(('#include "units.h"\n' + CONTROL.read_text()).replace("\n", "\r\n").encode("utf-16"))
    Path("new.c").write_text(
        '#include "lib/old.c"\n#include "./lib/units.h"\n#include <stdio.h>\n'
        'void hardware(void); void reset(void) { charging = false; hardware(); }\nint main(void) { puts("hello"); }\n'
        "int step(int battery, int period) { return control(period, battery * SCALE + SHIFT); }\n"
    )
    return cli


def test_included_files_are_inputs_and_hold_the_lines(wrapped):
    asked = "new.c", "--function", "step", "--cap", "2000,10"
    ran = wrapped("check", GRID, *asked, "--int-bits", 16, "--json").json
    assert ran["counterexample"]["lines"]["prefix"][0] == 17
    for said in ("those of lib/old.c", "does not define SHIFT", "reset() is never called"):
        assert any(said in each for each in ran["assumed"])
    assert wrapped("minimize", GRID, *asked, "-o", "lib/old.c").status == 2
    assert wrapped("convert", "new.c", "lib/old.c", "--game", GRID, *asked[1:]).status == 2
    kind = kind_of(megcert.load("new.c", function="step"))
    assert all(Path(name).read_bytes() == data for name, data in kind.sources.items())
    assert list(kind.sources)[:2] == ["new.c", "lib/old.c"]


@needs_compiler
def test_the_guard_runs_the_text_that_was_read(wrapped, monkeypatch):
    monkeypatch.delenv("CC")
    strategy = megcert.load("new.c", function="step")
    shutil.rmtree("lib")
    assert "agrees at both ends of each case" in megcert.check(GRID, strategy, cap=[2000, 10]).to_json()["guard"]


@needs_compiler
@pytest.mark.parametrize(
    "body",
    [
        "return a < 7;",
        "static int was; int old = was; was = a < 7; return old;",
        "int f(float a, int b) { return a < b; }",
    ],
)
def test_the_guard_turns_a_misreading_into_an_error(monkeypatch, body):
    monkeypatch.delenv("CC")
    monkeypatch.setitem(COMPARISONS, "<", COMPARISONS["<="])
    with pytest.raises(Fault, match="compiled, f"):
        answers(body)


@needs_compiler
def test_c_that_the_compiler_refuses_is_an_error(monkeypatch):
    monkeypatch.delenv("CC")
    with pytest.raises(megcert.InputError, match=r"does not compile it: controller\.c:6"):
        answers("void other(void) { return undeclared; } @@ return GO;")


@pytest.mark.parametrize(
    ("compiler", "said"), [("", "CC is empty"), ("./none", "cannot be started"), ("false", "cannot build")]
)
def test_the_result_says_when_the_guard_has_not_run(cli, monkeypatch, compiler, said):
    monkeypatch.setenv("CC", compiler)
    assert said in cli("check", GRID, CONTROL, *ASKED, "--json").json["guard"]


def test_thousands_of_states_share_a_few_runs(monkeypatch):
    from megcert.strategies.c import calls

    runs, run = [], calls.Calls._ending
    monkeypatch.setattr(calls.Calls, "_ending", lambda *given: runs.append(0) or run(*given))
    game = megcert.explore(
        0, lambda hour: [(x, {"a": 0}, [(hour + 1) % 3000]) for x in ("go", "stay")], dimensions=["a"]
    )
    text = source("int f(int state, int a) { return a < (state % 24 < 6 ? 500 : 900); }")
    assert len(CKind(text, "f").bound(posed(game, Given(cap=5000))).node) == 6000 and len(runs) < 10


@pytest.mark.parametrize("prefix", ["", "DO_"])
def test_a_constant_does_not_mean_the_action_that_it_negates(prefix):
    text = f"enum {{ {prefix}PUMP, {prefix}NO_PUMP }}; int f(void) {{ return {prefix}%s; }}"
    game = tank(actions=("pump", "idle"))
    assert checked(text % "PUMP", game).accepted
    assert checked(text % "NO_PUMP", game).accepted is False


@pytest.mark.parametrize(("name", "is_refused"), [("__GNUC__", True), ("__RULE_H__", False)])
def test_a_compilers_own_macro_is_not_taken_for_an_include_guard(cli, name, is_refused):
    rule = "enum a {IDLE, GENERATOR};\nenum a f(int battery) { return battery < 1800 ? GENERATOR : IDLE; }\n"
    Path("rule.c").write_text(f"#ifndef {name}\n#define {name}\n{rule}#endif\n")
    ran = cli("check", EXAMPLES / "microgrid.prism", "rule.c", "--function", "f", "--cap", "4000,100000", "--json")
    assert (ran.status == 2, "depends on the compiler" in ran.err + ran.out) == (is_refused, is_refused)
