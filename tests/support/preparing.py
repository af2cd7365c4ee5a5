"""Games in the form that the solver and the certifier take."""

from arena.claim import Claim, Question
from certify.core.prepare import prepare


def prepared(game, claim=Claim()):
    """For a game in whole units, where a claim and a question have the same amounts."""
    return prepare(game, Question(**vars(claim)), True)
