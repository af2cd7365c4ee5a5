"""A whole certificate as bytes, and the game in it."""

import gzip
from collections.abc import Iterator
from pathlib import Path

import msgspec

from arena.claim import Amount, claim_json
from arena.errors import InputError
from arena.game import Game, changed
from arena.units import scale_of
from certify import checker
from certify.core.rules import Boxed
from certify.core.steering import Steered
from certify.core.threshold import ticks
from certify.core.walks import Walked
from certify.covering import Covering, Used, refills_taken
from certify.labelled import Labelled
from megcert.formats.certificates.answers import Stated
from megcert.formats.certificates.cells import cells_part
from megcert.formats.certificates.controllers import controller_fields, source_fields
from megcert.formats.certificates.fields import Document, terms_of
from megcert.formats.certificates.machines import machine_part
from megcert.formats.certificates.models import naming_fields
from megcert.formats.certificates.signals import specification_words
from megcert.formats.certificates.steering import steering_part
from megcert.formats.certificates.walks import walk_part
from megcert.formats.native import write_game
from megcert.formats.source import COMPRESSORS
from megcert.strategies.kind import Kind

GOAL = "the priorities say that "  # begins each sentence of `assumed` that states a goal


def certificate_bytes(answer: Stated) -> bytes:
    """One key a line, and the short ones first, so that `head` shows what the file is about."""
    covering = answer.covering
    game, terms = covering.game.plain, answer.terms or covering.asked
    controllers = list(answer.controllers)
    parts = picked_parts(covering, answer.strategy, controllers)
    fields: Document = {
        "format": "megcert-certificate",
        "version": 2,
        "question": answer.question,
        "claim": claim_json(covering.game.claim) | terms_of(terms),
        "verdict": answer.verdict,
        "answer": answer.fields,
        "assumed": list(dict.fromkeys([*covering.game.origin.assumed, *goal_sentences(game), *_rates(game)])),
        "game": msgspec.Raw(
            write_game(changed(game, origin=game.origin.with_chance(covering.game.claim.fair))).strip()
        ),
    }
    if (clock := clock_of(game)) is not None:
        fields["clock"] = clock
    if set(units := units_of(game)) - {1}:
        fields["units"] = [unit if unit.denominator == 1 else str(unit) for unit in units]
    if game.refills:
        fields["refills"] = refills_of(game)
    if (answer.strategy or answer.controllers or answer.question == "shield") and (naming := naming_fields(game)):
        fields["model"] = naming
    if controllers:
        fields["controllers"] = controllers
    fields["parts"] = [*parts, *answer.parts]
    lines = [b'"%s": %s' % (key.encode(), msgspec.json.encode(value)) for key, value in fields.items()]
    return b"{" + b",\n".join(lines) + b"}\n"


def picked_parts(covering: Covering, strategy: Kind | None, controllers: list[Document]) -> list[Document]:
    """The parts that the covering has picked. With a strategy, adds the controller that each of them is about."""
    parts = list[Document]()
    for used in sorted(covering.used.values(), key=lambda used: used.form.player):
        for part in _parts(covering, used, strategy, controllers):
            if strategy and part["kind"] in ("steering", "walk"):
                controllers.append({"player": 1, "part": len(parts)} | source_fields(strategy))
            parts.append(part)
    return parts


def goal_sentences(game: Game) -> list[str]:
    if game.rounds:
        return [GOAL + specification_words(game.rounds)]
    return [f"{GOAL}the play {goal}" for goal in (game.model.goals if game.model else ())]


def _rates(game: Game) -> list[str]:
    ratios = game.model.ratios if game.model else {}
    return [f"for {game.dimensions[d]}, a round is one unit of {reward}" for d, reward in ratios.items()]


def _parts(covering: Covering, used: Used, strategy: Kind | None, controllers: list[Document]) -> Iterator[Document]:
    """Adds each controller that a part is about."""
    game, form, terms = covering.game, used.form, used.terms
    if isinstance(form, Labelled):
        roots, number = used.roots, None
        if strategy and form.product:
            roots, number = [(node, covering.credit) for node in form.roots.tolist()], len(controllers)
            controllers.append(controller_fields(form.product) | source_fields(strategy))
        yield machine_part(form, terms, roots, number)
        return
    for credit in dict.fromkeys(credit for _, credit in used.roots):
        if isinstance(form.evidence, Steered):
            part = steering_part(game, form.evidence, terms, credit, [s for s, each in used.roots if each == credit])
            amounts = refills_taken(game, used)
            yield part | ({"refill": [amounts.get(d, 0) for d in range(len(credit))]} if amounts else {})
        elif isinstance(form.evidence, Walked):
            yield walk_part(game, form.evidence.walk, terms, credit)
        else:
            part = cells_part(covering.on_terms(form.player, terms, credit), form.evidence, terms, credit)
            if isinstance(form.evidence, Boxed):
                part["controller"] = len(controllers)
                controllers.append(controller_fields(form.evidence.places) | source_fields(strategy))
            yield part


def uncovered_in(answer: Stated) -> str:
    """The evidence of the answer that the checker does not cover, in words, or else nothing."""
    kinds = [part["kind"] for part in answer.parts]
    for form in (used.form for used in answer.covering.used.values()):
        if not isinstance(form, Labelled) and isinstance(form.evidence, Boxed) and form.evidence.lemmas:
            kinds.append("invariant")
    return next((checker.UNCOVERED[kind] for kind in kinds if kind in checker.UNCOVERED), "")


def refills_of(game: Game) -> list[list[int]]:
    return [game.refills[d].tolist() if d in game.refills else [] for d in range(len(game.dimensions))]


def units_of(game: Game) -> list[Amount]:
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
