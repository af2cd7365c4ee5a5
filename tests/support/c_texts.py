"""Small C functions for a game of one state, in which any answer wins."""

import re
from functools import cache

import megcert
from megcert.models.asking import Given, posed
from megcert.strategies.c.kind import CKind

HEAD = "#include <stdint.h>\n#include <stdbool.h>\n#include <stdlib.h>\n#include <math.h>\nenum { STAY, GO };\n"
FIRST_LINE = HEAD.count("\n") + 1


@cache
def game(cap=(100, 100)):
    edges = [{"from": "s", "to": "s", "weight": [0, 0], "action": action} for action in ("stay", "go")]
    return posed(megcert.Game([("s", 1)], edges, ["a", "b"]), Given(cap=cap))


def source(body):
    """What comes before `@@` goes at file scope. The body may be a whole function."""
    before, _, body = body.rpartition("@@")
    return HEAD + before + (body if re.search(r"\bf\(", body) else f"int f(int a, int b) {{ {body} }}")


def rules_of(body, cap=(100, 100), int_bits=32):
    return CKind(source(body), "f", int_bits).bound(game(cap))


def answers(body, cap=(100, 100), int_bits=32):
    """For a function of `a` alone, the first level of each run at the initial memory, with its action or excuse."""
    rules = rules_of(body, cap, int_bits)
    runs = [([*rules.low[case].tolist(), 0][0], ("stay", "go")[rules.edge[case]]) for case in rules.cases(0)]
    runs = sorted(runs + [([*low, 0][0], why) for low, _, why in rules.excuses.get(0, ())])
    return {low: answer for at, (low, answer) in enumerate(runs) if not at or runs[at - 1][1] != answer}
