"""Asks each question as a user would, and holds the answer and its certificate against brute force."""

import json
import math
import random
from collections.abc import Callable
from fractions import Fraction

from arena.claim import Claim, Credit, affords
from arena.game import Game, changed
from arena.integers import magnitude
from arena.prepared import Prepared
from arena.scheduling import result_of
from arena.steering import Steering
from arena.units import game_vector
from certify.core.prepare import prepare, under
from megcert.formats.certificates.files import certificate_bytes
from megcert.fuzzing import oracle, tampering
from megcert.fuzzing.findings import Disagreements
from megcert.fuzzing.mutants import MOST_NODES, mutated
from megcert.questions.check import checked
from megcert.questions.credits import minimal_credits
from megcert.questions.evidence import stated
from megcert.questions.pareto import pareto_of
from megcert.questions.result import Result
from megcert.questions.size import sized
from megcert.questions.solution import solution_of
from megcert.questions.solve import Method, solved
from megcert.questions.value import maximising, value_of
from megcert.strategies.steering import least_paying, steering_kind
from megcert.strategies.strategy import kind_of, machine_strategy
from megcert.synthesis import counters, fronts
from megcert.synthesis.certified import Certified
from megcert.synthesis.verdicts import decide_here
from megcert.workers.budget import Budget
from solver.capped import DEFAULT_BUDGET

_STEERING_EFFORT = 3_000_000
_PLAYED_STEPS = 200


def _budget() -> Budget:
    """A budget without a deadline, since the campaign already limits each trial."""
    return Budget(math.inf, DEFAULT_BUDGET, inherited=True)


def is_light(game: Game) -> bool:
    return game.size <= 8 and magnitude(game.weight) <= 6 and len(game.dimensions) <= 2


def certificate_flaws(result: Result, draw: random.Random) -> Disagreements:
    """Brute force must find nothing false in the certificate, nor in any alteration of it that the checker accepts."""
    answer = stated(result)
    if (data := answer and certificate_bytes(answer)) is None:
        yield "certificate", f"there is none for {result!r}"
    elif is_light(result.game) and (lie := tampering.falsehood(json.loads(data), draw)):
        yield "brute-force", f"{result!r} is certified, yet {lie}"
    else:
        yield from tampering.flaws(data, draw)


def _amounts(game: Game, draw: random.Random, most: int) -> Credit:
    """A random amount for each dimension. One time in three, some of them are "any"."""
    some = draw.random() < 1 / 3
    return tuple(None if some and draw.random() < 0.5 else draw.randint(0, most) for _ in game.dimensions)


def _claim(game: Game, draw: random.Random) -> Claim:
    return Claim(draw.choice([None, _amounts(game, draw, 4)]), draw.choice([None, _amounts(game, draw, 6)]))


def fixed_credit(game: Prepared, found: Certified, draw: random.Random) -> Disagreements:
    claim = _claim(game, draw)
    asked = under(game, credit=claim.credit, cap=claim.cap)
    if draw.random() < 0.3:
        solution = solved(asked, Method(all_states=True, machine_only=True), _budget())
    else:
        solution = solution_of(asked, decide_here(asked, DEFAULT_BUDGET))
    yield from certificate_flaws(solution, draw)
    if solution.verdict == "win" and solution.strategy:
        machine = kind_of(solution.strategy).machine(game)
        if game.size * machine.size <= MOST_NODES and not oracle.machine_wins(game, machine, claim):
            yield "fixed-credit", f"brute force refutes the controller for credit {claim.credit}, cap {claim.cap}"


def check(game: Prepared, found: Certified, draw: random.Random) -> Disagreements:
    if game.size * found.machine.size <= MOST_NODES:
        machine = mutated(game, found.machine, draw)
        claim = _claim(game, draw) if machine.player == 1 else Claim()
        result = checked(under(game, credit=claim.credit, cap=claim.cap), machine_strategy(game, machine), _budget())
        if result.accepted != oracle.machine_wins(game, machine, claim):
            yield "mutant", f"check and brute force differ at credit {claim.credit}, cap {claim.cap}"
        yield from certificate_flaws(result, draw)


def front(game: Prepared, found: Certified, draw: random.Random) -> Disagreements:
    cap, everywhere = draw.choice([None, _amounts(game, draw, 6)]), draw.random() < 0.5
    result = minimal_credits(under(game, cap=cap), fronts.Wanted(everywhere, machines=True), _budget())
    if not result.complete:
        yield "front", f"the front under cap {cap} is not complete"
    caps = Claim(cap=cap).caps(len(game.dimensions))
    state = draw.randrange(game.size) if result.fronts else game.initial
    ours = [tuple(map(int, each)) for each in (result.fronts[game.names[state]] if result.fronts else result.credits)]
    theirs = oracle.capped_front(changed(game, initial=state), tuple(7 if top is None else top for top in caps))
    if None not in caps and ours != theirs:
        yield "front", f"at state {state} and cap {cap} the front is {ours}, and by brute force {theirs}"
    if not all(any(affords(credit, corner) for corner in ours) for credit in theirs):
        yield "front", f"at state {state} and cap {cap} the complete front {ours} misses one of {theirs}"
    for credit, strategy in zip(result.credits, result.strategies, strict=True):
        machine = kind_of(strategy).machine(game)
        if game.size * machine.size <= MOST_NODES and not oracle.machine_wins(
            game, machine, Claim(game_vector(game, credit), cap)
        ):
            yield "front", f"brute force refutes the controller for credit {credit}"
    yield from certificate_flaws(result, draw)


def least_cap(game: Prepared, found: Certified, draw: random.Random) -> Disagreements:
    if game.dimensions:
        held, store = draw.choice([(None, None), (_amounts(game, draw, 6), draw.choice(game.dimensions))])
        result = sized(under(game, cap=held), store, fronts.Wanted(), _budget())
        if not result.certified or (store is None and (result.least_cap is None) != (found.machine.player == 2)):
            yield "least-cap", f"{result!r} contradicts the verdict without a cap"
        yield from certificate_flaws(result, draw)


def value(game: Prepared, found: Certified, draw: random.Random) -> Disagreements:
    if not game.dimensions:
        return
    if draw.random() < 0.5:
        game = prepare(
            changed(game.plain, weight=game.weight[:, :1], dimensions=game.dimensions[:1]), keeps_evidence=True
        )
    result = value_of(maximising(game, [0]), 0, Fraction(1, 2), _budget())
    is_exact = len(game.dimensions) == 1 and oracle.has_few_opponents(game)
    if is_exact and result.value != (expected := oracle.mean_payoff_value(game)):
        yield "value", f"the value of the first dimension is {result.value}, and by brute force {expected}"
    yield from certificate_flaws(result, draw)


def pareto(game: Prepared, found: Certified, draw: random.Random) -> Disagreements:
    if len(game.dimensions) == 2:
        yield from certificate_flaws(pareto_of(game, [0, 1], draw.random() < 0.5, Fraction(4), _budget()), draw)


def steering(game: Prepared, found: Certified, draw: random.Random) -> Disagreements:
    """Holds the search for steering against the certified verdict. The search may find nothing, if the margin is 0."""
    strategy = result_of(counters.steering(game), _STEERING_EFFORT) if game.dimensions else None
    if strategy is None:
        return
    decision = counters.proved_decision(game, strategy)
    if counters.is_win(decision) != (found.machine.player == 1):
        yield "steering", "steering and the antichains certify opposite verdicts"
    if isinstance(strategy, Steering) and decision.credit:
        yield from _within_debt(game, strategy, decision.credit, draw)
    yield from certificate_flaws(solution_of(game, decision), draw)


def _within_debt(game: Prepared, controller: Steering, credit: Credit, draw: random.Random) -> Disagreements:
    unrolling = steering_kind(game, controller, None).unrolling(game)
    for is_greedy in (True, False):
        position, edges = unrolling.root(), list[int]()
        while len(edges) < _PLAYED_STEPS and (moves := unrolling.allowed(position)):
            move = least_paying(controller, position, moves) if is_greedy else draw.choice(moves)
            position, edges = unrolling.after(position, move), [*edges, move.edge]
        debts = -game.weight[edges].astype(object).cumsum(axis=0).min(axis=0, initial=0)
        if len(edges) < _PLAYED_STEPS or not affords(credit, tuple(debts)):
            yield "steering", f"a play of {len(edges)} steps ends, or runs up debts of {debts}"


Comparing = Callable[[Prepared, Certified, random.Random], Disagreements]
FOR_LIGHT_GAMES: tuple[Comparing, ...] = fixed_credit, check, front, least_cap, value, pareto
