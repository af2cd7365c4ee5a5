"""The opponent's fixed point is the complement of the controller's, and its machines carry their own proofs."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from preparing import prepared

from arena.claim import Claim, affords
from arena.game import changed
from arena.integers import exact
from certify.search.ceilings import hinted
from certify.search.fixed_credit import by_list
from certify.search.reach import reachable_product
from megcert import Game
from megcert.fuzzing import families, oracle
from megcert.testing import games
from solver import capped
from solver.capped import Capped, Scaled
from solver.ceilings import Losing
from solver.engine import Effort, TooMuchEffort
from solver.kernel.binding import INSTRUCTIONS

KERNELS = [f"{storage}/{instructions}" for storage in ("lists", "tables") for instructions in INSTRUCTIONS]


def hints_prove(game, machine, claim):
    product = reachable_product(prepared(game), machine)
    return by_list(product, claim, hinted(product, machine.ceilings), machine.weightings) is not None


def lost(losing, state, credits):
    return losing.loses(np.full(len(credits), state), credits).tolist()


@pytest.mark.parametrize("jumping", [False, True])
@settings(max_examples=50)
@given(data=st.data(), game=games(5, 1, 4, priorities=4), unit=st.sampled_from([1, 1, 2]))
def test_every_engine_finds_the_credits_that_brute_force_loses(jumping, data, game, unit):
    game = changed(game, weight=game.weight * unit)
    cap = data.draw(st.tuples(*[st.integers(0, 5 if len(game.dimensions) < 3 else 2)] * len(game.dimensions)))
    front = oracle.capped_front(game, cap)
    credits = list(itertools.product(*(range(top + 1) for top in cap)))
    expected = [not any(affords(credit, corner) for corner in front) for credit in credits]
    goal = data.draw(st.sampled_from(credits))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(capped, "is_slow", lambda *_: jumping)
        for engine in ("reference", "lists", "tables", "levels"):
            assert Capped(Scaled(game), cap, engine=engine).front == front
            assert (
                lost(Losing(Scaled(game), cap, dict(enumerate(cap)), engine=engine), game.initial, credits) == expected
            )
            losing = Losing(Scaled(game), cap, dict(enumerate(cap)), engine=engine, goal=goal)
            assert lost(losing, game.initial, [goal]) == [expected[credits.index(goal)]]
            if expected[credits.index(goal)]:
                assert hints_prove(game, losing.machine(goal), Claim(goal, cap)), engine


@pytest.mark.parametrize("bounds", [(70, 66), (300, 40), (20, 17, 9), (9, 8, 7, 6), (1 << 61, 5)], ids=str)
@pytest.mark.parametrize("seed", range(4))
def test_the_kernels_agree_with_the_reference_on_debts_with_and_without_caps(bounds, seed):
    draw = np.random.default_rng(seed)
    game = families.rand(6, len(bounds), -4, 5, 2, 1 + 2 * (seed % 2), seed)
    game = changed(game, weight=exact(game.weight * np.array([1 + top // 20 for top in bounds], dtype=object)))
    caps = tuple(None if draw.random() < 0.5 else top for top in bounds)
    credits = [tuple(int(draw.integers(top + 1)) // 2 for top in bounds) for _ in range(300)]
    answers = []
    for engine in ("reference", *KERNELS):
        losing = Losing(Scaled(game), caps, dict(enumerate(bounds)), engine=engine)
        answers.append([lost(losing, state, credits) for state in range(game.size)])
        for credit in list(itertools.compress(credits, answers[-1][game.initial]))[:1]:
            assert hints_prove(game, losing.machine(credit), Claim(credit, caps)), engine
    assert all(answer == answers[0] for answer in answers)


def test_a_slow_drain_is_jumped_by_both_players():
    toll = 10**12
    game = Game([("a", 1), ("b", 1)], [("a", "a", [-1]), ("a", "b", [-toll]), ("b", "b", [0])])
    assert Capped(Scaled(game), (2 * toll,), effort=Effort(10**6)).front == [(toll,)]
    for cap, credit in ((2 * toll, toll - 1), (toll - 1, None)):
        losing = Losing(Scaled(game), (cap,), {0: cap}, effort=Effort(10**6))
        assert hints_prove(game, losing.machine((credit,)), Claim((credit,), (cap,)))


@pytest.mark.parametrize("engine", ["reference", "lists", "tables"])
def test_a_fixed_point_stops_at_the_effort_that_it_is_allowed(engine):
    scaled, effort = Scaled(families.duel(20, 2, -1, 1)), Effort()
    front = Capped(scaled, (20, 20), engine=engine, effort=effort).front
    assert Capped(scaled, (20, 20), engine=engine, effort=Effort(effort.used)).front == front
    with pytest.raises(TooMuchEffort):
        Capped(scaled, (20, 20), engine=engine, effort=Effort(effort.used - 1))


@pytest.mark.parametrize(
    ("pushes", "replies", "cap"),
    [
        ([[-1, 1], [1, -2]], [[0, 3], [1, -1]], (None, 2)),
        ([[2, 0], [-2, 1]], [[2, -1], [-1, 1]], (2, None)),
        ([[0, 0], [1, -2]], [[-1, 2], [1, -2]], (None, 2)),
    ],
)
def test_an_opponent_that_drains_one_store_punishes_a_reply_that_empties_the_other(pushes, replies, cap):
    game = Game([("a", 2), ("b", 1)], [*(("a", "b", w) for w in pushes), *(("b", "a", w) for w in replies)])
    losing = Losing(Scaled(game), cap, {d: top or 0 for d, top in enumerate(cap)})
    assert hints_prove(game, losing.machine((None, None)), Claim(cap=cap))


def test_every_credit_loses_where_all_priorities_are_odd():
    game = Game([("a", 1, 3)], [("a", "a", [1])])
    assert lost(Losing(Scaled(game), (5,), {0: 5}), 0, [(5,)]) == [True]
