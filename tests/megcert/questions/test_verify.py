"""`verify` ties a certificate to a strategy and to a game, and to no others."""

import enum
import json
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import jsonschema
import pytest
from handmade import altered
from samples import CAREFUL, EAGER, EXAMPLES, PROMPT, RELEASES, ROOT, ROVER, SENSOR, WEIGHTS

import megcert
from megcert import Between, verify

FIRST, SECOND = RELEASES / "5bdfe12", RELEASES / "a74ba89"
GRID, GRID_C, GRID_RULES = (EXAMPLES / f"microgrid{ending}" for ending in (".prism", ".c", "-rules.csv"))
COURIER, STORM = EXAMPLES / "courier.toml", EXAMPLES / "courier-storm.json"
SCHEMA = json.loads((ROOT / "megcert" / "formats" / "certificate.schema.json").read_text())


@pytest.fixture
def proof(tmp_path):
    return tmp_path / "proof.json"


def edit(path, changes):
    path.write_text(json.dumps(altered(json.loads(path.read_text()), changes)))


def copy_with(path, folder, old, new):
    text = path.read_text()
    assert old in text
    (copy := folder / f"other{path.suffix}").write_text(text.replace(old, new, 1))
    return copy


def is_another(verification):
    return not verification.valid and "about another controller" in verification.reason


def changed_json(changes):
    def write(path, folder):
        (copy := folder / "other.json").write_text(path.read_text())
        edit(copy, changes)
        return copy

    return write


def changed_text(old, new):
    return lambda path, folder: copy_with(path, folder, old, new)


@pytest.mark.parametrize(
    ("game", "strategy", "keywords", "other"),
    [
        (ROVER, CAREFUL, {}, lambda *_: EAGER),
        (ROVER, EAGER, {}, lambda *_: CAREFUL),
        (ROVER, FIRST / "tree.json", {}, lambda *_: EAGER),
        (GRID, GRID_RULES, {"cap": [2000, 10]}, changed_text("1500", "1510")),
        (GRID, GRID_C, {"cap": [2000, 10], "function": "control"}, changed_text("< ", "<= 10 + ")),
        (COURIER, STORM, {}, lambda *_: CAREFUL),
        (SECOND / "fine.json", SECOND / "steering.json", {}, changed_json({"pace": 12345})),
        (SECOND / "alone.json", SECOND / "walk.json", {}, changed_json({"cycle.0.repeat": 123456789})),
        (FIRST / "parity.pg", FIRST / "parity.sol", {}, changed_text("\n0 0", "\n0 1")),
    ],
    ids=["accepted", "rejected", "tree", "table", "c", "exported", "steering", "walk", "solution"],
)
def test_a_certificate_is_about_its_strategy_and_no_other(proof, tmp_path, game, strategy, keywords, other):
    megcert.check(game, strategy, certificate=proof, **keywords)
    jsonschema.validate(json.loads(proof.read_text()), SCHEMA)
    code = {key: value for key, value in keywords.items() if key == "function"}
    for given in (None, game):
        assert verify(proof, given, strategy=strategy, **code).valid
    assert is_another(verify(proof, strategy=other(strategy, tmp_path), **code))


def test_the_command_exits_with_3_for_another_controller_and_says_where_they_part(cli):
    cli("check", ROVER, CAREFUL, "--certificate", "proof.json")
    own, other = (cli("verify", "proof.json", "--strategy", each, "--json") for each in (CAREFUL, EAGER))
    assert (own.status, own.json["valid"], other.status, other.json["valid"]) == (0, True, 3, False)
    assert 'at "base", the certificate\'s takes "field" and the strategy "upload"' in other.json["reason"]
    assert cli("verify", "proof.json", "--function", "f").status == 2


def test_another_file_s_text_in_the_certificate_does_not_make_it_that_file_s(proof, tmp_path):
    megcert.check(ROVER, EAGER, certificate=(theirs := tmp_path / "theirs.json"))
    megcert.check(ROVER, CAREFUL, certificate=proof)
    edit(proof, {"controllers.0.sources": json.loads(theirs.read_text())["controllers"][0]["sources"]})
    assert 'said to be "rover-eager.json"' in verify(proof).statement
    assert is_another(verify(proof, strategy=EAGER))


def test_another_text_with_the_same_moves_is_the_same_controller(proof, tmp_path):
    megcert.check(GRID, GRID_RULES, cap=[2000, 10], certificate=proof)
    same = copy_with(GRID_RULES, tmp_path, "battery < 1500", "battery < 500 or battery <= 1499")
    assert "its text is not the certificate's" in verify(proof, strategy=same).to_json()["strategy"]


@pytest.mark.parametrize("name", ["machine.json", "rules.csv"])
def test_what_solve_writes_is_what_its_certificate_is_about(cli, name):
    cli("solve", GRID, "--cap", "2000,10", "-o", name, "--certificate", "proof.json")
    assert cli("verify", "proof.json", "--strategy", name).status == 0
    assert cli("verify", "proof.json", "--strategy", GRID_RULES).status == 3


def test_a_certificate_without_a_controller_is_about_none(proof):
    assert "version 1 holds no controller" in verify(SECOND / "rules.proof.json", strategy=SECOND / "rules.csv").reason
    assert "Nothing here says which machine" in verify(SECOND / "rejected.proof.json").statement
    megcert.credits(ROVER, certificate=proof)
    assert "no one controller" in verify(proof, strategy=CAREFUL).reason


def test_a_strategy_over_signals_needs_the_game(proof):
    megcert.check(SENSOR, PROMPT, weights=WEIGHTS, certificate=proof)
    assert verify(proof, SENSOR, strategy=PROMPT, weights=WEIGHTS).valid
    with pytest.raises(megcert.InputError, match="--game"):
        verify(proof, strategy=PROMPT)


MODEL = """mdp
const int LOW = 2; const double HALF = 1/2;
formula need = min(x * LOW, 3) + (x > 0 ? -(-1) : floor(HALF));
label "late" = !(x = 0) & true;
module m x : [0..1]; [rest] true -> (x'=1-x); [work] true -> (x'=1-x); endmodule
rewards "battery" [rest] true : 2; [work] true : -1; endrewards
"""


def test_a_table_is_read_by_the_constants_formulas_and_labels_that_the_certificate_holds(proof, tmp_path):
    (model := tmp_path / "model.prism").write_text(MODEL)
    (table := tmp_path / "rules.csv").write_text("state,when,action\n*,late and battery >= need,work\n*,,rest\n")
    assert megcert.check(model, table, cap=5, certificate=proof).accepted
    assert verify(proof, strategy=table).valid and verify(proof, model).valid
    assert is_another(verify(proof, strategy=copy_with(table, tmp_path, "need", "need + 1")))
    edit(proof, {"model.definitions.LOW": ["1", "int"]})
    assert is_another(verify(proof, strategy=table))
    assert "other variables, constants or labels" in verify(proof, model).reason
    for damage in ({"model.leaving": [7]}, {"model.status": "x"}, {"model.variables.0.values": []}):
        megcert.check(model, table, cap=5, certificate=proof)
        edit(proof, damage)
        assert verify(proof, strategy=table).reason.startswith("malformed model")


class Mode(enum.Enum):
    OFF, PUMP = range(2)


class Hour(NamedTuple):
    at: int


@dataclass(frozen=True)
class Moment:
    hour: Hour


def tank(wrap=Hour, unwrap=lambda hour: hour.at, water=None, **keywords):
    """From hour 0 the tank may leak. At hour 2 it is drawn from."""

    def moves(state):
        at = unwrap(state)
        draw = Between(-11.5, -8.5) if at == 2 else 0
        for mode, flow in ((Mode.OFF, 0), (Mode.PUMP, 20)):
            ends = [(wrap((at + 1) % 3), {"water": draw}), *[(state, {"water": 0})] * (at == 0)]
            yield mode, {"water": flow}, ends

    return megcert.explore(wrap(0), moves, dimensions={"water": {"resolution": 0.5} | (water or {})}, **keywords)


def pumping_below(level, unless=None):
    return lambda state, levels: Mode.PUMP if levels["water"] < level and state != unless else Mode.OFF


@pytest.mark.parametrize(
    ("wrap", "unwrap"),
    [
        (Hour, lambda s: s.at),
        (lambda at: Moment(Hour(at)), lambda s: s.hour.at),
        (int, int),
        (lambda at: (at, "h"), lambda s: s[0]),
    ],
)
def test_a_function_is_called_with_the_model_s_own_states_even_without_the_game(proof, wrap, unwrap):
    game = tank(wrap, unwrap)
    megcert.check(game, pumping_below(30), cap=100, certificate=proof)
    for given in (None, game):
        assert verify(proof, given, strategy=pumping_below(30)).valid
        assert is_another(verify(proof, given, strategy=pumping_below(30.5)))
        assert is_another(verify(proof, given, strategy=pumping_below(30, unless=wrap(1))))


def test_states_that_a_certificate_cannot_hold_need_the_game(proof):
    game = tank(Fraction, int)
    megcert.check(game, pumping_below(30), cap=100, certificate=proof)
    assert verify(proof, game, strategy=pumping_below(30)).valid
    with pytest.raises(megcert.InputError, match="give --game"):
        verify(proof, strategy=pumping_below(30))


ARRIVES = {"reach": lambda hour: hour.at == 2, "chance": "fair"}


@pytest.mark.parametrize(
    ("model", "keywords", "verdict", "words"),
    [
        ({}, {"sensor_error": {"water": 5}, "margins": True}, "accepted", "reads it to within 5"),
        ({}, {"sensor_error": {"water": 25}}, "rejected", "reads it to within 25"),
        ({}, {"credit": {"water": Between(0, 40)}, "margins": True}, "accepted", "credit 0 to 40"),
        ({"water": {"overflow": "lose"}}, {"credit": [10]}, "accepted", "above the cap loses"),
        ({"water": {"overflow": "lose"}}, {"credit": [10], "cap": 45}, "rejected", "above the cap loses"),
        ({"also_from": [Hour(2)]}, {}, "accepted", 'start at "at=0", "at=2"'),
        (ARRIVES, {}, "accepted", "with probability 1"),
        (ARRIVES | {"chance": "opponent"}, {}, "rejected", "the priorities say that the play"),
    ],
)
def test_the_statement_has_each_part_of_the_question(proof, model, keywords, verdict, words):
    megcert.check(game := tank(**model), pumping_below(30), **{"cap": 100} | keywords, certificate=proof)
    jsonschema.validate(json.loads(proof.read_text()), SCHEMA)
    found = verify(proof, game, strategy=pumping_below(30))
    assert (found.verdict, words in found.statement) == (verdict, True)
    assert "steps of 1/2" in found.statement


def test_the_statement_has_what_reading_the_strategy_assumed(proof):
    megcert.check(GRID, GRID_C, function="control", cap=[2000, 10], certificate=proof)
    assert 'assumed    "int has 32 bits"' in verify(proof).statement


@pytest.mark.parametrize(
    ("one", "other", "difference"),
    [
        ({"water": {"overflow": "lose"}}, {}, "overflow"),
        ({}, {"water": {"overflow": "lose"}}, "overflow"),
        ({"also_from": [Hour(1)]}, {}, "initial state"),
        ({"water": {"resolution": 0.25}}, {}, "weights"),
        ({"water": {"refill": lambda hour: hour.at == 1}}, {}, "another game"),
    ],
)
def test_a_game_that_differs_in_a_new_part_is_another_game(proof, one, other, difference):
    megcert.solve(game := tank(**one), cap=100, certificate=proof)
    assert verify(proof, game).valid
    assert difference in verify(proof, tank(**other)).reason


GAME = {"format": "megcert-game", "version": 1, "dimensions": 1, "initial": "a", "also_from": ["b"]}
GAME["states"] = [{"name": "a", "player": 2, "priority": 1, "chance": True}, {"name": "b", "player": 2}]
GAME["edges"] = [{"from": u, "to": v, "weight": [[0, 2]], "action": v} for u, v in ("aa", "ab", "ba", "bb")]


@pytest.mark.parametrize(
    ("changes", "difference"),
    [
        ({"edges.0.weight": [[0, 1]]}, "ranges"),
        ({"states.1.chance": True}, "coins"),
        ({"states.0.chance": False}, "coins"),
        ({"edges.0.action": "c"}, "actions"),
    ],
)
def test_ranges_coins_and_actions_are_compared(proof, tmp_path, changes, difference):
    jsonschema.validate(GAME, json.loads((ROOT / "megcert" / "formats" / "game.schema.json").read_text()))
    (game := tmp_path / "game.json").write_text(json.dumps(GAME))
    megcert.solve(game, certificate=proof)
    assert verify(proof, game).verdict == "win"
    edit(game, changes)
    assert verify(proof, game).reason.endswith(f"other {difference}")
