"""Collects the cases of a bound table."""

from collections.abc import Mapping, Sequence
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


def needs_cap(game: Game, dimension: int) -> InputError:
    name = printable(game.dimensions[dimension])
    fix = f"give its capacity, as in --cap {name}=2000"
    return InputError(f"the level of {name} is tested, and rules need a cap in each dimension that they test", fix)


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
    """Earlier cases come first. `gaps` say why there is no move.

    An `unasked` state with one edge takes that edge where no case applies.
    """
    size = max(1, len(labels))
    mentioned = [case.bounds for case in cases] + [bounds for _, _, bounds, _ in gaps]
    related = {d for case in cases for each in case.linear for d, factor in enumerate(each.factors) if factor}
    tested = tuple(sorted({d for bounds in mentioned for d in bounds} | related))
    whole = [(0, caps[d] or 0) for d in tested]

    def box(bounds: LevelRanges) -> tuple[Vector, Vector]:
        ends = [bounds.get(d, free) for d, free in zip(tested, whole, strict=True)]
        return tuple(low for low, _ in ends), tuple(high for _, high in ends)

    forced = np.flatnonzero((game.player == 1) & (game.degree == 1) & unasked)
    if len(forced) * size > limits.RULE_CASES:
        raise too_many_cases()
    only = game.outgoing[1][game.outgoing[0][forced]].tolist()
    free: LevelRanges = {}
    pairs = zip(forced.tolist(), only, strict=True)
    cases = [*cases, *(Case(state, m, free, edge, m, NO_ROW) for state, edge in pairs for m in range(size))]
    columns = [(case.state * size + case.memory, case.edge, case.then, case.row) for case in cases]
    table = np.array(columns, dtype=np.int64).reshape(len(cases), 4)
    order = np.argsort(table[:, 0], kind="stable")
    ends = [case.bounds.get(d, free) for case in cases for d, free in zip(tested, whole, strict=True)]
    low, high = exact(ends).reshape(len(cases), len(tested), 2)[order].transpose(2, 0, 1)
    node, edge, then, row = table[order].T
    excuses: dict[int, list[tuple[Vector, Vector, str]]] = {}
    for state, memory, bounds, why in gaps:
        excuses.setdefault(state * size + memory, []).append((*box(bounds), why))
    linear = {at: cases[case].linear for at, case in enumerate(order.tolist()) if cases[case].linear}
    return Rules(tested, node, low, high, edge, then, row, size, labels if size > 1 else (), excuses, linear)
