"""Each search for the invariant of a table, or for a play that it loses, decides it when the others are held back."""

import itertools

import pytest
from samples import EXAMPLES

import megcert
from arena import efforts
from certify import rules
from certify.search.rules import safety

TABLE = "state,when,action\n*,period=3|battery<{},generator\n*,,idle\n"
SEARCHES = "_backwards", "_forwards", "_listed", "_within_hulls", "_on_grids", "sampled", "probes"


def verdict(tmp_path, threshold):
    (tmp_path / "rules.csv").write_text(TABLE.format(threshold))
    return megcert.check(EXAMPLES / "microgrid.prism", tmp_path / "rules.csv", cap=[2000, 10], timeout=60).accepted


def leave_only(monkeypatch, kept):
    """The searches on hulls and grids run the backward search on their own sets, so for them it stays."""
    for name in set(SEARCHES) - {kept, "_backwards"}:
        monkeypatch.setattr(safety, name, lambda *_: iter(()))
    if kept != "_backwards":
        backwards = safety._backwards

        def unless_plain(space, within=None, shortest=False):
            return backwards(space, within, shortest) if within or space.is_blurred else iter(())

        monkeypatch.setattr(safety, "_backwards", unless_plain)
    monkeypatch.setattr(rules.RuleSearch, "_by_horn", lambda _: None)


@pytest.mark.parametrize("search", SEARCHES[:5])
def test_a_search_alone_proves_a_table(monkeypatch, tmp_path, search):
    leave_only(monkeypatch, search)
    assert verdict(tmp_path, 1400) is True


@pytest.mark.parametrize("search", ["_backwards", "_forwards", "_within_hulls", "sampled", "probes"])
def test_a_search_alone_refutes_a_table(monkeypatch, tmp_path, search):
    leave_only(monkeypatch, search)
    assert verdict(tmp_path, 40) is False


def test_a_search_that_gives_up_is_no_verdict(monkeypatch, tmp_path):
    leave_only(monkeypatch, "_listed")
    monkeypatch.setattr(efforts, "LISTED_POSITIONS", 3)
    assert verdict(tmp_path, 1400) is None


@pytest.mark.parametrize(("threshold", "accepted"), [(1180, True), (40, False)])
def test_the_horn_search_decides_a_table(monkeypatch, tmp_path, threshold, accepted):
    monkeypatch.setattr(efforts, "SETS_BEFORE_HORN", 0)
    monkeypatch.setattr(rules, "safety", lambda *_: itertools.repeat(1, 2))
    assert verdict(tmp_path, threshold) is accepted


def test_a_table_of_lower_bounds_is_proved(tmp_path):
    (tmp_path / "rules.csv").write_text("state,when,action\n*,e >= 5,go\n*,,charge\n")
    game = megcert.explore(0, lambda s: [("go", {"e": -5}, s), ("charge", {"e": 1}, s)])
    assert megcert.check(game, tmp_path / "rules.csv", cap=100)
