"""A Python controller is judged as it will be called: on the user's own states, actions, memories and numbers."""

import contextlib
import copy
import dataclasses
import enum
import gc
import itertools
import json
import pickle
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pytest

from megcert import InputError, check, explore

Mode = enum.Enum("Mode", "ECO FAST")
Gear = enum.IntEnum("Gear", "LOW HIGH")
Act = enum.Enum("Act", {"REST": "rest", "WORK": "work"})


class State(NamedTuple):
    v: object
    k: int = 0


@dataclasses.dataclass(frozen=True)
class Hidden:
    n: int = dataclasses.field(default=0, repr=False, compare=False)


def one_state(**weights):
    return explore(State(0), lambda state: [(action, {"e": weight}, state) for action, weight in weights.items()])


@pytest.mark.parametrize(
    ("first", "second", "is_second"),
    [
        (Mode.ECO, Mode.FAST, lambda v: v == Mode.FAST),
        (Mode.ECO, Mode.FAST, lambda v: v is Mode.FAST),
        (Gear.LOW, Gear.HIGH, lambda v: v == Gear.HIGH),
        (3, None, lambda v: v is None),
        (3, None, lambda v: not v),
        (0.0, 0.5, lambda v: v == 0.5),
        (0.5, 0.0, lambda v: not v),
        (0.0, 0.5, lambda v: v > 0.25),
        ((0, 0), (1, 2), lambda v: v == (1, 2)),
        ((0, 0), (1, 2), lambda v: v[0] == 1),
        ((1,), (), lambda v: not v),
        ((1,), (1, 2), lambda v: len(v) == 2),
        (frozenset({1}), frozenset({2}), lambda v: 2 in v),
        (frozenset({"ab"}), frozenset({"b"}), lambda v: "b" in v),
        (frozenset({1}), frozenset(), lambda v: not v),
        ("a", "", lambda v: v == ""),
        ("a", "b,c", lambda v: v == "b,c"),
        (False, True, lambda v: v is True),
    ],
)
def test_a_variable_has_the_users_own_value(first, second, is_second):
    def moves(state):
        following = State(first if state.k else second, 1 - state.k)
        return [("safe", {"e": 0}, following), ("risky", {"e": -state.k}, following)]

    game = explore(State(first), moves)
    assert check(game, lambda state, levels: "safe" if is_second(state.v) else "risky", cap=5)
    assert check(game, lambda state, levels: "risky" if is_second(state.v) else "safe", cap=5).accepted is False


@pytest.mark.parametrize("state", [State(0), Mode.FAST, 7, (1, 2), "x=1", Hidden(3)], ids=repr)
def test_the_state_is_the_very_value_that_the_model_gave(state):
    game = explore(state, lambda s: [("rest", {"e": 0}, s), ("work", {"e": -1}, s)])
    assert check(game, lambda given, levels: "work" if given is state else "rest", cap=3).accepted is False


@pytest.mark.parametrize(
    "is_initial",
    [lambda s: s["v"] == 0, lambda s: s == "v=0,k=0", lambda s: s.startswith("v=0")],
    ids=["item", "name", "text"],
)
def test_a_function_written_for_names_gets_them_and_the_result_says_so(is_initial):
    result = check(one_state(rest=0, work=-1), lambda state, levels: "rest" if is_initial(state) else "work", cap=3)
    assert result.accepted and "written for a state's name" in str(result)


def two_places(state):
    return [("back", {"e": 0}, State(0))] if state.v else [("rest", {"e": 0}, State(1)), ("work", {"e": -1}, State(1))]


def test_it_is_called_where_there_is_one_action():
    def remembering(state, levels, was_away=False):
        return ("back", True) if state.v else ("work" if was_away else "rest", False)

    game = explore(State(0), two_places)
    assert check(game, remembering, cap=3).counterexample.reason == "energy"
    assert check(game, lambda state, levels: "rest", cap=3).counterexample.reason == "move"


@pytest.mark.parametrize("question", [{"cap": 2.5}, {"cap": 5, "credit": 2.5}])
def test_an_amount_between_two_units_is_not_rounded(question):
    result = check(one_state(idle=0, burn=-3), lambda state, levels: "burn" if levels["e"] > 2 else "idle", **question)
    assert result.accepted is False and result.claim.credit == (Fraction(5, 2),)


@pytest.mark.parametrize(
    ("weight", "amount"), [(float, float), (float, Fraction), (Decimal, Decimal), (Fraction, Fraction)]
)
@pytest.mark.parametrize("level", ["0.1", "0.3"])
def test_a_decimal_level_equals_the_same_decimal_in_the_function(weight, amount, level):
    game, threshold = one_state(idle=0, burn=weight("-0.4"), top=weight("0.1")), amount(level)
    assert (
        check(game, lambda state, levels: "burn" if levels["e"] >= threshold else "idle", cap=level).accepted is False
    )
    assert check(game, lambda state, levels: "burn" if levels["e"] > threshold else "idle", cap=level)


@pytest.mark.parametrize(("good", "bad"), [(Act.REST, Act.WORK), (0, 1), ((0, 0), (1, 0)), (np.int64(4), 5)])
def test_it_may_return_the_models_own_actions(good, bad):
    game = explore(0, lambda state: [(good, {"e": 0}, state), (bad, {"e": -1}, state)])
    assert check(game, lambda state, levels: good, cap=3)
    assert check(game, lambda state, levels, memory=0: (good, 1), cap=3)
    assert check(game, lambda state, levels: bad, cap=3).counterexample.reason == "energy"


@pytest.mark.parametrize(("initial", "later"), [(Hidden(0), Hidden(1)), (0, False), (0.0, -0.0), ((1,), (True,))])
def test_memories_that_a_function_can_tell_apart_stay_apart(initial, later):
    def controller(state, levels, memory=initial):
        return "work" if memory is later else "rest", later

    assert check(one_state(rest=0, work=-1), controller, cap=3).accepted is False


def test_numpys_arithmetic_wraps_as_it_really_does():
    def controller(state, levels):
        with np.errstate(over="ignore"):
            return "work" if np.uint8(250) + levels["e"] < 10 else "rest"

    assert check(one_state(rest=0, work=-9), controller, cap=8).accepted is False


def test_two_levels_may_be_compared():
    game = explore(0, lambda s: [("a", {"a": 2, "b": -1}, s), ("b", {"a": -1, "b": 2}, s)])
    assert check(game, lambda state, levels: "a" if levels.a < levels.b else "b", cap=30)
    assert check(game, lambda state, levels: "b" if levels.a < levels.b else "a", cap=30).accepted is False


def test_a_method_of_a_class_that_uses_compiled_libraries_is_followed():
    class Plant:
        def simulate(self):
            return np.random.default_rng(0).random(), explore(0, two_places)

        def control(self, state, levels):
            return "rest"

    assert check(one_state(rest=0, work=-1), Plant().control, cap=3)


def test_a_game_whose_states_cannot_be_pickled_refuses_a_function_afterwards():
    local = dataclasses.make_dataclass("Local", ["v"], frozen=True)
    game = pickle.loads(pickle.dumps(explore(local(0), lambda state: [("rest", {"e": 0}, state)])))
    with pytest.raises(InputError, match="pickled"):
        check(game, lambda state, levels: "rest")


class Latch:
    on = False

    def __call__(self, state, levels):
        self.on = levels.e < 100 or (self.on and levels.e <= 800)
        return "charge" if self.on else "work"


class SlottedLatch:
    __slots__ = ("on",)
    __call__ = Latch.__call__

    def __init__(self):
        self.on = False


def latch_in(kept, put, get):
    def latch(state, levels):
        put(kept, levels.e < 100 or (bool(get(kept)) and levels.e <= 800))
        return "charge" if get(kept) else "work"

    return latch


def latch_in_a_closure():
    on = False

    def latch(state, levels):
        nonlocal on
        on = levels.e < 100 or (on and levels.e <= 800)
        return "charge" if on else "work"

    return latch


def put_first(kept, on):
    kept[0] = on


@pytest.mark.parametrize(
    "latch",
    [
        Latch(),
        SlottedLatch(),
        latch_in_a_closure(),
        *(latch_in(kept, put_first, lambda kept: kept[0]) for kept in ([False], {0: False}, np.zeros(1))),
        latch_in(set(), lambda kept, on: kept.add(1) if on else kept.clear(), len),
    ],
)
@pytest.mark.parametrize("quiet_states", [0, 30])
def test_a_hidden_memory_is_refused_although_the_last_call_puts_it_back(latch, quiet_states):
    """Really run, it works at 1000, 700, 400 and 100, and runs out."""

    def moves(k):
        return [("charge", {"e": 100}, min(k + 1, quiet_states)), ("work", {"e": -300}, k)]

    own = copy.deepcopy(latch)
    with pytest.raises(InputError, match="keeps a memory"):
        check(explore(0, moves), lambda k, levels: own(k, levels) if k == quiet_states else "charge", cap=1000)


def test_an_iterator_is_a_hidden_memory():
    ticks = itertools.count()
    with pytest.raises(InputError, match="keeps a memory in ticks"):
        check(one_state(rest=0, work=-1), lambda state, levels: "work" if next(ticks) > 10**6 else "rest", cap=5)


@pytest.mark.parametrize("read", [Decimal, lambda level: json.loads(json.dumps(level))])
def test_an_exception_that_only_a_standin_causes_hides_no_comparison(read):
    def guarded(state, levels):
        with contextlib.suppress(Exception):
            if 1000 < read(levels.e) < 1100:
                return "waste"
        return "work" if levels.e else "rest"

    game = one_state(rest=0, work=-1, waste=-5000)
    assert check(game, guarded, cap=3000).accepted is False
    with pytest.raises(InputError, match="needs a plain number"):
        check(game, guarded, cap=10**6)


def test_a_try_that_catches_what_plain_numbers_raise_too_is_followed_at_any_cap():
    def guarded(state, levels):
        try:
            return "work" if levels.e > 0 else {}["rest"]
        except KeyError:
            return "rest"

    assert check(one_state(rest=0, work=-1), guarded, cap=10**9)


def test_a_result_says_that_the_function_has_another_enum_of_the_same_name():
    names = {"__name__": "controller", "Mode": enum.Enum("Mode", "ECO FAST", module="controller")}
    function = eval("lambda mode, levels: 'work' if mode is Mode.FAST else 'rest'", names)
    game = explore(Mode.FAST, lambda mode: [("rest", {"e": 0}, mode), ("work", {"e": -1}, mode)])
    assert "the function's Mode is not the model's" in str(check(game, function, cap=5))


def test_int_is_pythons_own_class_where_the_function_does_not_just_call_it():
    def truncating(state, levels):
        return "waste" if np.array([1.5], dtype=int)[0] * levels.e == 3001 else "work" if levels.e else "rest"

    assert check(one_state(rest=0, work=-1, waste=-5000), truncating, cap=4000).accepted is False


def test_an_operator_that_is_called_by_name_gets_plain_numbers():
    def by_name(state, levels):
        return "waste" if float.__add__(1.0, levels.e) == 3001 else "work" if levels.e else "rest"

    game = one_state(rest=0, work=-1, waste=-9000)
    assert check(game, by_name, cap=4000).accepted is False
    with pytest.raises(InputError, match="operator by name"):
        check(game, by_name, cap=10**6)


def test_a_callback_of_the_garbage_collector_is_not_taken_for_the_functions_code():
    def counting(phase, info):
        global COLLECTIONS
        COLLECTIONS = phase

    def littering(state, levels):
        return "work" if levels.e >= len([[] for _ in range(5000)]) else "rest"

    gc.callbacks.append(counting)
    try:
        assert check(one_state(rest=0, work=-1), littering, cap=3)
    finally:
        gc.callbacks.remove(counting)
