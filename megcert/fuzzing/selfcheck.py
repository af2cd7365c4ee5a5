"""Holds megcert's parts against each other and against brute force, on one game."""

import math
import random

import numpy as np

from arena.errors import Fault
from arena.game import Game, changed
from arena.integers import exact
from arena.prepared import Prepared
from certify.core.prepare import prepare
from certify.covering import Covering
from certify.search.opponent import OpponentSearch
from megcert.formats.certificates import answers
from megcert.formats.certificates.files import certificate_bytes
from megcert.formats.native import write_game
from megcert.fuzzing import oracle, questions, rule_oracle, tampering
from megcert.fuzzing.findings import Disagreements, Finding, Trial
from megcert.fuzzing.mutants import mutants
from megcert.strategies.machines import machine_kind
from megcert.synthesis.certified import Certified
from megcert.synthesis.verdicts import decide_here
from solver.capped import DEFAULT_BUDGET, Capped, Scaled
from solver.dispatch import ENGINES

_MOST_POSITIONS = 400


def verdict_of(found: Certified) -> str:
    return "win" if found.machine.player == 1 else "lose"


def self_trial(game: Game, thorough: bool = False) -> Trial:
    """Solves a game, holds the verdict against brute force, and checks its certificate.

    It also runs one of the other comparisons, or all of them if `thorough`.
    """
    found, text = None, write_game(game)
    others: list[questions.Comparing] = [_engines, _decision, _relations, mutants, rule_oracle.tables]
    others += [questions.steering, *(questions.FOR_LIGHT_GAMES if questions.is_light(game) else ())]
    try:
        found = decide_here(prepared := prepare(game, keeps_evidence=True), DEFAULT_BUDGET)
        for compare in (_brute_force, _certificate, *(others if thorough else [random.Random(text).choice(others)])):
            if first := next(compare(prepared, found, random.Random(text + compare.__name__)), None):
                return Trial(verdict_of(found), Finding(*first, game, found.machine))
    except (Fault, ArithmeticError, LookupError, TypeError, ValueError) as error:
        return Trial(
            "unknown", Finding("fault", f"{type(error).__name__}: {error}", game, found.machine if found else None)
        )
    return Trial(verdict_of(found))


def _engines(game: Prepared, found: Certified, draw: random.Random) -> Disagreements:
    scaled, most = Scaled(game), (0, 16, 7, 3, 2)[min(len(game.dimensions), 4)]
    cap = tuple(draw.randint(0, most) * unit for unit in scaled.unit)
    fronts = {engine: Capped(scaled, cap, engine=engine, everywhere=True).fronts() for engine in ENGINES}
    for engine in ENGINES:
        if list(map(sorted, fronts[engine])) != list(map(sorted, fronts["reference"])):
            yield "engines", f"at cap {cap}, {engine} and the reference solver differ"
    if (front := sorted(fronts["reference"][game.initial])) and found.machine.player == 2:
        yield "engines", f"cap {cap} wins a game with a certified loss"
    if game.size * math.prod(c + 1 for c in cap) <= _MOST_POSITIONS and front != oracle.capped_front(game, cap):
        yield "brute-force", f"the front at cap {cap} differs"


def _decision(game: Prepared, found: Certified, draw: random.Random) -> Disagreements:
    if game.size <= 30 and any(OpponentSearch(game).attempts()) != (found.machine.player == 2):
        yield "opponent-search", f"the certifier's own search disagrees with the certified {verdict_of(found)}"


def _brute_force(game: Prepared, found: Certified, draw: random.Random) -> Disagreements:
    if oracle.has_few_opponents(game) and oracle.controller_wins(game) != (found.machine.player == 1):
        yield "brute-force", f"brute force disagrees with the certified {verdict_of(found)}"


def _certificate(game: Prepared, found: Certified, draw: random.Random) -> Disagreements:
    covering = Covering(game, found.proved.parts)
    yield from tampering.flaws(
        certificate_bytes(answers.solved(covering, found.machine.player, machine_kind(game, found.machine))), draw
    )


def _relations(game: Prepared, found: Certified, draw: random.Random) -> Disagreements:
    count, edge = len(game.dimensions), draw.randrange(len(game.source))
    place = np.array(draw.sample(range(game.size), game.size))
    order = draw.sample(range(len(game.source)), len(game.source))
    back, step = np.argsort(place), exact([unit * draw.randint(0, 1) for unit in Scaled(game).unit])
    favour = 1 if game.player[game.source[edge]] == 2 else -1
    copied = {name: np.append(getattr(game, name), getattr(game, name)[edge]) for name in ("source", "target")}
    raised = game.weight.astype(object) + np.outer(np.arange(len(game.source)) == edge, step)
    related = {
        "renaming the states": changed(
            game,
            **{name: getattr(game, name)[back] for name in ("player", "priority")},
            **{name: place[getattr(game, name)[order]] for name in ("source", "target")},
            weight=game.weight[order],
            initial=int(place[game.initial]),
        ),
        "scaling the dimensions": changed(
            game, weight=exact(game.weight.astype(object) * [draw.randint(1, 9) for _ in range(count)])
        ),
        "permuting the dimensions": changed(game, weight=game.weight[:, draw.sample(range(count), count)]),
        "adding a dominated move": changed(
            game, **copied, weight=exact(np.vstack([game.weight, game.weight[edge].astype(object) + favour * step]))
        ),
    }
    if found.machine.player == 1:
        related["raising a weight"] = changed(game, weight=exact(raised))
    for name, other in related.items():
        if decide_here(other, DEFAULT_BUDGET).machine.player != found.machine.player:
            yield "relation", f"{name} changes the verdict"
