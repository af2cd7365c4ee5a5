"""Points that win and points that lose, where less of either coordinate never hurts, and the gaps between them."""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise

Pair = tuple[Fraction, Fraction]


def highest(points: Iterable[Pair]) -> list[Pair]:
    """The points that no other point is above, from left to right."""
    kept: list[Pair] = []
    for point in sorted(set(points), reverse=True):
        if not kept or point[1] > kept[-1][1]:
            kept.append(point)
    return kept[::-1]


def lowest(points: Iterable[Pair]) -> list[Pair]:
    return [(-x, -y) for x, y in reversed(highest((-x, -y) for x, y in points))]


def widest_gap(
    won: Iterable[Pair], lost: Iterable[Pair], low: Pair, high: Pair, step: Pair
) -> tuple[Pair, Pair] | None:
    """The corners of an undecided rectangle within the box, if one is longer than a step on both sides."""
    feet = [(left[0], right[1]) for left, right in pairwise([(low[0], high[1]), *highest(won), (high[0], low[1])])]
    heads = [(right[0], left[1]) for left, right in pairwise([(low[0], high[1]), *lowest(lost), (high[0], low[1])])]

    scale = math.lcm(*(x.denominator for point in (*feet, *heads, step) for x in point))
    (across, up), *whole = ([x.numerator * (scale // x.denominator) for x in point] for point in (step, *feet, *heads))
    widths = [  # in steps, times `across * up`
        min((right - left) * up, (top - bottom) * across)
        for left, bottom in whole[: len(feet)]
        for right, top in whole[len(feet) :]
    ]
    foot, head = divmod(widths.index(widest := max(widths)), len(heads))
    return (feet[foot], heads[head]) if widest > across * up else None
