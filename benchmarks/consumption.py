"""Consumption MDPs, as both sides of the benchmark of fair chance read and play them. It imports neither tool.

A file has `actions` (for each state a list of [label, consumption, [[successor, probability], ...]]), `reloads`,
`targets`, `initial`, the least `levels` of each state under some caps, and perhaps the `least_cap`.
"""

import gzip
import json
import os
import random
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Policy = Callable[[int, int], int]  # from a state and the level to the number of an action
_RUNS, _MOST_STEPS = 200, 5_000


def read(path: Path | str) -> Any:
    with gzip.open(path) as stream:
        return json.load(stream)


def timed(function: Callable[[], Any]) -> tuple[Any, float, float]:
    """The result, the seconds that passed, and the seconds of processor time in this process and its children."""
    began, used = time.perf_counter(), sum(os.times()[:4])
    return function(), time.perf_counter() - began, sum(os.times()[:4]) - used


def mean_steps(model: Any, cap: int, new_policy: Callable[[], Policy]) -> float:
    """From the initial state and a full battery to the first target. A run that takes too long counts as cut off."""
    draw, reloads, targets, steps = random.Random(1), set(model["reloads"]), set(model["targets"]), 0
    for _ in range(_RUNS):
        policy, state, level = new_policy(), model["initial"], cap
        for _ in range(_MOST_STEPS):
            if state in targets:
                break
            _, cost, outcomes = model["actions"][state][policy(state, level)]
            level = (cap if state in reloads else level) - cost
            if level < 0:
                raise SystemExit("a strategy has run out")
            (state,) = draw.choices([each for each, _ in outcomes], [float(odds) for _, odds in outcomes])
            steps += 1
    return steps / _RUNS
