"""Random conditions of a table, each with its meaning in fractions, held against the functions that are written.

`python tests/support/written_conditions.py 1000` runs a longer campaign than the tests do.
"""

import math
import os
import random
import runpy
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from fractions import Fraction
from itertools import product
from pathlib import Path

import megcert

WARNINGS = "-std=c99 -pedantic -Wall -Wextra -Wshadow -Wconversion -Wmissing-prototypes -Werror -Os".split()  # noqa: SIM905
_MODEL = """mdp
const double RATE = 0.35; const int N = 3;
formula far = x*N - y; formula share = y/4; label "low" = x < 0;
module m
  x : [-2..2]; y : [0..2]; b : bool;
  [yes] true -> (x'=mod(x+3, 5)-2) & (b'=!b);
  [no]  true -> (y'=mod(y+1, 3));
endmodule
rewards "fuel" [yes] true : 1; endrewards
rewards "charge" [no] true : 0.25; endrewards
"""
_NUMBERS = {"x": "x", "y": "y", "fuel": "fuel", "N": "3", "far": "(x*3 - y)", "2": "2", "7": "7", "300": "300"}
_FRACTIONS = {"charge": "charge", "RATE": "F('0.35')", "share": "F(y, 4)", "1.5": "F(3, 2)", "40000": "40000"}
_INSIDE = range(-2, 3), range(3), (0, 1), range(0, 13, 3), range(9)  # the charge is in quarters
_OUTSIDE = (-32768, -7, 1, 32767), (-32768, -5, 32767), (0, 1), (-(2**31), -3, 99, 2**31 - 1), (-(2**31), -1, 2**31 - 1)
_POINTS = [*product(*_INSIDE), *product(*_OUTSIDE)]
_PARAMETERS = "x", "y", "b", "fuel", "charge"


def _number(draw, depth, whole=False):
    """The text in PRISM's language, and in Python."""
    if depth == 0 or draw.random() < 0.15:
        return draw.choice(list((_NUMBERS if whole else _NUMBERS | _FRACTIONS).items()))
    sign = draw.choice(
        ["+", "-", "*", "min", "max", "?", "minus", "mod", "floor", "ceil", "round", "^", *"//" * (not whole)]
    )
    inner = sign == "mod" or (whole and sign not in ("floor", "ceil", "round"))
    (a, p), (b, q) = _number(draw, depth - 1, inner), _number(draw, depth - 1, inner)
    test, holds = _truth(draw, 0) if sign == "?" else ("", "")
    return {
        "min": (f"min({a}, {b})", f"min({p}, {q})"),
        "max": (f"max({a}, {b})", f"max({p}, {q})"),
        "?": (f"({test} ? {a} : {b})", f"({p} if {holds} else {q})"),
        "minus": (f"(-{a})", f"(-{p})"),
        "mod": (f"mod({a}, max({b}, 2))", f"({p} % max({q}, 2))"),
        "floor": (f"floor({a})", f"floor({p})"),
        "ceil": (f"ceil({a})", f"ceil({p})"),
        "round": (f"round({a})", f"floor({p} + F(1, 2))"),
        "^": (f"({a}^2)", f"({p}**2)"),
        "/": (f"({a} / ({b} = 0 ? -3 : {b}))", f"(F({p}) / ({q} or -3))"),
    }.get(sign, (f"({a} {sign} {b})", f"({p} {sign} {q})"))


def _truth(draw, depth):
    if draw.random() < 0.1:
        return draw.choice([("b", "bool(b)"), ('"low"', "(x < 0)"), ("true", "True"), ("(b = false)", "(not b)")])
    if depth == 0 or draw.random() < 0.6:
        (a, p), (b, q), sign = _number(draw, depth), _number(draw, depth // 2), draw.choice("< <= > >= = !=".split())  # noqa: SIM905
        return f"({a} {sign} {b})", f"({p} {'==' if sign == '=' else sign} {q})"
    (a, p), (b, q), (c, r) = (_truth(draw, depth - 1) for _ in range(3))
    return draw.choice(
        [
            (f"({a} & {b})", f"({p} and {q})"),
            (f"({a} | {b})", f"({p} or {q})"),
            (f"({a} => {b})", f"(not {p} or {q})"),
            (f"({a} <=> {b})", f"({p} == {q})"),
            (f"(!{a})", f"(not {p})"),
            (f"({a} ? {b} : {c})", f"({q} if {p} else {r})"),
        ]
    )


def _written(game, seed, folder, seen):
    """The answers that are due at the points, if the table can be read. Python's function is compared at once."""
    when, meaning = _truth(random.Random(seed), 3)
    quoted = when.replace('"', '""')
    (folder / "rules.csv").write_text(f'# cap: 12,2\nstate,when,action\n*,"{quoted}",yes\n*,,no\n')
    strategy = megcert.load(folder / "rules.csv")
    try:
        assert megcert.check(game, strategy).accepted
    except megcert.InputError:
        seen["tables that are refused"] += 1
        return None
    for suffix in ("c", "py"):
        megcert.save(strategy, folder / f"f{seed}.{suffix}", game=game, function=f"f{seed}")
    names = {"F": Fraction, "floor": math.floor, "ceil": math.ceil}
    holds = eval(f"lambda x, y, b, fuel, charge: {meaning}", names)
    due = [holds(*point[:4], Fraction(point[4], 4)) for point in _POINTS]
    function = runpy.run_path(folder / f"f{seed}.py")[f"f{seed}"]
    read = function.__code__.co_varnames[: function.__code__.co_kwonlyargcount]
    for point, answer in zip(_POINTS, due, strict=True):
        given = dict(zip(_PARAMETERS, (*point[:2], bool(point[2]), point[3], point[4] / 4), strict=True))
        assert function(**{name: given[name] for name in read}) == ("yes" if answer else "no"), (seed, when, point)
    may_overflow = "Far outside" in " ".join((folder / f"f{seed}.c").read_text().replace(" * ", " ").split())
    seen["functions"] += 1
    seen["functions with both answers"] += len(set(due)) == 2
    return read, due[: math.prod(map(len, _INSIDE))] if may_overflow else due


def compared(seeds):
    """Raises AssertionError where a written function differs from its row, or a compiler warns."""
    seen = Counter()
    with tempfile.TemporaryDirectory() as name:
        (folder := Path(name)).joinpath("model.prism").write_text(_MODEL)
        game = megcert.load(folder / "model.prism")
        written = {seed: found for seed in seeds if (found := _written(game, seed, folder, seen))}
        (folder / "all.c").write_text("".join(f'#include "f{seed}.c"\n' for seed in written))
        for compiler in filter(shutil.which, ("gcc", "clang", "avr-gcc")):
            subprocess.run([compiler, *WARNINGS, "-c", "all.c"], cwd=folder, check=True)
        rows = ", ".join("{" + ", ".join(map(str, point)) + "}" for point in _POINTS)
        lines = [
            '#include <stdio.h>\n#include "all.c"',
            f"static const long long P[][5] = {{{rows}}};",
            "int main(void) {",
        ]
        for seed, (read, due) in written.items():
            call = f"f{seed}({', '.join(f'P[i][{_PARAMETERS.index(each)}]' for each in read)})"
            lines.append(f"for (int i = 0; i < {len(due)}; i++) putchar('0' + ({call} == F{seed}_YES)); puts(\"\");")
        (folder / "main.c").write_text("\n".join([*lines, "}"]))
        subprocess.run(["gcc", "-fsanitize=undefined", "-fno-sanitize-recover=all", "main.c"], cwd=folder, check=True)
        found = subprocess.run(["./a.out"], cwd=folder, stdout=subprocess.PIPE, text=True, check=True).stdout.split()
    for (seed, (_, due)), line in zip(written.items(), found, strict=True):
        assert line == "".join(str(int(answer)) for answer in due), seed
    return seen


if __name__ == "__main__":
    os.environ["CC"], total, first = "", Counter(), int(sys.argv[2]) if len(sys.argv) > 2 else 0
    for start in range(first, first + int(sys.argv[1]), 20):
        total += compared(range(start, start + 20))
        print(dict(total), flush=True)
