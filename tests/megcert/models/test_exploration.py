"""`explore` reads what a Python function says, and explains what it cannot read."""

import enum
import gc
import traceback
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import pytest

from arena import limits
from megcert import InputError, explore
from megcert.questions import explore as question


class Cell(NamedTuple):
    x: int
    y: int


class Mode(enum.Enum):
    DAY = 1
    NIGHT = 2


@dataclass(frozen=True)
class Rover:
    mode: Mode
    loaded: bool
    seen: frozenset


def going_to(*outcomes, weights=None):
    return lambda state: [("go", weights or {}, list(outcomes))]


@pytest.mark.parametrize(
    ("states", "names"),
    [
        ([Cell(0, 0), (1, 2)], ["x=0,y=0", "x=1,y=2"]),
        ([(0, "a"), (1, "b,c")], ["v1=0,v2=a", "v1=1,v2='b,c'"]),
        (["home", "away"], ["home", "away"]),
        ([0, 10**30], ["state=0", f"state={10**30}"]),
        ([(0, 1), "crash"], ["(0,1)", "crash"]),
        (
            [Rover(Mode.DAY, True, frozenset("ba")), Rover(Mode.NIGHT, False, frozenset())],
            ["mode=DAY,loaded=true,seen={a,b}", "mode=NIGHT,loaded=false,seen={}"],
        ),
    ],
)
def test_states_are_named_by_their_variables(states, names):
    assert list(explore(states[0], going_to(states[1])).names) == names


def test_positions_are_x_and_y_or_the_users():
    assert explore(Cell(0, 0), going_to(Cell(1, 2))).positions.tolist() == [[0, 0], [1, 2]]
    assert explore(0, going_to(1), position=lambda x: (x / 2, 7)).positions.tolist() == [[0, 7], [0.5, 7]]


def test_decimal_weights_are_exact_and_may_be_changed_after_they_are_given():
    def moves(x):
        weights = {}
        for at, weight in enumerate([0.1, Decimal("0.25"), Fraction(1, 3), 2]):
            weights["fuel"] = weight * (1 - x)
            yield at, weights, 1

    game = explore(0, moves)
    assert game.model.scale == (60,) and game.weight[:, 0].tolist() == [6, 15, 20, 120, 0, 0, 0, 0]
    assert list(game.actions[:4]) == ["0", "1", "2", "3"]


def test_a_long_counter_keeps_each_steps_weights():
    def moves(x):
        yield "up", {"e": x}, [((x + 1) % 1500, {"late": x // 2}) if x > 600 else x + 1]

    game = explore(0, moves)
    assert game.weight.tolist() == [[x, x // 2 if x > 600 else 0] for x in range(1500)]


def test_an_error_in_the_function_keeps_its_traceback_and_names_the_state():
    def faulty_moves(at):
        yield "east", {"fuel": 1 // (3 - at.x)}, Cell(at.x + 1, 0)

    with pytest.raises(ZeroDivisionError) as caught:
        explore(Cell(0, 0), faulty_moves)
    told = "".join(traceback.format_exception(caught.value))
    assert "in faulty_moves" in told and "Cell(x=3, y=0)" in told and gc.isenabled()
    with pytest.raises(TypeError) as caught:
        explore(Cell(0, 0), going_to(Cell(1, 0)), visit=lambda at: at.x and len(at.x))
    assert "Cell(x=1, y=0)" in caught.value.__notes__[0]


def test_the_limit_names_the_variable_that_keeps_growing():
    def moves(at):
        yield "on", {}, Cell(1 - at.x, at.y + 1)

    with pytest.raises(InputError, match=r"more than 1,000 states; y \(from 0 to \d+\) keeps growing"):
        explore(Cell(0, 0), moves, limit=1000)


def test_too_many_edges_are_refused_while_exploring_and_not_one_too_soon(monkeypatch):
    asked = []

    def moves(at):
        asked.append(at)
        yield "sure", {}, (at + 1) % 2000
        yield "unsure", {}, [at, (at + 1) % 2000]

    monkeypatch.setattr(limits, "EDGES", 8000)
    assert len(explore(0, moves).source) == 8000
    monkeypatch.setattr(limits, "EDGES", 3500)
    with pytest.raises(InputError, match="a game of more than 3,500 edges"):
        explore(0, moves)
    assert len(asked) < 2000 + 1100


def test_progress_is_shown_and_then_wiped(capsys, monkeypatch):
    monkeypatch.setattr(question, "_QUIET_SECONDS", 0)
    explore(0, lambda x: [("up", {}, (x + 1) % 2000)], progress=True)
    assert "explored 1,024 of 1,025 states" in (shown := capsys.readouterr().err) and shown.endswith(" \r")


@pytest.mark.parametrize(
    ("moves", "options", "words"),
    [
        (lambda x: None, {}, "returned"),
        (lambda x: [], {}, "there is no action"),
        (lambda x: [("go", x)], {}, "yield (action, weights, outcome)"),
        (lambda x: [("go", x, {"fuel": 1})], {}, "yield (action, weights, outcome)"),
        (lambda x: [("go", {}, [[x]])], {}, "is not hashable"),
        (lambda x: [("go", {}, iter([x])) for _ in [x + 0]], {}, "is an iterator"),
        (lambda x: [("", {}, x)], {}, "name is empty"),
        (lambda x: [("go", {}, x), ("go", {}, x)], {}, 'action "go": the action is given twice'),
        (going_to(), {}, "the list of outcomes is empty"),
        (going_to(0, weights={"fuel": "much"}), {}, 'action "go": "much" is not a number'),
        (going_to(0, weights={"fuel": float("nan")}), {}, "is not a number"),
        (going_to(0, weights={"fuel": 0.1 + 0.2}), {}, "looks like a rounded result"),
        (going_to(0, weights={1: 1}), {}, "name each dimension by a string"),
        (going_to(0, weights={"feul": 1}), {"dimensions": ["fuel"]}, 'did you mean "fuel"?'),
        (going_to(0, weights={"fuel": 1}), {"dimensions": {"feul": {"cap": 1}}}, 'did you mean "fuel"?'),
        (going_to(0, weights={"a": 1, "b": -1}), {"dimensions": {"a": {"per": "b"}}}, "which is negative"),
        (going_to(0), {"dimensions": {"fuel": {"refill": bool, "threshold": 1}}}, "has no mean payoff"),
        (going_to(0), {"avoid": {1, 2}}, "avoid: 1 is not a function"),
        (going_to(0), {"guarantees": "GF hom", "labels": {"home": bool}}, 'did you mean "home"?'),
        (going_to(0), {"position": lambda x: x}, "two finite numbers"),
    ],
)
def test_what_cannot_be_read_is_refused_with_the_cause(moves, options, words):
    with pytest.raises(InputError) as caught:
        explore(0, moves, **options)
    assert words in str(caught.value)
