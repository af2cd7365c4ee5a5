"""The inner loops of `solver/levels.py`, and the order in which a fixed point sweeps a long game."""

from arena.integers import Array


class Worklist:
    """Runs fixed points in one dimension, where the set of a state is all amounts from its level up.

    `empty` is the level of the empty set. `queue` is a ring with a place for each state.
    """

    def __init__(
        self,
        player: Array,
        start: Array,
        target: Array,
        weight: Array,
        in_start: Array,
        in_source: Array,
        queue: Array,
        queued: Array,
        effort: Array,
        debts: int,
        bottomless: int,
    ) -> None:
        self.player = player
        self.start = start
        self.target = target
        self.weight = weight
        self.in_start = in_start
        self.in_source = in_source
        self.queue = queue
        self.queued = queued
        self.effort = effort
        self.debts = debts
        self.bottomless = bottomless
        self.front = 0
        self.waiting = 0

    def wake(self, s: int) -> None:
        if not self.queued[s]:
            back = self.front + self.waiting
            self.queue[back if back < len(self.queue) else back - len(self.queue)] = s
            self.queued[s] = 1
            self.waiting += 1

    def wake_predecessors(self, s: int) -> None:
        """A state that loops comes after its other predecessors, as in the kernel."""
        loops = False
        for at in range(self.in_start[s], self.in_start[s + 1]):
            if self.in_source[at] == s:
                loops = True
            else:
                self.wake(self.in_source[at])
        if loops:
            self.wake(s)

    def taken(self) -> int:
        s = self.queue[self.front]
        self.front = self.front + 1 if self.front + 1 < len(self.queue) else 0
        self.waiting -= 1
        self.queued[s] = 0
        return s

    def begin(self, level: Array, first: Array, changed: Array) -> None:
        """Starts a fixed point on `level` with the states `first`, in order, and the predecessors of `changed`."""
        self.level = level
        while self.waiting:
            self.taken()
        for at in range(len(first)):
            self.wake(first[at])
        for at in range(len(changed)):
            self.wake_predecessors(changed[at])

    def needed(self, s: int, empty: int) -> int:
        """The least amount from which player 1 can make the next step end at its level or above."""
        least = empty
        most = 0
        for edge in range(self.start[s], self.start[s + 1]):
            after = self.level[self.target[edge]]
            if self.debts:
                need = max(self.bottomless, after - self.weight[edge]) if after else 0
            else:
                need = max(0, after - self.weight[edge]) if after < empty else empty
            least = min(least, need)
            most = max(most, need)
        return least if self.player[s] == 1 else min(most, empty)

    def settle(self, bound: Array, empty: int, grow: bool, log: Array, watched: int, amount: int) -> int:
        """Updates levels, never past `bound`, until none changes, the effort is used up or the log is full.

        Unless the log has no room at all, it gets each new level after its state. Returns the count of numbers logged.
        The work also ends once it is settled whether the set of the `watched` state holds the amount.
        """
        logged = 0
        while self.waiting and self.effort[0] >= 0 and (logged < len(log) or not len(log)):
            s = self.taken()
            self.effort[0] -= 2 + self.start[s + 1] - self.start[s]
            old = self.level[s]
            if old == bound[s]:
                continue
            need = self.needed(s, empty)
            new = min(old, max(need, bound[s])) if grow else min(max(old, need), bound[s])
            if new == old:
                continue
            self.level[s] = new
            if len(log):
                log[logged] = s
                log[logged + 1] = new
                logged += 2
            self.wake_predecessors(s)
            if s == watched and (new <= amount) == grow:
                while self.waiting:
                    self.taken()
        return logged


def forward_order(start: Array, target: Array, missing: Array, met: Array, order: Array, most_back: int) -> bool:
    """Orders the states so that few edges lead back. Says whether there are at most `most_back` such edges.

    A state is placed once all its predecessors are. If none is ready, the state that was met first is placed anyway.
    missing[s] begins as the number of edges into s from other states, and is negative once s is placed.
    `met` starts at 0. It has a flag for each state, and then room for the list of the states that were met.
    """
    size = len(order)
    placed = 0
    for s in range(size):
        if missing[s] == 0:
            missing[s] = -1
            order[placed] = s
            placed += 1
    oldest = size
    newest = size
    unmet = 0
    for done in range(size):
        if done == placed:
            while oldest < newest and missing[met[oldest]] < 0:
                oldest += 1
            while missing[unmet] < 0:
                unmet += 1
            s = met[oldest] if oldest < newest else unmet
            most_back -= missing[s]
            if most_back < 0:
                return False
            missing[s] = -1
            order[placed] = s
            placed += 1
        for edge in range(start[order[done]], start[order[done] + 1]):
            s = target[edge]
            missing[s] -= 1
            if missing[s] == 0:
                missing[s] = -1
                order[placed] = s
                placed += 1
            elif missing[s] > 0 and not met[s]:
                met[s] = 1
                met[newest] = s
                newest += 1
    return True
