"""`tune` and `size --controller`, against checking each value and each cap in turn."""

import codecs
import re
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import NamedTuple

import pytest

import megcert
from arena import efforts
from arena.errors import LimitReached
from megcert import Between, Game, InputError, Strategy, check, size, tune, verify
from megcert.models.asking import Given, posed
from megcert.strategies.strategy import kind_of
from megcert.synthesis.candidates import Narrowing


class Hour(NamedTuple):
    hour: int
    heat: int


def _moves(state):
    then = Hour((state.hour + 1) % 3, (state.hour + 1) % 3 - 2)
    yield "idle", {"battery": Between(-2 - state.hour, -1)}, then
    if state.hour < 2:
        yield "gen", {"battery": 3}, then


SITE = megcert.explore(Hour(0, -2), _moves, dimensions={"battery": {"cap": 9}})
# Resting at a gives 5, and a trip to b costs 5.
TRIPS = Game([("a", 1), ("b", 2)], [("a", "a", [5]), ("a", "b", [0]), ("b", "a", [-5])], ["x"])


@pytest.fixture
def table(tmp_path):
    def written(*rows, header="state,when,action"):
        (path := tmp_path / "holes.csv").write_text("\n".join([header, *rows, ""]))
        return path

    return written


def accepts(game, path, **question):
    kind = kind_of(megcert.load(path))
    return kind.judged(posed(game, Given(**question)), 1).accepted


@pytest.mark.parametrize(
    ("when", "values", "question"),
    [
        ("battery < ?", range(11), {}),
        ("battery <= ?", range(11), {"sensor_error": [1], "credit": [Between(4, 9)]}),
        ("battery < ? + 2*hour", range(11), {}),
        ("battery < ?*hour", range(11), {}),
        ("10*battery/3 < ?", range(32), {}),
        ("battery < 7 - ?", range(8), {}),
        ("heat <= ?", range(-2, 2), {}),
        ("hour < ? & battery < ?", range(10), {}),
        ("battery = ?", range(11), {}),
    ],
)
def test_the_values_are_the_first_that_check_accepts(table, when, values, question):
    def is_accepted(filled):
        numbers = iter(filled)
        text = re.sub(r"\?", lambda _: str(next(numbers)), when)
        return accepts(SITE, table(f"*,{text},gen", "*,,idle"), **question)

    least = next(filter(is_accepted, product(values, repeat=when.count("?"))), None)
    result = tune(SITE, table(f"*,{when},gen", "*,,idle"), **question)
    assert (result.verdict, result.least) == (("win", True) if least else ("lose", False))
    assert (result.values and tuple(result.values.values())) == least


def test_holes_count_from_left_to_right_and_a_name_is_one_number(table):
    rows = "*,>=?,battery < ?low & hour < ?,gen,why?", "*,,battery < ?low - 1,gen,", "*,,,idle,"
    result = tune(SITE, table(*rows, header="state,heat,when,action,note"))
    assert list(result.values) == ["1", "low", "2"] and check(SITE, result.strategy)
    assert result.to_json()["holes"]["1"] == {"from": -2, "to": 0, "step": 1}


def test_a_hole_moves_in_the_steps_of_its_level(table):
    def moves(_):
        return [("idle", {"x": -0.75}, 0), ("gen", {"x": 0.25}, 0)]

    game = megcert.explore(0, moves, dimensions={"x": {"cap": 2}})
    result = tune(game, table("*,x < ?,gen", "*,,idle"))
    assert result.values == {"1": Fraction(3, 4)} and result.to_json()["values"] == {"1": 0.75}


@pytest.mark.parametrize(
    ("mark", "encoding"), [(b"", "utf-8"), (codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_BE, "utf-16-be")]
)
def test_the_written_table_differs_from_the_users_only_in_its_holes(tmp_path, mark, encoding):
    text = '# Größe? "x\r\nnote;state;when;action\r\n\r\n"a?\r\nb";*;"hour=2 ? false : battery <{}";gen\r\n?;*;;idle'
    (given := tmp_path / "in.csv").write_bytes(mark + text.format("?low").encode(encoding))
    result = tune(SITE, given, output=tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes() == mark + text.format(result.values["low"]).encode(encoding)


def test_the_certificate_is_that_of_the_written_table(cli):
    Path("holes.csv").write_text("state,when,action\n*,x < ?,a\n*,,b\n")
    megcert.save(TRIPS, "site.json")
    flags = "-o", "out.csv", "--certificate", "proof.json", "--report", "page.html", "--json"
    ran = cli("tune", "site.json", "holes.csv", "--cap", 9, *flags)
    assert (ran.status, ran.json["values"], ran.json["least"]) == (0, {"1": 5}, True)
    verified = verify("proof.json", strategy="out.csv", game="site.json")
    assert verified and verified.to_json()["question"] == "check"
    assert "?1 = 5" in Path("page.html").read_text()


@pytest.mark.parametrize("has_guessed", [False, True])
def test_a_limit_gives_neither_a_loss_nor_a_least_value(table, monkeypatch, has_guessed):
    def stopped(self, point, effort):
        if point == (0,) or (has_guessed and effort):
            return tried(self, point, effort)
        raise LimitReached("enough")

    tried = Narrowing._try
    monkeypatch.setattr(Narrowing, "_try", stopped)
    monkeypatch.setattr(efforts, "TURNS_BEFORE_GUESSES", 1)
    result = tune(SITE, table("*,battery < ?,gen", "*,,idle"))
    assert (result.verdict, result.least) == ("win" if has_guessed else "unknown", False) and "enough" in str(result)
    assert not has_guessed or check(SITE, result.strategy)


@pytest.mark.parametrize(
    ("when", "message"),
    [
        ("battery < 3", "has no hole"),
        ("battery < ?a + ?b", r"row 2: one comparison has the holes \?a and \?b"),
        ("floor(battery/2) < ?", "row 2: the values of a hole cannot be followed"),
        ("hour < pow(? + 1; 2)", "row 2"),
        ("batery < ?", "row 2.*did you mean"),
    ],
)
def test_a_hole_that_cannot_be_filled_is_refused(table, when, message):
    with pytest.raises(InputError, match=message):
        tune(SITE, table(f"*,{when},gen", "*,,idle"))


def test_a_larger_cap_may_fail_a_controller_that_reads_the_store(table):
    rules = table("*,x < 3,a", "*,x > 4,b", "*,x = 4,a", "*,,b")
    works = [cap for cap in range(12) if accepts(TRIPS, rules, cap=cap, credit=[8])]
    result = size(TRIPS, controller=rules, credit=[8])
    assert works != list(range(works[0], 12)) and result.to_json()["larger_may_fail"] and "may fail" in str(result)
    assert (result.least_cap, result.cap_upper, result.cap_lower) == (
        works[0],
        works[0],
        works[0] - 1 if works[0] else None,
    )


@pytest.mark.parametrize("error", [None, ["15%"]])
def test_the_least_cap_of_a_function_is_the_first_that_check_accepts(table, error):
    def controller(state, levels):
        return "gen" if state.hour < 2 and levels.battery < 9 and levels.battery != 5 else "idle"

    rules = table("*,battery < 9 & battery != 5,gen", "*,,idle")
    least = next(cap for cap in range(30) if accepts(SITE, rules, cap=cap, sensor_error=error))
    assert size(SITE, controller=controller, sensor_error=error).least_cap == least


def test_a_machine_is_sized_by_its_deepest_fall():
    game = Game([("a", 1), ("b", 1)], [("a", "b", [-1500]), ("a", "a", [-1]), ("b", "a", [2000])], ["x"])
    result = size(game, controller=Strategy(1, {"a": "b"}))
    assert (result.least_cap, result.cap_lower, result.to_json()["larger_may_fail"]) == (1500, 1499, False)
    never = size(game, controller=Strategy(1, {"a": "a"}))
    assert never.certified and never.least_cap is None and "whatever the cap" in str(never)


def test_no_cap_is_said_to_work_only_with_a_proof(table, monkeypatch):
    monkeypatch.setattr(efforts, "CAPS_BEFORE_ANY_CONTROLLER", 1)
    monkeypatch.setattr(efforts, "CAPS_WITHOUT_A_WIN", 10_000_000)
    rules = table("*,x < 1000 & x > 900,a", "*,,b")
    assert size(TRIPS, controller=rules, credit=[20]).certified
    undecided = size(TRIPS, controller=table("*,x = 100000,a", "*,,b"))
    assert not undecided.certified and undecided.cap_upper is None and 0 < undecided.cap_lower < 100000


def test_a_loss_under_every_cap_names_the_credit_that_it_is_from(table):
    game = Game([("a", 1)], [("a", "a", [-1, 0]), ("a", "a", [0, 0])], ["x", "y"])
    rules = table("*,y > 2,a #1", "*,,a #2")
    assert check(game, rules, cap={"x": 1, "y": 5}, credit={"y": 0})
    found = size(game, "x", controller=rules, cap={"y": 5})
    assert "whatever the cap" in str(found) and found.claim.credit == (None, 5)


def test_caps_are_said_to_lose_from_a_full_store_where_a_lower_start_may_win():
    def moves(hour):
        yield "pump", {"tank": 3 - 6 * hour}, 1 - hour
        yield "off", {"tank": -2}, 1 - hour

    def switch(hour, levels):
        return "pump" if levels["tank"] < 9 else "off"

    game = megcert.explore(0, moves, dimensions={"tank": {"overflow": "lose"}})
    assert check(game, switch, cap=5, credit=0)
    assert "every cap up to 8 is proved to lose from a full store" in str(size(game, controller=switch))


def test_a_hole_is_not_compared_with_texts(table):
    game = megcert.explore(("day",), lambda state: [("idle", {"battery": 0}, state)])
    with pytest.raises(InputError, match='a hole is a number, and the values of "v1" are texts'):
        tune(game, table("*,v1 = ?day,idle"))


def test_a_c_function_is_sized_within_the_range_of_its_parameter(tmp_path):
    (path := tmp_path / "rule.c").write_text(
        "enum { IDLE, GEN };\n"
        "int rule(int hour, unsigned char battery) { return hour < 2 && battery < 9 ? GEN : IDLE; }\n"
    )
    found = size(SITE, controller=path, function="rule").least_cap
    assert check(SITE, path, function="rule", cap=found) and not check(SITE, path, function="rule", cap=found - 1)
