"""The inner loop of extraction: picks each entry's successors, preferring entries already picked."""

from arena.integers import Array


def fits(corner: Array, entry: int, energy: Array) -> bool:
    count = len(energy)
    d = 0
    while d < count and corner[entry * count + d] <= energy[d]:
        d += 1
    return d == count


def explore(
    player: Array,
    start: Array,
    target: Array,
    weight: Array,
    first: Array,
    position: Array,
    limit: Array,
    score: Array,
    corner: Array,
    nodes: Array,
    links: Array,
    energy: Array,
    picked: Array,
    picks: Array,
) -> int:
    """State s has entries first[s] to first[s + 1], each with its `position` in the log.

    Fills `nodes`, which begins with the root, with pairs (state, entry) and `links` with triples (node, edge, node).
    The picked[s] nodes at state s are listed in `picks` from first[s] on. Returns the number of links, or -1.
    """
    count = len(energy)
    picks[first[nodes[0]]] = 0
    picked[nodes[0]] = 1
    node_count = 1
    link_count = 0
    node = 0
    while node < node_count:
        s = nodes[2 * node]
        entry = nodes[2 * node + 1]
        low = start[s]
        while low < start[s + 1]:
            high = start[s + 1] if player[s] == 1 else low + 1  # any edge from low to high will do
            successor = -1
            fresh = -1
            chosen = -1
            for attempt in range(2):
                for edge in range(low, high):
                    if successor >= 0:
                        break
                    t = target[edge]
                    for d in range(count):
                        energy[d] = corner[entry * count + d] + weight[edge * count + d]
                    if attempt == 0:
                        for at in range(first[t], first[t] + picked[t]):
                            other = nodes[2 * picks[at] + 1]
                            if fits(corner, other, energy) and position[other] < limit[entry]:
                                successor = picks[at]
                                chosen = edge
                                break
                    else:
                        for other in range(first[t], first[t + 1]):
                            better = fresh < 0 or score[other] < score[fresh]
                            if better and fits(corner, other, energy) and position[other] < limit[entry]:
                                fresh = other
                                chosen = edge
            if chosen < 0:
                return -1
            if successor < 0:
                t = target[chosen]
                successor = node_count
                nodes[2 * successor] = t
                nodes[2 * successor + 1] = fresh
                picks[first[t] + picked[t]] = successor
                picked[t] += 1
                node_count += 1
            links[3 * link_count] = node
            links[3 * link_count + 1] = chosen
            links[3 * link_count + 2] = successor
            link_count += 1
            low = high
        node += 1
    return link_count
