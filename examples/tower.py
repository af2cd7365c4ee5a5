"""A water tower of 20,000 litres, in steps of an hour. It must neither run dry nor overflow."""

from typing import NamedTuple

import megcert
from megcert import Between

# What the village draws in each hour of the day, in litres. Each hour may be off by a fifth.
DRAW = [200] * 6 + [2500, 4000, 3000] + [1500] * 8 + [3000, 3500, 2500] + [800] * 4
PUMP = 4000


class Time(NamedTuple):
    hour: int


def moves(time):
    least, most, then = DRAW[time.hour] * 4 // 5, DRAW[time.hour] * 6 // 5, Time((time.hour + 1) % 24)
    yield "off", {"water": Between(-most, -least)}, then
    yield "pump", {"water": Between(PUMP - most, PUMP - least)}, then


game = megcert.explore(Time(0), moves, dimensions={"water": {"cap": 20000, "credit": 15000, "overflow": "lose"}})


def float_switch(time, levels):
    return "pump" if levels["water"] < 16000 else "off"
