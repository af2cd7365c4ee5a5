"""Controllers as C and Python, compiled and run beside `Strategy.start`."""

import itertools
import random
import re
import runpy
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from samples import EAGER, EXAMPLES, ROVER, SENSOR, WEIGHTS
from shipped import DRIVER, Comparison, compiled
from small_models import SmallModel

import megcert
from arena.errors import Fault
from megcert import Game
from megcert.formats.code import text
from megcert.fuzzing.engineering import fine, microgrid
from megcert.fuzzing.families import duel, memory
from megcert.questions.result import basis_of
from megcert.strategies.strategy import kind_of

pytestmark = [pytest.mark.skipif(not shutil.which("cc"), reason="no C compiler"), pytest.mark.usefixtures("cli")]


def compared(game, solution):
    assert solution.verdict == "win"
    for name in ("controller.c", "controller.py"):
        megcert.save(solution.strategy, name)
    if kind_of(solution.strategy).name != "rules":
        return Comparison(game, solution.strategy)
    claim, count = basis_of(solution).game.claim, len(game.dimensions)
    return Comparison(game, solution.strategy, tuple(c or 0 for c in claim.starting_credit(count)), claim.caps(count))


def winning(games, count, **question):
    solved = ((game, megcert.solve(game, **question)) for game in games)
    found = list(itertools.islice((pair for pair in solved if pair[1].verdict == "win"), count))
    assert len(found) == count
    return found


@pytest.mark.parametrize("rules", [False, True])
def test_small_games_and_models_agree_on_every_reachable_case(rules):
    games = winning((duel(8, 2, 1, seed, 3) for seed in range(40)), 2, cap=12, rules=rules)
    models = winning((SmallModel.random(seed).game() for seed in range(40)), 3, cap=3, rules=rules)
    for game, solution in games + models:
        comparison = compared(game, solution)
        assert comparison.every_case() and comparison.c_agrees()


@pytest.mark.parametrize(
    "game, question",
    [
        (lambda: memory(5), {}),
        (lambda: megcert.load(EXAMPLES / "pumps.toml"), {}),
        (lambda: runpy.run_path(EXAMPLES / "drone.py")["game"], {"cap": [50, 10]}),
        (lambda: microgrid(2, 1), {"cap": [5000, 20000], "rules": True}),
    ],
)
def test_large_games_agree_on_long_plays(game, question):
    comparison = compared(made := game(), megcert.solve(made, **question))
    comparison.long_play(2000)
    assert comparison.c_agrees()


@pytest.mark.parametrize("priorities", [1, 3])
def test_a_steering_controller_agrees_on_its_first_cases_and_a_long_play(priorities):
    games = (fine(40, 4, 0, seed, priorities) for seed in range(40))
    solved = ((game, megcert.solve(game, counters=True)) for game in games)
    comparison = compared(*next(pair for pair in solved if pair[1].to_json().get("controller") == "steering"))
    comparison.every_case(most=1500)
    comparison.long_play(3000)
    assert comparison.c_agrees() and "No integer overflows" in Path("controller.c").read_text()


def test_a_walk_keeps_its_repeat_counts():
    edges = [("s", "a", [0, 0]), ("a", "a", [3, -2]), ("a", "b", [-1, -1]), ("b", "b", [-4, 3]), ("b", "a", [-1, -1])]
    game = Game([("s", 1), ("a", 1), ("b", 1)], edges)
    there, back = ({"repeat": 1, "steps": [{"state": a, "to": b}]} for a, b in ("ab", "ba"))
    stays = [{"repeat": n, "steps": [{"state": s, "to": s}]} for s, n in (("a", 140), ("b", 100))]
    prefix = [{"repeat": 1, "steps": [{"state": "s", "to": "a"}]}]
    walk = {"format": "megcert-walk", "version": 1, "prefix": prefix, "cycle": [stays[0], there, stays[1], back]}
    Path("walk.json").write_text(str(walk).replace("'", '"'))
    megcert.save(game, "game.json")
    for name in ("controller.c", "controller.py"):
        subprocess.run(
            [sys.executable, "-m", "megcert", "convert", "walk.json", name, "--game", "game.json"], check=True
        )
    comparison = Comparison(game, megcert.load("walk.json"))
    comparison.long_play(1000)
    assert comparison.c_agrees() and "140" in Path("controller.c").read_text()


SIGNALS_DRIVER = r"""
#include <stdio.h>
#include "controller.c"

int main(void)
{
    controller c;
    uint8_t inputs[CONTROLLER_INPUTS], outputs[CONTROLLER_OUTPUTS];
    int query;
    controller_start(&c);
    while (scanf("%d", &query) == 1) {
        inputs[CONTROLLER_IN_QUERY] = (uint8_t)query;
        if (controller_step(&c, inputs, outputs) != 0)
            return 1;
        printf("%d %d\n", outputs[CONTROLLER_OUT_SEND], outputs[CONTROLLER_OUT_CHARGE]);
    }
    return 0;
}
"""


def test_a_controller_over_signals_agrees_with_its_reactor():
    game = megcert.load(SENSOR, weights=WEIGHTS)
    strategy, draw = megcert.solve(game).strategy, random.Random(0)
    for name in ("controller.c", "controller.py"):
        megcert.save(strategy, name)
    queries, react = [draw.random() < 0.5 for _ in range(300)], strategy.reactor(game)
    expected, shipped = [react({"query": query}) for query in queries], runpy.run_path("controller.py")["Controller"]()
    assert [shipped.step({"query": query}) for query in queries] == expected
    lines = compiled(SIGNALS_DRIVER)(" ".join(str(int(query)) for query in queries))
    assert lines == [f"{outputs['send']:d} {outputs['charge']:d}" for outputs in expected]


def example(path, mark):
    return textwrap.dedent(
        re.sub(rf"(?m)^{mark}", "", re.search(rf"Example:\n((?:{mark}(?:     .*)?\n)+)", path.read_text())[1])
    )


NAMES = ['*/ "a" ??/', "b\\", "c\nimport os #", "é\u2028", "/* d"]


@pytest.mark.parametrize("rules", [False, True])
def test_the_example_at_the_top_runs_and_names_stay_text(rules):
    ring = [(a, b, [1]) for a, b in zip(NAMES, NAMES[1:] + NAMES[:1], strict=True)]
    game = Game([(name, 1) for name in NAMES], [*ring, (NAMES[0], NAMES[0], [-1])], dimensions=["*/ fuel\n"])
    comparison = compared(game, megcert.solve(game, cap=5, rules=rules))
    assert comparison.every_case() and comparison.c_agrees() and comparison.module["STATES"] == tuple(NAMES)
    main = (
        f'#include <stdio.h>\n#include "controller.c"\nint main(void) {{\n{example(Path("controller.c"), " [*]")}}}\n'
    )
    assert compiled(main)("") == [NAMES[1]]
    script = Path("controller.py").read_text() + example(Path("controller.py"), "#")
    ran = subprocess.run([sys.executable, "-I", "-S", "-c", script], capture_output=True, text=True, check=True)
    assert ran.stdout == NAMES[1] + "\n"


def test_a_wrong_observation_is_an_error_that_changes_nothing():
    game = megcert.load(ROVER)
    comparison = compared(game, megcert.solve(game))
    shipped = comparison.module["Controller"]()
    for state in ("sun", "nowhere"):
        with pytest.raises(ValueError):
            shipped.observe(state)
    action = shipped.observe("base")
    with pytest.raises(ValueError, match="no such move"):
        shipped.observe("storm")
    assert action in game.names and shipped.state == game.initial
    lines = compiled(DRIVER)(f"0 {game.state('sun')} 0 0\n0 99 0 0\n1 {game.initial} 0 0")
    assert lines == ["-2 -1", "-2 -1", comparison.expected[0]]


def test_the_top_of_the_file_has_the_claim_that_the_strategy_was_made_for(cli):
    cli("solve", ROVER, "--mean-payoff", "-1/2,0", "-o", "slow.json")
    assert cli("convert", "slow.json", "slow.c", "--game", ROVER).status == 0
    assert "reaches mean payoff battery -1/2, buffer 0" in Path("slow.c").read_text()


def test_no_code_is_written_for_a_controller_that_loses(cli):
    refused = cli("convert", EAGER, "eager.c", "--game", ROVER)
    assert refused.status == 2 and "does not win" in refused.err
    assert "--game" in cli("convert", EAGER, "eager.c").err
    assert "nothing" in cli("solve", ROVER, "--credit", "0,0", "-o", "lost.py").out
    assert not list(Path().iterdir())


def test_numbers_beyond_64_bits_are_refused_in_c_and_kept_in_python():
    game = Game([("a", 1)], [("a", "a", [1 << 70]), ("a", "a", [-1])])
    strategy = megcert.solve(game).strategy
    with pytest.raises(megcert.InputError, match="64 bits"):
        megcert.save(strategy, "controller.c")
    megcert.save(strategy, "controller.py")
    assert Comparison(game, strategy).every_case()


def test_a_table_that_is_written_wrongly_is_caught(monkeypatch):
    game = Game([("a", 1)], [("a", "a", [-1]), ("a", "a", [1])])
    strategy, body = megcert.solve(game).strategy, text.body

    def flawed(program, suffix, prefix):
        return re.sub(r"((?:default|choice)_edge\[\] = \{\s+)1", r"\g<1>0", body(program, suffix))

    monkeypatch.setattr(text, "body", flawed)
    with pytest.raises(Fault, match="rejected"):
        megcert.save(strategy, "controller.c")


def mission(weight=-100, **more):
    def moves(x):
        yield "go", {"fuel": weight}, x + 1
        yield "back", {"fuel": -50}, 0

    return megcert.explore(0, moves, reach=lambda x: x == 2, **more)


@pytest.mark.parametrize("rules", [False, True])
def test_code_starts_at_any_start_counts_coarse_steps_and_knows_that_the_play_has_ended(rules):
    game = mission(also_from=[1], dimensions={"fuel": {"resolution": 50}})
    strategy = megcert.solve(game, cap=500, rules=rules).strategy
    for name in ("controller.c", "controller.py"):
        megcert.save(strategy, name)
    shipped, amounts = runpy.run_path("controller.py")["Controller"](), [200 if rules else -100]
    assert (shipped.observe((1,), amounts), shipped.done) == ("go", False)
    assert (shipped.observe((2,), amounts), shipped.done) == (None, True)
    with pytest.raises(ValueError, match="has ended"):
        shipped.observe((2,), amounts)
    steps = amounts[0] // 50
    lines = compiled(DRIVER)(f"0 1 {steps}\n1 2 {steps}\n2 2 {steps}")
    assert [line.split()[0] for line in lines] == ["0", "-3", "-2"]
    assert "in units of 50" in Path("controller.c").read_text() and "(lost)" not in Path("controller.c").read_text()


def test_under_ranges_a_table_is_written_and_a_machine_is_sent_to_a_function():
    game = mission(megcert.Between(-100, -80))
    with pytest.raises(megcert.InputError, match="with --function NAME"):
        megcert.save(megcert.solve(game, cap=500).strategy, "controller.c")
    megcert.save(megcert.solve(game, cap=500, rules=True).strategy, "controller.py")
    assert runpy.run_path("controller.py")["Controller"]().observe((0,), [187]) == "go"


def test_c_with_tables_is_refused_as_a_strategy_with_what_to_give_instead(tmp_path):
    game = megcert.Game([("a", 1)], [("a", "a", [1])])
    megcert.save(megcert.solve(game).strategy, tmp_path / "tables.c", game=game)
    with pytest.raises(megcert.InputError, match=r"as tables.*give the \.json"):
        megcert.check(game, tmp_path / "tables.c")
