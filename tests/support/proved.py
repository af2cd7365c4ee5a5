"""Runs the proved checker beside the Python one."""

import subprocess

from handmade import answer
from samples import ROOT

CHECKER = ROOT / "proofs" / "checker"


def proved(data):
    """The exit code of the proved checker, and what it prints."""
    done = subprocess.run([CHECKER, "-"], input=data, capture_output=True, timeout=600)
    return done.returncode, (done.stdout + done.stderr).decode()


def compared(data):
    """The outcome: valid, invalid, what the proved checker does not cover, or how they disagree."""
    said, (status, printed) = answer(data), proved(data)
    is_valid = said.startswith("valid: ")
    if status == 4:
        return f"{printed.strip()} ({'valid' if is_valid else 'invalid'} in Python)"
    if status == (0 if is_valid else 3):
        return "valid" if is_valid else "invalid"
    return f"they disagree: Python says {said[:200]!r}, and the proved checker exits with {status}: {printed[:200]!r}"
