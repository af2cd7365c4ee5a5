"""The contract of the command line: keys, exit statuses and files."""

import json
import re
import shutil
from pathlib import Path

import cvc5
import pytest
from samples import CAREFUL, EAGER, PAPER, PROMPT, ROVER, SENSOR, WEIGHTS

import megcert
from arena.machine import Lookup, Machine
from megcert.cli.commands import COMMANDS
from megcert.synthesis import verdicts


def test_the_public_names_are_these():
    assert {name for name in megcert.__all__ if getattr(megcert, name)} == {
        *("load", "save", "solve", "check", "credits", "value", "minimize", "explore", "verify"),
        *("Game", "Strategy", "InputError", "Solution", "Check", "Counterexample", "Front", "Value"),
        *("Verification", "pareto", "Pareto", "size", "Between", "tune", "Tuning", "shield", "Shield"),
    }


def test_solve_writes_what_check_accepts(cli):
    solved = cli("solve", ROVER, "-o", "found.json", "--json").json
    assert solved.items() >= {"verdict": "win", "certified": True}.items() and solved["memory"] >= 2
    assert solved["claim"] == {
        "credit": "any",
        "cap": None,
        "threshold": None,
        "semantics": "sure",
        "strategies": "finite-memory",
    }
    assert (
        cli("check", ROVER, "found.json", "--json").json.items()
        >= {"accepted": True, "credit": solved["credit"]}.items()
    )
    first = Path("found.json").read_text()
    assert cli("solve", ROVER, "-o", "found.json", "--json").json == solved and Path("found.json").read_text() == first


def test_a_loss_is_an_answer_and_comes_with_the_opponent(cli):
    ran = cli("solve", ROVER, "--mean-payoff", "5/2,-1/2", "-o", "foe.json")
    assert ran.status == 0 and ran.out.startswith("lose: no controller with finite memory reaches")
    assert cli("check", ROVER, "foe.json", "--mean-payoff", "2.5,-0.5").status == 0
    assert (
        cli("check", ROVER, "foe.json", "--mean-payoff", "-1/2,0", "--json").json["counterexample"]["reason"]
        == "controller-wins"
    )
    assert [cli("solve", ROVER, "--expect", verdict).status for verdict in ("win", "lose")] == [0, 3]


def test_a_rejection_has_the_play_and_the_opponent(cli):
    ran = cli("check", ROVER, EAGER, "--json", "--opponent", "foe.json")
    play = ran.json["counterexample"]
    assert (ran.status, ran.json["accepted"], play["reason"], play["dimension"]) == (3, False, "energy", "battery")
    assert (play["prefix"], play["cycle"]) == ([], ["base", "field", "storm", "base", "charge", "base", "upload"])
    assert play["walk"] == {"prefix": [], "cycle": [{"edges": [0, 2, 4, 5, 6, 7, 8], "repeat": 1}]}
    assert json.loads(Path("foe.json").read_text())["moves"] == [{"state": "field", "to": "storm"}]
    assert (
        "no memoryless one" in cli("check", ROVER, CAREFUL, "--opponent", "none.json").out
        and not Path("none.json").exists()
    )


@pytest.mark.parametrize(
    "words",
    [
        ("solve", "missing.json"),
        ("solve",),
        ("solve", ROVER, "--credit", "-1,0"),
        ("solve", ROVER, "--credit", "1"),
        ("solve", ROVER, "--mean-payoff", "1/0,0"),
        ("solve", ROVER, "--timeout", "0"),
        ("solve", ROVER, "--randomized"),
        ("solve", ROVER, "--semantics", "expectation"),
        ("solve", ROVER, "--initial", "nowhere"),
        ("solve", ROVER, "--weights", WEIGHTS),
        ("solve", ROVER, "-o", "x.aag"),
        ("solve", ROVER, "-o", "no/folder.json"),
        ("solve", ROVER, "--nonsense"),
        ("check", CAREFUL, ROVER),
        ("check", PAPER / "figure1.json", CAREFUL),
        ("check", ROVER, PROMPT),
        ("check", ROVER),
        ("credits", ROVER, "--no-certify"),
        ("value", SENSOR),
        ("convert", ROVER, "x.pg"),
        ("draw", ROVER, "--show", "machine"),
        ("generate", "duel", "2", "1", "0", "1"),
        ("fuzz", "--against", "no-such-program {game}"),
    ],
    ids=lambda words: " ".join(Path(word).name for word in map(str, words)),
)
def test_bad_input_exits_2_with_one_line(cli, words):
    ran = cli(*words)
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1) and ran.err.startswith("error: ") and ";" in ran.err
    assert not list(Path().iterdir())


def test_no_output_replaces_an_input(cli):
    shutil.copy(ROVER, "game.json")
    Path("link.json").symlink_to("game.json")
    for words in [
        ("solve", "game.json", "-o"),
        ("check", "game.json", CAREFUL, "--smt2"),
        ("convert", "game.json"),
        ("credits", "game.json", "--report"),
    ]:
        assert "also an input" in cli(*words, "link.json").err
    assert Path("game.json").read_text() == ROVER.read_text()


def test_a_strategy_that_the_certifier_rejects_is_our_fault(cli, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(verdicts, "controllers", lambda *_: iter([Machine(1, defaults=Lookup.of([0], [0]))]))
    ran = cli("solve", ROVER, "--json")
    assert (ran.status, ran.out) == (1, "")
    assert cli("check", *ran.err.partition("megcert check")[2].split()).status == 3


def cvc5_says(script):
    solver = cvc5.Solver(terms := cvc5.TermManager())
    solver.setOption("strict-parsing", "true")
    parser = cvc5.InputParser(solver, symbols := cvc5.SymbolManager(terms))
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "proof")
    answer = ""
    while not (command := parser.nextCommand()).isNull():
        answer += command.invoke(solver, symbols)
    return answer.strip()


@pytest.mark.parametrize(
    ("game", "question", "method"),
    [
        (ROVER, ["--credit", "9,9", "--cap", "9"], []),
        (PAPER / "disconnected-flow.json", [], []),
        (PAPER / "opponent-memory.json", ["--credit", "0,0"], []),
        (PAPER / "epsilon-only.json", ["--mean-payoff", "-1/7"], ["--randomized"]),
    ],
)
def test_cvc5_rechecks_the_obligations(cli, game, question, method):
    cli("solve", game, *question, *method, "-o", "found.json")
    assert cli("check", game, "found.json", *question, "--smt2", "proof.smt2").status == 0
    assert cvc5_says(Path("proof.smt2").read_text()) == "unsat"


def test_credits_writes_a_controller_for_each(cli):
    front = cli("credits", game := PAPER / "opponent-memory.json", "-o", "each", "--json").json
    assert (front["credits"], front["certified"], front["complete"]) == ([[0, 1], [1, 0]], True, True)
    assert [cli("check", game, path, "--json").json["credit"] for path in front["files"]] == front["credits"]
    assert cli("credits", ROVER, "--cap", "9,3", "--no-certify", "--json").json["certified"] is False
    assert cli("credits", PAPER / "high-tide.json", "--least-cap", "--json").json["least_cap"] == 6
    lost = cli("credits", PAPER / "disconnected-flow.json", "--least-cap", "--json").json
    assert (lost["credits"], lost["complete"], lost["least_cap"]) == ([], True, None)


def test_value_gives_a_fraction(cli):
    assert (
        cli("value", PAPER / "mixing.json", "--json", "-o", "near.json").json.items()
        >= {"value": "1", "attained": False}.items()
    )
    assert cli("check", PAPER / "mixing.json", "near.json", "--mean-payoff", "2/3").status == 0


def test_a_solution_file_holds_both_regions(cli):
    cli("generate", "random", 60, 0, 0, 0, 2, 6, 3, "-o", "game.pg.gz")
    winners = cli("solve", "game.pg.gz", "--all-states", "-o", "game.sol", "--json").json["winners"]
    assert set(winners.values()) == {1, 2} and cli("check", "game.pg.gz", "game.sol").status == 0
    assert {
        row.split()[0]: int(row.split()[1][0]) + 1 for row in Path("game.sol").read_text().splitlines()[1:]
    } == winners


def test_convert_goes_by_extension(cli):
    assert cli("convert", ROVER, "a.dot").status == cli("convert", "a.dot", "b.json.xz").status == 0
    assert cli("check", "b.json.xz", CAREFUL).status == 0
    cli("solve", SENSOR, "--weights", WEIGHTS, "-o", "found.json")
    assert cli("convert", "found.json", "c.aig", "--game", SENSOR, "--weights", WEIGHTS).status == 0
    assert cli("check", SENSOR, "c.aig", "--weights", WEIGHTS).status == 0


def test_generated_formulas_lose_when_satisfiable(cli):
    Path("f.cnf").write_text("c comment\np cnf 2 2\n1 -2 0\n2\n0\n")
    Path("g.json").write_text(cli("generate", "cnf", "f.cnf").out)
    assert cli("solve", "g.json", "--expect", "lose").status == 0


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(cli, name):
    ran = cli(name, "--help")
    assert ran.status == 0 and ran.out.startswith(f"usage: megcert {name}") and name in cli("--help").out


def test_the_usage_line_shows_the_files_and_not_every_flag(cli):
    lines = [cli(name, "--help").out.splitlines()[0] for name in ("solve", "shield", "schema")]
    assert lines == [
        "usage: megcert solve [options] [GAME ...]",
        "usage: megcert shield [options] GAME [CONTROLLER]",
        "usage: megcert schema [options] FORMAT",
    ]


def test_the_version_is_printed(cli):
    ran = cli("--version")
    assert ran.status == 0 and re.fullmatch(r"megcert \d+\.\d+\.\d+\n", ran.out)
