"""Times whole processes and calls, and prints tables."""

import json
import os
import subprocess
import sys
import tempfile
import threading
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


def _once(command: Sequence[object], given: Path | None, limit: float) -> Run:
    with open(given or os.devnull, "rb") as source, tempfile.TemporaryFile() as output:
        began = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdin=source, stdout=output, stderr=subprocess.DEVNULL)
        (timer := threading.Timer(limit, process.kill)).start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - began, os.waitstatus_to_exitcode(status)
        timer.cancel()
        output.seek(0)
        return Run(seconds, usage.ru_maxrss >> 10, output.read().decode(errors="replace"), process.returncode)


def process(*command: object, given: Path | None = None, limit: float = 150, repeats: int = 3) -> Run:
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
