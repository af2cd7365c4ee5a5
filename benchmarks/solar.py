"""An off-grid site, hour by hour: a 5 kWp panel at 15° N, a battery, a generator, and a pump that fills a water tank.

The year is synthetic. Each day is clear or dark, with at most 3 dark days in any 7, and each hour's load may be off by
15%. `battery` is in Wh, `tank` in litres and `diesel` in ml.
"""

import math
import random
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import megcert

GENERATOR, PUMP = 3000, 750  # W
MOST_CHARGE, MOST_DISCHARGE, EFFICIENCY = 3000, 3500, 0.95
FLOW = 2000  # litres in an hour of pumping
LEAST_RUN = 3  # hours for which the generator runs once it has started
FUEL, FUEL_TO_START = 1100, 150
WINDOW, MOST_DARK = 7, 3  # days
LOUD_HOURS = range(8, 18)
LOAD_ERRORS = 0.85, 1.15

_LOAD = [260, 240, 235, 230, 240, 330, 520, 610, 480, 420, 430, 460]
_LOAD += [520, 480, 440, 450, 520, 760, 1050, 1120, 980, 760, 480, 320]
_WATER = [0, 0, 0, 0, 0, 100, 400, 500, 300, 200, 200, 250, 300, 200, 150, 150, 250, 400, 350, 150, 100, 0, 0, 0]


class Hour(NamedTuple):
    clear: int  # the panel's yield on a clear day
    dark: int
    load: int
    water: int


def _hours() -> Iterator[Hour]:
    noise, latitude = random.Random(1), math.radians(15)
    for day in range(365):
        tilt = math.radians(23.45) * math.sin(2 * math.pi * (284 + day) / 365)
        for hour in range(24):
            angle = math.radians(15 * (hour - 11.5))
            height = math.sin(latitude) * math.sin(tilt) + math.cos(latitude) * math.cos(tilt) * math.cos(angle)
            sun = 5000 * 0.78 * max(0, height) ** 1.2
            load = _LOAD[hour] * (1 + 0.1 * math.sin(2 * math.pi * day / 365)) * noise.uniform(0.95, 1.05)
            yield Hour(round(sun), round(sun * 0.18), round(load), _WATER[hour])


YEAR = list(_hours())


class State(NamedTuple):
    day: int
    hour: int
    dark: bool
    past: int  # one bit for each of the six days before, which is set if that day was dark
    run: int  # hours for which the generator has run, up to LEAST_RUN


def stored(surplus: float) -> int:
    """What the battery gains from a surplus on the bus, or loses to a deficit, rounded against the controller."""
    return math.floor(min(surplus, MOST_CHARGE) * EFFICIENCY if surplus >= 0 else surplus / EFFICIENCY)


def _successors(state: State, run: int, days: int) -> list[State]:
    if state.hour < 23:
        return [State(state.day, state.hour + 1, state.dark, state.past, run)]
    past = (state.past * 2 + state.dark) % (1 << WINDOW - 1)
    skies = (False, True) if past.bit_count() < MOST_DARK else (False,)
    return [State((state.day + 1) % days, 0, dark, past, run) for dark in skies]


def _moves(days: int, first: int, fuel: bool, water: bool, quiet: bool, state: State) -> Iterator[Any]:
    hour = YEAR[(first + state.day) * 24 + state.hour]
    sun = hour.dark if state.dark else hour.clear
    must_run, must_rest = 0 < state.run < LEAST_RUN, quiet and state.hour not in LOUD_HOURS
    for generating in (1,) if must_run else (0,) if must_rest else (0, 1):
        successors = _successors(state, min(state.run + 1, LEAST_RUN) if generating else 0, days)
        for pumping in (0, 1) if water else (0,):
            surpluses = [sun + generating * GENERATOR - pumping * PUMP - hour.load * error for error in LOAD_ERRORS]
            if min(surpluses) < -MOST_DISCHARGE:
                continue
            weights = {"tank": pumping * FLOW - hour.water} if water else {}
            if fuel:
                weights["diesel"] = -generating * (FUEL + FUEL_TO_START * (state.run == 0))
            outcomes = [(then, {"battery": stored(surplus)}) for then in successors for surplus in surpluses]
            yield ("idle", "pump", "gen", "gen_pump")[2 * generating + pumping], weights, outcomes


def build(
    days: int, first: int = 0, *, fuel: bool = False, water: bool = True, quiet: bool = False, **options: Any
) -> megcert.Game:
    """So many days from the `first`, over and over. If `quiet`, the generator may only start or go on in LOUD_HOURS."""
    dimensions = ["battery", *["tank"] * water, *["diesel"] * fuel]
    moves = partial(_moves, days, first, fuel, water, quiet)
    return megcert.explore(State(0, 0, False, 0, 0), moves, dimensions=dimensions, **options)


def day() -> megcert.Game:
    """The shortest day, with the battery and the tank."""
    return build(1, first=355, quiet=True)


def day_with_diesel() -> megcert.Game:
    return build(1, first=355, quiet=True, fuel=True)
