"""Stores in real units: least caps, fronts, and what a loss is blamed on."""

import csv
import json
import time
from fractions import Fraction
from pathlib import Path

import models
import pytest
from samples import CORPUS, EXAMPLES, needs_corpus

import megcert
from arena.errors import Fault
from megcert import Game, InputError, check, credits, size, solve
from megcert.fuzzing import engineering
from megcert.synthesis import uncapped_sizing
from solver.tracking import Tracking

MICROGRID = engineering.microgrid(2, 1)
LARGEST = "taxi 60 1", "duel 1000 4 -2 2", "fine 20000 3 -200 1", "duel 300 5 -1 1"  # the benchmarks check these rows
LADDER = [row for row in models.SIZE + models.STEER if row[0] not in LARGEST]


@pytest.mark.parametrize(("name", "question", "key", "expected"), LADDER)
def test_each_row_of_the_ladder_is_answered_with_a_valid_certificate(cli, name, question, key, expected):
    megcert.save(models.made(name)[1], "game.json")
    command, *flags = question.split()
    assert cli(command, "game.json", *flags, "--certificate", "proof.json", "--json").json[key] == expected
    assert cli("verify", "proof.json", "--game", "game.json", "--json").json["valid"]


def test_a_least_cap_wins_and_one_less_loses():
    found = credits(MICROGRID, least_cap=True, dimension="battery", cap="any,20000")
    assert (found.cap_lower, found.least_cap, found.cap_upper) == (551, 552, 552)
    assert [solve(MICROGRID, cap=[cap, 20000]).verdict for cap in (551, 552)] == ["lose", "win"]
    assert credits(MICROGRID, least_cap=True, dimension="battery").least_cap <= 552


def test_a_limit_gives_the_bracket_that_is_proved(monkeypatch):
    monkeypatch.setattr(uncapped_sizing, "decided_soon", lambda *_: None)
    monkeypatch.setattr(uncapped_sizing, "decide_here", lambda *_: time.sleep(60))
    found = credits(MICROGRID, least_cap=True, dimension="battery", timeout=3)
    assert found.least_cap is None and not found.certified and str(found).startswith("unknown")
    assert found.cap_lower < 552 <= found.cap_upper < found.cap_lower + 100


@pytest.mark.parametrize("unfolding", [False, True])
def test_a_size_that_wins_only_with_large_trial_caps_is_found(monkeypatch, unfolding):
    if unfolding:
        monkeypatch.setattr(Tracking, "drained", lambda *_: None)
    climb = [(f"s{s}", f"s{(s + 1) % 24}", [-(s == 0) * 3 + (s == 1) * 3, 1 if s < 12 else -1]) for s in range(24)]
    shortcut = [("s0", "t", [-9, 0]), ("t", "s0", [9, 0]), ("s0", "s0", [0, -1])]
    game = Game([*((f"s{s}", 1) for s in range(24)), ("t", 1)], climb + shortcut, ["a", "b"])
    assert size(game, "a", cap={"b": 11}).least_cap == 9
    assert size(game, "a").least_cap == 3


@pytest.mark.parametrize(
    ("store", "least", "believed"), [({}, 10, 7), ({"credit": 0}, 20, 10), ({"overflow": "lose"}, 10, 7)]
)
def test_a_cap_that_the_solver_wrongly_finds_to_win_is_never_the_answer(monkeypatch, store, least, believed):
    moves = {"fork": [("down", -10, "end"), ("up", 20, "hill")], "hill": [("down", -20, "end")]}
    game = megcert.explore(
        "fork",
        lambda at: [(action, {"water": gain}, to) for action, gain, to in moves.get(at, [("stay", 0, at)])],
        dimensions={"water": store},
    )
    assert size(game).least_cap == least
    monkeypatch.setattr("megcert.synthesis.probing.Probes.wins", lambda _, caps: caps[0] >= believed)
    monkeypatch.setattr("megcert.synthesis.overflow_sizing.solver_wins", lambda game: game.caps[0] >= believed)
    with pytest.raises(Fault, match="no win is proved"):
        size(game)


@pytest.mark.parametrize("battery", [{}, {"overflow": "lose"}])
def test_no_cap_suffices_where_another_store_overflows(battery, tmp_path):
    def moves(hour):
        yield "run", {"tank": (6, -6)[hour], "battery": (-2, 2)[hour]}, 1 - hour

    game = megcert.explore(0, moves, dimensions={"tank": {"overflow": "lose"}, "battery": battery})
    found = size(game, "battery", cap={"tank": 5}, certificate=tmp_path / "proof.json", timeout=60)
    assert found.certified and found.least_cap is None and megcert.verify(tmp_path / "proof.json").valid
    assert size(game, "battery", cap={"tank": 6}).least_cap == 2


def test_sizing_ends_by_itself_where_the_cap_below_a_win_cannot_be_decided():
    def moves(sign):
        yield "run", {"tank": 5 * sign}, -sign

    game = megcert.explore(1, moves, also_from=[-1], dimensions={"tank": {"overflow": "lose"}})
    found = size(game, timeout=60)
    assert (found.least_cap, found.cap_upper, found.certified) == (None, 10, False)
    assert found.reason.startswith("each start is won with some credit")


def test_a_least_cap_with_very_many_minimal_credits_gives_one(monkeypatch):
    game = Game([("a", 1), ("b", 1)], [("a", "b", [-5, 0]), ("a", "b", [0, -5]), ("b", "b")])
    assert credits(game, least_cap=True).credits == [(0, 5), (5, 0)]
    monkeypatch.setattr("arena.efforts.SIZED_CREDITS", 1)
    found = credits(game, least_cap=True)
    assert (found.least_cap, found.cap_lower, len(found.credits), found.complete) == (5, 4, 1, False)


def test_a_cap_in_decimals_is_in_the_users_units(cli):
    assert credits(EXAMPLES / "pumps.toml", least_cap=True, dimension="battery").least_cap == Fraction(5, 2)
    assert cli("credits", EXAMPLES / "pumps.toml", "--least-cap", "--dimension", "battery").out.startswith(
        "least cap 2.5 "
    )
    assert solve(EXAMPLES / "pumps.toml", cap=2.5).to_json()["claim"]["cap"] == [2.5]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"dimension": "battery"}, "--least-cap"),
        ({"least_cap": True, "dimension": "batery"}, "battery"),
        ({"least_cap": True, "cap": 5}, "--dimension"),
        ({"least_cap": True, "all_states": True}, "one at a time"),
    ],
)
def test_options_that_do_not_fit_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        credits(MICROGRID, **options)


def test_a_loss_names_the_resource_to_blame_and_shows_a_play(cli):
    lost = solve(MICROGRID, cap=[500, 20000])
    assert lost.blame == ["battery"] and "battery runs out" in str(lost)
    shared = Game([("a", 1)], [("a", "a", [1, -2]), ("a", "a", [-2, 1])])
    assert solve(shared, cap=9).verdict == "lose" and solve(shared, cap=9).blame == []
    megcert.save(MICROGRID, "game.json")
    cli("solve", "game.json", "--cap", "500,20000", "--report", "report.html")
    assert all(words in Path("report.html").read_text() for words in ("to blame", "longest resistance"))


@pytest.mark.parametrize("hints", ["kept", "dropped", "wrong"])
def test_an_opponent_is_decided_whatever_its_hints(tmp_path, hints):
    game, path = engineering.satellite(24, 2, 1), tmp_path / "opponent.json"
    megcert.save(solve(game, cap=2108).strategy, path)
    document = json.loads(path.read_text())
    assert document["hints"]["ceilings"]
    if hints == "dropped":
        del document["hints"]
    elif hints == "wrong":
        document["hints"]["ceilings"] = json.loads(json.dumps(document["hints"]["ceilings"]).replace("2108", "7"))[::2]
    path.write_text(json.dumps(document))
    assert check(game, path, cap=2108).accepted is True
    assert check(game, path, cap=2109).accepted is False


@needs_corpus
@pytest.mark.parametrize("cap", [50, 95])
def test_new_york_has_fimdps_level_at_every_place(cap):
    found = credits(CORPUS / "models" / "nyc.json.gz", cap=cap, all_states=True)
    with open(CORPUS / "models" / "nyc-levels.tsv", encoding="utf-8") as stream:
        levels = {row["state"]: row[str(cap)] for row in csv.DictReader(stream, delimiter="\t")}
    assert found.complete and len(levels) == 7378
    assert all(found.fronts[place] == ([] if level == "-" else [(int(level),)]) for place, level in levels.items())


def test_the_longest_resistance_does_not_count_a_crash_as_surviving():
    def moves(at):
        yield "hover", {"battery": -1}, "air"
        yield "drop", {"battery": 0}, "ground"

    game = megcert.explore("air", moves, avoid=lambda at: at == "ground")
    assert len(solve(game, cap=5).to_json()["play"]["prefix"]) > 5
