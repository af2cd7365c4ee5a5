"""Fair chance beside FiMDP. Each side's time is for building its model and answering, without imports and files."""

from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import consumption
import timing

import megcert

_LARGE = 100  # states
_HIGHEST_CAP = 200  # FiMDP's bisection must be told one
_COLUMNS = "s", "CPU s", "FiMDP s", "FiMDP CPU s", "ratio", "CPU ratio"


def game_of(model: Any, every_state: bool = False) -> megcert.Game:
    def moves(state: int) -> Iterator[Any]:
        for number, (_, cost, outcomes) in enumerate(model["actions"][state]):
            yield number, {"battery": -cost}, {each: float(odds) for each, odds in outcomes}

    return megcert.explore(
        model["initial"],
        moves,
        visit=set(model["targets"]).__contains__,
        chance="fair",
        also_from=range(len(model["actions"]) if every_state else 0),
        dimensions={"battery": {"refill": set(model["reloads"]).__contains__}},
    )


def least_levels(model: Any, cap: int) -> list[Any]:
    """Of each state in turn, or None where no level wins. An empty list if that is not proved."""
    game = game_of(model, every_state=True)
    found = megcert.credits(game.starting_at(game.names[game.initial]), cap=cap, all_states=True)
    fronts = {int(name.rpartition("=")[2]): front for name, front in (found.fronts or {}).items()}
    return [front[0][0] if front else None for _, front in sorted(fronts.items())] if found.complete else []


def least_cap(model: Any) -> Any:
    return megcert.size(game_of(model)).least_cap


def _models(options: Namespace) -> Iterator[tuple[Path, Any]]:
    megcert.size(megcert.Game([("a", 1)], [("a", "a", [0])]))  # so that no row pays for the imports
    for path in sorted(options.chance.glob("*.json.gz")) if options.chance else ():
        if len((model := consumption.read(path))["actions"]) >= _LARGE:
            yield path, model


def _fimdp(options: Namespace, path: Path, question: str, cap: int) -> Any:
    script = Path(__file__).with_name("chance_with_fimdp.py")
    return timing.process(options.fimdp, script, path, question, cap, limit=600, repeats=1).json


def speed(options: Namespace, _: Path) -> None:
    timing.heading("Fair chance, with the proof", "model", "question", *_COLUMNS)
    for path, model in _models(options):
        asked = [
            ("levels", int(cap), partial(least_levels, model, int(cap)), own) for cap, own in model["levels"].items()
        ]
        if "least_cap" in model:
            asked.append(("cap", _HIGHEST_CAP, partial(least_cap, model), model["least_cap"]))
        for question, cap, function, known in asked:
            answer, *ours = consumption.timed(function)
            timing.agree(answer, known, f"{path.name} at cap {cap}")
            beside = [None] * 4
            if options.fimdp:
                answer, *theirs = _fimdp(options, path, question, cap)
                timing.agree(known, answer, f"{path.name} at cap {cap}")
                beside = [*theirs, ours[0] / theirs[0], ours[1] / theirs[1]]
            words = f"all states at cap {cap}" if question == "levels" else "least cap"
            timing.row(path.name.partition(".")[0], words, *ours, *beside)


def mission(options: Namespace, _: Path) -> None:
    timing.heading("What a mission needs, as a whole process", "slips", "credits", "s", "MiB", "s under a cap", "ratio")
    for slips in (5, 15) if options.robot else ():
        asked = "credits", options.robot, "--const", f"K={slips}"
        free = timing.megcert(*asked)
        caps = ",".join(str(max(amounts)) for amounts in zip(*free.json["credits"], strict=True))
        capped = timing.megcert(*asked, "--cap", caps)
        timing.agree((free.json["complete"], free.json["credits"]), (True, capped.json["credits"]), f"K={slips}")
        timing.row(
            slips, free.json["credits"], free.seconds, free.mebibytes, capped.seconds, free.seconds / capped.seconds
        )


def _policy(strategy: Any, game: megcert.Game) -> consumption.Policy:
    run = strategy.start(game)
    return lambda state, _: int(run.observe(state))


def progress(options: Namespace, _: Path) -> None:
    columns = "steps", "memory states", "CPU s", "FiMDP goal-leaning", "with threshold 0.1"
    timing.heading("Mean steps to the first target, from a full battery", "model", "cap", *columns)
    for path, model in _models(options):
        game = game_of(model)
        for cap in (int(cap) for cap, levels in model["levels"].items() if levels[model["initial"]] is not None):
            found, _seconds, used = consumption.timed(partial(megcert.solve, game, cap=cap, credit=cap))
            ours = consumption.mean_steps(model, cap, partial(_policy, found.strategy, game))
            theirs = _fimdp(options, path, "steps", cap)[0] if options.fimdp else [None, None]
            steps = [None if each is None else f"{each:.1f}" for each in (ours, *theirs)]
            timing.row(path.name.partition(".")[0], cap, steps[0], found.memory, used, *steps[1:])
