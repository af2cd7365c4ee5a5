"""Foreign machines, against an explicit product over every letter."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from preparing import prepared
from samples import hoa, parsed

from arena import limits
from arena.claim import Claim
from arena.machine import Machine
from arena.signals.automata import Automaton, Signals
from arena.signals.diagrams import Diagrams
from megcert import Game, InputError, check
from megcert.formats.signals.acacia import read_partition
from megcert.formats.source import File
from megcert.fuzzing import oracle
from megcert.models.rounds import game_of
from megcert.questions.check_result import check_of
from megcert.strategies.strategy import kind_of

COPY = hoa("State: 0\n[0&1 | !0&!1] 0")
LETTERS = list(itertools.product([False, True], repeat=2))


def cube(letter):
    return "&".join("!" * (not value) + str(at) for at, value in enumerate(letter))


def judged(game, text):
    machine = parsed(text, "strategy")
    return check_of(prepared(game), machine, kind_of(machine).judged(prepared(game), 1))


@settings(max_examples=200)
@given(
    st.lists(st.tuples(st.integers(0, 1), st.sampled_from([0, 0, 1, 2])), min_size=8, max_size=8),
    st.lists(st.sets(st.tuples(st.booleans(), st.integers(0, 1)), min_size=1, max_size=2), min_size=4, max_size=4),
    st.tuples(st.integers(-1, 2), st.integers(-1, 2)),
)
def test_every_choice_of_a_machine_is_checked(steps, answers, costs):
    step = dict(zip(itertools.product(range(2), LETTERS), steps, strict=True))
    answer = dict(zip(itertools.product(range(2), [False, True]), answers, strict=True))
    body = "".join(
        f"State: {q}\n" + "".join(f"[{cube(x)}] {step[q, x][0]} {{{step[q, x][1]}}}\n" for x in LETTERS)
        for q in range(2)
    )
    weights = File("weights", f"dimensions.e.weights = {{i = {costs[0]}, o = {costs[1]}}}".encode())
    game = parsed(hoa(body, "3 Inf(0) | (Fin(1) & Inf(2))"), "game", weights=weights)
    edges = {m: [(i, o, then) for i in (False, True) for o, then in answer[m, i]] for m in range(2)}
    result = judged(
        game, hoa("".join(f"State: {m}\n" + "".join(f"[{cube(e[:2])}] {e[2]}\n" for e in edges[m]) for m in range(2)))
    )

    nodes = list(itertools.product(range(2), range(2), range(3)))
    links = [
        (str(n), str((step[n[0], (i, o)][0], m, step[n[0], (i, o)][1])), [i * costs[0] + o * costs[1]])
        for n in nodes
        for i, o, m in edges[n[1]]
    ]
    explicit = Game([(str(node), 2, node[2]) for node in nodes], links)
    assert result.accepted == oracle.machine_wins(explicit, Machine(1), Claim())
    if not result.accepted:
        word, memories = result.counterexample.word, {0}
        for letter in word["prefix"] + word["cycle"] * 3:
            memories = {then for m in memories for o, then in answer[m, letter["i"]] if o == letter["o"]}
        assert memories


@pytest.mark.parametrize(
    ("machine", "reason"),
    [
        (COPY, None),
        (hoa("State: 0\n[0&1 | !0&!1] 0", signals=("o", "i"), controllable="0"), None),
        (hoa("State: 0\n[0&1&2 | !0&!1] 0", signals=("i", "o", "spare"), controllable="1 2"), None),
        (hoa("State: 0\n[0&1&2 | !0&!1] 0", signals=("i", "o", "spare")), "move"),
        (hoa("State: 0\n[0&1 | !0] 0"), "parity"),
        (hoa("State: 0\n[0&1] 0\n[!0&!1] 0\n[0&!1] 0"), "parity"),
        (hoa("State: 0\n[t] 0", signals=("i",), controllable=""), "parity"),
        (hoa("State: 0\n[0&1] 0"), "move"),
        (hoa("State: 0\n[0&1 | !0&!1] 1"), "move"),
        (hoa("State: 0\n[0&1 | !0&!1] 0\nState: 1\n[1] 0", header="Start: 0\nStart: 1"), "parity"),
        (
            hoa(
                "State: 0\n[0] 1 [!0] 2\nState: 1\n[1] 0\nState: 2\n[!1] 0", header="Start: 0\nspot-state-player: 0 1 1"
            ),
            None,
        ),
        (
            hoa(
                "State: 0\n[0] 1 [!0] 2 [t] 3\nState: 1\n[1] 0\nState: 2\n[!1] 0",
                header="Start: 0\nspot-state-player: 0 1 1 1",
            ),
            "move",
        ),
        ("aag 1 1 0 1 0\n2\n2\ni0 i\no0 o\n", None),
        ("aag 3 1 1 1 1\n2\n4 4 1\n6\n6 2 4\ni0 i\no0 o\n", None),
        ("aag 3 1 1 1 1\n2\n4 4 4\n6\n6 2 4\ni0 i\no0 o\n", "parity"),
        (b"aig 3 1 1 1 1\n2 1\n6\n\x02\x02i0 i\no0 o\n", "parity"),
    ],
)
def test_machines_for_the_game_of_copying(machine, reason):
    result = judged(parsed(COPY, "game"), machine)
    assert (result.counterexample and result.counterexample.reason) == reason


def test_a_missing_transition_is_told_by_its_inputs():
    assert "no transition for !i" in str(judged(parsed(COPY, "game"), hoa("State: 0\n[0&1] 0")))
    assert "no transition" in str(judged(parsed(COPY, "game"), hoa("State: 0", signals=("o",), controllable="0")))


def test_the_environment_moves_first_and_must_not_see_the_answer():
    game = parsed(hoa("State: 0\n[!0] 0\n[0&1] 0"), "game")
    peeking = judged(game, hoa("State: 0\n[0&!1 | !0&1] 0", controllable="0"))
    assert peeking.player == 2 and "depends on the same round: it may set !i, but not if !o" in str(peeking)
    assert judged(game, hoa("State: 0\n[0] 0", controllable="0")).counterexample.reason == "controller-wins"
    assert judged(
        parsed(hoa("State: 0\n[!0] 0"), "game"), "UNREALIZABLE\n" + hoa("State: 0\n[0] 0", controllable="0")
    ).accepted


@pytest.mark.parametrize(
    "machine",
    [
        hoa("State: 0\n[t] 0", signals=("i", "oo")),
        hoa("State: 0\n[t] 0", controllable="0 1"),
        "REALIZABLE\n" + hoa("State: 0\n[t] 0", controllable="0"),
    ],
)
def test_a_machine_for_other_signals_is_bad_input(machine):
    with pytest.raises(InputError):
        check(parsed(COPY, "game"), parsed(machine, "strategy"))


def test_a_product_past_the_limit_is_unknown(monkeypatch):
    monkeypatch.setattr(limits, "PRODUCT_NODES", 1)
    assert check(parsed(COPY, "game"), parsed(COPY, "strategy")).accepted is None


@pytest.mark.parametrize(
    ("values", "nu", "weights"), [("(-2)", "-1.2", {3, -7}), ("(4)", "4", {-1, 1}), ("(0)", "0", {0})]
)
def test_acacia_charges_half_the_threshold_on_each_half_move(values, nu, weights):
    signals, diagrams = Signals.ordered(["i"], ["o"], 1), Diagrams()
    costs = read_partition(f".inputs i\n.outputs o\n.values_o {values}\n.nu ({nu})").costs(signals, diagrams)
    game = game_of(Automaton(signals, diagrams, ["q"], [diagrams.leaf((0, 0))]), costs)
    assert set(prepared(game, game.asked).weight.ravel().tolist()) == weights


def test_a_threshold_is_charged_once_a_round():
    game = parsed(COPY, "game", weights=File("weights", b"dimensions.e.weights = {true = 3}"))
    assert [check(game, parsed(COPY), mean_payoff=[v]).accepted for v in (3, 4)] == [True, False]
