"""Certificates as users write and verify them."""

import gzip
import json
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
from samples import CAREFUL, EAGER, EXAMPLES, PAPER, PROMPT, RELEASES, ROVER, SENSOR, WEIGHTS

import megcert

PUMPS, PARITY = EXAMPLES / "pumps.toml", RELEASES / "5bdfe12" / "parity.pg"


@pytest.mark.parametrize(
    ("words", "reading", "verdict"),
    [
        (["solve", ROVER, "--credit", "any,9", "--cap", "9,any"], [], "win"),
        (["solve", ROVER, "--mean-payoff", "1/3,2"], [], "lose"),
        (["solve", ROVER, "--all-states", "--cap", "1"], [], "lose"),
        (["solve", ROVER, "--max-memory", "9"], [], "win"),
        (["solve", ROVER, "-o", "rules.csv"], [], "win"),
        (["check", ROVER, CAREFUL], [], "accepted"),
        (["check", ROVER, EAGER], [], "rejected"),
        (["check", PARITY, PARITY.with_suffix(".sol")], [], "accepted"),
        (["credits", ROVER], [], "win"),
        (["credits", ROVER, "--least-cap"], [], "win"),
        (["credits", PUMPS, "--all-states"], [], "win"),
        (["credits", PUMPS, "--least-cap", "--dimension", "battery"], [], "win"),
        (["solve", PUMPS, "--all-states", "--cap", "2.25"], [], "lose"),
        (["value", ROVER], [], "win"),
        (["value", SENSOR], ["--weights", WEIGHTS], "win"),
        (["check", SENSOR, PROMPT], [], "accepted"),
        (["pareto", ROVER], [], "win"),
    ],
)
def test_each_answer_has_a_certificate_that_fits_the_schema_and_the_game(cli, words, reading, verdict):
    cli(*words, *reading, "--certificate", "proof.json")
    jsonschema.validate(json.loads(Path("proof.json").read_text()), cli("schema", "certificate").json)
    ran = cli("verify", "proof.json", "--game", words[1], *reading, "--json")
    assert (ran.status, ran.json["valid"], ran.json["verdict"]) == (0, True, verdict)
    other = cli("verify", "proof.json", "--game", PAPER / "figure1.json")
    assert other.status == 3 and "another game" in other.out


@pytest.mark.parametrize(("priority", "verdict"), [(0, "win"), (1, "lose")])
def test_the_least_cap_of_a_game_without_a_dimension_has_a_valid_certificate(tmp_path, priority, verdict):
    game = megcert.Game([("a", 1, priority)], [("a", "a", [])], 0)
    megcert.credits(game, least_cap=True, certificate=tmp_path / "proof.json")
    assert megcert.verify(tmp_path / "proof.json").verdict == verdict


def test_the_printed_checker_runs_alone_on_a_compressed_certificate(cli):
    cli("solve", ROVER, "--certificate", "proof.json.gz")
    Path("checker.py").write_text(cli("verify", "--checker").out)
    command = [sys.executable, "-I", "-S", "checker.py", "proof.json.gz"]
    assert subprocess.run(command, capture_output=True, text=True).stdout.startswith("valid: The controller wins")
    Path("proof.json.gz").write_bytes(gzip.decompress(Path("proof.json.gz").read_bytes()).replace(b'"win"', b'"lose"'))
    assert subprocess.run(command, capture_output=True).returncode == cli("verify", "proof.json.gz").status == 3


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_certificate_reads_as_an_editor_saves_it(tmp_path, encoding):
    megcert.solve(ROVER, certificate=(path := tmp_path / "proof.json"))
    path.write_bytes(path.read_text().replace("\n", "\r\n").encode(encoding))
    assert megcert.verify(path, ROVER).verdict == "win"


@pytest.mark.parametrize(
    ("words", "name"),
    [
        (["solve", PAPER / "mixing.json", "--randomized", "--mean-payoff", "0"], "coins"),
        (["solve", ROVER, "--max-memory", "1"], "bound on memory"),
    ],
)
def test_what_the_checker_does_not_cover_is_refused_by_name(cli, words, name):
    assert name in cli(*words, "--certificate", "proof.json").out
    ran = cli("verify", "proof.json")
    assert ran.status == 3 and "not covered" in ran.out and name in ran.out


def test_a_certificate_never_replaces_its_game(tmp_path):
    megcert.save(megcert.load(ROVER), path := tmp_path / "game.json")
    with pytest.raises(megcert.InputError, match="also an input"):
        megcert.solve(path, certificate=path)
