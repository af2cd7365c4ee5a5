"""Tables of rules and Python functions, as an engineer brings them and gets them."""

import math
import runpy
from pathlib import Path

import numpy as np
import pytest
from rules import threshold_table
from samples import EXAMPLES, parsed

import megcert
from megcert import Game, InputError, check, explore, minimize, solve
from megcert.fuzzing import engineering
from megcert.strategies.rules.arguments import Levels
from megcert.testing import assert_wins

ACTIONS = [("a", "a", [700], "charge"), ("a", "b", [-1000], "go"), ("b", "a", [0], "calm"), ("b", "a", [-500], "wind")]
KEYS = "from", "to", "weight", "action"
TRIP = Game([("a", 1, 1), ("b", 2, 0)], [dict(zip(KEYS, edge, strict=True)) for edge in ACTIONS], ["battery"])
TABLE = "state,when,action\na,battery < 1500,charge\n*,,go\n"
MICROGRID = engineering.microgrid(2, 1)


def table(text):
    return parsed(text, name="rules.csv")


@pytest.mark.parametrize(
    ("threshold", "reason"), [(1499, "energy"), (1500, None), (10**6, None), (10**6 + 1, "parity")]
)
def test_a_threshold_is_decided_exactly_at_a_large_cap(threshold, reason):
    result = check(TRIP, table(TABLE.replace("1500", str(threshold))), cap=10**6, credit=1499)
    assert result.accepted == (reason is None) and (result.accepted or result.counterexample.reason == reason)


def test_a_rejection_shows_the_row_at_each_step_and_replays(cli):
    megcert.save(TRIP, "game.json")
    Path("rules.csv").write_text(TABLE.replace("1500", "1200"))
    ran = cli("check", "game.json", "rules.csv", "--cap", 2000, "--play", "play.json")
    assert ran.status == 3 and "battery runs out" in ran.out and " row " in ran.out
    assert cli("play", "game.json", "rules.csv", "--replay", "play.json").status == 3
    Path("rules.csv").write_text(TABLE)
    assert cli("play", "game.json", "rules.csv", "--replay", "play.json").status == 0


def test_a_level_that_no_row_covers_is_a_rejection():
    result = check(TRIP, table("state,when,action\na,battery < 1500,charge\na,battery > 1700,go\n"), cap=2000)
    assert result.accepted is False and result.counterexample.reason == "move"


def test_an_acceptance_names_the_rows_that_never_fire():
    result = check(TRIP, table(TABLE.replace("*,,go", "a,battery < 900,go\n*,,go")), cap=2000)
    assert result.to_json()["never_fire"] == [3] and "never" in str(result)


@pytest.mark.parametrize(
    "saved",
    [
        TABLE.replace(",", ";").encode(),
        TABLE.replace(",", "\t").encode("utf-16"),
        TABLE.replace("\n", "\r\n").encode("utf-8-sig"),
        TABLE.upper().encode(),
        ("Charging policy,,\n,,\n" + TABLE.replace("\n", "\n,,\n")).encode(),
        ("# for 2000 Wh\n" + TABLE.replace("battery < 1500", '"battery<1500"')).encode(),
    ],
)
def test_a_table_reads_as_spreadsheets_save_it(saved):
    assert check(TRIP, table(saved), cap=2000, credit=1499)


@pytest.mark.parametrize(
    ("right", "wrong", "said"),
    [("charge", "chrage", "charge"), ("battery", "batery", "battery"), ("a,", "aa,", '"a"'), ("< 1500", "<< 1", "")],
)
def test_a_slip_gives_the_row_and_a_suggestion(right, wrong, said):
    with pytest.raises(InputError, match=f"row 2.*{said}"):
        check(TRIP, table(TABLE.replace(right, wrong)), cap=2000)


def test_a_tested_dimension_needs_a_cap():
    with pytest.raises(InputError, match=r"battery.*cap"):
        check(TRIP, table(TABLE))


def test_conditions_may_use_a_models_variables():
    def moves(x):
        yield "rest", {"fuel": 0.5}, x
        yield "step", {"fuel": -2}, (x + 1) % 3

    game = megcert.explore(0, moves, visit=[lambda x: x == 2])
    assert check(game, table("state,when,action\n*,fuel < 2,rest\n*,,step\n"), cap=3)
    assert not check(game, table("state,when,action\n*,fuel < 2 | state = 1,rest\n*,,step\n"), cap=3)


@pytest.mark.parametrize(("generator", "pump", "accepted"), [(1000, 900, False), (3400, 12000, True)])
def test_the_microgrids_thresholds_are_decided_at_real_capacities(generator, pump, accepted):
    assert check(MICROGRID, table(threshold_table(generator, pump)), cap=[5000, 20000]).accepted is accepted


def test_a_function_is_followed_exactly():
    def controller(threshold):
        return lambda state, levels: "charge" if levels["battery"] < threshold else "go"

    assert_wins(TRIP, controller(1500), cap=10**6, credit=1499)
    with pytest.raises(AssertionError, match="battery runs out"):
        assert_wins(TRIP, controller(1499), cap=10**6, credit=1499)


def test_a_function_may_keep_a_memory():
    def hysteresis(low):
        def controller(state, levels, charging=False):
            charging = levels["battery"] < (9000 if charging else low)
            return "charge" if charging else "go", charging

        return controller

    assert check(TRIP, hysteresis(1500), cap=10000) and not check(TRIP, hysteresis(1400), cap=10000)


CALLS = []
WEIGHTS = {"go": -1500, "charge": 100}
ERRAND = explore("a", lambda s: [(action, {"battery": weight}, s) for action, weight in WEIGHTS.items()])


@pytest.mark.parametrize(
    "function",
    [
        lambda state, levels: "go" if levels["battery"] % 2 else "charge",
        lambda state, levels: "go" if int(levels["battery"]) > 1500 else "charge",
        lambda state, levels: "go" if levels["battery"] * levels["battery"] > 10**7 else "charge",
        lambda state, levels: "go" if len(str(levels["battery"])) > 3 else "charge",
        lambda state, levels: {2000: "go"}.get(levels["battery"], "charge"),
        lambda state, levels: "charge" if levels[0] in range(1500) else "go",
        lambda state, levels: "charge" if math.sqrt(levels[0]) < 38.7 else "go",
        lambda state, levels: "charge" if float(levels[0]) / 2000 < 0.75 else "go",
        lambda state, levels: ["charge", "charge", "charge", "go", "go"][levels[0] // 500],
        lambda state, levels: "go" if isinstance(levels[0], int) and levels[0] == 500 else "charge",
        lambda state, levels: "go" if type(levels[0]) is int and levels[0] == 500 else "charge",
        lambda state, levels: "charge" if np.interp(levels[0], [0, 2000], [0, 100]) < 75 else "go",
        lambda state, levels: "charge" if 3000 / (levels[0] - 500) != 2 else "go",
        lambda state, levels: "charge" if "battery" in levels and levels.get("battery") < 1500 else "go",
    ],
)
def test_any_arithmetic_on_a_level_is_judged_as_running_it_would(function):
    level, survives = 2000, True
    for _ in range(100):
        try:
            action = function("a", Levels(["battery"], [level], None))
        except ZeroDivisionError:
            survives = False
            break
        level = min(2000, level + WEIGHTS[action])
        survives = survives and level >= 0
    assert check(ERRAND, function, cap=2000).accepted == survives


@pytest.mark.parametrize(
    "function",
    [
        lambda state, levels: CALLS.append(0) or ("charge" if levels["battery"] < 1500 and len(CALLS) < 999 else "go"),
        lambda state, levels: "charge" if levels["battery"] < 1500 + __import__("random").random() else "go",
    ],
)
def test_what_cannot_be_followed_is_refused(function):
    with pytest.raises(InputError):
        check(TRIP, function, cap=2000)


def test_our_tables_are_short_and_read_back(cli):
    megcert.save(MICROGRID, "game.json")
    answer = cli("solve", "game.json", "-o", "rules.csv", "--json").json
    assert answer["controller"] == "rules" and answer["rules"] <= 24 and "no cap is given" in answer["assumed"][0]
    assert cli("check", "game.json", "rules.csv", "--cap", ",".join(map(str, answer["claim"]["cap"]))).status == 0
    drone = solve(runpy.run_path(EXAMPLES / "drone.py")["game"], cap=[50, 10], rules=True)
    megcert.save(drone.strategy, "drone.csv")
    assert any("battery <" in line and line.endswith("charge") for line in Path("drone.csv").read_text().splitlines())


def test_minimize_drops_rows_and_counters_prefers_a_table_to_a_huge_machine():
    padded = TABLE.replace("a,battery", "a,battery < 700,charge\na,battery < 900,charge\na,battery")
    assert minimize(TRIP, table(padded), cap=2000).to_json()["rules"] == 2
    slow = Game([("a", 1, 1), ("b", 1, 0)], [("a", "a", [1]), ("a", "b", [-20000]), ("b", "a", [0])])
    found = solve(slow, cap=20000, counters=True).to_json()
    assert (found["controller"], found["rules"]) == ("rules", 2)


@pytest.mark.parametrize("name", ["memory", "next"])
def test_a_column_named_after_a_level_is_a_condition_even_if_a_memorys_column_has_that_title(name):
    game = explore(0, lambda s: [("work", {name: -30}, s), ("free", {name: 10}, s)])
    for threshold, accepted in ((20, False), (30, True)):
        rules = table(f"state,when,{name},action\n*,,<{threshold},free\n*,,,work\n")
        assert check(game, rules, cap=100).accepted is accepted


@pytest.mark.parametrize("path", ["saved.csv", "saved.json"])
def test_two_columns_with_one_title_are_both_saved(cli, path):
    megcert.save(table("state,when,battery,battery,action\na,,>=1500,<=2000,go\n*,,,,charge\n"), path)
    assert check(TRIP, path, cap=2000).accepted


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("state,when,action,battery,note\n*,,charge,<1,500\n", "rest of its number"),
        ("state,action,when,next\n*,charge,battery<1,500\n", "rest of its number"),
        ("state,when,action,level\n*,,charge,< 1500 Wh\n", "holds the condition"),
        ("state,when,action,SOC\n*,,charge,<75%\n", "holds the condition"),
    ],
)
def test_no_part_of_a_condition_passes_for_a_note(text, said):
    with pytest.raises(InputError, match=said):
        check(TRIP, table(text), cap=2000)


def test_a_rule_whose_number_makes_it_a_comment_is_named_as_ignored():
    rules = table("no,state,when,action\n#1,*,,go\n2,a,battery < 1500,charge\n3,*,,go\n")
    assert "the rule in row 2, since it begins with #" in str(check(TRIP, rules, cap=2000))


@pytest.mark.parametrize("later", ["", 'the 5" pipe', '"a, b"'])
def test_a_quotation_mark_that_is_left_open_swallows_no_row(later):
    text = f'state,when,action,note\na,battery < 1500,charge,"low%s\n*,,go,{later}\n'
    assert check(TRIP, table(text % '\nor so"'), cap=2000).accepted
    with pytest.raises(InputError, match=r"row 2.*left open"):
        table(text % "")
