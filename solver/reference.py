"""The antichain fixed point in plain Python: the statement of the algorithm, and the route for huge integers."""

from collections import deque
from collections.abc import Callable, Iterable
from functools import reduce
from operator import le

import numpy as np

from arena.integers import Array, Vector, exact
from solver.board import Board
from solver.engine import Effort, Extent, Sought

Front = list[Vector]  # the minimal elements of an upward-closed set, sorted
Region = list[Front]
_UPDATE_EFFORT = 1_000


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


def credit_before(credit: Vector, weight: Vector) -> Vector:
    return tuple(max(0, amount - gain) for amount, gain in zip(credit, weight, strict=True))


def debt_before(debt: Vector, weight: Vector, bottomless: tuple[bool, ...]) -> Vector:
    """Every debt is at least 0 afterwards, whatever the edge does."""
    dimensions = zip(debt, weight, bottomless, strict=True)
    return tuple(max(int(least), amount - gain) if amount else 0 for amount, gain, least in dimensions)


def _holds(region: Region, row: Vector) -> bool:
    return covers(region[row[0]], row[1:])


class Reference:
    """An `Engine` on lists of tuples."""

    def __init__(self, board: Board, box: Extent, effort: Effort) -> None:
        self.box = box
        self.caps = box.caps
        self.effort = effort
        self.player = board.player.tolist()
        self.successors: list[list[tuple[int, Vector]]] = [[] for _ in self.player]
        self.predecessors: list[list[int]] = [[] for _ in self.player]
        for s, t, weight in zip(board.source.tolist(), board.target.tolist(), board.weight.tolist(), strict=True):
            self.successors[s].append((t, tuple(weight)))
            self.predecessors[t].append(s)
        self.log: list[Vector] = []

    def before(self, front: Front, weight: Vector) -> Front:
        """The amounts within the caps from which an edge leads into the front."""
        if self.box.debts:
            needs = [debt_before(debt, weight, self.box.bottomless) for debt in front]
        else:
            needs = [credit_before(credit, weight) for credit in front]
        return minimal(need for need in needs if all(map(le, need, self.caps)))

    def controllable(self, region: Region, s: int) -> Front:
        """Player 1 needs one edge that leads into the region, and at the other's states all of them."""
        needs = [self.before(region[t], weight) for t, weight in self.successors[s]]
        return reduce(union if self.player[s] == 1 else intersection, needs)

    def descend(self, region: Region, watch: Sought = None, changed: Array | None = None) -> None:
        def revised(s: int) -> Front:
            return self.controllable(region, s)

        self._settle(region, np.arange(len(region)), revised, lambda: bool(watch and not _holds(region, watch)))

    def shrink(self, region: Region, floor: Region, changed: Array) -> None:
        def revised(s: int) -> Front:
            return union(intersection(region[s], self.controllable(region, s)), floor[s])

        self._settle(region, changed, revised, lambda: False)

    def grow(self, region: Region, ceiling: Region, changed: Array, logging: bool, watch: Sought = None) -> None:
        def revised(s: int) -> Front:
            front = union(region[s], intersection(self.controllable(region, s), ceiling[s]))
            if logging:
                self._record(s, front, region[s])
            return front

        self._settle(region, changed, revised, lambda: bool(watch and _holds(region, watch)))

    def _settle(
        self, region: Region, changed: Array, revised: Callable[[int], Front], settled: Callable[[], bool]
    ) -> None:
        waiting = {s for t in changed.tolist() for s in self.predecessors[t]}
        queue = deque(sorted(waiting))
        while queue and not settled():
            s = queue.popleft()
            waiting.remove(s)
            self.effort.spend(_UPDATE_EFFORT * (1 + len(region[s]) ** 2))
            front = revised(s)
            if front != region[s]:
                region[s] = front
                queue.extend(dict.fromkeys(u for u in self.predecessors[s] if u not in waiting))
                waiting.update(self.predecessors[s])

    def uniform(self, full: bool) -> Region:
        zero = (0,) * len(self.caps)
        if full:
            return [[zero]] * len(self.player)
        run_outs = [(*zero[:d], cap, *zero[d + 1 :]) for d, cap in enumerate(self.caps)]
        return [minimal(run_outs[: len(zero) - self.box.banked]) if self.box.debts else []] * len(self.player)

    def above(self, rows: Array) -> Region:
        region = self.uniform(False)
        for s, *credit in rows.tolist():
            region[s] = union(region[s], [tuple(credit)])
        return region

    def holds(self, region: Region, rows: Array) -> Array:
        return np.array([_holds(region, tuple(row)) for row in rows.tolist()], dtype=bool)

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
        cut = self.log[size:]
        del self.log[size:]
        return exact(cut).reshape(len(cut), 1 + len(self.caps))
