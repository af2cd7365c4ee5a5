"""Missions: plays that must come to a goal and end there, from one start or several."""

import pytest
from samples import EXAMPLES

import megcert

WALK = """mdp
module walk
  x : [0..4];
  [step] x<4 -> (x'=x+1);
  [leap] x<3 -> 0.5 : (x'=x+2) + 0.5 : (x'=x+1);
  [home] x=4 -> (x'=0);
endmodule
rewards "fuel" [step] true : 1000; [leap] true : 700; [home] true : 5000; endrewards
"""


def moves(x):
    yield "slow", {"fuel": -1000, "time": -30}, x + 1
    yield "fast", {"fuel": -2500, "time": -10}, [x + 1, x + 2]


def trip(**options):
    return megcert.explore(0, moves, reach=lambda x: x >= 3, **options)


def costs_of(legs):
    return [(1000 * slow + 2500 * (legs - slow), 30 * slow + 10 * (legs - slow)) for slow in range(legs, -1, -1)]


@pytest.fixture
def walk(cli, tmp_path):
    (path := tmp_path / "walk.prism").write_text(WALK)
    return path


def test_credits_are_what_the_mission_needs_with_a_deadline_as_one_more_dimension(cli):
    front = megcert.credits(trip(), certificate="proof.json")
    assert front.complete and front.credits == costs_of(3)
    assert megcert.verify("proof.json")


def test_a_long_mission_needs_no_cap():
    def along(x):
        yield "drive", {"battery": -85, "time": -2}, x + 1
        yield "wait", {"battery": -1, "time": -2}, x

    front = megcert.credits(megcert.explore(0, along, reach=lambda x: x == 2000), timeout=60)
    assert front.complete and front.credits == [(170_000, 4000)]


def test_the_levels_are_tested_at_the_goal():
    assert [megcert.solve(trip(), credit=(fuel, 90)).verdict for fuel in (2999, 3000)] == ["lose", "win"]


def test_the_claim_holds_from_every_start(cli):
    game = trip(also_from=[-1])
    assert megcert.credits(game).credits == costs_of(4)
    lost = megcert.solve(game, credit=(3000, 90))
    assert lost.verdict == "lose" and lost.to_json()["play"]["start"] == "state=-1"
    strategy = megcert.solve(game, credit=(4000, 120)).strategy
    assert [strategy.start(game).observe(start) for start in (0, -1)] == ["slow", "slow"]


def test_a_run_ends_at_the_goal():
    run = megcert.solve(game := trip(), credit=(3000, 90)).strategy.start(game)
    assert [run.observe(x) for x in range(4)] == ["slow", "slow", "slow", None] and run.done
    with pytest.raises(megcert.InputError, match="has ended"):
        run.observe(3)


def test_plays_tables_and_pictures_know_the_end(cli, walk):
    asked = "--reach", "x=4", "--costs"
    assert cli("solve", walk, *asked, "--cap", 3100, "-o", "rules.csv", "--report", "report.html").status == 0
    assert "home" not in (walk.parent / "rules.csv").read_text()
    played = cli("play", walk, "rules.csv", *asked, "--random").out
    assert played.startswith("done after") and played.rstrip().endswith("<- done")
    lines = cli("draw", walk, *asked).out.splitlines()
    (goal,) = [line.split()[0] for line in lines if "done" in line]
    assert not [line for line in lines if line.split()[0] == goal and "->" in line]


@pytest.mark.parametrize(
    ("flags", "credits"),
    [
        (["--reach", "x=4"], [[3100]]),
        (["--reach", "x=4", "--avoid", "x=2"], []),
        (["--reach", "x=1", "--reach", "x=2"], [[700]]),
        (["--reach", "x=2"], [[1700]]),
        (["--reach", "x=2", "--also-from", "x=3"], [[7700]]),
        (["--visit", "x=4"], []),
    ],
)
def test_flags_ask_about_a_bare_model(cli, walk, flags, credits):
    answer = cli("credits", walk, "--costs", *flags, "--json").json
    assert (answer["credits"], answer["complete"]) == (credits, True)


def test_all_of_an_init_block_counts_only_when_asked(cli, walk):
    walk.write_text(WALK + "init x=1 | x=3 endinit")
    first = cli("credits", walk, "--costs", "--reach", "x=2", "--json").json
    assert first["credits"] == [[1000]] and any("--also-from" in words for words in first["assumed"])
    every = cli("credits", walk, "--costs", "--reach", "x=2", "--also-from", '"init"', "--json").json
    assert every["credits"] == [[7700]] and not any("--also-from" in words for words in every["assumed"])


def test_a_state_to_avoid_is_no_goal():
    game = megcert.explore(0, moves, reach=lambda x: x >= 1, avoid=lambda x: x == 1)
    assert megcert.solve(game).verdict == "lose"


@pytest.mark.parametrize("question", [megcert.value, megcert.pareto])
def test_a_mission_has_no_mean_payoff(question):
    with pytest.raises(megcert.InputError, match="a mission ends"):
        question(trip())


def test_caps_are_traded_on_a_mission():
    curve = megcert.pareto(trip(), capacities=True, precision=1000)
    assert curve.certified and curve.winning and curve.losing
    for points, wins in ((curve.winning, True), (curve.losing, False)):
        for fuel, time in points:
            assert any(fuel >= least and time >= shortest for least, shortest in costs_of(3)) == wins


def test_reach_and_visit_exclude_each_other(cli):
    ran = cli("solve", EXAMPLES / "porter.toml", "--visit", "x=0")
    assert ran.status == 2 and "`reach` ends the play" in ran.err
