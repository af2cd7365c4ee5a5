"""Randomized controllers for mean-payoff objectives."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import cast

import numpy as np

from arena import efforts
from arena.claim import Question
from arena.errors import LimitReached
from arena.integers import Array
from arena.machine import Lookup, Machine
from arena.prepared import Prepared
from arena.units import question_of
from certify.core import gains, theorems
from certify.core.prepare import under
from certify.core.product import Product
from certify.core.prover import require
from certify.core.threshold import ticks
from certify.parts import Proved
from certify.randomized import judge_randomized
from certify.search.frequencies import OnePlayerGame
from certify.search.paths import Digraph
from certify.search.ranks import Peeler
from certify.search.reach import reachable_product
from megcert.synthesis.certified import Certified, certify
from megcert.synthesis.nearby_thresholds import at_payoffs
from megcert.synthesis.verdicts import decide_here
from megcert.workers.supervision import announce
from solver.board import Board
from solver.energy import least_credits
from solver.parity import solve_parity
from solver.supports import parity_support

Shares = Mapping[int, Mapping[int, int | Fraction]]  # for each key, outcomes in proportion


def _table(shares: Shares) -> Lookup:
    rows = [
        (key, value, Fraction(share, sum(each.values())))
        for key, each in shares.items()
        for value, share in each.items()
        if share
    ]
    return Lookup.of([row[0] for row in rows], [row[1] for row in rows], [row[2] for row in rows])


def alone(game: Prepared) -> Certified:
    """Decides a game without an opponent. The controller takes each edge as often as a good walk does.

    For a mean payoff in expectation, several walks may be mixed.
    """
    announce("looking for cycle frequencies")
    product = reachable_product(game, Machine(2))
    search, counts = OnePlayerGame(product), np.zeros(len(product.tail), dtype=object)
    if walk := next(search.good_walks(), None):
        for stretch in walk:
            np.add.at(counts, list(stretch.edges), stretch.repeat)
    elif game.claim.semantics != "expectation":
        return Certified(Machine(2), Proved.by(theorems.opponent_wins(product, search.layers), game))
    elif (mixture := (search := OnePlayerGame(product)).good_mixture()) is None:
        return Certified(Machine(2), Proved.by(theorems.no_mixture_wins(product, search.layers), game))
    else:
        counts = mixture
    return certify(game, _settling(game, product, counts))


def _settling(game: Prepared, product: Product, counts: Array) -> Machine:
    """A machine that travels to a component with the odds of its share of the time, then keeps to its frequencies.

    One bit tells travelling from staying. It is left out when no state is used for both.
    """
    used, tree = np.flatnonzero(counts), Digraph.of(product).tree(product.roots)
    component, tick = Digraph.of(product, used).components()[0], ticks(game)[0]
    staying, travelling = defaultdict[int, Counter[int]](Counter), defaultdict[int, Counter[int]](Counter)
    time: Counter[int] = Counter()
    for edge in used:
        staying[int(product.state[product.tail[edge]])][int(product.edge[edge])] = counts[edge]
        time[int(component[product.tail[edge]])] += counts[edge] * int(tick[product.edge[edge]])
    if not time.total():  # the walk is where a mission has ended, or where no `per` is earned
        time.update(list(time))
    entries = {}
    for number, share in time.items():
        entries[int(product.state[entry := tree.nearest(component == number)])] = share
        for edge in product.edge[tree.path_to(entry)].tolist():
            travelling[int(game.source[edge])][edge] += share
    choosing = set(game.choices(1).tolist())
    if not travelling.keys() & staying.keys():
        return Machine(1, defaults=_table({s: each for s, each in (travelling | staying).items() if s in choosing}))
    moves: dict[int, Mapping[int, int | Fraction]] = {2 * s + 1: each for s, each in staying.items()}
    updates: dict[int, Mapping[int, int | Fraction]] = {}
    for state in travelling.keys() | entries.keys():
        stays = {e: Fraction(entries.get(state, 0) * n, staying[state].total()) for e, n in staying[state].items()}
        moves[2 * state] = {e: travelling[state][e] + stays.get(e, 0) for e in sorted({*travelling[state], *stays})}
        updates |= {2 * edge: {0: travelling[state][edge], 1: share} for edge, share in stays.items() if share}
    return Machine(
        1, 2, _table({key: each for key, each in moves.items() if key // 2 in choosing}), edge_updates=_table(updates)
    )


def against_opponent(game: Prepared, epsilon: Fraction, memory: int) -> tuple[Certified, Question]:
    """A controller that plays for energy, and with a small probability takes any edge that parity allows.

    If the game is lost, the result is an opponent instead. It comes with the question that is proved, whose threshold
    may be `epsilon` lower.
    """
    (threshold,) = cast(tuple[Fraction], game.claim.threshold)
    relaxed = at_payoffs(game, [0], [threshold - epsilon])
    close = min(Fraction(1, 2 * game.size * threshold.denominator), epsilon / 2)  # no lower value is as close
    for aim in dict.fromkeys((threshold, threshold - close, threshold - epsilon / 2)):
        board = Board.of(at_payoffs(game, [0], [aim]))
        won = np.flatnonzero(solve_parity(board, board.weight[:, 0]).winner == 1)
        if game.initial not in won and aim == threshold:
            continue
        if game.initial not in won:
            opponent = decide_here(under(game, semantics="sure"), memory)
            require(opponent.machine.player == 2, "player")
            return opponent, replace(question_of(game), semantics="almost-sure")
        if edges := _mixture(game, board.within(won)[0]):
            certified = _rarely(relaxed, *edges)
            if (exact := judge_randomized(game, certified.machine)).accepted:
                return Certified.by(game, certified.machine, exact), question_of(game)
            return certified, question_of(relaxed)
    raise LimitReached(
        "no randomized memoryless controller was found, though finite memory comes as close: leave out --randomized"
    )


def _mixture(game: Prepared, won: Board) -> tuple[Array, Array] | None:
    """The edges to play for energy, and those to allow for parity.

    Sooner or later a play takes every allowed edge, so none may lead to a state whose energy is lost. Where one does,
    the search goes on without those states.
    """
    boards = [won]
    for board in islice(boards, efforts.MIXTURE_BOARDS):  # the list grows
        start = np.searchsorted(game.source[board.edge[board.start[:-1]]], game.initial)
        for allowed in _supports(game, board):
            restricted = board.within(np.arange(board.size), allowed)[0]
            found = least_credits(restricted, restricted.weight[:, 0])
            reached = Digraph(board.size, restricted.source, restricted.target).tree([int(start)]).reached
            if not found.lost[reached].any():
                return restricted.edge[found.choice], restricted.edge
            if not found.lost[start]:
                rest = board.within(np.flatnonzero(~found.lost))[0]
                still_won = solve_parity(rest, rest.weight[:, 0]).winner == 1
                if still_won[np.count_nonzero(~found.lost[:start])]:
                    boards.append(rest.within(np.flatnonzero(still_won))[0])
    return None


def _mixed(game: Prepared, main: Sequence[int] | Array, allowed: Array, rarity: int) -> Machine:
    """The memoryless machine that takes a `main` edge `rarity` times as often as each other allowed edge."""
    shares: dict[int, dict[int, int]] = defaultdict(dict)
    favoured = set(map(int, main))
    for edge in allowed[np.isin(game.source[allowed], game.choices(1))].tolist():
        shares[int(game.source[edge])][edge] = rarity if edge in favoured else 1
    return Machine(1, defaults=_table(shares))


def _rarely(game: Prepared, main: Array, allowed: Array) -> Certified:
    machine, rarity = _mixed(game, main, main, 1), 1
    while not (judgement := judge_randomized(game, machine)).accepted:
        announce(f"mixing at odds of {rarity} to 1")
        machine, rarity = _mixed(game, main, allowed, rarity), 2 * rarity + 1
    return Certified.by(game, machine, judgement)


def _supports(game: Prepared, board: Board) -> Iterator[Array]:
    """Sets of edges that win parity almost surely: that of `parity_support`, and then maximal sets around it.

    With three priorities or more, it may be that none of them also wins the energy.
    """
    yield (first := parity_support(board))
    favoured, draw = set(least_credits(board, board.weight[:, 0]).choice.tolist()), random.Random(0)
    missing = np.flatnonzero(~first).tolist()
    for attempt in range(min(8, efforts.SUPPORT_WIDENING // ((len(missing) + 1) * (len(first) + 2000)) + 1)):
        allowed = first.copy()
        for edge in sorted(missing, key=lambda edge: edge not in favoured and attempt % 2 == 0):
            allowed[edge] = True
            product = reachable_product(
                game, _mixed(game, [], board.edge[allowed], 1), game.source[board.edge[board.start[:-1]]]
            )
            peeler = Peeler(product, 2, gains.actions(game, product))
            peeler.settle()
            allowed[edge] = not len(peeler.live)
        yield allowed
        draw.shuffle(missing)
