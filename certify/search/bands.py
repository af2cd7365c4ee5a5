"""The least and the greatest level at each step of a controller's plays. Only pictures use this, no verdict."""

from collections import defaultdict
from functools import reduce
from typing import NamedTuple

import numpy as np

from arena import efforts
from arena.game import changed, proper_count
from arena.integers import Vector, exact, spans
from arena.pieces import Pieces, hull_of, meet, shifted, union
from arena.prepared import Prepared
from arena.rules import Rules
from certify.core.places import places_of
from certify.core.product import Product
from certify.search.rules.closure import Effort
from certify.search.rules.space import Space, TooFine, order_of

_MOST_STEPS = 600


class Band(NamedTuple):
    """A row for each step, with an amount for each dimension. With any credit and no cap, a level counts from 0."""

    low: list[Vector]
    high: list[Vector]


def machine_band(game: Prepared, product: Product) -> Band:
    band, caps = Band([], []), game.spills
    ends = (game.credit, game.claim.highest_credit(len(caps)))
    node, (low, high) = (
        product.roots,
        (np.tile(exact([amount or 0 for amount in end]), (len(product.roots), 1)) for end in ends),
    )
    start, order = product.outgoing
    for _ in range(2 * _MOST_STEPS):
        is_proper = product.state[node] < proper_count(game)
        if is_proper.all():
            band.low.append(tuple(low.min(axis=0).tolist()))
            band.high.append(tuple(high.max(axis=0).tolist()))
            if len(band.low) > min(_MOST_STEPS, efforts.BAND // (10 * len(product.tail))):
                break
        moving = is_proper if is_proper.all() else ~is_proper
        which, position = spans(start[node[moving]], np.diff(start)[node[moving]])
        edge = product.edge[order[position]]
        node = np.append(node[~moving], product.head[order[position]])
        low, high = (
            np.vstack([levels[~moving], levels[moving][which] + amounts[edge]])
            for levels, amounts in ((low, game.weight), (high, game.highest))
        )
        by_node = np.argsort(node, kind="stable")
        node, first = np.unique(node[by_node], return_index=True)
        low, high = np.minimum.reduceat(low[by_node], first), np.maximum.reduceat(high[by_node], first)
        for d, cap in enumerate(caps):
            if cap is not None:
                low[:, d], high[:, d] = np.minimum(low[:, d], cap), np.minimum(high[:, d], cap)
    return band


def rule_band(game: Prepared, rules: Rules) -> Band:
    """The band of levels under a table of rules.

    Each move keeps one box at each step, so the band may be wider than what plays reach, but is never narrower.

    A dimension without a cap is left at 0.
    """
    is_capped = np.array([cap is not None for cap in game.caps])
    spread = None if game.spread is None else game.spread * is_capped
    band, places, effort, spent = Band([], []), places_of(game, rules), Effort(), 0
    tops = tuple(cap or 0 for cap in game.caps)
    sides = tuple(tops[d] // 64 + 1 if rules.linear else 1 for d in order_of(places))
    try:
        space = Space(changed(game, weight=game.weight * is_capped, spread=spread), places, tops, (), sides, exact=True)
    except TooFine:
        return band

    def stepped(layer: dict[int, Pieces]) -> dict[int, Pieces]:
        following: dict[int, Pieces] = defaultdict(bool)
        for place, levels in layer.items():
            for move in space.moves[place]:
                if (taken := meet(levels, move.guard)) is not False:
                    after = shifted(space.box(*hull_of(taken, space.tops)), move.forwards)
                    following[move.head] = union(following[move.head], after)
        return following

    layer, is_helper = dict.fromkeys(space.roots, space.start), (places.state >= proper_count(game)).tolist()
    while (levels := reduce(union, layer.values(), False)) and len(band.low) <= _MOST_STEPS and spent < efforts.BAND:
        low, high = hull_of(levels, space.tops)
        band.low.append(space.in_game_order(low))
        band.high.append(space.in_game_order(high))
        layer = stepped(layer)
        for place, levels in stepped({place: layer.pop(place) for place in list(layer) if is_helper[place]}).items():
            layer[place] = union(layer[place], levels)
        spent += effort.spent(20 * len(layer))
    return band
