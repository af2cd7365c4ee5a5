"""Randomized controllers."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arena.game import changed
from megcert import Game, InputError, Strategy, check, solve
from megcert.fuzzing import oracle
from megcert.testing import games


@given(games(4, min_dimensions=1), st.sampled_from(["almost-sure", "expectation"]))
def test_alone_randomness_replaces_memory(game, semantics):
    game, zeros = changed(game, player=game.player * 0 + 1), [0] * len(game.dimensions)
    solution = solve(game, mean_payoff=zeros, randomized=True, semantics=semantics)
    won = solution.verdict == "win"
    assert solution.certified and (won == oracle.controller_wins(game) or (won and semantics == "expectation"))
    assert not won or (
        solution.memory <= 1 + (semantics == "expectation")
        and check(game, solution.strategy, mean_payoff=zeros, semantics=semantics)
    )


@settings(max_examples=50)
@given(games(5, 1, 1, priorities=4))
def test_against_an_opponent_randomness_comes_within_epsilon(game):
    best, solution = oracle.mean_payoff_value(game), solve(game, mean_payoff=0, randomized=True, epsilon="1/20")
    if solution.verdict == "win":
        assert solution.memory == 1 and best >= 0 and check(game, solution.strategy, mean_payoff="-1/20")
    else:
        assert solution.verdict == "lose" and not oracle.controller_wins(game)


def test_a_threshold_just_above_the_value_is_a_loss_for_randomness_too():
    game = Game([("a", 2), ("b", 1)], [("a", "a", [1]), ("a", "b", [2]), ("b", "a", [2]), ("b", "b", [0])])
    at, above = (solve(game, mean_payoff=[v], randomized=True, epsilon="1/10") for v in (1, "1001/1000"))
    assert (at.verdict, at.claim.threshold, above.verdict) == ("win", (1,), "lose")


@pytest.mark.parametrize("semantics", ["almost-sure", "expectation"])
def test_an_opponent_is_never_certified_under_a_weaker_semantics(semantics):
    game = Game([("a", 2)], [("a", "a", [-1])])
    with pytest.raises(InputError, match="on every play"):
        check(game, Strategy(2, {}), mean_payoff=[0], semantics=semantics)


def test_the_opponent_of_a_pure_controller_beats_it_under_any_semantics():
    edges = [("hub", "up", [0]), ("up", "hub", [2]), ("hub", "down", [-3]), ("down", "down", [3])]
    game = Game([("hub", 2), ("up", 1), ("down", 1)], edges)
    found = check(game, Strategy(1, {}), credit=[2], semantics="almost-sure", opponent=True)
    assert not found and not check(game, found.opponent, credit=[3]) and check(game, found.opponent, credit=[2])
