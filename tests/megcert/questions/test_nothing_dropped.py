"""No part of a question is rounded, dropped or replaced in silence, and no output replaces an input."""

import json
import re
import shutil
import zipfile
from fractions import Fraction
from pathlib import Path

import pytest
from samples import CASES, EXAMPLES, RELEASES

import megcert
from arena import efforts
from megcert.formats.code.c import identifiers
from megcert.questions import tables

MICROGRID = EXAMPLES / "microgrid.prism"
RULE = "*,period=3|battery<1180,generator\n*,,idle\n"


@pytest.fixture
def here(cli):
    """Runs a command in a copy of the cases."""
    shutil.copytree(CASES, ".", dirs_exist_ok=True)
    return lambda line, *more: cli(*line.split(), *more)


def table(comments, header="state,when,action", rows=RULE):
    Path("t.csv").write_text(f"{comments}\n{header}\n{rows}")
    return "t.csv"


@pytest.mark.parametrize(
    "credit",
    ["# credit: 1000;0", "# credits: 1000,0", "# credit: battery 1000, diesel 0", "# --credit 1000,0", "credit,1000,0"],
)
def test_a_comment_that_begins_like_a_claim_is_read(cli, credit):
    result = megcert.check(MICROGRID, table(f"# cap: 2000,10\n{credit}"))
    assert result.accepted is False and result.claim.credit == (1000, 0)


@pytest.mark.parametrize(
    "comment", ["# credit: 1000 Wh, 0 l", "# cap is 2000", "# cap: 1,000", "# cap: 3,4\n# cap: 5,6", "# credit:"]
)
def test_a_comment_that_begins_like_a_claim_and_is_none_is_refused(cli, comment):
    with pytest.raises(megcert.InputError, match=r"t\.csv"):
        megcert.check(MICROGRID, table(comment), cap=[2000, 10])


def test_no_other_comment_is_a_claim(here):
    ran = here("check microgrid.prism flag-in-a-note.csv --json")
    assert (ran.status, ran.json["claim"]["cap"]) == (3, [1000, 10]) and "row 2" in ran.json["ignored"][0]


def test_a_table_fills_in_each_dimension_that_is_open_and_says_what_is_overruled(cli):
    result = megcert.check(MICROGRID, table("# cap: 2000,1"), cap={"battery": 1500})
    assert result.claim.cap == (1500, 1) and result.accepted is False
    assert "the cap of battery is as asked, and not as in the table's comments" in str(result)


@pytest.mark.parametrize(
    ("name", "status", "said"),
    [
        ("credit-with-units.csv", 2, "begins like a claim"),
        ("second-condition-column.csv", 2, 'the column "and" holds the condition'),
        ("variable-column.csv", 0, "accepted"),
        ("thousands-spill.csv", 2, "without a separator"),
        ("thousands-dot.csv", 3, "1.180 in the table is a decimal"),
        ("number-column.csv", 0, 'the column "#"'),
        ("memo-column.csv", 0, 'the column "memo"'),
        ("partial-state.csv", 0, "accepted"),
    ],
)
def test_each_column_is_used_named_as_ignored_or_refused(here, name, status, said):
    ran = here(f"check microgrid.prism {name} --cap 2000,10")
    assert ran.status == status and said in ran.out + ran.err


def test_a_column_named_after_a_level_is_a_condition_and_survives_conversion(cli):
    table("", "state,when,battery,action", "*,period=3,,generator\n*,,<40,generator\n*,,,idle\n")
    assert cli("convert", "t.csv", "t.json").status == cli("convert", "t.json", "again.csv").status == 0
    assert [cli("check", MICROGRID, name, "--cap", "2000,10").status for name in ("t.csv", "t.json", "again.csv")] == [
        3
    ] * 3


def docked(cost, **tables):
    def moves(state):
        if state == "dock":
            return [("leave", {}, "field")]
        return [("work", {"battery": -cost, "cash": 1}, "field"), ("return", {"cash": -40}, "dock")]

    def dock(state):
        return state == "dock"

    return megcert.explore("dock", moves, visit=dock, dimensions={"battery": {"refill": dock}, "cash": {}} | tables)


@pytest.mark.parametrize("cost", [33.333333333, 10**12])
def test_no_answer_depends_on_the_size_of_a_refill(cli, cost):
    game = docked(cost)
    won = megcert.solve(game, certificate="proof.json")
    assert won.verdict == "win" and megcert.check(game, won.strategy) and megcert.verify("proof.json", game)
    assert megcert.size(game, "battery").least_cap == 40 * Fraction(str(cost))
    assert megcert.size(game, "cash").least_cap == 40
    assert megcert.pareto(game, capacities=True, precision=10 * cost).winning
    assert megcert.solve(game, max_memory=3).verdict == "lose"


def test_a_loss_beside_a_refill_holds_for_every_amount(cli):
    game = docked(10**12)
    lost = megcert.solve(game, cap={"cash": 39}, certificate="proof.json", smt2="proof.smt2")
    assert lost.verdict == "lose" and "by any finite amount" in megcert.verify("proof.json", game).statement
    assert "(declare-const refill_0 Int)" in Path("proof.smt2").read_text()
    assert megcert.check(game, lost.strategy, cap={"cash": 39})
    assert megcert.check(game, lost.strategy, cap={"cash": 40}).accepted is False


def test_the_cases_with_refills(here):
    assert here("solve refill.toml --expect win").status == 0
    assert here("pareto refill.toml --capacities --json").json["winning"] == [[10**13, 10]]
    assert here("verify refill-points.json --game refill.toml").status == 3


def test_a_refilled_store_has_no_mean_payoff():
    with pytest.raises(megcert.InputError, match="refilled, so it has no mean payoff"):
        megcert.solve(docked(1), mean_payoff={"battery": 1000})


def test_a_files_limits_are_obeyed_or_refused(here):
    assert here("tree site.toml").status == 2
    assert here("value site.toml --dimension battery").status == 2
    game = docked(1, cash={"credit": 5, "cap": 50})
    assert megcert.size(game, "battery").claim.credit == (None, 5)
    poor = megcert.explore(0, lambda s: [("go", {"e": (-7, 9)[s]}, 1 - s)], dimensions={"e": {"credit": 5}})
    assert megcert.size(poor).least_cap is None and megcert.size(poor, credit=7).least_cap == 7


@pytest.mark.parametrize("line", ["solve costs.prism --cap 10", "credits costs.prism --least-cap"])
def test_a_model_in_which_nothing_drains_says_so_at_the_top(here, line):
    first, second = here(line).out.splitlines()[:2]
    assert "nothing ever drains" in first and "--costs" in second
    assert "drains" not in here(line, "--costs").out and here("solve costs.prism --costs --expect lose").status == 0


def test_a_tables_claim_names_the_credit_that_was_checked(here):
    ran = here("check site.prism site-rules.csv --cap 10000,any --mean-payoff 0,-2000 --certificate F --json")
    assert ran.json["accepted"] and ran.json["claim"]["credit"] == [10000, "any"]
    assert re.search(r"(?i)credit\W+(battery )?10000", here("verify F").out)


@pytest.mark.parametrize(
    ("name", "status", "said"),
    [
        ("units.json", 0, "count steps of 1/1000"),
        ("clock-ticks.json", 0, "no time passes on any edge"),
        ("least-cap.json", 0, "least common cap"),
        ("memoryless-two.json", 3, "memory"),
        ("every-state.json", 3, "memory"),
        ("rejected-vacuous.json", 0, "Nothing here says which machine"),
        ("solve-as-check.json", 0, "Nothing here says which machine"),
    ],
)
def test_a_statement_says_what_its_certificate_proves(here, name, status, said):
    ran = here(f"verify {name}")
    assert ran.status == status and said in ran.out


def test_verify_says_when_the_game_asks_another_question(cli):
    cli("solve", EXAMPLES / "pumps.toml", "--cap", "99", "--certificate", "F")
    assert "another question" in cli("verify", "F", "--game", EXAMPLES / "pumps.toml").out
    cli("solve", EXAMPLES / "pumps.toml", "--certificate", "F")
    assert "another question" not in cli("verify", "F", "--game", EXAMPLES / "pumps.toml").out


def test_a_chart_counts_steps_and_not_rows(here):
    ran = here("solve robot.toml --const K=3 --credit 5,160 --cap 8,160 --report F.html")
    last = int(re.search(r"runs out of battery at step (\d+)", ran.out)[1])
    chart = re.search(r"<svg[^>]*battery against time.*?</svg>", Path("F.html").read_text(), re.DOTALL)[0]
    xs = [float(x) for x in re.findall(r'class="dot"[^>]* cx="([\d.]+)"', chart)]
    assert f">{last}</text>" in chart and len(xs) < last
    assert xs[1] - xs[0] == pytest.approx((xs[-1] - xs[0]) / last, abs=0.11)


def test_a_curves_claim_is_in_the_users_units():
    game = megcert.explore(0, lambda s: [("go", {"a": 0.5 - s, "b": 0.5 - s, "c": 0.25}, 1 - s)])
    assert megcert.pareto(game, "a,b", capacities=True, cap={"c": 1.5}).claim.cap == (None, None, Fraction(3, 2))


@pytest.mark.parametrize("keyword", ["certificate", "smt2", "report", "output"])
def test_no_output_replaces_an_input_or_a_file_that_it_names(cli, keyword):
    for name in ("pumps.toml", "pumps.prism"):
        shutil.copy(EXAMPLES / name, name)
    for game, output in [
        ("pumps.toml", "pumps.prism"),
        (megcert.load("pumps.toml"), "pumps.toml"),
        (megcert.load("pumps.toml"), "pumps.prism"),
    ]:
        with pytest.raises(megcert.InputError, match="also an input"):
            megcert.solve(game, **{keyword: output})
    assert Path("pumps.prism").read_text() == (EXAMPLES / "pumps.prism").read_text()


def test_saving_and_checking_replace_no_input(cli):
    shutil.copy(EXAMPLES / "rover.json", "game.json")
    shutil.copy(EXAMPLES / "rover-careful.json", "strategy.json")
    game, strategy = megcert.load("game.json"), megcert.load("strategy.json")
    for attempt in (
        lambda: megcert.save(game, "game.json"),
        lambda: megcert.save(megcert.solve(game).strategy, "game.json"),
        lambda: megcert.check(game, strategy, certificate="strategy.json"),
        lambda: megcert.minimize(game, strategy, output="strategy.json"),
    ):
        with pytest.raises(megcert.InputError, match="also an input"):
            attempt()


@pytest.mark.parametrize(("game", "strategy"), [("fine.json", "steering.json"), ("alone.json", "walk.json")])
def test_a_random_play_of_a_controller_with_counters_replays(cli, monkeypatch, game, strategy):
    monkeypatch.setattr(efforts, "POSITIONS_PAST_A_SCRIPT", 500)
    files = [RELEASES / "a74ba89" / name for name in (game, strategy)]
    assert (
        cli("play", *files, "--random", "-o", "p.json").status == cli("play", *files, "--replay", "p.json").status == 0
    )


def test_a_limit_while_a_table_is_shortened_keeps_the_win(monkeypatch):
    monkeypatch.setattr(tables, "machine_table", lambda *_: __import__("time").sleep(60))
    solution = megcert.solve(MICROGRID, cap=[2000, 10], rules=True, timeout=3)
    assert (solution.verdict, solution.controller) == ("win", "machine") and "time limit" in solution.reason


def test_solve_takes_a_memory_limit_a_report_and_a_script(cli):
    assert megcert.solve(MICROGRID, memory_limit="2G", report="r.html", smt2="p.smt2").verdict == "win"
    assert Path("r.html").read_text().startswith("<!DOCTYPE") and "(check-sat)" in Path("p.smt2").read_text()


def test_no_constant_in_c_names_another_action():
    assert identifiers("A_", ["go", "Go", "go_2"]) == ["A_GO", "A_GO_3", "A_GO_2"]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("solve costs.prism costs.props", 'property file.*model = "'),
        ("info cart.jani", "JANI.*PRISM"),
        ("info cart.drn", "DRN.*PRISM"),
        ("info cart.umb", "UMB.*PRISM"),
        ("info units.json", "certificate.*megcert verify"),
        ("info book.xlsx", "workbook.*CSV"),
        ("check cart.prism cart.tra", r"PRISM's explicit \.tra.*states=true"),
        ("check cart.prism cart.strat", "strategy of PRISM that only numbers.*states=true"),
        ("check cart.prism cart-dtcontrol.csv", "number actions differently.*y_category_names"),
        ("info drone-level.toml", "a goal cannot test the level"),
        ("info interleaved.prism", "system block.*give each its own names"),
    ],
)
def test_what_is_not_read_is_named_with_what_to_do(here, line, said):
    with zipfile.ZipFile("book.xlsx", "w") as book:
        book.writestr("xl/workbook.xml", "<workbook/>")
    ran = here(line)
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1) and re.search(said, ran.err)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        (r'model = "C:\Users\x.prism"', "backslash.*single quotes"),
        ("model = “cart.prism”", "curly"),
        ('model = "cart.prism"\n[dimensions.énergie]', "needs quotes"),
    ],
)
def test_a_slip_in_toml_gives_the_cause_and_the_fix(here, line, said):
    Path("problem.toml").write_text(line + "\n", encoding="utf-8")
    assert re.search(said, here("info problem.toml").err)


def test_a_folder_of_models_is_solved_but_no_python_file_in_it_is_run(cli):
    for name in ("microgrid.prism", "pumps.prism", "pumps.toml"):
        shutil.copy(EXAMPLES / name, name)
    Path("model.py").write_text("open('ran', 'w')")
    assert [json.loads(line)["file"] for line in cli("solve", ".", "--json").out.splitlines()] == [
        "microgrid.prism",
        "pumps.toml",
    ]
    assert not Path("ran").exists()
