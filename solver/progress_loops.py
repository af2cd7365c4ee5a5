"""The inner loop of value iteration for the mean number of steps to a goal."""

from arena.integers import Array

CONTROLLER, OPPONENT, COIN = 1, 2, 3


def sweep(
    order: Array, owner: Array, start: Array, head: Array, cost: Array, odds: Array, onward: Array, steps: Array
) -> float:
    """Updates the steps of each node in turn, and gives the largest rise. `onward` is 0 on edges that reach a goal."""
    rise = 0.0
    controller, coin = CONTROLLER, COIN
    for at in range(len(order)):
        node = order[at]
        best = 0.0
        for edge in range(start[node], start[node + 1]):
            after = cost[edge] + onward[edge] * steps[head[edge]]
            if owner[node] == coin:
                best += odds[edge] * after
            elif edge == start[node] or (after < best) == (owner[node] == controller):
                best = after
        rise = max(rise, best - steps[node])
        steps[node] = best
    return rise
