"""`verify`: runs the standalone checker on a certificate."""

from __future__ import annotations

import gc
import hashlib
import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Unpack

from arena.errors import InputError, LimitReached, printable, shown
from arena.game import Game, changed
from arena.origin import Origin
from certify import checker
from certify.core.prepare import prepare
from megcert.explain.account import Fact
from megcert.explain.claims import labelled
from megcert.explain.text import fact_lines
from megcert.formats.certificates.files import refills_of
from megcert.formats.certificates.identity import game_mismatch, in_units_of, other_question, question_in
from megcert.questions.files import CODE_OPTIONS, READING_OPTIONS, StrategyLike, as_strategy
from megcert.questions.options import PathLike, VerifyOptions, taking
from megcert.questions.session import Session
from megcert.strategies.kind import Kind, Remarks
from megcert.strategies.strategy import kind_of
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
    _notes: tuple[Fact, ...] = ()  # lines about the game and the strategy with which the certificate was compared

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        headline = f"valid: {self.statement}" if self.valid else f"invalid: {printable(self.reason)}"
        return "\n".join([*map(printable, headline.split("\n")), *fact_lines(list(self._notes))])

    def __repr__(self) -> str:
        return f"<Verification: {shown(self)}>"

    def to_json(self) -> dict[str, Any]:
        words = {"statement": self.statement} if self.valid else {"reason": self.reason}
        words |= {label: note for label, note in self._notes if label in ("note", "strategy")}
        return {"valid": self.valid, "question": self.question, "claim": self.claim, "verdict": self.verdict} | words


@taking(VerifyOptions)
def verify(
    certificate: PathLike,
    game: Game | PathLike | None = None,
    *,
    strategy: StrategyLike | None = None,
    **options: Unpack[VerifyOptions],
) -> Verification:
    """Check a certificate with the checker that stands alone. At a limit, it raises `TimeoutError`.

    Parameters:
        certificate: the path of a file that `certificate=` or `--certificate` wrote
        game: also confirm that the certificate is about this game, as megcert reads it
        strategy: also confirm that it is about this strategy, as megcert reads it; anything that `check` takes

    >>> import tempfile, megcert
    >>> game = megcert.Game([("a", 1)], [("a", "a", [-1])])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = megcert.solve(game, certificate=f"{folder}/loss.json")
    ...     megcert.verify(f"{folder}/loss.json", game).verdict
    'lose'
    """
    if not isinstance(certificate, str | os.PathLike):
        raise InputError(f"expected a certificate, found {shown(certificate)}", "give the path of its file")
    read, held, budget = None, None, Budget.of(options.get("timeout"), options.get("memory_limit"))
    if strategy is None and any(options.get(option) for option in CODE_OPTIONS):
        raise InputError("there is no strategy for --function or --int-bits to apply to", "give it with --strategy")
    if game is not None or options.get("ltl") is not None:
        session = Session(game, options, [certificate, strategy])
        read, held = (session.game(), None) if strategy is None else session.game_and_strategy(strategy)
        read, budget = changed(read, origin=session.origin_of(read)), session.budget
    elif any(options.get(option) for option in (*READING_OPTIONS, "ins", "outs")):
        raise InputError("there is no game for the reading options to apply to", "give it with --game")
    elif strategy is not None:
        held = as_strategy(strategy, options)
        if kind_of(held).over_signals:
            raise InputError("only the game says which signals an edge stands for", "give it with --game")
    data = _contents(os.fspath(certificate))

    def job() -> Verification:
        announce("checking the certificate")
        gc.disable()  # the checker makes many objects and no garbage
        return verified(data, read, None if held is None else kind_of(held))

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


def verified(data: bytes, game: Game | None, strategy: Kind | None = None) -> Verification:
    notes: list[Fact] = []
    try:
        certificate = checker.Certificate(data)
        if game is not None:
            if game.refills and certificate.version == 1:
                is_alike = (certificate.count, len(certificate.game.source)) == game.weight.shape[::-1]
                certificate = checker.Certificate(data, refills_of(game) if is_alike else None)
            if difference := game_mismatch(certificate, game):
                raise checker.Invalid(f"game: the certificate is about another game, with other {difference}")
            notes += labelled("note", [*filter(None, [other_question(certificate, game)])])
        origin, remarks = Origin() if game is None else game.origin, Remarks()
        if strategy is not None:
            words, remarks = _confirmed(certificate, game, strategy)
            notes.insert(0, ("strategy", words))
        notes += labelled("as read", [*origin.assumed, *remarks.assumed])
        notes += labelled("ignored", [*origin.ignored, *remarks.ignored])
    except checker.Invalid as error:
        return Verification(valid=False, reason=str(error))
    return Verification(
        valid=True,
        question=certificate.question,
        claim=question_in(certificate).to_json(),
        verdict=certificate.verdict,
        statement=certificate.statement,
        _notes=tuple(notes),
    )


def _confirmed(certificate: checker.Certificate, game: Game | None, kind: Kind) -> tuple[str, Remarks]:
    """In words, that the certificate is about this strategy, and how that was read. Else raises `checker.Invalid`."""
    from megcert.formats.certificates.models import game_in
    from megcert.formats.certificates.subjects import strategy_mismatch
    from megcert.strategies.rules.functions import FunctionKind
    from megcert.strategies.rules.kind import RulesKind

    announce("reading the strategy")
    gc.enable()
    why = "version 1 holds no controller" if certificate.version == 1 else "its answer is about no one controller"
    is_shield = certificate.question == "shield" and kind.name == "shield"
    checker.need(certificate.subjects or is_shield, f"strategy: the certificate is not about this one, since {why}")
    if game is not None:
        against, game = "the game", in_units_of(certificate, game)
    else:
        namespace = getattr(kind.function, "__globals__", {}) if isinstance(kind, FunctionKind) else None
        against, game = "the certificate's game", game_in(certificate, namespace)
    try:
        difference = strategy_mismatch(certificate, prepared := prepare(game, question_in(certificate)), kind)
    except InputError as error:
        difference = f"the strategy does not fit its game and its claim: {error}"
    checker.need(not difference, f"strategy: the certificate is about another controller; {difference}")
    held = {digest for subject in certificate.subjects for digest in subject.digests}
    held = {each["sha256"] for each in certificate.fields["answer"].get("sources", ())} if is_shield else held
    given = {hashlib.sha256(data).hexdigest() for data in kind.sources.values()}
    words = f"read against {against}, it makes exactly these moves"
    if held and given and held != given:
        words += ", although its text is not the certificate's"
    elif kind.function_name and {each.get("function") for each in certificate.fields["controllers"]} - {
        None,
        kind.function_name,
    }:
        words += ", although the certificate names another function"
    return words, kind.remarks(prepared) if isinstance(kind, RulesKind) else Remarks()
