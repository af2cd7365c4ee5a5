"""A controller that is a function in a Python file."""

import importlib
import sys
from pathlib import Path

import pytest

import megcert

MODEL = """
import enum, megcert
print("running")
class Sky(enum.Enum):
    SUN, DARK = 1, 2
class Do(enum.Enum):
    WORK, REST = 1, 2
def moves(sky):
    then = Sky.DARK if sky is Sky.SUN else Sky.SUN
    yield Do.WORK, {"battery": 2 if sky is Sky.SUN else -9}, [then]
    yield Do.REST, {"battery": -1}, [then]
game = megcert.explore(Sky.SUN, moves, dimensions=["battery"])
def good(sky, levels):
    return Do.WORK if sky is Sky.SUN else Do.REST
def bad(sky, levels):
    return Do.WORK
"""
APART = """
from skies import Do, Sky
def good(sky, levels):
    return Do.WORK if sky is Sky.SUN else Do.REST
"""


@pytest.fixture
def files(cli, monkeypatch):
    Path("skies.py").write_text(MODEL)
    Path("apart.py").write_text(APART)
    monkeypatch.syspath_prepend(".")
    yield cli
    for name in ("skies", "apart"):
        sys.modules.pop(name, None)


@pytest.mark.parametrize("strategy", ["skies.py --function good", "skies.py:good", "apart.py --function good"])
def test_the_function_shares_the_models_enums(files, strategy):
    for _ in range(2):
        ran = files("check", "skies.py", *strategy.split(), "--cap", 5)
        assert (ran.status, ran.err) == (0, "running\n") and "assumed" not in ran.out


def test_every_command_takes_the_function(files):
    asked = "skies.py", "skies.py", "--function"
    assert files("check", *asked, "bad", "--cap", 5).status == 3
    assert files("play", *asked, "bad", "--cap", 5, "--random").status == 3
    assert files("minimize", *asked, "good", "--cap", 5, "-o", "table.csv").status == 0
    assert files("draw", *asked, "good").status == 0
    assert files("convert", "skies.py", "out.c", "--game", "skies.py", "--function", "good", "--cap", 5).status == 0
    assert "--function has no effect" in files("check", "skies.py", "table.csv", "--function", "good").out


def test_a_function_that_is_not_named_or_not_there_is_refused(files):
    assert 'defines "moves, good, bad"' in files("check", "skies.py", "skies.py").err
    assert 'did you mean "good"' in files("check", "skies.py", "skies.py", "--function", "god").err
    assert "not a function" in files("check", "skies.py", "skies.py", "--function", "game").err


def test_a_file_that_has_changed_runs_again(files):
    assert megcert.check("skies.py", "apart.py", function="good", cap=5)
    Path("apart.py").write_text(APART.replace("else Do.REST", "else Do.WORK"))
    assert megcert.check("skies.py", "apart.py", function="good", cap=5).accepted is False


def test_an_imported_module_is_used_and_a_second_copy_is_refused(files):
    skies = importlib.import_module("skies")
    found = megcert.check(skies.game, megcert.load("skies.py", function="good"), cap=5)
    assert found and "imported before" in str(found)
    with pytest.raises(megcert.InputError, match="two copies of"):
        megcert.check("skies.py", "apart.py", function="good", cap=5)


def test_a_function_of_keywords_gets_the_models_own_values_and_its_memory(files):
    import skies

    def careful(*, state, battery, memory=0):
        return skies.Do.WORK if state is skies.Sky.SUN and (battery < 3 or memory) else skies.Do.REST, 1 - memory

    def late(*, state, battery):
        return skies.Do.WORK if state is skies.Sky.SUN and battery < 1 else skies.Do.REST

    def rash(*, battery):
        return skies.Do.WORK if battery > 3 else skies.Do.REST

    assert [megcert.check(skies.game, each, cap=5).accepted for each in (careful, late, rash)] == [True, False, False]
    with pytest.raises(megcert.InputError, match=r'"batery" is no variable or dimension.*did you mean "battery"'):
        megcert.check(skies.game, lambda *, batery: skies.Do.REST, cap=5)


def test_a_model_gets_the_module_beside_it_as_that_is_now(cli):
    text = 'import megcert\nfrom gains import GAIN\ngame = megcert.explore(0, lambda s: [("go", {"e": GAIN}, s)])\n'
    for folder, gain, verdict in (("a", 1, "win"), ("b", -1, "lose"), ("a", 1, "win"), ("a", -100, "lose")):
        Path(folder).mkdir(exist_ok=True)
        Path(folder, "site_model.py").write_text(text)
        Path(folder, "gains.py").write_text(f"GAIN = {gain}\n")
        assert megcert.solve(f"{folder}/site_model.py").verdict == verdict


def test_a_file_that_a_model_reads_is_never_an_output(files):
    Path("loads.json").write_text("[1]")
    Path("reading.py").write_text(f"from pathlib import Path\nPath('loads.json').read_text()\n{MODEL}")
    assert "also an input" in files("solve", "reading.py", "-o", "loads.json").err
    assert Path("loads.json").read_text() == "[1]"
