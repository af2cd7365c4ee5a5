"""Each obligation of a proof by ceilings has a bad certificate that it alone refuses."""

from dataclasses import replace

import numpy as np
import pytest
from preparing import prepared

from arena.claim import Claim
from arena.machine import ANY, Machine
from certify.core.ceilings import Ceilings, opponent_wins_below
from certify.core.layers import Drain, Floors, Ranks
from certify.core.prover import Obligation, Refused
from certify.search.reach import reachable_product
from megcert import Game

A = np.array


def ring(there, back, priority=0):
    """The product a -> b -> a."""
    game = Game([("a", 1, priority), ("b", 1, priority)], [("a", "b", there), ("b", "a", back)])
    return reachable_product(prepared(game), Machine(2))


def refused(name):
    return pytest.raises(Refused, match=f"^{name}$")


SWING = ring([7], [-7])  # a cap of 6 loses, though every credit wins without one
CAP = Claim(cap=(6,))
SPILT = Ceilings(origin=A([0, 1]), ceiling=A([[6], [6]]), roots=A([0]), then=A([1, -1]))
ONE_STEP = [Ranks(A([1, 0]))]


def test_ceilings_prove_that_a_cap_is_too_small():
    proof = opponent_wins_below(SWING, CAP, SPILT, ONE_STEP)
    assert {"start", "ceiling", "runs-out", "follows", "exhausted"} <= {part.name for part, _ in proof.parts}
    assert proof.evidence[0].ceilings is SPILT


@pytest.mark.parametrize(
    ("name", "claim", "changes"),
    [
        ("start", CAP, {"ceiling": A([[5], [6]])}),
        ("start", Claim((0,), (6,)), {"ceiling": A([[-2], [6]])}),
        ("ceiling", CAP, {"ceiling": A([[6], [5]])}),
        ("ceiling", Claim((6,), (7,)), {}),
        ("ceiling", Claim((0,)), {"ceiling": A([[0], [6]])}),
        ("ceiling", Claim(), {"ceiling": A([[ANY], [6]])}),  # as a number, ANY + 7 would pass
        ("runs-out", Claim(cap=(7,)), {"ceiling": A([[7], [7]])}),
        ("runs-out", CAP, {"ceiling": A([[6], [ANY]])}),
        ("follows", CAP, {"roots": A([1])}),
        ("follows", CAP, {"origin": A([0, 1, 1]), "ceiling": A([[6]] * 3), "then": A([1, 2, -1])}),
        ("shape", CAP, {"then": A([1, -2])}),
        ("shape", CAP, {"then": A([2, -1])}),
        ("shape", CAP, {"then": A([1])}),
        ("shape", CAP, {"roots": A([-2])}),
        ("shape", CAP, {"origin": A([0, -1])}),
        ("shape", CAP, {"ceiling": A([[6, 6], [6, 6]])}),
    ],
)
def test_bad_ceilings_are_refused(name, claim, changes):
    ceilings = replace(SPILT, **changes)
    with refused(name):
        opponent_wins_below(SWING, claim, ceilings, [Ranks(np.arange(len(ceilings.origin))[::-1])])


def test_a_number_does_not_cover_an_arbitrary_credit():
    costly = ring([-7], [7])
    ceilings = Ceilings(A([0]), A([[6]]), A([0]), A([-1]))
    assert opponent_wins_below(costly, Claim((6,)), ceilings, [])
    with refused("start"):
        opponent_wins_below(costly, Claim(), ceilings, [])


def test_the_dimension_that_is_named_must_run_out():
    graph, claim = ring([7, 0], [-7, 0]), Claim(cap=(6, 3))
    ceilings = replace(SPILT, ceiling=A([[6, 3], [6, 3]]))
    assert opponent_wins_below(graph, claim, ceilings, ONE_STEP)
    with refused("runs-out"):
        opponent_wins_below(graph, claim, replace(ceilings, then=A([1, -2])), ONE_STEP)


def test_the_kept_edges_are_peeled_on_their_true_weights():
    free = Ceilings(A([0, 1]), A([[ANY], [ANY]]), A([0]), A([1, 0]))
    layers = [Drain(A([[1]]), A([0, 0]), A([1, 0]), A([False, True])), *ONE_STEP]
    assert opponent_wins_below(ring([1], [-2]), Claim((5,)), free, layers)
    assert opponent_wins_below(ring([1], [-1], priority=1), Claim((5,)), free, [Floors(A([2, 2]))])
    with refused("potential"):
        opponent_wins_below(ring([1], [-1]), Claim((5,)), free, layers)
    with refused("exhausted"):
        opponent_wins_below(ring([1], [-1]), Claim((5,)), free, [])


def test_ceilings_need_a_sound_product_of_the_opponent():
    with refused("player"):
        opponent_wins_below(replace(SWING, player=1), CAP, SPILT, ONE_STEP)
    leaky = replace(SWING, wellformed=(Obligation("closed", "(= {} 0)", [A([1])]),))
    with refused("closed"):
        opponent_wins_below(leaky, CAP, SPILT, ONE_STEP)
