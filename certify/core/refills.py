"""A refill as a weight.

Theorem. Under a cap, raising a level to the cap is the same as adding the cap and throwing the excess away.
Without a cap, the controller wins if it wins with some finite amount for each refill. It loses only if it loses with
every amount, so `layers`, `ceilings` and `replay` never read the weight of a refill that is marked as endless.
"""

from arena.claim import Credit
from arena.game import Game, proper_count
from arena.integers import Array, exact, magnitude, widened

_LEAST_AMOUNT = 1 << 40  # saved steering controllers have earnings that were computed from this number


def with_refills(game: Game, weight: Array, caps: Credit) -> Array:
    """The weights with an amount on each refill: the cap, or else more than any simple path spends."""
    for d, edges in game.refills.items():
        weight = weight.copy()
        weight[edges, d] = 0
        amount = caps[d]
        if amount is None:
            amount = max(_LEAST_AMOUNT, 2 * proper_count(game) * magnitude(weight[:, d]))
        weight = widened(weight, amount)
        weight[edges, d] = amount
    return exact(weight) if game.refills else weight


def outlasting(weight: Array, endless: Array | None, steps: int) -> Array:
    """The weights with each endless refill so large that no path of so many steps spends it."""
    if endless is None:
        return weight
    amount = steps * magnitude(weight[~endless]) + 1
    weight = widened(weight, amount).copy()
    weight[endless] = amount
    return weight
