"""A tank of 10,000 litres that must neither run dry nor overflow. Each hour's draw may be off by 15%."""

from collections.abc import Iterator
from typing import Any

import megcert

_DRAW = [0, 0, 0, 0, 0, 100, 400, 500, 300, 200, 200, 250, 300, 200, 150, 150, 250, 400, 350, 150, 100, 0, 0, 0]
_PUMPED = {"off": 0, "pump": 2000}


def _ends(hour: int) -> tuple[int, int]:
    return round(_DRAW[hour] * 0.85), round(_DRAW[hour] * 1.15)


def _moves(hour: int) -> Iterator[Any]:
    least, most = _ends(hour)
    for action, inflow in _PUMPED.items():
        yield action, {"water": megcert.Between(inflow - most, inflow - least)}, (hour + 1) % 24


def _mirrored_moves(hour: int) -> Iterator[Any]:
    for action, inflow in _PUMPED.items():
        yield action, {}, [((hour + 1) % 24, {"water": inflow - x, "room": x - inflow}) for x in sorted({*_ends(hour)})]


def game() -> megcert.Game:
    return megcert.explore(0, _moves, dimensions={"water": {"overflow": "lose"}})


def mirrored() -> megcert.Game:
    """The room that is left is a second store, and the draw is one of its two ends."""
    return megcert.explore(0, _mirrored_moves)


def rule(hour: int, levels: Any) -> str:
    return "pump" if levels["water"] < 3000 else "off"
