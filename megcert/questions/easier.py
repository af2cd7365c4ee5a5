"""The flags that would make a slow question easier."""

from collections.abc import Collection

from arena.errors import printable
from arena.prepared import Prepared

_NAMED = 3  # stores that a suggestion names


def with_caps(game: Prepared, sought: Collection[int] = ()) -> list[str]:
    """Suggests caps for the stores that drain and have none, apart from those that the question is about."""
    drains = [bool((column < 0).any()) for column in game.weight.T]
    free = [d for d, cap in enumerate(game.caps) if cap is None and drains[d] and d not in sought]
    if not free or len(game.dimensions) == 1:
        return []
    names = [printable(game.dimensions[d]) for d in free[:_NAMED]]
    which = " and ".join(names) + (" and the others" if len(free) > _NAMED else "")
    return [f"a cap on {which}, as in --cap {','.join(f'{name}=N' for name in names)}"]


def for_solve(game: Prepared, counters: bool) -> list[str]:
    may_count = game.claim.free_credit and len(game.dimensions) > 1 and not game.claim.fair and not counters
    return ["--counters, which allows any kind of controller"] * may_count + with_caps(game)


def for_credits(game: Prepared, sought: Collection[int]) -> list[str]:
    """Suggests for a front or a least cap. Where every cap is set or sought, only a part of the work can be saved."""
    return with_caps(game, sought) or ["solve with one --cap" + ("" if sought else " and one --credit")]


def for_bounds(game: Prepared, sought: Collection[int], capacities: bool = False) -> list[str]:
    """Suggests for a value or a curve. A value in one dimension is exact, and mean payoffs alone need no caps."""
    has_caps = capacities or any(cap is not None for cap in game.caps)
    return ["a coarser --precision"] * (len(game.dimensions) > 1) + with_caps(game, sought) * has_caps
