"""Tables as one plain function. What is written is compiled, run, and held against the table that it came from."""

import random
import re
import runpy
import shutil
import subprocess
from enum import Enum
from pathlib import Path
from typing import NamedTuple

import pytest
from samples import CORPUS, EAGER, EXAMPLES, ROVER, needs_corpus
from shipped import compiled
from small_models import SmallModel
from written_conditions import WARNINGS, compared

import megcert
from arena import limits
from arena.errors import Fault
from megcert import Between, Game, InputError
from megcert.formats.code.function import c

pytestmark = [pytest.mark.skipif(not shutil.which("gcc"), reason="no gcc"), pytest.mark.usefixtures("cli")]
MICROGRID = EXAMPLES / "microgrid.prism"
WORKING = "# cap: 2000,10\nstate,when,action\n*,period = 3 | battery < 1480 - 100*period,generator\n*,else,idle\n"


@pytest.fixture(autouse=True)
def without_the_guard(monkeypatch):
    monkeypatch.setenv("CC", "")


def table(text):
    Path("rules.csv").write_text(text)
    return megcert.load("rules.csv")


def written(game, strategy, name="control"):
    """The Python function. No compiler that is at hand warns about the C."""
    for suffix in ("c", "py"):
        megcert.save(strategy, f"{name}.{suffix}", game=game, function=name)
    for compiler in filter(shutil.which, ("gcc", "avr-gcc")):
        subprocess.run([compiler, *WARNINGS, "-c", f"{name}.c", "-o", f"{name}-{compiler}.o"], check=True)
    return runpy.run_path(f"{name}.py")[name]


def printed(*calls, includes=("control",)):
    head = "".join(f'#include "{name}.c"\n' for name in includes)
    body = "".join(f'printf("%d\\n", (int)({call}));\n' for call in calls)
    return list(map(int, compiled(f"#include <stdio.h>\n{head}int main(void) {{\n{body}}}")("")))


def test_random_conditions_mean_the_same_in_c_and_python_inside_the_model_and_outside():
    assert compared(range(21, 25))["functions with both answers"] >= 2


def test_solve_writes_a_function_that_check_accepts_at_both_widths(cli):
    for output, widths in (("control.c", ["--int-bits", "16"]), ("control.c", []), ("control.py", [])):
        question = "--cap", "2000,10", "--function", "control"
        assert "ignored" not in cli("solve", MICROGRID, *question, "-o", output).out
        assert cli("check", MICROGRID, output, *question, *widths).status == 0


def test_each_row_is_a_comment_and_an_if_over_only_what_it_reads():
    control = written(MICROGRID, table(WORKING))
    text = Path("control.c").read_text()
    assert "control_action control(int16_t period, int32_t battery)" in text
    assert "/* row 3: period = 3 | battery < 1480 - 100*period -> generator */\n    if (" in text
    assert [control(period=period, battery=500) for period in (0, 1, 9, 10)] == ["idle", *["generator"] * 2, "idle"]
    assert printed("control(0, 500)", "control(9, 500)", "control(10, 500)", "control(1, 99999)") == [0, 1, 0, 0]


def test_two_functions_and_two_controllers_of_the_default_form_link_together(cli):
    Path("rules.csv").write_text(WORKING)
    own = {"a": "--function", "b": "--function", "pump": "--prefix", "fan": "--prefix"}
    for name, flag in own.items():
        assert cli("convert", "rules.csv", f"{name}.c", "--game", MICROGRID, flag, name).status == 0
    heads = "".join(f'#define {name.upper()}_HEADER_ONLY\n#include "{name}.c"\n' for name in own)
    Path("main.c").write_text(
        heads + "int main(void) { pump p; fan f; int64_t at[] = {3, 0}, levels[] = {9, 9}; pump_start(&p);"
        "fan_start(&f); return !(a(3, 0) == A_GENERATOR && b(0, 0) == B_IDLE"
        "&& pump_observe(&p, pump_state_with(at), levels) == PUMP_DO_GENERATOR"
        "&& fan_observe(&f, -1, levels) == FAN_ERROR); }"
    )
    subprocess.run(["gcc", "-Wall", "-Werror", "main.c", *(f"{name}.c" for name in own)], check=True)
    subprocess.run(["./a.out"], check=True)
    assert not re.search("controller_|CONTROLLER", Path("pump.c").read_text())


def test_functions_for_small_models_move_as_their_tables_do():
    """These have opponents, refills, halves, states to avoid, and goals with a memory."""
    seen, refused = "", 0
    for seed in (*range(12), 34):  # the last one's table reads the goal's memory
        game = SmallModel.random(seed).game()
        if (solution := megcert.solve(game, cap=3, rules=True)).verdict != "win":
            continue
        try:
            control = written(game, solution.strategy)
        except InputError as error:
            assert "changes at the opponent's states" in str(error)
            refused += 1
            continue
        seen += Path("control.c").read_text()
        run, draw, kept = solution.strategy.start(game), random.Random(seed), {}
        read, start = control.__code__.co_varnames[: control.__code__.co_kwonlyargcount], int(2 * solution.credit[0])
        run.begin(game.initial, (start * game.model.scale[0] // 2,))
        for _ in range(40):
            if (edge := run.decide()) is not None:
                levels = run._position.levels
                values = game.model.values(run.state) | {"fuel": levels and levels[0] / game.model.scale[0]}
                answer = control(**{name: values[name] for name in read if name != "memory"}, **kept)
                action, kept = (answer[0], {"memory": answer[1]}) if "memory" in read else (answer, {})
                assert action == game.actions[edge]
            run.follow(draw.choice(game.edges_from(run.state)) if edge is None else edge)
    assert seen.count("#ifndef CONTROL_DECLARED") > 2 * refused and "kept_goal" in seen


def test_a_memory_is_static_in_c_and_returned_in_python():
    rows = (
        "*,*,period=3,generator,\n*,*,battery<1180,generator,low */\n*,low */,battery<1400,generator,\n*,*,,idle,ok\n"
    )
    control = written(MICROGRID, table(f"# cap: 2000,10\n# initial memory: ok\nstate,memory,when,action,next\n{rows}"))
    assert control(period=1, battery=1300) == ("idle", "ok")
    assert control(period=1, battery=1300, memory=control(period=1, battery=0)[1]) == ("generator", "low */")
    assert printed(*(f"control(1, {level})" for level in (1300, 0, 1300, 1500, 1300))) == [0, 1, 1, 0, 0]


WALK = """mdp
const int N = 3; formula there = x = N;
module a  x : [0..N];  [go] !there & mod(x + y, 2) = 0 -> 0.5 : (x'=x+1) + 0.5 : true;  [rest] true -> true; endmodule
module b = a [x=y, y=x, go=slide] endmodule
module c  [slide] true -> true;  [turn] mod(x + y, 2) = 1 -> true; endmodule
rewards "battery" [rest] true : 0.5; endrewards
"""
MISSION = """mdp
module m  x : [0..3];  [go] x < 3 -> 0.9 : (x'=x+1) + 0.1 : true;  [charge] x != 1 -> true; endmodule
rewards "use" [go] true : 100; endrewards  rewards "sun" [charge] true : 250; endrewards
"""


def test_an_action_exists_where_the_guards_of_all_its_modules_say():
    Path("walk.prism").write_text(WALK)
    control = written("walk.prism", table("state,when,action\n*,,slide\n*,,turn\n*,,rest\n"))
    assert [control(x=x, y=y) for x, y in ((0, 0), (1, 3), (3, 1), (-7, 0))] == ["slide", "rest", "slide", "turn"]


def test_a_mission_with_fair_chance_ranges_a_sensor_and_coarse_steps_is_certified_and_knows_its_end(cli):
    Path("m.prism").write_text(MISSION.replace("0.9 : (x'=x+1) + 0.1 : true", "0.9 : (x'=x+1) + 0.1 : (x'=0)"))
    Path("m.toml").write_text(
        'model = "m.prism"\nreach = ["x=3"]\nchance = "fair"\n[dimensions.battery]\ncap = 1000\nresolution = 50\n'
        "sensor_error = 50\nrewards = { sun = 1, use = [-1.5, -1] }\n"
    )
    control = written("m.toml", table("state,when,action\n*,battery < 420,charge\n*,,go\n"))
    assert "battery counts steps of 50" in Path("control.c").read_text()
    calls = "control(0, 8) == CONTROL_CHARGE", "control(0, 9) == CONTROL_GO", "control(3, 0) == CONTROL_DONE"
    assert printed(*calls) == [1, 1, 1]
    assert [control(x=0, battery=400), control(x=0, battery=450)] == ["charge", "go"]
    assert control(x=3, battery=0) is control.__globals__["CONTROL_DONE"]
    Path("rules.csv").write_text("state,when,action\n*,battery < 270,charge\n*,,go\n")
    convert = "convert", "rules.csv", "tight.c", "--game", "m.toml", "--function", "tight"
    assert "does not win" in cli(*convert).err and not Path("tight.c").exists()
    assert cli(*convert, "--sensor-error", "0").status == 0


def test_a_store_that_must_not_overflow_is_held_to_that():
    def moves(_):
        yield "pump", {"water": Between(2, 4)}, 0
        yield "wait", {"water": Between(-3, -1)}, 0

    game = megcert.explore(0, moves, dimensions={"water": {"cap": 10, "credit": 5, "overflow": "lose"}})
    assert written(game, megcert.solve(game).strategy)(water=0) == "pump"
    with pytest.raises(InputError, match="does not win"):
        written(game, table("state,when,action\n*,water < 8,pump\n*,,wait\n"))


class Mode(Enum):
    HOME = 1
    AT_HOME = 2


class Odd(NamedTuple):
    int: int
    round: Mode
    linux: float


def test_a_python_model_has_enums_decimals_labels_and_keywords_for_names():
    def moves(at):
        other = at._replace(int=(at.int + 1) % 3, round=Mode(3 - at.round.value), linux=0.75 - at.linux)
        yield Mode.HOME, {"if": 1}, other
        if at.int != 1:
            yield "no rule", {"if": 0}, other

    game = megcert.explore(Odd(0, Mode.HOME, 0.25), moves, labels={"late": lambda at: at.int == 2})
    rows = '*,"""round"" = AT_HOME & late & 4*linux = 2 & if > 3",no rule\n*,,HOME\n'
    control = written(game, table(f"# cap: 5\nstate,when,action\n{rows}"))
    answers = [control(int=at, round_=Mode.AT_HOME, linux=0.5, if_=4) for at in (2, 0)]
    assert answers == ["no rule", "HOME"]
    assert printed("control(2, CONTROL_ROUND_AT_HOME, CONTROL_LINUX_0_5, 4) == CONTROL_NO_RULE") == [1]


def test_names_stay_text():
    names = ['*/ "a" ??/', "b\\", "c\nimport os #", "é\u2028", "/* d ??/", "int", "INT"]
    ring = [(a, b, [1]) for a, b in zip(names, names[1:] + names[:1], strict=True)]
    game = Game([(name, 1) for name in names], [*ring, *((name, name, [-1]) for name in names[:-1])], dimensions=["*/"])
    control = written(game, megcert.solve(game, cap=5, rules=True).strategy)
    assert [control(state=name) for name in names[-2:]] == [names[-1], names[0]]
    assert "??" not in Path("control.c").read_text()


def test_names_that_no_identifier_tells_apart_are_refused():
    game = Game([("a b", 1), ("a-b", 1)], [("a b", "a-b", [0]), ("a-b", "a b", [0]), ("a b", "a b", [-1])])
    with pytest.raises(InputError, match='"a-b" cannot be told from "a b"'):
        written(game, megcert.solve(game, cap=1, rules=True).strategy)


def test_a_machine_and_a_function_become_a_table_first(cli):
    cli("solve", ROVER, "-o", "machine.json")
    assert cli("convert", "machine.json", "rover.c", "--game", ROVER, "--function", "rover").status == 0
    cap = ",".join(re.findall(r"\d+", re.search(r"under cap (.*)", Path("rover.c").read_text())[1]))
    assert cli("check", ROVER, "rover.c", "--function", "rover", "--cap", cap).status == 0
    assert "does not win" in cli("convert", EAGER, "eager.c", "--game", ROVER, "--function", "f").err
    question = "--function", "control", "--cap", "2000,10"
    assert cli("convert", EXAMPLES / "microgrid.c", "again.py", "--game", MICROGRID, *question).status == 0
    assert cli("check", MICROGRID, "again.py", *question).status == 0


def test_a_function_that_is_written_wrongly_is_caught(monkeypatch):
    monkeypatch.setattr(c.CFunction, "literal", lambda _, value: str(value // 2))
    with pytest.raises(Fault, match="rejected"):
        written(MICROGRID, table(WORKING))
    assert not Path("control.c").exists()


def test_a_function_that_is_wrong_only_where_int_has_16_bits_is_caught(monkeypatch):
    strategy = table(WORKING.replace("period = 3 |", "period = 3 | period*20000 + battery < 0 |"))
    written(MICROGRID, strategy)
    monkeypatch.setattr(c.CFunction, "widened", lambda _, text, magnitude: text)
    with pytest.raises(Fault, match="the function as written is rejected"):
        written(MICROGRID, strategy)


@pytest.mark.parametrize(
    ("when", "flags", "reason"),
    [
        ("log(battery + 1, 2) < 0", [], "row 3: a logarithm has no exact form"),
        ("1e30*period + battery < 5", [], "64 bits"),
        ("4e18*period + battery < 5", [], "computes with more than 64 bits"),
        ("battery < 0", ["--cap", "2000.5,10"], "amounts between two"),
        ("diesel > 99", ["--mean-payoff", "0,-1"], "its level is not one that is measured"),
        ("", ["--function", "while"], "taken by the language"),
        ("", ["--function", "log"], "taken by the language"),
        ("", ["--function", "a*/b"], "no identifier"),
    ],
)
def test_what_cannot_be_written_is_refused_with_its_reason(cli, when, flags, reason):
    Path("rules.csv").write_text(WORKING.replace("*,period = 3", f'*,"{when}",generator\n*,period = 3'))
    refused = cli("convert", "rules.csv", "f.c", "--game", MICROGRID, "--function", "f", *flags)
    assert refused.status == 2 and reason in refused.err and not Path("f.c").exists()


def test_names_for_code_are_refused_where_none_is_written_or_they_clash(cli):
    assert "--function names written code" in cli("solve", ROVER, "--function", "f").err
    assert "--prefix names written code" in cli("solve", ROVER, "--prefix", "f", "-o", "f.py").err
    assert "uses the name move for" in cli("solve", ROVER, "--prefix", "move", "-o", "f.c").err


def test_a_function_past_the_limits_is_refused(monkeypatch):
    game = runpy.run_path(EXAMPLES / "drone.py")["game"]
    for limit, reason in (("WRITTEN_TERMS", "conditions on the variables"), ("WRITTEN_BRANCHES", "branches")):
        monkeypatch.setattr(limits, limit, 1)
        with pytest.raises(InputError, match=reason):
            written(game, table("state,when,action\n*,,charge\n*,,north\n"))


def test_twenty_rules_take_less_than_two_kilobytes():
    rows = "".join(
        f"*,period = {n % 4} & battery < {40 * n} - 3*period & diesel > {n % 9},generator\n" for n in range(18)
    )
    written(MICROGRID, table(WORKING.replace("*,else", f"{rows}*,else")))
    for path in Path().glob("*.o"):
        sizes = subprocess.run(["size", path], capture_output=True, text=True, check=True).stdout
        assert int(sizes.split()[9]) < 2000, path


@needs_corpus
def test_the_site_answers_on_a_fourth_dark_day():
    game = megcert.load(CORPUS / "plants" / "site.toml")
    text = "# mean-payoff: diesel=-300\n" + (CORPUS / "plants" / "site-rules.csv").read_text()
    megcert.save(table(text), "control.c", game=game, function="control")
    assert printed("control(15, 0, 8000) == CONTROL_GEN", "control(3, 0, 8000) == CONTROL_IDLE") == [1, 1]
