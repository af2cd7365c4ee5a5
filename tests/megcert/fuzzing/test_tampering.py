"""Brute force on a certificate's own game, against the checker, for the parts of a question that version 2 adds."""

import json
import random

import pytest
from handmade import game
from version_2_cases import CASES

from certify import checker
from megcert.fuzzing import tampering
from megcert.fuzzing.levels_oracle import LevelGame

VALID = [document for _, document, said in CASES if said.startswith("valid") and document["version"] == 2]


def flaws(documents, alterations):
    draw = random.Random(0)
    return (flaw for each in documents for flaw in tampering.flaws(json.dumps(each).encode(), draw, alterations))


def test_brute_force_finds_nothing_false_in_the_handmade_certificates():
    assert {tampering.falsehood(document, random.Random(0)) for document in VALID} == {""}


def test_no_alteration_of_them_is_valid_and_false():
    assert list(flaws(VALID, 10)) == []


@pytest.mark.parametrize(
    "obligation",
    [
        "nonnegative",
        "fires",
        "overflow: a step",
        "overflow: the credit",
        "room: a step",
        "room: the credit",
        "margin",
        "coin",
        "guard: another case",
        "sensor",
        "range",
        "initial: no one credit",
        "initial: the levels at the start",
        "covering: no part shows that player 1 wins with its",
    ],
)
def test_without_an_obligation_the_checker_accepts_something_that_brute_force_refutes(monkeypatch, obligation):
    need, covering = checker.need, checker.Facts.covering
    monkeypatch.setattr(checker, "need", lambda holds, message: need(holds or message.startswith(obligation), message))
    if obligation.startswith("covering"):
        monkeypatch.setattr(
            checker.Facts, "covering", lambda facts, *fact: None if fact[3:] else covering(facts, *fact)
        )
    bad = (document for _, document, said in CASES if said.startswith(obligation) and document["version"] == 2)
    assert any(tampering.is_valid(each) and tampering.falsehood(each, random.Random(0)) for each in bad)


def test_the_checker_s_gadgets_have_the_winners_of_fair_chance():
    draw, winners = random.Random(0), set()
    for _ in range(150):
        names = "abcd"[: draw.randint(2, 4)]
        edges = [(u + v, draw.choice([0, 0, 0, 1, -1])) for u in names for v in draw.sample(names, draw.randint(1, 2))]
        played = game([(draw.choice([1, 2, 2]), draw.randint(0, 4)) for _ in names], edges)
        for state in played["states"]:
            state["chance"] = state["player"] == 2 and draw.random() < 0.8
        gadgets = checker.with_gadgets(checker.Game(played, None, None), lambda steps: None)
        weights = gadgets.weights(list(range(len(gadgets.source))), None, 0, None)
        states = enumerate(zip(gadgets.owner, gadgets.priority, strict=True))
        rewritten = {
            "states": [{"name": at, "player": owner, "priority": priority} for at, (owner, priority) in states],
            "edges": [
                {"from": u, "to": v, "weight": [w]}
                for u, v, w in zip(gadgets.source, gadgets.target, weights, strict=True)
            ],
        }
        fair, plain = (LevelGame({"game": each, "claim": {}}, [1]).wins([0], [1], [0]) for each in (played, rewritten))
        assert fair == plain
        winners.add(len(fair[0]))
    assert winners == {0, 1}
