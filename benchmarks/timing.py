"""Times whole processes and calls, and prints tables."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_LONG_SECONDS = 3  # a run this long is not repeated


@dataclass(frozen=True)
class Run:
    seconds: float
    mebibytes: int  # of the largest process
    output: str
    status: int

    @property
    def json(self) -> Any:
        return json.loads(self.output)


# A child's peak memory starts from its parent's, so a small process launches and measures it.
_LAUNCHER = """
import os, signal, sys, time
began = time.perf_counter()
quiet = [(os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)]
child = os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ, file_actions=quiet)
signal.signal(signal.SIGALRM, lambda *_: os.kill(child, signal.SIGKILL))
signal.alarm(int(sys.argv[1]))
_, status, usage = os.wait4(child, 0)
print(time.perf_counter() - began, usage.ru_maxrss, os.waitstatus_to_exitcode(status), file=sys.stderr)
"""


def _once(command: Sequence[object], given: Path | None, limit: int) -> Run:
    with open(given or os.devnull, "rb") as source:
        words = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, (limit, *command))]
        done = subprocess.run(words, stdin=source, capture_output=True, text=True, errors="replace", check=True)
    seconds, kibibytes, status = done.stderr.split()
    return Run(float(seconds), int(kibibytes) >> 10, done.stdout, int(status))


def process(*command: object, given: Path | None = None, limit: int = 150, repeats: int = 3) -> Run:
    """The fastest of a few runs."""
    runs = [_once(command, given, limit)]
    while len(runs) < repeats and runs[0].seconds < _LONG_SECONDS:
        runs.append(_once(command, given, limit))
    return min(runs, key=lambda run: run.seconds)


def megcert(*words: object, repeats: int = 3) -> Run:
    return process(sys.executable, "-m", "megcert", *words, "--json", repeats=repeats)


def call(function: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        function()
        times.append(time.perf_counter() - began)
    return min(times)


def row(*cells: object) -> None:
    texts = ("" if cell is None else f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(texts) + " |", flush=True)


def heading(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def agree(ours: object, theirs: object, what: str) -> None:
    if ours != theirs:
        sys.exit(f"the answers differ on {what}: {str(ours)[:200]} against {str(theirs)[:200]}")
