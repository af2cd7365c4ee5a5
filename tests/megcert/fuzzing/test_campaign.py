import os
import shlex
import sys
from xml.etree import ElementTree

import pytest
from samples import CAREFUL, EAGER, MEGCERT, ROOT, ROVER

from certify.judge import Judgement
from megcert import check, load
from megcert.fuzzing import mutants
from megcert.fuzzing.generators import GameSizes, generated
from megcert.testing import assert_verdict, assert_wins
from solver.reference import Reference


def flawed(flaw):
    return shlex.join([sys.executable, "-S", str(ROOT / "tests" / "support" / "flawed_solver.py"), flaw, "{game}"])


def python(code):
    return shlex.join([sys.executable, "-S", "-c", code, "{game}", "{strategy}"])


def test_a_short_campaign_against_ourselves_passes_whatever_the_workers(cli):
    ran = cli("fuzz", "--games", 80, "--jobs", 2, "--json", "--junit", "fuzz.xml", "--timeout", 100)
    assert ran.status == 0 and min(ran.json["wins"], ran.json["losses"]) > 20 and ran.json["unknowns"] == 0
    assert ElementTree.parse("fuzz.xml").find("testsuite").get("failures") == "0"
    short = "fuzz", "--games", 30, "--dimensions", 0, "--seed", 7, "--timeout", 100
    assert cli(*short).out == cli(*short, "--jobs", 3).out


RARE_FLAWS = ["memoryless", "small-cap", "disconnected-flow"] * (os.environ.get("MEGCERT_EVERY") == "1")


@pytest.mark.parametrize("flaw", ["no-priorities", "highest-priority", "each-dimension", *RARE_FLAWS])
def test_a_wrong_solver_is_caught_and_shrunk(cli, flaw):
    ran = cli("fuzz", "--against", flawed(flaw), "--games", 300, "--out", "found", "--json", "--junit", "fuzz.xml")
    (finding,) = ran.json["findings"]
    assert (ran.status, finding["kind"]) == (3, "wrong-verdict") and finding["states"] <= 6
    assert check(finding["file"], finding["proof"]) and ElementTree.parse("fuzz.xml").find(".//failure") is not None
    assert cli(*shlex.split(finding["command"])[1:]).status == 3
    again = cli("fuzz", "--against", flawed(flaw), "--seed", 99, "--out", "found", "--json").json
    assert again["games"] == 1 and again["findings"][0]["game"] == finding["game"]


def test_a_correct_solver_passes(cli):
    assert cli("fuzz", "--against", flawed("none"), "--games", 20, "--jobs", 2).status == 0


@pytest.mark.parametrize("format", ["json", "dot", "pg"])
def test_a_solver_may_answer_with_our_json_and_a_strategy(cli, format):
    command = shlex.join([*MEGCERT, "solve", "{game}", "--json", "-o", "{strategy}"])
    ran = cli("fuzz", "--against", command, "--format", format, "--games", 3, "--timeout", 100, "--json").json
    assert (ran["wins"] + ran["losses"], [f for f in ran["findings"] if f["kind"] != "one-sided"]) == (3, [])


@pytest.mark.parametrize(
    ("code", "kind"),
    [
        ("raise SystemExit('\\x1b<boom>')", "crash"),
        ("import time; time.sleep(60)", "hang"),
        ("print('maybe')", "unreadable"),
        ("import sys; open(sys.argv[2], 'w').write('nonsense')", "unreadable"),
        ("""print('{"format": "megcert-strategy", "version": 1, "player": 1}')""", "wrong-strategy"),
        ("print('unknown')", "one-sided"),
    ],
)
def test_each_kind_of_failure_is_a_finding_of_its_own(cli, code, kind):
    ran = cli(
        "fuzz",
        "--against",
        python(code),
        "--games",
        12,
        "--states",
        2,
        "--timeout",
        0.2 if kind == "hang" else 60,
        "--json",
        "--junit",
        "fuzz.xml",
    )
    assert (ran.status, ran.json["findings"][0]["kind"]) == (3, kind) and ElementTree.parse("fuzz.xml")


def test_our_own_faults_are_found_and_shrunk(cli, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Reference, "shrink", lambda *_: None)
        assert cli("fuzz", "--games", 50, "--json").json["findings"][0].items() >= {"kind": "engines"}.items()
    monkeypatch.setattr(mutants, "judge", lambda *_: Judgement(True))
    assert cli("fuzz", "--games", 100, "--states", 2, "--json").json["findings"][0]["kind"] == "mutant"


def test_generated_games_keep_to_their_bounds():
    for game in (generated(0, number, GameSizes(3, 1, 2, 2, 4)) for number in range(500)):
        assert (
            game.size <= 3
            and 1 <= len(game.dimensions) <= 2
            and game.priority.max() < 2
            and abs(game.weight).max() <= 4
        )
    assert any(generated(0, number, GameSizes()).weight.dtype == object for number in range(200))


def test_the_assertions_fail_with_the_evidence():
    assert assert_wins(ROVER, CAREFUL).credit
    assert_verdict(load(ROVER), "win")
    with pytest.raises(AssertionError, match=r"(?s)runs out of battery.*storm"):
        assert_wins(ROVER, EAGER)
    with pytest.raises(AssertionError, match="expected lose"):
        assert_verdict(ROVER, "lose")
