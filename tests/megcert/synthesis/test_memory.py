"""Bounds on memory, and smaller machines."""

from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from samples import CAREFUL, EAGER, PAPER, ROVER, SENSOR, WEIGHTS, hoa

from arena.claim import Claim
from arena.game import changed
from megcert import InputError, check, minimize, solve
from megcert.fuzzing import families, oracle
from megcert.strategies.strategy import kind_of
from megcert.testing import games, machines


def test_a_bound_on_memory_respects_the_credit(cli):
    game = PAPER / "figure1.json"
    assert cli("solve", game, "--max-memory", 1, "--json").json.items() >= {"verdict": "win", "memory": 1}.items()
    bounded = cli("solve", game, "--max-memory", 1, "--credit", "1,0", "--json", "-o", "none.json").json
    assert (bounded["verdict"], bounded["claim"]["strategies"]) == ("lose", "memory-at-most-1") and not Path(
        "none.json"
    ).exists()
    assert (
        cli("solve", game, "--least-memory", "--credit", "1,0", "--json").json.items()
        >= {"memory": 3, "memory_least": True}.items()
    )


def test_least_memory_returns_the_smallest_so_far_at_a_time_limit():
    solution = solve(families.memory(5), least_memory=True, timeout=4)
    assert (solution.verdict, solution.memory, solution.memory_least) == ("win", 32, False)


@settings(max_examples=12)
@given(st.data(), games(4, min_dimensions=1, priorities=2))
def test_minimizing_keeps_the_credit(data, game):
    game = changed(game, weight=game.weight + 1)
    before = check(game, strategy := data.draw(machines(game, max_memory=3)))
    assume(before.accepted)
    after = minimize(game, strategy)
    assert after.memory <= kind_of(strategy).machine(game).size and after.memory_least
    assert oracle.machine_wins(game, kind_of(after.strategy).machine(game), Claim(before.credit))


def test_minimizing_refuses_a_losing_controller(cli):
    assert cli("minimize", ROVER, CAREFUL, "--json").json["memory_before"] == 3
    assert cli("minimize", ROVER, EAGER, "-o", "x.json").status == 3 and not Path("x.json").exists()
    with pytest.raises(InputError, match="rejected"):
        minimize(ROVER, EAGER)


def test_a_foreign_controller_is_minimized_in_its_own_terms(cli):
    body = "".join(f"State: {m} [{'1&!2' if m % 4 == 3 else '!1&2'}] {(m + 1) % 8}\n" for m in range(8))
    Path("long.hoa").write_text(hoa(body, signals=("query", "send", "charge"), controllable="1 2"))
    before = cli("check", SENSOR, "long.hoa", "--weights", WEIGHTS, "--json").json
    after = cli("minimize", SENSOR, "long.hoa", "--weights", WEIGHTS, "-o", "short.aag", "--json").json
    assert after["memory"] <= 4 < after["memory_before"] and after["credit"] <= before["credit"]
    assert cli("check", SENSOR, "short.aag", "--weights", WEIGHTS).status == 0
