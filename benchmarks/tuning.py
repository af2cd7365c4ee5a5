"""Filling holes, and sizing a store for a given controller, as whole processes with the proof, beside one `check`."""

from argparse import Namespace
from pathlib import Path

import cubesat
from timing import agree, heading, megcert, row

_HERE = Path(__file__).parent
_EXAMPLES, _CUBESAT = _HERE.parent / "examples", _HERE / "cubesat.py"
_SECONDS = 30
_SITE_RULE = "*,battery < ?,gen\n*,,idle\n*,,gen\n"
_FLIGHT_RULE = "*,link & battery > 2400,downlink\n*,battery < ?,safe\n*,free < ?,safe\n*,,science\n"
_FLIGHT_BY_MEMORY = "*,link & battery > 2400,downlink\n*,free < ?,safe\n*,battery < ?,safe\n*,,science\n"
_FLIGHT_BY_LINK = "*,link & battery > ?,downlink\n*,battery < ? | free < 400,safe\n*,,science\n"


def _site(folder: Path) -> Path:
    """The site with its battery alone, at 10 kWh."""
    (folder / "site.prism").write_text((_EXAMPLES / "site.prism").read_text())
    (folder / "site.toml").write_text('model = "site.prism"\n[dimensions.battery]\ncap = 10000\n')
    return folder / "site.toml"


def holes(options: Namespace, folder: Path) -> None:
    heading("Tuning", "tune", "values", "lost plays", "s", "ratio to checking the result")
    caps, table, filled = ("--cap", cubesat.CAPS), folder / "holes.csv", folder / "filled.csv"
    rows = {  # the game, the rule, the flags, and the answer where it is known from elsewhere
        "the site's threshold": (_site(folder), _SITE_RULE, (), [8436]),
        "the tower, sensor error 2%": (
            _EXAMPLES / "tower.py",
            "*,water < ?,pump\n*,,off\n",
            ("--sensor-error", "water=2%"),
            [5200],
        ),
        "CubeSat: battery, then memory": (_CUBESAT, _FLIGHT_RULE, caps, None),
        "with ranges": (f"{_CUBESAT}:ranged", _FLIGHT_RULE, caps, None),
        "CubeSat: downlink, then battery": (_CUBESAT, _FLIGHT_BY_LINK, caps, None),
        "CubeSat: memory, then battery": (_CUBESAT, _FLIGHT_BY_MEMORY, caps, None),
    }
    for name, (game, rule, flags, known) in rows.items():
        table.write_text(f"state,when,action\n{rule}")
        run = megcert("tune", game, table, *flags, "-o", filled, "--timeout", _SECONDS)
        if not run.json["values"]:
            row(name, run.json["verdict"], run.json["plays"], run.seconds, None)
            continue
        values, check = list(run.json["values"].values()), megcert("check", game, filled, *flags)
        agree((check.json["accepted"], values), (True, known or values), name)
        found = ", ".join(map(str, values)) + ("" if run.json["least"] else ", not proved least")
        row(name, found, run.json["plays"], run.seconds, run.seconds / check.seconds)


def caps(options: Namespace, folder: Path) -> None:
    heading("The least store for a controller", "size", "least cap", "s", "ratio to checking the result")
    (table := folder / "rule.csv").write_text("state,when,action\n" + _SITE_RULE.replace("?", "8436"))
    rows = {
        "the site's rule": (_site(folder), table, ()),
        "the CubeSat's flight rule": (_CUBESAT, _CUBESAT, ("--function", "flight", "--cap", "free=4000")),
    }
    for name, (game, controller, flags) in rows.items():
        run = megcert("size", game, "battery", "--controller", controller, *flags, "--timeout", _SECONDS)
        if (cap := run.json["cap_upper"]) is None:
            row(name, "unknown", run.seconds, None)
            continue
        check = megcert("check", game, controller, *flags, "--cap", f"battery={cap}")
        agree(check.json["accepted"], True, name)
        row(name, run.json["least_cap"] or f"at most {cap}", run.seconds, run.seconds / check.seconds)
