"""The antichain fixed point in plain Python: the statement of the algorithm, and the route for huge integers."""

from collections import deque
from collections.abc import Callable, Iterable
from functools import reduce
from operator import le

import numpy as np

from arena.integers import Array, Vector, exact
from solver.board import Board

Front = list[Vector]  # the minimal elements of an upward-closed set, sorted
Region = list[Front]


def covers(front: Front, credit: Vector) -> bool:
    return any(all(map(le, corner, credit)) for corner in front)


def minimal(credits: Iterable[Vector]) -> Front:
    front: Front = []
    for credit in sorted(set(credits)):  # whatever is below a credit sorts before it
        if not covers(front, credit):
            front.append(credit)
    return front


def union(a: Front, b: Front) -> Front:
    return minimal(a + b)


def intersection(a: Front, b: Front) -> Front:
    return minimal(both for u in a for both in ([u] if covers(b, u) else (tuple(map(max, u, v)) for v in b)))


def before(front: Front, weight: Vector, caps: Vector) -> Front:
    """The credits within the caps from which an edge leads into the front."""
    needs = (tuple(max(0, c - w) for c, w in zip(credit, weight, strict=True)) for credit in front)
    return minimal(need for need in needs if all(map(le, need, caps)))


class Reference:
    """An `Engine` on lists of tuples."""

    def __init__(self, board: Board, caps: Vector) -> None:
        self.caps, self.player = caps, board.player.tolist()
        self.successors: list[list[tuple[int, Vector]]] = [[] for _ in self.player]
        self.predecessors: list[list[int]] = [[] for _ in self.player]
        for s, t, weight in zip(board.source.tolist(), board.target.tolist(), board.weight.tolist(), strict=True):
            self.successors[s].append((t, tuple(weight)))
            self.predecessors[t].append(s)
        self.log: list[Vector] = []

    def controllable(self, region: Region, s: int) -> Front:
        """The controller needs one edge that leads into the region, and at the opponent's states all of them."""
        needs = [before(region[t], weight, self.caps) for t, weight in self.successors[s]]
        return reduce(union if self.player[s] == 1 else intersection, needs)

    def shrink(self, region: Region, floor: Region, changed: Array, watched: int = -1) -> None:
        def revised(s: int) -> Front:
            return union(intersection(region[s], self.controllable(region, s)), floor[s])

        self._settle(region, changed, revised, watched)

    def grow(self, region: Region, ceiling: Region, changed: Array, logging: bool) -> None:
        def revised(s: int) -> Front:
            front = union(region[s], intersection(self.controllable(region, s), ceiling[s]))
            if logging:
                self._record(s, front, region[s])
            return front

        self._settle(region, changed, revised, -1)

    def _settle(self, region: Region, changed: Array, revised: Callable[[int], Front], watched: int) -> None:
        waiting = {s for t in changed.tolist() for s in self.predecessors[t]}
        queue = deque(sorted(waiting))
        while queue and (watched < 0 or region[watched]):
            waiting.remove(s := queue.popleft())
            if (front := revised(s)) != region[s]:
                region[s] = front
                queue.extend(dict.fromkeys(u for u in self.predecessors[s] if u not in waiting))
                waiting.update(self.predecessors[s])

    def uniform(self, full: bool) -> Region:
        return [[(0,) * len(self.caps)] if full else []] * len(self.player)

    def patched(self, region: Region, patch: Region, states: Array) -> Region:
        copy = list(region)
        for s in states.tolist():
            copy[s] = patch[s]
        return copy

    def differing(self, smaller: Region, larger: Region) -> Array:
        return np.flatnonzero([a != b for a, b in zip(smaller, larger, strict=True)])

    def record(self, region: Region, known: Region, states: Array) -> None:
        for s in states.tolist():
            self._record(s, region[s], known[s])

    def _record(self, s: int, front: Front, known: Front) -> None:
        self.log += [(s, *credit) for credit in front if not covers(known, credit)]

    def log_size(self) -> int:
        return len(self.log)

    def truncate(self, size: int) -> Array:
        cut, self.log = self.log[size:], self.log[:size]
        return exact(cut).reshape(len(cut), 1 + len(self.caps))
