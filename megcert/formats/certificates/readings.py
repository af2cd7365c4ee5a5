"""Which leaves of two trees one reading of the levels can lead to. The answer is exact, also with linear tests."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from certify import checker

_Sum = tuple[tuple[int, ...], int]  # factors, and the bound that the sum of the levels times them must reach


class _Piece(NamedTuple):
    """The readings in a box at which each of some linear tests holds, or fails."""

    low: list[int]
    high: list[Any]
    outcomes: dict[_Sum, bool]


def leaves_together(
    one: checker.Tree | None, other: checker.Tree | None, caps: list[Any]
) -> Iterator[tuple[Any, Any, list[int]]]:
    """Each two leaves to which one reading from 0 to the caps leads, with such a reading. No tree has the leaf None."""
    for first, piece in _leaves(one, _Piece([0] * len(caps), caps, {})):
        for second, part in _leaves(other, piece):
            if (reading := _reading_in(part)) is not None:
                yield first, second, reading


def _leaves(tree: checker.Tree | None, whole: _Piece) -> Iterator[tuple[Any, _Piece]]:
    """Each leaf with the part of the whole that leads to it. Linear tests may leave a part empty."""
    pending = [(0, whole)]
    while pending:
        at, piece = pending.pop()
        if tree is None or type(entry := tree.entries[at]) is not list:
            yield tree and entry, piece
            continue
        (what, bound), (low, high, outcomes) = entry, piece
        for holds, then in ((True, tree.rest[at]), (False, at + 1)):
            if type(what) is list:
                if outcomes.get(test := (tuple(what), bound), holds) == holds:
                    pending.append((then, _Piece(low, high, outcomes | {test: holds})))
            elif holds and checker.at_most(bound, high[what]):
                pending.append((then, piece._replace(low=checker.replaced(low, what, max(low[what], bound)))))
            elif not holds and low[what] < bound:
                top = checker.after(bound - 1, 0, high[what])
                pending.append((then, piece._replace(high=checker.replaced(high, what, top))))


def _reading_in(piece: _Piece) -> list[int] | None:
    """None if the piece is empty."""
    if not piece.outcomes:
        return piece.low
    import z3

    from certify.core.prover import context
    from certify.search.cone import satisfiable

    solver = z3.SimpleSolver(ctx=context())
    levels = [z3.Int(f"level{d}", context()) for d in range(len(piece.low))]
    for level, low, high in zip(levels, piece.low, piece.high, strict=True):
        solver.add(level >= low, *([] if high is None else [level <= high]))
    for (factors, bound), holds in piece.outcomes.items():
        total = z3.Sum([factor * level for factor, level in zip(factors, levels, strict=True)])
        solver.add(total >= bound if holds else total < bound)
    return [solver.model().eval(level, True).as_long() for level in levels] if satisfiable(solver) else None
