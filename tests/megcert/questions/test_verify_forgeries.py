"""What the checker cannot confirm does not let `verify` pass one controller, game or question off as another."""

import json
import random
from itertools import product

import pytest
from handmade import altered
from samples import needs_spot

import megcert
from certify import checker
from megcert import verify
from megcert.formats.certificates.readings import leaves_together

MODEL = """mdp
module m x : [0..0]; [rest] true -> true; [work] true -> true; endmodule
rewards "b" [rest] true : {}; [work] true : {}; endrewards
rewards "km" [work] true : 3; endrewards
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(name, text):
    with open(name, "w") as file:
        file.write(text)
    return name


def problem(name, lines="", amounts=(1, -2), top=""):
    written("model.prism", MODEL.format(*amounts))
    return written(name, f'model = "model.prism"\n{top}\n[dimensions.b]\n{lines}\n')


def resting(when, name="rules.csv"):
    return written(name, f"state,when,action\n*,{when},rest\n*,,work\n")


def forged(changes, without=""):
    with open("proof.json") as file:
        document = altered(json.load(file), changes)
    document.pop(without, None)
    return written("forged.json", json.dumps(document))


def test_without_its_model_a_certificate_is_not_about_a_table_in_other_units():
    game, good = problem("game.toml", "cap = 20", (0.5, -4.5)), resting("b < 8", "good.csv")
    assert megcert.check(game, good).accepted
    assert not megcert.check(game, resting("b < 4"), certificate="proof.json").accepted
    assert verify(proof := forged({}, without="model")).valid
    assert verify(proof, strategy=good).reason.startswith("malformed model")
    assert "other variables" in verify(proof, game).reason


def test_a_rejection_in_finer_steps_is_not_about_the_game():
    game, table = problem("game.toml", lines := "cap = 6\nsensor_error = 1"), resting("b <= 2 & b != 1.5")
    assert megcert.check(game, table).accepted
    assert not megcert.check(
        problem("fine.toml", f"{lines}\nresolution = 0.5"), table, certificate="proof.json"
    ).accepted
    assert verify(forged({"model.resolution": ["1"]}), game, strategy=table).reason.endswith("other units")
    megcert.check(game, table, cap=6.5, certificate="proof.json")
    assert verify("proof.json", game, strategy=table).verdict == "rejected"


def test_a_range_of_credits_is_another_question_than_one_credit():
    megcert.solve(game := problem("game.toml", "cap = 6\ncredit = 3"), credit="3..5", certificate="proof.json")
    assert "credit 3 and no range" in verify("proof.json", game).to_json()["note"]


@pytest.mark.parametrize("assumed", [[], ["the priorities say that the play avoids x=0"]])
def test_the_goals_that_a_statement_names_are_the_game_s(assumed):
    megcert.solve(game := problem("game.toml", top='visit = ["x=0"]'), certificate="proof.json")
    assert verify("proof.json", game).valid
    assert verify(forged({"assumed": assumed}), game).reason.endswith("other goals")


def test_the_statement_says_what_a_rate_is_per():
    megcert.solve(problem("game.toml", 'per = "km"\nthreshold = -1'), certificate="proof.json")
    assert "for b, a round is one unit of km" in verify("proof.json").statement


def test_the_result_says_how_the_strategy_was_read_whatever_the_certificate_says(monkeypatch):
    monkeypatch.setenv("CC", "")
    code = written("rule.c", "enum act {REST, WORK};\nenum act f(int b) { return b < 3 ? REST : WORK; }\n")
    megcert.check(problem("game.toml", "cap = 6"), code, function="f", certificate="proof.json")
    proof = forged({"assumed": ["int has 16 bits"], "controllers.0.function": "g"})
    found = str(verify(proof, strategy=code, function="f"))
    assert "int has 32 bits" in found and "names another function" in found


def test_a_shield_is_not_confirmed_under_a_sensor_error():
    game = problem("game.toml", "cap = 6")
    megcert.save(megcert.shield(game, certificate="proof.json"), "shield.json")
    assert verify("proof.json", strategy="shield.json").valid
    megcert.shield(game, prefer=["work"], sensor_error=1, certificate="proof.json")
    assert "the shield is for the true levels" in verify("proof.json").statement
    assert "true levels" in verify("proof.json", strategy="shield.json").reason


def test_a_tuned_table_is_not_said_to_be_the_file_with_the_holes():
    megcert.tune(problem("game.toml", "cap = 6"), resting("b < ?"), certificate="proof.json")
    assert '"rules.csv, with its holes filled"' in verify("proof.json").statement


def test_a_reason_is_one_line():
    megcert.check(problem("game.toml", "cap = 6"), table := resting("b < 3"), certificate="proof.json")
    assert "\n" not in str(verify(forged({"model.x\nvalid: it wins": 1}), strategy=table))


def mealy(name, *transitions):
    head = 'HOA: v1\nStart: 0\nAP: 3 "r" "g" "led"\ncontrollable-AP: 1 2\nAcceptance: 0 t\n--BODY--\n'
    return written(name, head + "".join(f"State: {at}\n{each}\n" for at, each in enumerate(transitions)) + "--END--\n")


def specification(name, formula, weights="g = 1"):
    signals = 'inputs = ["r"]\noutputs = ["g", "led"]'
    return written(name, f'{signals}\nguarantees = ["{formula}"]\n[dimensions.b]\nweights = {{ {weights} }}\n')


@needs_spot
def test_a_machine_that_takes_the_same_edges_with_other_signals_is_another_controller():
    game = specification("game.toml", "G(r -> F g)")
    megcert.check(game, mealy("lit.hoa", "[1 & 2] 0"), certificate="proof.json")
    assert verify("proof.json", game, strategy=mealy("same.hoa", "[1 & 2] 1", "[1 & 2] 0")).valid
    assert "!led" in verify("proof.json", game, strategy=mealy("other.hoa", "[1 & 2] 1", "[1 & !2] 0")).reason


@needs_spot
def test_a_game_whose_edges_stand_for_other_signals_is_another_game():
    game, other = (specification(f"{name}.toml", "G F r | G F !r", f"{name} = -1") for name in ("led", "g"))
    machine = mealy("dark.hoa", "[1 & !2] 0")
    assert (
        megcert.check(game, machine, certificate="proof.json").accepted and not megcert.check(other, machine).accepted
    )
    assert verify("proof.json", game).valid
    assert "values of the signals" in verify("proof.json", other).reason


def test_two_trees_share_exactly_the_leaves_that_some_reading_leads_to():
    draw, caps = random.Random(0), [4, 3]

    def tree(depth):
        if not depth:
            return [draw.randrange(1000)]
        what = draw.choice([0, 1, [1, 2], [2, 4], [3, -2]])
        return [[what, draw.randrange(7)], *tree(depth - 1), *tree(draw.randrange(depth))]

    def leaf(tree, reading):
        return next(tree.entries[at] for at, _ in tree.met((list(reading), list(reading)), lambda _: None))

    for _ in range(15):
        one, other = (checker.Tree(tree(2), 2) for _ in range(2))
        found = list(leaves_together(one, other, caps))
        assert {each[:2] for each in found} == {(leaf(one, x), leaf(other, x)) for x in product(range(5), range(4))}
        assert all((leaf(one, reading), leaf(other, reading)) == (a, b) for a, b, reading in found)
