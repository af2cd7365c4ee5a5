"""The inner loops of extraction: picks each entry's successors, preferring entries already picked."""

from arena.integers import Array


class Explorer:
    """State s has entries first[s] to first[s + 1], in the order of their `position` in the log.

    `nodes` lists the entries picked, and `node_of` is its inverse. The picked[s] of them at state s are also in
    `picks`, from first[s] on. `links` gets triples of a node, an edge and the next node, or −1 where a debt runs out.
    """

    def __init__(
        self,
        chooses: Array,
        start: Array,
        target: Array,
        weight: Array,
        debts: int,
        run_out: Array,
        bottomless: Array,
        first: Array,
        state: Array,
        position: Array,
        limit: Array,
        forced: Array,
        score: Array,
        corner: Array,
        lowest: Array,
        energy: Array,
        node_of: Array,
        picked: Array,
        picks: Array,
        nodes: Array,
        links: Array,
    ) -> None:
        self.chooses = chooses
        self.start = start
        self.target = target
        self.weight = weight
        self.debts = debts
        self.run_out = run_out
        self.bottomless = bottomless
        self.first = first
        self.state = state
        self.position = position
        self.limit = limit
        self.forced = forced
        self.score = score
        self.corner = corner
        self.lowest = lowest
        self.energy = energy
        self.node_of = node_of
        self.picked = picked
        self.picks = picks
        self.nodes = nodes
        self.links = links
        self.count = len(run_out)
        self.node_count = 0
        self.link_count = 0

    def note_lowest(self) -> None:
        """`lowest` begins as a copy of the corners, and becomes the minimum over the block that each entry begins."""
        for s in range(len(self.first) - 1):
            for entry in range(self.first[s + 1] - 1, self.first[s], -1):
                outer = entry - self.block_length(s, entry)  # the next larger block that holds this one begins there
                if outer >= self.first[s]:
                    for d in range(self.count):
                        at = outer * self.count + d
                        self.lowest[at] = min(self.lowest[at], self.lowest[entry * self.count + d])

    def block_length(self, s: int, entry: int) -> int:
        """Blocks nest as in a Fenwick tree: that of a state's nth entry is as long as the lowest set bit of n."""
        n = entry - self.first[s] + 1
        return n & -n

    def fits(self, entry: int) -> bool:
        d = 0
        while d < self.count and self.corner[entry * self.count + d] <= self.energy[d]:
            d += 1
        return d == self.count

    def lowest_fits(self, entry: int) -> bool:
        d = 0
        while d < self.count and self.lowest[entry * self.count + d] <= self.energy[d]:
            d += 1
        return d == self.count

    def take(self, entry: int, edge: int) -> bool:
        """Sets `energy` to what an edge makes of an entry's corner, and says whether a debt has run out."""
        ran_out = False
        for d in range(self.count):
            before = self.corner[entry * self.count + d]
            after = before + self.weight[edge * self.count + d]
            if self.debts:
                if after < 0 or (before == 0 and self.bottomless[d]):
                    after = 0
                if after >= self.run_out[d]:
                    ran_out = True
            self.energy[d] = after
        return ran_out

    def next_fitting(self, s: int, entry: int, end: int) -> int:
        """The state's first entry from this one on that fits, or else `end`. It skips each block that is too high."""
        while entry < end:
            if not self.lowest_fits(entry):
                entry += self.block_length(s, entry)
            elif self.fits(entry):
                return entry
            else:
                entry += 1
        return end

    def end_before(self, s: int, limit: int) -> int:
        """The end of the state's entries that the log has before the limit."""
        low = self.first[s]
        high = self.first[s + 1]
        while low < high:
            middle = (low + high) >> 1
            if self.position[middle] < limit:
                low = middle + 1
            else:
                high = middle
        return low

    def picked_cover(self, s: int, limit: int) -> int:
        """An entry that is picked and fits, or −1. It looks through those that fit while they are few, or the picks."""
        end = self.end_before(s, limit)
        entry = self.first[s] - 1
        for _ in range(self.picked[s] >> 3):
            entry = self.next_fitting(s, entry + 1, end)
            if entry == end:
                return -1
            if self.node_of[entry] >= 0:
                return entry
        for at in range(self.first[s], self.first[s] + self.picked[s]):
            entry = self.picks[at]
            if entry < end and self.fits(entry):
                return entry
        return -1

    def best_cover(self, s: int, limit: int) -> int:
        """The entry with the lowest score that fits, or −1. For debts that is the earliest."""
        end = self.end_before(s, limit)
        best = -1
        entry = self.next_fitting(s, self.first[s], end)
        while entry < end:
            if best < 0 or self.score[entry] < self.score[best]:
                best = entry
                if self.debts:
                    break
            entry = self.next_fitting(s, entry + 1, end)
        return best

    def pick(self, entry: int) -> int:
        """The entry's node, which may be new."""
        if self.node_of[entry] < 0:
            s = self.state[entry]
            self.picks[self.first[s] + self.picked[s]] = entry
            self.picked[s] += 1
            self.node_of[entry] = self.node_count
            self.nodes[self.node_count] = entry
            self.node_count += 1
        return self.node_of[entry]

    def link(self, node: int, edge: int, successor: int) -> None:
        self.links[3 * self.link_count] = node
        self.links[3 * self.link_count + 1] = edge
        self.links[3 * self.link_count + 2] = successor
        self.link_count += 1

    def follow(self, node: int, low: int, high: int) -> bool:
        """Links a node along one of the edges from low to high, and says whether that was possible."""
        entry = self.nodes[node]
        limit = self.limit[entry]
        if self.debts:
            for edge in range(low, high):
                if self.take(entry, edge):
                    self.link(node, edge, -1)
                    return True
        if self.forced[entry] < 0:  # a block of given moves wins only if a play leaves it as soon as it can
            for edge in range(low, high):
                self.take(entry, edge)
                cover = self.picked_cover(self.target[edge], limit)
                if cover >= 0:
                    self.link(node, edge, self.node_of[cover])
                    return True
        best = -1
        chosen = -1
        for edge in range(low, high):
            self.take(entry, edge)
            cover = self.best_cover(self.target[edge], limit)
            if cover >= 0 and (best < 0 or self.score[cover] < self.score[best]):
                best = cover
                chosen = edge
        if best >= 0:
            self.link(node, chosen, self.pick(best))
        return best >= 0

    def explore(self, roots: Array) -> int:
        """Each root is a state and amounts, and its state is replaced by its node. Returns the links, or −1."""
        self.note_lowest()
        everything = len(self.position)
        for at in range(len(roots) // (self.count + 1)):
            row = at * (self.count + 1)
            for d in range(self.count):
                self.energy[d] = roots[row + 1 + d]
            cover = self.picked_cover(roots[row], everything)
            if cover < 0:
                cover = self.best_cover(roots[row], everything)
            if cover < 0:
                return -1
            roots[row] = self.pick(cover)
        node = 0
        while node < self.node_count:
            entry = self.nodes[node]
            s = self.state[entry]
            if not self.chooses[s]:
                for edge in range(self.start[s], self.start[s + 1]):
                    if not self.follow(node, edge, edge + 1):
                        return -1
            elif self.forced[entry] >= 0:
                if not self.follow(node, self.forced[entry], self.forced[entry] + 1):
                    return -1
            elif not self.follow(node, self.start[s], self.start[s + 1]):
                return -1
            node += 1
        return self.link_count


def mark_reachable(start: Array, target: Array, reached: Array, queue: Array) -> None:
    """Marks all that the marked states lead to."""
    size = 0
    for s in range(len(reached)):
        if reached[s]:
            queue[size] = s
            size += 1
    at = 0
    while at < size:
        for edge in range(start[queue[at]], start[queue[at] + 1]):
            if not reached[target[edge]]:
                reached[target[edge]] = 1
                queue[size] = target[edge]
                size += 1
        at += 1
