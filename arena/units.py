"""Converts between a game's whole units and the user's, which differ where a model has decimals."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from arena.claim import Amount, Credit, Question, Share, amounts_of, json_amount
from arena.errors import Fault
from arena.game import Game
from arena.integers import Vector
from arena.prepared import Prepared


def scale_of(game: Game, dimension: int) -> Amount:
    """How many of the game's units make one of the user's. It is a fraction under a resolution such as 50 or 0.3."""
    return 1 if game.model is None else game.model.scale[dimension]


def to_game(game: Game, dimension: int, amount: Amount) -> int:
    """An amount in the game's units. Nothing is rounded: `prepare` has made the question's amounts whole."""
    units = amount * scale_of(game, dimension)
    if units.denominator != 1:
        raise Fault(f"{amount} lies between two units of {game.dimensions[dimension]}")
    return int(units)


def to_user(game: Game, dimension: int, units: int) -> Amount:
    scale = scale_of(game, dimension)
    return int(units // scale) if units % scale == 0 else Fraction(units, scale)


def game_vector(game: Game, amounts: Iterable[Amount | None]) -> Credit:
    return tuple(None if amount is None else to_game(game, d, amount) for d, amount in enumerate(amounts))


def user_vector(game: Game, units: Iterable[int | None]) -> tuple[Amount | None, ...]:
    return tuple(None if amount is None else to_user(game, d, amount) for d, amount in enumerate(units))


def user_levels(game: Game, units: Vector) -> tuple[Amount, ...]:
    return tuple(to_user(game, d, amount) for d, amount in enumerate(units))


def json_vector(game: Game, units: Iterable[int | None]) -> list[int | float | str]:
    return list(map(json_amount, user_vector(game, units)))


def question_of(game: Prepared) -> Question:
    """The claim of a prepared game, in the user's units."""
    return Question(**amounts_of(game.claim, lambda units: user_vector(game, units)))


def spelled_amount(amount: Amount) -> str:
    """An amount as text: a decimal where that is exact, and otherwise a fraction."""
    if amount.denominator == 1:
        return str(Decimal(int(amount)))  # str() refuses very long integers
    digits = amount.denominator.bit_length()
    shifted, rest = divmod(abs(amount.numerator) * 10**digits, amount.denominator)
    if rest:
        return str(amount)
    whole, decimals = divmod(shifted, 10**digits)
    return f"{'-' if amount < 0 else ''}{whole}.{decimals:0{digits}}".rstrip("0")


def largest_text(game: Game, units: Iterable[int | None]) -> str:
    """The largest of these amounts, one for each dimension, as text in the user's units."""
    return spelled_amount(max(filter(None, user_vector(game, units)), default=0))


def error_text(error: Amount) -> str:
    """A sensor error as the user gave it: an amount, or a percentage of the cap."""
    return f"{spelled_amount(100 * error)}%" if isinstance(error, Share) else spelled_amount(error)
