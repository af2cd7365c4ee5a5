"""A game with its question applied. It is the only form in which the solver and the certifier take a game."""

import numpy as np

from arena.claim import Claim, Credit
from arena.game import Game, changed
from arena.integers import Array, Vector


class Prepared(Game):
    """Every weight, credit and cap is a whole number of units, and thresholds and refills are part of the weights.

    `certify/core/prepare.py` makes it. States and edges have the numbers that they have in the user's game.
    """

    claim: Claim
    plain: Game  # the user's game in the same units, before thresholds and refills were applied
    keeps_evidence: bool = False  # whether proofs keep their evidence for a certificate; it is as large as a product
    overrules: bool = False  # whether a play may take any edge, whichever the strategy picks, as under a shield

    @property
    def caps(self) -> Credit:
        return self.claim.caps(len(self.dimensions))

    @property
    def credit(self) -> Credit:
        """The levels before the first edge, with None where the controller may have any."""
        return self.claim.starting_credit(len(self.dimensions))

    @property
    def errors(self) -> Vector:
        """How far a controller's reading may be from each level."""
        return self.claim.sensor_error or (0,) * len(self.dimensions)

    @property
    def spills(self) -> Credit:
        """The level above which energy is thrown away. None where there is no cap, or where passing it loses."""
        return tuple(None if d in self.claim.overflows else cap for d, cap in enumerate(self.caps))

    @property
    def fair_coins(self) -> Array | None:
        """For each state, whether a fair coin picks among its edges. None if no state has a fair coin."""
        coins = self.coins & (self.degree > 1) if self.claim.fair and self.coins is not None else None
        return coins if coins is not None and coins.any() else None

    def endless(self, edges: Array | slice = slice(None)) -> Array | None:
        """For each edge and dimension, whether the edge is a refill that no cap stops. None if the game has none.

        The weight of such an edge is one amount that a win may take. A loss must hold for every amount.
        """
        uncapped = [d for d in self.refills if self.caps[d] is None]
        if not uncapped:
            return None
        marks = np.zeros(self.weight.shape, dtype=bool)
        for d in uncapped:
            marks[self.refills[d], d] = True
        return marks[edges]


def plain_of(game: Game) -> Game:
    """The game as it was before a question was applied, with any notes that its `origin` has gained since."""
    if not isinstance(game, Prepared):
        return game
    return game.plain if game.plain.origin is game.origin else changed(game.plain, origin=game.origin)
