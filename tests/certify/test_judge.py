"""The certifier against brute force, and the quality of its counterexamples."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from preparing import prepared
from samples import CAREFUL, EAGER, ROVER, paper

from arena.claim import Claim
from arena.game import changed
from arena.machine import memoryless
from certify.bounded import bounded_machine
from certify.judge import judge
from certify.randomized import judge_randomized
from certify.search.opponent import OpponentSearch
from megcert import Game, Strategy, check, load
from megcert.fuzzing import families, oracle
from megcert.strategies.strategy import kind_of
from megcert.testing import games, machines


@st.composite
def claims(draw, game):
    count = len(game.dimensions)
    credit = draw(st.none() | st.tuples(*[st.none() | st.integers(0, 5)] * count))
    return Claim(credit, draw(st.none() | st.tuples(*[st.integers(0, 6)] * count)))


@settings(max_examples=200)
@given(st.data(), games(), st.sampled_from([1, 1, 2]))
def test_a_machine_is_accepted_exactly_when_it_wins(data, game, player):
    machine = kind_of(data.draw(machines(game, player))).machine(game)
    claim = data.draw(claims(game)) if player == 1 else Claim()
    judgement = judge(prepared(game, claim), machine)
    assert judgement.accepted == oracle.machine_wins(game, machine, claim)
    assert judgement.accepted or judgement.counterexamples
    for d, amount in enumerate(judgement.credit or ()):
        assert oracle.machine_wins(game, machine, Claim(judgement.credit))
        less = tuple(amount - 1 if axis == d else None for axis in range(len(game.dimensions)))
        assert amount == 0 or not oracle.machine_wins(game, machine, Claim(less))


@settings(max_examples=150)
@given(st.data(), games(4, min_dimensions=1))
def test_an_opponent_under_a_cap_is_accepted_exactly_when_he_wins(data, game):
    choice = np.array([data.draw(st.sampled_from(game.edges_from(s))) for s in range(game.size)])
    kept = (game.player[game.source] == 1) | np.isin(np.arange(len(game.source)), choice)
    alone = changed(game, source=game.source[kept], target=game.target[kept], weight=game.weight[kept])
    cap, credit = (4,) * len(game.dimensions), data.draw(st.tuples(*[st.integers(0, 4)] * len(game.dimensions)))
    beaten = any(np.all(np.array(credit) >= corner) for corner in oracle.capped_front(alone, cap))
    assert judge(prepared(game, Claim(credit, cap)), memoryless(game, 2, choice)).accepted != beaten
    assert not (beaten and judge(prepared(game, Claim(credit)), memoryless(game, 2, choice)).accepted)


@given(games())
def test_the_search_without_candidates_finds_an_opponent_exactly_when_there_is_one(game):
    found = next(filter(None, OpponentSearch(prepared(game)).attempts()), None)
    assert (found is None) == oracle.controller_wins(game)
    assert found is None or judge(prepared(game), found).accepted


@pytest.mark.parametrize(
    ("clauses", "satisfiable"), [([[1, 2], [-1, 2], [-2, 3]], True), ([[1, 2], [-1, 2], [1, -2], [-1, -2]], False)]
)
def test_the_search_decides_satisfiability(clauses, satisfiable):
    assert any(OpponentSearch(prepared(families.cnf(clauses))).attempts()) == satisfiable


def test_the_search_blocks_a_good_walk_only_where_it_is_reached():
    game = Game([("a", 2), ("good", 1), ("bad", 1, 1)], [("a", "good"), ("a", "bad"), ("good", "good"), ("bad", "bad")])
    assert any(OpponentSearch(prepared(game)).attempts())


@settings(max_examples=100)
@given(st.data(), games(4, min_dimensions=1), st.integers(0, 4))
def test_the_play_that_runs_out_is_a_shortest_one(data, game, credit):
    machine = kind_of(data.draw(machines(game))).machine(game)
    game = changed(game, weight=game.weight[:, :1], dimensions=("e",), priority=game.priority * 0)
    edges, frontier, shortest = oracle.plays_of(game, machine), {((game.initial, 0), credit)}, None
    for length in range(1, 80):
        frontier = {(v, energy + w[0]) for node, energy in frontier for u, v, w in edges if u == node}
        if any(energy < 0 for _, energy in frontier):
            shortest = length
            break
    plays = judge(prepared(game, Claim((credit,))), machine).counterexamples
    assert (plays[0].walk.length if plays else None) == shortest


def test_an_exponentially_long_play_stays_small():
    play = check(Game([("a", 1)], [("a", "a", [-1])]), Strategy(1), credit=10**30).counterexample.to_json()
    assert play["prefix"] is play["cycle"] is None
    assert sum(len(s["edges"]) * s["repeat"] for s in play["walk"]["prefix"]) == 10**30 + 1


def test_a_lasso_takes_no_needless_detour():
    ring = [(f"r{i}", f"r{(i + 1) % 9}", [-5]) for i in range(9)]
    game = Game(
        [("a", 2), ("b", 2), *((f"r{i}", 2) for i in range(9))],
        [("a", "r0", [0]), *ring, ("a", "b", [0]), ("b", "b", [-1])],
    )
    play = check(game, Strategy(1)).counterexample
    assert (play.prefix, play.cycle) == (["a"], ["b"])


def test_several_counterexamples_differ_in_cause():
    edges = [("a", "a", [-1, 0]), ("a", "a", [0, -1]), ("a", "b", [0, 0]), ("b", "b", [0, 0]), ("b", "a", [-1, 0])]
    plays = check(Game([("a", 2), ("b", 2, 1)], edges), Strategy(1), counterexamples=9).counterexamples
    causes = [(play.reason, play.dimension, play.cycle) for play in plays]
    assert sorted(causes[:3], key=str) == [("energy", "e1", ["a"]), ("energy", "e2", ["a"]), ("parity", None, ["b"])]
    assert causes[3:] == [("energy", "e1", ["a", "b"])]


def test_a_missing_move_is_rejected_with_the_play_that_leads_there():
    moves = [move for move in load(CAREFUL).moves if move["memory"] != "drained"]
    play = check(ROVER, Strategy(1, moves, load(CAREFUL).updates, "ready")).counterexample
    assert (play.reason, play.prefix, play.cycle) == ("move", ["base", "field", "storm", "base"], [])


def test_a_memoryless_opponent_is_found_if_one_beats_the_controller():
    assert check(ROVER, EAGER, opponent=True).opponent.moves == [{"state": "field", "to": "storm"}]
    assert check(ROVER, CAREFUL, opponent=True).opponent is None


def test_a_controller_with_memory_may_fall_only_to_an_opponent_with_memory():
    edges = [("ask", "x"), ("ask", "y"), ("x", "ask"), ("y", "ask"), ("y", "pit"), ("pit", "pit")]
    game = Game([("ask", 2), ("x", 1), ("y", 1), ("pit", 1, 1)], edges)
    moves = [{"state": "y", "to": "ask"}, {"memory": 1, "state": "y", "to": "pit"}]
    result = check(game, Strategy(1, moves, [{"memory": 0, "state": "x", "next": 1}]), opponent=True)
    assert result.accepted is False and result.opponent is None and result.to_json()["memoryless_opponent"] is False


@given(st.data(), games(4))
def test_the_memory_encoding_finds_a_memoryless_controller_exactly_when_there_is_one(data, game):
    claim = data.draw(claims(game))
    choices = itertools.product(*(game.edges_from(s) if game.player[s] == 1 else [-1] for s in range(game.size)))
    exists = any(oracle.machine_wins(game, memoryless(game, 1, np.array(choice)), claim) for choice in choices)
    found = bounded_machine(prepared(game, claim), 1)
    assert (found is not None) == exists and (found is None or oracle.machine_wins(game, found, claim))


@given(st.data(), games(3))
def test_the_memory_encoding_misses_no_winning_machine(data, game):
    machine, claim = kind_of(data.draw(machines(game))).machine(game), data.draw(claims(game))
    found = bounded_machine(prepared(game, claim), machine.size)
    assert oracle.machine_wins(game, found, claim) if found else not oracle.machine_wins(game, machine, claim)


def chain_means(game, odds, choice):
    """The limit of the lazy chain's powers, in floating point."""
    matrix, reward = np.zeros((game.size, game.size)), np.zeros(game.size)
    for e, (s, t) in enumerate(zip(game.source, game.target, strict=True)):
        chance = float(odds.get(e, choice[s] == e))
        matrix[s, t] += chance
        reward[s] += chance * game.weight[e, 0]
    limit = np.linalg.matrix_power((matrix + np.eye(game.size)) / 2, 1 << 14)
    recurrent = [s for s in range(game.size) if limit[s, s] > 1e-9]
    return limit @ reward, {s for s in recurrent if game.priority[limit[s] > 1e-9].min() % 2}


@settings(max_examples=150)
@given(st.data(), games(4, 1, 1), st.sampled_from(["almost-sure", "expectation"]))
def test_randomized_values_and_parity_agree_with_every_markov_chain(data, game, semantics):
    odds = {}
    for s in np.flatnonzero(game.player == 1):
        shares = [data.draw(st.integers(int(at == 0), 3)) for at, _ in enumerate(game.edges_from(s))]
        odds |= {e: Fraction(share, sum(shares)) for e, share in zip(game.edges_from(s), shares, strict=True)}
    moves = [{"state": game.names[game.source[e]], "edge": e, "probability": str(p)} for e, p in odds.items() if p]
    machine = kind_of(Strategy(1, moves)).machine(game)
    reached = sorted({u[0] for u, _, _ in oracle.plays_of(game, machine)})
    options = (game.edges_from(s) if game.player[s] == 2 else [-1] for s in range(game.size))
    chains = [chain_means(game, odds, choice) for choice in itertools.product(*options)]
    worst = min(means[[game.initial] if semantics == "expectation" else reached].min() for means, _ in chains)
    odd = any(bad & set(reached) for _, bad in chains)
    judgement = judge_randomized(prepared(game, Claim(threshold=(Fraction(0),), semantics=semantics)), machine)
    assert judgement.accepted == (not odd and worst > -1e-9)
    assert judgement.value is None or float(judgement.value[0]) == pytest.approx(worst, abs=1e-6)


def test_energy_must_hold_on_every_play_under_any_semantics():
    game = Game([("a", 1)], [("a", "a", [5]), ("a", "a", [-1])])
    strategy = Strategy(1, [{"state": "a", "edge": edge, "probability": "1/2"} for edge in (0, 1)])
    assert check(game, strategy, mean_payoff=2).value == (2,)
    for semantics in ("sure", "almost-sure", "expectation"):
        assert check(game, strategy, semantics=semantics).counterexample.reason == "energy"


def test_a_randomized_rejection_gives_the_opponent_and_his_value():
    game = paper("balance")
    moves = [
        {"state": game.names[s], "edge": e, "probability": "1/2"} for s in game.choices(1) for e in game.edges_from(s)
    ]
    result = check(game, Strategy(1, moves), mean_payoff="0,0", opponent=True)
    assert result.accepted is False and result.value == (Fraction(-1, 4),) * 2
    assert result.to_json()["opponent"] and result.opponent.player == 2
