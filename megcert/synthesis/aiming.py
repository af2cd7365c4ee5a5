"""Opponents for games in which a store must not overflow, as the evidence that `certify/core/aims.py` takes."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, product

import numpy as np

from arena.claim import Credit
from arena.errors import Fault
from arena.game import assembled, unnamed
from arena.integers import Vector, exact
from arena.pieces import (
    Pieces,
    Shift,
    box_set,
    boxes_of,
    leaf_at,
    of_slabs,
    relabelled,
    shifted,
    union_of,
    without,
)
from arena.prepared import Prepared
from certify.core.aims import HIGHEST, Aimed, aimed_graph, edges_taken
from certify.core.cells import Cells
from certify.core.prepare import prepare
from certify.search.paths import Digraph
from certify.search.rules.goals import layers_on
from certify.search.rules.space import splits_of
from megcert.synthesis.losses import memoryless_opponents
from solver.exact import Arc, Block, ExactGame, region_of

_LOWEST = -1  # the aim that always picks the low end of a range
_MOST_STORES = 4  # stores for which every combination of the ends of their ranges is tried


def _with_layers(game: Prepared, evidence: Aimed) -> Aimed | None:
    graph = aimed_graph(game, evidence)[0]
    layers, live = layers_on(graph, list(range(graph.weight.shape[1])))
    return None if len(live) else replace(evidence, layers=layers)


def drifting_opponents(game: Prepared) -> Iterator[Aimed | None]:
    """Looks for an opponent that reads no level and wins under every cap. Yields None after each try that fails.

    On each edge such an opponent takes one end of each range. It is a memoryless opponent of the game that has a
    further dimension for the room of each store.
    """
    stores, edges = list(game.claim.overflows[:_MOST_STORES]), np.arange(len(game.source))
    ends = np.array(list(product((False, True), repeat=len(stores))))
    edge, high = np.repeat(edges, len(ends)), np.zeros((len(edges) * len(ends), len(game.dimensions)), dtype=bool)
    high[:, stores] = np.tile(ends, (len(edges), 1))
    weight = np.where(high, game.highest[edge], game.weight[edge])
    weight[:, list(game.refills)] = 0
    weight, starts = np.hstack([weight, -weight[:, stores]]), game.starts
    root = game.size + len(edges)
    mirrored = assembled(
        names=unnamed(root + 1),
        player=np.append(game.player, np.full(len(edges) + 1, 2)),
        priority=np.concatenate([game.priority, game.priority[game.source], [0]]),
        source=np.concatenate([game.source, game.size + edge, np.full(len(starts), root)]),
        target=np.concatenate([game.size + edges, game.target[edge], starts]),
        weight=exact(np.pad(weight, ((len(edges), len(starts)), (0, 0)))),
        dimensions=tuple(map(str, range(weight.shape[1]))),
        initial=root,
    )
    for machine in memoryless_opponents(prepare(mirrored)):
        if machine is None:
            yield None
            continue
        choice = mirrored.outgoing[1][mirrored.outgoing[0][:-1]]
        choice[machine.defaults.keys] = machine.defaults.values
        own = np.where(game.player == 2, choice[: game.size], -1)
        allowed = (own[game.source] < 0) | (own[game.source] == edges)
        first = int(mirrored.target[choice[root]])
        reached = Digraph(game.size, game.source[allowed], game.target[allowed]).tree([first]).reached
        trees = [[int(each)] for each in reached]
        taken = edges_taken(game, Cells(game, trees), own[reached])[1]
        aim = np.where(high[choice[game.size + taken] - len(edges)], HIGHEST, _LOWEST)
        yield _with_layers(game, Aimed(trees, own[reached], aim, first, (None,) * len(game.dimensions)))


def ranked_opponent(game: Prepared, board: ExactGame, blocks: Sequence[Block]) -> Aimed | None:
    """The opponent that always heads for the earliest of its blocks, if those hold a start."""
    tops, lost = board.tops, region_of(blocks)
    if (start := _lost_start(game, tops, lost)) is None:
        return None
    ranked: list[list[Block]] = [[] for _ in range(game.size)]
    for block in blocks:
        if block.state < game.size:
            ranked[block.state].append(block)
    aims: list[Vector] = [(), ()]  # a label is a position in this list
    aimed = [
        _aims(game, board, arc, ranked[arc.target], aims) if source in lost else False
        for arc, source in zip(board.edges, game.source.tolist(), strict=True)
    ]
    trees, chosen, fresh = [], [], count(2)
    for state, own in enumerate(ranked):
        choice = union_of([_labelled(block.levels, block.edge + 3) for block in own])
        cells = union_of([_labelled(block.levels, next(fresh)) for block in own])
        for edge in game.edges_from(state):
            cells = _overlaid(cells, aimed[edge])
        trees.append(splits_of(cells, tuple(range(len(tops)))))
        chosen.append(choice)
    found = Cells(game, trees)
    lows = found.low.tolist()
    choices = exact(
        [
            leaf_at(chosen[state], low) - 3 if game.player[state] == 2 else -1
            for state, low in zip(found.place.tolist(), lows, strict=True)
        ]
    )
    rows = [
        aims[leaf_at(aimed[edge], lows[cell])] for cell, edge in zip(*edges_taken(game, found, choices), strict=True)
    ]
    if evidence := _with_layers(game, Aimed(trees, choices, exact(rows).reshape(len(rows), len(tops)), *start)):
        return evidence
    raise Fault("the opponent's blocks leave the controller a cycle")


def _lost_start(game: Prepared, tops: Vector, lost: dict[int, Pieces]) -> tuple[int, Credit] | None:
    """A start and levels that the question allows and that are lost, if there are any.

    Where the credit is "any", every level must be lost, and the result has None.
    """
    credit = game.claim.credit or (None,) * len(tops)
    highest = game.claim.credit_up_to or credit
    anywhere = tuple(
        Shift(-top, top, top) if low is None else Shift(0, 0, top) for low, top in zip(credit, tops, strict=True)
    )
    low, high = (
        [fill if end is None else min(end, top) for end, top, fill in zip(ends, tops, other, strict=True)]
        for ends, other in ((credit, [0] * len(tops)), (highest, tops))
    )
    for state in game.starts.tolist():
        levels = without(box_set(low, high, tops), shifted(without(True, lost.get(state, False)), anywhere))
        for first, _ in boxes_of(levels, tops):
            return state, tuple(
                None if given is None else max(given, level) for given, level in zip(credit, first, strict=True)
            )
    return None


def _aims(game: Prepared, board: ExactGame, arc: Arc, blocks: Sequence[Block], aims: list[Vector]) -> Pieces:
    """Labels the levels before an edge with the aim that fails, or else that attains the earliest block."""
    tops, stores = board.tops, game.claim.overflows
    lowest = (_LOWEST,) * len(tops)
    options = [(without(True, box_set([shift.most for shift in arc.backwards], tops, tops)), lowest)]
    options.append((arc.failing, tuple(HIGHEST if d in stores else _LOWEST for d in range(len(tops)))))
    for block in blocks:
        for low, high in boxes_of(block.levels, tops):
            is_ranged = [shift.least != shift.most for shift in arc.backwards]
            aim = tuple(level if ranged else _LOWEST for level, ranged in zip(low, is_ranged, strict=True))
            options.append((shifted(box_set(low, high, tops), arc.backwards), aim))
    numbers = {aim: len(aims) + at for at, aim in enumerate(dict.fromkeys(aim for _, aim in options))}
    aims += numbers
    return union_of([_labelled(levels, numbers[aim]) for levels, aim in options])


def _labelled(levels: Pieces, label: int) -> Pieces:
    return relabelled(levels, lambda _: label)


def _overlaid(first: Pieces, second: Pieces) -> Pieces:
    """The first labelling, cut wherever the second changes. Its new labels are frozen pairs of the two."""
    if first is False or (type(first) is not tuple and type(second) is not tuple):
        return first and frozenset({(first, second)})
    one, other = (each if type(each) is tuple else (each,) for each in (first, second))
    cuts = sorted({0, *one[1::2], *other[1::2]})
    slabs = (
        [each[2 * bisect_right(ends, cut)] for cut in cuts] for each, ends in ((one, one[1::2]), (other, other[1::2]))
    )
    return of_slabs(cuts, list(map(_overlaid, *slabs)))
