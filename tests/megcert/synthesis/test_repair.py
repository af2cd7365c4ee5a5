"""A repaired table is the user's own, below rows that overrule it only where they must."""

from pathlib import Path

import pytest
from samples import EXAMPLES

import megcert
from megcert import InputError

GRID, RULES, CAPS = EXAMPLES / "microgrid.prism", EXAMPLES / "microgrid-rules.csv", [2000, 10]


def rows_of(path):
    return [line for line in Path(path).read_text().splitlines() if not line.startswith("#")][1:]


def test_a_rejection_points_to_a_repair_that_keeps_the_users_rows(cli):
    assert "megcert shield" in cli("check", GRID, RULES, "--cap", "2000,10").out
    ran = cli("shield", GRID, RULES, "--cap", "2000,10", "-o", "fixed.csv", "--certificate", "proof.json", "--json")
    assert ran.json["verdict"] == "win" and rows_of("fixed.csv")[ran.json["added_rules"] :] == rows_of(RULES)
    assert cli("check", GRID, "fixed.csv").status == cli("verify", "proof.json", "--strategy", "fixed.csv").status == 0
    assert cli("verify", "proof.json", "--strategy", RULES).status == 3
    assert megcert.shield(GRID, "fixed.csv").added_rules == 0


def test_a_condition_on_two_levels_is_overruled_exactly(cli):
    Path("sum.csv").write_text("state,when,action\n*,battery + 100*diesel > 2300,generator\n*,,idle\n")
    found = megcert.shield(GRID, "sum.csv", cap=CAPS, output="fixed.py", function="grid")
    exec(Path("fixed.py").read_text(), written := {})
    for battery in range(0, 2001, 20):
        for diesel in range(11):
            asked = "generator" if battery + 100 * diesel > 2300 else "idle"
            if allowed := found.allowed((1, True), [battery, diesel]):
                made = written["grid"](period=1, cloudy=True, battery=battery, diesel=diesel)
                assert made == (asked if asked in allowed else allowed[0])


def corridor(length):
    """A rover that must come to the far end again and again, and can charge at the near one."""

    def moves(at):
        yield "wait", {"battery": 1000 if at == 0 else 0}, at
        yield from [("on", {"battery": -700}, at + 1)] * (at < length)
        yield from [("back", {"battery": -700}, at - 1)] * (at > 0)

    return megcert.explore(0, moves, dimensions=["battery"], visit=lambda at: at == length)


def test_a_rule_that_dawdles_at_one_place_is_overruled_there_alone():
    def dawdler(at, levels):
        if at == 0:
            return "wait" if levels["battery"] < 7000 else "on"
        return "back" if at == 5 or levels["battery"] < 700 * (10 - at) else "wait" if at == 2 else "on"

    found = megcert.shield(game := corridor(5), dawdler, cap=7000)
    assert found.verdict == "win" and "at 1 state where they are safe" in str(found)
    run, at, level, visited = found.strategy.start(game), 0, 7000, []
    for _ in range(40):
        action = run.observe(at, levels=[level])
        assert action == dawdler(at, {"battery": level}) or (at, action) == (2, "on")
        level = min(7000, level + (-700 if action != "wait" else 1000 * (at == 0)))
        visited.append(at := at + {"on": 1, "back": -1, "wait": 0}[action])
        assert level >= 0
    assert visited.count(5) >= 2


def test_a_function_is_also_followed_where_only_the_repair_leads():
    game = megcert.Game(
        [("a", 1), ("b", 1)],
        [("a", "a", [-1], "stay"), ("a", "b", [0], "go"), ("b", "b", [0], "x"), ("b", "a", [9], "y")],
    )
    found = megcert.shield(game, lambda state, levels: "stay" if state == "a" else "y", cap=9, credit=0)
    run = found.strategy.start(game)
    assert [run.observe("a"), run.observe("b")] == ["b", "a"]


def test_a_preference_allows_for_the_sensor_error():
    game = megcert.Game([("a", 1)], [("a", "a", [-300], "idle"), ("a", "a", [2000], "run")], ["battery"])
    found = megcert.shield(game, prefer="idle", cap=5000, sensor_error=[50])
    assert found.verdict == "win" and "battery < 350" in str(found)


def test_a_machine_with_memory_is_refused():
    with pytest.raises(InputError, match="without memory"):
        megcert.shield(EXAMPLES / "rover.json", EXAMPLES / "rover-careful.json", cap=9)


def test_a_repair_says_how_the_controller_was_read(cli):
    Path("noted.csv").write_text("state,when,action,owner\n*,period = 3,generator,Ann\n*,,idle,Bo\n")
    Path("rule.c").write_text("enum a {IDLE, GENERATOR};\nenum a rule(int period) { return IDLE; }\n")
    assert 'the column "owner"' in str(megcert.shield(GRID, "noted.csv", cap=CAPS))
    assert "int has 16 bits" in str(megcert.shield(GRID, "rule.c", function="rule", int_bits=16, cap=CAPS))


def test_another_tools_strategy_is_followed_also_where_only_the_repair_leads(cli):
    game = megcert.explore(
        (0,), lambda at: [("stay", {"e": at[0] - 1}, at), ("go", {"e": 5 * at[0]}, (1 - at[0],))], dimensions=["e"]
    )
    Path("policy.csv").write_text("v1,action\n0,stay\n1,go\n")
    run = megcert.shield(game, "policy.csv", cap=5, credit=0).strategy.start(game)
    assert [run.observe((at,), levels=[level]) for at, level in ((0, 0), (1, 0), (0, 5))] == ["go", "go", "stay"]
    Path("free.csv").write_text("v1,action\n0,stay\n0,go\n1,go\n")
    with pytest.raises(InputError, match="several choices"):
        megcert.shield(game, "free.csv", cap=5)
