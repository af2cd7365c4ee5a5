"""The time and memory that a question may use."""

from __future__ import annotations

import contextlib
import math
import os
import re
import signal
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from arena.errors import InputError, LimitReached, shown


def _silent(text: str) -> None:
    """Progress goes nowhere unless someone asks for it."""


def bytes_of(size: int | str) -> int:
    """A number of bytes, or a text such as 500M or 4G."""
    if not isinstance(size, str):
        return size
    if not (match := re.fullmatch(r"(?i)([0-9]+\.?[0-9]*)\s*([MG])(i?B)?", size)) or not float(match[1]):
        raise InputError(f"{shown(size)} is not a size such as 500M or 4G", "give one", "the memory limit")
    return math.ceil(float(match[1]) * (1 << (20 if match[2] in "Mm" else 30)))


@dataclass
class Interruption:
    """Whether Ctrl-C was pressed. A budget shares this with every budget that is made from it."""

    happened: bool = False


@dataclass(frozen=True)
class Budget:
    seconds: float
    memory: int
    progress: Callable[[str], None] = _silent
    began: float = field(default_factory=time.monotonic)
    interruption: Interruption = field(default_factory=Interruption)
    inherited: bool = False  # whether a parent process enforces the budget, so that a lone job needs no process

    @staticmethod
    def of(
        timeout: float | None = None, memory: int | str | None = None, progress: Callable[[str], None] = _silent
    ) -> Budget:
        memory = None if memory is None else bytes_of(memory)
        for name, value in (("timeout", timeout), ("memory limit", memory)):
            if value is not None and not (isinstance(value, int | float) and value > 0):
                raise InputError(f"the {name} is {shown(value)}", "give a positive number")
        return Budget(math.inf if timeout is None else timeout, memory or _available() * 3 // 4, progress)

    @property
    def left(self) -> float:
        return 0 if self.interruption.happened else self.began + self.seconds - time.monotonic()

    @property
    def expired(self) -> bool:
        return self.left <= 0

    def leaving_time(self, share: float = 0.1) -> Budget:
        """A budget that ends a little sooner, so that an optional improvement leaves time to certify and write."""
        return replace(self, began=self.began - self.left * share) if self.left < math.inf else self

    def afterwards(self) -> Budget:
        """The budget for writing what was found in time: it has the same memory, and no deadline."""
        return Budget(math.inf, self.memory, self.progress, inherited=self.inherited)

    @property
    def time_message(self) -> str:
        if self.interruption.happened:
            return "interrupted"
        return f"the time limit of {self.seconds:g} s was reached"

    @property
    def memory_message(self) -> str:
        return f"the memory limit of {self.memory >> 20:,} MiB was reached"

    @contextlib.contextmanager
    def enforced(self) -> Iterator[None]:
        """Raises `LimitReached` in this process's Python code when a limit is reached.

        Reading uses this in place of a worker, because a game is too large to send back. It works only in the main
        thread.
        """

        def inspect(*_: object) -> None:
            if self.expired or family_bytes(os.getpid()) > self.memory:
                signal.setitimer(signal.ITIMER_REAL, 0)
                raise LimitReached(f"{self.time_message if self.expired else self.memory_message} (while reading)")

        if threading.current_thread() is not threading.main_thread():
            yield
            return
        before = signal.signal(signal.SIGALRM, inspect)
        signal.setitimer(signal.ITIMER_REAL, 0.1, 0.1)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, before)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def resident_bytes(pid: int) -> int:
    """The resident memory of a process, or 0 where the system has no /proc."""
    try:
        return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except (OSError, IndexError):
        return 0


def family_bytes(pid: int) -> int:
    """The resident memory of a process and of all below it.

    The pages that a fork shares with its parent count once.
    """
    total = own = resident_bytes(pid)
    with contextlib.suppress(OSError):
        for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            is_fork = Path(f"/proc/{child}/cmdline").read_bytes() == Path(f"/proc/{pid}/cmdline").read_bytes()
            total += max(0, family_bytes(int(child)) - (own if is_fork else 0))
    return total


def _available() -> int:
    """The machine's memory, or its container's if that is less."""
    sizes = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") if hasattr(os, "sysconf") else 4 << 30]
    for limit in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        with contextlib.suppress(OSError, ValueError):
            sizes.append(int(Path(limit).read_text()))
    return min(sizes)
