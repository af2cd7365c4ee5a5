"""The verdict on a table of rules, with its proof or its plays, and with the rows that never fire."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from arena import efforts
from arena.claim import lesser
from arena.errors import LimitReached
from arena.game import Game
from arena.integers import Array, Vector
from arena.machine import Lookup, Machine
from arena.play import Play, Stretch, Walk, edges_of
from arena.prepared import Prepared
from arena.rules import Rules
from certify.core.prepare import under
from certify.core.prover import Proof
from certify.core.rule_replay import RuledOut, confirmed_play, levels_after
from certify.core.rules import rules_win
from certify.judge import Judgement, judge_product
from certify.search.opponent import restricted
from certify.search.reach import reachable_product
from certify.search.rules import boxes
from certify.search.rules.corners import corner_invariant
from certify.search.rules.horn import horn_answer
from certify.search.rules.probe import Probe, joined
from certify.search.rules.refinement import Invariant, Refinement
from certify.search.rules.space import OPPONENT, Space

Answer = Invariant | list[Walk] | None
Race = Callable[[Sequence[Callable[[], Answer]]], Answer]  # the first answer of searches that run side by side


@dataclass(frozen=True)
class RuleJudgement:
    judgement: Judgement
    may_fire: frozenset[int] = frozenset()  # of an accepted table: every other row is proved never to fire


def judge_rules(
    game: Prepared, rules: Rules, plays: int = 1, race: Race | None = None, exact_rows: bool = False
) -> RuleJudgement:
    """With `exact_rows`, some effort goes into proving of more rows that they never fire."""
    claim = game.claim
    if rules.linear:
        raise LimitReached("no search decides a condition on several levels")
    if not rules.tested:
        return _as_machine(game, rules, plays)
    for space, search, answer in _searches(game, rules, race, math.inf):
        if isinstance(answer, Invariant):
            answer = _without_idle_rows(search, answer) if exact_rows and search else answer
            proof = rules_win(game, rules, answer.cells, answer.layers)
            credit = zip(claim.starting_credit(len(space.caps)), space.start, strict=True)
            judgement = Judgement(True, proof, tuple(start if have is None else have for have, start in credit))
            return RuleJudgement(judgement, _rows(rules, answer.cells.case))
        if answer and (found := _counterexamples(game, space, answer, plays)):
            return RuleJudgement(Judgement(False, Proof(evidence=(RuledOut(rules, found[0]),)), counterexamples=found))
    raise LimitReached("every search for an invariant ended")


class Glance(NamedTuple):
    cases: frozenset[int] | None  # those that may fire, if an invariant turned up
    work: int


def glance(game: Prepared, rules: Rules, work: float) -> Glance:
    """Whether a table seems to win, within some work. Nothing is proved."""
    _, search, answer = next(_searches(game, rules, None, work))
    cases = frozenset(answer.cells.case.tolist()) - {OPPONENT} if isinstance(answer, Invariant) else None
    return Glance(cases, search.work if search else int(work))


def _rows(rules: Rules, cases: Array) -> frozenset[int]:
    return frozenset(rules.row[cases[cases >= 0]].tolist())


def _searches(
    game: Prepared, rules: Rules, race: Race | None, work: float
) -> Iterator[tuple[Space, Refinement | None, Answer]]:
    """A dimension without a cap gets one for the search, which rises for as long as more answers are wanted."""
    claim, count = game.claim, len(game.dimensions)
    spare = [8 * max(0, -int(column.min())) for column in game.weight.T]
    while True:
        caps = tuple(own if cap is None else cap for cap, own in zip(claim.caps(count), spare, strict=True))
        space = Space(
            under(game, cap=caps) if game.refills else game,
            rules,
            caps,
            tuple(lesser(a, b) or 0 for a, b in zip(claim.starting_credit(count), caps, strict=True)),
        )
        if len(rules.node) > efforts.SMALL_TABLE and (invariant := corner_invariant(space)):
            yield space, None, invariant
        search = Refinement(space)
        answer = search.decide(work if race is None else efforts.BOXES_BEFORE_HORN)
        if answer is None and (invariant := corner_invariant(space)):
            yield space, None, invariant
        if answer is None and race is not None:
            yield space, None, race([search.decide, partial(horn_answer, space)])
        else:
            yield space, search, answer
        if None not in claim.caps(count):
            return
        spare = [8 * amount for amount in spare]


def _without_idle_rows(search: Refinement, invariant: Invariant) -> Invariant:
    """A tighter invariant, if some row has a cell although no play reaches it."""
    rules = search.space.rules
    if len(rules.node) > efforts.SMALL_TABLE:
        return invariant
    probe = Probe(search.space, 16)
    list(probe.failing_walks(2 * len(invariant.cells.node) + 1000))
    doubtful = sorted(_rows(rules, invariant.cells.case) - _rows(rules, np.array([*probe.fired])))
    share = efforts.IDLE_ROW_WORK // max(1, len(doubtful) // 4)
    idle = [search.exclude(np.flatnonzero(rules.row == row).tolist(), share) for row in doubtful]
    tighter = search.decide(search.work + efforts.BOXES_BEFORE_HORN) if any(idle) else None
    return tighter if isinstance(tighter, Invariant) else invariant


def _counterexamples(game: Prepared, space: Space, walks: Sequence[Walk], plays: int) -> tuple[Play, ...]:
    """Those that are real under the claim, and differ in their cause or in the edges that they take."""
    found: dict[object, Play] = {}
    for walk in walks:
        if len(found) < plays and (failure := _failure(game, space, walk)):
            play = confirmed_play(game, space.rules, *failure)
            play = replace(play, detail=_excuse(space, walk)) if play.reason == "move" else play
            found.setdefault((play.dimension, frozenset(edges_of(play.walk.cycle or play.walk.prefix))), play)
    return tuple(found.values())


def _failure(game: Prepared, space: Space, walk: Walk) -> tuple[Walk, str, int | None] | None:
    """What a walk shows under the claim's own caps and credit, if anything."""
    if walk.cycle:
        return walk, "parity", None
    _, levels = list(_positions(space, walk.prefix, space.start, space.caps))[-1]
    if min(levels) >= 0:
        return walk, "move", None
    credit, caps = game.credit, game.caps
    real = list(_positions(space, walk.prefix, tuple(amount or 0 for amount in credit), caps))
    for d, level in enumerate(real[-1][1]):
        if credit[d] is not None and level < 0 and not _is_refilled(game, walk.prefix, d):
            return walk, "energy", d
    d = levels.index(min(levels))
    lasso = _draining(space, walk.prefix, d)
    return None if lasso is None or _is_refilled(game, lasso.cycle, d) else (lasso, "energy", d)


def _is_refilled(game: Prepared, part: Sequence[Stretch], d: int) -> bool:
    return game.caps[d] is None and d in game.refills and bool(np.isin(edges_of(part), game.refills[d]).any())


def _positions(
    space: Space, part: Sequence[Stretch], levels: Vector, caps: Sequence[int | None]
) -> Iterator[tuple[int, Vector]]:
    """The node and the levels before each stretch, and at the end."""
    node = space.root
    for stretch in part:
        yield node, levels
        weights, before = space.game.weight[list(stretch.edges)].tolist(), levels
        for edge, weight in zip(stretch.edges, weights, strict=True):
            memory = node % space.rules.size
            if space.decides(node):
                memory = int(space.rules.then[space.case_at(node, before)])
            node = int(space.game.target[edge]) * space.rules.size + memory
            before = levels_after(before, [weight], caps)
        levels = levels_after(levels, weights, caps, stretch.repeat)
    yield node, levels


def _draining(space: Space, part: Sequence[Stretch], d: int) -> Walk | None:
    """A lasso within the walk, on whose cycle the tested levels repeat while dimension d falls."""
    pieces = []
    for stretch in part:
        pieces += [Stretch((edge,)) for edge in stretch.edges]
        if stretch.repeat > 1:
            pieces.append(Stretch(stretch.edges, stretch.repeat - 1))
    caps = [None if other == d else cap for other, cap in enumerate(space.caps)]
    highest: dict[tuple[int, Vector], tuple[int, int]] = {}
    for at, (node, levels) in enumerate(_positions(space, pieces, space.start, caps)):
        key = node, tuple(levels[other] for other in space.rules.tested)
        level, since = highest.get(key, (levels[d], at))
        if levels[d] < level:
            return Walk(joined(pieces[:since]), joined(pieces[since:at]))
        highest[key] = levels[d], at
    return None


def _excuse(space: Space, walk: Walk) -> str:
    node, levels = list(_positions(space, walk.prefix, space.start, space.caps))[-1]
    tested = tuple(levels[d] for d in space.rules.tested)
    excuses = (why for low, high, why in space.rules.excuses.get(node, ()) if boxes.holds((low, high), tested))
    return next(excuses, "no rule applies")


def machine_of(game: Game, rules: Rules) -> Machine:
    """For a table that tests no level."""
    nodes, first = np.unique(rules.node, return_index=True)
    updates = Lookup.of(rules.edge[first] * rules.size + nodes % rules.size, rules.then[first])
    return Machine(1, rules.size, Lookup(nodes, rules.edge[first]), edge_updates=updates, labels=rules.labels)


def _as_machine(game: Prepared, rules: Rules, plays: int) -> RuleJudgement:
    product = reachable_product(game, machine_of(game, rules))
    has_move = (game.player[product.state] == 2) | np.isin(product.state * rules.size + product.memory, rules.node)
    if not has_move.all():  # a machine would take a state's only edge unasked, but a function may refuse it
        product = restricted(product, np.flatnonzero(has_move[product.tail]))
    judgement = judge_product(product, game.claim, (), plays)
    nodes, first = np.unique(rules.node, return_index=True)
    fired = _rows(rules, first[np.isin(nodes, product.state * rules.size + product.memory)])
    told = []
    for play in judgement.counterexamples:
        play = confirmed_play(game, rules, play.walk, play.reason, play.dimension)
        zeros = (0,) * len(game.dimensions)
        detail = _excuse(Space(game, rules, zeros, zeros), play.walk) if play.reason == "move" else ""
        told.append(replace(play, detail=detail))
    return RuleJudgement(replace(judgement, counterexamples=tuple(told)), fired)
