"""This installation: its version, and whether a user's module hides one of its packages."""

import importlib.util
import os

VERSION = "0.1.0"


def check_packages() -> None:
    home = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))
    for name in ("arena", "solver", "certify"):
        spec = importlib.util.find_spec(name)
        found = spec and (spec.origin or next(iter(spec.submodule_search_locations or ()), None))
        if not found or os.path.realpath(found) != os.path.join(home, name, "__init__.py"):
            raise ImportError(
                f"megcert's package `{name}` is shadowed by {found}; rename that, or take it off the module path"
            )
