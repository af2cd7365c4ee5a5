"""The proved checker gives the Python checker's answer, or else names what its theorem does not cover."""

import gzip
import json
import subprocess
from collections import Counter

import pytest
from checker_cases import WIN
from handmade import altered, certificate, game, graph, layer, machine, play
from hypothesis import given, settings
from hypothesis import strategies as st
from proved import CHECKER, compared, proved
from version_2_cases import ACCEPTED, CASES, DIGEST, FILES

pytestmark = pytest.mark.skipif(not CHECKER.exists(), reason="`make -C proofs` builds the proved checker")

TEXT = json.dumps(WIN)
EXACT = {"dimensions": [0], "winning": [["0"]], "losing": [], "value": "0"}
DEAD_END = play(1, [0], [(0, 0, None)], [[[0], 1]], [])
CHARGING = game([(1, 0)], [("aa", 1), ("aa", -1)])


def encoded(document):
    return document if isinstance(document, bytes) else json.dumps(document).encode()


def test_it_agrees_on_every_handmade_certificate():
    outcomes = {name: compared(encoded(document)) for name, document, _ in CASES + FILES}
    assert {name: outcome for name, outcome in outcomes.items() if outcome.startswith("they disagree")} == {}
    counts = Counter(outcomes.values())
    assert counts["valid"] >= 90
    assert counts["invalid"] >= 280


@pytest.mark.parametrize(
    "text",
    [
        "",
        "[" * 10**6,
        '{"a":' * 10**6,
        TEXT[:-1],
        TEXT + "0",
        TEXT[:-1] + ', "verdict": "win"}',
        TEXT[:-1] + ', "verdi\\u0063t": "win"}',
        TEXT.replace('"version": 1', '"version": 1.0'),
        TEXT.replace('"version": 1', '"version": 01'),
        TEXT.replace('"version": 1', '"version": true'),
        TEXT[:-1] + f', "$schema": {"9" * 4001}}}',
        TEXT[:-1] + ', "$schema": NaN}',
        TEXT[:-1] + ', "$schema": "\udcc0\udc80"}',
        TEXT[:-1] + ', "$schema": "\udcff"}',
        json.dumps(altered(WIN, {"parts.0.tail.0": -1})),
        json.dumps(altered(WIN, {"parts.0.roots.0.0": 1 << 64})),
        json.dumps(altered(WIN, {"game.dimensions": 10**30})),
        '"\\ud800',
        "\x1f\udc8bxx",
        "\udcff\udcfe{",
        "\udcff\udcfe{\0x\0",
        json.dumps(altered(WIN, {"question": "nonsense"})),
        json.dumps(altered(WIN, {"claim.semantics": 5})),
        json.dumps(altered(WIN, {"claim.semantics": "likely"})),
        json.dumps(altered(WIN, {"claim.strategies": None})),
        json.dumps(altered(WIN, {"claim.strategies": "memory-at-most-0"})),
        json.dumps(altered(WIN, {"claim.strategies": "memory-at-most-two"})),
        json.dumps(altered(WIN, {"claim.strategies": "memory-at-most-2", "answer.winner": 3})),
        json.dumps(altered(WIN, {"question": "check", "verdict": "accepted", "answer": {"winners": "all"}})),
        json.dumps(altered(WIN, {"question": "value", "answer": EXACT | {"value": []}})),
        json.dumps(altered(WIN, {"parts.1": {"kind": "steering"}, "parts.2": {"kind": "nonsense"}})),
        json.dumps(altered(ACCEPTED, {"answer.lowest": ["any"]})),
    ],
    ids=lambda text: ascii(text[-24:]),
)
def test_a_hostile_file_is_invalid(text):
    status, said = proved(text.encode(errors="surrogateescape"))
    assert (status, said[:18]) == (3, "invalid: malformed")


@pytest.mark.parametrize(
    ("edits", "name"),
    [
        ({"claim.semantics": "expectation"}, "a strategy that tosses coins"),
        ({"claim.strategies": "randomized-memoryless"}, "a strategy that tosses coins"),
        ({"parts.1": {"kind": "coins"}, "answer": {}}, "a strategy that tosses coins"),
        ({"claim.strategies": "memory-at-most-2"}, "a bound on memory"),
        ({"parts.1": {"kind": "memory-bound"}, "answer": {}}, "a bound on memory"),
        ({"parts.1": {"kind": "steering"}}, "a controller that steers"),
        ({"parts.1": DEAD_END | {"guards": [None]}}, "a play of version 1 with a step that leads nowhere"),
        ({"question": "value", "answer": EXACT, "claim.threshold": ["0"]}, "an exact value"),
    ],
)
def test_what_the_theorem_does_not_cover_is_refused_by_name(edits, name):
    assert proved(encoded(altered(WIN, edits))) == (4, f"not covered: {name}\n")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16-le", "utf-16-be"])
def test_a_name_is_the_same_whether_it_is_escaped_or_encoded(encoding):
    text = json.dumps(ACCEPTED, ensure_ascii=False).replace('"name": "a"', '"name": "é🔋"')
    text = ("\ufeff" if "16" in encoding else "") + text.replace('"a"', json.dumps("é🔋"))
    status, said = proved(text.encode(encoding))
    assert status == 0 and 'wins from "é🔋"' in said


def test_names_that_differ_in_half_a_surrogate_pair_are_different_states():
    text = json.dumps(ACCEPTED).replace('"a"', '"\\ud800\\u0041"')
    assert compared(text.replace('"b"', '"\\ud801A"').encode()) == "valid"
    assert compared(text.replace('"b"', '"\\ud800A"').encode()) == "invalid"


@pytest.mark.parametrize(("spent", "outcome"), [(10**3000, "valid"), (10**3000 + 1, "invalid")], ids=["all", "more"])
def test_a_stretch_is_not_unrolled(spent, outcome):
    steps = graph(1, [0], [(0, 0, 0), (0, 1, 0)])
    del steps["player"]
    walk = {"kind": "walk", "cap": None, "threshold": None, "credit": [0], "start": 0} | steps
    walk |= {"prefix": [], "cycle": [[[0], 10**3000], [[1], spent]]}
    assert compared(encoded(certificate(CHARGING, "solve", "win", {"winner": 1}, [walk], credit=[0]))) == outcome


def test_a_long_machine_needs_no_deep_stack():
    size = 30_000
    steps = [(node, 0, (node + 1) % size) for node in range(size)]
    part = machine(1, [0] * size, steps, [[0] * size], [layer("floor", [1] * size)], [[0, ["any"]]])
    data = encoded(certificate(CHARGING, "solve", "win", {"winner": 1}, [part]))
    done = subprocess.run(["sh", "-c", 'ulimit -s 256 && exec "$0" -', CHECKER], input=data, capture_output=True)
    assert (done.returncode, done.stdout[:6]) == (0, b"valid:")


@settings(max_examples=200, deadline=None)
@given(st.integers(0, len(TEXT)), st.integers(0, 3), st.text('[]{}",:\\-.e019 au', max_size=2))
def test_both_read_damaged_json_alike(at, removed, added):
    assert not compared((TEXT[:at] + added + TEXT[at + removed :]).encode()).startswith("they disagree")


def test_it_prints_what_it_proved_in_the_users_units_and_names_as_text():
    part = machine(1, [0], [(0, 0, 0)], [[0]], [layer("floor", [1])], [[0, [3]]], cap=[10])
    document = certificate(CHARGING, "solve", "win", {"winner": 1}, [part], credit=[3], cap=[10])
    data = encoded(altered(document, {"units": [2], "game.dimensions": ['batería\x1b[2J\x9b\u202e\udc80"']}))
    status, said = proved(b"\xef\xbb\xbf" + data)
    assert status == 0
    assert said.splitlines()[1:] == [
        '  the controller wins from "a", credit (3/2), cap (5)',
        r'  dimension "batería\u001b[2J\u009b\u202e\udc80\""; steps of 1/2',
    ]


def test_it_names_the_source_that_a_controller_is_said_to_be():
    assert f'said to be the function "f" in "rule.c" (SHA-256 {DIGEST}), wins' in proved(encoded(ACCEPTED))[1]


def test_it_says_how_to_check_a_compressed_file():
    assert proved(gzip.compress(TEXT.encode())) == (4, "not covered: a compressed file; use zcat FILE | checker -\n")


@pytest.mark.parametrize(
    ("edits", "words"),
    [
        ({"units": [10]}, "1/10 to 1/10 rounds pass on each of 2 edges"),
        ({"clock": [{"ticks": [0, 0], "per_round": 1, "unit": 1}]}, "no time passes on any edge"),
        ({"claim.threshold": ["any"], "parts.0.threshold": ["any"]}, "its weights count as 0"),
        ({}, "count (q*weight - p*ticks)/gcd(1*q, p)"),
    ],
)
def test_what_gives_a_mean_payoff_another_meaning_is_printed(edits, words):
    part = machine(1, [0], [(0, 0, 0)], [[0]], [layer("floor", [1])], [[0, ["any"]]], threshold=["1/2"])
    document = certificate(CHARGING, "solve", "win", {"winner": 1}, [part], threshold=["1/2"])
    status, said = proved(encoded(altered(document, edits)))
    assert status == 0 and words in said
