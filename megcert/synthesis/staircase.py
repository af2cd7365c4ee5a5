"""Points that win and points that lose, where less of either coordinate never hurts, and the gaps between them."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise

Pair = tuple[Fraction, Fraction]


def _whole(points: Sequence[Pair]) -> list[tuple[int, int]]:
    """The points on a common scale, since integers compare many times faster than fractions."""
    ratios = [(*x.as_integer_ratio(), *y.as_integer_ratio()) for x, y in points]
    scale = math.lcm(*{q for _, q, _, _ in ratios}, *{s for _, _, _, s in ratios})
    return [(p * (scale // q), r * (scale // s)) for p, q, r, s in ratios]


def _outermost(points: Sequence[Pair], sign: int) -> list[Pair]:
    """The points that no other point passes in the direction of the sign, in that direction's order of x."""
    whole, kept = [(sign * x, sign * y) for x, y in _whole(points)], list[int]()
    for at in sorted(range(len(points)), key=whole.__getitem__, reverse=True):
        if not kept or whole[at][1] > whole[kept[-1]][1]:
            kept.append(at)
    return [points[at] for at in reversed(kept)]


def highest(points: Iterable[Pair]) -> list[Pair]:
    """The points that no other point is above, from left to right."""
    return _outermost(list(points), 1)


def lowest(points: Iterable[Pair]) -> list[Pair]:
    """The points that no other point is below, from left to right."""
    return _outermost(list(points), -1)[::-1]


def widest_gap(
    won: Iterable[Pair], lost: Iterable[Pair], low: Pair, high: Pair, step: Pair, stretch: Pair
) -> tuple[Pair, Pair] | None:
    """The corners of an undecided rectangle within the box, if one is longer than a step on both sides.

    Its left side is at the first end of the stretch or beyond, and before the second.
    """
    feet = [(left[0], right[1]) for left, right in pairwise([(low[0], high[1]), *highest(won), (high[0], low[1])])]
    heads = [(right[0], left[1]) for left, right in pairwise([(low[0], high[1]), *lowest(lost), (high[0], low[1])])]
    (across, up), (first, last), *whole = _whole([step, stretch, *feet, *heads])
    whole_feet, whole_heads = whole[: len(feet)], whole[len(feet) :]
    widest, gap = across * up, None  # a width counts steps, times `across * up`
    for foot, (left, bottom) in zip(feet, whole_feet, strict=True):
        if not first <= left < last:
            continue
        for head, (right, top) in zip(heads, whole_heads, strict=True):
            if right > left and top > bottom and (width := min((right - left) * up, (top - bottom) * across)) > widest:
                widest, gap = width, (foot, head)
    return gap
