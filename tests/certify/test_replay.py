import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from preparing import prepared

from arena.claim import Claim, affords
from arena.errors import LimitReached
from arena.game import changed
from arena.machine import Machine
from arena.play import Stretch, Walk
from certify.core import gains
from certify.core.complement import covers, outside
from certify.core.product import Graph
from certify.core.prover import Refused
from certify.core.replay import confirm, replay
from certify.core.roots import with_root
from certify.search.reach import reachable_product
from certify.search.unfolding import Unfolding, unfold
from megcert import Game, Strategy
from megcert.strategies.strategy import kind_of


def graph(priority, edges):
    tail, head, weight = map(np.array, zip(*edges, strict=True))
    return Graph(np.array(priority), np.array([0]), tail, head, weight)


LOOPS = graph([2, 1, 0], [(0, 0, [1]), (0, 1, [-2]), (1, 0, [0]), (1, 1, [-1]), (1, 2, [0])])
stretches = st.lists(
    st.builds(Stretch, st.lists(st.integers(0, 8), min_size=1, max_size=3).map(tuple), st.integers(1, 5)), max_size=2
)


@settings(max_examples=500)
@given(stretches, stretches, st.none() | st.integers(0, 9))
def test_the_need_of_a_walk_is_that_of_stepping_through_it(prefix, cycle, cap):
    def survives(energy):
        for stretch in [*prefix, *cycle * 270]:
            for edge in stretch.edges * stretch.repeat:
                if (energy := min(energy + edge - 4, 10**6 if cap is None else cap)) < 0:
                    return False
        return True

    loops = graph([0], [(0, 0, [0, weight]) for weight in range(-4, 5)])
    outcome = replay(loops, 0, Walk(tuple(prefix), tuple(cycle)), None if cap is None else (0, cap))
    need, most = outcome.need[1], 140 if cap is None else cap
    assert outcome.lap == (0, sum((edge - 4) * s.repeat for s in cycle for edge in s.edges))
    assert (
        not survives(most) if need is None or need > most else survives(need) and (need == 0 or not survives(need - 1))
    )
    assert need is None or 0 <= need <= most or cap is None


@pytest.mark.parametrize(
    ("root", "walk"),
    [
        (1, Walk.lasso([], [3])),
        (0, Walk.lasso([3])),
        (0, Walk.lasso([1, 1])),
        (0, Walk.lasso([], [1])),
        (0, Walk.lasso([-5])),
        (0, Walk.lasso([0, -5])),
        (0, Walk((Stretch((1,), 2),))),
        (0, Walk((Stretch((0,), 0),))),
        (0, Walk((Stretch(()),))),
    ],
)
def test_a_walk_that_is_no_play_is_refused(root, walk):
    with pytest.raises(Refused, match="replay"):
        replay(LOOPS, root, walk)


@pytest.mark.parametrize(
    ("walk", "claim", "shown"),
    [
        (Walk.lasso([], [0]), Claim(), {"controller-wins"}),
        (Walk.lasso([1], [3]), Claim(), {"energy", "parity"}),
        (Walk.lasso([], [0, 0, 1, 2]), Claim((0,)), {"parity"}),
        (Walk((), (Stretch((0,), 2), Stretch((1, 2)))), Claim((0,), (1,)), {"energy", "parity"}),
        (Walk.lasso([1, 2], [0]), Claim((1,)), {"energy"}),
        (Walk.lasso([1, 2], [0]), Claim((2,)), {"controller-wins"}),
        (Walk.lasso([1]), Claim(), set()),
        (Walk.lasso([1, 4]), Claim((2,)), {"move"}),
    ],
)
def test_a_play_is_confirmed_only_for_what_it_shows(walk, claim, shown):
    for reason in ("move", "energy", "parity", "controller-wins"):
        if reason in shown:
            assert confirm(LOOPS, 0, walk, claim, reason)
        else:
            with pytest.raises(Refused):
                confirm(LOOPS, 0, walk, claim, reason)


@pytest.mark.parametrize("priority", range(6))
def test_the_parity_of_a_cycle_decides_who_wins_it(priority):
    shown, other = ("parity", "controller-wins") if priority in (1, 3, 5) else ("controller-wins", "parity")
    play = graph([priority], [(0, 0, [0])]), 0, Walk.lasso([], [0]), Claim()
    assert confirm(*play, shown).priority == priority
    with pytest.raises(Refused):
        confirm(*play, other)


def test_an_end_component_must_hold_every_outcome_of_its_coins():
    game = Game([("a", 1, 1), ("b", 1, 0)], [("a", "a"), ("a", "b"), ("b", "a")])
    moves = [{"state": "a", "to": to, "probability": "1/2"} for to in "ab"]
    tossing = reachable_product(prepared(game), kind_of(Strategy(1, moves)).machine(game))
    for cycle in ([0], [0, 1, 2]):
        with pytest.raises(Refused):
            gains.confirm_end_component(tossing, gains.actions(game, tossing), 0, Walk.lasso([], cycle))
    chosen = reachable_product(prepared(game := changed(game, player=np.array([2, 2]))), Machine(1))
    assert gains.actions(game, chosen).tolist() == [0, 1, 2]
    gains.confirm_end_component(chosen, gains.actions(game, chosen), 0, Walk.lasso([], [0]))


@given(st.lists(st.tuples(*[st.integers(0, 3)] * 3), max_size=5), st.tuples(*[st.none() | st.integers(3, 4)] * 3))
def test_the_complement_of_a_front_is_exact_and_maximal(front, ceiling):
    maximal = outside(front, ceiling)
    for credit in itertools.product(*([0, 1, 2, 3, top] for top in ceiling)):
        assert any(affords(credit, corner) for corner in front) != any(covers(top, credit) for top in maximal)
    assert not any(covers(a, b) for a, b in itertools.permutations(maximal, 2))
    assert all(amount is None or amount >= 0 for top in maximal for amount in top)


def described(unfolded):
    nodes = [*zip(unfolded.origin.tolist(), unfolded.energy, strict=True), "out"]
    return {
        (nodes[t], nodes[h], *w) for t, h, w in zip(unfolded.tail, unfolded.head, unfolded.weight.tolist(), strict=True)
    }


def test_an_unfolding_tracks_energy_to_its_bound_and_frees_it_beyond():
    unfolded = unfold(graph([4], [(0, 0, [2]), (0, 0, [-1])]), Claim((1,)), Unfolding((2,)))
    zero, one, two, free = ((0, (energy,)) for energy in (0, 1, 2, None))
    tracked = {(one, free, 0), (one, zero, 0), (zero, two, 0), (zero, "out", 0), (two, free, 0), (two, one, 0)}
    assert described(unfolded) == tracked | {(free, free, 2), (free, free, -1), ("out", "out", 0)}
    assert unfolded.priority.tolist() == [4, 4, 4, 4, 1] and unfolded.roots.tolist() == [0] and unfolded.edge[-1] == -1


def test_an_unfolding_saturates_at_a_cap_and_only_ever_lifts():
    loop = graph([0], [(0, 0, [2, 0, 0])])
    assert unfold(loop, Claim((0, 0, 0), (3, 3, 3)), Unfolding((3, 3, 3))).energy == [(0, 0, 0), (2, 0, 0), (3, 0, 0)]
    assert unfold(loop, Claim((None, 2, 0)), Unfolding((9, 9, 9), [(1, 1, None)])).energy == [(None, 2, None)]
    assert unfold(loop, Claim((0, 0, 0)), Unfolding((0, 9, 9), [(1, 1, 0)])).energy == [(None, 1, 0)]
    assert unfold(loop, Claim((0, 0, 0)), Unfolding((2, 0, 0), most_nodes=3)).size == 4
    with pytest.raises(LimitReached):
        unfold(loop, Claim((0, 0, 0)), Unfolding((2, 0, 0), most_nodes=2))
    with pytest.raises(Refused):
        unfold(loop, Claim(), Unfolding((1,)))


@given(st.lists(st.integers(-(1 << 63), 1 << 63) | st.integers(-9, 9), min_size=2, max_size=2), st.fractions())
def test_thresholds_scale_exactly(weights, threshold):
    game = Game([("a", 1)], [("a", "a", [w, 1]) for w in weights])
    scaled = prepared(game, Claim(threshold=(threshold, 0)))
    assert scaled.weight.tolist() == [[w * threshold.denominator - threshold.numerator, 1] for w in weights]


@pytest.mark.parametrize(
    ("weight", "threshold"), [(1 << 61, "1/8"), (0, f"1/{1 << 70}"), (1, -(1 << 63)), (-(1 << 61), 3 << 61)]
)
def test_thresholds_do_not_overflow(weight, threshold):
    scaled = prepared(Game([("a", 1)], [("a", "a", [weight])]), Claim(threshold=(t := Fraction(threshold),)))
    assert scaled.weight.tolist() == [[weight * t.denominator - t.numerator]]


def test_a_root_leads_to_each_start_with_its_credit():
    rooted = with_root(
        prepared(Game([("root", 1, 3)], [("root", "root", [1])])), 2, np.array([0, 0]), np.array([[4], [5]])
    )
    assert (list(rooted.names), rooted.player.tolist(), rooted.priority.tolist()) == (["root", ""], [1, 2], [3, 0])
    assert (rooted.initial, rooted.source.tolist(), rooted.weight.tolist()) == (1, [0, 1, 1], [[1], [4], [5]])
