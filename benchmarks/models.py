"""Models in real units: sizing their stores, steering by debts, and the certificates of both."""

import json
from argparse import Namespace
from pathlib import Path

import numpy as np
import timing

import megcert
from arena.game import changed
from megcert.fuzzing import engineering, families
from solver.capped import Capped, Scaled

SIZE = [
    ("taxi 20 1", "size", "least_cap", 3350),
    ("taxi 60 1", "size", "least_cap", 4776),
    ("taxi 60 1", "solve --cap 4775", "verdict", "lose"),
    ("drone 12 1", "size battery --cap any,10", "least_cap", 54),
    ("satellite 24 2 1", "solve --cap 1500,4000", "verdict", "lose"),
    ("satellite 24 2 1", "credits --least-cap", "least_cap", 2109),
    ("satellite 24 3 1", "credits --least-cap", "least_cap", 2109),
    ("microgrid 2 1", "solve --cap 500,20000", "verdict", "lose"),
    ("microgrid 2 1", "solve --credit 500,5000 --cap 5000,20000", "verdict", "lose"),
    ("microgrid 2 1", "size battery --cap any,20000", "least_cap", 552),
    ("microgrid 3 1", "size battery --cap any,20000,10000", "least_cap", 1007),
    ("microgrid 2 1", "credits --cap 5000,20000", "complete", True),
    ("microgrid 3 1", "credits --cap 5000,20000,10000", "complete", True),
]
_WINS = "satellite 24 4 1", "satellite 96 4 2", "fine 300 3 -200 1", "fine 2000 3 -200 2", "fine 1000 4 -100 1"
_LARGER_WINS = "fine 500 5 0 1", "duel 1000 4 -2 2", "fine 20000 3 -200 1", "fine 500 6 100 1", "duel 300 5 -1 1"
STEER = [
    *((name, "solve --counters", "verdict", "win") for name in _WINS + _LARGER_WINS),
    ("fine 1000 4 0 1 4", "solve --counters", "certified", True),
    ("microgrid 2 1", "value --dimension battery --precision 1/100", "certified", True),
    ("microgrid 3 1", "value --dimension battery --precision 1/100", "certified", True),
    ("fine 300 2 0 1", "value --precision 1", "certified", True),
]
FRONTIER = [
    ("duel 100 6 0 1", "solve --counters", "certified", True),
    ("fine 500 8 200 1", "solve --counters", "certified", True),
    ("microgrid 3 1", "credits", "complete", True),
    ("duel 300 3 -2 1", "credits", "complete", True),
    ("duel 300 3 -2 1", "credits --cap 48", "complete", True),
]
_SEED_AT = {"taxi": 1, "drone": 1, "microgrid": 1, "satellite": 2, "fine": 3, "duel": 3}


def made(name: str, seed: int = 1) -> tuple[str, megcert.Game]:
    """Seed 1 gives the game as named, and each further one the next."""
    family, *words = name.split()
    numbers = list(map(int, words))
    numbers[_SEED_AT[family]] += seed - 1
    maker = getattr(families if family == "duel" else engineering, family)
    return " ".join(map(str, [family, *numbers])), maker(*numbers)


def rows(title: str, ladder: list[tuple[str, str, str, object]], limit: int, options: Namespace, folder: Path) -> None:
    columns = "answer", "s", "MiB", "with certificate s", "its MiB", "verify s"
    timing.heading(title, "model", "question", *columns)
    path, certificate = folder / "game.json", folder / "certificate.json"
    for name, question, key, expected in ladder:
        name, game = made(name, options.seed)
        megcert.save(game, path)
        command, *flags = question.split()
        run = timing.megcert(command, path, *flags, "--timeout", limit)
        timing.agree(bool(run.output), True, f"whether {question} can be asked of {name}")
        if run.status or not run.json[key]:
            timing.row(name, question, "incomplete" if run.status == 0 else "unknown", run.seconds, run.mebibytes)
            continue
        if options.seed == 1:
            timing.agree(run.json[key], expected, name)
        written = timing.megcert(command, path, *flags, "--certificate", certificate)
        verified = timing.megcert("verify", certificate, "--game", path, repeats=1)
        timing.agree(verified.json["valid"], True, f"the certificate of {name}: {verified.output}")
        evidence = written.seconds, certificate.stat().st_size / 2**20, verified.seconds
        timing.row(name, question, run.json.get("verdict", run.json[key]), run.seconds, run.mebibytes, *evidence)


def weights(options: Namespace, folder: Path) -> None:
    timing.heading("Weights times a million, with noise", "model", "s", "scaled s", "ratio")
    draw = np.random.default_rng(options.seed)
    for name in ("satellite 24 4 1", "fine 2000 3 -200 2", "fine 500 5 0 1", "duel 1000 4 -2 2"):
        name, game = made(name, options.seed)
        noise = draw.integers(-1000, 1001, game.weight.shape)
        runs = []
        for each in (game, changed(game, weight=game.weight * 10**6 + noise)):
            megcert.save(each, path := folder / "game.json")
            runs.append(timing.megcert("solve", path, "--counters", "--timeout", 60))
        timing.agree(runs[1].json["verdict"], runs[0].json["verdict"], name)
        timing.row(name, runs[0].seconds, runs[1].seconds, runs[1].seconds / runs[0].seconds)


def alone(options: Namespace, folder: Path) -> None:
    timing.heading("One player, 300 edges", "dimensions", "weights", "verdict", "s")
    for count, low, high in ((30, -10, 10), (100, -10, 10), (100, -11, 9), (100, -1000, 1000), (100, -1300, 700)):
        game = families.rand(100, count, low, high, 3, 1, options.seed)
        megcert.save(changed(game, player=np.ones_like(game.player)), path := folder / "game.json")
        run = timing.megcert("solve", path, "--timeout", 60)
        timing.row(count, f"{low} to {high}", run.json["verdict"], run.seconds)


def growth(options: Namespace, folder: Path) -> None:
    """The solver's own bisection starts anew at each cap, and proves nothing."""

    def bisection(game: megcert.Game) -> None:
        scaled, low, high = Scaled(game), -1, None
        while high is None or high - low > 1:
            cap = 2 * low + 2 if high is None else (low + high) // 2
            low, high = (low, cap) if Capped(scaled, (cap,)).front else (cap, high)

    timing.heading("The taxi's least cap", "states", "certified s", "bisection s", "ratio", "growth")
    before = None
    for side in (20, 63, 200):
        game = engineering.taxi(side, options.seed)
        certified = timing.call(lambda game=game: megcert.credits(game, least_cap=True), 2)
        plain = timing.call(lambda game=game: bisection(game), 2)
        timing.row(f"{game.size:,}", certified, plain, certified / plain, before and certified / before)
        before = certified


def city(options: Namespace, folder: Path) -> None:
    timing.heading("New York, every state's least charge", "cap", "s", "MiB", "FiMDP s", "ratio")
    if not options.city:
        return
    for cap in (50, 95):
        ours, theirs = timing.megcert("credits", options.city, "--cap", cap, "--all-states"), None
        timing.agree(ours.json["complete"], True, f"cap {cap}")
        if options.fimdp:
            run = timing.process(options.fimdp, Path(__file__).with_name("city_with_fimdp.py"), options.city, cap)
            levels = {name: [] if level is None else [[level]] for name, level in json.loads(run.output).items()}
            fronts = ours.json["fronts"]
            timing.agree({name: fronts[name] for name in levels}, levels, f"cap {cap}")
            theirs = run.seconds
        timing.row(cap, ours.seconds, ours.mebibytes, theirs, theirs and ours.seconds / theirs)
