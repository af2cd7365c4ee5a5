"""Ranges, sensor errors, further starts and missions that end, in the questions that were not made for them."""

import pytest

from arena import efforts
from megcert import Between, InputError, Strategy, check, explore, size, solve, value

TOSSING = Strategy(1, [{"state": "state=0", "action": action, "probability": "1/2"} for action in ("wait", "go")])


def model(moves, **keywords):
    return explore(0, moves.__getitem__, **keywords)


def mission():
    return model({0: [("wait", {"w": -1}, 0), ("go", {"w": -5, "v": 1}, 1)]}, reach=lambda state: state == 1)


def tank(**table):
    moves = {0: [("fill", {"w": Between(1, 3)}, 0), ("drain", {"w": Between(-3, -1)}, 0)]}
    return model(moves, dimensions={"w": table})


@pytest.mark.parametrize("error", [1, "10%"])
def test_a_store_that_must_not_overflow_is_not_sized_as_if_its_sensor_were_perfect(error):
    assert size(tank(overflow="lose")).least_cap == 5
    for game, asked in (tank(overflow="lose"), [error]), (tank(overflow="lose", sensor_error=error, cap=9), None):
        with pytest.raises(InputError, match="sensor error"):
            size(game, sensor_error=asked)


def test_a_least_cap_states_its_sensor_error_or_says_that_it_is_left_out():
    assert size(tank(), sensor_error=[1]).claim.sensor_error == (1,)
    assert "the sensor error of w is left out" in str(size(tank(), sensor_error=["10%"]))


def test_an_opponent_that_wins_from_one_of_several_starts_is_not_rejected():
    game = model({0: [("stay", {"w": 1}, 0)], 1: [("stay", {"w": -1}, 1)]}, also_from=[1])
    assert solve(game).verdict == "lose"
    with pytest.raises(InputError, match="--initial"):
        check(game, Strategy(2, {}))
    assert check(game, Strategy(2, {}), initial="state=1").accepted


def test_coins_are_not_held_to_a_mean_payoff_where_time_stops():
    moves = {0: [("wait", {"w": -1}, 0), ("go", {"w": -5, "t": 1}, 1)], 1: [("stay", {"w": 1}, 1)]}
    for game in mission(), model(moves, dimensions={"w": {"per": "t"}}):
        with pytest.raises(InputError, match="no mean payoff"):
            check(game, TOSSING, mean_payoff={"w": 1})


def test_a_randomized_controller_finds_the_end_of_a_mission():
    game = mission()
    assert solve(game, mean_payoff=[0, 0], randomized=True).strategy.start(game).observe(0) == "go"


def test_a_running_controller_does_not_wait_for_ever_for_an_outcome_within_the_range_of_another():
    moves = {0: [("charge", {}, [(0, {"w": Between(0, 2)}), (0, {"w": 2})]), ("go", {"w": -4}, 1)]}
    game = model(moves, reach=lambda state: state == 1, chance="fair")
    run = solve(game, cap=4, credit=0).strategy.start(game)
    assert [run.observe(0), run.observe(0, weights={"w": 2})] == ["charge", "charge"]
    with pytest.raises(InputError, match="'w': 0 to 2"):
        run.observe(0, weights={"w": 3})
    assert any(run.observe(0, weights={"w": 2}) == "go" for _ in range(50))


def test_a_running_table_takes_a_noisy_reading_below_0_as_0():
    game = tank(overflow="lose", cap=12, sensor_error=1)
    assert solve(game).strategy.start(game).observe(0, levels=[-1]) == "fill"


@pytest.mark.parametrize(("weight", "is_said"), [(2.5, True), (Between(2, 2.5), True), (Between(2, 3), False)])
def test_a_result_says_when_a_resolution_widens_a_weight(weight, is_said):
    found = value(model({0: [("stay", {"w": weight}, 0)]}, dimensions={"w": {"resolution": 1}}))
    assert (found.value, "between two steps of its resolution" in str(found)) == (2, is_said)


def test_the_search_for_further_counterexamples_ends_when_no_finer_grid_is_left(monkeypatch):
    monkeypatch.setattr(efforts, "FURTHER_PLAYS", 1 << 200)
    game = model({0: [("down", {"w": -2}, 0), ("up", {"w": 1}, 0)]})
    found = check(game, lambda _, levels: "up" if levels["w"] < 1 else "down", cap=5, counterexamples=3, timeout=60)
    assert found.accepted is False
