"""Finds the credits that must be shown to lose, for a front of least winning credits to be complete."""

from collections.abc import Iterable

from arena.claim import Credit, affords
from arena.integers import Vector


def outside(front: Iterable[Vector], ceiling: Credit) -> list[Credit]:
    """The maximal credits, up to the ceiling, that are above no credit of the front.

    The front is taken in the order of its first dimension. So once a credit has been lowered in that dimension, it
    covers no later credit of the front, and is settled.
    """
    reaching = [ceiling]  # the credits whose first amount is still the ceiling's
    settled: dict[int, list[Credit]] = {}  # the others, by their first amount
    for corner in sorted(front):
        hit = [credit for credit in reaching if affords(credit, corner)]
        reaching = [credit for credit in reaching if credit not in hit]
        for d, amount in enumerate(corner):
            if amount > 0:
                lowered = [(*credit[:d], amount - 1, *credit[d + 1 :]) for credit in hit]
                _add_maximal(reaching if d else settled.setdefault(amount - 1, []), lowered, d)
    return [*(credit for credits in settled.values() for credit in credits), *reaching]


def _add_maximal(credits: list[Credit], lowered: list[Credit], d: int) -> None:
    """Adds to `credits` those of `lowered` that no other credit covers.

    Only a credit with the same amount in dimension d, which was lowered, can cover one.
    """
    rivals = [*lowered, *(credit for credit in credits if lowered and credit[d] == lowered[0][d])]
    credits += [low for low in dict.fromkeys(lowered) if not any(low != r and covers(r, low) for r in rivals)]


def covers(larger: Credit, smaller: Credit) -> bool:
    return all(a is None or (b is not None and a >= b) for a, b in zip(larger, smaller, strict=True))
