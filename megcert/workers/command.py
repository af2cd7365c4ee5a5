"""What a process may do only when it is a megcert command: show progress, hear Ctrl-C, and set an alarm.

A program that calls megcert from Python owns its signals and its standard error, so megcert leaves them alone there.
"""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from megcert.workers.budget import Interruption


@dataclass
class RunningCommand:
    progress: Callable[[str], None]
    interruption: Interruption = field(default_factory=Interruption)
    easier: str = ""  # what would make the question easier, until that has been said

    def stop_on_interrupt(self) -> None:
        """The first Ctrl-C ends the budget, as a time limit does. A second ends the program."""
        in_main_thread = threading.current_thread() is threading.main_thread()
        if in_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, self._stop)

    def end_on_interrupt(self) -> None:
        if signal.getsignal(signal.SIGINT) == self._stop:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def _stop(self, *_: object) -> None:
        self.interruption.happened = True
        self.end_on_interrupt()


_running: list[RunningCommand] = []


def running_command() -> RunningCommand | None:
    return _running[-1] if _running else None


@contextlib.contextmanager
def as_command(progress: Callable[[str], None]) -> Iterator[RunningCommand]:
    _running.append(command := RunningCommand(progress))
    try:
        yield command
    finally:
        _running.pop().end_on_interrupt()
