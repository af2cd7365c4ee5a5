"""The probabilities in other tools' files, which are rounded."""

from collections.abc import Sequence

from arena.claim import Amount
from arena.errors import InputError


def is_distribution(odds: Sequence[Amount]) -> bool:
    """Whether the probabilities are 0 or more, and sum to 1 within one percent."""
    total: Amount = 0
    for chance in odds:
        if chance < 0:
            return False
        total += chance
    return 99 <= 100 * total <= 101


def require_distribution(odds: Sequence[Amount]) -> None:
    """Refuses probabilities that do not sum to 1. A choice may then be missing, with which the strategy could lose."""
    if not is_distribution(odds):
        raise InputError("the probabilities of the choices do not sum to 1", "export the strategy again")
