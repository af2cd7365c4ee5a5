"""Engineers' rules on plants of real size, against answers that listing every level gave."""

import pytest
from samples import CASES, EXAMPLES, ROOT

import megcert
from megcert import Between

CUBESAT, TANK = ROOT / "benchmarks/cubesat.py", ROOT / "benchmarks/tank.py"


def test_a_rule_that_holds_at_both_ends_of_a_load_fails_on_its_range():
    def accepted(load):
        def moves(_):
            return [("idle", {}, [(0, {"battery": each}) for each in load]), ("charge", {"battery": 1000}, 0)]

        def rule(_, levels):
            return "charge" if levels["battery"] < 210 else "idle"

        return megcert.check(megcert.explore(0, moves), rule, cap=1000).accepted

    assert accepted([-170, -230]) is True
    assert accepted([Between(-230, -170)]) is accepted(range(-230, -169)) is False


def test_a_tank_neither_runs_dry_nor_overflows(cli):
    words = "check", TANK, TANK, "--function", "rule", "--credit", 5000, "--json"
    answer = cli(*words, "--cap", 10000, "--margins").json
    assert (answer["accepted"], answer["lowest"], answer["dimensions"]) == (True, [2425], ["water"])
    assert cli(*words, "--cap", 5000).json["accepted"] is True
    assert cli(*words, "--cap", 5000, "--sensor-error", 2).json["counterexample"]["reason"] == "overflow"


@pytest.mark.parametrize(
    ("error", "headline"), [(100, "accepted"), (800, "rejected: the controller runs out of battery at step 57")]
)
def test_the_cubesat_bears_a_small_sensor_error_and_no_large_one(cli, error, headline):
    words = f"{CUBESAT}:ranged", CUBESAT, "--function", "flight", "--cap", "12000,4000"
    assert cli("check", *words, "--sensor-error", f"battery={error}").out.startswith(headline)


def test_a_slow_drain_is_refuted_by_its_shortest_play(cli):
    assert "at step 2178" in cli("check", CASES / "orbit.prism", CASES / "orbit-low.csv", "--cap", 10000).out
    assert megcert.check(CASES / "orbit.prism", CASES / "orbit-good.csv", cap=10000)


def test_a_single_play_of_77221_steps_is_accepted():
    assert megcert.check(CASES / "three-stores.json", CASES / "three-stores.csv")


def test_a_table_of_1000_bins_is_accepted(tmp_path):
    bins = (
        f"*,battery>={low} & battery<{low + 2},{'generator' if low < 1180 else 'idle'}" for low in range(0, 2000, 2)
    )
    (tmp_path / "bins.csv").write_text("\n".join(["state,when,action", "*,period=3,generator", *bins, "*,,idle"]))
    assert megcert.check(CASES / "microgrid.prism", tmp_path / "bins.csv", cap=[2000, 10])


def test_a_function_may_take_a_whole_per_cent_or_ask_for_a_range():
    def drone(state, levels):
        percent = int(levels["battery"] / 60)
        if state.d == 0:
            return "charge" if percent < 100 else "out"
        return "home" if state.d == 30 or percent < 75 else "out"

    def grid(state, levels):
        return "generator" if state.period == 3 or (state.period > 0 and levels[0] in range(1180)) else "idle"

    assert megcert.check(CASES / "drone.prism", drone, cap=6000)
    assert megcert.check(CASES / "microgrid.prism", grid, cap=[2000, 10])


def test_our_table_under_a_sensor_error_is_certified_under_it(cli):
    tower = EXAMPLES / "tower.py"
    assert cli("solve", tower, "--sensor-error", "water=2%", "-o", "rules.csv").status == 0
    assert cli("check", tower, "rules.csv", "--json").json["claim"]["sensor_error"] == [400]


def test_parallel_edges_that_differ_only_in_a_range_are_told_apart(tmp_path):
    game = megcert.Game([("a", 1)], [("a", "a", [0]), ("a", "a", [Between(0, 5)])])
    (tmp_path / "rules.csv").write_text("state,when,action\na,,a\n")
    with pytest.raises(megcert.InputError, match="fits 2 different edges"):
        megcert.check(game, tmp_path / "rules.csv")


def test_the_report_plots_the_band_with_ticks(cli, tmp_path):
    tower = EXAMPLES / "tower.py"
    cli("check", tower, tower, "--function", "float_switch", "--margins", "--report", tmp_path / "report.html")
    chart = (tmp_path / "report.html").read_text().partition("The levels that plays can reach")[2]
    assert all(text in chart for text in (">5000<", ">15000<", "cap 20000", "lowest 11200"))


def test_a_threshold_on_a_play_that_ends_says_what_it_means():
    game = megcert.explore(0, lambda s: [("go", {"e": 1}, 1)], reach=lambda s: s == 1)
    assert "a play that ends has no mean payoff" in str(megcert.solve(game, mean_payoff=100))
