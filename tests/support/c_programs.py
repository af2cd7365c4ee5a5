"""Random C functions, and a comparison of the C reader with gcc at every level.

Run `python tests/support/c_programs.py 2000` for a campaign. Each function is built twice. The strict build has the
sanitizer, and keeps each intermediate result in a volatile variable, since gcc would otherwise simplify undefined
operations away. The plain build is optimized, and runs only where the strict one has a result.
"""

import random
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np

import megcert
from arena import efforts
from megcert.models.asking import Given, posed
from megcert.strategies.c.platforms import PLATFORMS
from megcert.strategies.c.preprocessor import Files
from megcert.strategies.c.reading import Compiled, Reading

CAPS, STATES = (39, 5), 3
INTEGERS = [
    *(f"{sign}int{bits}_t" for sign in ("", "u") for bits in (8, 16, 32, 64)),
    *["int"] * 4,
    *("unsigned", "unsigned", "long", "unsigned long", "short", "char", "unsigned char", "long long", "size_t", "bool"),
]
FLOATS = ["float", "double"]
_SMALL = ["0", "1", "2", "3", "5", "7", "10", "16", "31", "40", "100", "2u", "9U", "3L", "4ull", "010", "'a'", "true"]
_LARGE = [
    *("127", "128", "255", "256", "1000", "32767", "32768", "0x8000", "65535", "0xFFFF", "65536", "40000u", "'\\xf0'"),
    *("100000000", "0x7fffffff", "0x80000000", "2147483648", "4294967295", "0xFFFFFFFFu", "1000000UL", "16777217"),
    *("INT_MAX", "INT_MIN", "UINT_MAX", "LONG_MAX", "INT64_MIN", "UINT64_MAX", "UINT16_MAX", "INT32_MIN", "CHAR_MAX"),
    *("0x123456789abcdefLL", "UINT32_C(70000)", "INT64_C(3)", "UINT8_MAX", "USHRT_MAX", "sizeof(long)", "sizeof 1.0"),
]
_REALS = [
    "0.1",
    "0.1f",
    "0.5",
    "2.5f",
    "3.",
    ".75",
    "1e3",
    "1e-3f",
    "0x1.8p1",
    "16777216.f",
    "1e30f",
    "0.0",
    "7.3",
    "1e9",
]
_DIGITS = "(uint64_t)(fmin(fabs(%s), 1e6) * 0x1p40) + (%s < 0)"
HEADERS = "".join(f"#include <{name}.h>\n" for name in ("stdint", "stdbool", "stddef", "stdlib", "limits", "math"))


class Writer:
    """Every name begins with `@`, which stands for a prefix. An expression comes with whether it is a float."""

    def __init__(self, seed, only_constants=False):
        self.random, self.only_constants = random.Random(seed), only_constants
        self.reals, self.wildness = self.random.choice([0, 0, 0.2, 0.6]), self.random.choice([0.03, 0.1, 0.3])
        self.known, self.locals, self.helpers, self.count = [], [], [], 0

    def chance(self, odds):
        return self.random.random() < odds

    def type(self):
        return self.random.choice(FLOATS if self.chance(self.reals) else INTEGERS)

    def leaf(self):
        if self.known and self.chance(0.7):
            name, held = self.random.choice(self.known + self.locals)
            return name, held in FLOATS
        if self.chance(self.reals):
            return self.random.choice(_REALS), True
        return self.random.choice(_LARGE if self.chance(self.wildness) else _SMALL), False

    def whole(self, depth):
        text, is_real = self.expression(depth)
        return f"K(({self.random.choice(INTEGERS)}){text})" if is_real else text

    def condition(self, depth):
        sign = self.random.choice(["<", "<=", ">", ">=", "<", ">", "==", "!="])
        if self.known and self.chance(0.4):  # this one is mostly met at some levels and not at others
            level = self.random.choice(["K(a)", "K(a)", "K(K(a) - K(b))", "K(K(K(b) * 3) + K(a))", "K(K(a) / 3)"])
            return f"K({level} {sign} {self.expression(depth - 1)[0]})"
        return f"K({self.expression(depth)[0]} {sign} {self.expression(depth - 1)[0]})"

    def expression(self, depth):
        text, is_real = self.leaf() if depth <= 0 or self.chance(0.15) else self.compound(depth - 1)
        return f"K({text})", is_real

    def compound(self, depth):
        pick, (one, real), (other, also_real) = self.random.choice, self.expression(depth), self.expression(depth)
        forms = ["sum"] * 7 + ["quotient", "bits", "shift", "compare", "logic", "unary", "cast", "cast", "choice"]
        match pick(forms if self.only_constants else [*forms, "table", "macro", "library", "helper"]):
            case "sum":
                return f"{one} {pick('++--**')} {other}", real or also_real
            case "quotient":
                other, also_real = (
                    (other, also_real) if self.chance(0.3) else (f"K({pick(['3', '-7', '4u', '-1'])})", 0)
                )
                return f"{one} {'/' if real or also_real else pick('/%')} {other}", real or also_real
            case "bits":
                return f"{self.whole(depth)} {pick('&|^')} {self.whole(depth)}", False
            case "shift":
                count = self.whole(depth) if self.chance(0.2) else f"K({pick([0, 1, 2, 7, 8, 15, 26, 31])})"
                return f"{self.whole(depth)} {pick(['<<', '>>'])} {count}", False
            case "compare":
                return self.condition(depth), False
            case "logic":
                return f"{self.condition(depth)} {pick(['&&', '||'])} {other}", False
            case "unary":
                sign = pick("-+!" if real else "-~!")
                return sign + one, real and sign != "!"
            case "cast":
                return f"({(held := self.type())}){one}", held in FLOATS
            case "choice":
                return f"{self.condition(depth)} ? {one} : {other}", real or also_real
            case "table":
                index = self.whole(depth) if self.chance(0.15) else f"K(K((unsigned){self.whole(depth)}) % 5)"
                return pick(
                    [f"@table[{index}]", f"@rows[{index}].y", f"@rows[K(v)].x[K({self.whole(depth)} & 1)]"]
                ), False
            case "macro":
                return f"{pick(['@MIN', '@JOIN(@M, AX)'])}({one}, {other})", real or also_real
            case "library" if self.reals:
                name = pick(["fabs", "floor", "ceil", "trunc", "round", "sqrt", "fmin", "fmax"])
                return f"{name}{pick(['', 'f'])}({one}{f', {other}' * name.startswith('fm')})", True
            case "helper" if self.helpers:
                name, held = pick(self.helpers)
                return f"{name}(v, {one}, {other})", held in FLOATS
        return one, real

    def block(self, depth, result, in_loop=False):
        before = list(self.locals)
        text = " ".join(self.statement(depth, result, in_loop) for _ in range(self.random.randint(1, 3)))
        self.locals = before
        return f"{{\n{text}}}"

    def statement(self, depth, result, in_loop):
        pick, self.count = self.random.choice, self.count + 1
        name, simple = f"x{self.count}", ["declare", "declare", "assign", "assign", "leave", "memory", "memory"]
        match pick([*simple, "if", "if", "loop", "switch"] if depth else simple):
            case "assign" if self.locals:
                name, held = pick(self.locals)
                if held not in FLOATS and self.chance(0.3):
                    return f"{name} {pick(['&', '|', '^', '>>', '<<', '%'])}= {self.whole(1)};\n"
                if held != "bool" and self.chance(0.3):
                    step = pick([f"{name}++", f"--{name}", f"{name}--"])
                    return f"if ({self.condition(1)} && K({step}) > 4) return {result()};\n"
                return f"{name} {pick(['', '+', '-', '*', '/'])}= {self.expression(2)[0]};\n"
            case "leave":
                jumps = [f"return {result()}", *(["break", "continue"] if in_loop else [])]
                return f"if ({self.condition(2)}) {pick(jumps)};\n"
            case "memory" if result == self.action:
                changes = [
                    f"@state.on = {self.condition(1)}",
                    f"@tick(&@state, {self.condition(1)})",
                    "@state = @fresh",
                ]
                return pick([*changes, f"@state.mode = {self.condition(1)} ? @FAST : @SLOW"]) + ";\n"
            case "if":
                one, other = (self.block(depth - 1, result, in_loop) for _ in range(2))
                return f"if ({self.condition(2)}) {one}{f' else {other}' * self.chance(0.5)}\n"
            case "loop":
                self.known.append((name, "int"))
                body, laps = self.block(depth - 1, result, True), self.random.randint(0, 3)
                self.known.pop()
                loops = [f"for (int {name} = 0; {name} < {laps}; {name}++) {body}"]
                loops.append(f"{{ int {name} = {laps}; while ({name}--) {body} }}")
                return pick([*loops, f"{{ int {name} = 0; do {body} while (++{name} < {laps}); }}"]) + "\n"
            case "switch":
                labels = self.random.sample(["case 0", "case 1", "case -1", "case 2 + 1", "case 5u", "default"], 4)
                cases = (f"{each}: {self.block(0, result, in_loop)}{' break;' * self.chance(0.6)}\n" for each in labels)
                return f"switch ({self.whole(1)}) {{\n{''.join(cases)}}}\n"
        text = f"{(held := self.type())} {name} = {self.expression(3)[0]};\n"
        self.locals.append((name, held))
        return text

    def action(self):
        """Often a digest of all local variables, so that a wrong value in one of them shows."""
        if self.chance(0.3):
            return f"K({self.expression(2)[0]} < K(a)) ? @GO : @STAY"
        parts = [f"K((uint64_t){name})" if held not in FLOATS else _DIGITS % (name, name) for name, held in self.locals]
        return f"(int)(({' + '.join([*parts, f'K((uint64_t){self.whole(2)})'])}) % 7)"

    def function(self, name, result_type, result, types):
        self.known = [("v", "int"), *[("a", types[0]), ("b", types[1])] * 2, *self.known[5:]]
        self.locals = []
        body = "".join(self.statement(2, result, False) for _ in range(self.random.randint(1, 4)))
        return f"{result_type} {name}(int v, {types[0]} a, {types[1]} b) {{\n{body}return {result()};\n}}\n"

    def program(self):
        pick = self.random.choice
        cells = [pick(["0", "1", "7", "-3", "100", "-128", "19"]) for _ in range(9)]
        text = f"""enum {{ @GO, @STAY }};
typedef enum {{ @SLOW = {pick([0, 1, -1])}, @FAST = 5 }} @mode_t;
#define @MIN(p, q) ((p) < (q) ? (p) : (q))
#define @MAX(p, q) (K(p) > K(q) ? p : q)
#define @JOIN(p, q) p ## q
static const {pick(INTEGERS)} @table[] = {{ {", ".join(cells[:3])}, [4] = {cells[3]} }};
static const struct {{ int8_t x[2]; {pick(INTEGERS)} y; }} @rows[5] =
  {{ {", ".join(cells[3:7])}, [3] = {{ .y = {cells[7]} }}, {{ {{ {cells[8]} }}, 2 }} }};
static struct @held {{ bool on; uint8_t count; @mode_t mode; }} @state = {{ .mode = @FAST }};
static const struct @held @fresh = {{ true, 0, @SLOW }};
static void @tick(struct @held *held, bool up) {{ held->count = up && held->count < 2 ? held->count + 1 : 0; }}
"""
        for number in range(self.random.randint(0, 2)):
            name, held = f"@helper{number}", self.type()
            text += "static " + self.function(name, held, lambda: self.expression(2)[0], [self.type(), self.type()])
            self.helpers.append((name, held))
        self.known = [None] * 5 + [("@state.on", "bool"), (pick(["@state.count", "@state.mode"]), "int")]
        types = [held if (held := self.type()) != "bool" else "int" for _ in CAPS]
        return text + self.function("@f", "int", self.action, types)


class _State(NamedTuple):
    v: int


def game():
    def moves(state):
        return [(action, {"a": 0, "b": 0}, [_State((state.v + 1) % STATES)]) for action in ("go", "stay")]

    return posed(megcert.explore(_State(0), moves, dimensions=["a", "b"]), Given(cap=CAPS))


UNDEFINED = -99
_CHECKS = [
    *(f"{name}_overflow" for name in ("add", "sub", "mul", "negate", "divrem", "float_cast", "pointer")),
    *("shift_out_of_bounds", "out_of_bounds", "type_mismatch_v1", "load_invalid_value"),
]
_STRICT = "-O0", "-fsanitize=undefined,bounds-strict,float-cast-overflow,float-divide-by-zero"
_KEPT = "#define K(e) ({ volatile __auto_type kept = (e); kept; })\n"
_PLAIN = "#define K(e) (e)\n"
_HARNESS = f"""
#include <setjmp.h>
#include <stdio.h>
static jmp_buf undefined;
{"".join(f"void __ubsan_handle_{name}(void) {{ longjmp(undefined, 1); }}" for name in _CHECKS)}
int call(int, int, int, int); void restore(int);
int main(void) {{
  static int asked[4], result;
  while (fread(asked, sizeof asked, 1, stdin) == 1) {{
    if (setjmp(undefined)) restore(asked[0]), result = {UNDEFINED};
    else result = call(asked[0], asked[1], asked[2], asked[3]);
    fwrite(&result, sizeof result, 1, stdout);
  }}
}}
"""


def _compiled_results(texts, calls, folder, options, kept):
    """A call that is undefined leaves the memory as it was."""
    names = {seed: f"p{seed}_" for seed in texts}
    saved = "".join(f"static struct {p}held {p}saved;\n" for p in names.values())
    called = "".join(f"case {at}: {p}saved = {p}state; return {p}f(v, a, b);\n" for at, p in names.items())
    restored = "".join(f"case {at}: {p}state = {p}saved; break;\n" for at, p in names.items())
    (folder / "all.c").write_text(
        f"{HEADERS}{kept}{''.join(texts.values())}{saved}"
        f"int call(int at, int v, int a, int b) {{ switch (at) {{ {called} }} return 0; }}\n"
        f"void restore(int at) {{ switch (at) {{ {restored} }} }}\n"
    )
    (folder / "harness.c").write_text(_HARNESS)
    for command in ([*options, "-ffp-contract=off", "-c", "all.c"], ["all.o", "harness.c", "-o", "run", "-lm"]):
        subprocess.run(["gcc", "-w", *command], cwd=folder, check=True)
    ran = subprocess.run([folder / "run"], input=calls.astype(np.int32).tobytes(), capture_output=True, check=True)
    return np.frombuffer(ran.stdout, dtype=np.int32)


def painted(pieces, caps):
    """The ending at each pair of levels, which exactly one piece must hold."""
    grid, owner = np.indices([cap + 1 for cap in caps]), np.full([cap + 1 for cap in caps], -1)
    for at, (box, conditions, _) in enumerate(pieces):
        sides = tuple(slice(low, high + 1) for low, high in box)
        inside = np.ones(owner[sides].shape, dtype=bool)
        for factors, bound in conditions:
            inside &= sum(factor * grid[d][sides].astype(object) for d, factor in enumerate(factors)) >= bound
        assert (owner[sides][inside] == -1).all()
        owner[sides][inside] = at
    assert (owner >= 0).all()
    return [[pieces[at].ending for at in row] for row in owner.tolist()]


def reading_of(text, name, platform, prepared):
    return Reading(prepared, Compiled(Files("f.c", {"f.c": text}), name, platform))


def _read_results(seed, text, platform, points, seen):
    """The seed also picks how soon a range is known by its ends, and how soon two levels are related."""
    prepared, results, memory, endings = game(), [], 0, {}
    with (
        mock.patch.multiple(efforts, LEVELS_AT_ONCE=(16_384, 2)[seed % 2], LISTED_LEVELS=(64, 1)[seed // 2 % 2]),
        np.errstate(all="ignore"),
    ):
        reading = reading_of(HEADERS + _PLAIN + text, f"p{seed}_f", platform, prepared)
        read = [len(axis) - 1 for axis in reading.parameters.everything.axes[:2]]
        for v, a, b in points:
            if (memory, v) not in endings:
                pieces = reading.calls.pieces(memory, reading.parameters.combination[prepared.index[f"v={v}"]])
                endings[memory, v] = painted(pieces, read)
            value, memory, *_ = endings[memory, v][min(a, read[0])][min(b, read[1])]
            results.append(UNDEFINED if value is None else value)
    answers = reading.calls.answers.values()
    seen["with memory"] += len(reading.memories) > 1
    seen["with linear conditions"] += any(piece.conditions for pieces in answers for piece in pieces)
    seen["with several results"] += len(set(results) - {UNDEFINED}) > 1
    seen["with undefined calls"] += UNDEFINED in results
    return results


def compared(seeds, is_arm=False):
    """Raises AssertionError where the reader and gcc differ. It counts what kinds of function were among them."""
    platform, own = (PLATFORMS[1], ("-funsigned-char", "-fshort-enums")) if is_arm else (PLATFORMS[0], ())
    platform = replace(platform, long=64, size_t=64)
    texts, seen = {seed: Writer(seed).program().replace("@", f"p{seed}_") for seed in seeds}, Counter()
    points = list(product(range(STATES), *(range(cap + 1) for cap in CAPS))) * 2
    random.Random(0).shuffle(points)
    calls = np.array([(seed, *point) for seed in seeds for point in points])
    with tempfile.TemporaryDirectory() as folder:
        strict = _compiled_results(texts, calls, Path(folder), (*_STRICT, *own), _KEPT)
        plain = _compiled_results(texts, calls[strict != UNDEFINED], Path(folder), ("-O2", *own), _PLAIN)
    assert plain.tolist() == strict[strict != UNDEFINED].tolist()
    for seed, expected in zip(seeds, strict.reshape(len(seeds), -1).tolist(), strict=True):
        found = _read_results(seed, texts[seed], platform, points, seen)
        wrong = next((each for each in zip(points, found, expected, strict=True) if each[1] != each[2]), None)
        assert wrong is None, f"seed {seed}: (v, a, b), the reader and gcc give {wrong}\n{texts[seed]}"
        seen["functions"] += 1
        seen["calls"] += len(points)
        seen["undefined calls"] += expected.count(UNDEFINED)
    return seen


if __name__ == "__main__":
    total, first = Counter(), int(sys.argv[2]) if len(sys.argv) > 2 else 0
    for start in range(first, first + int(sys.argv[1]), 20):
        total += compared(range(start, start + 20), is_arm=start % 40 > 0)
        print(dict(total), flush=True)
