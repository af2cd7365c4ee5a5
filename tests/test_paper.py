"""The worked values of Chatterjee, Randour and Raskin, with our corrections."""

import itertools
from fractions import Fraction

import pytest
from preparing import prepared
from samples import paper

from arena.tree import Node, Tree, without_parity
from megcert import Game, InputError, Strategy, check, credits, solve, value
from megcert.fuzzing import families
from megcert.strategies.strategy import strategy_of
from megcert.strategies.trees import TreeKind


def coin(odds):
    return Strategy(1, [{"state": s, "to": t, "probability": str(p)} for (s, t), p in odds.items() if p])


def randomized_memoryless(game, steps=4):
    """Every such strategy whose probabilities are multiples of 1/steps."""
    forks = [[(game.names[s], game.names[game.target[e]]) for e in game.edges_from(s)] for s in game.choices(1)]
    for shares in itertools.product([Fraction(n, steps) for n in range(steps + 1)], repeat=len(forks)):
        yield coin(
            {edge: p for (a, b), share in zip(forks, shares, strict=True) for edge, p in ((a, share), (b, 1 - share))}
        )


def figure1_tree():
    game = paper("figure1")
    edge = {(game.names[s], game.names[t]): e for e, (s, t) in enumerate(zip(game.source, game.target, strict=True))}
    labels = ["s0", "s1", "s3", "s4", "s0", "s2", "s3", "s5", "s3"]
    energies = [(0, 0), (-1, 1), (-1, 2), (0, 1), (0, 0), (0, 2), (0, 2), (-2, 3), (0, 3)]
    nodes = list(map(Node, labels, energies))
    for parent, child in [(0, 1), (1, 2), (2, 3), (3, 4), (0, 5), (5, 6), (6, 7), (7, 8)]:
        nodes[parent].children.append((edge[labels[parent], labels[child]], child))
    nodes[4].jump, nodes[8].jump = 0, 6
    return Tree(nodes)


def test_figure1_has_one_minimal_credit_found_from_cap_2():
    game = paper("figure1")
    assert (front := credits(game)).credits == [(1, 0)] and front.complete
    assert [credits(game, cap=cap).credits for cap in (1, 2)] == [[], [(1, 0)]]


def test_figure1_memoryless_controllers():
    game = paper("figure1")
    assert check(game, Strategy(1, {"s3": "s5"})).credit == (3, 0)
    assert check(game, Strategy(1, {"s3": "s4"})).counterexample.reason == "parity"


def test_the_papers_tree_needs_credit_2_0():
    result = check(paper("figure1"), strategy_of(TreeKind(figure1_tree())))
    assert result.accepted and result.credit == (2, 0)


@pytest.mark.parametrize("gadgets", range(1, 9))
def test_the_exponential_family_gets_exactly_its_memory(gadgets):
    solution = solve(game := families.memory(gadgets))
    assert (solution.memory, solution.credit, len(game.source)) == (2**gadgets, (1,) * 2 * gadgets, 8 * gadgets)


@pytest.mark.parametrize("gadgets", [1, 2])
def test_the_exponential_family_needs_that_memory(gadgets):
    solution = solve(families.memory(gadgets), least_memory=True)
    assert (solution.memory, solution.memory_least) == (2**gadgets, True)
    assert solve(families.memory(gadgets), max_memory=2**gadgets - 1).verdict == "lose"


def test_the_exponential_family_wins_with_all_ones_from_cap_2():
    game = families.memory(3)
    assert [credits(game, cap=cap).credits for cap in (1, 2)] == [[], [(1,) * 6]]
    assert (front := credits(game)).credits == [(1,) * 6] and front.complete


def test_balance_needs_memory_that_no_coin_replaces():
    game = paper("balance")
    solution = solve(game, least_memory=True)
    assert (solution.credit, solution.memory, solution.memory_least) == ((1, 1), 2, True)
    assert not any(check(game, s, mean_payoff="0,0", semantics="expectation") for s in randomized_memoryless(game))
    with pytest.raises(InputError, match="finite memory"):
        solve(game, mean_payoff="0,0", randomized=True)


@pytest.mark.parametrize(
    ("name", "threshold", "verdict"),
    [
        ("mixing", "3/5", "win"),
        ("mixing", "0.99", "win"),
        ("mixing", "1", "lose"),
        ("infinite-memory", "9/10", "win"),
        ("infinite-memory", "1", "lose"),
        ("coin", "1,1", "lose"),
        ("coin", "2,0", "win"),
        ("coin-and-bit", "0,0", "lose"),
        ("disconnected-flow", None, "lose"),
        ("disconnected-flow", "-1/100,-1/100", "win"),
        ("epsilon-only", "0", "win"),
    ],
)
def test_mean_payoff_verdicts(name, threshold, verdict):
    solution = solve(paper(name), mean_payoff=threshold)
    assert solution.verdict == verdict
    assert check(paper(name), solution.strategy, mean_payoff=threshold)


@pytest.mark.parametrize("name", ["mixing", "infinite-memory"])
def test_value_1_is_not_attained(name):
    result = value(paper(name))
    assert (result.value, result.attained, result.certified) == (1, False, True)


def test_leaving_with_probability_one_ninth_gives_three_fifths():
    game, strategy = paper("mixing"), coin({("s1", "s1"): Fraction(8, 9), ("s1", "s2"): Fraction(1, 9)})
    assert check(game, strategy, mean_payoff="3/5").value == (Fraction(3, 5),)
    assert not check(game, strategy, mean_payoff="601/1000")
    assert not check(game, strategy, mean_payoff="3/5", semantics="sure")


def test_a_fair_coin_wins_in_expectation_only():
    game = paper("coin")
    solution = solve(game, mean_payoff="1,1", randomized=True, semantics="expectation")
    assert (solution.value, solution.memory) == ((1, 1), 1)
    assert {move["probability"] for move in solution.strategy.moves} == {"1/2"}
    assert check(game, solution.strategy, mean_payoff="1,1").value == (0, 0)
    assert solve(game, mean_payoff="1,1", randomized=True).verdict == "lose"
    assert solve(game, mean_payoff="1,11/10", randomized=True, semantics="expectation").verdict == "lose"


def test_a_coin_and_a_bit_reach_what_a_coin_alone_cannot():
    game, asked = paper("coin-and-bit"), {"mean_payoff": "0,0", "semantics": "expectation"}
    assert not any(check(game, strategy, **asked) for strategy in randomized_memoryless(game, 8))
    solution = solve(game, randomized=True, **asked)
    assert solution.memory == 2 and check(game, solution.strategy, **asked).value == (0, 0)


def test_high_tide_needs_cap_6():
    game = paper("high-tide")
    assert (front := credits(game)).credits == [(0,)] and front.complete
    assert credits(game, least_cap=True).least_cap == 6
    assert [solve(game, cap=cap).verdict for cap in (5, 6)] == ["lose", "win"]


def test_a_cap_must_not_bound_the_dimensions_of_the_reduction():
    game = paper("slow-charge")
    assert credits(game, cap=8).credits == [(0,)]
    assert credits(without_parity(prepared(game), 1000), cap=8).credits == []


def test_a_fixed_credit_may_lose_only_to_an_opponent_with_memory():
    game = paper("opponent-memory")
    assert (front := credits(game)).credits == [(0, 1), (1, 0)] and front.complete
    loss = solve(game, credit="0,0")
    assert loss.verdict == "lose" and loss.memory > 1 and check(game, loss.strategy, credit="0,0")
    assert check(game, loss.strategy, credit="0,1").counterexample.reason == "controller-wins"
    assert solve(game, credit="any,0").verdict == "win"
    for choice in itertools.product(*map(game.edges_from, game.choices(2))):
        moves = [{"state": game.names[game.source[edge]], "edge": edge} for edge in choice]
        assert check(game, Strategy(2, moves), credit="0,0").accepted is False


@pytest.mark.parametrize("epsilon", [Fraction(1, 10), Fraction(1, 1000)])
def test_randomness_replaces_memory_only_up_to_epsilon(epsilon):
    game = paper("epsilon-only")
    solution = solve(game, mean_payoff=0, randomized=True, epsilon=epsilon)
    assert solution.memory == 1 and -epsilon <= solution.value[0] < 0 and solution.claim.threshold == (-epsilon,)
    assert not any(check(game, strategy, mean_payoff=0) for strategy in randomized_memoryless(game))


def test_with_three_priorities_no_randomized_memoryless_controller_need_come_close():
    states = [("a", 1, 2), ("b", 2, 2), ("x", 1, 0), ("c", 1, 1)]
    game = Game(states, [("a", "b"), ("b", "a"), ("b", "x", [-10]), ("x", "a"), ("a", "c", [1]), ("c", "a")])
    assert solve(game, mean_payoff=0).verdict == "win"
    assert not any(check(game, strategy, mean_payoff="-1/10") for strategy in randomized_memoryless(game, 8))
    solution = solve(game, mean_payoff=0, randomized=True)
    assert solution.verdict == "unknown" and "finite memory" in solution.reason


def simulated_mean(game, strategy, seed, steps, opponent=None):
    runs, state, total = [player.start(game, seed) for player in (strategy, opponent or Strategy(2))], game.initial, 0
    for _ in range(steps):
        for run in runs:
            run.observe(game.names[state])
        edge = runs[game.player[state] - 1].edge
        state, total = game.target[edge], total + game.weight[edge]
    return total / steps


@pytest.mark.parametrize(
    ("name", "threshold"), [("mixing", "3/5"), ("epsilon-only", "0"), ("disconnected-flow", "-1/4,-1/4")]
)
def test_long_runs_agree_with_the_certified_value(name, threshold):
    solution = solve(game := paper(name), mean_payoff=threshold, randomized=True, epsilon="1/5")
    worst = check(game, solution.strategy, mean_payoff=[9] * len(game.dimensions), opponent=True).opponent
    assert simulated_mean(game, solution.strategy, 1, 6_000, worst) == pytest.approx(
        list(map(float, solution.value)), abs=0.07
    )


def test_many_runs_agree_with_the_certified_expectation():
    solution = solve(game := paper("coin-and-bit"), mean_payoff="0,0", randomized=True, semantics="expectation")
    means = [simulated_mean(game, solution.strategy, seed, 40) for seed in range(600)]
    assert sum(means) / len(means) == pytest.approx([0, 0], abs=0.12)
    assert all(abs(mean[0]) > 0.9 for mean in means)
