"""The claim for which a strategy was made, as its file records it. It is shown, and never changes what is checked."""

import json
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from arena.errors import InputError, line_of, shown
from arena.validation import check_keys
from megcert.models.asking import saved_amounts

FLAGS = {"credit": "--credit", "cap": "--cap", "threshold": "--mean-payoff", "sensor_error": "--sensor-error"}
_LISTS = (*FLAGS, "credit_up_to", "overflow")
_LABEL = "megcert claim: "


def read_made_for(claim: Any) -> dict[str, Any]:
    """Checks and returns a recorded claim, which has the form of `claim` in a result's JSON."""
    check_keys(claim, "claim", [], [*_LISTS, "semantics", "strategies", "chance"])
    found = {}
    for key, value in claim.items():
        if key in _LISTS and isinstance(value, list) and all(type(x) in (int, float, Decimal, str) for x in value):
            found[key] = [float(x) if isinstance(x, Decimal) else x for x in value]
        elif value in (None, "any") or (key not in _LISTS and isinstance(value, str)):
            found[key] = value
        else:
            raise InputError(f"found {shown(value)}", "write it as `solve --json` does, or drop it", f"claim.{key}")
    return found


def flags_for(claim: Mapping[str, Any]) -> list[str]:
    """The flags of the command line that ask the question of a recorded claim."""
    given = {flag: saved_amounts(claim).get(key) for key, flag in FLAGS.items()}
    flags = [f"{flag} {','.join(map(str, value))}" for flag, value in given.items() if value not in (None, "any", [])]
    if claim.get("semantics") == "expectation":
        flags.append("--semantics expectation")
    return flags + ["--chance fair"] * (claim.get("chance") == "fair")


def as_comment(claim: Mapping[str, Any]) -> str:
    """The text of a comment that records the claim, for HOA and AIGER, which have no field for it."""
    return _LABEL + json.dumps(claim)


def in_comment(text: str) -> dict[str, Any] | None:
    """The claim in an HOA or AIGER comment that begins with our label. No other comment is read as one."""
    if not (found := re.search(rf"(?m)(?:^|/\* ?){_LABEL}(\{{[^{{}}\n]*+\}})?", text)):
        return None
    try:
        return read_made_for(json.loads(found[1] or ""))
    except (ValueError, RecursionError):
        raise InputError(
            "the comment that states the claim is damaged", "remove it", line_of(text, found.start())
        ) from None
