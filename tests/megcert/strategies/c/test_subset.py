"""What C means, what it leaves undefined, and what is refused."""

import os
import random
from fractions import Fraction

import numpy as np
import pytest
from c_programs import HEADERS, Writer, game
from c_texts import FIRST_LINE, answers, rules_of, source

from arena import limits
from arena.errors import InputError
from megcert.strategies.c.arithmetic import nearest, nearest_multiples
from megcert.strategies.c.kind import CKind

# ruff: noqa: E501 - a row of these tables is one function
GO_FROM = [
    (31, "return a * 100000000u < 3100000000u && a < 43 ? STAY : GO;"),
    (14, "return (10 - a) / 4 < 0;"),
    (11, "return 10u - a > 1000;"),
    (28, "return (int8_t)(a + 100) < 0;"),
    (1, "return (bool)(a * 256);"),
    (3, "return a * 0.1 > 0.3;"),
    (4, "return a * 0.1f > 0.3f;"),
    (2, "return (float)(16777216 + a) > 16777216;"),
    (20, "static const uint8_t t[] = {5, 10, 20}; int i = 0; for (const uint8_t *p = t; p < t + 3; ++p) i += a >= *p; return i == sizeof t / sizeof *t;"),
    (7, "static void set(int *to, int x) { *to = x; } @@ int x; set(&x, a > 6); return x;"),
    (7, "struct s { int x, y; }; static struct s made(int x) { return (struct s){.y = x}; } @@ return made(a).y > 6;"),
    (7, "struct s { int x; }; static void no(struct s v) { v.x = 0; } @@ struct s v = {a}; no(v); return v.x > 6;"),
    (7, "static int sum(const int t[], int n) { int s = 0; while (n--) s += t[n]; return s; } @@ int t[] = {a, 1, a}; return sum(t, 3) > 13;"),
    (7, "static int x; static int *const p = &x; static int set(int v) { return *p = v; } @@ x = set(a > 6); return x;"),
    (7, "int x = 1; { int x = 0; a += x; } { typedef int a; x += (a)5; } return a > x;"),
    (7, "switch (a > 6) { int x; case 1: x = GO; return x; default: case 3: ; } return STAY;"),
    (7, "int i = 0, t[2] = {0}; t[i++] = a; return (i++, t[0] > 4 + i);"),
    (7, "static int none(void) {} @@ none(); (void)none(); return a > 6;"),
    (7, "static int h(int); int g(void) { return unknown(\"text\"); } static int h(int x) { return x > 6; } @@ return h(a);"),
    (7, "static __inline__ __attribute__((always_inline, __unused__)) int h(int x) { return x > 6; } @@ return h(a);"),
    (7, "static const int t[2][2] = {1, 2, [1][1] = 7}; @@ return a >= t[1][1] + t[1][0];"),
    (7, "const int *p = NULL; if (a > 6) p = &b; return p != 0 && p;"),
    (7, "return abs(a - 200) < 194;"),
    (65, "return roundf(a / 10.0f) > 6;"),
]  # fmt: skip


@pytest.mark.parametrize(("level", "body"), GO_FROM)
def test_a_function_switches_where_c_says(level, body):
    assert answers(body) == {0: "stay", level: "go"}


UNDEFINED = [
    (22, "overflows int32_t", "return a * 100000000 > 0;"),
    (41, "overflows int32_t", "return (uint16_t)(a > 40 ? 65535 : 1) * (uint16_t)65535 < 0;"),
    (40, "divides by zero", "return 5 % (40 - a) > 9;"),
    (40, "divides by zero", "return 5.0 / (40 - a) > 9;"),
    (41, "overflows int32_t", "return (INT32_MIN + (a < 41)) % -1;"),
    (32, "by a count outside", "return (1u << a) == 0;"),
    (31, "overflows int32_t", "return (1 << a) == 0;"),
    (41, "negative number", "return (40 - a) << 1 > 999;"),
    (3, "outside the bounds of t", "static const int t[3] = {0}; return t[a];"),
    (2, "outside the bounds of t", "int t[2][2] = {0}; return t[0][a];"),
    (1, "outside the bounds of s", "struct { int x, y; } s = {0}; return (&s.x)[a];"),
    (41, "reads x where", "int x; if (a < 41) x = 0; return x;"),
    (41, "reads x where", "for (int i = 0;; i++) { int x; if (!i || a < 41) x = 0; if (i) return x; }"),
    (41, "reads x where", "switch (a > 40) { case 0: ; int x = 0; case 1: return x; }"),
    (41, "reads t where", "struct s { int x, y; } s; s.x = 0; struct s t = s; return a < 41 ? t.x : t.y;"),
    (41, "ends without returning", "if (a < 41) return STAY;"),
    (26, "cannot hold", "return (uint8_t)(a * 10.0) == 3;"),
    (41, "null pointer", "int x = 0, *p = a < 41 ? &x : 0; return *p;"),
    (41, "has ended", "int x = 0, *p = &x; if (a > 40) { int y = 0; p = &y; } return *p;"),
    (41, "has ended", "static int *h(int x) { return &x; } @@ return a > 40 && *h(1);"),
    (41, "changes the constant", "const int x = 0; if (a > 40) *(int *)&x = 1; return x;"),
    (41, "assertion that fails", "#include <assert.h>\n@@ assert(a < 41); return STAY;"),
]


@pytest.mark.parametrize(("level", "said", "body"), UNDEFINED)
def test_undefined_behaviour_is_no_move_and_names_its_line(level, said, body):
    first, why = next((low, why) for low, why in answers(body).items() if why not in ("stay", "go"))
    assert first == level and said in why and why.startswith(f"line {FIRST_LINE + body.count(chr(10))} ")


REFUSED = [
    ("volatile", "static volatile int x; @@ return x;"),
    ("volatile", "typedef volatile int port; @@ port x = 0; return x;"),
    ("other files can set x", "extern int x; @@ return x;"),
    ("other files can set x", "int x = 1; @@ return x;"),
    ("other files can set x", "extern const int x; @@ return x;"),
    ("extern in a block", "extern int x; return x;"),
    ("x is set by isr()", "static int x; void isr(void) { x = 1; } @@ return x;"),
    ("rand() is not defined", "return rand();"),
    ("read() is not defined", "int read(void); @@ return 0 && read();"),
    ("sin() is not defined", "return sin(a) > 0;"),
    ("belongs to the standard library", "int abs(int x) { return 0; } @@ return abs(a);"),
    ("called before", "int f(int a) { return h(a); } int h(double x) { return 0; }"),
    ("recursion", "static int h(int x) { return x ? h(x - 1) : 0; } @@ return h(a);"),
    ("no list of parameters", "static int h { return 1; } @@ return h();"),
    ("cannot be static", "int f(static int a) { return a; }"),
    ("goto", "goto end; end: return GO;"),
    ("a case inside", "switch (a) { case 0: if (b) { case 1: return GO; } } return STAY;"),
    ("bit-field", "struct { unsigned x : 1; } s = {0}; return s.x;"),
    ("union", "union { int x; float y; } u = {0}; return u.x;"),
    ("pointer to a function", "int (*h)(int) = abs; return h(a);"),
    ("converting a pointer", "return *(uint8_t *)&a;"),
    ("converting int32_t to a pointer", "return *(int *)0x4000;"),
    ("static pointer", "static int x, *p = &x; return *p;"),
    ("a string", 'return "ab"[0];'),
    ("long double", "long double x = a; return x > 1;"),
    ("the constant", "return a > 1.0L;"),
    ("not a constant", "int t[a]; return 0;"),
    ("not a constant", "static int x = a; return x;"),
    ("set already", "int t[2] = {1, [0] = 2}; return t[0];"),
    ("more values", "int t[1] = {1, 2}; return t[0];"),
    ("order", "a = a++; return GO;"),
    ("order", "return a++ + a;"),
    ("order", "int t[2], i = 0; t[i] = i++; return GO;"),
    ("order", "int t[2] = {a++, a++}; return GO;"),
    ("order", "static int x; static int h(void) { return x = 1; } @@ return x + h();"),
    ("order", "static int x; static int h(void) { return x = 1; } @@ x += h(); return GO;"),
    ("order", "static int h(int *p) { return ++*p; } static int g(int x, int y) { return x; } @@ return g(h(&a), a);"),
    ("attribute", "__attribute__((constructor)) static void early(void) {} @@ return GO;"),
    ("asm", '__asm__("nop"); return GO;'),
    ("#pragma pack", "#pragma pack(1)\n@@ return GO;"),
    ("#line", "#line 7\n@@ return GO;"),
    ("avr/io.h", "#include <avr/io.h>\n@@ return GO;"),
    ("no file", '#include "gone.h"\n@@ return GO;'),
    ("depends on the compiler", "#ifdef __AVR__\n#endif\n@@ return GO;"),
    ("depends on the compiler", "#if INTPTR_MAX > 0\n#endif\n@@ return GO;"),
    ("#error", "#error not yet\n@@ return GO;"),
    ("assertion fails", '_Static_assert(sizeof(int) == 2, ""); @@ return GO;'),
    ("goes on in the next", "// a comment \\ \n@@ return GO;"),
    ("does not parse", "return GO"),
    ("does not parse", "speed_t x = 0; return GO;"),
    ("defined twice", "static int x = 1; static int x = 0; @@ return x;"),
    ("more than 100,000 numbers", "static int t[1000][1000]; return t[0][0];"),
    ("nested more than 64", "return " + "(" * 70 + "a" + ")" * 70 + ";"),
]


@pytest.mark.parametrize(("said", "body"), REFUSED)
def test_what_is_outside_the_subset_is_refused_with_its_line(said, body):
    with pytest.raises(InputError) as refused:
        rules_of(body)
    assert said in str(refused.value) and str(refused.value).startswith(f"controller.c: line {FIRST_LINE}: ")


DEPENDING = [
    (32, "width of long", "return a * 100000000UL > 4000000000UL;"),
    (32, "char is signed", "char x = a + 100; return x < 0;"),
    (32, "type of an enum", "enum e { X, Y } e = X; return e - a < 0;"),
    (32, "type of an enum", "enum e { X, Y } e = a * 4; return e == 300;"),
    (32, "width of size_t", "return sizeof(int) - a > 5000000000;"),
    (32, "fast integer", "uint_fast8_t x = a * 4; return x > 300;"),
    (32, "width of long", "#include <limits.h>\n#if LONG_MAX > INT_MAX\n#define X GO\n#else\n#define X STAY\n#endif\n@@ return X;"),
    (32, "begin otherwise", "static char x = 200; return x == 3;"),
    (16, "width of double", "return a * 0.1 > 0.3;"),
    (16, "size of a struct", "return a > sizeof(struct { int8_t x; int32_t y; });"),
]  # fmt: skip


@pytest.mark.parametrize(("int_bits", "said", "body"), DEPENDING)
def test_an_answer_that_depends_on_the_platform_is_refused(int_bits, said, body):
    with pytest.raises(InputError, match=said):
        rules_of(body, int_bits=int_bits)


def test_a_type_that_depends_on_the_platform_is_fine_where_the_answer_does_not():
    assert answers("char x = a; enum e { X, Y } e = Y; return x * 1000L + e > 6001;") == {0: "stay", 7: "go"}
    assert answers("return a * 0.5 > 3.0;", int_bits=16) == {0: "stay", 7: "go"}


def test_a_static_assertion_picks_the_platform():
    body = '_Static_assert(sizeof(long) == {}, ""); return a * 100000000UL > 4000000000UL;'
    assert answers(body.format(8)) == {0: "stay", 41: "go"}
    assert list(answers(body.format(4)))[:3] == [0, 41, 43]


def test_an_int_of_16_bits_overflows_and_wraps_sooner():
    assert answers("return a * 1000 > 5;", int_bits=32) == {0: "stay", 1: "go"}
    assert "overflows int16_t" in answers("return a * 1000 > 5;", int_bits=16)[33]
    assert answers("return a * 1000u < 1000;", int_bits=16) == {0: "go", 1: "stay", 66: "go", 67: "stay"}
    assert answers("return (uint16_t)a - 1 > 200;", int_bits=16) == {0: "go", 1: "stay"}
    assert answers("return (uint16_t)a - 1 > 200;", int_bits=32) == {0: "stay"}


def test_a_huge_cap_is_followed_without_listing_its_levels():
    cap = 10**15
    assert answers(f"int f(uint64_t a) {{ return a * 100 / {cap} >= 78; }}", (cap, 1)) == {
        0: "stay",
        78 * cap // 100: "go",
    }
    assert answers("int f(double a) { return a / 1e3 > 12345.6785; }", (cap, 1)) == {0: "stay", 12345679: "go"}
    assert answers("int f(int64_t a) { return a == 999999999999; }", (cap, 1)) == {
        0: "stay",
        10**12 - 1: "go",
        10**12: "stay",
    }
    assert answers("int f(int a) { return a * 3 > 0; }", (2 * 10**9, 1)).keys() == {0, 1, 715827883}


def test_two_levels_give_linear_conditions_where_the_arithmetic_is_exact():
    rules = rules_of("return 2 * a + 5 > b * 3;", (5000, 5000))
    assert {rules.edge[case]: conditions for case, conditions in rules.linear.items()} == {
        1: (((2, -3), -4),),
        0: (((-2, 3), 5),),
    }
    assert not rules_of("return a * b > 50;").linear and not rules_of("return a > b;", (5000, 10)).linear


def test_static_variables_of_every_shape_are_the_memory():
    body = """typedef enum { OFF, ON } mode; static struct { mode m; uint8_t past[2]; } s; static int limit = 50;
    @@ static float level = 0.5f; level = 0.25f; s.past[1] = s.past[0]; s.past[0] = a > limit; s.m = ON; return GO;"""
    labels = list(rules_of(body).labels)
    assert len(labels) == 5 and labels[0] == "level=0.5,s.m=OFF,s.past[0]=0,s.past[1]=0"


@pytest.mark.parametrize(
    ("limit", "said", "body"),
    [
        ("C_CALL_STEPS", "one call takes more", "while (a != 77) {} return GO;"),
        ("C_STEPS", "at all states and levels", "return a * b % 7 == 0;"),
        ("FUNCTION_MEMORIES", "mostly through calls", "static uint32_t calls; calls++; return GO;"),
        ("FUNCTION_PATHS", "boxes", "return a % 2 && b % 2;"),
        ("C_TOKENS", "tokens", "#define A(x) x x x x x x x x\n@@ A(A(A(A(A(;))))) return GO;"),
    ],
)
def test_work_past_a_limit_is_refused(monkeypatch, limit, said, body):
    monkeypatch.setattr(limits, limit, 5000 if limit == "C_TOKENS" else 1000)
    with pytest.raises(InputError, match=said):
        rules_of(body)


def test_a_long_chain_of_operators_is_an_error_and_no_traceback():
    with pytest.raises(InputError, match="nested too deeply"):
        rules_of("return " + "+".join("a" * 3000) + ";")


def test_rounding_to_a_float_happens_once():
    tie = (1 << 60) + (1 << 36)
    assert [nearest(Fraction(each), 32) for each in (tie, tie + 1)] == [2.0**60, 2.0**60 + 2.0**37]
    assert nearest_multiples(np.array([1006633019]), Fraction(1, 1006632959), 32).tolist() == [1 + 2.0**-23]
    assert answers("return 16777217.000000001f > 16777216 + a;")[0] == "go"
    draw = random.Random(1)
    for number in (
        Fraction(draw.getrandbits(70), 1 + draw.getrandbits(70)) * Fraction(2) ** draw.randint(-1100, 900)
        for _ in range(500)
    ):
        assert nearest(number, 64) == float(number)


WORDS = [
    *"(){}[];,*&#?:.=-\"'\\\n",
    "/*",
    "##",
    "...",
    "->",
    "0",
    "1e999",
    "9" * 30,
    "\0",
    "é",
    "#if ",
    "#endif\n",
    "#else\n",
]
WORDS += [f" {word} " for word in ("static", "const", "struct", "enum", "typedef", "void", "sizeof", "case 1:", "int")]
WORDS += [
    f" {word} " for word in ("default:", "break", "return", "while (1)", "a", "f", "#define", "#include", "float")
]
WORDS += [f" {word} " for word in ("[]", "(void)", "{}", "_Static_assert(1)", "defined", "NULL", "p0_state", "p0_rows")]


def damaged(text, draw):
    for _ in range(draw.randint(1, 3)):
        at, other = draw.randrange(len(text)), draw.randrange(len(text))
        at = text.find(" ", at) if draw.random() < 0.7 else at
        piece = draw.choice([draw.choice(WORDS), text[other : other + draw.randint(1, 30)], ""])
        text = text[:at] + piece + text[at + draw.choice([0, 0, 1, 4, 20]) :]
    return text


def test_damaged_text_is_read_or_refused(monkeypatch):
    monkeypatch.setattr(limits, "C_CALL_STEPS", 5000)
    monkeypatch.setattr(limits, "C_STEPS", 20_000)
    samples = [source(each[-1]) for each in GO_FROM + UNDEFINED + REFUSED + DEPENDING]
    draw, outcomes = random.Random(0), set()
    for seed in range(int(os.environ.get("MEGCERT_C_DAMAGE", 150))):
        text = draw.choice(samples)
        if seed % 25 == 0:
            text = HEADERS + "#define K(e) (e)\n" + Writer(seed).program().replace("@", "p0_").replace("p0_f(", "f(")
        text = text[:90] + damaged(text[90:], draw)
        try:
            outcomes.add(type(CKind(text, "f", draw.choice([16, 32])).bound(game())))
        except InputError:
            outcomes.add(InputError)
        except Exception as error:
            raise AssertionError(text) from error
    assert len(outcomes) == 2
