"""Inner loops that walk a graph. The edges of node u are positions start[u] to start[u + 1] of `head`."""

from arena.integers import Array


def breadth_first(start: Array, head: Array, via: Array, queue: Array, count: int) -> int:
    """Extend the first `count` nodes of `queue` to all that they reach, and return how many those are.

    via[v] is -2 until v is reached, and then the position of the edge that reached it.
    """
    done = 0
    while done < count:
        u = queue[done]
        done += 1
        for position in range(start[u], start[u + 1]):
            v = head[position]
            if via[v] == -2:
                via[v] = position
                queue[count] = v
                count += 1
    return count


def tarjan(start: Array, head: Array, component: Array, rank: Array, low: Array, cursor: Array, stack: Array) -> int:
    """Number the strongly connected components, and rank each node by the longest chain of them below it.

    `component` starts at -1 and `low` at 0. `stack` holds two stacks: the search path from its front, and
    the visited nodes without a component from its back. low[u] counts positions on the latter.
    """
    count = 0
    end = len(stack)
    waiting = 0
    for root in range(len(component)):
        if low[root]:
            continue
        depth = 0
        u = root
        while True:
            if not low[u]:
                waiting += 1
                stack[end - waiting] = u
                low[u] = waiting
                cursor[u] = start[u]
            if cursor[u] < start[u + 1]:
                v = head[cursor[u]]
                if not low[v]:
                    stack[depth] = u
                    depth += 1
                    u = v
                    continue
                cursor[u] += 1
                if component[v] >= 0:
                    rank[u] = max(rank[u], rank[v] + 1)
                else:
                    low[u] = min(low[u], low[v])
                    rank[u] = max(rank[u], rank[v])
                continue
            if stack[end - low[u]] == u:
                while waiting >= low[u]:
                    component[stack[end - waiting]] = count
                    rank[stack[end - waiting]] = rank[u]
                    waiting -= 1
                count += 1
            if depth == 0:
                break
            depth -= 1
            u = stack[depth]
    return count


def subtree_sums(order: Array, parent: Array, total: Array) -> None:
    """Add to each node's total those of its descendants. `order` lists parents before children."""
    for position in range(len(order) - 1, -1, -1):
        u = order[position]
        if parent[u] >= 0:
            total[parent[u]] += total[u]


def bellman_ford(
    start: Array, tail: Array, weight: Array, level: Array, via: Array, after: Array, queue: Array, mark: Array
) -> int:
    """Raise levels from 0 until level[u] + w ≥ level[v] on every edge. Here `start` groups edges by their head.

    The edge at position via[u], which leads to node after[u], set u's level. Return a node on a cycle of such
    edges, which has negative weight, or -1 when the levels are final. Looking for that cycle after every
    `size` raises keeps the time independent of the weights. `queue` begins with all nodes, and has room for a flag
    for each after them.
    """
    size = len(level)
    front = 0
    queued = size
    raises = 0
    stamp = 0
    for u in range(size):
        queue[size + u] = 1
    while queued:
        v = queue[front]
        front = front + 1 if front + 1 < size else 0
        queued -= 1
        queue[size + v] = 0
        for position in range(start[v], start[v + 1]):
            u = tail[position]
            if level[v] - weight[position] > level[u]:
                level[u] = level[v] - weight[position]
                via[u] = position
                after[u] = v
                raises += 1
                if not queue[size + u]:
                    queue[size + u] = 1
                    queue[front + queued if front + queued < size else front + queued - size] = u
                    queued += 1
        if raises >= size:
            raises = 0
            fresh = stamp + 1
            for origin in range(size):
                stamp += 1
                u = origin
                while u >= 0 and mark[u] < fresh:
                    mark[u] = stamp
                    u = after[u]
                if u >= 0 and mark[u] == stamp:
                    return int(u)
    return -1


def covers(rows: Array, row: int, energy: Array, query: int, count: int) -> bool:
    d = 0
    while d < count and rows[row * count + d] >= energy[query * count + d]:
        d += 1
    return d == count


def earliest_covers(
    first: Array, ceiling: Array, highest: Array, node: Array, energy: Array, count: int, cover: Array
) -> None:
    """For each query, the first row of its node that is at least its energy in all `count` dimensions, or -1.

    Node u has rows first[u] to first[u + 1] of `ceiling`. `highest` begins as a copy, and becomes the running maximum
    of each node's rows. Bisecting that skips the rows that are too low, which in one dimension is all the search.
    """
    for u in range(len(first) - 1):
        for at in range((first[u] + 1) * count, first[u + 1] * count):
            highest[at] = max(highest[at], highest[at - count])
    for query in range(len(node)):
        row = first[node[query]]
        end = first[node[query] + 1]
        high = end
        while row < high:
            middle = (row + high) >> 1
            if covers(highest, middle, energy, query, count):
                high = middle
            else:
                row = middle + 1
        while row < end and not covers(ceiling, row, energy, query, count):
            row += 1
        cover[query] = row if row < end else -1


def attract(start: Array, group: Array, node: Array, missing: Array, value: Array, queue: Array, count: int) -> None:
    """Marks each node that has a group of edges which all lead to marked nodes, with a value above theirs.

    group[start[v]:start[v + 1]] has the group of each edge into v, and `missing` counts each group's edges. The first
    `count` nodes of `queue` are marked already.
    """
    done = 0
    while done < count:
        v = queue[done]
        done += 1
        for position in range(start[v], start[v + 1]):
            g = group[position]
            missing[g] -= 1
            u = node[g]
            if missing[g] == 0 and value[u] == 0:
                value[u] = value[v] + 1
                queue[count] = u
                count += 1
