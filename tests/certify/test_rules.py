"""Each obligation of a proof about rules has a bad certificate that it alone refuses."""

from dataclasses import replace

import numpy as np
import pytest
from preparing import prepared
from samples import parsed

from arena.claim import Claim
from arena.rules import AtLeast
from certify.core.layers import Drain, Floors, Ranks
from certify.core.prover import Refused
from certify.core.rules import Cells, rules_win
from megcert import Game
from megcert.strategies.strategy import kind_of

A = np.array
CLAIM = Claim((9,), (9,))


def pump(priority=0, cost=-3):
    """It charges by 1 at a, and goes to b and back."""
    edges = [{"from": "a", "to": "a", "weight": [1], "action": "charge"}, ("a", "b", [cost]), ("b", "a", [0])]
    return Game([("a", 1, priority), ("b", 2, 0)], edges, ["fuel"])


def rules_of(game):
    return kind_of(parsed("state,when,action\na,fuel < 3,charge\na,,b\n")).bound(prepared(game, CLAIM))


# Cell 0 charges, cell 1 leaves, and cell 2 is at b.
CELLS = Cells(
    caps=(9,),
    start=(9,),
    root=1,
    node=A([0, 0, 1]),
    low=A([[0], [3], [0]]),
    high=A([[2], [9], [6]]),
    case=A([0, 1, -1]),
    stacked=A([False] * 3),
    step=A([0, 0, 1, 2, 2]),
    head=A([0, 1, 2, 0, 1]),
)
ALL_EVEN = [Floors(A([2, 2, 2]))]


def refused(name):
    return pytest.raises(Refused, match=f"^{name}$")


def test_boxes_prove_a_threshold():
    proof = rules_win(prepared(pump(), CLAIM), rules_of(pump()), CELLS, ALL_EVEN)
    assert {"fires", "inductive", "initial", "capacity", "nonnegative"} <= {part.name for part, _ in proof.parts}


@pytest.mark.parametrize(
    ("name", "claim", "changes"),
    [
        ("initial", CLAIM, {"root": 0}),
        ("initial", Claim((6,), (9,)), {"root": 2, "start": (6,)}),
        ("initial", Claim((8,), (9,)), {}),
        ("capacity", Claim((9,), (10,)), {}),
        ("capacity", Claim((9,)), {}),
        ("capacity", CLAIM, {"high": A([[2], [10], [7]])}),
        ("nonnegative", CLAIM, {"low": A([[-1], [3], [0]])}),
        ("fires", CLAIM, {"high": A([[3], [9], [6]])}),
        ("inductive", CLAIM, {"high": A([[2], [9], [5]])}),
        ("inductive", CLAIM, {"low": A([[1], [3], [0]])}),
        ("inductive", CLAIM, {"step": A([0, 1, 2, 2]), "head": A([0, 2, 0, 1])}),
        ("inductive", CLAIM, {"step": A([0, 0, 1]), "head": A([0, 1, 2])}),
        ("inductive", CLAIM, {"lemmas": {1: AtLeast((1,), 1)}}),
        ("follows", CLAIM, {"head": A([0, 1, 1, 0, 1])}),
        ("legal", CLAIM, {"case": A([0, -1, -1])}),
        ("shape", CLAIM, {"root": -2}),
        ("shape", CLAIM, {"head": A([0, 1, -1, 0, 1])}),
    ],
)
def test_bad_boxes_are_refused(name, claim, changes):
    with refused(name):
        rules_win(prepared(pump(), claim), rules_of(pump()), replace(CELLS, **changes), ALL_EVEN)


def test_a_stack_stays_at_one_node():
    game = Game([("a", 2), ("b", 2)], [("a", "b", [0]), ("b", "a", [0])])
    rules = kind_of(parsed("state,when,action\n")).bound(prepared(game))
    cells = Cells(
        (0,), (0,), 0, A([0, 1]), A([[0]] * 2), A([[0]] * 2), A([-1, -1]), A([False] * 2), A([0, 1]), A([1, 0])
    )
    assert rules_win(prepared(game), rules, cells, [Floors(A([2, 2]))])
    with refused("follows"):
        rules_win(prepared(game), rules, replace(cells, stacked=A([False, True])), [Floors(A([2, 2]))])


def test_a_dearer_game_has_other_boxes():
    with refused("inductive"):
        rules_win(prepared(pump(cost=-4), CLAIM), rules_of(pump()), CELLS, ALL_EVEN)


def test_an_odd_loop_is_left_only_because_its_level_rises():
    game, rules = pump(priority=1), rules_of(pump())
    apart = [Floors(A([2, 2, 2])), Ranks(A([2, 1, 0]))]

    def drain(weighting):
        return Drain(A([weighting]), A([0, 0, 0]), A([0, 0, 0]), A([True]))

    assert rules_win(prepared(game, CLAIM), rules, CELLS, [*apart, drain([0, 1])])
    with refused("exhausted"):
        rules_win(prepared(game, CLAIM), rules, CELLS, apart)
    with refused("potential"):
        rules_win(prepared(game, CLAIM), rules, CELLS, [*apart, drain([1, 0])])
    with refused("parity"):
        rules_win(prepared(game, CLAIM), rules, CELLS, [Floors(A([3, 3, 3]))])
