"""The reader agrees with gcc, and with avr-gcc where `int` has 16 bits."""

import os
import shutil
import subprocess

import c_programs
import numpy as np
import pytest
from c_programs import HEADERS, Writer
from samples import CORPUS, needs_corpus

import megcert
from megcert.models.asking import Given, posed
from megcert.strategies.c.datatypes import Floating
from megcert.strategies.c.kind import CKind
from megcert.strategies.c.platforms import PLATFORMS
from megcert.strategies.c.preprocessor import Files
from megcert.strategies.c.program import CProgram, preprocessed
from megcert.strategies.c.scopes import Scope
from megcert.strategies.c.tokens import lines_of

AVR = next(platform for platform in PLATFORMS if platform.name == "AVR")
needs_gcc = pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is not installed")


@needs_gcc
@pytest.mark.parametrize("is_arm", [False, True])
def test_generated_functions_agree_with_gcc_at_every_level(is_arm):
    seen = c_programs.compared(range(12 * is_arm, 12 + 12 * is_arm), is_arm)
    assert all(seen[f"with {each}"] for each in ("memory", "linear conditions", "several results", "undefined calls"))


@needs_gcc
def test_the_comparison_with_gcc_notices_a_wrong_operator(monkeypatch):
    from megcert.strategies.c.exact import COMPARISONS

    monkeypatch.setitem(COMPARISONS, "<", COMPARISONS[">"])
    with pytest.raises(AssertionError, match="the reader and gcc give"):
        c_programs.compared(range(3))


def assertions(seeds, platform):
    """Of each random constant expression that is defined: its value, its size and its sign, as the reader has them."""
    texts = [Writer(seed, only_constants=True).expression(3)[0].replace("K(", "(") for seed in seeds]
    source = HEADERS + "".join(f"static const int e{at} = {text};\n" for at, text in enumerate(texts))
    read = preprocessed(Files("e.c", {"e.c": source}), platform)
    program = CProgram(read.tokens, read.target)
    for text, node in zip(texts, program.syntax.declarations[-len(texts) :], strict=True):
        with np.errstate(all="ignore"):
            term = Scope(program).term(node.init)
        if term.is_constant and np.isfinite(float(value := term.run())):
            is_real = isinstance(term.type, Floating)
            spelled = value.hex() if is_real else f"{value}ULL" if value >= 0 else f"({value + 1}LL - 1)"
            is_signed = is_real or term.type.signed
            yield f"_Static_assert({text} == {spelled} && sizeof({text}) == {max(term.type.bits // 8, 1)}"
            yield f' && ((__typeof__({text}))-1 < 0) == {int(is_signed)}, "");\n'


@pytest.mark.skipif(not shutil.which("avr-gcc"), reason="avr-gcc is not installed")
def test_constant_expressions_with_16_bits_agree_with_avr_gcc(tmp_path):
    count = int(os.environ.get("MEGCERT_C_EXPRESSIONS", 300))
    for start in range(0, count, 300):
        for platform in (AVR, PLATFORMS[0])[: 2 if start == 0 else 1]:
            stated = list(assertions(range(start, start + (300 if platform is AVR else 40)), platform))
            (tmp_path / "e.c").write_text(HEADERS + "".join(stated))
            command = ["avr-gcc", "-std=gnu11", "-w", "-fno-trapping-math", "-fsyntax-only", tmp_path / "e.c"]
            ran = subprocess.run(command, capture_output=True, text=True)
            assert (ran.returncode == 0) == (platform is AVR), ran.stderr[:3000]
            assert len(stated) > (400 if platform is AVR else 40)


MACROS = r"""
#define x 3
#define f(a) f(x * (a))
#undef x
#define x 2
#define g f
#define z z[0]
#define h g(~
#define m(a) a(w)
#define w 0,1
#define t(a) a
#define p() int
#define q(x) x
#define r(x,y) x ## y
f(y+1) + f(f(z)) % t(t(g)(0) + t)(1);
g(x+(3,4)-w) | h 5) & m
(f)^m(m);
p() i[q()] = { q(1), r(2,3), r(4,), r(,5), r(,) };
#define three(x,y,z) x ## y ## z
three(1,2,3) three(,4,5) three(6,,7) three(8,9,) three(10,,) three(,,) three(x,,) r(r,)(x,1) r(<,<=)
#define rest(a, ...) [a] (__VA_ARGS__)
rest(1) rest(1, 2, (3, 4), w) rest((a, b), ) t(rest)(w) rest(w)
#define NOT_A_CALL (a) a
#define ping pong + 1
#define pong ping - 1
NOT_A_CALL ping pong 0x1e+x 1.e+x x.x a/**/b sp\
lit // a comment \
that goes on
#if -1 < 0u || 0x7fffffff + 1 < 0 || (1 ? -1 : 0u) < 0 || 0 && 1 / 0
wrong
#elif defined x && defined(g) && !defined nothing && t(x) == 2 && nothing == 0 && 1 << 40 > 5
  # /* */ if 0
don't
  # error no
  # elif 1
right
  # else
wrong
  # endif
#elif 1 / 0
#else
wrong
#endif
"""


@needs_gcc
def test_macros_expand_as_in_gcc():
    expected = subprocess.run(["gcc", "-E", "-P", "-w", "-"], input=MACROS, capture_output=True, text=True, check=True)
    found = preprocessed(Files("m.c", {"m.c": MACROS}), PLATFORMS[0]).tokens
    assert [each.text for each in found] == [each.text for line in lines_of(expected.stdout, "") for each in line]


WRAPPER = """
int step(int link, uint32_t battery, uint32_t free) { return flight(link, battery + 28000, free); }
"""
EVERY_LEVEL = """
#include <stdio.h>
int main(void) {
  static unsigned char row[4001];
  for (int at = 0; at < 4; at++)
    for (int battery = 0; battery <= 12000; battery++) {
      for (int free = 0; free <= 4000; free++) {
        low = at % 2;
        row[free] = step(at / 2, battery, free);
        row[free] += 4 * low;
      }
      fwrite(row, sizeof row, 1, stdout);
    }
}
"""


@needs_gcc
@needs_corpus
def test_the_flight_rule_agrees_with_running_it_at_every_level(tmp_path):
    plants = CORPUS / "plants"
    text = (plants / "flight.c").read_text() + WRAPPER
    (tmp_path / "all.c").write_text(text + EVERY_LEVEL)
    subprocess.run(["gcc", "-O2", "-w", "all.c"], cwd=tmp_path, check=True)
    ran = subprocess.run([tmp_path / "a.out"], capture_output=True, check=True)
    expected = np.frombuffer(ran.stdout, dtype=np.uint8).reshape(2, 2, 12001, 4001)
    game = posed(megcert.load(plants / "cubesat.py"), Given(cap=[12000, 4000]))
    rules, distinct = CKind(text, "step").bound(game), set()
    assert list(rules.labels) == ["low=0", "low=1"] and not rules.excuses
    for node in set(rules.node.tolist()):
        cases = [
            (
                *rules.low[at],
                *rules.high[at],
                ("safe", "science", "downlink").index(game.actions[rules.edge[at]]) + 4 * rules.then[at],
            )
            for at in rules.cases(node)
        ]
        distinct.add((int(game.model.values(node // 2)["link"]), node % 2, tuple(cases)))
    assert len(distinct) == 4
    for link, low, cases in distinct:
        found = np.full((12001, 4001), 255, dtype=np.uint8)
        for battery, free, most_battery, most_free, answer in cases:
            found[battery : most_battery + 1, free : most_free + 1] = answer
        assert np.array_equal(found, expected[link, low])
