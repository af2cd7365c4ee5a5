"""Exit statuses, and what goes to standard error."""

import shutil
import sys
import time

ANSWERED, FAULT, BAD_INPUT, REJECTED, UNKNOWN = range(5)
_QUIET_SECONDS = 0.5
_began = time.monotonic()
_line_open = False


def progress(text: str) -> None:
    """One line that rewrites itself, on a terminal only and once the work has proved slow."""
    global _line_open
    if (elapsed := time.monotonic() - _began) > _QUIET_SECONDS and sys.stderr.isatty():
        print(
            f"\r{elapsed:.0f} s: {text}"[: shutil.get_terminal_size().columns] + "\x1b[K",
            end="",
            file=sys.stderr,
            flush=True,
        )
        _line_open = True


def end_progress() -> None:
    global _line_open
    if _line_open:
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)
    _line_open = False


def complain(text: str) -> None:
    end_progress()
    print(text, file=sys.stderr, flush=True)


def say(text: str) -> None:
    end_progress()
    print(text, flush=True)
