"""The cycle of least mean payoff that a controller which reads levels allows, among the positions that are listed.

The opponent is tried with both ends of each range and of the sensor's error, and with no error. So the cycle is a real
one, but a worse one may exist.
"""

from fractions import Fraction
from itertools import product
from typing import NamedTuple

import numpy as np

from arena import efforts
from arena.integers import WORD, Array, magnitude, spans, widened
from arena.play import Play, Walk
from arena.prepared import Prepared
from certify.core.places import NO_TREE, Places
from certify.core.threshold import ticks
from certify.search.paths import Digraph, rotated
from certify.search.rules.plays import stretch_of


class _Steps(NamedTuple):
    tail: Array
    head: Array  # the key of a position, until the listing ends
    edge: Array
    is_high: Array  # whether the stores that are read get the high ends of their ranges
    sign: Array  # the row of `_errors` with which the controller reads


def worst_cycle(game: Prepared, places: Places, axis: int) -> Play | None:
    """A play on whose cycle dimension `axis` has the least mean. The controller must never fail under the claim."""
    tested, starts = list(places.rules.tested), game.starts.tolist()
    shape = len(places.state), *((game.caps[d] or 0) + 1 for d in tested)
    if np.prod(shape, dtype=object) >= WORD or game.weight.dtype == object:
        return None
    size, steps = _listed(game, places, shape)
    graph, (tick, _) = Digraph(size, steps.tail, steps.head), ticks(game.plain, axis)
    weight, time, cycle = game.plain.weight[steps.edge, axis], tick[steps.edge], list[int]()
    mean = Fraction(magnitude(weight) + 1)
    for _ in range(efforts.LISTED_CYCLES):
        bound = (magnitude(weight) + 1) * mean.denominator + (magnitude(time) + 1) * abs(mean.numerator)
        worse = graph.levels(widened(weight, bound) * mean.denominator - widened(time, bound) * mean.numerator).cycle
        cycle = worse or cycle
        if not worse or not time[cycle].any():
            break
        mean = Fraction(sum(weight[cycle].tolist()), sum(time[cycle].tolist()))
    if not cycle:
        return None
    tree = graph.tree(np.arange(len(starts)))
    entry = tree.nearest(np.isin(np.arange(size), steps.tail[cycle]))
    prefix, errors, is_read = tree.path_to(entry), _errors(game, places), np.isin(range(len(game.dimensions)), tested)

    def picks(path: list[int]) -> list[tuple[int, tuple[int, ...], tuple[int, ...]]]:
        edge = steps.edge[path]
        extra = (game.highest[edge] - game.weight[edge]) * is_read * steps.is_high[path, None]
        return list(
            zip(edge.tolist(), map(tuple, extra.tolist()), map(tuple, errors[steps.sign[path]].tolist()), strict=True)
        )

    walk = Walk(stretch_of(picks(prefix)), stretch_of(picks(rotated(graph, cycle, entry))))
    start = starts[steps.tail[prefix[0]] if prefix else entry]
    return Play("energy", start, walk, axis, levels=game.claim.credit_up_to and game.credit)


def _errors(game: Prepared, places: Places) -> Array:
    """The sensor's errors that are tried, one in each row."""
    each = [(0, -error, error) if error and d in places.rules.tested else (0,) for d, error in enumerate(game.errors)]
    return np.array(list(product(*each)))


def _listed(game: Prepared, places: Places, shape: tuple[int, ...]) -> tuple[int, _Steps]:
    """The number of positions that plays reach first, the starts among them first, and the steps between them."""
    tested, top = list(places.rules.tested), np.array(shape[1:]) - 1
    frontier = np.ravel_multi_index((places.roots, *(game.credit[d] or 0 for d in tested)), shape)
    seen, layers, found = set(frontier.tolist()), list[Array](), []
    errors, ends = _errors(game, places)[:, tested], (game.weight[:, tested], game.highest[:, tested])
    while len(frontier) and len(seen) + efforts.LISTED_LAYER * len(layers) < efforts.LISTED_FOR_A_RATE:
        place, *columns = np.unravel_index(frontier, shape)
        levels = np.column_stack(columns)
        row, move, sign = _moves(places, place, levels, errors, top)
        edge = places.edge[move]
        for is_high, end in enumerate(ends):
            own = np.flatnonzero((end[edge] > ends[0][edge]).any(axis=1) if is_high else edge >= 0)
            after = np.minimum(levels[row[own]] + end[edge[own]], top)
            head = np.ravel_multi_index((places.head[move[own]], *after.T), shape)
            tail = row[own] + len(seen) - len(frontier)
            found.append(_Steps(tail, head, edge[own], np.full(len(own), is_high), sign[own]))
        layers.append(frontier)
        frontier = np.array(sorted({*found[-2].head.tolist(), *found[-1].head.tolist()} - seen), dtype=np.int64)
        seen.update(frontier.tolist())
    keys, steps = np.concatenate(layers), _Steps(*map(np.concatenate, zip(*found, strict=True)))
    order = np.argsort(keys)
    head = order[np.searchsorted(keys[order], steps.head).clip(max=len(keys) - 1)]
    return len(keys), _Steps(*(column[keys[head] == steps.head] for column in steps._replace(head=head)))


def _moves(places: Places, place: Array, levels: Array, errors: Array, top: Array) -> tuple[Array, Array, Array]:
    """The moves from these positions, as columns: the position, the move, and the row of the errors that allows it."""
    own, others = (np.flatnonzero((places.tree[place] == NO_TREE) == side) for side in (False, True))
    row, sign = np.repeat(own, len(errors)), np.tile(np.arange(len(errors)), len(own))
    reading = np.zeros((len(row), places.dimensions), dtype=np.int64)
    reading[:, list(places.rules.tested)] = np.clip(levels[row] + errors[sign], 0, top)
    met = places.forest.met(places.tree[place[row]], reading, reading)
    move = places.first_move[place[row[met.box]]] + places.forest.value[met.entry].astype(np.int64)
    first = np.unique(row[met.box] * len(places.edge) + move, return_index=True)[1]
    free, any_move = spans(places.first_move[place[others]], np.diff(places.first_move)[place[others]])
    decided = met.box[first]
    return np.append(row[decided], others[free]), np.append(move[first], any_move), np.append(sign[decided], 0 * free)
