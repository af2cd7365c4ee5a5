"""Exit statuses, and what goes to standard error."""

import contextlib
import os
import sys
import time

from megcert.workers.command import running_command

ANSWERED, FAULT, BAD_INPUT, REJECTED, UNKNOWN = range(5)
_QUIET_SECONDS, _PATIENT_SECONDS = 0.5, 3
_began = time.monotonic()
_line_open = False


def status_of(verdict: str, expected: str | None) -> int:
    if verdict == "unknown":
        return UNKNOWN
    return ANSWERED if expected in (None, verdict) else REJECTED


def progress(text: str) -> None:
    """One line that rewrites itself, on a terminal only and once the work has proved slow.

    After a longer wait, a line that stays says what would make the question easier.
    """
    global _line_open
    if (elapsed := time.monotonic() - _began) > _QUIET_SECONDS and sys.stderr.isatty():
        if elapsed > _PATIENT_SECONDS and (command := running_command()) and command.easier:
            complain(f"note: this is easier with {command.easier}; Ctrl-C shows what is proved so far")
            command.easier = ""
        columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        _to_stderr(f"\r{elapsed:.0f} s: {text}"[:columns] + "\x1b[K")
        _line_open = True


def end_progress() -> None:
    global _line_open
    if _line_open:
        _to_stderr("\r\x1b[K")
    _line_open = False


def complain(text: str) -> None:
    end_progress()
    _to_stderr(text + "\n")


def _to_stderr(text: str) -> None:
    """Writes to standard error, and ignores a failure, since a lost note changes no answer."""
    with contextlib.suppress(OSError):
        print(text, end="", file=sys.stderr, flush=True)


def say(text: str) -> None:
    end_progress()
    print(text, flush=True)
