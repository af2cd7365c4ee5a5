"""Least caps over long time series, beside one `solve` at that cap and beside a plain recursion in NumPy.

Each model is explored once, in a process of its own, which `series.py DAYS WATER` is. The times leave exploring out.
"""

import json
import resource
import sys
import time
from argparse import Namespace
from pathlib import Path
from typing import Any

import solar
from timing import agree, heading, process, row

import megcert

_TANK = {"tank": 10000}
_LIMITS = 60, 120


def _timed(question: Any, *arguments: Any, **keywords: Any) -> tuple[Any, float]:
    began = time.perf_counter()
    return question(*arguments, **keywords), time.perf_counter() - began


def _measured(days: int, water: bool) -> dict[str, Any]:
    game, exploring = _timed(solar.build, days, quiet=True, water=water)
    held, brackets = _TANK if water else {}, []
    for limit in _LIMITS if water else (None,):
        found, sizing = _timed(megcert.size, game, "battery", cap=held or None, timeout=limit)
        brackets.append(f"{found.cap_lower} to {found.cap_upper}")
        if found.least_cap is not None:
            break
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)) >> 10
    solved, solving = _timed(megcert.solve, game, cap={"battery": found.cap_upper, **held})
    agree(solved.verdict, "win", f"{days} days")
    times = {"exploring": exploring, "sizing": sizing, "solving": solving}
    return times | {"states": game.size, "least": found.least_cap, "brackets": brackets, "peak": peak}


def least_battery(options: Namespace, folder: Path) -> None:
    columns = "days", "tank", "states", "least battery", "explore s", "size s", "MiB", "to solve", "to the recursion"
    heading("A battery over a time series", *columns)
    for days, water in ((90, False), (365, False), (90, True), (365, True)):
        ours, ratio = process(sys.executable, __file__, days, int(water), limit=900, repeats=1).json, None
        if not water:
            theirs = process(sys.executable, Path(__file__).with_name("solar_recursion.py"), days)
            agree(ours["least"], theirs.json, f"{days} days")
            ratio = ours["sizing"] / theirs.seconds
        least = ours["least"] or ", then ".join(ours["brackets"])
        figures = ours["exploring"], ours["sizing"], ours["peak"], ours["sizing"] / ours["solving"], ratio
        row(days, "yes" if water else "no", f"{ours['states']:,}", least, *figures)


if __name__ == "__main__":
    print(json.dumps(_measured(int(sys.argv[1]), sys.argv[2] == "1")))
