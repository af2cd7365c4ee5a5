"""Runs the benchmarks beside the baselines whose paths it is given, checks the answers, and prints Markdown."""

import argparse
import tempfile
from functools import partial
from pathlib import Path

import chance
import functions
import ladder
import models
import plants
import prism
import rates
import rules
import series
import shields
import small_games
import special_cases
import syntcomp
import tuning

SECTIONS = {
    "capped": ladder.capped,
    "easy": partial(ladder.decided, "Easy games", ladder.EASY, 30),
    "hard": partial(ladder.decided, "Hard games", ladder.HARD, 60),
    "open": partial(ladder.decided, "Open games", ladder.OPEN, 120),
    "size": partial(models.rows, "Sizing", models.SIZE, 30),
    "series": series.least_battery,
    "stalls": small_games.stalls,
    "small": small_games.sample,
    "growth": models.growth,
    "city": models.city,
    "chance": chance.speed,
    "mission": chance.mission,
    "progress": chance.progress,
    "steer": partial(models.rows, "Steering", models.STEER, 30),
    "frontier": partial(models.rows, "The frontier", models.FRONTIER, 60),
    "weights": models.weights,
    "alone": models.alone,
    "certifying": special_cases.certifying,
    "checker": special_cases.standalone_checker,
    "release": ladder.beside_release,
    "parity": special_cases.parity,
    "energy": special_cases.energy,
    "prism": prism.speed,
    "prism-sizes": prism.sizes,
    "rules": rules.thresholds,
    "plants": plants.rules,
    "rates": rates.under_caps,
    "tuning": tuning.holes,
    "fitting": tuning.caps,
    "search": plants.search,
    "shields": shields.shields,
    "long-rules": rules.long_tables,
    "our-rules": rules.ours,
    "readable": rules.readable,
    "functions": functions.flight_rule,
    "startup": special_cases.startup,
    "formulas": syntcomp.formulas,
    "circuits": syntcomp.circuits,
    "ltl": special_cases.specifications,
}
PEERS = {
    "lists": "the C++ baseline on lists",
    "tables": "the C++ baseline on tables",
    "slabs": "the C++ yardstick for the backward search on the CubeSat",
    "release": "the `megcert` of an earlier release",
    "proved": "the proved checker, which `make -C proofs` builds",
    "oink": "Oink",
    "families": "a folder with Oink's generators of hard games",
    "suite": "a copy of prismmodelchecker/prism-benchmarks",
    "city": "FiMDPEnv's map of New York as a game",
    "chance": "a folder of consumption MDPs with FiMDP's answers, as `consumption.py` describes them",
    "robot": "the problem file of a warehouse robot, whose constant K bounds its slips",
    "fimdp": "a Python that has FiMDP",
    "formulas": "tests/ltl of gaperez64/acacia-bonsai",
    "circuits": "a copy of meyerphi/syntcomp-reference",
    "fvi": "Oink's fork with fast value iteration, built for energy games",
    "acacia": "a program that starts Acacia+",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"among {', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--seed", type=int, default=1, help="of the games; answers are known for 1 (default: 1)")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth formula or circuit")
    for name, meaning in PEERS.items():
        parser.add_argument(f"--{name}", type=Path, metavar="PATH", help=meaning)
    options = parser.parse_args()
    if unknown := set(options.sections) - SECTIONS.keys():
        parser.error(f"there is no section {min(unknown)}")
    with tempfile.TemporaryDirectory() as folder:
        for name in options.sections or SECTIONS:
            SECTIONS[name](options, Path(folder))


if __name__ == "__main__":
    main()
