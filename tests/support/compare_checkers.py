"""Runs the Python checker and the proved one on the same certificates and their mutants, and counts the outcomes.

The certificates are those that the fuzzer asks for, on games and on models in turn, or else the files that are named.
It exits with 1 if the checkers disagree, and saves each such certificate. Build the proved one with `make -C proofs`.
"""

import argparse
import itertools
import json
import random
import sys
from collections import Counter
from pathlib import Path
from unittest import mock

from proved import compared

from megcert.fuzzing import tampering
from megcert.fuzzing.generators import GameSizes, generated
from megcert.fuzzing.plant_trials import plant_trial
from megcert.fuzzing.selfcheck import self_trial

_SMALL = GameSizes(states=5, dimensions=2, weights=4)  # the fuzzer asks all its questions only of small games


def fuzzed(seed):
    """The fuzzer hands each certificate to `tampering.flaws`, where this takes it."""
    for number in itertools.count():
        with (
            mock.patch.object(tampering, "flaws", return_value=()) as taken,
            mock.patch.object(tampering, "falsehood", return_value=""),
        ):
            if number % 4:
                plant_trial(seed, number)
            else:
                self_trial(generated(seed, number // 4, _SMALL), thorough=True)
        yield from dict.fromkeys(call.args[0] for call in taken.call_args_list)


def mutant(data, draw):
    document = json.loads(data)
    for _ in range(draw.choice([1, 1, 2])):
        tampering.tamper(document, draw)
    return json.dumps(document).encode()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE")
    parser.add_argument("--count", type=int, default=200, help="of fuzzed certificates (default: 200)")
    parser.add_argument("--mutants", type=int, default=4, help="of each certificate (default: 4)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="save the fuzzed certificates there")
    options = parser.parse_args()
    originals = map(Path.read_bytes, options.files) if options.files else fuzzed(options.seed)
    counts, draw = Counter(), random.Random(options.seed)
    for number, data in enumerate(itertools.islice(originals, len(options.files) or options.count)):
        if options.keep:
            (options.keep / f"{options.seed}-{number}.json").write_bytes(data)
        for at, each in enumerate([data, *(mutant(data, draw) for _ in range(options.mutants))]):
            outcome = compared(each)
            if outcome.startswith("they disagree"):
                (path := Path(f"disagreement-{options.seed}-{number}-{at}.json")).write_bytes(each)
                print(f"{path}: {outcome}", flush=True)
            counts["mutants" if at else "certificates", outcome.partition(": Python")[0]] += 1
    for (kind, outcome), count in sorted(counts.items()):
        print(f"{count:7} {kind:12} {outcome}")
    return any(outcome == "they disagree" for _, outcome in counts) or not counts["certificates", "valid"]


if __name__ == "__main__":
    sys.exit(main())
