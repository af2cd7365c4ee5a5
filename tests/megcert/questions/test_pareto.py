"""Trade-off curves, against curves that are known."""

import itertools
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from samples import ROVER

import megcert
from megcert import Game, InputError, pareto
from megcert.fuzzing import oracle
from megcert.testing import games
from megcert.workers import sharing

LINE = Game([("a", 1)], [("a", "a", [1000, 0, 0]), ("a", "a", [0, 500, 0]), ("a", "a", [0, 0, 4])], ["x", "y", "z"])


def is_decided_nearby(found, point, step):
    """For mean payoffs: it is above a losing point, or within a step of being below a winning one."""
    wins = any(point[0] - step <= x and point[1] - step <= y for x, y in found.winning)
    return wins or any(point[0] >= x and point[1] >= y for x, y in found.losing)


@pytest.mark.parametrize(("other", "share"), [(0, 1), (2, Fraction(1, 2))])
def test_mean_payoffs_lie_on_both_sides_of_the_line_and_leave_no_gap(other, share):
    found = pareto(LINE, "x,y", precision=40, mean_payoff=[other])
    assert found.certified and found.precision == (40, 40)
    assert all(max(x, 0) / 1000 + max(y, 0) / 500 <= share for x, y in found.winning)
    assert all(max(x, 0) / 1000 + max(y, 0) / 500 > share for x, y in found.losing)
    assert all(is_decided_nearby(found, point, 40) for point in itertools.product(range(-450, 1100, 13), repeat=2))


@settings(max_examples=30)
@given(games(4, 2, 2))
def test_capacities_at_precision_one_are_those_of_brute_force(game):
    found = pareto(game, capacities=True, precision=1)
    for cap in itertools.product(range(5), repeat=2):
        wins = bool(oracle.capped_front(game, cap))
        assert wins == any(a <= cap[0] and b <= cap[1] for a, b in found.winning)
        assert not (wins and any(a >= cap[0] and b >= cap[1] for a, b in found.losing))


@pytest.mark.parametrize(("flags", "question"), [([], "--mean-payoff"), (["--capacities"], "--cap")])
def test_each_winning_point_has_a_controller_a_dot_and_a_proof(cli, flags, question):
    evidence = "--report", "report.html", "--certificate", "proof.json"
    answer = cli("pareto", ROVER, "--between", "battery,buffer", *flags, "-o", "out", *evidence, "--json").json
    assert len(answer["files"]) == len(answer["winning"]) > 0 and answer["losing"]
    for point, path in zip(answer["winning"], answer["files"], strict=True):
        assert cli("check", ROVER, path, question, ",".join(map(str, point))).status == 0
    assert Path("report.html").read_text().count(" wins</title>") == len(answer["winning"])
    assert cli("verify", "proof.json", "--game", ROVER).status == 0


def test_a_limit_gives_the_points_so_far():
    found = pareto(LINE, ["x", "y"], precision="1e-9", timeout=3)
    assert not found.certified and found.winning and found.losing and str(found).startswith("unknown")


@pytest.mark.parametrize("capacities", [False, True])
def test_a_game_that_is_always_lost_has_no_curve(tmp_path, capacities):
    game = Game([("a", 1, 1)], [("a", "a", [1, 1])])
    found = pareto(game, capacities=capacities, certificate=tmp_path / "proof.json")
    assert found.certified and not found.winning and megcert.verify(tmp_path / "proof.json").verdict == "lose"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "two dimensions"),
        ({"between": "x,x"}, "two"),
        ({"between": "x,w"}, "no dimension"),
        ({"between": "x,y", "cap": {"x": 3}}, "has a cap"),
    ],
)
def test_options_that_do_not_fit_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        pareto(LINE, **options)


def test_a_curve_is_the_same_on_one_core_and_on_two(monkeypatch):
    curves = []
    for count in (1, 2):
        monkeypatch.setattr(sharing, "cores", lambda count=count: count)
        found = pareto(LINE, "x,y", precision=60)
        curves.append((found.winning, found.losing))
    assert curves[0] == curves[1] and len(curves[0][0]) > 6
