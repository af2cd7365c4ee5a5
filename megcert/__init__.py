"""Synthesize and certify controllers for multi-dimensional energy and mean-payoff parity games."""

import importlib
from typing import TYPE_CHECKING, Any

from megcert.installation import check_packages

if TYPE_CHECKING:
    from arena.claim import Between
    from arena.errors import InputError
    from megcert.explain.counterexample import Counterexample
    from megcert.questions.check import check
    from megcert.questions.check_result import Check
    from megcert.questions.credits import credits
    from megcert.questions.explore import explore
    from megcert.questions.files import load, save
    from megcert.questions.front import Front
    from megcert.questions.games import Game
    from megcert.questions.minimize import minimize
    from megcert.questions.pareto import Pareto, pareto
    from megcert.questions.shield import shield
    from megcert.questions.shield_result import Shield
    from megcert.questions.size import size
    from megcert.questions.solution import Solution
    from megcert.questions.solve import solve
    from megcert.questions.tune import tune
    from megcert.questions.tuning import Tuning
    from megcert.questions.value import value
    from megcert.questions.value_result import Value
    from megcert.questions.verify import Verification, verify
    from megcert.strategies.strategy import Strategy

_HOMES = {
    "Between": "arena.claim",
    "Check": "megcert.questions.check_result",
    "Counterexample": "megcert.explain.counterexample",
    "Front": "megcert.questions.front",
    "Game": "megcert.questions.games",
    "InputError": "arena.errors",
    "Pareto": "megcert.questions.pareto",
    "Shield": "megcert.questions.shield_result",
    "Solution": "megcert.questions.solution",
    "Strategy": "megcert.strategies.strategy",
    "Value": "megcert.questions.value_result",
    "Tuning": "megcert.questions.tuning",
    "Verification": "megcert.questions.verify",
    "check": "megcert.questions.check",
    "credits": "megcert.questions.credits",
    "explore": "megcert.questions.explore",
    "load": "megcert.questions.files",
    "minimize": "megcert.questions.minimize",
    "pareto": "megcert.questions.pareto",
    "save": "megcert.questions.files",
    "shield": "megcert.questions.shield",
    "size": "megcert.questions.size",
    "solve": "megcert.questions.solve",
    "tune": "megcert.questions.tune",
    "value": "megcert.questions.value",
    "verify": "megcert.questions.verify",
}
__all__ = [
    "Between",
    "Check",
    "Counterexample",
    "Front",
    "Game",
    "InputError",
    "Pareto",
    "Shield",
    "Solution",
    "Strategy",
    "Tuning",
    "Value",
    "Verification",
    "check",
    "credits",
    "explore",
    "load",
    "minimize",
    "pareto",
    "save",
    "shield",
    "size",
    "solve",
    "tune",
    "value",
    "verify",
]


def __getattr__(name: str) -> Any:
    """Imports on first use, so that `megcert --help` does not wait for NumPy and Z3."""
    if name not in __all__:
        raise AttributeError(f"module 'megcert' has no attribute {name!r}")
    check_packages()
    globals()[name] = getattr(importlib.import_module(_HOMES[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
