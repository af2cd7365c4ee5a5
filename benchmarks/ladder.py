"""The ladder: capped fronts beside two C++ baselines, and games to decide and certify."""

import statistics
from argparse import Namespace
from functools import partial
from pathlib import Path

import timing

import megcert
from arena.game import Game
from certify.core.prepare import prepare
from certify.judge import judge
from megcert.fuzzing import families
from megcert.synthesis.wins import controllers
from solver.capped import DEFAULT_BUDGET

CAPPED = {  # game: (cap, size of the front)
    "memory 10": (2, 1),
    "duel 300 3 -2 1": (48, 156),
    "duel 2000 2 -3 1": (128, 64),
    "duel 2000 3 -2 1": (48, 197),
    "duel 100 4 -1 1": (48, 1181),
    "duel 1000 4 0 1": (32, 156),
    "duel 100 6 2 1": (24, 150),
    "duel 100000 3 3 1": (24, 4),
}
EASY = {
    **dict.fromkeys(["memory 7", "arbiter 12", "duel 300 3 -1 1", "duel 2000 2 -2 1", "duel 2000 2 0 1 4"], "win"),
    **dict.fromkeys(["duel 1000 2 2 1 16", "rover 20 3 1"], "win"),
    **dict.fromkeys(["duel 60 3 -1 1", "duel 300 3 -3 1", "duel 100 6 -2 1", "duel 2000 2 -4 1"], "lose"),
}
HARD = {
    **dict.fromkeys(["memory 10", "rover 40 2 1", "rover 10 2 1 4", "duel 300 3 -2 1", "duel 2000 2 -3 1"], "win"),
    **dict.fromkeys(["duel 2000 3 -2 1", "duel 100 4 -1 1", "duel 1000 4 0 1", "duel 100000 3 3 1"], "win"),
    "duel 1000 2 2 1 200": None,
    **dict.fromkeys(["duel 1000 4 -2 1", "duel 2000 3 -3 1", "duel 100 6 -1 1", "duel 1000 8 -4 1"], "lose"),
    "duel 20000 3 -4 1": "lose",
}
OPEN = {"duel 100 4 -2 1": None, "duel 100 6 0 1": None, "duel 1000 4 -1 1": "win", "duel 300 5 -1 1": None}


def made(name: str, seed: int = 1) -> tuple[str, Game]:
    family, *words = name.split()
    if (position := {"duel": 3, "rover": 2}.get(family)) is not None:
        words[position] = str(seed)
    return " ".join([family, *words]), getattr(families, family)(*map(int, words))


def _baseline_text(game: Game) -> str:
    edges = zip(game.source.tolist(), game.target.tolist(), game.weight.tolist(), strict=True)
    rows = [(game.size, len(game.source), len(game.dimensions), game.initial), game.player.tolist()]
    return "\n".join(" ".join(map(str, row)) for row in [*rows, *((s, t, *w) for s, t, w in edges)])


def capped(options: Namespace, folder: Path) -> None:
    """A baseline's start-up and reading are measured at cap 0, where the lists have nothing to do."""
    columns = "front", "process s", "MiB", "solving s", "lists s", "tables s", "times faster"
    timing.heading("Capped fronts", "game", "cap", *columns)
    ratios = []
    for name, (cap, size) in CAPPED.items():
        name, game = made(name, options.seed)
        megcert.save(game, path := folder / "game.json")
        (text := folder / "game.txt").write_text(_baseline_text(game))
        whole = timing.megcert("credits", path, "--cap", cap, "--no-certify")
        timing.agree(len(front := whole.json["credits"]), size if options.seed == 1 else len(front), name)
        solving, peers = timing.call(partial(megcert.credits, game, cap=cap, certify=False), 5), []
        reading = timing.process(options.lists, 0, given=text).seconds if options.lists else 0
        for program in (options.tables, options.lists):
            run = program and timing.process(program, cap, given=text, limit=8)
            if run and run.status == 0:
                timing.agree(front, sorted(run.json), name)
            peers.append(run.seconds - reading if run and run.status == 0 else None)
        best = min(filter(None, peers), default=None)
        if best:
            ratios.append(best / solving)
        timing.row(name, cap, len(front), whole.seconds, whole.mebibytes, solving, *peers[::-1], best and ratios[-1])
    if ratios:
        timing.row("geometric mean", *[None] * 7, statistics.geometric_mean(ratios))


def decided(title: str, games: dict[str, str | None], timeout: int, options: Namespace, folder: Path) -> None:
    timing.heading(title, "game", "verdict", "memory", "process s", "MiB", "finding s", "certifying s")
    for name, expected in games.items():
        name, game = made(name, options.seed)
        megcert.save(game, path := folder / "game.json")
        limit = "4G" if timeout <= 60 else "16G"
        run = timing.megcert("solve", path, "--timeout", timeout, "--memory-limit", limit, repeats=1)
        if (verdict := run.json["verdict"]) != "unknown" and expected and options.seed == 1:
            timing.agree(verdict, expected, name)
        parts = _finding_and_certifying(game) if verdict == "win" and title == "Hard games" else (None, None)
        timing.row(name, verdict, run.json.get("memory"), run.seconds, run.mebibytes, *parts)


def beside_release(options: Namespace, folder: Path) -> None:
    """The two take turns, since the differences are smaller than a machine's drift."""
    timing.heading("Beside an earlier release", "game", "s", "the release's s", "ratio")
    if not options.release:
        return
    ratios = []
    for name in ["memory 1", *EASY, *HARD]:
        name, game = made(name, options.seed)
        megcert.save(game, path := folder / "game.json")
        release = "env", "-u", "PYTHONPATH", options.release, "solve", path, "--json"
        pairs = [(timing.megcert("solve", path, repeats=1), timing.process(*release, repeats=1)) for _ in range(3)]
        ours, theirs = (min(runs, key=lambda run: run.seconds) for runs in zip(*pairs, strict=True))
        timing.agree(ours.json["verdict"], theirs.json["verdict"], name)
        ratios.append(ours.seconds / theirs.seconds)
        timing.row(name, ours.seconds, theirs.seconds, ratios[-1])
    timing.row("geometric mean", None, None, statistics.geometric_mean(ratios))


def _finding_and_certifying(game: Game) -> tuple[float, float]:
    found = []
    finding = timing.call(lambda: found.append(next(filter(None, controllers(prepare(game), DEFAULT_BUDGET)))), 1)
    return finding, timing.call(lambda: judge(prepare(game), found[0]), 1)
