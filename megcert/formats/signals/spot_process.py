"""Starts the program that calls Spot. It imports little, so that Spot can load while megcert does."""

import importlib.util
import os
import subprocess
import sys

_waiting: dict[int, subprocess.Popen[str]] = {}  # id of the process that started a worker -> that worker


def spot_is_installed() -> bool:
    return importlib.util.find_spec("spot") is not None


def start_early() -> None:
    if spot_is_installed():
        _waiting[os.getpid()] = worker()


def worker() -> subprocess.Popen[str]:
    """A process that answers one request for automata. If no request comes, it ends when this process does."""
    command = [sys.executable, "-P", os.path.join(os.path.dirname(__file__), "spot_worker.py")]
    pipe = subprocess.PIPE
    return _waiting.pop(os.getpid(), None) or subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, text=True)
