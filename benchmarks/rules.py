"""Tables of rules: anyone's thresholds at real capacities, and our own tables beside their machines."""

from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path

import solar
from timing import agree, call, heading, megcert, row

from megcert import load, solve
from megcert.formats.native import write_game
from megcert.fuzzing import engineering
from megcert.models.asking import Given, posed
from megcert.strategies.strategy import kind_of

_CAPS = {2: "5000,20000", 3: "5000,20000,10000"}
_SECONDS = {2: 5, 3: 30}  # the targets
_GENERATOR_BELOW, _PUMP_BELOW = (1000, 1800, 2500, 3400, 4600), (900, 3000, 12000)
_OURS = [
    ("microgrid", (3, 1), "1007,20000,10000"),
    ("satellite", (24, 3, 1), "2109"),
    ("drone", (12, 1), "54,10"),
    ("drone", (30, 1), "200,10"),
    ("taxi", (60, 1), "4776"),
]


def _thresholds(generator: int, pump: int) -> Iterator[str]:
    yield "state,when,action"
    for period in ("night", "morning", "noon", "evening"):
        if period != "night":
            yield f"{period},battery < {generator} & tank < {pump},{period}/gen+pump"
            yield f"{period},battery < {generator},{period}/gen"
            yield f"{period},tank < {pump},{period}/pump"
        yield f"{period},,{period}/idle"


def threshold_table(generator: int, pump: int) -> str:
    return "\n".join(_thresholds(generator, pump))


def thresholds(options: Namespace, folder: Path) -> None:
    heading("Threshold rules", "game", "generator below", "pump below", "verdict", "s", "target, s")
    game, table = folder / "game.json", folder / "rules.csv"
    for count, generator, pump in product(_CAPS, _GENERATOR_BELOW, _PUMP_BELOW):
        game.write_text(write_game(engineering.microgrid(count, options.seed)))
        table.write_text(threshold_table(generator, pump))
        run = megcert("check", game, table, "--cap", _CAPS[count], "--timeout", _SECONDS[count], repeats=1)
        verdict = {True: "accepted", False: "rejected", None: "unknown"}[run.json["accepted"]]
        row(f"microgrid {count}", generator, pump, verdict, run.seconds, _SECONDS[count])


_RING = """mdp
module ring x : [0..{last}]; [go] true -> (x'=mod(x+1, {last}+1)); [rest] true -> true; endmodule
rewards "battery" [go] true : -1; [rest] true : 1; endrewards"""
_LONG_ROWS = {
    "a row for each state": "x={state},battery >= {row},go",
    "bins of a level": "*,battery >= {row} & battery < {next},go",
    "arithmetic": "*,x = {state} & battery >= 3*x + 7,go",
}


def _binding_seconds(pattern: str, rows: int, states: int, folder: Path) -> float:
    (folder / "ring.prism").write_text(_RING.format(last=states - 1))
    lines = (pattern.format(state=at % states, row=at, next=at + 1) for at in range(rows))
    (folder / "long.csv").write_text("\n".join(["state,when,action", *lines]))
    game = posed(load(folder / "ring.prism"), Given(cap=10**6))
    return call(lambda: kind_of(load(folder / "long.csv")).bound(game))


def long_tables(options: Namespace, folder: Path) -> None:
    """Ten times the rows or the states may cost at most 15 times as much."""
    heading("Reading long tables", "rows", "s", "ten times the rows, ratio", "ten times the states, ratio")
    for name, pattern in _LONG_ROWS.items():
        rows = 300 if pattern.startswith("*") else 30_000
        sizes = (rows, 1000), (10 * rows, 1000), (rows, 10_000)
        base, *larger = (_binding_seconds(pattern, *size, folder) for size in sizes)
        row(name, base, *(seconds / base for seconds in larger))


def ours(options: Namespace, folder: Path) -> None:
    columns = "memory states", "rules", "solve as rules, s", "check machine, s", "check table, s", "ratio"
    heading("Our tables", "game", "cap", *columns)
    game, machine, table = folder / "game.json", folder / "machine.json", folder / "rules.csv"
    for family, arguments, cap in _OURS:
        game.write_text(write_game(getattr(engineering, family)(*arguments)))
        found = [megcert("solve", game, "--cap", cap, "-o", path, repeats=1) for path in (machine, table)]
        checks = [megcert("check", game, path, "--cap", cap) for path in (machine, table)]
        agree([run.json["accepted"] for run in checks], [True, True], family)
        times = found[1].seconds, checks[0].seconds, checks[1].seconds, checks[1].seconds / checks[0].seconds
        name = " ".join(map(str, (family, *arguments)))
        row(name, cap, found[0].json["memory"], found[1].json["rules"], *times)


def readable(options: Namespace, folder: Path) -> None:
    """The off-grid site, whose tables may have at most 20 rows."""
    heading("Readable tables", "model", "states", "rules", "machine, s", "table, s", "ratio")
    site = load(Path(__file__).parents[1] / "examples" / "site.toml")
    for name, game, asked in (
        ("the shortest day, with the pump", solar.day(), {"cap": 10000}),
        ("the site, at 100 ml of diesel an hour", site, {"mean_payoff": {"diesel": -100}}),
    ):
        rules = solve(game, rules=True, **asked).to_json()["rules"]
        machine, table = (call(partial(solve, game, rules=as_table, **asked)) for as_table in (False, True))
        row(name, game.size, rules, machine, table, table / machine)
