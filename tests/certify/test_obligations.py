"""Each obligation has a bad certificate that it alone refuses."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import z3
from preparing import prepared

from arena.claim import Claim
from arena.errors import LimitReached
from arena.machine import Lookup, Machine
from certify.core import gains, prover, theorems
from certify.core.layers import Drain, Floors, Ranks, peeling
from certify.core.product import product
from certify.core.prover import Obligation, Refused, prove
from certify.search.reach import reachable_product
from megcert import Game, Strategy
from megcert.strategies.strategy import kind_of

A = np.array


def refused(name):
    return pytest.raises(Refused, match=f"^{name}$")


def ring(weights, priorities=(0, 0), player=1):
    """The product a -> b -> a."""
    game = Game([("a", 1, priorities[0]), ("b", 1, priorities[1])], [("a", "b", weights[0]), ("b", "a", weights[1])])
    return reachable_product(prepared(game), Machine(player))


def drain(weighting, potential, falls, choice=(0, 0)):
    return Drain(A(weighting), A(choice), A(potential), A(falls, dtype=bool))


EVERYTHING_EVEN = [Floors(A([1, 1]))]
SWING = ring([[-2], [2]])
LEAK = ring([[1], [-2]], player=2)
FORK = Game([("a", 1), ("b", 2), ("c", 1)], [("a", "b"), ("a", "c"), ("b", "a"), ("b", "c"), ("c", "c")])
SEALED = [drain([[1]], [1, 0], [0, 1]), Ranks(A([1, 0]))]


def test_good_certificates_pass():
    proof = theorems.controller_wins(SWING, Claim((2,), (2,)), A([[2, 0]]), EVERYTHING_EVEN)
    assert {part.name for part, _ in proof.parts} == {
        "closed",
        "legal",
        "nonnegative",
        "inductive",
        "initial",
        "capacity",
        "parity",
    }
    assert len((proof + theorems.opponent_wins(LEAK, SEALED)).parts) > len(proof.parts)


@pytest.mark.parametrize(
    ("name", "claim", "level"),
    [
        ("nonnegative", Claim(), [[1, -1]]),
        ("inductive", Claim(), [[1, 0]]),
        ("inductive", Claim(), [[3, 0]]),
        ("initial", Claim((1,)), [[2, 0]]),
        ("capacity", Claim((3,), (3,)), None),
        ("shape", Claim(), [[2, 0], [2, 0]]),
        ("shape", Claim(), [[2, 0, 0]]),
    ],
)
def test_bad_levels_are_refused(name, claim, level):
    graph = SWING if level else ring([[4], [-4]])
    with refused(name):
        theorems.controller_wins(graph, claim, A(level or [[0, 4]]), EVERYTHING_EVEN)


def test_every_dimension_is_checked():
    with refused("inductive"):
        theorems.controller_wins(ring([[0, -1], [0, 0]]), Claim(), A([[0, 0], [1, 0]]), EVERYTHING_EVEN)


@pytest.mark.parametrize(
    "layers",
    [
        [],
        [Floors(A([1, 1]))],
        [Floors(A([3, 3]))],
        [Floors(A([1, 3])), Ranks(A([1, 0]))],
        [Ranks(A([1, 0])), Ranks(A([0, 1]))],
        [Ranks(A([0, 0]))],
    ],
)
def test_no_layers_excuse_an_odd_cycle(layers):
    with refused("parity"):
        theorems.controller_wins(ring([[], []], (1, 2)), Claim(), np.zeros((0, 2), dtype=int), layers)


def test_every_odd_priority_is_the_opponents():
    with refused("parity"):
        theorems.controller_wins(ring([[], []], (3, 6)), Claim(), np.zeros((0, 2), dtype=int), [Floors(A([7, 7]))])


@pytest.mark.parametrize("pair", [(1, 2), (2, 1)])
def test_floors_and_weightings_neither_rise_nor_fall_along_an_edge(pair):
    chute = reachable_product(
        prepared(Game([("a", 1, 0), ("b", 1, 0)], [("a", "b", [-1]), ("b", "b", [-1])])), Machine(2)
    )
    with refused("parity"):
        prove(peeling(chute, 2, [Floors(A(pair))]))
    with refused("weighting"):
        prove(peeling(chute, 1, [drain([[1]] * 3, [0, 0], [1, 1], pair)]))


def test_an_opponent_needs_a_sound_product():
    leaky = replace(LEAK, wellformed=(Obligation("closed", "(= {} 0)", [A([1])]),))
    with refused("closed"):
        theorems.opponent_wins(leaky, SEALED)


def test_an_even_priority_below_the_odd_one_is_excused():
    assert theorems.controller_wins(
        ring([[], []], (0, 1)), Claim(), np.zeros((0, 2), dtype=int), [*EVERYTHING_EVEN, Ranks(A([0, 1]))]
    )
    assert theorems.opponent_wins(ring([[], []], (1, 2), 2), [Floors(A([2, 2])), Ranks(A([0, 1]))])


@pytest.mark.parametrize(
    ("name", "weights", "layers"),
    [
        ("exhausted", [[1], [-2]], SEALED[:1]),
        ("order", [[1], [-1]], [Ranks(A([1, 0])), Ranks(A([0, 1]))]),
        ("parity", [[1], [-1]], [Floors(A([1, 1]))]),
        ("potential", [[1], [-1]], SEALED),
        ("potential", [[2], [-2]], SEALED),
        ("potential", [[0, 1], [-1, 0]], [drain([[1, 1]], [0, 0], [0, 1]), SEALED[1]]),
        ("weighting", [[1], [1]], [drain([[-1]], [0, 0], [1, 1])]),
        ("weighting", [[-1, 1], [1, -1]], [drain([[1, 0], [0, 1]], [0, 0], [1, 1], (0, 1))]),
        ("shape", [[1], [-2]], [replace(SEALED[0], falls=A([0, 1]))]),
        ("shape", [[-1, 5], [-1, 5]], [drain([[1]], [0, 0], [1, 1])]),
    ],
)
def test_bad_proofs_of_a_loss_are_refused(name, weights, layers):
    with refused(name):
        theorems.opponent_wins(ring(weights, player=2), layers)


def test_each_dimension_meets_its_own_factor():
    assert theorems.opponent_wins(ring([[-1, 5], [-1, 7]], player=2), [drain([[1, 0]], [0, 0], [1, 1])])


def test_falling_energy_is_no_proof_for_the_controller():
    with refused("drain"):
        theorems.controller_wins(ring([[0], [0]], (1, 1)), Claim(), A([[0, 0]]), SEALED)
    with refused("drain"):
        list(peeling(LEAK, 1, SEALED, A([0, 1])))


def test_a_proof_for_one_player_is_none_for_the_other():
    with refused("player"):
        theorems.controller_wins(replace(SWING, player=2), Claim(), A([[2, 0]]), EVERYTHING_EVEN)
    with refused("player"):
        theorems.opponent_wins(replace(LEAK, player=1), SEALED)


def test_a_mixture_is_refuted_by_one_weighting_only():
    game = Game([("a", 1), ("b", 1)], [("a", "a", [1, -1]), ("a", "b", [0, 0]), ("b", "b", [-1, 1])])
    graph, layers = (
        reachable_product(prepared(game), Machine(2)),
        [Ranks(A([1, 0])), drain([[0, 1], [1, 0]], [0, 0], [1, 1], (0, 1))],
    )
    assert theorems.opponent_wins(graph, layers) and theorems.no_mixture_wins(LEAK, SEALED)
    with refused("weighting"):
        theorems.no_mixture_wins(graph, layers)
    with refused("weighting"):
        theorems.no_mixture_wins(graph, [drain([[0, 0]], [0, 0], [0, 0, 0]), *layers])
    loop = reachable_product(prepared(Game([("a", 1)], [("a", "a", [-1])])), Machine(2))
    assert theorems.no_mixture_wins(loop, [drain([[1]], [0], [1], [0])])


@pytest.mark.parametrize(
    ("name", "machine", "nodes"),
    [
        ("closed", Machine(1, defaults=Lookup.of([0], [0])), [0, 1]),  # the opponent can leave for c
        ("closed", Machine(1, defaults=Lookup.of([0], [1])), [2]),  # the play starts outside
        ("closed", Machine(1, 100, defaults=Lookup.of([0], [1])), [0, 201]),
        ("closed", Machine(1, 100, defaults=Lookup.of([0], [0])), [0, 100]),
        ("closed", Machine(1), []),
        ("closed", Machine(1), [0, 0]),
        ("closed", Machine(1), [-1, 0]),
        ("legal", Machine(1), [0]),
        ("legal", Machine(2, defaults=Lookup.of([1], [0])), [0, 1, 2]),
        ("legal", Machine(1, defaults=Lookup.of([0], [4])), [0, 2]),
        ("legal", Machine(1, defaults=Lookup.of([0], [0]), edge_updates=Lookup.of([0], [1])), [0, 1, 2]),
        ("legal", Machine(1, defaults=Lookup.of([0], [1]), edge_updates=Lookup.of([1], [-1])), [0, 1, 2]),
    ],
)
def test_a_malformed_product_is_refused(name, machine, nodes):
    with refused(name):
        prove(product(prepared(FORK), machine, A(nodes, dtype=int), A([0])).wellformed)


def test_a_sparse_product_finds_its_last_node():
    assert prove(product(prepared(FORK), Machine(1, 100, defaults=Lookup.of([0], [1])), A([0, 200]), A([0])).wellformed)


def test_nothing_is_proved_from_nowhere():
    with refused("closed"):
        product(prepared(FORK), Machine(1), A([0]), A([], dtype=int))
    with refused("vacuous"):
        prove([Obligation("any", "(= {} 0)", [A([])])])
    with refused("shape"):
        prove([Obligation("any", "(= {} {})", [A([1]), A([1, 2])])])


@pytest.mark.parametrize("size", [3, 201, 2 * prover.BATCH + 1])
@pytest.mark.parametrize("spread", [1, 1 << 40, 1 << 70])
def test_one_false_fact_is_found_wherever_it_is(size, spread):
    low = A([(n - 7) * spread for n in range(size)])
    assert prove([Obligation("any", "(< {} {})", [np.tile(low, 2), np.tile(low, 2) + 1])]).parts[0][1] == size
    for at in (0, min(size, prover.BATCH) - 1, size // 2, size - 1):
        with refused("second"):
            prove(
                [
                    Obligation("first", "(> {} 0)", [A([1])]),
                    Obligation("second", "(< {} {})", [low, low + (np.arange(size) != at)]),
                ]
            )


def test_fractions_are_never_packed_as_integers():
    halves, ones = np.full(300, Fraction(1, 2)), np.ones(300, dtype=np.int64)
    assert prove([Obligation("any", "(< 0 {} {})", [halves, ones]), Obligation("any", "(< 0 {})", [halves])])


def test_a_fact_must_hold_with_nothing_to_spare():
    with refused("any"):
        prove([Obligation("any", "(> spare {})", [A([0])])])


def test_only_unsat_passes(monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda *_: z3.unknown)
    with pytest.raises(LimitReached):
        prove([Obligation("any", "(= {} 0)", [A([0])])])


def test_a_query_that_is_cut_short_proves_nothing_for_the_next(monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(z3.Solver, "pop", lambda *_: 1 / 0)
        prove([Obligation("true", "(= {} 0)", [A([0])])])
    for _ in range(2):
        with refused("false"):
            prove([Obligation("false", "(= {} 0)", [A([1])])])
        prove([Obligation("true", "(= {} 0)", [A([0])])])


def chain():
    """A fair coin picks one of two loops, which earn 0 and 2."""
    game = Game([("a", 1), ("b", 1), ("c", 1)], [("a", "b", [0]), ("a", "c", [0]), ("b", "b", [0]), ("c", "c", [2])])
    moves = [{"state": "a", "to": to, "probability": "1/2"} for to in "bc"]
    graph = reachable_product(prepared(game), kind_of(Strategy(1, moves)).machine(game))
    return graph, gains.outcomes(graph, gains.actions(game, graph))


@pytest.mark.parametrize(
    ("name", "gain", "semantics"),
    [
        ("", [1, 0, 2], "expectation"),
        ("threshold", [1, 0, 2], "almost-sure"),
        ("gain", [2, 0, 2], "expectation"),
        ("bias", [1, 1, 1], "almost-sure"),
    ],
)
def test_bad_gains_are_refused(name, gain, semantics):
    graph, groups = chain()
    obligations = [
        *gains.gain_at_least(graph, groups, [0, 0, 0, 2], [1] * 4, gain, [-9, 0, 0]),
        gains.reaches(graph, gain, 1, semantics),
    ]
    if name:
        with refused(name):
            prove(obligations)
    else:
        assert prove(obligations)


@pytest.mark.parametrize("odds", [(1, 1), (0, 1), (-1, 2), ("1/4", "1/4")])
def test_odds_must_be_a_distribution(odds):
    graph, groups = chain()
    groups[0] = [(0, Fraction(odds[0])), (1, Fraction(odds[1]))]
    with refused("distribution"):
        prove(gains.gain_at_least(graph, groups, [0, 0, 0, 2], [1] * 4, [0, 0, 2], [0, 0, 0]))


def test_each_action_has_its_own_number_and_odds_that_sum_to_one():
    edges = [("b", "a"), ("b", "b"), ("a", "a"), ("a", "b")]
    game, coin = Game([("a", 2), ("b", 1)], edges), Lookup.of([1, 1], [0, 1], [Fraction(1, 3), Fraction(2, 3)])
    machines = {
        ((1,), (1,), (1,)): Machine(1, defaults=Lookup.of([1], [0])),
        ((1,), (1,), (Fraction(1, 3), Fraction(2, 3))): Machine(1, defaults=coin, edge_updates=Lookup.of([2], [0])),
    }
    for odds, machine in machines.items():
        graph = reachable_product(prepared(game), machine)
        assert tuple(tuple(p for _, p in group) for group in gains.outcomes(graph, gains.actions(game, graph))) == odds
