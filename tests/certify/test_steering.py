"""Each obligation of a steering controller, and of a walk, has a bad certificate that it alone refuses."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from preparing import prepared

from arena.claim import Claim
from arena.errors import Fault
from arena.play import Stretch, Walk
from arena.steering import Steering, Zone, earnings_of
from certify.core.prover import Refused
from certify.core.steering import Steered, steering_wins
from certify.core.walks import walk_wins
from megcert import Game

A = np.array
ONE, HALF = Fraction(1), Fraction(1, 2)
NO_SPLITS = np.zeros((0, 4), dtype=np.int64)


def refused(name):
    return pytest.raises(Refused, match=f"^{name}$")


def evidence(game, zones, potentials, rank=None, detour=None, scale=None, margin=HALF, pace=1):
    scale = scale or (ONE,) * len(game.dimensions)
    rank, detour = A(rank or [0] * game.size), A(detour or [-1] * game.size)
    controller = Steering(scale, earnings_of(game.weight, scale), rank, detour, tuple(zones), pace, margin)
    return Steered(controller, [[A(each) for each in zone] for zone in potentials])


# Each loop pays off one debt. Strategy 0 is for weightings with more of the first, and 1 for the rest.
LOOPS = Game([("a", 1)], [("a", "a", [2, -1]), ("a", "a", [-1, 2])])
SPLIT = Zone(0, 0, A([[0, 1, ~0, ~1]]), A([[0], [1]]))
FLAT = [[[[0], [0]], [[0], [0]]]]


def test_two_strategies_cover_the_weightings():
    proof, credit = steering_wins(prepared(LOOPS), evidence(LOOPS, [SPLIT], FLAT))
    assert "potential" in {part.name for part, _ in proof.parts}
    assert steering_wins(prepared(LOOPS, Claim(credit, credit)), evidence(LOOPS, [SPLIT], FLAT))
    with refused("initial"):
        steering_wins(prepared(LOOPS, Claim((credit[0], credit[1] - 1))), evidence(LOOPS, [SPLIT], FLAT))
    with refused("capacity, initial"):
        steering_wins(prepared(LOOPS, Claim(cap=(credit[0] - 1, None))), evidence(LOOPS, [SPLIT], FLAT))


@pytest.mark.parametrize(
    ("name", "zone", "changes"),
    [
        ("potential", replace(SPLIT, strategies=A([[1], [0]])), {}),
        ("potential", SPLIT, {"margin": Fraction(51, 100)}),
        ("margin", SPLIT, {"margin": Fraction(0)}),
        ("margin", SPLIT, {"pace": 0}),
        ("legal", replace(SPLIT, strategies=A([[0], [2]])), {}),
        ("legal", replace(SPLIT, strategies=A([[0], [-1]])), {}),
        ("tree", replace(SPLIT, splits=A([[0, 0, ~0, ~1]])), {}),
        ("tree", replace(SPLIT, splits=A([[0, 2, ~0, ~1]])), {}),
        ("tree", replace(SPLIT, splits=A([[0, 1, ~0, ~2]])), {}),
        ("tree", replace(SPLIT, splits=A([[0, 1, 0, ~1]])), {}),
        ("shape", replace(SPLIT, splits=NO_SPLITS), {}),
        ("shape", SPLIT, {"scale": (ONE, -ONE)}),
        ("shape", replace(SPLIT, first=-1), {}),
    ],
)
def test_a_bad_cover_is_refused(name, zone, changes):
    with refused(name):
        steering_wins(prepared(LOOPS), evidence(LOOPS, [zone], FLAT, **changes))


def test_the_debts_are_those_of_the_games_weights():
    richer = Game([("a", 1)], [("a", "a", [2, 0]), ("a", "a", [0, 2])])
    with refused("earnings"):
        steering_wins(prepared(LOOPS), evidence(richer, [SPLIT], FLAT))


def test_a_dimension_without_a_debt_must_never_fall():
    with refused("unsteered"):
        steering_wins(
            prepared(LOOPS), evidence(LOOPS, [Zone(0, 0, NO_SPLITS, A([[0]]))], [[[[0]]]], scale=(ONE, 0 * ONE))
        )


def two_states(priorities=(0, 1), owners=(1, 1)):
    """Edges 0 and 1 are loops that gain, 2 leads from a to b, and 3 back."""
    states = [(name, *rest) for name, *rest in zip("ab", owners, priorities, strict=True)]
    return Game(states, [("a", "a", [1]), ("b", "b", [1]), ("a", "b", [1]), ("b", "a", [1])])


def zone(first, last, *moves):
    return Zone(first, last, NO_SPLITS, A([moves]))


@pytest.mark.parametrize(
    ("name", "game", "zones", "rank", "detour"),
    [
        (None, two_states(), [zone(0, 1, 2, 1)], [0, 1], [-1, 3]),
        ("detour", two_states(), [zone(0, 1, 2, 1)], [0, 1], [-1, 1]),
        ("detour", two_states(owners=(1, 2)), [zone(0, 1, 2, -1)], [0, 1], None),
        ("legal", two_states(), [zone(0, 1, 2, 1)], [0, 1], [-1, 0]),
        ("parity", two_states((2, 1)), [zone(0, 1, 2, 1)], [0, 1], [-1, 3]),
        ("parity", two_states((1, 1)), [zone(0, 1, 2, 1)], [0, 1], [-1, 3]),
        ("zone", two_states(), [zone(0, 0, 2)], [0, 1], [-1, 3]),
        ("zone", two_states(owners=(2, 1)), [zone(0, 0, -1)], [0, 1], [-1, 3]),
        ("zone", two_states((0, 0)), [zone(0, 0, 0), zone(1, 1, 3)], [0, 1], None),
        ("closed", two_states(owners=(2, 1)), [zone(0, 0, -1)], [0, -1], None),
        ("closed", two_states((0, 0)), [zone(0, 0, 1)], [-1, 0], None),
    ],
)
def test_the_course_between_phases_is_checked(name, game, zones, rank, detour):
    given = evidence(game, zones, [[np.zeros(each.strategies.shape, int)] for each in zones], rank, detour)
    if name is None:
        assert steering_wins(prepared(game), given)
    else:
        with refused(name):
            steering_wins(prepared(game), given)


def test_zones_may_not_overlap_in_part():
    game = Game([(name, 1) for name in "abc"], [*((name, name, [1]) for name in "abc"), ("c", "b", [1])])
    zones = [zone(0, 1, 0, 1), zone(1, 2, 1, 2)]
    with refused("nested"):
        steering_wins(prepared(game), evidence(game, zones, [[[[0, 0]]]] * 2, [0, 1, 2], [-1, -1, 3]))


def test_a_potential_carries_a_gain_round_a_cycle():
    game = Game([("a", 1), ("b", 1)], [("a", "b", [-3]), ("b", "a", [5])])
    assert steering_wins(prepared(game), evidence(game, [zone(0, 0, 0, 1)], [[[[7, 0]]]]))
    with refused("potential"):
        steering_wins(prepared(game), evidence(game, [zone(0, 0, 0, 1)], [[[[6, 0]]]]))


def test_a_walk_must_balance_and_leave_the_opponent_no_choice():
    walk = Walk((), (Stretch((0,), 10**9), Stretch((1,), 10**9)))
    assert walk_wins(prepared(LOOPS), walk)[1] == (0, 10**9)
    with refused("alone"):
        walk_wins(prepared(Game([("a", 2)], [("a", "a", [2, -1]), ("a", "a", [-1, 2])])), walk)
    for claim, tried in ((Claim(), Walk((), (Stretch((0,), 3), Stretch((1,), 1)))), (Claim((0, 10**9 - 1)), walk)):
        with pytest.raises(Fault):
            walk_wins(prepared(LOOPS, claim), tried)
