"""The play in which the controller holds out longest against an opponent that is known to win.

All plays advance together, a step at a time. At each node only those with a maximal energy go on.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from operator import ge

import numpy as np

from arena import efforts
from arena.claim import Claim, affords, under_cap
from arena.integers import Array, Vector, magnitude
from arena.play import Walk, stretches
from certify.core.product import Graph
from certify.core.refills import outlasting
from certify.core.replay import replay
from certify.search.lassos import Failure

_STEP_WORK = 3
_COMPARISONS_A_PLAY = 50  # comparing two plays so many times is as much work as extending one


@dataclass(frozen=True, slots=True)
class _Play:
    node: int
    energy: Vector  # counted from 0 where the credit is arbitrary
    edge: int = -1
    before: _Play | None = None
    refilled: frozenset[int] = frozenset()  # the dimensions that an endless refill has raised

    def history(self) -> list[_Play]:
        plays = [self]
        while (before := plays[-1].before) is not None:
            plays.append(before)
        return plays[::-1]


def longest_resistance(graph: Graph, claim: Claim, failed: Array) -> tuple[Failure, bool]:
    """The longest play that is found, and whether it is certain that none lasts longer.

    A play is over at a node that is marked in `failed`.
    """
    if graph.endless is not None:  # an amount that no play which is listed here can spend
        graph = replace(graph, weight=outlasting(graph.weight, graph.endless, 1 << 40))
    return _Resistance(graph, claim, failed).longest()


class _Resistance:
    def __init__(self, graph: Graph, claim: Claim, failed: Array) -> None:
        self._graph = graph
        self._failed = failed
        self._claim = claim
        self._credit = claim.starting_credit(graph.weight.shape[1])
        self._limited = [d for d, amount in enumerate(self._credit) if amount is not None]
        self._width = efforts.RESISTANCE_WIDTH if self._limited else efforts.RESISTANCE_FREE_WIDTH
        self._scale = [magnitude(column) or 1 for column in graph.weight.T]
        self._root = int(graph.roots[0])

    def longest(self) -> tuple[Failure, bool]:
        plays = [_Play(self._root, tuple(amount or 0 for amount in self._credit))]
        exhaustive, work, step = True, 0, 0
        while True:
            extended = [later for play in plays for later in self._extended(play)]
            alive = sorted((play for play in extended if not self._short(play)), key=self._promise, reverse=True)
            if not alive:
                last = max(extended, key=self._promise)
                return Failure("energy", Walk.lasso(_edges(last.history())), self._short(last)[0]), exhaustive
            alive = [play for play in alive if not self._failed[play.node]] or alive
            work += len(extended) + _STEP_WORK
            width = self._width if work < efforts.RESISTANCE_WORK else 1
            plays = self._maximal(alive)
            work += len(alive) * max(Counter(play.node for play in plays).values()) // 2 // _COMPARISONS_A_PLAY
            exhaustive = exhaustive and len(plays) <= width
            plays = plays[:width]
            step += 1
            if step.bit_count() == 1:
                history = plays[0].history()
                if endless := self._lasso(history):
                    return endless, bool(self._limited)
                if work >= efforts.RESISTANCE_WORK and (drain := self._slow_drain(history)):
                    return drain, False

    def _extended(self, play: _Play) -> Iterator[_Play]:
        graph = self._graph
        start, order = graph.outgoing
        for edge in order[start[play.node] : start[play.node + 1]].tolist():
            energy = (level + gain for level, gain in zip(play.energy, graph.weight[edge].tolist(), strict=True))
            refilled = play.refilled
            if graph.endless is not None:
                refilled = refilled.union(np.flatnonzero(graph.endless[edge]).tolist())
            yield _Play(int(graph.head[edge]), under_cap(energy, self._claim.cap), edge, play, refilled)

    def _short(self, play: _Play) -> list[int]:
        return [d for d in self._limited if play.energy[d] < 0]

    def _promise(self, play: _Play) -> list[int]:
        """The levels, scarcest first, in thousandths of the largest weights."""
        return sorted(1000 * level // scale for level, scale in zip(play.energy, self._scale, strict=True))

    def _stock(self, play: _Play, finite: bool = False) -> list[int]:
        """The levels that can run out. With `finite`, one that an endless refill has raised counts as 0."""
        return [0 if finite and d in play.refilled else play.energy[d] for d in self._limited]

    def _maximal(self, plays: Sequence[_Play]) -> list[_Play]:
        """The plays whose levels no earlier play at the same node covers.

        It stops at one more than the search's width.
        """
        stocks: dict[int, list[list[int]]] = {}
        kept: list[_Play] = []
        for play in plays:
            stock, rivals = self._stock(play), stocks.setdefault(play.node, [])
            if not any(all(map(ge, rival, stock)) for rival in rivals):
                rivals.append(stock)
                kept.append(play)
                if len(kept) > self._width:
                    break
        return kept

    def _lasso(self, history: Sequence[_Play]) -> Failure | None:
        """A lasso whose loop the limited dimensions can keep up for ever, if the play has one.

        The opponent wins every play, so the loop drains another dimension or has an odd least priority.
        """
        for first, last in _returns(history):
            if history[first].refilled == history[last].refilled and all(
                map(ge, self._stock(history[last], True), self._stock(history[first], True))
            ):
                walk = Walk.lasso(_edges(history[: first + 1]), _edges(history[first : last + 1]))
                lap = replay(self._graph, self._root, walk, self._claim.cap).lap
                drained = [d for d, gain in enumerate(lap) if gain < 0]
                return Failure("energy", walk, drained[0]) if drained else Failure("parity", walk)
        return None

    def _slow_drain(self, history: Sequence[_Play]) -> Failure | None:
        """Repeats the play's last loop as often as the energy allows, and then until it runs out."""
        loops = list(_returns(history))
        if not loops:
            return None
        first, last = loops[-1]
        prefix, loop = _edges(history[: first + 1]), _edges(history[first : last + 1])
        while prefix[-len(loop) :] == loop:  # laps of the loop at the end of the prefix join its repeat count
            del prefix[-len(loop) :]

        def short(laps: int, steps: int = 0) -> Failure | None:
            walk = Walk(stretches((prefix, 1), (loop, laps), (loop[:steps], 1)))
            need = replay(self._graph, self._root, walk, self._claim.cap).need
            out = [d for d in self._limited if not affords((self._credit[d],), (need[d],))]
            return Failure("energy", walk, out[0]) if out else None

        low, high = 1, 2 + len(history) + max(self._stock(history[last]))
        if not short(high):  # what the loop seemed to lose was only spilt at the cap
            return self._lasso(self._repeated(history[: last + 1], loop))
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if short(middle) else (middle, high)
        return next(filter(None, (short(low, steps) for steps in range(1, len(loop) + 1))))

    def _repeated(self, history: Sequence[_Play], loop: Sequence[int]) -> list[_Play]:
        play = history[-1]
        for edge in loop:
            play = next(later for later in self._extended(play) if later.edge == edge)
        return play.history()


def _returns(history: Sequence[_Play]) -> Iterator[tuple[int, int]]:
    """Each pair of positions at which the play is at one node twice in succession."""
    seen: dict[int, int] = {}
    for at, play in enumerate(history):
        if play.node in seen:
            yield seen[play.node], at
        seen[play.node] = at


def _edges(history: Sequence[_Play]) -> list[int]:
    return [play.edge for play in history[1:]]
