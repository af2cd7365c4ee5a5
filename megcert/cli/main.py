"""The entry point: runs one command, and turns whatever ends it into an exit status."""

import errno
import gc
import io
import os
import signal
import sys
import traceback
from argparse import Namespace
from collections.abc import Sequence
from typing import NoReturn

from arena.errors import Fault, InputError, LimitReached
from megcert.cli.commands import parse
from megcert.cli.console import BAD_INPUT, FAULT, UNKNOWN, complain, progress
from megcert.installation import check_packages
from megcert.workers.command import as_command

_UNWRITABLE = errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EBADF
_INTERRUPTED = 128 + signal.SIGINT


def main(words: Sequence[str]) -> int:
    arguments = parse(words)
    try:
        check_packages()
    except ImportError as error:
        complain(f"error: {error}")
        return BAD_INPUT
    if any(word == "--ltl" or word.endswith((".ltl", ".toml")) for word in words[1:2]):
        from megcert.formats.signals.spot_process import start_early

        start_early()
    with as_command(progress) as command:
        status = _status(arguments)
    return _INTERRUPTED if status == UNKNOWN and command.interruption.happened else status


def _status(arguments: Namespace) -> int:
    try:
        return int(arguments.run(arguments))
    except InputError as error:
        complain(f"error: {error}")
        return BAD_INPUT
    except (LimitReached, MemoryError) as limit:
        from megcert.cli.answering import report_limit

        report_limit(arguments, str(limit) or "the memory limit was reached")
        return UNKNOWN
    except Exception as error:
        if isinstance(error, BrokenPipeError) or (isinstance(error, OSError) and error.errno in _UNWRITABLE):
            raise
        details = error if isinstance(error, Fault) else traceback.format_exc()
        complain(f"megcert has a fault; please report it.\n{details}")
        return FAULT


def run() -> NoReturn:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads would only slow the start and hinder forking
    gc.set_threshold(200_000)  # imports and readers make many objects and little garbage
    sys.set_int_max_str_digits(0)
    if sys.stdout is None:  # standard output was closed, so writing must fail, but a silent command works
        sys.stdout = os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    if sys.stderr is None:
        sys.stderr = os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    if hasattr(signal, "SIGCHLD"):
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # where it is ignored, a worker's exit status is lost
    try:
        try:
            status = main(sys.argv[1:])
        except SystemExit as leaving:
            status = int(leaving.code or 0)
        sys.stdout.flush()
    except KeyboardInterrupt:
        complain("interrupted")
        status = _INTERRUPTED
    except BrokenPipeError:
        status = 128 + signal.SIGPIPE
    except OSError as error:
        complain(f"error: cannot write the output: {error.strerror}; send it elsewhere")
        status = BAD_INPUT
    os._exit(status)  # all is written, and freeing a large game takes a while
