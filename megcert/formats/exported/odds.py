"""The probabilities in other tools' files, which are rounded."""

from collections.abc import Sequence

from arena.claim import Amount
from arena.errors import InputError


def is_distribution(odds: Sequence[Amount]) -> bool:
    """To within one percent."""
    total: Amount = 0
    for chance in odds:
        if chance < 0:
            return False
        total += chance
    return 99 <= 100 * total <= 101


def require_distribution(odds: Sequence[Amount]) -> None:
    """Otherwise a choice may be missing, which the strategy would have to win with too."""
    if not is_distribution(odds):
        raise InputError("the probabilities of the choices do not sum to 1", "export the strategy again")
