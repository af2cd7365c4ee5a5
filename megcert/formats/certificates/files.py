"""A whole certificate as bytes, and the game in it."""

import gzip
from collections.abc import Iterator
from pathlib import Path

import msgspec

from arena.claim import spelled
from arena.errors import InputError
from arena.game import Game
from arena.units import scale_of
from certify import checker
from certify.core.rules import Boxed
from certify.core.steering import Steered
from certify.core.threshold import ticks
from certify.core.walks import Walked
from certify.covering import Covering, Used, refills_taken
from certify.labelled import Labelled
from megcert.formats.certificates.answers import Stated
from megcert.formats.certificates.boxes import boxes_part
from megcert.formats.certificates.fields import Document, terms_of
from megcert.formats.certificates.machines import machine_part
from megcert.formats.certificates.steering import steering_part
from megcert.formats.certificates.walks import walk_part
from megcert.formats.native import write_game
from megcert.formats.source import COMPRESSORS


def certificate_bytes(answer: Stated) -> bytes:
    """One key a line, and the short ones first, so that `head` shows what the file is about."""
    covering = answer.covering
    game, claim, terms = covering.game.plain, covering.game.claim, answer.terms or covering.asked
    credit = "any" if claim.credit is None else spelled(claim.credit)
    kinds = {"semantics": claim.semantics, "strategies": claim.strategies}
    fields: Document = {
        "format": "megcert-certificate",
        "version": 2 if game.refills else 1,
        "question": answer.question,
        "claim": {"credit": credit, **terms_of(terms), **kinds},
        "verdict": answer.verdict,
        "answer": answer.fields,
        "game": msgspec.Raw(write_game(game).strip()),
    }
    if (clock := clock_of(game)) is not None:
        fields["clock"] = clock
    if set(units := units_of(game)) - {1}:
        fields["units"] = units
    if game.refills:
        fields["refills"] = refills_of(game)
    fields["parts"] = [*(part for used in covering.used.values() for part in _parts(covering, used)), *answer.parts]
    lines = [b'"%s": %s' % (key.encode(), msgspec.json.encode(value)) for key, value in fields.items()]
    return b"{" + b",\n".join(lines) + b"}\n"


def _parts(covering: Covering, used: Used) -> Iterator[Document]:
    game, form, terms = covering.game, used.form, used.terms
    if isinstance(form, Labelled):
        yield machine_part(form, terms, used.roots)
        return
    for credit in dict.fromkeys(credit for _, credit in used.roots):
        if isinstance(form.evidence, Steered):
            part = steering_part(game, form.evidence, terms, credit, [s for s, each in used.roots if each == credit])
            amounts = refills_taken(game, used)
            yield part | ({"refill": [amounts.get(d, 0) for d in range(len(credit))]} if amounts else {})
        elif isinstance(form.evidence, Walked):
            yield walk_part(game, form.evidence.walk, terms, credit)
        else:
            yield boxes_part(game, form.evidence, terms, credit)


def uncovered_in(answer: Stated) -> str:
    """The evidence of the answer that the checker does not cover, in words, or else nothing."""
    kinds = [part["kind"] for part in answer.parts]
    for form in (used.form for used in answer.covering.used.values()):
        if not isinstance(form, Labelled) and isinstance(form.evidence, Boxed) and form.evidence.cells.lemmas:
            kinds.append("invariant")
    return next((checker.UNCOVERED[kind] for kind in kinds if kind in checker.UNCOVERED), "")


def refills_of(game: Game) -> list[list[int]]:
    return [game.refills[d].tolist() if d in game.refills else [] for d in range(len(game.dimensions))]


def units_of(game: Game) -> list[int]:
    return [scale_of(game, d) for d in range(len(game.dimensions))]


def clock_of(game: Game) -> list[Document] | None:
    if game.clock is None:
        return None
    clock = []
    for d in range(len(game.dimensions)):
        tick, per_round = ticks(game, d)
        unit = game.clock.unit[d] if game.clock.unit else 1
        clock.append({"ticks": tick.tolist(), "per_round": per_round, "unit": unit})
    return clock


def check_certificate_name(path: str) -> None:
    if Path(path).suffix.lower() in COMPRESSORS.keys() - {".gz"}:
        raise InputError("a certificate can be compressed only with gzip", "end its name with .gz", file=path)


def packed(data: bytes, path: str) -> bytes:
    """Compressed if the name says so. The checker refuses a file that expands too far, so such a one is only stored."""
    if Path(path).suffix.lower() != ".gz":
        return data
    small = gzip.compress(data, compresslevel=1, mtime=0)
    return small if len(data) <= checker.EXPANSION * len(small) else gzip.compress(data, compresslevel=0, mtime=0)
