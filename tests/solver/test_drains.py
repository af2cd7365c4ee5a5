"""An opponent that drains an uncapped store is found without listing levels, and its machine carries its proof."""

from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from preparing import prepared

from arena.claim import Claim
from certify.search.ceilings import hinted
from certify.search.fixed_credit import by_list
from certify.search.reach import reachable_product
from megcert import Game
from megcert.testing import games
from solver.capped import DEFAULT_BUDGET, Capped, Scaled
from solver.drains import Bank, Draining, weightings
from solver.tracking import Tracking


def hints_prove(game, machine, cap):
    product = reachable_product(prepared(game), machine)
    return by_list(product, Claim(None, cap), hinted(product, machine.ceilings), machine.weightings) is not None


def drained(game, cap, attempts=2):
    tracking, credit = Tracking(Scaled(prepared(game)), cap, DEFAULT_BUDGET), (cap[0], *cap[1:])
    losing = next(filter(None, (tracking.drained(credit, attempt) for attempt in range(attempts))), None)
    return losing and losing.machine(credit)


@settings(max_examples=25)
@given(game=games(3, 2, 2, max_weight=2, priorities=1), top=st.integers(0, 3))
def test_every_engine_drains_exactly_where_no_cap_on_the_other_store_wins(game, top):
    scaled, cap, states = Scaled(prepared(game)), (top, None), np.arange(game.size)
    reach = 2 * game.size * (top + 1) * (int(abs(game.weight).max()) + 1)  # above what any simple path spends
    won = Capped(scaled, (top, reach), everywhere=True).winners(cap)
    for engine in ("reference", "lists", "tables"):
        losing = Draining(scaled, cap, {0: top}, engine=engine)
        losing.beats(cap, [Bank((0, 1), reach // 2, game.size * (top + 1) + 1)], 10**12)
        assert losing.loses(states, [cap] * game.size)[game.initial] != won[game.initial], engine
        assert won[game.initial] or hints_prove(game, losing.machine(cap), cap), engine


@pytest.mark.parametrize("unit", [1, 10**6, 10**20])
def test_a_drain_behind_a_small_cap_is_found_whatever_the_unit(unit):
    edges = [("a", "b", [5 * unit + 1, 0]), ("b", "a", [-5 * unit, 0]), ("a", "a", [0, -1]), ("b", "b", [0, -1])]
    game = Game([("a", 1), ("b", 1)], edges)
    assert hints_prove(game, drained(game, cap := (5 * unit - 1, None)), cap)
    assert drained(game, (5 * unit, None), attempts=1) is None


def test_two_stores_are_drained_together():
    game = Game([("a", 1)], [("a", "a", [0, 300, -700]), ("a", "a", [0, -400, 600]), ("a", "a", [-1, 900, 900])])
    assert hints_prove(game, drained(game, cap := (3, None, None)), cap)


def test_a_cycle_that_gains_is_no_help_if_its_priority_is_odd():
    game = Game([("a", 1, 2), ("b", 1, 1)], [("a", "a", [0, -1]), ("a", "b", [-1, 9]), ("b", "a", [1, 9])])
    assert hints_prove(game, drained(game, cap := (50, None)), cap)


def test_the_weightings_begin_with_the_stores_alone_and_never_repeat():
    game = Game([("a", 1)], [("a", "a", [-1, -2, -4])])
    first = list(islice(weightings(Scaled(prepared(game)), [1, 2]), 30))
    assert first[:2] == [(0, 1, 0), (0, 0, 1)] and len({w[1] / (w[1] + w[2]) for w in first}) == 30
