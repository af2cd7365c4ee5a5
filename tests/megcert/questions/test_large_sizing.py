"""The way in which a least cap is sought on large games, forced on games that brute force or a recursion can decide."""

from fractions import Fraction

import pytest
import solar
import solar_recursion
from hypothesis import given, settings
from hypothesis import strategies as st

import megcert
from arena import efforts
from megcert.fuzzing import engineering, oracle
from megcert.synthesis.bisection import Bisection
from megcert.synthesis.brackets import Bracket
from megcert.testing import games


@pytest.fixture(autouse=True, scope="module")
def everything_is_large():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(efforts, "LARGE_GAME", 0)
        patch.setattr(efforts, "SWEPT_STATES", 0)
        patch.setattr(efforts, "RISE_AN_EDGE", 20_000)
        patch.setattr(solar, "WINDOW", 3)
        patch.setattr(solar, "MOST_DARK", 1)
        yield


@settings(max_examples=12)
@given(games(5, 1, 2, priorities=2), st.integers(0, 4))
def test_the_least_cap_is_that_of_brute_force(game, other):
    held = (other,) * (len(game.dimensions) - 1)
    least = megcert.size(game, game.dimensions[0], cap=[None, *held] if held else None).least_cap
    if least is None:
        assert not oracle.capped_front(game, (20, *held))
    else:
        assert oracle.capped_front(game, (least, *held))
        assert least == 0 or not oracle.capped_front(game, (least - 1, *held))


def test_a_time_series_has_the_least_battery_of_a_plain_recursion(tmp_path):
    game = solar.build(4, quiet=True, water=False)
    found = megcert.size(game, certificate=tmp_path / "proof.json")
    assert 4097 < found.least_cap == solar_recursion.least_battery(4) < 8192 and found.complete
    assert megcert.verify(tmp_path / "proof.json", game=game).valid


@pytest.mark.parametrize(("tank", "least"), [(None, 552), (12, 1310)])
def test_the_other_stores_may_be_to_blame_or_have_no_cap(tmp_path, tank, least):
    game = engineering.microgrid(2, 1)
    found = megcert.size(game, "battery", cap=[None, tank], certificate=tmp_path / "proof.json")
    assert found.least_cap == found.cap_lower + 1 <= least
    assert [megcert.solve(game, cap=[found.least_cap - less, tank]).verdict for less in (0, 1)] == ["win", "lose"]
    assert megcert.verify(tmp_path / "proof.json", game=game).valid


def test_a_refilled_store_in_decimals_is_sized_after_another():
    def moves(at):
        yield "go", {"water": 1 if at else -2, "fuel": -1.5}, (at + 1) % 3

    game = megcert.explore(0, moves, dimensions={"water": {"cap": 2}, "fuel": {"refill": lambda at: at == 0}})
    assert megcert.size(game, "fuel").least_cap == Fraction(9, 2)


def test_a_second_process_proves_a_bracket_while_the_first_is_busy(monkeypatch, tmp_path):
    monkeypatch.setattr(Bisection, "at_once", lambda _: None)
    game = solar.build(2, quiet=True)
    found = megcert.size(game, "battery", cap={"tank": 10000}, certificate=tmp_path / "proof.json")
    assert found.least_cap is None and str(found).startswith("unknown")
    assert found.cap_lower + 1 == solar_recursion.least_battery(2) < found.cap_upper <= 2 * found.cap_lower + 1
    assert megcert.verify(tmp_path / "proof.json", game=game).valid


def test_checkpoints_of_two_processes_keep_the_better_of_each_end():
    rough, fine = Bracket(lower=5, upper=40), Bracket(lower=3, upper=9)
    assert {(b.lower, b.upper) for b in (rough.joined(fine), fine.joined(rough))} == {(5, 9)}
    assert rough.joined(Bracket()) == rough == Bracket().joined(rough)
