"""A brute-force solver for the fuzzer's tests, with one flaw chosen by its first argument."""

import itertools
import json
import sys
from fractions import Fraction


def reach(edges, start):
    seen = {start}
    while more := {t for s, t, _ in edges if s in seen} - seen:
        seen |= more
    return seen


def simple_cycles(edges):
    paths = [[edge] for edge in edges if edge[1] >= edge[0]]
    for path in paths:
        first, last = path[0][0], path[-1][1]
        if last == first:
            yield path
        else:
            visited = {t for _, t, _ in path}
            paths += [[*path, e] for e in edges if e[0] == last and e[1] >= first and e[1] not in visited]


def usable(vectors, wanted):
    """Whether vector `wanted` plus multiples of all can be 0 or more: by Farkas, unless some λ ≥ 0 refutes it."""
    count = len(wanted)
    rows = {(*(-x for x in v), 0) for v in vectors} | {(*(-x for x in wanted), -1)}
    rows |= {(*(int(d == axis) for d in range(count)), 0) for axis in range(count)}
    for d in range(count):  # Fourier-Motzkin on rows·(λ, 1) ≥ 0
        ups, downs = [r for r in rows if r[d] > 0], [r for r in rows if r[d] < 0]
        joined = {
            tuple(Fraction(a, up[d]) - Fraction(b, down[d]) for a, b in zip(up, down, strict=True))
            for up in ups
            for down in downs
        }
        rows = {r for r in rows if r[d] == 0} | joined
    return any(row[-1] < 0 for row in rows)


def has_good_walk(edges, priority, connected):
    cycles = [(c, tuple(map(sum, zip(*(w for _, _, w in c), strict=True)))) for c in simple_cycles(edges)]
    pending = [cycles] if cycles else []
    while pending:
        group = pending.pop()
        inside = [edge for cycle, _ in group for edge in cycle]
        near = reach(inside, inside[0][0])
        kept = [(c, w) for c, w in group if c[0][0] in near or not connected]
        rest = [pair for pair in group if pair not in kept]
        smaller = [(c, w) for c, w in kept if usable([v for _, v in kept], w)]
        least = min(priority[s] for c, _ in kept for s, _, _ in c)
        if smaller == kept:
            if least % 2 == 0:
                return True
            smaller = [(c, w) for c, w in kept if all(priority[s] > least for s, _, _ in c)]
        pending += filter(None, [rest, smaller])
    return False


def restrictions(edges, states):
    for choice in itertools.product(*([e for e in edges if e[0] == state] for state in states)):
        kept = [e for e in edges if e[0] not in states] + list(choice)
        reached = reach(kept, 0)
        yield [e for e in kept if e[0] in reached]


def wins(edges, player, priority, connected=True):
    opponents = restrictions(edges, [s for s, owner in enumerate(player) if owner == 2])
    return all(has_good_walk(kept, priority, connected) for kept in opponents)


def survives(edges, player, count, cap):
    alive = set(itertools.product(range(len(player)), itertools.product(range(cap + 1), repeat=count)))

    def safe(s, energy):
        steps = ((t, tuple(min(cap, e + x) for e, x in zip(energy, w, strict=True))) for u, t, w in edges if u == s)
        return (any if player[s] == 1 else all)(step in alive for step in steps)

    while dead := {position for position in alive if not safe(*position)}:
        alive -= dead
    return (0, (cap,) * count) in alive


def solve(flaw, edges, player, priority, count):
    if flaw == "no-priorities":
        return wins(edges, player, [0] * len(player))
    if flaw == "highest-priority":
        return wins(edges, player, [100 - p for p in priority])
    if flaw == "each-dimension":
        return all(wins([(s, t, w[d : d + 1]) for s, t, w in edges], player, priority) for d in range(count or 1))
    if flaw == "memoryless":
        controllers = restrictions(edges, [s for s, owner in enumerate(player) if owner == 1])
        return any(all(has_good_walk(cycle, priority, True) for cycle in simple_cycles(kept)) for kept in controllers)
    if flaw == "small-cap":
        return wins(edges, player, priority) and survives(edges, player, count, 8)
    return wins(edges, player, priority, connected=flaw != "disconnected-flow")


if __name__ == "__main__":
    with open(sys.argv[2]) as stream:
        game = json.load(stream)
    states = sorted(game["states"], key=lambda state: state["name"] != game["initial"])
    index = {state["name"]: at for at, state in enumerate(states)}
    edges = [(index[e["from"]], index[e["to"]], tuple(e.get("weight", ()))) for e in game["edges"]]
    won = solve(sys.argv[1], edges, [s["player"] for s in states], [s["priority"] for s in states], game["dimensions"])
    print("win" if won else "lose")
