"""Runs work in child processes, so that a deadline or a memory limit holds whatever the work is doing."""

from __future__ import annotations

import contextlib
import ctypes
import os
import pickle
import select
import signal
import struct
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, BinaryIO, Generic, NoReturn, TypeVar

from arena.errors import Fault, InputError, LimitReached
from megcert.workers.budget import Budget, family_bytes, resident_bytes

T = TypeVar("T")
_POLL_SECONDS = 0.05
_CHECKPOINT_SHARE = 20  # frequent checkpoints take one part in this many of the time
_HEADER = struct.Struct("Q")
_to_parent: BinaryIO | None = None  # set in a child
_is_silent = False


@dataclass
class Outcome(Generic[T]):
    """The result of a race: its first answer. Without one, `reason` says why, and `partial` is the last checkpoint."""

    answer: T | None = None
    partial: T | None = None
    reason: str = ""


def is_worker() -> bool:
    """Whether a parent process holds this one to its limits."""
    return _to_parent is not None


def announce(text: str) -> None:
    """Tell the parent what this job is doing. It is shown as progress, and with an `unknown`."""
    if not _is_silent:
        _send("doing", text)


def checkpoint(partial: object) -> None:
    """Hand the parent a result to use if this job is stopped. Progress shows its `so_far`, if it has one."""
    if not _is_silent:
        _send("partial", partial)


def silently(job: Callable[[], T]) -> T:
    """Runs a child's job without announcements and checkpoints, which would fill the pipe of a parent that is busy."""
    global _is_silent
    _is_silent = True
    return job()


class Checkpoints:
    """Checkpoints for a job whose steps may be quicker than sending its result. They take a small share of its time."""

    def __init__(self) -> None:
        self._due = 0.0

    def offer(self, partial: Callable[[], object]) -> None:
        if (began := time.process_time()) >= self._due:
            checkpoint(partial())
            self._due = began + _CHECKPOINT_SHARE * (time.process_time() - began)


def _send(kind: str, content: object) -> None:
    if _to_parent:
        data = pickle.dumps((kind, content), pickle.HIGHEST_PROTOCOL)
        _to_parent.writelines([_HEADER.pack(len(data)), data])
        _to_parent.flush()


@dataclass
class Child:
    """A forked job, and the pipe on which it reports."""

    pid: int
    pipe: int
    doing: str = ""
    received: bytearray = field(default_factory=bytearray)

    @staticmethod
    def start(job: Callable[[], object]) -> Child:
        if not hasattr(os, "fork"):
            raise InputError("megcert needs to fork processes", "run it on Linux or macOS, or under WSL")
        parent, ends = os.getpid(), list[int]()
        try:
            reading, writing = ends = list(os.pipe())
            with warnings.catch_warnings():
                # Python warns of forking with threads; jobs use none.
                warnings.simplefilter("ignore", DeprecationWarning)
                pid = os.fork()
        except OSError as error:
            for end in ends:
                os.close(end)
            raise LimitReached(f"the system would not start a worker: {error.strerror}") from None
        if pid == 0:
            os.close(reading)
            _work(job, writing, parent)
        os.close(writing)
        return Child(pid, reading)

    def fileno(self) -> int:
        return self.pipe

    def messages(self) -> Iterator[tuple[str, Any]]:
        """The messages that have arrived, as (kind, content). Call this only when the pipe is readable.

        A message of any kind but `doing` or `partial` is the job's last.
        """
        if not (data := os.read(self.pipe, 1 << 20)):
            status = self._wait()
            if status in (None, -signal.SIGKILL):
                yield "limit", "a worker was killed, perhaps for want of memory"
            else:
                yield "error", Fault(f"a worker died with status {status}")
        self.received += data
        while len(self.received) >= _HEADER.size:
            end = _HEADER.size + _HEADER.unpack_from(self.received)[0]
            if len(self.received) < end:
                return
            message = pickle.loads(self.received[_HEADER.size : end])
            del self.received[:end]
            yield message

    def stop(self, grace: float = 0) -> None:
        if grace and self.send(signal.SIGTERM):
            select.select([self.pipe], [], [], grace)
        if self.send(signal.SIGKILL):
            self._wait()
        os.close(self.pipe)

    def send(self, number: int) -> bool:
        """Whether the process was there to take the signal."""
        if self.pid:
            try:
                os.kill(self.pid, number)
            except ProcessLookupError:
                self.pid = 0
        return self.pid != 0

    def _wait(self) -> int | None:
        """Waits for the child's exit status. It is None where the calling program ignores SIGCHLD."""
        pid, self.pid = self.pid, 0
        try:
            return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
        except ChildProcessError:
            return None


def readable(children: Sequence[Child]) -> list[Child]:
    """Waits briefly for children with something to say."""
    poller = select.poll()
    for child in children:
        poller.register(child.pipe, select.POLLIN)
    ready = dict(poller.poll(1000 * _POLL_SECONDS))
    return [child for child in children if child.pipe in ready]


def race(budget: Budget, *jobs: Callable[[], T | None], merge: Callable[[T, T], T] | None = None) -> Outcome[T]:
    """Run jobs side by side until one returns an answer. None of them outlives the call.

    One job's error is raised only when no other has answered, so the outcome does not depend on which is faster.
    `merge` joins the checkpoints so far with a new one, which otherwise replaces them.
    """
    if budget.inherited and len(jobs) == 1:
        return Outcome(jobs[0]())
    running = _Race[T](budget, merge)
    try:
        running.children.extend(Child.start(job) for job in jobs if not budget.expired)
        return running.outcome()
    finally:
        for child in running.children:
            child.stop()


class _Race(Generic[T]):
    def __init__(self, budget: Budget, merge: Callable[[T, T], T] | None) -> None:
        self.budget, self.children, self._merge = budget, list[Child](), merge
        self._inherited = resident_bytes(os.getpid())
        self._found = Outcome[T]()
        self._ended: dict[int, str | Exception] = {}  # child's pipe -> why the child ended

    def _running(self) -> list[Child]:
        return [child for child in self.children if child.pipe not in self._ended]

    def outcome(self) -> Outcome[T]:
        measured = 0.0
        while self._running() and not self.budget.expired:
            for child in readable(self._running()):
                self._listen(child)
                if self._found.answer is not None:
                    return Outcome(self._found.answer)
            if self._running() and time.monotonic() > measured + _POLL_SECONDS:
                measured = time.monotonic()
                self._watch()
        self._found.reason = self._reason()
        return self._found

    def _listen(self, child: Child) -> None:
        for kind, content in child.messages():
            if kind == "doing":
                child.doing = content
            elif kind == "partial":
                before = self._found.partial
                self._found.partial = self._merge(before, content) if self._merge and before is not None else content
            elif kind == "answer" and content is not None:
                self._found.answer = content
            else:
                self._ended[child.pipe] = content or ""

    def _watch(self) -> None:
        """Shows the progress, and stops the largest job if all together have too much memory."""
        running = self._running()
        failed = any(isinstance(why, Exception) for why in self._ended.values())
        so_far = getattr(self._found.partial, "so_far", "")
        doings = [f"proved: {so_far}"] * bool(so_far) + [child.doing for child in running if child.doing]
        self.budget.progress("; ".join(["one search has failed", *doings] if failed else doings))
        sizes = [family_bytes(child.pid) for child in running]
        if self._inherited + sum(max(0, size - self._inherited) for size in sizes) > self.budget.memory:
            largest = running[sizes.index(max(sizes))]
            largest.send(signal.SIGKILL)
            self._ended[largest.pipe] = self.budget.memory_message

    def _reason(self) -> str:
        reasons = [self.budget.time_message] if self.budget.expired else []
        for child in self.children:
            if isinstance(why := self._ended.get(child.pipe, ""), Exception):
                raise why
            if why and why not in reasons:
                reasons.append(why)
        tried = "; ".join(child.doing for child in self.children if child.doing)
        return "; ".join(reasons or ["every search ended"]) + (f" (while {tried})" if tried else "")


def supervised(budget: Budget, job: Callable[[], T]) -> T:
    """Run one job, and raise `LimitReached` if it does not finish."""
    outcome = race(budget, lambda: (job(),))
    if outcome.answer is None:
        raise LimitReached(outcome.reason)
    return outcome.answer[0]


def _work(job: Callable[[], object], pipe: int, parent: int) -> NoReturn:
    global _to_parent, _is_silent
    _is_silent = False
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C too, and stops its workers
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        sys.set_int_max_str_digits(0)
        end_with(parent)
        if _to_parent:
            _to_parent.close()
        _to_parent = os.fdopen(pipe, "wb")
        try:
            _send("answer", job())
        except LimitReached as limit:
            _send("limit", str(limit))
        except (InputError, Fault) as error:
            _send("error", error)
        except BaseException as error:
            if isinstance(error, MemoryError) or "out of memory" in str(error):
                _send("limit", "the memory limit was reached")
            else:
                _send("error", Fault("".join(traceback.format_exception(error)).rstrip()))
    finally:
        os._exit(0)


def end_with(parent: int) -> None:
    """Make sure that this process dies when its parent does, even if the parent is killed outright."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    with contextlib.suppress(AttributeError, OSError):
        set_parent_death_signal = 1
        if sys.platform == "linux" and ctypes.CDLL(None).prctl(set_parent_death_signal, signal.SIGKILL) == 0:
            if os.getppid() != parent:
                os._exit(1)
            return
    threading.Thread(target=watch, daemon=True).start()
