"""Runs someone else's solver on a game, and settles its answer by a certificate."""

from __future__ import annotations

import contextlib
import json
import os
import resource
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from arena.errors import InputError, LimitReached, shown
from arena.game import Game
from arena.machine import Machine
from certify.core.prepare import prepare
from megcert.formats.detect import read_strategy
from megcert.formats.source import File
from megcert.formats.writing import game_text
from megcert.fuzzing.findings import Finding, Trial
from megcert.questions.check import checked
from megcert.questions.result import account_of
from megcert.strategies.strategy import strategy_of
from megcert.synthesis.verdicts import decide_here
from megcert.workers.budget import Budget
from megcert.workers.supervision import end_with, race

_MOST_OUTPUT = 64 << 20  # bytes in any file that the solver writes
_VERDICTS = {1: "win", 2: "lose"}  # by the winner
_OWN_SECONDS = 10  # for our side of a trial


class _Failure(Exception):
    """The arguments are a finding's kind and detail."""


@dataclass(frozen=True)
class OtherSolver:
    words: tuple[str, ...]
    format: str

    @staticmethod
    def of(command: str, format: str, local: bool = True) -> OtherSolver:
        try:
            words = shlex.split(command)
        except ValueError as error:
            raise InputError(
                f"the command cannot be split into words: {str(error).lower()}", "check its quotes"
            ) from None
        if not any("{game}" in word for word in words[1:]):
            raise InputError("the command has no {game}", "write --against 'COMMAND {game}'")
        if local and not shutil.which(words[0]):
            raise InputError(f"there is no program {shown(words[0])}", "give its path; no shell is involved")
        return OtherSolver(tuple(words), format)

    def answer(self, game: Game, timeout: float) -> tuple[str, bytes]:
        """Runs the solver on a game. Returns its verdict, if it prints one, and its strategy, if it gives one."""
        with tempfile.TemporaryDirectory(prefix="megcert-fuzz-") as name:
            folder = Path(name)
            given, wanted = (
                folder / f"game.{self.format}",
                folder / f"strategy.{'sol' if self.format == 'pg' else 'json'}",
            )
            given.write_text(game_text(game, given), encoding="utf-8")
            status = _run(
                [word.replace("{game}", str(given)).replace("{strategy}", str(wanted)) for word in self.words],
                folder,
                timeout,
            )
            output, errors = (
                (folder / part).read_text(errors="replace").strip().replace(name, "") for part in ("output", "errors")
            )
            strategy = wanted.read_bytes() if wanted.is_file() else b""
        verdict, printed = _parsed(output)
        if status and (status, verdict) != (4, "unknown"):  # status 4 is how megcert itself says unknown
            ending = f"was killed by signal {-status}" if status < 0 else f"exits with status {status}"
            last_words = f": {errors.splitlines()[-1][:200]}" if errors else ""
            raise _Failure("crash", f"the solver {ending}{last_words}")
        if not verdict and not (strategy or printed):
            last = shown(output.splitlines()[-1]) if output else "empty"
            raise _Failure("unreadable", f"the solver's last line is {last}, which is not win, lose or our JSON")
        return verdict, strategy or printed


def _run(words: list[str], folder: Path, timeout: float) -> int:
    """Runs the solver, and returns its exit status.

    It gets its own process group, all of which is ended afterwards.
    """
    parent = os.getpid()

    def confine() -> None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (_MOST_OUTPUT, _MOST_OUTPUT))
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        end_with(parent)

    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # this is a worker, and it must unwind when it is stopped
    with open(folder / "output", "wb") as output, open(folder / "errors", "wb") as errors:
        try:
            process = subprocess.Popen(
                words,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=errors,
                start_new_session=True,
                preexec_fn=confine,
            )
        except OSError as error:
            raise InputError(f"cannot run {shown(words[0])}: {error.strerror}", "check the command") from None
    try:
        return process.wait(timeout)
    except subprocess.TimeoutExpired:
        raise _Failure("hang", f"the solver gives no answer within {timeout:g} s") from None
    finally:
        with contextlib.suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def _parsed(output: str) -> tuple[str, bytes]:
    last = output.rpartition("\n")[2].strip()
    if last.lower() in ("win", "lose", "unknown"):
        return last.lower(), b""
    for text in (last, output):
        with contextlib.suppress(ValueError, RecursionError, AttributeError):
            if (document := json.loads(text)).get("verdict") in ("win", "lose", "unknown"):
                return document["verdict"], b""
            if document.get("format") == "megcert-strategy":
                return "", text.encode()
    return "", b""


def external_trial(game: Game, program: OtherSolver, timeout: float) -> Trial:
    budget = Budget.of(_OWN_SECONDS)
    found = race(budget, lambda: decide_here(prepare(game), budget.memory)).answer
    proof: Machine | None = found.machine if found else None
    truth = "unknown" if proof is None else _VERDICTS[proof.player]
    try:
        verdict, strategy = program.answer(game, timeout)
        if "unknown" not in (verdict or "unknown", truth) and verdict != truth:
            raise _Failure(
                "wrong-verdict",
                f"the solver says {verdict}, but the certified verdict is {truth}",
            )
        if strategy:
            verdict = _certified(game, strategy)
    except _Failure as failure:
        return Trial(truth, Finding(failure.args[0], failure.args[1], game, proof))
    except LimitReached:
        return Trial()
    return Trial(verdict if strategy or truth == verdict else "unknown")


def _certified(game: Game, data: bytes) -> str:
    try:
        result = checked(prepare(game), strategy_of(read_strategy(File("its strategy", data))), Budget.of(_OWN_SECONDS))
    except InputError as error:
        raise _Failure("unreadable", str(error)) from None
    if result.accepted is False:
        raise _Failure("wrong-strategy", f"the solver's strategy is {account_of(result).headline}")
    return "unknown" if result.accepted is None else _VERDICTS[result.player]
