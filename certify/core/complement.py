"""What must lose for a front to be complete."""

from collections.abc import Iterable

from arena.claim import Credit, affords
from arena.integers import Vector


def outside(front: Iterable[Vector], ceiling: Credit) -> list[Credit]:
    """The maximal credits, up to the ceiling, that are above no credit of the front."""
    maximal = [ceiling]
    for corner in front:
        kept = [credit for credit in maximal if not affords(credit, corner)]
        lowered = {
            (*credit[:d], amount - 1, *credit[d + 1 :]): None
            for credit in maximal
            if affords(credit, corner)
            for d, amount in enumerate(corner)
            if amount > 0
        }
        rivals = [*kept, *lowered]
        maximal = kept + [low for low in lowered if not any(low != other and covers(other, low) for other in rivals)]
    return maximal


def covers(larger: Credit, smaller: Credit) -> bool:
    return all(a is None or (b is not None and a >= b) for a, b in zip(larger, smaller, strict=True))
