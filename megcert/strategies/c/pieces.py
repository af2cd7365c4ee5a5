"""The answers of a call as boxes of levels."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from arena import limits
from arena.errors import InputError
from arena.integers import exact
from arena.rules import AtLeast
from megcert.strategies.c.places import Place
from megcert.strategies.c.regions import Members, Region, implies, opposite

LevelEnds = tuple[tuple[int, int], ...]  # the least and the greatest level in each dimension


class Ending(NamedTuple):
    """How a call ends: with a value, or with a deed whose result is undefined."""

    value: int | None
    memory: int  # afterwards
    places: tuple[Place, ...]  # of the deed, or of the return statements that passed the value on, innermost first
    deed: str = ""


class Piece(NamedTuple):
    box: LevelEnds
    conditions: tuple[AtLeast, ...]
    ending: Ending


def too_many_pieces() -> InputError:
    cause = f"at one state, the function's answers cut the levels into more than {limits.FUNCTION_PATHS:,} boxes"
    return InputError(cause, "let it compare each level with a few numbers")


def pieces_of(region: Region, ending: Ending) -> list[Piece]:
    sides = [_runs(members) for members in region.axes[:-1]]
    if math.prod(map(len, sides)) > limits.FUNCTION_PATHS:
        raise too_many_pieces()
    return [Piece(box, region.conditions, ending) for box in product(*sides)]


def _runs(members: Members) -> list[tuple[int, int]]:
    if isinstance(members, range) or members[-1] - members[0] + 1 == len(members):
        return [(int(members[0]), int(members[-1]))]
    breaks = np.flatnonzero(np.diff(members) > 1)
    return list(zip(members[np.append(0, breaks + 1)].tolist(), members[np.append(breaks, -1)].tolist(), strict=True))


def joined(pieces: list[Piece]) -> list[Piece]:
    """Boxes that follow each other in one level, and are otherwise alike, become one."""
    while True:
        before = len(pieces)
        for d in range(len(pieces[0].box)):
            pieces = _joined_along(d, pieces)
        if len(pieces) == before:
            return sorted(pieces, key=lambda piece: piece.box)


def _joined_along(d: int, pieces: Iterable[Piece]) -> list[Piece]:
    groups = defaultdict[tuple[LevelEnds, LevelEnds, tuple[AtLeast, ...], Ending], list[tuple[int, int]]](list)
    for box, conditions, ending in pieces:
        groups[box[:d], box[d + 1 :], conditions, ending].append(box[d])
    found = []
    for (before, after, conditions, ending), runs in groups.items():
        kept: list[tuple[int, int]] = []
        for low, high in sorted(runs):
            kept.append((kept.pop()[0] if kept and kept[-1][1] + 1 == low else low, high))
        found += [Piece((*before, run, *after), conditions, ending) for run in kept]
    return found


def may_differ(these: Sequence[Piece], those: Sequence[Piece]) -> bool:
    """False only if, at all levels, both give the same value and memory or both are undefined."""
    if these == those:
        return False
    ends = exact([piece.box for piece in those]).reshape(len(those), -1, 2)
    for piece in these:
        low, high = exact(piece.box).reshape(-1, 2).T
        for at in np.flatnonzero(np.all((ends[:, :, 0] <= high) & (low <= ends[:, :, 1]), axis=1)).tolist():
            other = those[at]
            exclude = any(implies(a, opposite(b)) for a in piece.conditions for b in other.conditions)
            if piece.ending[:2] != other.ending[:2] and not exclude:
                return True
    return False
