"""Decides one of a few mean-payoff thresholds, for searches that only need to learn something near a point."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import Any

from arena import efforts
from arena.errors import LimitReached
from arena.prepared import Prepared
from arena.scheduling import Charged, Search, in_turns, result_of
from arena.units import question_of
from certify.core.prepare import prepare
from megcert.synthesis import interleaving
from megcert.synthesis.counters import Decision, Found, proved_decision
from megcert.synthesis.losses import opponents
from megcert.synthesis.verdicts import is_direct, winner_search

# Places within a gap; at least one of them is well away from the value.
SHARES = Fraction(1, 2), Fraction(1, 4), Fraction(3, 4)


def first_decided(games: Sequence[Prepared], memory: int) -> tuple[int, Decision]:
    """The position of the game that is decided with least effort, and its proof.

    Several thresholds are tried in turns, since deciding one that is exactly the value may take for ever.
    """

    def search(number: int) -> Search[tuple[int, Found]]:
        for step in _either_player(games[number], memory):
            yield step if isinstance(step, int) else (number, step)

    others = (Charged(search(number), 2, efforts.FIRST_THRESHOLD) for number in range(1, len(games)))
    if (result := result_of(in_turns(search(0), *others))) is None:
        raise LimitReached("the memory limit was reached")
    return result[0], proved_decision(games[result[0]], result[1], probing=True)


def _either_player(game: Prepared, memory: int) -> Search[Found]:
    if game.claim.free_credit or is_direct(game):
        return winner_search(game, memory)
    return in_turns(interleaving.machines(game, memory), _tracking_opponent(game, memory))


def _tracking_opponent(game: Prepared, memory: int) -> Search[Found]:
    """The search for an opponent under a credit or a cap. Each of its rounds takes about thrice as long as the last."""
    yield (effort := efforts.TRACKING_AN_EDGE * (len(game.source) + 50))
    for number, machine in enumerate(opponents(game, memory), 1):
        yield machine or effort * 3**number


def at_payoffs(game: Prepared, axes: Sequence[int], point: Sequence[Fraction | None]) -> Prepared:
    """The game with other thresholds in some dimensions."""
    threshold = varied(game.claim.threshold or (), axes, point)
    return prepare(game, replace(question_of(game), threshold=threshold))


def varied(values: Sequence[Any], axes: Sequence[int], point: Sequence[Any]) -> tuple[Any, ...]:
    """The values, with those of the point in place of the ones at the axes."""
    given = dict(zip(axes, point, strict=True))
    return tuple(given.get(d, value) for d, value in enumerate(values))


def round_between(low: Fraction, high: Fraction, share: Fraction) -> Fraction:
    """A short decimal near this share of the way from `low` to `high`."""
    aim, slack = low + (high - low) * share, (high - low) / 8
    steps = (Fraction(10) ** digits for digits in count(len(str(int(high - low))), -1))
    return next(nearest for step in steps if abs((nearest := round(aim / step) * step) - aim) <= slack)
