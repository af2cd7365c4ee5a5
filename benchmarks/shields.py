"""Shields and repairs on the off-grid site, as whole processes with the proof, and one call of `allowed`."""

from argparse import Namespace
from pathlib import Path

from timing import agree, call, heading, megcert, row

from megcert import shield

_SITE = Path(__file__).parent.parent / "examples/site.prism"
_CALLS = 20_000


def shields(options: Namespace, folder: Path) -> None:
    (problem := folder / "battery.toml").write_text(f"model = '{_SITE}'\n[dimensions.battery]\ncap = 10000\n")
    (rules := folder / "low.csv").write_text("state,when,action\n*,battery < 3000,gen\n*,,idle\n*,,gen\n")
    heading("Shields", "on the site", "s", "MiB", "ratio to `solve`")
    solving = megcert("solve", problem).seconds
    rows = {"the shield": (), "preferring idle": ("--prefer", "idle"), "a repair": (rules,)}
    for name, words in rows.items():
        run = megcert("shield", problem, *words)
        agree(run.json["verdict"], "win", name)
        row(name, run.seconds, run.mebibytes, run.seconds / solving)
    heading("One call of `allowed`", "given", "µs", "ratio to building a dictionary of 8 entries")
    found = shield(problem)
    state = {"h": 17} | dict.fromkeys(["dark", "d1", "d2", "d3", "d4", "d5"], False) | {"run": 0}
    copying = call(lambda: [dict(state.items()) for _ in range(_CALLS)])
    ways = {"a tuple and a list": (tuple(state.values()), [9000]), "dictionaries": (state, {"battery": 9000.5})}
    for name, given in ways.items():
        seconds = call(lambda given=given: [found.allowed(*given) for _ in range(_CALLS)])
        row(name, 1e6 * seconds / _CALLS, seconds / copying)
