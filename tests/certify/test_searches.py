"""Each search for the invariant of a table decides it alone, when the efforts hold the others back."""

import pytest
from samples import EXAMPLES

import megcert
from arena import efforts
from certify import rules

TABLE = "state,when,action\n*,period=3|battery<{},generator\n*,,idle\n"


def verdict(tmp_path, threshold):
    (tmp_path / "rules.csv").write_text(TABLE.format(threshold))
    return megcert.check(EXAMPLES / "microgrid.prism", tmp_path / "rules.csv", cap=[2000, 10], timeout=60).accepted


@pytest.mark.parametrize(("threshold", "accepted"), [(1180, True), (40, False)])
def test_the_horn_search_decides_a_table(monkeypatch, tmp_path, threshold, accepted):
    monkeypatch.setattr(efforts, "CORNER_CELLS", 0)
    monkeypatch.setattr(Refinement, "decide", lambda *_: None)
    assert verdict(tmp_path, threshold) is accepted


def test_the_corner_search_proves_a_table_of_lower_bounds(monkeypatch, tmp_path):
    monkeypatch.setattr(efforts, "SMALL_TABLE", 0)
    monkeypatch.setattr(rules, "Refinement", None)
    (tmp_path / "rules.csv").write_text("state,when,action\n*,e >= 5,go\n*,,charge\n")
    game = megcert.explore(0, lambda s: [("go", {"e": -5}, s), ("charge", {"e": 1}, s)])
    assert megcert.check(game, tmp_path / "rules.csv", cap=100)
