"""What the layers of a proof say, in terms of the game's priorities and weights."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from arena.integers import Array
from certify.core.layers import Coins, Floors, Ranks
from certify.labelled import Peel
from certify.scripts.script import Scope, every, number, some, total


@dataclass(frozen=True)
class Peeling:
    scope: Scope
    tail: Array
    head: Array
    player: int  # whose priorities may lie below a floor
    priority: Callable[[int], str]  # of a node
    weight: Callable[[int, int], str]  # of a step, in a dimension
    outcome: Array | None = None  # of each step, as in `Graph`

    def state(self, peels: Sequence[Peel], rival: str) -> None:
        script = self.scope.script
        for at, peel in enumerate(peels):
            script.comment(f"This layer drops steps that the {rival} takes only finitely often in a play that it wins.")
            layer = peel.layer
            if isinstance(layer, Ranks):
                kind, values = "rank", layer.rank
            elif isinstance(layer, Floors):
                kind, values = "floor", layer.floor
            elif isinstance(layer, Coins):
                kind, values = "leaving", layer.value
            else:
                kind, values = "potential", layer.potential
            name = f"{self.scope.prefix}{kind}_{at}"
            for node in np.union1d(self.tail[peel.live], self.head[peel.live]).tolist():
                script.constant(f"{name}_{node}", number(values[node]))
            script.obligation(f"{self.scope.prefix}layer_{at}", every(self._facts(peel, name), "\n  "))

    def _facts(self, peel: Peel, name: str) -> Iterator[str]:
        layer = peel.layer
        if isinstance(layer, Coins):
            yield from self._leaving(peel, layer, name)
            return
        columns = peel.live, self.tail[peel.live], self.head[peel.live], peel.dropped
        for step, tail, head, dropped in zip(*(column.tolist() for column in columns), strict=True):
            here, there = f"{name}_{tail}", f"{name}_{head}"
            if isinstance(layer, Floors):
                priority = self.priority(tail)
                own = f"(= (mod {priority} 2) {self.player - 1})"
                yield f"(and {own} (< {priority} {here}))" if dropped else f"(or {own} (>= {priority} {here}))"
                if tail != head:
                    yield f"(= {here} {there})"
                continue
            weighting = [] if isinstance(layer, Ranks) else layer.weightings[layer.choice[tail]].tolist()
            gains = [f"(* {factor} {self.weight(step, d)})" for d, factor in enumerate(weighting) if factor]
            if gains or tail != head:
                yield f"({'>' if dropped else '>='} {here} {total([there, *gains])})"

    def _leaving(self, peel: Peel, layer: Coins, name: str) -> Iterator[str]:
        """At a node above 0, all live steps of some outcome descend, and stay above 0."""
        assert self.outcome is not None
        groups: dict[int, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
        is_live = np.isin(np.arange(len(self.tail)), peel.live)
        for step in np.flatnonzero(np.isin(self.tail, self.tail[peel.live]) & (layer.value[self.tail] > 0)).tolist():
            facts = groups[int(self.tail[step])][int(self.outcome[step])]
            facts += [f"(< 0 {name}_{self.head[step]} {name}_{self.tail[step]})"] * int(is_live[step])
        yield from (some(map(every, outcomes.values())) for outcomes in groups.values())
