"""Z3's Horn solver alone, against really running a model's controller at every level."""

import itertools
import random

import pytest

from certify import rules
from megcert.fuzzing import plant_trials
from megcert.fuzzing.plants import random_plant


def has_caps_and_no_goals(number):
    plant = random_plant(random.Random(f"3 {number}"))
    has_goals = plant.visit or plant.reach or plant.priorities
    return not has_goals and all(store.cap for store in plant.stores) and any(row.comparisons for row in plant.rows)


@pytest.mark.parametrize("number", list(itertools.islice(filter(has_caps_and_no_goals, itertools.count()), 8)))
def test_its_lemmas_and_its_plays_give_the_right_verdict(monkeypatch, number):
    answer = rules.RuleSearch.answer

    def by_horn(search, race=None, steps=None):
        return search._by_horn() if race else answer(search)

    monkeypatch.setattr(rules.RuleSearch, "answer", by_horn)
    monkeypatch.setattr(plant_trials, "verified", lambda *_: True)  # the checker reads no lemmas
    monkeypatch.setattr(plant_trials.tampering, "flaws", lambda *_: ())
    assert plant_trials.plant_trial(3, number).finding is None
