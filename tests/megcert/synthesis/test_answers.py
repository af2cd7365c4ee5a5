"""Winners, fronts, least caps and values, against brute force."""

from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st
from preparing import prepared

from arena.claim import Claim, affords
from megcert import Game, Strategy, check, credits, solve, value
from megcert.fuzzing import oracle
from megcert.synthesis.regions import all_winners
from megcert.testing import games

MEMORY = 1 << 30


@given(games(4))
def test_all_winners_are_those_of_brute_force(game):
    expected = [1 if oracle.controller_wins(game.starting_at(name)) else 2 for name in game.names]
    assert all_winners(prepared(game), MEMORY).winner.tolist() == expected


@given(games(4, min_dimensions=1), st.integers(0, 3))
def test_all_winners_under_a_credit_and_a_cap(game, amount):
    claim = Claim((amount,) * len(game.dimensions), (4,) * len(game.dimensions))
    fronts = (oracle.capped_front(game.starting_at(name), claim.cap) for name in game.names)
    assert all_winners(prepared(game, claim), MEMORY).winner.tolist() == [
        2 - any(affords(claim.credit, c) for c in f) for f in fronts
    ]


@settings(max_examples=25)
@given(games(3, min_dimensions=1, max_weight=2))
def test_the_whole_front_is_that_of_the_explicit_product_at_a_large_cap(game):
    front = credits(game)
    assert (
        front.complete and front.certified and front.credits == oracle.capped_front(game, (14,) * len(game.dimensions))
    )


@settings(max_examples=20)
@given(games(3, min_dimensions=1, max_weight=2))
def test_the_least_cap_is_the_first_with_a_front(game):
    caps = (cap for cap in range(12) if oracle.capped_front(game, (cap,) * len(game.dimensions)))
    assert credits(game, least_cap=True).least_cap == next(caps, None)


@given(games(5, 1, 1, 5))
def test_the_value_is_that_of_brute_force(game):
    result = value(game)
    assert result.certified and result.value == oracle.mean_payoff_value(game)
    assert result.value is None or result.attained == (solve(game, mean_payoff=result.value).verdict == "win")


def test_one_dimension_is_maximised_under_thresholds_on_the_others():
    game = Game([("a", 1)], [("a", "a", [3, -1]), ("a", "a", [0, 2])], ["gain", "fuel"])
    result = value(game, mean_payoff="1/2", precision="1/50")
    assert result.lower <= Fraction(3, 2) < result.upper <= result.lower + Fraction(1, 50)
    assert value(game, dimension="fuel", mean_payoff=2).lower == 0
    assert value(game, mean_payoff=3).value is None


def test_a_rejection_with_numbers_of_thousands_of_digits_can_be_printed():
    found = check(Game([("a", 1)], [("a", "a", [-(10**5000)])]), Strategy(1, {}), credit=[10**5001])
    assert "runs out" in str(found)
