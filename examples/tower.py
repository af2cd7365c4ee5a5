"""A water tower of 20,000 litres, in steps of an hour. It must neither run dry nor overflow."""

import megcert
from megcert import Between

# What the village draws in each hour of the day, in litres. Each hour may be off by a fifth.
DRAW = [200] * 6 + [2500, 4000, 3000] + [1500] * 8 + [3000, 3500, 2500] + [800] * 4
PUMP = 4000


def moves(hour):
    least, most, then = DRAW[hour] * 4 // 5, DRAW[hour] * 6 // 5, (hour + 1) % 24
    yield "off", {"water": Between(-most, -least)}, then
    yield "pump", {"water": Between(PUMP - most, PUMP - least)}, then


game = megcert.explore(0, moves, dimensions={"water": {"cap": 20000, "credit": 10000, "overflow": "lose"}})


def float_switch(hour, levels):
    return "pump" if levels["water"] < 16000 else "off"
