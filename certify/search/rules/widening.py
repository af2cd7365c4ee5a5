"""Finds a wide box of candidates that all lose one play. `core/exclusion.py` then confirms the box."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from operator import add

import numpy as np

from arena.claim import under_cap
from arena.integers import Vector, exact
from arena.play import Play, Stretch, Walk
from arena.prepared import Prepared
from arena.rules import AtLeast, Rules
from certify.core.exclusion import Box, Cases, Decision, Test, first_levels, lost_throughout, reading, sums
from certify.core.prover import Refused
from certify.core.replay import levels_after
from certify.core.rule_replay import weights_on


def fixed(rules: Rules, game: Prepared, values: Vector) -> Rules:
    """The rules of one candidate: with these values in the holes, and cut to this game's caps."""
    count = len(game.dimensions)
    levels = [at for at, axis in enumerate(rules.tested) if axis < count]
    least = exact([0 if axis < count else values[axis - count] for axis in rules.tested])
    most = exact([game.caps[axis] or 0 if axis < count else values[axis - count] for axis in rules.tested])
    low, high = np.maximum(rules.low, least), np.minimum(rules.high, most)
    related: dict[int, list[AtLeast]] = {}
    for case, tests in rules.linear.items():
        for factors, bound in tests:
            rest = bound - sum(factor * value for factor, value in zip(factors[count:], values, strict=True))
            (d, factor), *others = ((d, factor) for d, factor in enumerate(factors[:count]) if factor)
            at = rules.tested.index(d)
            if others:
                related.setdefault(case, []).append(AtLeast(factors[:count], rest))
            elif factor > 0:
                low[case, at] = max(low[case, at], min(-(-rest // factor), most[at] + 1))
            else:
                high[case, at] = min(high[case, at], max(rest // factor, -1))
    kept = np.flatnonzero(np.all(low <= high, axis=1))
    columns = rules.node[kept], low[kept][:, levels], high[kept][:, levels], rules.edge[kept], rules.then[kept]
    linear = {at: related[case] for at, case in enumerate(kept.tolist()) if case in related}
    return Rules(rules.tested[: len(levels)], *columns, rules.row[kept], rules.size, rules.labels, linear=linear)


def agreeing_values(cases: Cases, decisions: Iterable[Decision], values: Vector) -> Box:
    """A box around the values, in which the controller makes each of these decisions too."""
    count = len(cases.tops) - len(values)
    least, most = [0] * len(values), [top or 0 for top in cases.tops[count:]]

    def keep(test: Test, low: Vector, high: Vector, holds: bool) -> None:
        """Cuts the box, so that the test holds everywhere in it or nowhere. A test has at most one hole."""
        terms, bound = test
        axis, factor = terms[-1]
        if axis >= count:
            sign, ends = 1 if holds else -1, sums(terms[:-1], low, high)
            needed, hole = bound - ends[0] if holds else ends[1] - bound + 1, axis - count
            if sign * factor > 0:
                least[hole] = max(least[hole], -(-needed // (sign * factor)))
            else:
                most[hole] = min(most[hole], needed // (sign * factor))

    for node, (low, high), move in dict.fromkeys(decisions):
        if len(cases.moves(node, (*low, *least), (*high, *most))) == 1:
            continue
        for tests, own in cases.at(node):
            ends = [(test, sums(test[0], low + values, high + values)) for test in tests]
            if own == move and all(lowest >= test[1] for test, (lowest, _) in ends):
                for test in tests:
                    keep(test, low, high, True)
                break
            if own != move and all(sums(terms, (*low, *least), (*high, *most))[1] >= bound for terms, bound in tests):
                keep(next(test for test, (_, highest) in ends if highest < test[1]), low, high, False)
    return tuple(least), tuple(most)


def farthest(holds: Callable[[int], object], start: int, end: int) -> int:
    """The number nearest to `end` for which `holds` raises no `Refused`. It must raise none for `start`."""
    trial = end
    while start != end:
        try:
            holds(trial)
            start = trial
        except Refused:
            end = trial + (1 if trial < start else -1)
        trial = (start + end + (end > start)) // 2
    return start


def steadied(cases: Cases, game: Prepared, values: Vector, play: Play) -> Play:
    """The play with sensor errors that keep each reading far from a threshold, so that more candidates lose it.

    The searches pick the least errors that mislead the controller, which puts readings right at its thresholds.
    """
    if not any(game.errors) or not play.walk.length:
        return play
    decisions = iter(lost_throughout(cases, [game], (values, values), play).decisions)
    extremes = list(product(*({-most, most} for most in game.errors)))
    levels, parts = first_levels(game, play), (list[Stretch](), list[Stretch]())
    for part, stretches in zip(parts, (play.walk.prefix, play.walk.cycle), strict=True):
        for stretch in stretches:
            errors, weights = (
                list(stretch.errors or [(0,) * len(levels)] * len(stretch.edges)),
                weights_on(game, stretch),
            )
            end = levels_after(levels, weights, game.spills, stretch.repeat)
            for at, edge in enumerate(stretch.edges):
                if cases.player[cases.source[edge]] == 1:
                    decision = next(decisions)
                    options = [errors[at], *extremes] if stretch.repeat == 1 else [errors[at]]
                    slacks = [_slack(cases, decision, reading(levels, each, game.caps) + values) for each in options]
                    errors[at] = options[slacks.index(max(slacks))]
                levels = under_cap(map(add, levels, weights[at]), game.spills)
            part.append(replace(stretch, errors=tuple(errors)))
            levels = end
    steady = replace(play, walk=Walk(*map(tuple, parts)))
    with suppress(Refused):
        lost_throughout(cases, [game], (values, values), steady)
        return steady
    return play


def _slack(cases: Cases, decision: Decision, point: Sequence[int]) -> float:
    """How far the tests that lead to the decision's move are from turning. It is negative if another move is made."""
    slack = float("inf")
    for tests, move in cases.at(decision.node):
        margin = min((sums(terms, point, point)[0] - bound for terms, bound in tests), default=float("inf"))
        if margin >= 0:
            return min(slack, margin) if move == decision.move else -1
        if move != decision.move:
            slack = min(slack, -margin - 1)
    return -1
