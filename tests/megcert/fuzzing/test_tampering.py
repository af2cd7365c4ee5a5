"""Brute force on a certificate's own game, against the checker, for the parts of a question that version 2 adds."""

import json
import random

import pytest
from version_2_cases import CASES

from certify import checker
from megcert.fuzzing import tampering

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
    need, wins = checker.need, checker.Certificate.wins
    monkeypatch.setattr(checker, "need", lambda holds, message: need(holds or message.startswith(obligation), message))
    if obligation.startswith("covering"):
        monkeypatch.setattr(checker.Certificate, "wins", lambda file, *fact: None if fact[3:] else wins(file, *fact))
    bad = (document for _, document, said in CASES if said.startswith(obligation) and document["version"] == 2)
    assert any(tampering.is_valid(each) and tampering.falsehood(each, random.Random(0)) for each in bad)
