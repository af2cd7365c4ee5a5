"""Runs the Python checker and the proved one on the same certificates and their mutants, and counts the outcomes.

The certificates are drawn at random, unless files or folders are named. It exits with 1 if the checkers disagree, or if
both refuse a certificate that is no mutant, and saves each such case. Build the proved one with `make -C proofs`.
"""

import argparse
import json
import multiprocessing
import random
import sys
from collections import Counter
from functools import partial
from pathlib import Path

from drawn_certificates import drawn
from proved import compared

from megcert.fuzzing import tampering


def named(paths):
    """Each distinct certificate in these files and folders, with its name."""
    seen = set()
    for path in paths:
        for file in sorted(path.glob("*.json")) if path.is_dir() else [path]:
            if hash(data := file.read_bytes()) not in seen:
                seen.add(hash(data))
                yield file.stem, data


def features(document):
    game, claim = document["game"], document["claim"]
    present = {
        "ranges": any(isinstance(weight, list) for edge in game["edges"] for weight in edge.get("weight", ())),
        "several starts": game.get("also_from"),
        "refills": any(document.get("refills", ())),
        "overflow": "lose" in claim.get("overflow", ()),
        "a sensor error": any(claim.get("sensor_error", ())),
        "a range of credits": "credit_up_to" in claim,
        "a threshold": claim["threshold"],
        "fair coins": any(state.get("chance") for state in game["states"]),
    }
    parts = {f"a part `{part['kind']}`" for part in document["parts"]}
    return [*(feature for feature, is_present in present.items() if is_present), *parts]


def mutant(data, draw):
    document = json.loads(data)
    for _ in range(draw.choice([1, 1, 2])):
        tampering.tamper(document, draw)
    return json.dumps(document).encode()


def comparison(options, certificate):
    """The rows of the summary to which one certificate and its mutants count."""
    name, data = certificate
    document, draw = json.loads(data), random.Random(f"{options.seed} {name}")
    rows = [("questions", f"{document['question']}: {document['verdict']}")]
    rows += [("features", f"{feature}: {document['verdict']}") for feature in features(document)]
    for at, each in enumerate([data, *(mutant(data, draw) for _ in range(options.mutants))]):
        outcome = compared(each)
        rows.append(("mutants" if at else "certificates", outcome.partition(": Python")[0]))
        if outcome.startswith("they disagree") or (at == 0 and "invalid" in outcome):
            (path := Path(f"finding-{name}-{at}.json")).write_bytes(each)
            print(f"{path}: {outcome}", flush=True)
            rows.append(("findings", "saved in this folder"))
    return rows


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="a certificate, or a folder of them")
    parser.add_argument("--count", type=int, default=200, help="of drawn certificates (default: 200)")
    parser.add_argument("--mutants", type=int, default=4, help="of each certificate (default: 4)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1, help="processes that compare (default: 1)")
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="save the certificates there, and compare nothing")
    options = parser.parse_args()
    certificates = named(options.files) if options.files else drawn(options.seed, options.count)
    if options.save:
        for name, data in certificates:
            (options.save / f"{name}.json").write_bytes(data)
        return 0
    certificates, counts = list(certificates), Counter()
    with multiprocessing.Pool(options.jobs) as pool:
        for rows in pool.imap_unordered(partial(comparison, options), certificates):
            counts.update(rows)
    for (kind, outcome), count in sorted(counts.items()):
        print(f"{count:7} {kind:12} {outcome}")
    return int(any(kind == "findings" for kind, _ in counts) or not counts["certificates", "valid"])


if __name__ == "__main__":
    sys.exit(main())
