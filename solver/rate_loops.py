# distutils: extra_compile_args = -O3
# cython: cdivision=True
"""The inner loop of `solver/rates.py`: one sweep of value iteration over tables with an entry for each cell."""

from arena.integers import Array

LOST = -(1 << 30)  # the worth of a cell that the player loses; any worth below half of this becomes it


def _offer(best: Array, first: int, worth: Array, origin: int, count: int, gain: int, most: bool) -> None:
    if most:
        for at in range(count):
            after = worth[origin + at] + gain
            best[first + at] = max(best[first + at], after)
    else:
        for at in range(count):
            after = worth[origin + at] + gain
            best[first + at] = min(best[first + at], after)


def _offer_all(best: Array, first: int, end: int, value: int, most: bool) -> None:
    for at in range(first, end):
        best[at] = max(best[at], value) if most else min(best[at], value)


def _follow(
    best: Array, worth: Array, shape: Array, moves: Array, hop: int, head: int, gain: int, ran_out: int, most: bool
) -> None:
    """Offers each cell the worth after one hop. A row is the cells that differ only in the last store."""
    count = len(shape)
    columns = shape[count - 1]
    last = 3 * (hop * count + count - 1)
    need, shift, top = min(moves[last], columns), moves[last + 1], moves[last + 2]
    full = max(need, min(top - shift, columns))  # from this column on, the hop ends at the top
    for row in range(len(best) // columns):
        rest, origin, stride, is_out = row, head * len(best), columns, head < 0
        for d in range(count - 2, -1, -1):
            level, rest, last = rest % shape[d], rest // shape[d], 3 * (hop * count + d)
            is_out = is_out or level < moves[last]
            origin += stride * min(level + moves[last + 1], moves[last + 2])
            stride *= shape[d]
        first = row * columns
        if is_out or need == columns:
            _offer_all(best, first, first + columns, ran_out, most)
            continue
        _offer_all(best, first, first + need, ran_out, most)
        _offer(best, first + need, worth, origin + need + shift, full - need, gain, most)
        _offer_all(best, first + full, first + columns, worth[origin + top] + gain, most)


def _lower(worth: Array, first: int, best: Array, strict: bool) -> bool:
    changed, lost, floor = 0, LOST, LOST // 2
    for at in range(len(best)):
        old = worth[first + at]
        new = min(old, best[at])
        new = lost if (new < floor) | (strict & (new < old)) else new
        changed |= new ^ old
        worth[first + at] = new
    return changed != 0


def sweep(
    maximises: Array,
    start: Array,
    head: Array,
    moves: Array,
    gain: Array,
    shape: Array,
    ran_out: int,
    strict: bool,
    number: int,
    changed_in: Array,
    best: Array,
    worth: Array,
) -> int:
    """Lowers each table's worths to what one hop gives, from the last table to the first. Returns the hops followed.

    changed_in[t] is the number of the last sweep that changed table t. `moves` has the three numbers of `Shifts` for
    each hop and store. A hop that runs out, or has no head, is worth `ran_out`. With `strict`, a cell whose worth
    would fall is lost.
    """
    work, cells, lost = 0, len(best), LOST
    for node in range(len(maximises) - 1, -1, -1):
        is_stale = number == 1
        for hop in range(start[node], start[node + 1]):
            is_stale = is_stale or (head[hop] >= 0 and changed_in[head[hop]] >= number - (head[hop] <= node))
        if not is_stale:
            continue
        most = maximises[node]
        first = lost if most else -lost
        for at in range(cells):
            best[at] = first
        for hop in range(start[node], start[node + 1]):
            _follow(best, worth, shape, moves, hop, head[hop], gain[hop], ran_out, most)
        work += start[node + 1] - start[node]
        if _lower(worth, node * cells, best, strict):
            changed_in[node] = number
    return work


def to_corners(worth: Array, shape: Array, table: Array, end: Array, cell: Array) -> None:
    """Moves each cell towards its `end`, one store after another, while its worth in its table does not fall."""
    count = len(shape)
    for node in range(len(table)):
        at, stride = table[node], 1
        for d in range(count):
            at = at * shape[d] + cell[node * count + d]
        for d in range(count - 1, -1, -1):
            level, step = cell[node * count + d], shape[d]
            while step:
                moved = max(level - step, min(level + step, end[node * count + d]))
                if moved != level and worth[at + (moved - level) * stride] >= worth[at]:
                    at, level = at + (moved - level) * stride, moved
                else:
                    step //= 2
            cell[node * count + d] = level
            stride *= shape[d]
