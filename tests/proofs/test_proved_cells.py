"""The proved checker on controllers that read their levels: real certificates, large ones, and altered ones."""

import json
import os
import random
import subprocess

import pytest
from handmade import answer, game, layer
from proved import CHECKER, compared
from version_2_cases import CASES, WAITS, controller, refuting, rejection, second

import megcert

pytestmark = pytest.mark.skipif(not CHECKER.exists(), reason="`make -C proofs` builds the proved checker")

DEEP = 20_000
SIZE = {"credit": [0], "cap": [DEEP]}
RESTS = game([(1, 0)], [("aa", 0)])


def tank():
    def moves(hour):
        draw = 100 * (hour + 1)
        for action, inflow in (("off", 0), ("pump", 2000)):
            yield action, {"water": megcert.Between(inflow - draw - 50, inflow - draw)}, (hour + 1) % 3

    return megcert.explore(0, moves, dimensions={"water": {"overflow": "lose"}})


def pump_when_low(_hour, levels):
    return "pump" if levels["water"] < 1000 else "off"


@pytest.mark.parametrize(("error", "verdict"), [(600, "accepted"), (700, "rejected")])
def test_it_proves_the_check_of_a_rule_with_ranges_a_sensor_error_and_overflow(tmp_path, error, verdict):
    file = tmp_path / "proof.json"
    megcert.check(tank(), pump_when_low, cap=5000, credit=2000, sensor_error={"water": error}, certificate=file)
    assert (json.loads(file.read_bytes())["verdict"], compared(file.read_bytes())) == (verdict, "valid")


def test_it_proves_that_a_small_tank_runs_dry_or_overflows(tmp_path):
    file = tmp_path / "proof.json"
    megcert.solve(tank(), cap=1900, credit=1000, certificate=file)
    assert (json.loads(file.read_bytes())["verdict"], compared(file.read_bytes())) == ("lose", "valid")


def deep_cells():
    """One chain of tests is the controller's tree at its first place, and gives the cells of its second."""
    chain = [[0, level] for level in range(DEEP, 0, -1)] + [1] * (DEEP + 1)
    rule = controller(1, [0, 0], [(0, 0, 0), (1, 0, 0)], trees=[chain], tree=[0, -1], case=[1, 0])
    part = {"kind": "cells", "controller": 0, "threshold": None, "start": [0], "trees": [[1], chain]} | SIZE
    part["layers"] = [layer("floor", [2] * (DEEP + 2))]
    return second(RESTS, "check", "accepted", {"player": 1}, [part], controllers=[rule], **SIZE)


def long_play():
    return rejection(game([(1, 1)], [("aa", 0)]), WAITS, refuting([[[0], 1]] * DEEP, [[[0] * DEEP, 1]]), **SIZE)


@pytest.mark.parametrize("document", [deep_cells, long_play])
def test_deep_trees_and_long_plays_need_no_deep_stack(document):
    data = json.dumps(document()).encode()
    done = subprocess.run(["sh", "-c", 'ulimit -s 256 && exec "$0" -', CHECKER], input=data, capture_output=True)
    assert (done.returncode, done.stdout[:6]) == (0, b"valid:")


@pytest.mark.parametrize(("laps", "outcome"), [(10**2000, "valid"), (10**2000 + 1, "invalid")], ids=["all", "more"])
def test_a_guard_is_checked_on_the_last_lap_without_unrolling(laps, outcome):
    spends = game([(1, 0)], [("aa", 1), ("aa", -(10**2001))])
    rule = controller(1, [0], [(0, 0, 0), (0, 1, 0)], trees=[[[0, 10**2000], 0, 1]], tree=[0], case=[0, 1])
    document = rejection(spends, rule, refuting([[[0], laps], [[1], 1]]), credit=[0], cap=[10**2001])
    assert compared(json.dumps(document).encode()) == outcome


def numbers_in(value):
    """Each integer, as its container and its key."""
    for key, each in value.items() if isinstance(value, dict) else enumerate(value):
        if isinstance(each, dict | list):
            yield from numbers_in(each)
        elif type(each) is int and key != "version":
            yield value, key


def test_both_checkers_agree_when_numbers_in_cells_plays_and_shields_change():
    valid = [
        json.dumps(document)
        for _, document, said in CASES
        if said.startswith("valid") and any(part["kind"] in ("cells", "play", "boxes") for part in document["parts"])
    ]
    chance, survivors = random.Random(0), 0
    for _ in range(int(os.environ.get("MEGCERT_MUTANTS", "150"))):
        document = json.loads(chance.choice(valid))
        for holder, key in chance.sample(list(numbers_in(document)), chance.randint(1, 2)):
            holder[key] += chance.choice([-2, -1, 1, 1, 2])
        data = json.dumps(document).encode()
        assert not compared(data).startswith("they disagree"), (answer(data), data)
        survivors += answer(data).startswith("valid")
    assert survivors >= 10
