"""Replays a play against a table of rules, in exact integers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from arena.claim import under_cap
from arena.integers import Vector, exact
from arena.play import Play, Stretch, Walk, edges_of
from arena.prepared import Prepared
from arena.rules import NO_ROW, Rules
from certify.core.prover import require


@dataclass(frozen=True)
class RuledOut:
    """The evidence that a table loses."""

    rules: Rules
    play: Play


def confirmed_play(game: Prepared, rules: Rules, walk: Walk, reason: str, dimension: int | None = None) -> Play:
    """Refuses the play unless the table allows it and it shows the reason. The result says which rows fired."""
    play = _Play(game, rules)
    prefix = tuple(map(play.follow, walk.prefix))
    node, levels = play.node, play.levels
    cycle = tuple(map(play.follow, walk.cycle))
    require(play.node == node and all(play.levels[d] == levels[d] for d in rules.tested), "replay")
    least = int(game.priority[game.source[edges_of(cycle)]].min()) if cycle else None
    if reason == "parity":
        require(least is not None and least % 2 == 1, "replay")
    elif reason == "move":
        require(not cycle and play.decides() and not len(play.matching(levels, levels)), "replay")
    else:
        require(reason == "energy" and dimension is not None and dimension >= 0, "replay")
        d = dimension or 0
        lap = sum(stretch.repeat * sum(game.weight[list(stretch.edges), d].tolist()) for stretch in cycle)
        require(lap < 0 if cycle else play.credit[d] is not None and levels[d] < 0, "replay")
        endless = game.endless(np.array(edges_of(cycle or prefix), dtype=np.int64))
        require(endless is None or not endless[:, d].any(), "refill")
    memory = rules.label(node % rules.size) if rules.size > 1 else None
    return Play(reason, game.initial, Walk(prefix, cycle), dimension, least, last_memory=memory)


class _Play:
    """Where the credit is arbitrary, the level counts from 0."""

    def __init__(self, game: Prepared, rules: Rules) -> None:
        self.game, self.rules = game, rules
        self.caps, self.credit = game.caps, game.credit
        require(all(self.caps[d] is not None for d in rules.tested), "capacity")
        self.node, self.levels = game.initial * rules.size, tuple(amount or 0 for amount in self.credit)

    def decides(self) -> bool:
        return bool(self.game.player[self.node // self.rules.size] == 1)

    def matching(self, one: Vector, other: Vector) -> Sequence[int]:
        """The cases that match some levels between the two. The first of them must match all."""
        rules, own = self.rules, self.rules.cases(self.node)
        ends = exact([[levels[d] for d in rules.tested] for levels in (one, other)])
        least, most = ends.min(axis=0), ends.max(axis=0)
        low, high = rules.low[own.start : own.stop], rules.high[own.start : own.stop]
        met = np.flatnonzero(np.all((low <= most) & (least <= high), axis=1))
        require(np.all(low[met[:1]] <= least) and np.all(most <= high[met[:1]]), "replay")
        return [own.start + at for at in met.tolist()]

    def follow(self, stretch: Stretch) -> Stretch:
        """From lap to lap each level moves one way, so the first lap and the last enclose all the others."""
        game, rules, begun = self.game, self.rules, self.node
        require(stretch.edges and min(stretch.edges) >= 0 and stretch.repeat >= 1, "replay")
        weights = game.weight[list(stretch.edges)].tolist()
        first, last = self.levels, levels_after(self.levels, weights, self.caps, stretch.repeat - 1)
        memories, rows = [], list[int | None]()
        for edge, weight in zip(stretch.edges, weights, strict=True):
            state, memory = divmod(self.node, rules.size)
            require(game.source[edge] == state, "replay")
            memories.append(rules.label(memory))
            rows.append(None)
            if self.decides():
                cases = self.matching(first, last)
                require(cases and rules.edge[cases[0]] == edge, "replay")
                memory, row = int(rules.then[cases[0]]), int(rules.row[cases[0]])
                rows[-1] = None if row == NO_ROW else row
            self.node = int(game.target[edge]) * rules.size + memory
            first, last = (levels_after(levels, [weight], self.caps) for levels in (first, last))
        require(stretch.repeat == 1 or self.node == begun, "replay")
        self.levels = last
        return replace(stretch, memory=tuple(memories) if rules.size > 1 else (), rows=tuple(rows))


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
