"""`megcert solve` on many games: one JSON line each as it finishes, and a summary."""

import hashlib
import json
import os
import re
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from arena.errors import InputError, LimitReached, counted, located, printable
from megcert.cli import console
from megcert.cli.answering import unknown_json
from megcert.formats.detect import model_beside, partition_beside, read_game
from megcert.formats.documents import own_format
from megcert.formats.foreign import PROPERTY_SUFFIXES, refuse_foreign
from megcert.formats.output import check_outputs
from megcert.formats.source import File, Reading, file_and_member, plain_suffix
from megcert.formats.table import GAME_SUFFIXES
from megcert.models.asking import Given, posed
from megcert.questions.files import reading_for
from megcert.questions.solve import Method, solved
from megcert.workers.budget import Budget
from megcert.workers.pool import Pool

Record = dict[str, Any]
_ALWAYS_SPELLED = "all_states", "max_memory", "least_memory", "randomized", "epsilon", "regions"
_GRAVEST_FIRST = console.FAULT, console.BAD_INPUT, console.REJECTED, console.UNKNOWN, console.ANSWERED


@dataclass(frozen=True)
class _Task:
    file: File
    reading: Reading
    question: tuple[str | None, str | None, str | None, str]  # credit, cap, mean payoff, semantics
    method: Method
    timeout: float | None = None
    memory: int | None = None
    jobs: int = 1
    sensor_error: str | None = None

    @property
    def key(self) -> str:
        """A hash of the files and the question, under which a log of results keeps this task's answer."""
        files = [
            file and hashlib.sha256(file.data).hexdigest()
            for file in (self.file, self.reading.weights, self.reading.part)
        ]
        asked = self.reading.initial, self.reading.dialect, self.question, _Spelled(self.method)
        first = [self.reading.first] if self.reading.first else []
        model = [hashlib.sha256(self.reading.model.data).hexdigest()] if self.reading.model else []
        const = [sorted(self.reading.const.items())] if self.reading.const else []
        costs = ["costs"] if self.reading.costs else []
        further = {name: getattr(self.reading, name) for name in ("chance", "reach", "avoid", "visit", "also_from")}
        given = [(name, value) for name, value in (further | {"sensor_error": self.sensor_error}).items() if value]
        return hashlib.sha256(repr((files, asked, *first, *model, *const, *costs, *given)).encode()).hexdigest()[:32]


@dataclass(frozen=True, repr=False)
class _Spelled:
    """A method, with the `repr` that goes into a task's key.

    An option that older logs lack appears only when it is given, so that their keys still match.
    """

    method: Method

    def __repr__(self) -> str:
        parts = [
            f"{name}={value!r}"
            for name, value in vars(self.method).items()
            if name in _ALWAYS_SPELLED or value != getattr(Method(), name)
        ]
        return f"Method({', '.join(parts)})"


def _solve(task: _Task) -> Record:
    budget = Budget.of(task.timeout, task.memory)
    budget = budget if task.memory else replace(budget, memory=budget.memory // task.jobs)
    with budget.enforced():
        game = read_game(task.file, task.reading)
    return solved(
        posed(
            game,
            Given(
                *task.question[:3],
                None if task.question[3] == "sure" else task.question[3],
                sensor_error=task.sensor_error,
            ),
        ),
        task.method,
        budget,
    ).to_json()


def _record(result: Record | Exception) -> Record:
    if not isinstance(result, Exception):
        return result
    if isinstance(result, LimitReached):
        return unknown_json("solve", result)
    return unknown_json("solve", result) | {"error": str(result), "fault": not isinstance(result, InputError)}


def _line(record: Record, expected: str | None) -> str:
    if "error" in record:
        return f"error: {record['error']}"
    remarks = []
    if record["verdict"] == "unknown":
        remarks.append(record["reason"])
    if "resumed" in record:
        remarks.append("resumed")
    if console.status_of(record["verdict"], expected) == console.REJECTED:
        remarks.append(f"expected {expected}")
    remarks += [record["warning"]] if "warning" in record else []
    remarks += [f"assumed: {words}" for words in record.get("assumed", ())]
    remarks += record.get("ignored", ())
    line = f"{record['file']}: {record['verdict']}"
    return f"{line} ({', '.join(remarks)})" if remarks else line


def _is_companion(path: str) -> bool:
    """Whether a file plainly is a strategy, a play or weights, and so no game.

    Every other file is tried, so that a damaged game is reported and not skipped.
    """
    with suppress(OSError), open(path, "rb") as stream:
        start = stream.read(4096)
        weights = re.match(rb"(?:\s|#[^\n]*+)*+\[dimensions", start) and b"guarantees" not in start
        return bool(weights or own_format(start.decode("latin-1")) not in ("", "megcert-game"))
    return False


def _games_in(path: str, skipped: str | None) -> list[str]:
    if not os.path.isdir(path):
        return [path]
    files = (file for file in sorted(Path(path).rglob("*")) if file.is_file() and not file.name.startswith("."))
    named = [str(file) for file in files if plain_suffix(file) in GAME_SUFFIXES]
    # Models that a problem names.
    asked_about = {os.path.realpath(model.name) for model in map(model_beside, named) if model}
    named = [name for name in named if not _is_companion(name) and os.path.realpath(name) not in asked_about]
    if not (named := [name for name in named if not skipped or os.path.realpath(name) != os.path.realpath(skipped)]):
        raise InputError(
            "the folder holds no game", f"name the files, or give them one of {', '.join(GAME_SUFFIXES)}", file=path
        )
    return named


class _Journal:
    """The answers so far, a line each. A line that an interruption cut short is ignored."""

    def __init__(self, path: str | None) -> None:
        self.path, self.answers = path, dict[str, Record]()
        lines = File.at(path).data.split(b"\n") if path and os.path.isfile(path) else [b""]
        self._unfinished = bool(lines[-1])
        for line in filter(None, lines):
            if not (line.startswith(b'{"file": ') or b'{"file": '.startswith(line)):
                raise InputError("this is not a log of results", "name a new file", file=str(path))
            try:
                if (record := json.loads(line))["certified"] is True and record["verdict"] in ("win", "lose"):
                    self.answers[record["key"]] = record
            except (ValueError, KeyError):
                continue

    def answer(self, task: _Task) -> Record | None:
        """The logged answer to a task, if it can be reused.

        A record without `assumed` was written by a version that could misread DOT and LTL in silence, so it is reused
        only for JSON and PGSolver files.
        """
        if plain_suffix(task.file.name) == ".py":  # its game may depend on other files
            return None
        record = self.answers.get(task.key)
        if record and ("assumed" in record or own_format(task.file.data[:4096].decode("latin-1"))):
            return record
        return record if plain_suffix(task.file.name) in (".json", ".pg", ".gm") else None

    def add(self, record: Record) -> None:
        if self.path:
            try:
                with open(self.path, "a", encoding="utf-8") as stream:
                    if self._unfinished:
                        stream.write("\n")
                    stream.write(json.dumps(record) + "\n")
            except OSError as error:
                raise InputError(f"cannot write the file: {error.strerror}", "check the path", file=self.path) from None
            self._unfinished = False


def _inputs(paths: list[str]) -> list[str | Path]:
    """The games, with the files that they name."""
    files = [file_and_member(path)[0] for path in paths]
    return [*files, *map(partition_beside, files), *(model.name for model in map(model_beside, files) if model)]


def solve_all(arguments: Namespace) -> int:
    bounds, coins = (arguments.max_memory, arguments.least_memory), (arguments.randomized, arguments.epsilon)
    method = Method(arguments.all_states, *bounds, *coins, counters=arguments.counters)
    memory = Budget.of(memory=arguments.memory_limit).memory if arguments.memory_limit else None
    for path in arguments.games:
        if plain_suffix(path) in PROPERTY_SUFFIXES:  # refused, since solving the model without it would mislead
            with located(path):
                refuse_foreign("", plain_suffix(path))
    paths = list(dict.fromkeys(name for path in arguments.games for name in _games_in(path, arguments.results)))
    if not paths:
        raise InputError("there is no game", "give files or a folder")
    check_outputs([arguments.results], [*_inputs(paths), arguments.weights, arguments.part])
    journal, counts, statuses = _Journal(arguments.results), Counter[str](), set[int]()
    question = (
        arguments.credit,
        arguments.cap,
        arguments.mean_payoff,
        arguments.semantics or ("almost-sure" if arguments.randomized else "sure"),
    )

    def report(record: Record) -> None:
        counts["error" if "error" in record else record["verdict"]] += 1
        failed = console.FAULT if record.get("fault") else console.BAD_INPUT
        statuses.add(failed if "error" in record else console.status_of(record["verdict"], arguments.expect))
        console.say(json.dumps(record) if arguments.json else printable(_line(record, arguments.expect)))
        console.progress(f"{counts.total():,} of {len(paths):,} games")

    def tasks() -> Iterator[_Task]:
        for path in paths:
            try:
                reading = reading_for(path, vars(arguments))
                limits = arguments.timeout, memory, 1 if arguments.scheduler else arguments.jobs or 1
                task = _Task(
                    File.at(file_and_member(path)[0]), reading, question, method, *limits, arguments.sensor_error
                )
            except InputError as error:
                report({"file": path} | _record(error))
                continue
            if answer := journal.answer(task):
                report(answer | {"file": task.file.name, "resumed": True})
            else:
                yield task

    with closing(Pool(_solve, arguments.jobs, arguments.scheduler).results(tasks())) as results:
        for task, result in results:
            if isinstance(result, InputError) and not result.file:
                result = InputError(result.cause, result.fix, result.place, task.file.name)
            journal.add((record := {"file": task.file.name} | _record(result)) | {"key": task.key})
            report(record)
    summary = ", ".join(f"{counts[kind]:,} {kind}" for kind in ("win", "lose", "unknown", "error"))
    (console.complain if arguments.json else console.say)(f"{counted(len(paths), 'game')}: {summary}")
    return next(status for status in _GRAVEST_FIRST if status in statuses)
