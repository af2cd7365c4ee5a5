"""From the proved wins and losses of every state to the levels at which a shield allows each edge.

An edge is allowed exactly where each of its amounts leads to levels that are won. So a blocked edge loses. And every
choice of allowed edges keeps the play at won levels, since from those the opponent has no edge that leaves them, and
the controller has one that stays.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from arena.claim import Credit
from arena.errors import Fault
from arena.integers import Vector, magnitude
from arena.pieces import Pieces, Shift, box_set, meet, shifted, union_of, without
from arena.prepared import Prepared
from certify.core.aims import Aimed
from certify.core.cells import Cells
from certify.core.rules import Boxed
from certify.parts import Proved


class Won(NamedTuple):
    """The levels from which the controller wins at each state. What holds at a top also holds above it."""

    tops: Vector
    levels: Sequence[Pieces]


@dataclass(frozen=True)
class Divided:
    """The winner of every position, with the proofs."""

    won: Won
    winner: int  # at the starts, with the claim's credit
    proved: Proved
    start: tuple[Vector, Vector] | None = None  # where overflow loses, the range of credits for which the win holds


def rates_of(game: Prepared) -> Vector:
    """The dimensions that have a mean payoff to reach. No sensor measures their level, so a shield does not read it."""
    return tuple(d for d, threshold in enumerate(game.claim.threshold or ()) if threshold != 0)


def won_in_boxes(game: Prepared, boxes: Sequence[Sequence[tuple[Sequence[int], Sequence[int | None]]]]) -> Won:
    """The levels in each state's boxes, whatever a box says about a rate. A greatest level of None is no bound."""
    rates, caps = rates_of(game), game.caps
    beyond = max((end or 0 for own in boxes for box in own for side in box for end in side), default=0)
    beyond += magnitude(game.weight) + 2
    ends = [0 if d in rates else beyond if cap is None else cap for d, cap in enumerate(caps)]
    tops = tuple(end + (d in game.claim.overflows) for d, end in enumerate(ends))

    @cache
    def within(low: Vector, high: Credit) -> Pieces:
        least = [0 if d in rates else level for d, level in enumerate(low)]
        return box_set(least, [end if level is None else level for level, end in zip(high, ends, strict=True)], tops)

    return Won(tops, [union_of([within(tuple(low), tuple(high)) for low, high in own]) for own in boxes])


def won_above(game: Prepared, fronts: Mapping[int, Sequence[Vector]]) -> Won:
    """From every state's minimal credits, which must be proved complete apart from the amounts of rates."""
    unbounded = (None,) * len(game.dimensions)
    return won_in_boxes(game, [[(credit, unbounded) for credit in fronts[state]] for state in range(game.size)])


def won_within(game: Prepared, keeping: Boxed | None, aiming: Aimed | None) -> Won:
    """From the cells of both players' proved evidence, where overflow loses. Together they must hold all levels."""
    won, lost = (won_in_boxes(game, _cells_by_state(game, evidence)) for evidence in (keeping, aiming))
    whole = box_set((0,) * len(won.tops), [cap or 0 for cap in game.caps], won.tops)
    if any(without(whole, theirs) != ours for ours, theirs in zip(won.levels, lost.levels, strict=True)):
        raise Fault("the cells of the two players do not divide the levels between them")
    return won


def _cells_by_state(game: Prepared, evidence: Boxed | Aimed | None) -> list[list[tuple[Vector, Vector]]]:
    boxes: list[list[tuple[Vector, Vector]]] = [[] for _ in range(game.size)]
    if evidence is not None:
        cells = Cells(game, evidence.invariant)
        states = evidence.places.state[cells.place] if isinstance(evidence, Boxed) else cells.place
        for state, low, high in zip(states.tolist(), cells.low.tolist(), cells.high.tolist(), strict=True):
            if state < game.size:  # the others are those of a coin's gadget
                boxes[state].append((low, high))
    return boxes


def allowed_levels(game: Prepared, won: Won) -> dict[int, Pieces]:
    """For each edge of the controller, the levels at which no amount of it runs out, overflows or leads to a loss."""
    tops, counts = won.tops, [d not in rates_of(game) for d in range(len(won.tops))]
    held = box_set((0,) * len(tops), [top - (d in game.claim.overflows) for d, top in enumerate(tops)], tops)

    @cache
    def before(levels: Pieces, low: Vector, high: Vector) -> Pieces:
        back = tuple(Shift(-most, -least, top, extends=True) for least, most, top in zip(low, high, tops, strict=True))
        lasting = meet(held, box_set([-least for least in low], tops, tops))
        return without(lasting, shifted(without(True, levels), back))

    own = (game.player[game.source] == 1).nonzero()[0]
    lows, highs = (map(tuple, (ends[own] * counts).tolist()) for ends in (game.weight, game.highest))
    steps = zip(own.tolist(), game.target[own].tolist(), lows, highs, strict=True)
    return {edge: before(won.levels[target], low, high) for edge, target, low, high in steps}
