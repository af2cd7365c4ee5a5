"""Every fast path against the reference solver, and the reference solver against brute force."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from preparing import prepared

from arena import efforts
from arena.claim import Claim
from arena.game import changed
from arena.integers import exact
from certify.judge import judge
from megcert import Game
from megcert.fuzzing import families, oracle
from megcert.testing import games
from solver import dispatch, parity
from solver.board import Board
from solver.capped import Capped, Scaled
from solver.energy import least_credits
from solver.kernel.binding import INSTRUCTIONS, library

KERNELS = [f"{storage}/{instructions}" for storage in ("lists", "tables") for instructions in INSTRUCTIONS]
needs_kernel = pytest.mark.skipif(library() is None, reason="the kernel is not compiled")


def fronts(game, cap, engine, **options):
    return list(map(sorted, Capped(Scaled(game), cap, 1 << 26, engine, everywhere=True, **options).fronts()))


@settings(max_examples=80)
@given(st.data(), games(6, 0, 4, priorities=5))
def test_every_engine_gives_the_brute_force_front_and_a_winning_machine(data, game):
    cap = data.draw(st.tuples(*[st.integers(0, 5 if len(game.dimensions) < 3 else 2)] * len(game.dimensions)))
    expected = oracle.capped_front(game, cap)
    for engine in ("reference", "levels", *KERNELS):
        solved = Capped(Scaled(game), cap, engine=engine)
        assert solved.front == expected, engine
        for credit in expected[:1]:
            assert oracle.machine_wins(game, solved.machine(credit), Claim(credit, cap)), engine


@needs_kernel
@pytest.mark.parametrize(
    "cap",
    [
        *[(c,) for c in (254, 255, 65534, 65535, 1 << 31, 1 << 60, (1 << 60) + 1)],
        *[(c, c) for c in (15, 16, 31, 32, 63, 64, 127, 128, 254, 255, 256, 1 << 30, 1 << 31)],
        *[(300, 31, 2), (32, 33, 34), (2, 254, 64), (1 << 20,) * 3, (3, 4, 5, 6, 7), (1,) * 32, (1,) * 33, (3,) * 22],
    ],
    ids=lambda cap: f"{len(cap)}x{max(cap)}",
)
def test_the_kernel_is_exact_at_cell_vector_and_word_boundaries(cap):
    for seed in range(6):
        draw = np.random.default_rng(seed)
        game = families.rand(5, len(cap), -2, 3, 2, 1 + 2 * (seed % 2), seed)
        steps = [[-c - 1, -c, -c // 2, -(c // 3), 0, 0, 0, c // 3, c // 2 + 1, c, c + 1] for c in cap]
        weight = [
            [row[draw.integers(len(cap) // 8, 11)] * (draw.random() < 4 / len(cap)) for row in steps]
            for _ in game.source
        ]
        if max(cap) > 300:  # a cycle that loses 1 a lap would take as many laps as the cap
            weight = np.where((game.source < game.target)[:, None], exact(weight), (exact(weight) > 0) * exact(cap))
        expected = fronts(game := changed(game, weight=exact(weight)), cap, "reference")
        assert all(fronts(game, cap, engine) == expected for engine in ("levels", *KERNELS)), seed


@needs_kernel
@pytest.mark.parametrize(
    ("dimensions", "bonus", "cap", "priorities"),
    [(2, -2, 40, 1), (2, 0, 140, 4), (3, 1, 24, 1), (3, 1, 20, 3), (4, 2, 18, 1)],
)
def test_representations_threads_and_the_switch_agree_on_wide_fronts(dimensions, bonus, cap, priorities, monkeypatch):
    game, cap = families.duel(200, dimensions, bonus, 2, priorities), (cap,) * dimensions
    expected = fronts(game, cap, "lists/portable")
    assert any(len(front) > 2 for front in expected)
    assert all(fronts(game, cap, engine, threads=threads) == expected for engine in KERNELS for threads in (1, 2))
    monkeypatch.setattr(dispatch, "_table_work", lambda *_: 1)
    assert fronts(game, cap, "", threads=2) == expected


@needs_kernel
def test_batches_on_a_large_game_with_self_loops_agree():
    game = families.rand(12_000, 3, -3, 7, 3, 1, 1)
    game = changed(game, target=np.where(np.arange(len(game.source)) % 50 == 0, game.source, game.target))
    assert fronts(game, (9,) * 3, "tables", threads=2) == fronts(game, (9,) * 3, "lists/portable")


@needs_kernel
@pytest.mark.parametrize("budget", [100_000, 400_000])
def test_the_kernel_stops_at_its_memory_budget(budget):
    with pytest.raises(MemoryError):
        Capped(Scaled(families.duel(300, 4, -1, 1)), (40,) * 4, budget, "lists", threads=2)


@given(games(7, 1, 1, 9, priorities=1), st.sampled_from([1, 1 << 70]))
def test_fast_value_iteration_gives_the_least_credits(game, unit):
    board = Board.of(changed(game, weight=exact(game.weight.astype(object) * unit)))
    found = least_credits(board, board.weight[:, 0])
    ours = [[] if lost else [(level // unit,)] for lost, level in zip(found.lost, found.level.tolist(), strict=True)]
    assert ours == fronts(game, (9 * game.size,), "reference")


@pytest.mark.parametrize("calls", [efforts.ZIELONKA_CALLS, -(10**6)], ids=["recursion", "value iteration"])
@given(game=games(8, 0, 0, priorities=8))
def test_parity_regions_are_those_of_brute_force(calls, game):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(efforts, "ZIELONKA_CALLS", calls)
        regions = parity.solve_parity(Board.of(game))
    assert regions.winner.tolist() == [
        1 if oracle.capped_front(game.starting_at(name), ()) else 2 for name in game.names
    ]


@given(games(5, 1, 1, priorities=4))
def test_energy_parity_regions_are_those_of_brute_force(game):
    board = Board.of(game)
    assert (parity.solve_parity(board, board.weight[:, 0]).winner[game.initial] == 1) == oracle.controller_wins(game)


def test_thousands_of_priorities_need_no_deep_stack():
    size = 3000
    game = Game(
        [(str(s), 1 + s % 2, s) for s in range(size)],
        [(str(s), str(t), [0]) for s in range(size) for t in (s, max(s - 1, 0))],
    )
    solved = Capped(Scaled(game), (0,))
    assert judge(prepared(game), solved.machine((0,))).accepted
    assert parity.solve_parity(Board.of(game)).winner.tolist() == [1 + s % 2 for s in range(size)]
