"""What a certificate keeps of a model, so that a strategy's file can be read against the certificate alone."""

from arena.game import Game
from megcert.formats.certificates.fields import Document


def model_fields(game: Game) -> Document:
    return {}
