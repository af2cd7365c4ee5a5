"""A result's evidence for others to check: a certificate, or a script for an SMT solver.

The writers are imported only when evidence is asked for, so that other commands start faster.
"""

from __future__ import annotations

import sys
from functools import singledispatch
from typing import TYPE_CHECKING

from megcert.formats.output import write_encoded, write_whole
from megcert.questions.result import Result, basis_of
from megcert.workers.supervision import announce

if TYPE_CHECKING:
    from certify.covering import Covering
    from megcert.formats.certificates.answers import Stated

NOT_WRITTEN = "not written"


@singledispatch
def stated(result: Result) -> Stated | None:
    """What a result proves, or None if it proves nothing. Each question registers a function for its own result."""
    raise TypeError(result)


def covering_of(result: Result) -> Covering:
    """The proved parts behind a result. Its game must have been prepared with `keeps_evidence`."""
    from certify.covering import Covering

    return Covering(basis_of(result).game, basis_of(result).proved.parts)


def write_evidence(result: Result, certificate: str | None, script: str | None) -> dict[str, str]:
    """Writes the certificate and the script, and returns a note for each file that was asked for."""
    announce("writing the evidence")
    answer, notes = stated(result), {}
    if certificate:
        notes["certificate"] = _certificate(answer, certificate)
        if answer and result.game.rounds and result.game.rounds.watch:
            notes["certificate"] += ", whose game is the machine's product with the formula's monitors"
    if script:
        notes["smt2"] = _script(answer, script)
    if "-" in (certificate, script):
        sys.stdout.flush()  # a worker ends without flushing
    return notes


def _certificate(answer: Stated | None, path: str) -> str:
    from megcert.formats.certificates.files import certificate_bytes, packed, uncovered_in

    if answer is None:
        return f"{NOT_WRITTEN}: nothing that a certificate holds was proved"
    write_whole(path, packed(certificate_bytes(answer), path))
    uncovered = uncovered_in(answer)
    return f"{path}, which the checker will refuse: it rests on {uncovered}" if uncovered else path


def _script(answer: Stated | None, path: str) -> str:
    from megcert.formats.certificates.files import uncovered_in

    if answer is None or answer.verdict == "rejected":
        return f"{NOT_WRITTEN}: there is no proof"
    if (text := script_for(answer)) is None:
        return f"{NOT_WRITTEN}: the answer rests on {uncovered_in(answer)}"
    write_encoded(path, text)
    return path


def script_for(answer: Stated) -> str | None:
    """The SMT-LIB script that proves an answer, or None if its evidence cannot be written as one."""
    from certify.scripts.proofs import script_of

    if "winners" in answer.fields:
        conclusion = "each player wins from all the states of its region"
    elif answer.question == "check":
        conclusion = "the opponent's strategy wins" if answer.fields.get("player") == 2 else "the strategy wins"
    elif answer.question == "solve":
        conclusion = "the controller wins" if answer.verdict == "win" else "the controller loses"
    else:
        conclusion = f"the wins and losses that the parts state, from which the answer to {answer.question} follows"
    return script_of(answer.covering, conclusion)
