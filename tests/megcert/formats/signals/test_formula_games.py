"""Checking with monitors and the translation for synthesis, against the plain translation."""

import random

import pytest
from preparing import prepared
from samples import CASES, needs_spot, parsed

from arena import efforts
from arena.claim import Claim
from arena.errors import Fault
from arena.signals.formulas import Token
from megcert import check, load, minimize, save, solve, verify
from megcert.explain.words import guard_translation
from megcert.formats.signals import cases, formula_games, translation, windows
from megcert.questions import formula_games as questions
from megcert.questions.monitor_evidence import covering_of_plays
from megcert.strategies.strategy import kind_of

pytestmark = needs_spot
COSTS = '[dimensions.fuel]\nweights = { b = -2, "!b" = 1, a = 1 }\n'
LATE = "--ltl", "G(door -> X[18] lamp)", "--ins", "door", "--outs", "lamp"
LARGE = "G(a -> F b) & G(b -> X(!b | X !b)) & (GF a -> GF !b) & G(a & X a -> F !b)"


def specification(formula, rest="", first="environment"):
    return f'inputs = ["a"]\noutputs = ["b"]\nfirst = "{first}"\nguarantees = ["{formula}"]\n{rest}'


def random_formula(draw, depth):
    if depth == 0:
        return draw.choice(["a", "b", "!a", "!b", "X b", "X a"])
    if draw.random() < 0.45:
        return f"{draw.choice('!XFGG')}({random_formula(draw, depth - 1)})"
    operator = draw.choice(["&", "&", "|", "->", "<->", "xor", *"URWM"])
    return f"({random_formula(draw, depth - 1)}) {operator} ({random_formula(draw, draw.randrange(depth))})"


def random_circuit(draw, reads, sets, sees):
    """Two latches, one perhaps without a reset value. The output is a gate, on the input too if the circuit sees it."""
    any_of = lambda literals: draw.choice(literals) ^ draw.randrange(2)  # noqa: E731
    latches = f"4 {any_of([2, 4, 6, 8])} {draw.choice([0, 0, 1, 4])}\n6 {any_of([2, 4, 8])}"
    gate = f"8 {any_of([2, 4] if sees else [4])} {any_of([0, 4, 6])}"
    return parsed(f"aag 4 1 2 1 1\n2\n{latches}\n{any_of([8])}\n{gate}\ni0 {reads}\no0 {sets}\n")


@pytest.mark.parametrize("seed", range(8))
def test_monitors_give_the_verdict_and_the_credit_of_the_automaton(seed, monkeypatch):
    for module, name, value in ((cases, "_SMALL", seed % 4), (windows, "_WIDE", 1 + seed % 2)):
        monkeypatch.setattr(module, name, value)  # so that small formulas are split as large ones are
    draw, verdicts = random.Random(seed), set()
    formula = f"({random_formula(draw, 3)}) {draw.choice(['|', '->', '<->'])} G({random_formula(draw, 2)})"
    text = specification(formula, COSTS * (seed % 3 > 0))
    whole, bare = parsed(text), parsed(text, untranslated=True)
    for player, names in ((1, "ab"), (2, "ba")):
        game = formula_games.watched(bare, kind_of(random_circuit(draw, *names, sees=False)))
        for _ in range(12):
            kind = kind_of(random_circuit(draw, *names, sees=player == 1 or draw.random() < 0.1))
            claim = draw.choice([Claim(), Claim(credit=(2,)), Claim(cap=(1,))]) if whole.dimensions else Claim()
            ours, theirs = (kind.judged(prepared(each, claim), 2).judgement for each in (game, whole))
            assert (ours.accepted, ours.credit) == (theirs.accepted, theirs.credit), formula
            assert covering_of_plays(prepared(game, claim), kind, ours.accepted).parts
            verdicts.add(ours.accepted)
    assert False in verdicts


def test_leaving_out_monitors_changes_no_verdict(monkeypatch):
    monkeypatch.setattr(efforts, "GUESSING_MONITORS", -1)
    monkeypatch.setattr(cases, "_SMALL", 1)
    text = specification("(GF a | FG b) & GF !b & G(b -> X X a) & G(a | !b)")
    whole, bare = parsed(text), parsed(text, untranslated=True)
    for circuit, wins in (("1 1 0 1 0\n2\n0", True), ("2 1 1 1 0\n2\n4 2\n5", False)):
        kind = kind_of(parsed(f"aag {circuit}\ni0 b\no0 a\n"))
        for game in (formula_games.watched(bare, kind), whole):
            assert kind.judged(prepared(game), 1).judgement.accepted == wins


def test_a_monitor_stops_once_it_owes_what_an_invariant_forbids():
    kind = kind_of(parsed("aag 2 1 1 1 0\n2\n4 2\n5\ni0 b\no0 a\n"))
    bare = parsed(specification("G(a -> X[12] b) & G(!a | X a | X X !a) & G !b"), untranslated=True)
    assert kind.product(prepared(formula_games.watched(bare, kind))).size < 12


def test_a_circuit_is_checked_without_the_automaton_of_a_long_delay(cli, monkeypatch):
    monkeypatch.setattr(formula_games, "translate", None)
    assert cli("check", *LATE, CASES / "always-on.aag").status == 0
    ran = cli("check", *LATE, CASES / "echo-upper.aag", "--json", "--play", "play.vcd", "--report", "report.html")
    word = ran.json["counterexample"]["word"]
    rounds = word["prefix"] + word["cycle"] * 20
    assert ran.status == 3 and any(
        now["door"] and not then["lamp"] for now, then in zip(rounds, rounds[18:], strict=False)
    )


@pytest.mark.parametrize(("circuit", "verdict"), [("always-on.aag", "accepted"), ("echo-upper.aag", "rejected")])
def test_without_an_automaton_the_certificate_is_about_the_product(cli, monkeypatch, circuit, verdict):
    monkeypatch.setattr(questions, "_TRANSLATING_SECONDS", 0.01)
    assert "monitors" in cli("check", *LATE, CASES / circuit, "--certificate", "c.json", "--smt2", "c.smt2").out
    found = cli("verify", "c.json", "--json").json
    assert found.items() >= {"valid": True, "verdict": verdict}.items()
    assert "product with the formula's monitors" in found["statement"] and "the signals satisfy" in found["statement"]


@pytest.fixture
def large(tmp_path):
    (path := tmp_path / "large.toml").write_text(specification(LARGE, COSTS))
    return path


def test_where_the_automaton_is_at_hand_the_certificate_is_about_the_specification(large, tmp_path, monkeypatch):
    monkeypatch.setattr(questions, "_TRANSLATING_SECONDS", 60)
    save(solve(large).strategy, circuit := tmp_path / "circuit.aag")
    assert check(large, circuit, certificate=tmp_path / "c.json")
    assert verify(tmp_path / "c.json", game=large).valid


def test_the_game_of_a_check_with_monitors_still_has_its_formula(tmp_path):
    (path := tmp_path / "lost.toml").write_text(specification(f"{LARGE} & G(b <-> X a)"))
    result = check(path, parsed("aag 1 1 0 1 0\n2\n2\ni0 a\no0 b\n"))
    assert result.game.rounds.watch and solve(result.game).verdict == "lose"


def test_the_formula_is_evaluated_on_each_counterexample():
    kind = kind_of(parsed("aag 1 1 0 1 0\n2\n0\ni0 a\no0 b\n"))
    game = formula_games.watched(parsed(specification("G(a -> F b)"), untranslated=True), kind)
    game.rounds.formula[:] = [Token("atom", True)]
    with pytest.raises(Fault, match="disagree on the word"):
        kind.judged(prepared(game), 1)


@pytest.mark.parametrize("seed", range(5))
def test_the_translation_for_synthesis_keeps_the_language(seed, monkeypatch):
    monkeypatch.setattr(translation, "_TINY", 0)
    draw = random.Random(seed)
    game = parsed(specification(" & ".join(f"({random_formula(draw, 3)} | GF a)" for _ in range(seed % 3 + 1))))
    assert game.names[0] == "s0"
    for _ in range(200):
        lasso = ([draw.randrange(4) for _ in range(draw.randint(least, 5))] for least in (0, 1))
        guard_translation(game, game.rounds, *lasso)


def test_a_strategy_that_names_the_plain_translations_states_still_fits(cli, large):
    assert cli("solve", large, "--initial", "q0", "-o", "plain.json").status == 0
    game, strategy = load(large), load("plain.json")
    assert game.names[0] == "s0" and strategy.moves[0]["state"].startswith("q")
    assert check(game, strategy) and minimize(game, strategy, timeout=60).verdict == "win"
    assert set(strategy.reactor(game)({"a": True})) == {"b"}
    assert cli("convert", "plain.json", "plain.aag", "--game", large).status == 0
    assert [cli("check", large, name).status for name in ("plain.json", "plain.aag")] == [0, 0]


def test_nested_untils_are_solved(cli):
    formula = "(((((((a U b) U c) U d) U e) U f) U h) U k) <-> G F ok"
    assert cli("solve", "--ltl", formula, "--outs", "ok", "--timeout", 60, "--json").json["verdict"] == "win"
