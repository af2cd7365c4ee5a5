"""Models and controllers as users write them, against really running them at every level."""

from hypothesis import given, settings
from hypothesis import strategies as st

import certify.shields
from arena.pieces import Shift
from megcert.fuzzing.plant_trials import plant_trial
from megcert.fuzzing.shield_trials import shield_trial
from megcert.strategies.rules import functions
from megcert.strategies.rules.arguments import State


@settings(max_examples=12)
@given(st.integers(0, 10**6))
def test_every_answer_is_that_of_running_the_model(number):
    assert plant_trial(1, number).finding is None


def test_a_stand_in_for_the_users_states_is_found_out(cli, monkeypatch):
    monkeypatch.setattr(functions, "own_state", State)
    ran = cli("fuzz", "--models", "--games", 400, "--out", "found", "--json")
    assert ran.status == 3 and "plant.py" in ran.json["findings"][0]["files"]


def test_a_table_with_memory_has_no_row_where_the_play_has_ended():
    assert plant_trial(5, 5389).finding is None


@settings(max_examples=10)
@given(st.integers(0, 10**6))
def test_shields_and_repairs_are_those_of_listing_every_level(number):
    assert shield_trial(1, number).finding is None


def test_a_shield_that_forgets_the_high_end_of_a_range_is_found_out(monkeypatch):
    monkeypatch.setattr(certify.shields, "Shift", lambda _, most, top, extends: Shift(most, most, top, extends))
    assert shield_trial(1, 17).finding.kind == "shield"


def test_a_repaired_table_with_memory_has_no_row_where_the_play_has_ended():
    assert shield_trial(2, 141).finding is None
