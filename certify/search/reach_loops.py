"""The inner loops of `reach.py`: a breadth-first search of the product of a game and a machine."""

from arena.integers import Array


class Rows:
    """A machine's table. The keys that give b when shifted right by `shift` are at first[b] to first[b + 1]."""

    def __init__(self, keys: Array, values: Array, first: Array, shift: int) -> None:
        self.keys = keys
        self.values = values
        self.first = first
        self.shift = shift

    def find(self, key: int) -> int:
        """The first row with this key, or −1."""
        bucket = key >> self.shift
        if not 0 <= bucket < len(self.first) - 1:
            return -1
        low = self.first[bucket]
        high = self.first[bucket + 1]
        while low < high:
            middle = (low + high) >> 1
            if self.keys[middle] < key:
                low = middle + 1
            else:
                high = middle
        return low if low < len(self.keys) and self.keys[low] == key else -1

    def after(self, row: int) -> int:
        """The next row with the same key, or −1."""
        return row + 1 if row + 1 < len(self.keys) and self.keys[row + 1] == self.keys[row] else -1


class Search:
    """Lists nodes, each state * size + memory, in `nodes`. `flags` marks them, unless it is empty.

    A row that names no edge or no memory leads nowhere here. The core refuses it.
    """

    def __init__(
        self,
        decides: Array,
        start: Array,
        edges: Array,
        target: Array,
        size: int,
        moves: Rows,
        defaults: Rows,
        edge_updates: Rows,
        state_updates: Rows,
        flags: Array,
        nodes: Array,
    ) -> None:
        self.decides = decides
        self.start = start
        self.edges = edges
        self.target = target
        self.size = size
        self.moves = moves
        self.defaults = defaults
        self.edge_updates = edge_updates
        self.state_updates = state_updates
        self.flags = flags
        self.nodes = nodes
        self.seen: set[int] = set()
        self.count = 0

    def add(self, state: int, memory: int) -> None:
        if not (0 <= state < len(self.decides) and 0 <= memory < self.size):
            return
        node = state * self.size + memory
        if len(self.flags):
            if self.flags[node]:
                return
            self.flags[node] = 1
        else:
            if node in self.seen:
                return
            self.seen.add(node)
        if self.count < len(self.nodes):
            self.nodes[self.count] = node
        self.count += 1

    def take(self, node: int, memory: int, edge: int) -> None:
        if not 0 <= edge < len(self.target):
            return
        row = self.edge_updates.find(edge * self.size + memory)
        table = self.edge_updates if row >= 0 else self.state_updates
        if row < 0:
            row = table.find(node)
        if row < 0:
            self.add(self.target[edge], memory)
        while row >= 0:
            self.add(self.target[edge], table.values[row])
            row = table.after(row)

    def run(self, starts: Array) -> int:
        """The number of nodes that plays reach, or a number above the room in `nodes` if they do not fit."""
        for at in range(len(starts)):
            self.add(starts[at], 0)
        done = 0
        while done < self.count <= len(self.nodes):
            node = self.nodes[done]
            done += 1
            state = node // self.size
            memory = node - state * self.size
            if not self.decides[state]:
                for at in range(self.start[state], self.start[state + 1]):
                    self.take(node, memory, self.edges[at])
                continue
            row = self.moves.find(node)
            table = self.moves if row >= 0 else self.defaults
            if row < 0:
                row = table.find(state)
            while row >= 0:
                self.take(node, memory, table.values[row])
                row = table.after(row)
        return self.count
