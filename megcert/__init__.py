"""Synthesize and certify controllers for multi-dimensional energy and mean-payoff parity games."""

import importlib
from typing import TYPE_CHECKING, Any

from megcert.installation import check_packages

if TYPE_CHECKING:
    from arena.errors import InputError
    from arena.game import Game
    from arena.strategy import Strategy
    from megcert.checking import check
    from megcert.files import load, save
    from megcert.measuring import credits, value
    from megcert.minimizing import minimize
    from megcert.results import Check, Counterexample, Front, Solution, Value
    from megcert.solving import solve

__all__ = [
    "Check",
    "Counterexample",
    "Front",
    "Game",
    "InputError",
    "Solution",
    "Strategy",
    "Value",
    "check",
    "credits",
    "load",
    "minimize",
    "save",
    "solve",
    "value",
]

_HOMES = (
    "arena.errors",
    *(f"megcert.{name}" for name in ("files", "results", "checking", "solving", "measuring", "minimizing")),
)


def __getattr__(name: str) -> Any:
    """Imports on first use, so that `megcert --help` does not wait for NumPy and Z3."""
    if name not in __all__:
        raise AttributeError(f"module 'megcert' has no attribute {name!r}")
    check_packages()
    globals()[name] = next(getattr(home, name) for home in map(importlib.import_module, _HOMES) if hasattr(home, name))
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
