"""The verdict on a controller that reads levels, with its proof or its plays, and with the rows that never fire."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import repeat
from typing import NamedTuple

import numpy as np

from arena import efforts
from arena.errors import LimitReached
from arena.game import Game, changed
from arena.integers import Array, Vector
from arena.machine import Lookup, Machine
from arena.play import Play, Stretch, Walk, edges_of
from arena.prepared import Prepared
from arena.rules import Rules
from arena.scheduling import Search, result_of
from certify.core.places import Places, places_of
from certify.core.prepare import under
from certify.core.product import Product
from certify.core.prover import Proof
from certify.core.rule_replay import Replay, RuledOut, confirmed_play
from certify.core.rules import Boxed, Unrolled, rules_win_by
from certify.judge import Judgement, judge_product
from certify.search.opponent import restricted
from certify.search.reach import reachable_product
from certify.search.rules.forward import hulls
from certify.search.rules.goals import goals
from certify.search.rules.plays import joined
from certify.search.rules.safety import Safe, probes, safety, without_idle_rows
from certify.search.rules.space import Space, TooFine, order_of

Answer = Boxed | Play
Race = Callable[[Sequence[Callable[[], Answer | None]]], Answer | None]  # the first answer of searches side by side


@dataclass(frozen=True)
class RuleJudgement:
    judgement: Judgement
    may_fire: frozenset[int] = frozenset()  # of an accepted table: every other row is proved never to fire


def judge_rules(
    game: Prepared, rules: Rules, plays: int = 1, race: Race | None = None, exact_rows: bool = False
) -> RuleJudgement:
    """With `exact_rows`, some effort goes into proving of more rows that they never fire."""
    if not rules.tested:
        return _as_machine(game, rules, plays)
    search = RuleSearch(game, places_of(game, rules), exact_rows=exact_rows)
    answer = search.answer(race)
    if isinstance(answer, Play):
        found = search.varied(answer, plays)
        return RuleJudgement(
            Judgement(False, Proof(evidence=(RuledOut(search.places, found[0]),)), counterexamples=found)
        )
    proof, cases = rules_win_by(game, answer)
    return RuleJudgement(Judgement(True, proof, answer.start), _rows(rules, cases) if exact_rows else frozenset())


class Glance(NamedTuple):
    cases: frozenset[int] | None  # those that may fire, if an invariant turned up
    work: int
    moves: int  # that the searches had to lay out first
    play: Play | None = None  # one that the table loses, if that turned up


def glance(game: Prepared, rules: Rules, work: int) -> Glance:
    """Whether a table seems to win, within some effort. Nothing is proved."""
    spent, places = 0, places_of(game, rules)
    for step in RuleSearch(game, places, shortest=False).steps():
        if isinstance(step, Boxed):
            return Glance(frozenset(Unrolled(game, step).cases().tolist()), spent, len(places.tail))
        if isinstance(step, Play):
            return Glance(None, spent, len(places.tail), step)
        if (spent := spent + step) > work:
            break
    return Glance(None, spent, len(places.tail))


def _rows(rules: Rules, cases: Array) -> frozenset[int]:
    return frozenset(rules.row[cases].tolist())


class RuleSearch:
    """A dimension without a cap gets a top for the search, which rises for as long as plays fail only under it."""

    def __init__(
        self, game: Prepared, places: Places, floors: Vector = (), exact_rows: bool = False, shortest: bool = True
    ) -> None:
        """With `floors`, a play also fails if a level falls below its floor, and priorities are the same as without."""
        self.game, self.places, self._floors = game, places, floors
        self._exact_rows, self._shortest = exact_rows, shortest
        spare = (
            8 * max(0, -int(column.min())) + floor
            for column, floor in zip(game.weight.T, floors or repeat(0), strict=False)
        )
        self.tops = tuple(own if cap is None else cap for cap, own in zip(game.caps, spare, strict=True))

    def answer(self, race: Race | None = None, steps: Search[Answer] | None = None) -> Answer:
        """A play is confirmed by the core, and the evidence of a win is not yet.

        `steps` may be given, to let another search take turns with this one's.
        """
        steps = steps or self.steps()
        found = result_of(steps, efforts.SETS_BEFORE_HORN if race and not self._floors else None)
        if found is None and race and not self._floors:
            found = race([partial(result_of, steps), self._by_horn])
        if found is None:
            raise LimitReached("the conditions on several levels cut the levels into too many pieces")
        return found

    def space(self) -> Space | None:
        """None if the conditions on several levels have too many stairs."""
        with suppress(TooFine):
            return Space(self._topped(), self.places, self.tops)
        return None

    def _topped(self) -> Prepared:
        """The game in which a refill without a cap reaches the top."""
        return changed(self.game, weight=under(self.game, cap=self.tops).weight) if self.game.refills else self.game

    def _blank(self) -> Boxed:
        start = tuple(
            top if credit is None else credit for credit, top in zip(self.game.credit, self.tops, strict=True)
        )
        return Boxed(self.places, [], start, floors=self._floors)

    def steps(self, with_goals: bool = True) -> Search[Answer]:
        while True:
            for step in safety(self._topped(), self.places, self.tops, self._floors, self._shortest):
                if isinstance(step, int):
                    yield step
                elif isinstance(step, Safe):
                    safe = without_idle_rows(step) if self._exact_rows else step
                    for found in goals(self.game, safe, self._blank()) if with_goals else [self._blank()]:
                        yield self._confirmed(found) if isinstance(found, Play) else found
                elif play := self._real(step):
                    yield play
                else:
                    break
            else:
                return
            self.tops = tuple(
                8 * top if cap is None else cap for cap, top in zip(self.game.caps, self.tops, strict=True)
            )

    def _by_horn(self) -> Answer | None:
        from certify.search.rules.horn import horn_answer

        if None in self.game.caps:
            return None
        found = horn_answer(self.game, self.places, self.tops, self._blank().start)
        if not isinstance(found, dict):
            return found and self._real(found)
        sides = tuple(top // 8 + 1 for top in self.tops) if self.places.rules.linear else ()
        space = Space(self.game, self.places, self.tops, sides=sides and tuple(sides[d] for d in order_of(self.places)))
        for step in hulls(space):
            if isinstance(step, list):
                evidence = result_of(
                    goals(self.game, Safe(space, step), replace(self._blank(), lemmas=found)), efforts.SETS_BEFORE_HORN
                )
        return evidence if isinstance(evidence, Boxed) else None

    def varied(self, first: Play, plays: int) -> tuple[Play, ...]:
        """Up to so many plays, which differ in their cause or in the edges that they take."""
        found = {_cause(first): first}
        space, spent = self.space() if plays > 1 else None, 0
        for step in probes(space, "parity", ends=True) if space else ():
            if isinstance(step, int):
                spent += step
            elif play := self._real(step):
                found.setdefault(_cause(play), play)
            if len(found) == plays or spent > efforts.FURTHER_PLAYS:
                break
        return tuple(found.values())

    def _real(self, play: Play) -> Play | None:
        """What a play that fails under the tops shows under the claim's own caps and credit, if anything."""
        game, d = self.game, play.dimension or 0
        if play.reason != "energy":
            return self._confirmed(play)
        if game.caps[d] is None:
            replay = after_prefix(game, self.places, play)
            floor = self._floors[d] if self._floors else 0
            if game.credit[d] is None or replay.levels[d] >= floor or _is_refilled(game, play.walk.prefix, d):
                lasso = None if floor else self._draining(play, d)
                return (
                    None
                    if lasso is None or _is_refilled(game, lasso.cycle, d)
                    else self._confirmed(replace(play, walk=lasso))
                )
        return self._confirmed(replace(play, reason="lowest") if self._floors else play)

    def _draining(self, play: Play, d: int) -> Walk | None:
        """A lasso within the play, on whose cycle the levels that are read repeat while dimension d falls."""
        pieces = []
        for stretch in play.walk.prefix:
            pieces += [stretch.part(at, at + 1) for at in range(len(stretch.edges))]
            pieces += [replace(stretch, repeat=stretch.repeat - 1)] * (stretch.repeat > 1)
        replay, highest = Replay(self.game, self.places, play.start, play.levels), dict[object, tuple[int, int]]()
        for at in range(len(pieces) + 1):
            key = replay.place, tuple(replay.levels[other] for other in self.places.rules.tested)
            level, since = highest.get(key, (replay.levels[d], at))
            if replay.levels[d] < level:
                return Walk(joined(pieces[:since]), joined(pieces[since:at]))
            highest[key] = replay.levels[d], at
            if at < len(pieces):
                replay.follow(pieces[at])
        return None

    def _confirmed(self, play: Play) -> Play:
        return with_excuse(self.game, self.places, confirmed_play(self.game, self.places, play))


def _cause(play: Play) -> object:
    return play.dimension, frozenset(edges_of(play.walk.cycle or play.walk.prefix))


def _is_refilled(game: Prepared, part: Sequence[Stretch], d: int) -> bool:
    return game.caps[d] is None and d in game.refills and bool(np.isin(edges_of(part), game.refills[d]).any())


def after_prefix(game: Prepared, places: Places, play: Play) -> Replay:
    """The replay of a play, at the end of its prefix."""
    replay = Replay(game, places, play.start, play.levels)
    for stretch in play.walk.prefix:
        replay.follow(stretch)
    return replay


def with_excuse(game: Prepared, places: Places, play: Play) -> Play:
    """A play that ends for want of a move says why there is none."""
    if play.reason != "move":
        return play
    replay, rules = after_prefix(game, places, play), places.rules
    reading = replay.reading(replay.levels, play.last_error)
    gaps = rules.excuses.get(int(places.state[replay.place] * rules.size + places.memory[replay.place]), ())
    excuses = (
        why
        for low, high, why in gaps
        if all(a <= reading[d] <= b for a, d, b in zip(low, rules.tested, high, strict=True))
    )
    return replace(play, detail=next(excuses, "no rule applies"))


def machine_of(game: Game, rules: Rules) -> Machine:
    """For a table that tests no level."""
    nodes, first = np.unique(rules.node, return_index=True)
    updates = Lookup.of(rules.edge[first] * rules.size + nodes % rules.size, rules.then[first])
    return Machine(1, rules.size, Lookup(nodes, rules.edge[first]), edge_updates=updates, labels=rules.labels)


def product_of(game: Prepared, rules: Rules) -> Product:
    """For a table that tests no level."""
    product = reachable_product(game, machine_of(game, rules))
    has_move = (game.player[product.state] == 2) | np.isin(product.state * rules.size + product.memory, rules.node)
    if has_move.all():  # a machine would take a state's only edge unasked, but a function may refuse it
        return product
    return restricted(product, np.flatnonzero(has_move[product.tail]))


def _as_machine(game: Prepared, rules: Rules, plays: int) -> RuleJudgement:
    product = product_of(game, rules)
    judgement = judge_product(product, game.claim, (), plays)
    nodes, first = np.unique(rules.node, return_index=True)
    fired = _rows(rules, first[np.isin(nodes, product.state * rules.size + product.memory)])
    if judgement.counterexamples:
        places = places_of(game, rules)
        told = (with_excuse(game, places, confirmed_play(game, places, play)) for play in judgement.counterexamples)
        judgement = replace(judgement, counterexamples=tuple(told))
    return RuleJudgement(judgement, fired)
