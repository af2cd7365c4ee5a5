"""Fair chance, as users ask about it."""

import gzip
import json
import os
import re
from fractions import Fraction
from pathlib import Path

import pytest
from samples import CORPUS, EXAMPLES

import megcert
from arena import efforts

PORTER, FAIR = EXAMPLES / "porter.toml", ("--chance", "fair")
SUITE = os.environ.get("MEGCERT_PRISM_SUITE")  # a copy of prismmodelchecker/prism-benchmarks


def at_sea(place):
    if place == "port":
        yield "rest", {"fuel": 1000, "fish": 0}, "port"
        yield "sail", {"fuel": -1500}, {"sea": 0.8, "port": 0.2}
    elif place == "sea":
        yield "calm", {"fuel": -500, "fish": 3}, ["port", "shoal"]
        yield "storm", {"fuel": -2500, "fish": 1}, ["port", "shoal"]
    else:
        yield "haul", {"fuel": -500, "fish": 5}, "port"


def trawler(**options):
    """The opponent makes the weather, and a trip in a storm takes 4500 of fuel."""
    return megcert.explore("port", at_sea, visit="shoal".__eq__, opponent="sea".__eq__, **options)


QUESTIONS = {
    "solve": (megcert.solve, {"cap": 4500}, lambda found: found.verdict == "win"),
    "size": (megcert.size, {"store": "fuel"}, lambda found: found.least_cap == 4500),
    "credits": (megcert.credits, {}, lambda found: found.complete and found.credits == [(0, 0)]),
    "value": (megcert.value, {"dimension": "fish", "precision": 1}, lambda found: found.lower == 0),
    "payoffs": (megcert.pareto, {"precision": 500}, lambda found: 500 <= max(found.winning)[0] < 1000),
    "caps": (megcert.pareto, {"capacities": True}, lambda found: found.winning == [(4500, 0)]),
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_every_question_takes_fair_chance_and_says_when_a_loss_rests_on_luck(cli, name):
    question, options, is_right = QUESTIONS[name]
    found = question(trawler(), chance="fair", certificate="proof.json", **options)
    assert is_right(found) and megcert.verify("proof.json")
    assert found.to_json()["claim"]["semantics"] == "almost-sure" and "rests_on_luck" not in found.to_json()
    rigged = question(trawler(), **options)
    assert rigged.to_json()["rests_on_luck"] and "--chance fair" in str(rigged)


def test_levels_hold_on_every_run_so_such_a_loss_is_no_luck(cli):
    assert megcert.solve(trawler(chance="fair"), cap=4499, certificate="proof.json").verdict == "lose"
    assert megcert.verify("proof.json") and "luck" not in str(megcert.solve(trawler(), cap=4499))


def test_a_state_to_avoid_is_avoided_on_every_run():
    def moves(x):
        yield "jump", {}, {"goal": 0.999999, "pit": 0.000001}

    assert (
        megcert.solve(megcert.explore("edge", moves, reach="goal".__eq__, avoid="pit".__eq__, chance="fair")).verdict
        == "lose"
    )


def test_the_porter_needs_the_way_to_the_ramp_one_rush_and_the_way_back(cli):
    assert megcert.size(PORTER, chance="fair").least_cap == Fraction(36 + 55 + 36, 10)


def careful(at, levels):
    if at.x == 4 or (at.x == 3 and levels.battery >= 11.6):
        return "climb"
    return "back" if at.x == 3 or (at.x in (1, 2) and levels.battery < 12) else "ahead"


@pytest.mark.parametrize("file", ["machine.json", "rules.csv", None])
def test_machines_tables_and_functions_are_checked(cli, file):
    if file:
        megcert.solve(PORTER, chance="fair", cap=16, output=file)
    assert megcert.check(PORTER, file or careful, chance="fair", cap=16, certificate="proof.json")
    assert megcert.verify("proof.json")
    rigged = megcert.check(PORTER, file or careful, cap=16)
    assert not rigged and rigged.to_json()["rests_on_luck"] and "trap" not in rigged.counterexample.to_json()


@pytest.fixture
def timid(cli):
    """It climbs, and turns back half way up. Nothing drains, so only the goal is at stake."""
    Path("timid.csv").write_text("state,when,action\n*,x=3,climb\n*,x=4,back\n*,,ahead\n")
    Path("free.toml").write_text(f"model = '{EXAMPLES / 'porter.prism'}'\nreach = ['x=7']\n[dimensions]\n")
    return "free.toml", "timid.csv"


def test_a_counterexample_is_a_path_to_a_trap_and_is_replayed_and_drawn_as_such(cli, timid):
    ran = cli("check", *timid, *FAIR, "--play", "play.json", "--report", "report.html", "--json")
    play = ran.json["counterexample"]
    steps = {(step["state"][:3], step["action"], step["to"][:3]) for step in play["walk"]["cycle"][0]["steps"]}
    assert play["trap"] and steps == {("x=3", "climb", "x=3"), ("x=3", "climb", "x=4"), ("x=4", "back", "x=3")}
    replayed = cli("play", *timid, "--replay", "play.json")
    assert replayed.status == 3 and "a trap of 2 states" in replayed.out
    report = Path("report.html").read_text()
    assert "a trap of 2 states" in report and "a fair coin picks one" in report


def test_a_play_that_rigs_a_coin_does_not_fail_under_fair_chance(cli, timid):
    Path("bold.csv").write_text("state,when,action\n*,,climb\n*,,ahead\n")
    assert cli("check", "free.toml", "bold.csv", "--play", "play.json").status == 3
    assert cli("play", "free.toml", "bold.csv", "--replay", "play.json").status == 3
    assert cli("play", "free.toml", "bold.csv", "--replay", "play.json", *FAIR).status == 0


def test_a_cycle_that_only_passes_a_charger_tosses_no_coin(cli):
    assert "coin" not in cli("solve", PORTER, *FAIR, "--cap", 12.6).out


def test_results_and_files_name_only_the_users_states(cli):
    states = {"a": (1, 3), "toss": (2, 3), "b": (1, 2), "pit": (1, 1)}
    edges = [("a", "toss", -1), ("a", "pit", 0), ("toss", "a", 0), ("toss", "b", 0), ("b", "a", 0), ("a", "a", 1)]
    game = {
        "format": "megcert-game",
        "version": 1,
        "dimensions": 1,
        "initial": "a",
        "also_from": ["b"],
        "states": [{"name": s, "player": p, "priority": q, "chance": s == "toss"} for s, (p, q) in states.items()],
        "edges": [{"from": s, "to": t, "weight": [w]} for s, t, w in [*edges, ("pit", "pit", 0)]],
    }
    Path("game.json").write_text(json.dumps(game))
    won = cli("solve", "game.json", "--all-states", "-o", "won.json", "--json").json
    assert won["winners"] == {"a": 1, "toss": 1, "b": 1, "pit": 2}
    assert cli("credits", "game.json", "--all-states", "--json").json["fronts"].keys() == states.keys()
    lost = cli("solve", "game.json", "--cap", 0, "--json").json
    assert lost["verdict"] == "lose" and {*lost["play"]["prefix"], *lost["play"]["cycle"]} <= states.keys()
    assert set(re.findall(r'"(?:state|to)": "(.*?)"', Path("won.json").read_text())) <= states.keys()


def action_at_the_ramp(game, **options):
    run = megcert.solve(game, chance="fair", **options).strategy.start(game)
    return [run.observe(f"x={x},fallen=false") for x in range(4)][-1]


def test_the_controller_takes_the_likely_way_where_the_battery_allows_it():
    game = megcert.load(PORTER)
    assert [action_at_the_ramp(game, cap=cap) for cap in (15.1, 15.2)] == ["rush", "climb"]


@pytest.mark.parametrize("likely", ["left", "right"])
def test_the_probabilities_of_a_python_model_guide_the_controller_of_each_question(likely):
    def moves(x):
        for action in ("left", "right"):
            odds = Fraction(9, 10) if action == likely else Fraction(1, 100)
            yield action, {"wear": 0, "fuel": 0}, {1: odds, 0: 1 - odds, "never": 0}

    game = megcert.explore(0, moves, reach=lambda x: x == 1, chance="fair")
    strategies = [megcert.solve(game).strategy, *megcert.credits(game, strategies=True).strategies]
    strategies += megcert.credits(game, least_cap=True, dimension="wear", strategies=True).strategies
    assert [strategy.start(game).observe(0) for strategy in strategies] == [likely] * 3


@pytest.mark.parametrize("effort", ["PROGRESS_EDGES", "PROGRESS_SWEEPS", "PROGRESS_LEVELS"])
def test_little_effort_on_progress_costs_no_verdict(monkeypatch, effort):
    monkeypatch.setattr(efforts, effort, 1)
    assert megcert.check(PORTER, megcert.solve(PORTER, chance="fair", cap=30).strategy, chance="fair", cap=30)


def test_a_random_play_follows_the_probabilities(cli, timid):
    actions = cli("play", *timid, *FAIR, "--random", "--steps", 400, "--json").json["play"]["actions"]["prefix"]
    assert 0.8 < actions.count("back") / actions.count("climb") < 0.97


@pytest.mark.parametrize("outcomes", [{1: 0.5}, {1: 1.5, 2: -0.5}, {1: "1"}, {1: float("nan")}, {}])
def test_probabilities_that_are_no_distribution_are_refused(outcomes):
    with pytest.raises(megcert.InputError, match="is no distribution"):
        megcert.explore(0, lambda _: [("go", {}, outcomes)])


@pytest.mark.parametrize("path", sorted(CORPUS.glob("chance/*.json.gz")) if CORPUS else [], ids=lambda path: path.name)
def test_levels_and_least_caps_are_those_of_fimdp(path):
    model = json.loads(gzip.decompress(path.read_bytes()))

    def moves(state):
        for number, (_, cost, outcomes) in enumerate(model["actions"][state]):
            yield number, {"battery": -cost}, [each for each, _ in outcomes]

    game = megcert.explore(
        model["initial"],
        moves,
        visit=set(model["targets"]).__contains__,
        chance="fair",
        also_from=range(len(model["actions"])),
        dimensions={"battery": {"refill": set(model["reloads"]).__contains__}},
    ).starting_at(f"state={model['initial']}")
    for cap, levels in model["levels"].items():
        found = megcert.credits(game, cap=int(cap), all_states=True)
        assert found.complete
        assert found.fronts == {f"state={s}": [] if level is None else [(level,)] for s, level in enumerate(levels)}
    if "least_cap" in model:
        assert megcert.size(game).least_cap == model["least_cap"]


@pytest.mark.skipif(SUITE is None, reason="MEGCERT_PRISM_SUITE does not name the PRISM benchmark suite")
@pytest.mark.parametrize(
    ("name", "const", "reach", "verdicts"),
    [
        ("mdps/consensus/coin2.nm", "K=2", "pc1=3 & pc2=3", ["lose", "win"]),
        ("mdps/consensus/coin2.nm", "K=2", "pc1=3 & pc2=3 & coin1!=coin2", ["lose", "lose"]),
        ("mdps/wlan/wlan0.nm", "COL=0", "s1=12 & s2=12", ["win", "win"]),
        ("smgs/hallway_human/hallway_human.prism", "X_MAX=5,Y_MAX=5", "x=a & y=b", ["lose", "win"]),
    ],
)
def test_goals_in_the_prism_suite_have_their_known_verdicts(name, const, reach, verdicts):
    game = megcert.load(Path(SUITE, "models", name), const=const, reach=reach)
    rigged, fair = (megcert.solve(game, chance=chance) for chance in ("opponent", "fair"))
    assert [rigged.verdict, fair.verdict] == verdicts
    assert rigged.to_json().get("rests_on_luck", False) == (verdicts == ["lose", "win"])
