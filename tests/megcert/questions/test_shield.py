"""A shield allows exactly the actions that keep the game won. `fuzz --models` holds it against listing every level."""

import json
import runpy
from enum import Enum
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from samples import EXAMPLES
from shipped import compiled

import megcert
from arena.errors import Fault
from megcert import Between, InputError
from megcert.formats.code import shields

GRID, CAPS = EXAMPLES / "microgrid.prism", [2000, 10]


class Tank(NamedTuple):
    hour: int


def tank():
    """At even hours it may pump. At odd ones between 1 and 1.5 are drawn."""

    def moves(state):
        if state.hour:
            yield 0, {"water": Between(-1.5, -1)}, Tank(0)
        else:
            yield 0, {}, Tank(1)
            yield 1, {"water": 3}, Tank(1)

    return megcert.explore(Tank(0), moves, dimensions={"water": {"overflow": "lose", "resolution": 0.5}})


@pytest.fixture(scope="module")
def grid():
    return megcert.shield(GRID, cap=CAPS)


def test_the_state_and_the_levels_may_be_given_in_many_ways(grid):
    states = "period=2,cloudy=true", {"cloudy": True, "period": 2}, (2, True), [np.int64(2), np.True_]
    enough = [1180, 4], {"diesel": 4, "battery": 1180}, np.array([1180.0, 9]), (10**9, Fraction(9, 2))
    for state, levels in product(states, enough):
        assert grid.allowed(state, levels) == ["idle", "generator"]
    assert grid.allowed(states[0], [1179.999, 4]) == ["generator"]
    assert grid.allowed(states[0], [1179, 3.9]) == grid.allowed(states[0], [-0.5, 10]) == []


@pytest.mark.parametrize(
    ("state", "levels", "words"),
    [
        ("period=7,cloudy=true", [1, 1], "no state"),
        ({"period": 2}, [1, 1], "does not give the model's variables"),
        ({"period": 2, "cloudy": True, "wind": 1}, [1, 1], "does not give the model's variables"),
        ((2, True), [1], "one for each"),
        ((2, True), {"battery": 1}, '"diesel" is missing'),
        ((2, True), {"battery": 1, "diesel": 1, "disel": 1}, "no dimension"),
        ((2, True), [float("nan"), 1], "not a number"),
    ],
)
def test_what_is_outside_the_model_is_an_error(grid, state, levels, words):
    with pytest.raises(InputError, match=words):
        grid.allowed(state, levels)


def test_where_overflow_loses_too_much_is_blocked_too(tmp_path):
    found = megcert.shield(tank(), cap=5, certificate=tmp_path / "proof.json", output=tmp_path / "shield.json")
    wanted = {0: [1], 1: [1], 1.25: [1], 1.5: [0, 1], 2: [0, 1], 2.25: [0], 5: [0], 5.25: [], 9: []}
    assert {level: found.allowed(Tank(0), [level]) for level in wanted} == wanted
    assert megcert.load(tmp_path / "shield.json").allowed(Tank(0), [2]) == ["0", "1"]
    assert megcert.verify(tmp_path / "proof.json", tank(), strategy=tmp_path / "shield.json")


def test_a_rate_is_kept_attainable_and_its_level_is_not_read(tmp_path):
    edges = [("a", "a", [-1, 0], "coast"), ("a", "a", [3, -6], "burn"), ("a", "b", [0, 0], "sell"), ("b", "b", [0, -9])]
    game = megcert.Game([("a", 1), ("b", 1)], edges, ["battery", "fuel"])
    found = megcert.shield(game, cap={"battery": 5}, mean_payoff={"fuel": -2}, certificate=tmp_path / "proof.json")
    assert [found.allowed("a", {"battery": level}) for level in (0, 1)] == [["burn"], ["coast", "burn"]]
    assert "keeps the mean payoff of fuel attainable" in str(found) and megcert.verify(tmp_path / "proof.json")


def test_a_store_without_a_cap_is_read_at_any_level():
    game = megcert.Game([("a", 1)], [("a", "a", [-700], "spend"), ("a", "a", [1], "earn")])
    found = megcert.shield(game)
    assert [found.allowed("a", [level]) for level in (699, 700, 10**30)] == [["earn"], *[["spend", "earn"]] * 2]


def test_a_lost_start_leaves_the_shield_for_other_levels(cli):
    ran = cli("shield", GRID, "--cap", "2000,10", "--credit", "100,10", "--json", "-o", "shield.json")
    assert (ran.status, ran.json["verdict"], ran.json["certified"]) == (0, "lose", True)
    assert megcert.load("shield.json").allowed("period=0,cloudy=false", [1250, 0]) == ["idle"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"idle": [[1179, 2]]}, 'battery 1179, diesel 2, the shield allows "idle", after which the game is lost'),
        ({"idle": [[1181, 2]]}, 'battery 1180, diesel 2, the shield blocks "idle", which keeps it won'),
        ({"fly": [[0, 0]]}, 'allows "fly"'),
    ],
)
def test_check_and_verify_refuse_a_shield_that_was_altered(cli, change, words):
    megcert.shield(GRID, cap=CAPS, output="shield.json", certificate="proof.json")
    document = json.loads(Path("shield.json").read_text())
    next(row for row in document["states"] if row["state"] == "period=2,cloudy=true")["allowed"] |= change
    Path("other.json").write_text(json.dumps(document))
    for command in (("check", GRID, "other.json"), ("verify", "proof.json", "--strategy", "other.json")):
        assert (ran := cli(*command)).status == 3 and words in ran.out
    assert cli("convert", "other.json", "other.c", "--game", GRID).status == 2 and not Path("other.c").exists()


def test_a_saved_shield_is_accepted_with_a_certificate(cli, grid):
    megcert.save(grid, "shield.json")
    assert cli("check", GRID, "shield.json", "--certificate", "proof.json", "--report", "page.html").status == 0
    assert cli("verify", "proof.json", "--strategy", "shield.json").status == 0
    assert cli("verify", "proof.json", "--strategy", EXAMPLES / "microgrid-rules.csv").status == 3
    assert "other dimensions" in cli("check", EXAMPLES / "rover.json", "shield.json").err


DRIVER = r"""
#include <inttypes.h>
#include <stdio.h>
#include "shield.c"

int main(void)
{
    int64_t values[2], levels[2];
    uint8_t mask[CONTROLLER_ACTIONS];
    controller c;
    int action;
    controller_start(&c);
    while (scanf("%" SCNd64 "%" SCNd64 "%" SCNd64 "%" SCNd64, values, values + 1, levels, levels + 1) == 4) {
        printf("%d", (int)controller_allowed(&c, controller_state_with(values), levels, mask));
        for (action = 0; action < CONTROLLER_ACTIONS; action++)
            if (mask[action])
                printf(" %s", controller_action_names[action]);
        printf("\n");
    }
    return 0;
}
"""


def test_the_code_allows_what_the_shield_does(cli, grid):
    for name in ("shield.c", "shield.py"):
        megcert.shield(GRID, cap=CAPS, output=name)
    batteries = -1, 0, 579, 580, 699, 700, 1179, 1180, 1379, 1380, 1879, 1880, 2000, 10**12
    cases = list(product(range(4), (0, 1), batteries, (0, 1, 2, 3, 4, 99)))
    wanted = [grid.allowed((period, bool(cloudy)), levels) for period, cloudy, *levels in cases]
    printed = compiled(DRIVER)("\n".join(" ".join(map(str, case)) for case in cases))
    assert [line.split() for line in printed] == [[str(len(each)), *each] for each in wanted]
    written = runpy.run_path("shield.py")["Shield"]()
    assert [written.allowed(case[:2], case[2:]) for case in cases] == wanted
    assert written.allowed((1, 1), [1879.5, 4]) == ["idle", "generator"] and written.allowed((1, 1), [1879.5, 2]) == []


def test_code_whose_tables_are_not_the_shield_is_never_written(cli, monkeypatch):
    right = shields.program_of
    monkeypatch.setattr(
        shields, "program_of", lambda game, kind, allowed: right(game, kind, dict.fromkeys(allowed, True))
    )
    with pytest.raises(Fault, match="does not read back"):
        megcert.shield(GRID, cap=CAPS, output="shield.c")
    assert not Path("shield.c").exists()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--cap", "2000,10", "--sensor-error", "battery=5"), "no reading tells exactly"),
        (("--cap", "2000,10", "--mean-payoff", "diesel=-1"), "no sensor measures its level"),
        (("--cap", "2000,10", "-o", "shield.csv"), "holds one controller"),
        (("--cap", "2000,10", "--prefer", "idel"), 'did you mean "idle"'),
        (("--cap", "battery=2000", "--prefer", "idle"), "the level of diesel is tested"),
    ],
)
def test_a_question_without_an_exact_shield_is_refused(cli, flags, words):
    assert (ran := cli("shield", GRID, *flags)).status == 2 and words in ran.err


def test_a_time_limit_gives_no_shield():
    found = megcert.shield(EXAMPLES / "site.toml", cap={"diesel": 10**6}, timeout=0.01)
    assert (found.verdict, found.certified) == ("unknown", False)
    with pytest.raises(InputError, match="no shield was found"):
        found.allowed("anywhere", [1, 1])


def test_two_edges_never_share_an_entry():
    edges = [("a", "a", [1], "go"), ("a", "a", [-4], "go"), ("a", "a", [-1], "go #2")]
    with pytest.raises(InputError, match='"go #2" would name two different edges'):
        megcert.shield(megcert.Game([("a", 1)], edges), cap=5)


@pytest.mark.parametrize("rules", [False, True])
def test_a_shield_is_not_minimized(grid, rules):
    with pytest.raises(InputError, match="not one controller"):
        megcert.minimize(GRID, grid, cap=CAPS, rules=rules)


Mode = Enum("Mode", {"DAY": "d", "NIGHT": "n"})
Crossed = Enum("Crossed", {"LEFT": "RIGHT", "RIGHT": "LEFT"}, type=str)


@pytest.mark.parametrize(
    ("one", "other", "has_code"),
    [(0, np.int64(1), True), (*Mode, True), (0, "dock", True), (*Crossed, False), ((0, True), (0, None), False)],
)
def test_a_saved_shield_and_its_code_take_the_models_own_states(cli, one, other, has_code):
    game = megcert.explore(one, lambda at: [("out", {"e": -1}, other)] if at == one else [("home", {"e": 1}, one)])
    megcert.save(megcert.shield(game, cap=3, output="shield.py"), "shield.json")
    for saved in (megcert.load("shield.json"), runpy.run_path("shield.py")["Shield"]())[: 1 + has_code]:
        assert [saved.allowed(state, [2]) for state in (one, other)] == [["out"], ["home"]]


def test_a_game_with_only_odd_priorities_is_proved_lost_at_all_levels():
    game = megcert.Game([("a", 1, 1)], [("a", "a", [1]), ("a", "a", [-1])])
    found = megcert.shield(game, cap=3)
    assert (found.verdict, found.allowed("a", [3])) == ("lose", [])
    assert megcert.credits(game, cap=3).complete
