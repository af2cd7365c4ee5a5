"""Exact sets of levels, and labellings of them, in a canonical form. The build compiles this file.

`Pieces` is a leaf, which holds at all levels, or a tuple (part, cut, part, cut, ..., part). The cuts ascend and split
the first level: a part holds from the cut before it to just below the cut after it, and is `Pieces` over the other
levels. Neighbouring parts differ, and a lone part is no leaf, so equal sets are equal tuples. A set's leaves are True
and False. A labelling has numbers from 2 up in place of True. Each level runs from 0 to a top, and cuts lie in 1..top.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

Pieces = Any
Box = tuple[tuple[int, ...], tuple[int, ...]]  # the least and the greatest level in each dimension
_UNION, _MEET, _WITHOUT = 0, 1, 2
_visits = 0


def visits() -> int:
    """How many parts this process has made so far. Searches measure their effort by it."""
    return _visits


def _put(parts: list[Any], cut: Any, part: Pieces) -> None:
    """Appends a part that begins at the cut, unless it equals the last part."""
    global _visits
    _visits += 1
    last = parts[len(parts) - 1]
    if part is not last and part != last:
        parts.append(cut)
        parts.append(part)


def _closed(parts: list[Any]) -> Pieces:
    return parts[0] if len(parts) == 1 and type(parts[0]) is not tuple else tuple(parts)


def union(first: Pieces, second: Pieces) -> Pieces:
    """The union of two sets or labellings. Where both have a label, that of `first` is kept."""
    return _merged(first, second, _UNION)


def union_of(many: list[Pieces]) -> Pieces:
    """The union of many sets or labellings, in which the first label counts. Joining halves keeps the work small."""
    if len(many) <= 1:
        return many[0] if many else False
    return union(union_of(many[: len(many) // 2]), union_of(many[len(many) // 2 :]))


def meet(pieces: Pieces, kept: Pieces) -> Pieces:
    return _merged(pieces, kept, _MEET)


def without(pieces: Pieces, dropped: Pieces) -> Pieces:
    return _merged(pieces, dropped, _WITHOUT)


def _merged(first: Pieces, second: Pieces, how: int) -> Pieces:
    if first is False:
        return second if how == _UNION else False
    if second is False:
        return False if how == _MEET else first
    if type(second) is not tuple or first is second:
        if how != _UNION:
            return first if how == _MEET else False
        if second is True or first is second:
            return second
    elif first is True and how == _MEET:
        return second
    if type(first) is not tuple and how == _UNION:
        return first
    a = first if type(first) is tuple else (first,)
    b = second if type(second) is tuple else (second,)
    i, j, last_i, last_j = 0, 0, len(a) - 1, len(b) - 1
    parts = [_merged(a[0], b[0], how)]
    while i < last_i or j < last_j:
        if j == last_j or (i < last_i and a[i + 1] < b[j + 1]):
            cut = a[i + 1]
            i += 2
        else:
            cut = b[j + 1]
            j += 2
            if i < last_i and a[i + 1] == cut:
                i += 2
        _put(parts, cut, _merged(a[i], b[j], how))
    return _closed(parts)


class Shift(NamedTuple):
    """What `shifted` does to one level."""

    least: int  # the level moves by any amount from `least` to `most`
    most: int
    top: int
    extends: bool = False  # whether, before the shift, what holds at the top also holds above it
    folds: bool = False  # whether levels that end above the top join it; if not they are dropped, like those below 0


def shifted(pieces: Pieces, shifts: tuple[Shift, ...], depth: int = 0) -> Pieces:
    """The set of all levels that the shifts lead to."""
    if pieces is False or depth == len(shifts):
        return pieces
    shift: Any = shifts[depth]
    least, most, top = shift[0], shift[1], shift[2]
    slabs = pieces if type(pieces) is tuple else (pieces,)
    parts: list[Any] = [False]
    i, last = 0, len(slabs) - 1
    while i <= last:
        if slabs[i] is not False:
            begin = least if i == 0 else slabs[i - 1] + least
            end = slabs[i + 1] + most if i < last else top + 1 if shift[3] else top + 1 + most
            if begin > top and shift[4]:
                begin = top
            if begin <= top and end > 0:
                _add(parts, begin, end if end <= top else None, shifted(slabs[i], shifts, depth + 1))
        i += 2
    return _closed(parts)


def _add(parts: list[Any], begin: Any, end: Any, part: Pieces) -> None:
    """Adds the slab from `begin` to just below `end` to `parts`. An `end` of None is beyond the top.

    The slab must not end before any slab that was added earlier.
    """
    kept = len(parts)
    while kept > 1 and parts[kept - 2] >= begin:
        kept -= 2
    later = parts[kept:]
    del parts[kept:]
    i = 0
    covered = parts[kept - 1]
    if later and later[0] == begin:
        covered, i = later[1], 2
    if begin <= 0:
        parts[0] = _merged(covered, part, _UNION)
    else:
        _put(parts, begin, _merged(covered, part, _UNION))
    while i < len(later) and (end is None or later[i] < end):
        _put(parts, later[i], _merged(later[i + 1], part, _UNION))
        i += 2
    if end is not None:
        _put(parts, end, False)


def coarsened(pieces: Pieces, sides: tuple[int, ...], tops: tuple[int, ...], depth: int = 0) -> Pieces:
    """The least set that holds this one and is made of whole squares of a grid."""
    if type(pieces) is not tuple:
        return pieces
    side, top, slabs = sides[depth], tops[depth], pieces
    parts: list[Any] = [False]
    i, last = 0, len(slabs) - 1
    while i <= last:
        if slabs[i] is not False:
            begin = 0 if i == 0 else slabs[i - 1] // side * side
            end = top + 1 if i == last else -(-slabs[i + 1] // side) * side
            _add(parts, begin, end if end <= top else None, coarsened(slabs[i], sides, tops, depth + 1))
        i += 2
    return _closed(parts)


def thinned(pieces: Pieces, most: int) -> Pieces:
    """A subset with about `most` slabs at each depth, evenly spread. The first and the last slab are always kept."""
    if type(pieces) is not tuple:
        return pieces
    slabs = pieces
    stride, seen = len(slabs) // (2 * most) + 1, 0
    parts = [thinned(slabs[0], most)]
    i = 2
    while i < len(slabs):
        seen += slabs[i] is not False
        is_kept = seen % stride == 0 or i <= 2 or i + 3 >= len(slabs)
        _put(parts, slabs[i - 1], thinned(slabs[i], most) if is_kept else False)
        i += 2
    return _closed(parts)


def relabelled(pieces: Pieces, label: Callable[[Any], Any], depth: int = -1) -> Pieces:
    """Replaces each leaf other than False by `label(leaf)`.

    With a `depth`, each part at that depth counts as a leaf.
    """
    if type(pieces) is not tuple or depth == 0:
        return False if pieces is False else label(pieces)
    slabs = pieces
    parts = [relabelled(slabs[0], label, depth - 1)]
    i = 1
    while i < len(slabs):
        _put(parts, slabs[i], relabelled(slabs[i + 1], label, depth - 1))
        i += 2
    return _closed(parts)


def box_set(low: Sequence[int], high: Sequence[int], tops: Sequence[int]) -> Pieces:
    """The part of a box that lies within 0..top in each level."""
    pieces: Pieces = True
    for d in reversed(range(len(tops))):
        if max(low[d], 0) > min(high[d], tops[d]):
            return False
        parts = [False, low[d], pieces] if low[d] > 0 else [pieces]
        if high[d] < tops[d]:
            parts += [high[d] + 1, False]
        pieces = _closed(parts)
    return pieces


def of_slabs(cuts: Sequence[int], slabs: Sequence[Pieces]) -> Pieces:
    """The set in which slabs[i] begins at cuts[i]. The first cut is 0."""
    parts = [slabs[0]]
    for at in range(1, len(cuts)):
        _put(parts, cuts[at], slabs[at])
    return _closed(parts)


def leaf_at(pieces: Pieces, levels: Sequence[int]) -> Any:
    depth = 0
    while type(pieces) is tuple:
        slabs, level = pieces, levels[depth]
        low, high = 0, len(slabs) // 2
        while low < high:
            middle = (low + high) // 2
            if slabs[2 * middle + 1] <= level:
                low = middle + 1
            else:
                high = middle
        pieces, depth = slabs[2 * low], depth + 1
    return pieces


def boxes_of(pieces: Pieces, tops: tuple[int, ...]) -> Iterator[Box]:
    """Disjoint boxes that make up the set, lowest first."""
    if type(pieces) is not tuple:
        if pieces is not False:
            yield (0,) * len(tops), tops
        return
    for at in range(0, len(pieces), 2):
        begin = pieces[at - 1] if at else 0
        end = pieces[at + 1] - 1 if at + 1 < len(pieces) else tops[0]
        for low, high in boxes_of(pieces[at], tops[1:]):
            yield (begin, *low), (end, *high)


def hull_of(pieces: Pieces, tops: tuple[int, ...]) -> Box:
    """The least box around a set that is not empty."""
    lows, highs = zip(*boxes_of(pieces, tops), strict=True)
    return tuple(map(min, zip(*lows, strict=True))), tuple(map(max, zip(*highs, strict=True)))
