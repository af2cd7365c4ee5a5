"""Each question, on games that Hypothesis draws, against brute force and the standalone checker."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from preparing import prepared

from megcert.fuzzing import questions, rule_oracle, tampering
from megcert.fuzzing.generators import GameSizes, generated
from megcert.synthesis.verdicts import decide_here
from megcert.testing import games
from solver.capped import DEFAULT_BUDGET

COMPARISONS = [*questions.FOR_LIGHT_GAMES, questions.steering, rule_oracle.tables]


def disagreements(compare, game, seed):
    game = prepared(game)
    return list(compare(game, decide_here(game, DEFAULT_BUDGET), random.Random(seed)))


@pytest.mark.parametrize("compare", COMPARISONS, ids=lambda compare: compare.__name__)
@settings(max_examples=12)
@given(games(min_dimensions=1, max_weight=4), st.integers(0, 1000))
def test_brute_force_and_the_checker_agree(compare, game, seed):
    assert disagreements(compare, game, seed) == []


@pytest.mark.parametrize("obligation", ["Machine.inductive", "Machine.runs_out", "Layers.exhausted"])
def test_a_checker_that_skips_an_obligation_is_found_out(monkeypatch, obligation):
    monkeypatch.setattr(f"certify.checker.{obligation}", lambda *_: None)
    monkeypatch.setattr(tampering.flaws, "__defaults__", (40,))
    light = filter(questions.is_light, (generated(0, number, GameSizes(4, 1, 2)) for number in range(400)))
    found = (each for seed, game in enumerate(light) for each in disagreements(questions.fixed_credit, game, seed))
    assert next(found)[0] == "checker"
