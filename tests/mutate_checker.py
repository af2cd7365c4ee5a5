"""Mutation testing of the standalone checker: `python tests/mutate_checker.py [LINE ...]` prints the survivors.

A mutant survives if it answers every handmade certificate as the tests expect.
"""

import ast
import os
import signal
import sys
from pathlib import Path
from types import ModuleType

sys.path.insert(0, str(Path(__file__).parent / "support"))

from handmade import is_answered
from mutate_core import changes
from version_2_cases import CASES, FILES

from certify import checker

_SECONDS = 20


def passes(tree):
    mutant = sys.modules["mutant"] = ModuleType("mutant")
    exec(compile(ast.fix_missing_locations(tree), "mutant", "exec"), vars(mutant))
    return all(is_answered(document, said, mutant) for _, document, said in CASES + FILES)


def survives(tree, node, attribute, value):
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    signal.alarm(_SECONDS)
    setattr(node, attribute, value)
    try:
        os._exit(0 if passes(tree) else 1)
    except BaseException:
        os._exit(1)


def main(lines):
    tree, total = ast.parse(Path(checker.__file__).read_text(encoding="utf-8")), 0
    if not passes(tree):
        sys.exit("the cases fail without any mutant")
    command_line = next(node.lineno for node in tree.body if getattr(node, "name", "") == "main")
    for node in ast.walk(tree):
        for attribute, value in changes(node):
            if node.lineno < command_line and (not lines or node.lineno in lines):
                total += 1
                if survives(tree, node, attribute, value):
                    print(f"{node.lineno}:{node.col_offset} {ast.unparse(node)[:70]!r} to {value!r:.40}", flush=True)
    print(total, "mutants")


if __name__ == "__main__":
    main(set(map(int, sys.argv[1:])))
