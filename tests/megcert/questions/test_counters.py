"""Controllers that steer by their debts, and walks, as a user meets them."""

import json
import random
import time
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from samples import ROVER

import megcert
from arena import limits
from arena.game import changed
from megcert import Game, InputError, check, solve, value
from megcert.fuzzing import engineering, families
from megcert.synthesis import verdicts

FINE = engineering.fine(300, 3, -200, 1)


@pytest.fixture
def steered(cli):
    megcert.save(FINE, "game.json")
    return cli("solve", "game.json", "--counters", "-o", "steering.json", "--json").json


def test_the_result_says_that_the_credit_is_not_the_least(cli, steered):
    assert (steered["verdict"], steered["controller"], steered["credit_least"]) == ("win", "steering", False)
    for words in (["solve", "game.json", "--counters"], ["check", "game.json", "steering.json"]):
        assert "not the least" in cli(*words, "--report", "report.html").out.splitlines()[0]
        assert "strategy 0" in Path("report.html").read_text()


def test_the_same_input_gives_the_same_file(cli, steered):
    cli("solve", "game.json", "--counters", "-o", "again.json")
    assert Path("again.json").read_bytes() == Path("steering.json").read_bytes()


def test_a_small_game_gets_a_machine_with_or_without_the_flag():
    assert [solve(ROVER, counters=flag).controller for flag in (False, True)] == ["machine", "machine"]


def test_at_a_limit_the_steering_controller_is_the_answer(cli, monkeypatch):
    monkeypatch.setattr(verdicts, "controllers", lambda *_: time.sleep(60))
    megcert.save(FINE, "game.json")
    ran = cli("solve", "game.json", "--timeout", 5, "-o", "found.json", "--json")
    assert (ran.status, ran.json["controller"]) == (0, "steering") and "time limit" in ran.json["reason"]
    assert check(FINE, "found.json")


def test_a_run_stays_within_the_credit(cli, steered):
    run, draw = megcert.load("steering.json").start(FINE), random.Random(0)
    state, energy = FINE.initial, np.zeros(3, dtype=np.int64)
    for _ in range(5000):
        successor = run.observe(FINE.names[state])
        edge = draw.choice([e for e in FINE.edges_from(state) if successor in (None, FINE.names[FINE.target[e]])])
        state, energy = FINE.target[edge], energy + FINE.weight[edge]
        assert all(energy + steered["credit"] >= 0)
    assert energy.min() > 0 and cli("play", "game.json", "steering.json", "--random").status == 0


def test_it_is_not_accepted_for_a_game_or_a_credit_that_it_loses(cli, steered, monkeypatch):
    monkeypatch.setattr(limits, "STEERING_NODES", 5_000)
    poorer = changed(FINE, weight=FINE.weight - 900)
    assert solve(poorer).verdict == "lose" and not check(poorer, "steering.json")
    assert check(FINE, "steering.json", credit=[0, 0, 0]).accepted is False


@pytest.mark.parametrize("key", ["scale", "pace", "margin", "zones", "states"])
@pytest.mark.parametrize("damage", [None, -1, [], [[0]], "x", [{}]])
def test_a_damaged_file_is_refused_with_its_place(tmp_path, key, damage):
    document = {
        "format": "megcert-steering",
        "version": 1,
        "scale": ["1"],
        "pace": 1,
        "margin": "1/2",
        "zones": [{"first": 0, "last": 0, "strategies": 1, "splits": []}],
        "states": [{"state": "a", "rank": 0, "moves": [{"edge": 0}], "plays": [[0]]}],
    }
    game, path = Game([("a", 1)], [("a", "a", [1]), ("a", "a", [-1])]), tmp_path / "steering.json"
    path.write_text(json.dumps(document))
    assert check(game, path)
    path.write_text(json.dumps(document | {key: damage}))
    with pytest.raises(InputError, match=key):
        check(game, path)


def test_without_an_opponent_a_hundred_dimensions_are_decided(tmp_path):
    verdicts_seen = []
    for low, high in ((-1000, 1000), (-1300, 700)):
        game = families.rand(100, 100, low, high, 3, 1, 1)
        game = changed(game, player=np.ones_like(game.player))
        solution = solve(game)
        megcert.save(solution.strategy, path := tmp_path / "strategy.json")
        verdicts_seen.append((solution.verdict, check(game, path).accepted))
    assert verdicts_seen == [("win", True), ("lose", True)]


def test_a_walk_has_repeat_counts_at_a_margin_of_zero(tmp_path):
    big = 10**12
    game = Game([("a", 1, 1), ("b", 1, 0)], [("a", "a", [1, -1]), ("a", "b", [-big, big]), ("b", "a", [0, 0])])
    solution = solve(game, certificate=tmp_path / "proof.json")
    megcert.save(solution.strategy, path := tmp_path / "walk.json")
    assert str(big) in path.read_text() and check(game, path) and megcert.verify(tmp_path / "proof.json", game)
    path.write_text(path.read_text().replace(str(big), str(big - 1)))
    assert check(game, path).counterexample.reason == "energy"


@pytest.mark.parametrize("seed", range(4))
def test_a_value_with_parity_scales_with_the_weights(seed):
    game = families.duel(30, 1, 2, seed, 4)
    small, large = value(game), value(changed(game, weight=game.weight * 10**9), timeout=60)
    assert large.certified and large.attained == small.attained
    assert large.value == (None if small.value is None else small.value * 10**9)


def test_bounds_on_a_value_are_verdicts_and_have_decimals():
    game = engineering.microgrid(2, 1)
    found = value(game, dimension="battery")
    assert found.upper - found.lower <= Fraction(1, 100) and f"({float(found.upper)})" in str(found)
    assert check(game, found.strategy, mean_payoff=[found.lower, 0])
    assert solve(game, mean_payoff=[found.upper, 0], counters=True).verdict == "lose"


def trading(rest, work):
    """Resting earns none of the ratio's denominator, and the battery decides how much of it there is."""

    def moves(at):
        yield "rest", {"profit": rest[0], "battery": rest[1]}, at
        yield "work", {"motor": 1, "battery": work}, at

    return megcert.explore(0, moves, dimensions={"profit": {"per": "motor"}})


@pytest.mark.parametrize(("rest", "work", "ratio"), [((-5, 1), -100, -500), ((5, -1), 100, 500)])
def test_a_ratio_may_lie_beyond_that_of_every_cycle(rest, work, ratio):
    found = value(trading(rest, work), dimension="profit", precision=1)
    assert found.certified and found.lower <= ratio < found.upper <= found.lower + 1


def test_a_ratio_without_a_bound_is_unknown():
    found = value(trading((5, 1), 1), dimension="profit")
    assert not found.certified and found.lower > 10**12 and "every threshold" in found.reason
