"""What makes long games fast changes no answer: the order of a sweep, and a fixed point that goes on at a lower cap."""

import numpy as np
import pytest
import solar
from hypothesis import given, settings
from hypothesis import strategies as st
from preparing import prepared

from arena import efforts
from arena.claim import Claim
from arena.game import changed
from megcert.fuzzing import families, oracle
from megcert.testing import games
from solver import board
from solver.board import Board
from solver.capped import Capped, Scaled
from solver.ceilings import Losing
from solver.energy import least_credits
from solver.engine import Effort, TooMuchEffort
from solver.kernel.binding import library

pytestmark = pytest.mark.skipif(library() is None, reason="the kernel is not compiled")


def fronts(capped):
    return list(map(sorted, capped.fronts()))


def sweep_everything(patch):
    patch.setattr(efforts, "SWEPT_STATES", 0)
    patch.setattr(board, "_BACK_EDGES", 1)


@settings(max_examples=60)
@given(st.data(), games(7, 1, 3, priorities=4))
def test_a_sweep_changes_neither_players_fixed_point(data, game):
    cap = data.draw(st.tuples(*[st.integers(0, 4)] * len(game.dimensions)))
    expected = fronts(Capped(Scaled(game), cap, engine="reference", everywhere=True))
    with pytest.MonkeyPatch.context() as patch:
        sweep_everything(patch)
        scaled = Scaled(game)
        assert sorted(scaled.board.sweep) == list(range(game.size))
        for engine in ("", "tables"):
            solved = Capped(scaled, cap, engine=engine, everywhere=True)
            assert fronts(solved) == expected
            for credit in solved.front[:1]:
                assert oracle.machine_wins(game, solved.machine(credit), Claim(credit, cap))
            lost = Losing(scaled, cap, dict(enumerate(cap)), engine=engine).loses(
                np.arange(game.size), [cap] * game.size
            )
            assert lost.tolist() == [not front for front in expected]


@pytest.mark.parametrize("swept", [False, True])
@pytest.mark.parametrize(("dimensions", "priorities"), [(1, 1), (1, 3), (2, 1), (2, 3), (3, 1)])
def test_lowering_the_caps_gives_the_fixed_point_of_a_new_start(monkeypatch, swept, dimensions, priorities):
    if swept:
        sweep_everything(monkeypatch)
    verdicts = set()
    for seed in range(12):
        draw, scaled = np.random.default_rng(seed), Scaled(families.rand(12, dimensions, -4, 7, 3, priorities, seed))
        cap, credit = (12,) * dimensions, (None if seed % 2 else 5,) * dimensions
        warm = Capped(scaled, cap, engine="lists" if dimensions > 1 or seed % 3 == 0 else "")
        for _ in range(5 if warm.wins(credit) else 0):
            lower = tuple(int(draw.integers(top // 3, top + 1)) for top in cap)
            wins = Capped(scaled, lower, engine="tables").wins(credit)
            assert warm.can_lower(lower) and warm.lower(lower, credit) == wins
            cap = lower if wins else cap
            assert fronts(warm) == fronts(Capped(scaled, cap, engine="tables", everywhere=True))
            assert oracle.machine_wins(scaled.game, warm.machine(warm.front[0]), Claim(warm.front[0], cap))
            verdicts.add(wins)
    assert verdicts == {False, True}


@pytest.mark.parametrize("water", [False, True])
def test_a_time_series_takes_about_one_pass_and_survives_a_probe_that_is_cut_short(monkeypatch, water):
    monkeypatch.setattr(solar, "WINDOW", 3)
    monkeypatch.setattr(solar, "MOST_DARK", 1)
    game = prepared(solar.build(8, water=water, quiet=True))
    caps = [(battery, 10000)[: 1 + water] for battery in (9000, 5500)]
    used = {}
    for swept in (0, 1 << 30):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(efforts, "SWEPT_STATES", swept)
            solved = Capped(Scaled(game), caps[0], effort=(effort := Effort()))
            used[swept] = effort.used
    assert used[0] < used[1 << 30] / 2
    effort.lift(game.size + 2100)
    with pytest.raises(TooMuchEffort):
        solved.lower(caps[1], game.credit)
    effort.lift()
    assert fronts(solved) == fronts(Capped(Scaled(game), caps[0], everywhere=True))


@given(games(7, 1, 1, 9, priorities=1), st.sampled_from([1, 10**6]))
def test_sweeps_in_place_of_jumps_and_of_fast_value_iteration_give_the_same_levels(game, unit):
    game = changed(game, weight=game.weight * unit + (unit > 1) * (game.target[:, None] % 3 - 1))

    def answers():
        found = least_credits(board := Board.of(game), board.weight[:, 0])
        capped = Capped(Scaled(game), (12 * unit,), everywhere=True, effort=Effort(10**6))
        return found.lost.tolist(), found.level.tolist(), found.choice.tolist(), fronts(capped)

    expected = answers()
    with pytest.MonkeyPatch.context() as patch:
        sweep_everything(patch)
        assert answers() == expected


def test_a_game_without_a_direction_is_not_swept(monkeypatch):
    monkeypatch.setattr(efforts, "SWEPT_STATES", 0)
    assert Board.of(families.rand(500, 1, -3, 3, 3, 1, 1)).sweep is None
