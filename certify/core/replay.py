"""Replays a play in exact integers, so that a rejection is as certain as an acceptance."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from arena.claim import Claim, Credit, affords, under_cap
from arena.integers import Vector
from arena.play import Stretch, Walk, edges_of
from certify.core.overflow import with_rooms
from certify.core.product import Graph
from certify.core.prover import require
from certify.core.refills import outlasting


class Effect(NamedTuple):
    """What some edges do to one level: a level e ≥ need survives them and becomes min(e + gain, top).

    None stands for infinity, so no level survives a `need` of None.
    """

    need: int | None = 0
    gain: int = 0
    top: int | None = None

    def then(self, later: "Effect") -> "Effect":
        if self.need is None or later.need is None or (self.top is not None and self.top < later.need):
            return Effect(None, self.gain + later.gain)
        tops = [top for top in (None if self.top is None else self.top + later.gain, later.top) if top is not None]
        return Effect(max(self.need, later.need - self.gain), self.gain + later.gain, min(tops, default=None))

    def repeated(self, times: int) -> "Effect":
        total, power = Effect(), self
        while times:
            total, power, times = total.then(power) if times % 2 else total, power.then(power), times // 2
        return total


@dataclass(frozen=True)
class Replayed:
    need: Credit  # the least credit that never runs out; None where there is none
    lap: Vector
    priority: int | None  # the least priority on the cycle
    last: int  # the node at the end of the prefix


def replay(graph: Graph, root: int, walk: Walk, cap: Credit | None = None) -> Replayed:
    require(root in graph.roots, "replay")
    last = _follow(graph, root, walk.prefix)
    require(_follow(graph, last, walk.cycle) == last, "replay")
    if graph.endless is not None:  # a play that is lost must be lost whatever the refills give
        graph = replace(graph, weight=outlasting(graph.weight, graph.endless, 3 * walk.length))
    needs, laps = [], []
    for d in range(graph.weight.shape[1]):
        top = cap[d] if cap else None
        lap = effect(graph, walk.cycle, d, top)
        # If the lap loses nothing, every later lap starts with at least as much as the second, so two laps decide.
        need = Effect(top=top).then(effect(graph, walk.prefix, d, top)).then(lap).then(lap).need
        needs.append(None if lap.gain < 0 else need)
        laps.append(lap.gain)
    least = min((int(graph.priority[graph.tail[list(s.edges)]].min()) for s in walk.cycle), default=None)
    return Replayed(tuple(needs), tuple(laps), least, last)


def effect(graph: Graph, part: Sequence[Stretch], dimension: int, cap: int | None) -> Effect:
    total = Effect()
    for stretch in part:
        steps = (Effect(max(0, -w), w, cap) for w in graph.weight[list(stretch.edges), dimension].tolist())
        total = total.then(reduce(Effect.then, steps).repeated(stretch.repeat))
    return total


def _follow(graph: Graph, node: int, part: Sequence[Stretch]) -> int:
    for stretch in part:
        require(stretch.edges and min(stretch.edges) >= 0 and stretch.repeat >= 1, "replay")
        tails, heads = graph.tail[list(stretch.edges)].tolist(), graph.head[list(stretch.edges)].tolist()
        require(tails == [node, *heads[:-1]] and (stretch.repeat == 1 or heads[-1] == node), "replay")
        node = heads[-1]
    return node


def confirm(graph: Graph, root: int, walk: Walk, claim: Claim, reason: str) -> Replayed:
    """Replays the walk, and raises `Refused` unless it shows `reason`: move, energy, parity or controller-wins."""
    graph, claim = with_rooms(graph, claim)
    outcome = replay(graph, root, walk, claim.cap)
    survives = affords(claim.starting_credit(len(outcome.need)), outcome.need)
    shows = {
        "move": not walk.cycle and outcome.last not in graph.tail,
        "energy": not survives,
        "parity": outcome.priority is not None and outcome.priority % 2 == 1,
        "controller-wins": survives and outcome.priority is not None and outcome.priority % 2 == 0,
    }
    require(shows[reason], "replay")
    if reason == "parity" and graph.outcome is not None:  # the cycle must be a trap, which no coin can leave
        cycle = np.array(edges_of(walk.cycle))
        require(
            np.isin(np.flatnonzero(np.isin(graph.tail, graph.tail[cycle]) & (graph.outcome >= 0)), cycle).all(), "trap"
        )
    return outcome


def levels_after(levels: Vector, weights: Sequence[Sequence[int]], caps: Sequence[int | None], laps: int = 1) -> Vector:
    """The levels after some laps over edges with these weights."""
    if laps == 0:
        return levels
    top = tuple(cap or 0 for cap in caps)  # where a lap ends that starts full
    for weight in weights:
        top = under_cap((level + w for level, w in zip(top, weight, strict=True)), tuple(caps))
    gains = map(sum, zip(*weights, strict=True))
    return tuple(
        level + laps * gain if cap is None else min(level + laps * gain, most + (laps - 1) * min(gain, 0))
        for level, gain, most, cap in zip(levels, gains, top, caps, strict=True)
    )
