"""From LTL with costs to a circuit."""

from dataclasses import replace

import pytest
from arbiter import write_arbiter
from hypothesis import given, settings
from hypothesis import strategies as st
from preparing import prepared
from samples import EXAMPLES, needs_spot, parsed, refusal

from arena.errors import Fault
from arena.game import changed
from arena.signals.formulas import fold
from arena.signals.lassos import holds
from megcert import InputError, check, credits, load, save, solve, value
from megcert.explain.words import guard_translation, word_of
from megcert.formats.signals import ltl, spot
from megcert.formats.source import File
from megcert.strategies.strategy import kind_of

pytestmark = needs_spot
SPECIFICATION = 'inputs = ["a"]\noutputs = ["b"]\n{}guarantees = ["{}"]\n'
BINARY = ["&", "|", "->", "<->", "xor", *"URWM"]
formulas = st.recursive(
    st.sampled_from(["a", "b", "true"]),
    lambda inner: st.one_of(
        st.tuples(st.sampled_from("!XFG"), inner).map(" ".join),
        st.tuples(inner, st.sampled_from(BINARY), inner).map(" ".join),
        inner.map("({})".format),
    ),
    max_leaves=5,
)


def spelled(text, precedence=ltl.USUAL):
    return fold(
        ltl.parse(text, "abc", str, precedence), str, lambda symbol, *operands: f"{symbol}({','.join(operands)})"
    )


def read_alike(text):
    import spot as theirs

    def infix(symbol, *operands):
        return "(" + f" {symbol} ".join(operands if len(operands) > 1 else ["", *operands]) + ")"

    bracketed = fold(ltl.parse(text, "abc", str), lambda atom: str(atom).lower(), infix)
    return theirs.formula(bracketed) == theirs.formula(text)


def test_precedence_follows_each_syntax():
    assert spelled("a | b & c -> GFa U b U c") == "->(|(a,&(b,c)),U(G(F(a)),U(b,c)))"
    assert spelled("a=1 + b=0 * c -> a U b U c", ltl.WRING) == "->(&(|(a,!(b)),c),U(U(a,b),c))"
    assert spelled("[]<>a && X[2] b") == "&(G(F(a)),X(X(b)))"


@settings(max_examples=150)
@given(formulas)
def test_formulas_read_as_spot_reads_them(text):
    assert read_alike(text)


def test_every_pair_of_operators_binds_as_in_spot():
    assert [(x, y) for x in BINARY for y in BINARY if not read_alike(f"a {x} b {y} c")] == []


@settings(max_examples=25)
@given(st.lists(formulas, min_size=1, max_size=3), st.randoms(use_true_random=True))
def test_the_translation_agrees_with_the_formula_on_random_lassos(parts, draw):
    game = parsed(SPECIFICATION.format("", '", "'.join([*parts, "G(a -> F b)", "GF !b"])))
    for _ in range(40):
        guard_translation(
            game, game.rounds, *([draw.randrange(4) for _ in range(draw.randint(least, 4))] for least in (0, 1))
        )


def test_the_guard_notices_a_wrong_translation():
    game = parsed(SPECIFICATION.format("", "G(a -> b)"))
    game = changed(game, rounds=replace(game.rounds, formula=ltl.parse("true", "ab", str)))
    with pytest.raises(Fault, match="disagree on the word"):
        check(game, parsed("aag 1 1 0 1 0\n2\n0\ni0 a\no0 b\n")).to_json()


@pytest.mark.parametrize("name", ["arbiter.toml", "greenhouse.toml"])
def test_the_examples_controllers_satisfy_their_formulas_on_sampled_lassos(name, tmp_path):
    save(solve(game := load(EXAMPLES / name)).strategy, tmp_path / "circuit.aag")
    circuit = load(tmp_path / "circuit.aag")
    assert check(game, circuit)
    unrolling = kind_of(circuit).unrolling(prepared(game))
    for seed in range(50):
        word = word_of(game, game.initial, unrolling.sample(seed).walk)
        lasso = ([game.rounds.signals.values(r.letter) for r in part] for part in (word.prefix, word.cycle))
        assert holds(game.rounds.formula, *lasso)


ARBITERS = [
    (2, "-1.2", 7),
    (2, "-1.02", 149),
    (2, "-1.002", 1499),
    (3, "-2.2", 19),
    (4, "-3.2", 12),
    (5, "-4.2", 29),
    (6, "-5.2", 17),
]


@pytest.mark.parametrize("thrifty", [False, True])
@pytest.mark.parametrize(("clients", "threshold", "credit"), ARBITERS)
def test_the_arbiter_table(tmp_path, clients, threshold, credit, thrifty):
    game, further = load(write_arbiter(tmp_path, clients, threshold, thrifty=thrifty)), [1] * clients * thrifty
    at, below = (credits(game, cap=[cap, *further], certify=clients < 4) for cap in (credit, credit - 1))
    assert at.credits and not below.credits


def test_two_clients_cannot_reach_minus_one(tmp_path):
    solution = solve(game := load(write_arbiter(tmp_path, 2, "-1")))
    save(solution.strategy, tmp_path / "environment.hoa")
    assert solution.verdict == "lose" and check(game, tmp_path / "environment.hoa").player == 2
    for best in (value(game), value(EXAMPLES / "arbiter.toml")):
        assert (best.value, best.attained) == (-1, False)


def test_six_clients_are_decided_without_bounds(tmp_path):
    assert solve(write_arbiter(tmp_path, 6, "-5.2")).verdict == "win"


def test_acacia_assumptions_are_global_and_units_are_skipped():
    text = "[spec_unit a]\nassume G(F(req=0));  # a comment;\n[spec_unit b]\nG(F((req=0) *\n (ack=1)));\n"
    text += "group_order = (a b);\n"
    part = File("part", b".inputs req\n.outputs ack\n")
    assert [solve(parsed(spec, part=part)).verdict for spec in (text, text.replace("assume", "#"))] == ["win", "lose"]
    assert "line 5, column 3" in refusal(text.replace("ack", "ak"), part=part)
    assert "needs a .part file" in refusal(text)


def test_who_moves_first_matters_to_solving_and_to_circuits():
    wire = parsed("aag 1 1 0 1 0\n2\n2\ni0 a\no0 b\n")
    second, first = (SPECIFICATION.format(line, "{}") for line in ("", 'first = "controller"\n'))
    assert [solve(parsed(spec.format("G(a <-> b)"))).verdict for spec in (second, first)] == ["win", "lose"]
    assert check(parsed(second.format("true")), wire)
    assert "depends on the same round" in str(check(parsed(first.format("true")), wire))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            SPECIFICATION.format("", "G(a -> F c)"),
            'guarantees[0] "G(a -> F c)", column 10: the signal "c" is not declared',
        ),
        (SPECIFICATION.format("", "G(a -> )"), "column 8: an operand is missing"),
        (SPECIFICATION.format("", "X[1:2] a"), "X takes one count"),
        (SPECIFICATION.format("", "(a"), 'column 1: this "(" is never closed'),
        (SPECIFICATION.format("", "a").replace('"b"', '"a"'), 'the signal "a" is declared twice'),
        (SPECIFICATION.format('first = "system"\n', "a"), "first: found"),
        (SPECIFICATION.format("", "!" * 30_000 + "a"), "more than 20,000 symbols"),
    ],
    ids=range(7),
)
def test_errors_name_the_formula_and_the_column_or_the_signal(text, message):
    assert message in refusal(text)


def test_without_spot_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr(spot, "spot_is_installed", lambda: False)
    with pytest.raises(InputError, match=r"megcert\[ltl\].*HOA"):
        load(EXAMPLES / "arbiter.toml")


def test_a_formula_on_the_command_line(cli):
    assert (
        cli("solve", "--ltl", "G(r -> F g) & GF !g", "--ins=r", "--outs=g", "-o", "m.hoa", "--expect", "win").status
        == 0
    )
    assert "Spot's translation" in cli("check", "--ltl", "G(r -> Fg)", "--outs", "g", "m.hoa").out
    assert cli("solve", "--ltl", "G(g <-> X r)", "--ins", "r", "--json").json["verdict"] == "lose"


def test_a_misspelt_signal_is_not_handed_to_the_other_player(cli):
    ran = cli("solve", "--ltl", "G(grant <-> X request)", "--ins", "requets")
    assert ran.status == 2 and '"request"' in ran.err


@pytest.mark.parametrize("order", ["group_order = FLAT\n", "group_order = (a\n b);\n"])
def test_an_order_of_units_swallows_no_formula(order):
    part = File("part", b".inputs: req\n.outputs ack\n.values_i\n")
    assert solve(parsed(f"G(ack=1);\n{order}G(req=1)", name="spec.ltl", part=part)).verdict == "lose"


def test_a_word_that_may_be_an_operator_and_a_signal_is_not_guessed(cli):
    formula = "--ltl", "G(Fault <-> alarm)", "--outs", "alarm"
    assert (
        cli("solve", *formula).status == 2 and cli("solve", *formula, "--ins", "Fault", "--expect", "win").status == 0
    )
    assert "outputs     g1" in cli("solve", "--ltl", "G(r -> Fg1)", "--ins", "r").out
