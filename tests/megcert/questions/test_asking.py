"""The ways to ask: amounts by name, `size`, Python models on the command line, and flags as keywords."""

import collections
import inspect
import re
from fractions import Fraction
from pathlib import Path

import pytest
from samples import EXAMPLES

import megcert

MICROGRID = EXAMPLES / "microgrid.prism"
QUESTIONS = [name for name in megcert.__all__ if name.islower() and name not in ("explore", "load", "save")]
NOT_KEYWORDS = {"help", "json", "checker", "jobs", "scheduler", "results"}  # they print, or run a batch
MODEL = """
import enum, megcert
from costs import COST
print("building")
Place = enum.Enum("Place", "DOCK FIELD")
def moves(place):
    if place is Place.DOCK:
        yield "leave", {"battery": -COST}, Place.FIELD
    else:
        yield "return", {"battery": 2000}, Place.DOCK
game = megcert.explore(Place.DOCK, moves)
def broken():
    return 1 / 0
"""


def test_amounts_go_by_name_and_the_others_keep_what_the_file_asks(cli):
    claim = cli("solve", MICROGRID, "--cap", "diesel=10,battery=2000", "--credit", "battery=1250", "--json").json[
        "claim"
    ]
    assert (claim["cap"], claim["credit"]) == ([2000, 10], [1250, "any"])
    game = megcert.explore(0, lambda s: [("go", {"a": 1, "b": 1}, s)], dimensions={"a": {"cap": 7}})
    assert megcert.solve(game, cap={"b": 2.5}).claim.cap == (7, Fraction(5, 2))
    assert megcert.solve(game, cap={"a": None}, mean_payoff="b=1/2").claim.threshold == (0, Fraction(1, 2))
    assert megcert.solve(game, cap={"a": None}).claim.cap is None


@pytest.mark.parametrize(
    ("cap", "said"),
    [("batery=1", 'did you mean "battery"'), ("battery=1,2", "no name"), ("diesel=1,diesel=2", "twice")],
)
def test_a_slip_in_the_names_is_refused(cli, cap, said):
    assert said in cli("solve", MICROGRID, "--cap", cap).err


def test_size_is_the_least_cap_of_one_store(cli):
    answer = cli("size", MICROGRID, "battery", "--cap", "diesel=10", "--certificate", "F", "-o", "out", "--json").json
    assert (answer["least_cap"], answer["cap_lower"], answer["cap_upper"]) == (1380, 1379, 1380)
    assert cli("verify", "F", "--game", MICROGRID).status == 0
    assert cli("check", MICROGRID, answer["files"][0], "--cap", "1380,10").status == 0
    assert megcert.size(MICROGRID, "battery", cap={"diesel": 10}).least_cap == 1380
    assert "name one of" in cli("size", MICROGRID).err


def test_a_python_model_is_a_game_on_the_command_line(cli):
    Path("plant.py").write_text(MODEL)
    Path("costs.py").write_text("COST = 1200.5")
    ran = cli("size", "plant.py", "--certificate", "F", "--report", "r.html", "--json")
    assert ran.json["least_cap"] == 1200.5 and "building" in ran.err
    assert cli("verify", "F", "--game", "plant.py:game").status == 0
    assert re.search("plant.py: line 13: .*ZeroDivisionError", cli("solve", "plant.py:broken").err)
    assert 'did you mean "game"' in cli("solve", "plant.py:gaem").err
    for output in ("plant.py", "costs.py"):
        assert "also an input" in cli("solve", "plant.py", "-o", output).err


@pytest.mark.parametrize("name", QUESTIONS)
def test_every_flag_is_a_keyword(cli, name):
    flags = re.findall(r"(?m)^  (?:-\w(?: \S+)?, )?--([\w-]+)", cli(name, "--help").out)
    keywords = {flag.removeprefix("no-").replace("-", "_") for flag in flags} - NOT_KEYWORDS
    assert len(keywords) > 8 and keywords <= inspect.signature(getattr(megcert, name)).parameters.keys()


@pytest.mark.parametrize("name", [name for name in megcert.__all__ if name.islower()] + ["Game", "Strategy"])
def test_help_explains_every_parameter(name):
    thing = getattr(megcert, name)
    explained = re.findall(r"(?m)^ +(\w+): \S+ \S", inspect.getdoc(thing))
    assert sorted(explained) == sorted(inspect.signature(thing).parameters)


def test_keywords_do_what_their_flags_do(cli):
    assert megcert.solve(EXAMPLES / "rover.json", initial="field", output="out.json").to_json()["initial"] == "field"
    assert megcert.check(EXAMPLES / "rover.json", EXAMPLES / "rover-eager.json", play="play.csv").accepted is False
    assert Path("out.json").exists() and Path("play.csv").exists()
    with pytest.raises(AssertionError, match=r"expected +lose"):
        megcert.solve(MICROGRID, expect="lose")
    with pytest.raises(TypeError, match="time_out"):
        megcert.solve(MICROGRID, time_out=3)


def test_a_repeated_flag_with_names_adds_to_the_earlier_one(cli):
    claim = cli("solve", MICROGRID, "--cap", "battery=1000", "--cap", "diesel=10", "--json").json["claim"]
    assert claim["cap"] == [1000, 10]
    assert "no name" in cli("solve", MICROGRID, "--cap", "1000", "--cap", "diesel=10").err


def test_amounts_that_have_names_or_no_order_do_not_go_by_position():
    caps = collections.namedtuple("Caps", "diesel battery")(10, 2000)
    assert megcert.solve(MICROGRID, cap=caps).claim.cap == (2000, 10)
    with pytest.raises(megcert.InputError, match="no order"):
        megcert.solve(MICROGRID, cap={2000, 10})
