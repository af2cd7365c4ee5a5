"""Families of games with weights in real units. Equal arguments give equal games."""

import math
import random
from collections.abc import Sequence
from itertools import product

from arena.game import Game

_Edge = tuple[str, str, Sequence[int]]
_Cell = tuple[int, int]


def fine(states: int, dimensions: int, bonus: int, seed: int, priorities: int = 1) -> Game:
    """The players alternate, with four moves against two. Weights are within ±1000, plus the controller's bonus."""
    draw = random.Random(seed)
    nodes = [(f"v{s}", 1 + s % 2, draw.randrange(priorities)) for s in range(states)]
    edges: list[_Edge] = []
    for name, player, _ in nodes:
        rivals, degree, extra = (range(1, states, 2), 4, bonus) if player == 1 else (range(0, states, 2), 2, 0)
        for successor in draw.sample(rivals, degree):
            edges.append((name, f"v{successor}", [extra + draw.randint(-1000, 1000) for _ in range(dimensions)]))
    return Game(nodes, edges, dimensions)


def taxi(side: int, seed: int) -> Game:
    """Streets with traffic, a few chargers, and a depot that must be visited again and again."""
    draw = random.Random(seed)
    cells = list(product(range(side), repeat=2))
    chargers = set(draw.sample(cells, max(2, len(cells) // 60)))
    depot = draw.choice(cells)
    states = [(f"at{x}_{y}", 1, 0 if (x, y) == depot else 1) for x, y in cells]
    edges: list[_Edge] = []
    for x, y in cells:
        here = f"at{x}_{y}"
        if (x, y) in chargers:
            edges.append((here, here, [997]))
        for a, b in ((x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)):
            if 0 <= a < side and 0 <= b < side:
                road, there = f"r{x}_{y}_{a}_{b}", f"at{a}_{b}"
                cost, traffic = draw.randint(120, 480), draw.randint(10, 200)
                states.append((road, 2, 1))
                edges += [(here, road, [0]), (road, there, [-cost]), (road, there, [-cost - traffic])]
    return Game(states, edges, ["battery"])


def satellite(slots: int, dimensions: int, seed: int) -> Game:
    """A satellite on an orbit of time slots. It must keep taking pictures, which fill its storage until sent down."""
    draw = random.Random(seed)
    stations = {t for t in range(slots) if draw.random() < 0.3}
    targets = {t for t in range(slots) if draw.random() < 0.4}
    states = [(f"t{t}{mark}", 1, priority) for t in range(slots) for mark, priority in (("", 1), ("+", 0))]
    edges: list[_Edge] = []
    for t in range(slots):
        sun = round(900 * max(0.0, math.sin(2 * math.pi * t / slots) + 0.45))
        actions = {"idle": (-113, -7, 41, -9), "dump": (-297, -7, -13, 131)}
        if t in targets:
            actions["shoot"] = (-641, -487, -83, -37)
        if t in stations:
            actions["link"] = (-853, 611, -127, -23)
        for action, weight in actions.items():
            doing, then = f"t{t}.{action}", f"t{(t + 1) % slots}{'+' if action == 'shoot' else ''}"
            states.append((doing, 2, 1))
            edges += [(f"t{t}", doing, weight[:dimensions]), (f"t{t}+", doing, weight[:dimensions])]
            for _ in range(2):
                noise = sun - draw.randint(0, 160), -draw.randint(0, 45), -draw.randint(0, 25), -draw.randint(0, 14)
                edges.append((doing, then, noise[:dimensions]))
    return Game(states, edges, ["battery", "storage", "heat", "wheels"][:dimensions])


def microgrid(dimensions: int, seed: int) -> Game:
    """Four periods a day. Sun and load vary; a pump fills a water tank; a generator may not run at night."""
    draw = random.Random(seed)
    periods = [  # its name, the next one, the sun's yields, the loads, the water used, the diesel delivered
        ("night", "morning", [0], [380, 520], 115, 0),
        ("morning", "noon", [430, 1270], [640, 910], 865, 0),
        ("noon", "evening", [1150, 3340], [560, 730], 535, 1300),
        ("evening", "night", [0, 310], [980, 1410], 745, 0),
    ]
    actions = {"idle": (0, 0, 0), "pump": (-743, 2417, 0), "gen": (2213, 0, -811), "gen+pump": (1470, 2417, -811)}
    states = []
    edges: list[_Edge] = []
    for period, then, yields, usual_loads, usual_use, delivered in periods:
        loads = [load + draw.randint(-40, 40) for load in usual_loads]
        used = usual_use + draw.randint(-20, 20)
        states.append((period, 1, 0))
        for action, (power, water, diesel) in actions.items():
            if period == "night" and "gen" in action:
                continue
            doing = f"{period}/{action}"
            states.append((doing, 2, 0))
            edges.append((period, doing, (0, 0, delivered)[:dimensions]))
            for sun, load in product(yields, loads):
                edges.append((doing, then, (power + sun - load, water - used, diesel)[:dimensions]))
    return Game(states, edges, ["battery", "tank", "diesel"][:dimensions])


def drone(side: int, seed: int) -> Game:
    """A drone visits two sites in turn, against headwinds and gusts that can blow it into a no-fly cell."""
    draw = random.Random(seed)
    last, steps = side - 1, {"N": (0, 1), "S": (0, -1), "E": (1, 0), "W": (-1, 0)}
    banned = set(product((side // 2 - 1, side // 2), range(3, side - 3)))
    cells = dict.fromkeys(cell for cell in product(range(side), repeat=2) if cell not in banned)
    pads, masts = {(0, 0), (last, draw.randrange(side))}, {(0, 0), (draw.randrange(side), last)}
    sites = [(last - 1, last - 1), (last - 1, 1)]

    def name(cell: _Cell, leg: int) -> str:
        return f"{cell[0]},{cell[1]}>{'AB'[leg]}" if cell in cells else "crash"

    states = []
    edges: list[_Edge] = [("crash", "crash", [0, 0])]
    for (x, y), leg in product(cells, (0, 1)):
        here, arrived = name((x, y), leg), (x, y) == sites[leg]
        next_leg = 1 - leg if arrived else leg
        states.append((here, 1, 0 if arrived and leg == 1 else 1))
        if (x, y) in pads:
            edges.append((here, here, [10, 0]))
        if (x, y) in masts:
            edges.append((here, here, [-1, 4]))
        for heading, (dx, dy) in steps.items():
            a, b, flying = x + dx, y + dy, f"{here}:{heading}"
            if (a, b) not in cells:
                continue
            states.append((flying, 2, 1))
            edges.append((here, flying, [-2, -5 if arrived else 0]))
            edges += [(flying, name((a, b), next_leg), [headwind, 0]) for headwind in (0, -1)]
            if 0 < a < last and side // 3 <= b < 2 * side // 3:
                edges.append((flying, name((a + 1, b), next_leg), [0, 0]))
    return Game([*states, ("crash", 1, 1)], edges, ["battery", "buffer"])
