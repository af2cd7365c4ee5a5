"""Special cases beside the tools that solve them, and how certifying and starting up scale."""

import json
import sys
from argparse import Namespace
from functools import partial
from pathlib import Path

import numpy as np
import timing
from arbiter import write_arbiter

import megcert
from arena.game import Game, assembled, changed
from arena.machine import memoryless
from certify import checker
from certify.core.prepare import prepare
from certify.judge import judge
from certify.search.reach import reachable_product

_FAMILIES = {"counter_m": 30, "counter_core": 15, "counter_dp": 23, "counter_rr": 24}  # each has under 100 states


def _alternating(size: int, priorities: int, spread: int, seed: int) -> Game:
    """Each state has 2 to 4 edges to the other player's states, and one weight on all of them."""
    draw, states = np.random.default_rng(seed), np.arange(size)
    source = np.repeat(states, draw.integers(2, 5, size))
    return assembled(
        names=list(map(str, range(size))),
        player=1 + states % 2,
        priority=draw.integers(0, priorities, size),
        source=source,
        target=2 * draw.integers(0, size // 2, len(source)) + 1 - source % 2,
        weight=draw.integers(-spread, spread + 1, (size, 1 if spread else 0))[source],
        dimensions=("e1",) if spread else (),
        initial=0,
    )


def _winners(solution: Path) -> dict[str, int]:
    rows = (line.rstrip(";").split() for line in solution.read_text().splitlines()[1:])
    return {row[0]: int(row[1]) + 1 for row in rows}


def parity(options: Namespace, folder: Path) -> None:
    theirs = "Oink -v s", "ratio", "Oink -v, writing nothing s"
    timing.heading("Parity, solved, certified and written as .sol", "game", "process s", "MiB", *theirs)
    games = {f"{size:,} states": folder / f"{size}.pg" for size in (10**5, 10**6)}
    for size, path in zip((10**5, 10**6), games.values(), strict=True):
        megcert.save(_alternating(size, 8, 0, options.seed), path)
    if options.families:
        for family, size in _FAMILIES.items():
            games[f"{family} {size}"] = folder / f"{family}.pg"
            games[f"{family} {size}"].write_text(timing.process(options.families / family, size).output)
    for name, path in games.items():
        ours, oink = timing.megcert("solve", path, "-o", folder / "ours.sol"), [None] * 3
        if options.oink:
            seconds = timing.process(options.oink, "-v", path, folder / "theirs.sol").seconds
            oink = [seconds, ours.seconds / seconds, timing.process(options.oink, "-v", path).seconds]
            timing.agree(_winners(folder / "ours.sol"), _winners(folder / "theirs.sol"), name)
        timing.row(name, ours.seconds, ours.mebibytes, *oink)


def energy(options: Namespace, folder: Path) -> None:
    """The peer reads a vertex's weight where PGSolver has its priority."""
    timing.heading("One dimension, 100,000 states", "weights", "process s", "MiB", "fast value iteration s", "ratio")
    for spread in (10, 1000, 10**6):
        game, theirs = _alternating(10**5, 1, spread, options.seed), None
        megcert.save(game, path := folder / "game.json")
        ours = timing.megcert("solve", path)
        if options.fvi:
            edges = map(game.edges_from, range(game.size))
            lines = (
                f"{s} {game.weight[e[0], 0]} {s % 2} {','.join(map(str, game.target[e]))};" for s, e in enumerate(edges)
            )
            (text := folder / "game.pg").write_text("\n".join([f"parity {game.size - 1};", *lines, ""]))
            theirs = timing.process(options.fvi, "--fvi", "--no", text, folder / "game.sol").seconds
            timing.agree(megcert.solve(game, all_states=True).winners, _winners(folder / "game.sol"), f"±{spread}")
        timing.row(f"±{spread:,}", ours.seconds, ours.mebibytes, theirs, theirs and ours.seconds / theirs)


def _always_won(size: int, seed: int) -> Game:
    """Weights are differences of random potentials, and odd priorities never follow each other, so any machine wins."""
    game, draw = _alternating(size, 1, 0, seed), np.random.default_rng(seed)
    height = draw.integers(0, 10, (game.size, 3))
    weight = height[game.target] - height[game.source] + draw.integers(0, 3, (len(game.source), 3))
    return changed(game, weight=weight, dimensions=("a", "b", "c"), priority=game.player - 1)


def certifying(options: Namespace, folder: Path) -> None:
    timing.heading("Certifying a win in three dimensions with parity", "product nodes", "s", "growth")
    before = None
    for size in (10**4, 10**5, 10**6):
        game = _always_won(size * 3 // 2, options.seed)
        machine = memoryless(game, 1, game.outgoing[0][:-1])
        timing.agree(judge(prepare(game), machine).accepted, True, f"{size} nodes")
        seconds = timing.call(partial(judge, prepare(game), machine))
        timing.row(f"{reachable_product(prepare(game), machine).size:,}", seconds, before and seconds / before)
        before = seconds


def standalone_checker(options: Namespace, folder: Path) -> None:
    """Reading a large game is much of their work. The proved checker is timed if `--proved` gives its path."""
    columns = "game edges", "product edges", "MiB of file", "Python s", "MiB", "proved s", "MiB", "ratio"
    timing.heading("The standalone checkers", "certificate", *columns)
    wide, path = _always_won(350_000, options.seed), folder / "certificate.json"
    wide = changed(wide, player=np.full_like(wide.player, 2))
    deep = megcert.Game([("a", 1, 1), ("b", 1, 0)], [("a", "a", [1]), ("a", "b", [-(10**6)]), ("b", "a", [0])])
    questions = [
        ("a large machine", deep, partial(megcert.solve, deep, cap=10**6)),
        ("a large game, in three dimensions", wide, partial(megcert.check, wide, megcert.Strategy(1))),
    ]
    for name, game, ask in questions:
        ask(certificate=path)
        document = json.loads(path.read_bytes())
        steps = max(len(graph.get("tail", ())) for graph in document["parts"] + document.get("controllers", []))
        run = timing.process(sys.executable, "-I", "-S", checker.__file__, path)
        timing.agree(run.status, 0, name)
        cells = [f"{len(game.source):,}", f"{steps:,}", path.stat().st_size >> 20, run.seconds, run.mebibytes]
        if options.proved:
            proved = timing.process(options.proved, path)
            timing.agree(proved.status, 0, name)
            cells += [proved.seconds, proved.mebibytes, proved.seconds / run.seconds]
        timing.row(name, *cells)


def startup(options: Namespace, folder: Path) -> None:
    timing.heading("The README's example", "process s", "importing z3 and numpy s", "ratio")
    ours = timing.megcert("solve", Path(__file__).parent.parent / "examples" / "rover.json", repeats=10).seconds
    imports = timing.process(sys.executable, "-c", "import z3, numpy", repeats=10).seconds
    timing.row(ours, imports, ours / imports)


def specifications(options: Namespace, folder: Path) -> None:
    """Acacia+ is told the least credit and its bound on liveness. megcert is told neither."""
    timing.heading("The arbiter from LTL", "clients", "process s", "MiB", "Acacia+ s", "ratio")
    for clients, threshold, credit in ((4, "-3.2", 12), (5, "-4.2", 29), (6, "-5.2", 17)):
        path, theirs = write_arbiter(folder, clients, threshold, credit), None
        ours = timing.megcert("solve", path, "--timeout", 60)
        timing.agree(ours.json["verdict"], "win", f"{clients} clients")
        if options.acacia and clients < 6:
            bounds = "--kstart", clients, "--kbound", clients
            run = timing.process(options.acacia, "--ltl", path, "--part", path.with_suffix(".part"), *bounds)
            timing.agree("is realizable" in run.output, True, f"{clients} clients")
            theirs = run.seconds
        timing.row(clients, ours.seconds, ours.mebibytes, theirs, theirs and ours.seconds / theirs)
