"""Collects the cases of a bound table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from arena import limits
from arena.claim import Credit
from arena.errors import InputError, printable
from arena.game import Game
from arena.integers import Array, Vector, exact
from arena.machine import Memory
from arena.rules import NO_ROW, AtLeast, Rules

LevelRanges = Mapping[int, tuple[int, int]]  # dimension -> least and greatest level; the others are free


class Case(NamedTuple):
    state: int
    memory: int
    bounds: LevelRanges
    edge: int
    then: int
    row: int
    linear: tuple[AtLeast, ...] = ()  # conditions on several levels at once, which must hold too


class CaseArrays(NamedTuple):
    """Many cases as arrays. Where several match, the earliest fires."""

    moves: Array  # a row for each case: its node, edge, next memory and row, as in `Rules`
    ends: Array  # for each case and each tested dimension, the least and the greatest level
    linear: Mapping[int, Sequence[AtLeast]]  # by the index of the case


def needs_cap(game: Game, dimension: int) -> InputError:
    name = printable(game.dimensions[dimension])
    fix = f"give its capacity, as in --cap {name}=2000"
    return InputError(f"the level of {name} is tested, and levels that a controller tests need a cap", fix)


def too_many_cases() -> InputError:
    cause = f"written out for each state, the rules have more than {limits.RULE_CASES:,} cases"
    return InputError(cause, "use fewer rows for every state")


def collected(
    game: Game,
    caps: Credit,
    cases: Sequence[Case],
    labels: Sequence[Memory] = (),
    gaps: Sequence[tuple[int, int, LevelRanges, str]] = (),
    unasked: Array | bool = True,
) -> Rules:
    """The cases as `Rules`. Where several match, the earliest fires. `gaps` say where and why there is no move.

    A state that is marked in `unasked` and has only one edge takes that edge where no case applies.
    """
    size = max(1, len(labels))
    mentioned = [case.bounds for case in cases] + [bounds for _, _, bounds, _ in gaps]
    related = {d for case in cases for each in case.linear for d, factor in enumerate(each.factors) if factor}
    tested = tuple(sorted({d for bounds in mentioned for d in bounds} | related))
    whole = [(0, caps[d] or 0) for d in tested]

    def box(bounds: LevelRanges) -> tuple[Vector, Vector]:
        ends = [bounds.get(d, free) for d, free in zip(tested, whole, strict=True)]
        return tuple(low for low, _ in ends), tuple(high for _, high in ends)

    columns = [(case.state * size + case.memory, case.edge, case.then, case.row) for case in cases]
    ends = [case.bounds.get(d, free) for case in cases for d, free in zip(tested, whole, strict=True)]
    excuses: dict[int, list[tuple[Vector, Vector, str]]] = {}
    for state, memory, bounds, why in gaps:
        excuses.setdefault(state * size + memory, []).append((*box(bounds), why))
    arrays = CaseArrays(
        np.array(columns, dtype=np.int64).reshape(len(cases), 4),
        exact(ends).reshape(len(cases), len(tested), 2),
        {at: case.linear for at, case in enumerate(cases) if case.linear},
    )
    return replace(rules_of(game, caps, tested, arrays, labels, unasked), excuses=excuses)


def rules_of(
    game: Game, caps: Credit, tested: Vector, cases: CaseArrays, labels: Sequence[Memory], unasked: Array | bool = True
) -> Rules:
    """As `collected`, for cases that are arrays already."""
    size = max(1, len(labels))
    forced = np.flatnonzero((game.player == 1) & (game.degree == 1) & unasked)
    if len(forced) * size > limits.RULE_CASES:
        raise too_many_cases()
    state, memory = forced.repeat(size), np.tile(np.arange(size), len(forced))
    only = [state * size + memory, game.outgoing[1][game.outgoing[0][state]], memory, np.full(len(state), NO_ROW)]
    table = np.concatenate([cases.moves, np.column_stack(only)])
    order = np.argsort(table[:, 0], kind="stable")
    low, high = np.concatenate([cases.ends, whole_boxes(caps, tested, len(state))])[order].transpose(2, 0, 1)
    node, edge, then, row = table[order].T
    places = np.flatnonzero(np.isin(order, list(cases.linear)))
    linear = {at: cases.linear[case] for at, case in zip(places.tolist(), order[places].tolist(), strict=True)}
    return Rules(tested, node, low, high, edge, then, row, size, labels if size > 1 else (), linear=linear)


def whole_boxes(caps: Credit, tested: Vector, count: int) -> Array:
    """`CaseArrays.ends` for cases that hold at all levels."""
    return np.tile(exact([(0, caps[d] or 0) for d in tested]).reshape(len(tested), 2), (count, 1, 1))
