"""Each obligation of a proof about rules has bad evidence that it alone refuses."""

from dataclasses import replace

import numpy as np
import pytest
from preparing import prepared
from samples import parsed

from arena.claim import Between, Claim
from arena.play import Play, Stretch, Walk
from arena.rules import AtLeast
from certify.core.aims import HIGHEST, Aimed, opponent_aims
from certify.core.layers import Coins, Drain, Floors, Ranks
from certify.core.places import places_of
from certify.core.prover import Refused
from certify.core.rule_replay import confirmed_play
from certify.core.rules import Boxed, rules_win
from megcert import Game
from megcert.strategies.strategy import kind_of

A = np.array
CLAIM = Claim((9,), (9,))
TABLE = "state,when,action\na,fuel < 3,charge\na,,b\n"
ALL_EVEN = [Floors(A([2, 2, 2]))]
INVARIANT = [[(0, 3), 1, 1], [(0, 7), 1, 0]]  # cell 0 charges, cell 1 leaves, and cell 2 is at b, below 7


def pump(priority=0, cost=-3, charge=1):
    """It charges at a, and goes to b and back."""
    edges = [{"from": "a", "to": "a", "weight": [charge], "action": "charge"}, ("a", "b", [cost]), ("b", "a", [0])]
    return Game([("a", 1, priority), ("b", 2, 0)], edges, ["fuel"])


def bound(game, claim=CLAIM, table=TABLE):
    game = prepared(game, claim)
    return game, places_of(game, kind_of(parsed(table)).bound(game))


def proof(game=None, claim=CLAIM, table=TABLE, **changes):
    game, places = bound(game or pump(), claim, table)
    return rules_win(game, replace(Boxed(places, INVARIANT, (9,), ALL_EVEN), **changes))


def refused(name):
    return pytest.raises(Refused, match=f"^{name}$")


def test_boxes_prove_a_threshold():
    assert {"fires", "inductive", "initial", "nonnegative"} <= {part.name for part, _ in proof().parts}


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("initial", {"claim": Claim((8,), (9,))}),
        ("initial", {"invariant": [[(0, 3), 1, (0, 9), 1, 0], INVARIANT[1]]}),
        ("nonnegative", {"game": pump(cost=-4)}),
        ("nonnegative", {"game": pump(cost=Between(-4, -3))}),
        ("nonnegative", {"claim": replace(CLAIM, sensor_error=(1,))}),
        ("inductive", {"game": pump(cost=Between(-3, -2))}),
        ("inductive", {"invariant": [INVARIANT[0], [(0, 6), 1, 0]]}),
        ("inductive", {"invariant": [[(0, 3), (0, 1), 0, 1, 1], INVARIANT[1]]}),
        ("fires", {"table": TABLE.replace("a,,b", "a,fuel > 3,b")}),
        ("overflow", {"game": pump(charge=8), "claim": replace(CLAIM, overflow=(True,))}),
        ("margin", {"floors": (1,)}),
        ("shape", {"invariant": INVARIANT[:1]}),
        ("shape", {"invariant": [[(0, 3), 1], INVARIANT[1]]}),
        ("shape", {"invariant": [[(0, 3), 1, 1, 1], INVARIANT[1]]}),
        ("shape", {"invariant": [[(1, 3), 1, 1], INVARIANT[1]]}),
        ("shape", {"invariant": [[AtLeast((1,), 3), 1, 1], INVARIANT[1]]}),
        ("lemma", {"lemmas": {0: AtLeast((1,), 0), 1: AtLeast((1,), 1)}}),
        ("initial", {"lemmas": {0: AtLeast((-1,), -8), 1: AtLeast((-1,), -8)}}),
    ],
)
def test_bad_boxes_are_refused(name, changes):
    with refused(name):
        proof(**changes)


def test_the_nearest_true_claims_are_proved():
    assert proof(pump(charge=7), replace(CLAIM, overflow=(True,)))
    assert proof(pump(charge=8))
    assert proof(lemmas={0: AtLeast((1,), 0), 1: AtLeast((1,), 0)})
    assert proof(claim=replace(CLAIM, sensor_error=(1,)), table=TABLE.replace("3", "4"))


def test_a_range_of_credits_must_lie_in_the_cells():
    above_three = {"invariant": [[(0, 4), 0, 1], [(0, 4), 0, 1]], "layers": [Floors(A([2, 2]))]}
    assert proof(pump(cost=0), Claim((4,), (9,), credit_up_to=(9,)), start=(4,), **above_three)
    with refused("initial"):
        proof(pump(cost=0), Claim((3,), (9,), credit_up_to=(9,)), start=(3,), **above_three)


def test_a_level_that_is_read_needs_a_cap():
    game, places = bound(pump())
    with refused("capacity"):
        places_of(prepared(pump(), Claim((9,))), places.rules)
    with refused("legal"):
        places_of(game, replace(places.rules, edge=places.rules.edge + 1))


def test_an_odd_loop_is_left_only_because_its_level_rises():
    game, apart = pump(priority=1), [Floors(A([2, 2, 2])), Ranks(A([2, 1, 0]))]

    def drain(weighting):
        return Drain(A([weighting]), A([0, 0, 0]), A([0, 0, 0]), A([True]))

    assert proof(game, layers=[*apart, drain([0, 1])])
    with refused("exhausted"):
        proof(game, layers=apart)
    with refused("potential"):
        proof(game, layers=[*apart, drain([1, 0])])
    with refused("parity"):
        proof(game, layers=[Floors(A([3, 3, 3]))])


def slippery():
    """A coin at a either stays, which is odd, or goes to b for good."""
    states = [{"name": "a", "player": 2, "priority": 1, "chance": True}, ("b", 2, 0)]
    return Game(states, [("a", "a", [0]), ("a", "b", [0]), ("b", "b", [0])], ["fuel"])


def test_only_a_fair_coin_must_leave_its_loop():
    evidence = {"table": "state,when,action\n", "invariant": [[1], [1]]}
    layers = [Coins(A([1, 0])), Floors(A([2, 2]))]
    assert proof(slippery(), replace(CLAIM, fair=True), layers=[Ranks(A([1, 0])), *layers], **evidence)
    with refused("coin"):
        proof(slippery(), replace(CLAIM, fair=True), layers=[Coins(A([1, 1]))], **evidence)
    with refused("coin"):
        proof(slippery(), layers=[Ranks(A([1, 0])), *layers], **evidence)


def test_a_cycle_that_a_coin_can_leave_is_no_counterexample():
    waiting = Play("parity", 0, Walk.lasso([], [0]))
    assert confirmed_play(*bound(slippery(), table="state,when,action\n"), waiting).priority == 1
    with refused("trap"):
        confirmed_play(*bound(slippery(), replace(CLAIM, fair=True), "state,when,action\n"), waiting)


@pytest.mark.parametrize(
    ("name", "credit", "extra", "error"),
    [(None, 2, 0, 1), ("sensor", 1, 0, 2), ("replay", 2, 0, 0), ("range", 2, -1, 1), ("replay", 2, 1, 1)],
)
def test_a_play_picks_amounts_and_readings_within_their_ranges(name, credit, extra, error):
    game, places = bound(pump(cost=Between(-3, -2)), Claim((credit,), (9,), sensor_error=(1,)))
    play = Play("energy", 0, Walk((Stretch((1,), extras=((extra,),), errors=((error,),)),)), dimension=0)
    if name is None:
        assert confirmed_play(game, places, play).walk.prefix[0].rows == (3,)
    else:
        with refused(name):
            confirmed_play(game, places, play)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        (None, {}),
        ("potential", {"aim": A([[-1]])}),
        ("initial", {"start": (5,)}),
        ("inductive", {"invariant": [[(0, 9), 1, 0]]}),
        ("legal", {"choice": A([0])}),
        ("shape", {"aim": A([[10]])}),
        ("exhausted", {"layers": []}),
    ],
)
def test_an_opponent_fills_a_store_until_it_overflows(name, changes):
    game = prepared(Game([("a", 1)], [("a", "a", [Between(-1, 1)])]), Claim((4,), (9,), overflow=(True,)))
    filling = Drain(A([[0, 1]]), A([0]), A([0]), A([True]))
    evidence = replace(Aimed([[1]], A([-1]), A([[HIGHEST]]), 0, (4,), [filling]), **changes)
    if name is None:
        assert opponent_aims(game, evidence)
    else:
        with refused(name):
            opponent_aims(game, evidence)
