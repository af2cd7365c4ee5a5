"""`verify`: runs the standalone checker on a certificate."""

from __future__ import annotations

import gc
import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Unpack

from arena.errors import InputError, LimitReached, printable, shown
from arena.game import Game, changed
from certify import checker
from megcert.explain.account import Fact
from megcert.explain.claims import labelled, reading_facts
from megcert.explain.text import fact_lines
from megcert.formats.certificates.files import refills_of
from megcert.formats.certificates.identity import game_mismatch, other_question, question_in
from megcert.questions.files import READING_OPTIONS
from megcert.questions.options import FormulaOptions, PathLike, taking
from megcert.questions.session import Session
from megcert.workers.budget import Budget
from megcert.workers.command import running_command
from megcert.workers.supervision import announce, supervised


@dataclass(frozen=True, repr=False, kw_only=True)
class Verification:
    """The answer of `verify`. It is true only if the certificate is valid, and then has its claim and verdict."""

    valid: bool
    question: str | None = None
    claim: dict[str, Any] | None = None
    verdict: str | None = None
    statement: str = ""  # what the certificate proves, in words
    reason: str = ""  # the obligation that fails, or the field that is malformed
    _notes: tuple[Fact, ...] = ()  # lines about the game with which the certificate was compared

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        headline = f"valid: {self.statement}" if self.valid else f"invalid: {self.reason}"
        return "\n".join([*map(printable, headline.split("\n")), *fact_lines(list(self._notes))])

    def __repr__(self) -> str:
        return f"<Verification: {shown(self)}>"

    def to_json(self) -> dict[str, Any]:
        words = {"statement": self.statement} if self.valid else {"reason": self.reason}
        words |= {label: note for label, note in self._notes if label == "note"}
        return {"valid": self.valid, "question": self.question, "claim": self.claim, "verdict": self.verdict} | words


@taking(FormulaOptions)
def verify(
    certificate: PathLike, game: Game | PathLike | None = None, **options: Unpack[FormulaOptions]
) -> Verification:
    """Check a certificate with the checker that stands alone. At a limit, it raises `TimeoutError`.

    Parameters:
        certificate: the path of a file that `certificate=` or `--certificate` wrote
        game: also confirm that the certificate is about this game, as megcert reads it

    >>> import tempfile, megcert
    >>> game = megcert.Game([("a", 1)], [("a", "a", [-1])])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = megcert.solve(game, certificate=f"{folder}/loss.json")
    ...     megcert.verify(f"{folder}/loss.json", game).verdict
    'lose'
    """
    if not isinstance(certificate, str | os.PathLike):
        raise InputError(f"expected a certificate, found {shown(certificate)}", "give the path of its file")
    read, budget = None, Budget.of(options.get("timeout"), options.get("memory_limit"))
    if game is not None or options.get("ltl") is not None:
        session = Session(game, options, [certificate])
        read, budget = session.game(), session.budget
        read = changed(read, origin=session.origin_of(read))
    elif any(options.get(option) for option in (*READING_OPTIONS, "ins", "outs")):
        raise InputError("there is no game for the reading options to apply to", "give it with --game")
    data = _contents(os.fspath(certificate))

    def job() -> Verification:
        announce("checking the certificate")
        gc.disable()  # the checker makes many objects and no garbage
        return verified(data, read)

    try:
        return supervised(budget, job)
    except LimitReached as limit:
        raise limit if running_command() else TimeoutError(str(limit)) from None


def _contents(path: str) -> bytes:
    """The file's bytes, not decompressed, since the checker must read the file exactly as it is."""
    try:
        return sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}", "check the path", file=path) from None


def verified(data: bytes, game: Game | None) -> Verification:
    try:
        certificate = checker.Certificate(data)
        if game is not None and game.refills and not any(certificate.game.refills):
            is_alike = (certificate.count, len(certificate.game.source)) == game.weight.shape[::-1]
            certificate = checker.Certificate(data, refills_of(game) if is_alike else None)
    except checker.Invalid as error:
        return Verification(valid=False, reason=str(error))
    if game is not None and (difference := game_mismatch(certificate, game)):
        return Verification(valid=False, reason=f"game: the certificate is about another game, with other {difference}")
    return Verification(
        valid=True,
        question=certificate.question,
        claim=question_in(certificate).to_json(),
        verdict=certificate.verdict,
        statement=certificate.statement,
        _notes=()
        if game is None
        else (*labelled("note", [*filter(None, [other_question(certificate, game)])]), *reading_facts(game)),
    )
