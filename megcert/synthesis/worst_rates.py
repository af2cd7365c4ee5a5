"""The worst rate of a given controller: the highest threshold at which `check` accepts it.

A rejection comes with a cycle that the controller allows for ever, so the rate is at most that cycle's mean. The mean
is tried next, and is the exact rate once it is accepted.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count

from arena import efforts
from arena.errors import Fault
from arena.play import Play
from arena.prepared import Prepared
from certify.core.places import places_of
from certify.core.prepare import prepare
from certify.core.rule_replay import confirmed_play
from certify.core.threshold import ticks
from certify.search.rules.cycles import worst_cycle
from megcert.strategies.kind import Kind, Ruling
from megcert.strategies.rules.kind import RulesKind
from megcert.synthesis.nearby_thresholds import at_payoffs, round_between
from megcert.synthesis.values import further, reach_of
from megcert.workers.supervision import announce, checkpoint

_ZERO = Fraction(0)


@dataclass(frozen=True)
class WorstRate:
    """`ruling` accepts the controller at `lower`, or rejects it outright. It allows `play`, whose mean is `most`."""

    ruling: Ruling | None = None
    lower: Fraction | None = None
    most: Fraction | None = None
    play: Play | None = None


def worst_rate(game: Prepared, kind: Kind, axis: int, precision: Fraction) -> WorstRate:
    found, reach = WorstRate(), Fraction(reach_of(game, axis))
    threshold, tries_left = -reach, efforts.EXACT_RATE
    for number in count():
        announce(f"checking the controller at mean payoff {threshold}")
        ruling = kind.judged(at_payoffs(game, [axis], [threshold]), 1)
        play = next(iter(ruling.judgement.counterexamples), None)
        if ruling.accepted:  # perhaps at a higher threshold, if the controller steers for one
            found = replace(
                found, ruling=ruling, lower=proved[axis] if (proved := ruling.question.threshold) else _ZERO
            )
        elif play is None or play.dimension != axis:
            return WorstRate(_rejection(game, kind, axis))
        elif (mean := _mean(game, axis, play)) is None:
            return WorstRate(ruling)
        else:
            found = replace(found, most=mean, play=play)
        checkpoint(found)
        if number == 0 and ruling.accepted and (play := _listed_play(prepare(game, ruling.question), kind, axis)):
            checkpoint(found := replace(found, most=_mean(game, axis, play), play=play))
        if found.most is None:
            threshold = reach if number == 0 else further(game, axis, threshold)
        elif found.lower is None:
            threshold = min(found.most, further(game, axis, threshold))
        elif found.lower == found.most or (tries_left := tries_left - (found.most - found.lower < precision)) < 0:
            break
        elif number % 4 == 3:  # the means of cycles may fall slowly, so the gap is also halved now and then
            threshold = round_between(found.lower, found.most, Fraction(1, 2))
        else:
            threshold = found.most
    return found


def _listed_play(game: Prepared, kind: Kind, axis: int) -> Play | None:
    """For a controller that reads levels, a replayed play with a bad cycle. Listing finds one sooner than checks do."""
    if not isinstance(kind, RulesKind) or not (rules := kind.bound(game)).tested:
        return None
    announce("listing the levels that the controller reaches")
    play = worst_cycle(game, places := places_of(game, rules), axis)
    if play is None or (mean := _mean(game, axis, play)) is None:
        return None
    return confirmed_play(at_payoffs(game, [axis], [mean + 1]), places, play)


def _rejection(game: Prepared, kind: Kind, axis: int) -> Ruling:
    """The ruling where nothing is asked of the rate, so that its play shows the levels of the stores alone."""
    if (ruling := kind.judged(at_payoffs(game, [axis], [None]), 1)).accepted:
        raise Fault("the controller fails for another reason than its rate, but only if a rate is asked")
    return ruling


def _mean(game: Prepared, axis: int, play: Play) -> Fraction | None:
    """The mean payoff of the play's cycle, with the low end of each range. None if no time passes on it."""
    tick, per_round = ticks(game.plain, axis)
    total, time = (
        sum(stretch.repeat * sum(column[list(stretch.edges)].tolist()) for stretch in play.walk.cycle)
        for column in (game.plain.weight[:, axis], tick)
    )
    return Fraction(total * per_round, time) if time else None
