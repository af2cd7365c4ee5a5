"""Small random games with weights in real units, under every question. None should be unknown after a few seconds.

    python benchmarks/small_games.py --seed 1 --count 1000
    python benchmarks/small_games.py --only 17:size 240:pareto-caps

A game and its amounts depend on the seed and on the game's number alone, so `--only` repeats a slow row.
"""

import argparse
import os
import random
import resource
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import timing
from timing import heading, row

import megcert
from megcert.questions.result import Result

_STATES, _STORES, _WEIGHT = 6, 3, 1000
_CASES = Path(__file__).parent.parent / "tests/data/cases"
_MICROGRID, _STALLED = _CASES / "microgrid.prism", ("two-states.json", "five-states.toml")
_BUCKETS = """
import megcert
N, BUCKETS = 20, "abcde"  # the stepmother pours N units, and then Cinderella empties two neighbours
def moves(left):
    for bucket, neighbour in zip(BUCKETS, "bcdea"):
        yield (bucket, {bucket: -1}, left - 1) if left else (bucket, {bucket: 3 * N, neighbour: 3 * N}, N)
game = megcert.explore(N, moves, opponent=lambda left: left > 0, dimensions=list(BUCKETS))
"""


def game_of(draw: random.Random) -> megcert.Game:
    """A third of the games have priorities. Weights lean upwards, so that about half of the games are won."""
    size, stores = draw.randint(1, _STATES), "abc"[: draw.randint(1, _STORES)]
    priorities, lowest = draw.choice([1, 1, 4]), -_WEIGHT * draw.choice([2, 3, 4]) // 4
    states = [(f"s{s}", draw.choice([1, 1, 2]), draw.randrange(priorities)) for s in range(size)]
    edges = [
        (f"s{s}", f"s{draw.randrange(size)}", [draw.randint(lowest, _WEIGHT) for _ in stores])
        for s in range(size)
        for _ in range(draw.randint(1, 3))
    ]
    return megcert.Game(states, edges, list(stores))


def questions(seed: int, number: int) -> dict[str, partial[Result]]:
    draw = random.Random(f"{seed}/{number}")
    game = game_of(draw)
    credit = [draw.randint(0, 2 * _WEIGHT) for _ in game.dimensions]
    cap = [draw.randint(_WEIGHT // 2, 5 * _WEIGHT) for _ in game.dimensions]
    asked = {
        "solve": partial(megcert.solve, game),
        "solve-credit": partial(megcert.solve, game, credit=credit),
        "solve-cap": partial(megcert.solve, game, cap=cap),
        "solve-one-cap": partial(megcert.solve, game, cap={"a": cap[0]}),
        "all-states": partial(megcert.solve, game, all_states=True),
        "credits": partial(megcert.credits, game),
        "credits-cap": partial(megcert.credits, game, cap=cap),
        "least-cap": partial(megcert.credits, game, least_cap=True),
        "size": partial(megcert.size, game, "a"),
        "value": partial(megcert.value, game),
    }
    if len(game.dimensions) > 1:
        asked["pareto"] = partial(megcert.pareto, game, "a,b")
        asked["pareto-caps"] = partial(megcert.pareto, game, "a,b", capacities=True)
    return asked


def _with_seconds(ask: Callable[[], Result]) -> tuple[Result, float]:
    """The result, and the processor time of this process and its workers."""
    before = sum(os.times()[:4])
    return ask(), sum(os.times()[:4]) - before


def campaign(seed: int, rows: Iterable[tuple[int, str]], limit: float, busy: bool = False) -> None:
    """Asks each game its question, or every question if none is named. Prints the slow rows, and then a summary."""
    heading(f"Small games: the questions that take over {limit / 5:g} s", "game:question", "s", "stopped")
    seconds, unknown = defaultdict(list), defaultdict(int)
    for number, wanted in rows:
        for name, ask in questions(seed, number).items():
            if wanted in ("", name):
                result, spent = _with_seconds(partial(ask, timeout=None if busy else limit))
                seconds[name].append(spent)
                unknown[name] += not result.certified or (busy and spent > limit)
                if spent > limit / 5 or not result.certified:
                    row(f"{number}:{name}", spent, ("" if result.certified else "unknown: ") + result.reason)
    heading("Small games", "question", "asked", "unknown", "median s", "most s", "all s", "all, over `solve`")
    baseline = sum(seconds.get("solve", ())) or None
    for name, each in seconds.items():
        total = sum(each)
        row(name, len(each), unknown[name], statistics.median(each), max(each), total, baseline and total / baseline)


def sample(options: argparse.Namespace, folder: Path) -> None:
    campaign(options.seed, ((number, "") for number in range(0, 1000, 10 * options.every)), 5)


def stalls(options: argparse.Namespace, folder: Path) -> None:
    """Small games that are hard to size, as whole processes with the proof."""
    heading("Small games that are hard to size", "question", "s", "ratio to start-up")
    start_up = timing.megcert("info", _MICROGRID).seconds
    (folder / "buckets.py").write_text(_BUCKETS)
    rows: dict[str, tuple[object, ...]] = {"Cinderella, N = 20": ("credits", folder / "buckets.py", "--least-cap")}
    for path, between in ((_MICROGRID, "battery,diesel"), *((_CASES / name, "a,b") for name in _STALLED)):
        rows[f"size {path.stem}"] = "size", path, between.partition(",")[0]
        rows[f"pareto {path.stem}"] = "pareto", path, "--between", between, "--capacities"
    for name, words in rows.items():
        run = timing.megcert(*words, "--timeout", 60)
        timing.agree(run.status, 0, name)
        row(name, run.seconds, run.seconds / start_up)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seed", type=int, default=1, help="of the games (default: 1)")
    parser.add_argument("--first", type=int, default=0, help="the number of the first game (default: 0)")
    parser.add_argument("--count", type=int, default=1000, help="of the games (default: 1000)")
    parser.add_argument("--question", default="", help="ask only this one")
    parser.add_argument("--only", nargs="+", default=(), metavar="GAME:QUESTION", help="ask only these")
    parser.add_argument("--timeout", type=int, default=5, help="seconds for each question (default: 5)")
    parser.add_argument("--busy", action="store_true", help="count processor seconds, as suits a busy machine")
    options = parser.parse_args()
    if options.busy:
        os.register_at_fork(after_in_child=lambda: resource.setrlimit(resource.RLIMIT_CPU, (options.timeout,) * 2))
    named = [(int(number), name) for number, _, name in (each.partition(":") for each in options.only)]
    every = [(options.first + number, options.question) for number in range(options.count)]
    campaign(options.seed, named or every, options.timeout, options.busy)


if __name__ == "__main__":
    main()
