"""What the commands share: calling a question with the flags as its keywords, and printing what comes of it."""

import inspect
import json
from argparse import Namespace
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from arena.errors import printable
from arena.origin import Origin
from megcert.cli import console
from solver.kernel.binding import library

Printable = TypeVar("Printable")

_OUTPUTS = "output", "certificate", "smt2", "report", "play", "opponent"
_UNKNOWN: Mapping[str, Mapping[str, Any]] = {
    "check": {"accepted": None},
    "play": {"accepted": None},
    "credits": {"credits": [], "certified": False, "complete": False},
    "size": {"least_cap": None, "cap_lower": None, "cap_upper": None, "certified": False},
    "tune": {"verdict": "unknown", "certified": False, "values": None, "least": False},
    "info": {"format": None},
    "pareto": {"winning": [], "losing": [], "certified": False},
    "verify": {"valid": None, "verdict": None},
    "value": {"value": None, "attained": None, "certified": False},
}


def answered(question: Callable[..., Printable], arguments: Namespace, **keywords: Any) -> Printable:
    """Asks the question and prints its result. Each flag that was given is the keyword of the same name."""
    parameters = inspect.signature(question).parameters
    flags = {name: value for name, value in vars(arguments).items() if name in parameters and value is not None}
    present(arguments, result := question(**flags | keywords))
    return result


def present(arguments: Namespace, result: Any) -> None:
    say(arguments, json.dumps(result.to_json()) if arguments.json else str(result))


def say(arguments: Namespace, text: str) -> None:
    """Prints a result. It goes to standard error if a file is being written to standard output."""
    is_taken = any(getattr(arguments, flag, None) == "-" for flag in _OUTPUTS)
    (console.complain if is_taken else console.say)(text)


def mention(origin: Origin) -> None:
    """Prints what was assumed and ignored on standard error, for a command that presents no result."""
    for label, lines in (("assumed", origin.assumed), ("ignored", origin.ignored)):
        for words in lines:
            console.complain(printable(f"{label}: {words}"))


def warn_if_uncompiled() -> None:
    if library() is None:
        console.complain(
            "note: the compiled kernel is missing, so the slow reference solver runs; install again with a C compiler"
        )


def report_limit(arguments: Namespace, reason: str) -> None:
    """Prints `unknown` for a limit that was reached before there was any result, as while reading the game."""
    if getattr(arguments, "json", False):
        console.say(json.dumps(unknown_json(arguments.name, reason)))
    else:
        console.say(f"unknown: {printable(reason)}")


def unknown_json(command: str, reason: str | Exception) -> dict[str, Any]:
    return {**_UNKNOWN.get(command, {"verdict": "unknown", "certified": False}), "claim": None, "reason": str(reason)}
