"""The core confirms a box of candidates only if each of them loses the play."""

from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.play import Play, Stretch, Walk
from certify.core.exclusion import Cases, least_outside, lost_throughout, lost_under_larger_caps
from certify.core.prover import Refused
from megcert import Game
from megcert.models.asking import Given, posed
from megcert.strategies.rules.binding import Binding
from megcert.strategies.rules.evaluation import Range
from megcert.strategies.rules.table import Rule, Table

# The controller may rest at a, or go to b, from where the way back costs 5.
GAME = Game([("a", 1, 1), ("b", 2, 0)], [("a", "a", [2]), ("a", "b", [-1]), ("b", "a", [-5])], ["x"])
TRIP, NO_HOLES = Stretch((1, 2)), ((), ())


def under(cap, **more):
    return posed(GAME, Given(cap=cap, **more))


def cases_of(when, cap=20, otherwise=True):
    table = Table([Rule(1, None, when, "a"), *[Rule(2, None, "", "b")] * otherwise])
    holes = {"t": Range(0, 30, 1)} if "?" in when else {}
    return Cases(under(cap), Binding(under(cap), table).rules((cap,), holes), (cap, *[30] * len(holes)))


def refusal(*arguments, confirm=lost_throughout):
    try:
        confirm(*arguments)
    except Refused as refused:
        return str(refused)
    return None


def drain(*stretches):
    return Play("energy", 0, Walk(stretches), 0)


@pytest.mark.parametrize("trips", [(TRIP, TRIP), (replace(TRIP, repeat=2),)])
def test_a_box_of_values_ends_where_one_of_them_moves_otherwise(trips):
    cases, play = cases_of("x < ?t", 10), drain(*trips)
    assert refusal(cases, [under(10)], ((0,), (4,)), play) is None
    assert refusal(cases, [under(10)], ((0,), (5,)), play) == "same-move"
    assert refusal(cases, [under(10)], ((5,), (9,)), play) is not None
    assert refusal(cases, [under(10)], ((0,), (31,)), play) == "capacity"


def test_a_range_of_caps_ends_where_one_of_them_moves_otherwise_or_survives():
    cases, play = cases_of("x < 3"), drain(TRIP, TRIP)
    confirmed = {
        (a, b) for a, b in product(range(21), repeat=2) if not refusal(cases, [under(a), under(b)], NO_HOLES, play)
    }
    assert confirmed == set(product(range(9, 12), repeat=2))


def test_a_cap_in_the_middle_is_not_passed_over():
    assert refusal(cases_of("x = 3"), [under(2), under(4)], NO_HOLES, drain(TRIP)) == "same-move"


@pytest.mark.parametrize(
    ("play", "obligation"),
    [
        (drain(TRIP), "replay"),
        (drain(Stretch((2, 2, 2))), "replay"),
        (drain(Stretch((1,), repeat=2), Stretch((2, 1, 2))), "replay"),
        (drain(Stretch((0, 1, 2, 1, 2))), "replay"),
        (replace(drain(Stretch((2, 1, 2))), start=1), "initial"),
        (drain(TRIP, replace(TRIP, errors=((1,), (0,)))), "sensor"),
        (drain(TRIP, replace(TRIP, extras=((0,), (-1,)))), "range"),
        (replace(drain(TRIP, TRIP), reason="overflow"), "replay"),
        (replace(drain(TRIP), reason="move"), "replay"),
        (Play("parity", 0, Walk((), (TRIP,))), "replay"),
    ],
)
def test_a_play_that_is_not_allowed_or_not_lost_excludes_nothing(play, obligation):
    assert refusal(cases_of("x < 3"), [under(10)], NO_HOLES, play) == obligation


def test_a_cycle_must_close_under_both_caps():
    cases, rest = cases_of("x < 15"), Stretch((0,))
    play, games = Play("parity", 0, Walk((rest, rest), (rest,))), [under(cap, credit=[0]) for cap in range(6)]
    assert refusal(cases, [games[1], games[4]], NO_HOLES, play) is None
    assert refusal(cases, [games[1], games[5]], NO_HOLES, play) == "replay"


def test_a_missing_move_must_be_missing_throughout():
    cases, stuck = cases_of("x < ?t", 10, otherwise=False), Play("move", 0, Walk())
    assert refusal(cases, [under(10)], ((0,), (10,)), stuck) is None
    assert refusal(cases, [under(10)], ((0,), (11,)), stuck) == "same-move"


def test_only_a_play_that_never_meets_the_cap_excludes_all_larger_ones():
    def refused(game):
        return refusal(cases_of("x < 3"), game, 0, drain(TRIP, TRIP), confirm=lost_under_larger_caps)

    assert refused(under(11, credit=[10])) is None
    assert refused(under(10)) == refused(under(11, credit=[10], sensor_error=[1])) == "capacity"


def test_rules_that_were_bound_under_a_smaller_cap_exclude_nothing():
    assert refusal(cases_of("x < 3", 9), [under(10)], NO_HOLES, drain(TRIP, TRIP)) == "capacity"


@given(st.data(), st.integers(1, 3))
def test_the_least_point_outside_some_boxes_is_that_of_listing_all(data, axes):
    ends = st.tuples(*[st.integers(0, 1)] * axes), st.tuples(*[st.integers(0, 3)] * axes)
    boxes = data.draw(st.lists(st.tuples(*ends), max_size=8))
    points = product(range(3), repeat=axes)
    outside = (
        p for p in points if not any(all(a <= x <= b for a, x, b in zip(lo, p, hi, strict=True)) for lo, hi in boxes)
    )
    assert least_outside(boxes, (2,) * axes) == next(outside, None)
