"""Sets of levels against plain sets of points."""

from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from arena.pieces import Shift, box_set, boxes_of, coarsened, leaf_at, meet, relabelled, shifted, union, without

TOPS = 6, 4, 3
POINTS = list(product(*(range(top + 1) for top in TOPS)))
corners = st.tuples(*(st.integers(-1, top + 1) for top in TOPS))
boxes = st.lists(
    st.tuples(corners, corners).map(lambda two: (tuple(map(min, *two)), tuple(map(max, *two)))), max_size=4
)
seeded = settings(max_examples=150, derandomize=True, deadline=None)


def built(listed):
    pieces = False
    for low, high in listed:
        pieces = union(pieces, box_set(low, high, TOPS))
    return pieces


def points(pieces):
    return {point for point in POINTS if leaf_at(pieces, point)}


def canonical(wanted):
    return built((point, point) for point in sorted(wanted))


@seeded
@given(boxes, boxes)
def test_equal_sets_are_equal_tuples(one, other):
    a, b = built(one), built(other)
    assert points(a) == {
        p for p in POINTS if any(all(x <= y <= z for x, y, z in zip(lo, p, hi, strict=True)) for lo, hi in one)
    }
    assert union(a, b) == canonical(points(a) | points(b))
    assert meet(a, b) == canonical(points(a) & points(b))
    assert without(a, b) == canonical(points(a) - points(b))
    assert built(boxes_of(a, TOPS)) == a


@seeded
@given(boxes, st.tuples(*[st.tuples(st.integers(-7, 7), st.integers(0, 3), st.booleans(), st.booleans())] * 3))
def test_a_shift_gives_every_level_that_it_leads_to(listed, moves):
    shifts = tuple(
        Shift(least, least + more, top, *flags) for (least, more, *flags), top in zip(moves, TOPS, strict=True)
    )

    def ends(level, shift):
        sources = range(level, 20) if shift.extends and level == shift.top else [level]
        reached = {source + amount for source in sources for amount in range(shift.least, shift.most + 1)}
        return {min(end, shift.top) for end in reached if end >= 0 and (end <= shift.top or shift.folds)}

    wanted = {end for point in points(built(listed)) for end in product(*map(ends, point, shifts))}
    assert shifted(built(listed), shifts) == canonical(wanted)


@seeded
@given(boxes, st.tuples(*[st.integers(1, 4)] * 3))
def test_a_coarser_set_has_each_square_that_the_set_meets(listed, sides):
    def square(point):
        return tuple(level // side for level, side in zip(point, sides, strict=True))

    met = set(map(square, points(built(listed))))
    assert coarsened(built(listed), sides, TOPS) == canonical(p for p in POINTS if square(p) in met)


@seeded
@given(boxes, boxes)
def test_the_first_label_counts(one, other):
    a, b = built(one), built(other)
    labelled = union(relabelled(a, lambda _: 2), relabelled(b, lambda _: 3))
    assert all(leaf_at(labelled, p) == (2 if leaf_at(a, p) else 3 if leaf_at(b, p) else False) for p in POINTS)
    shadow = relabelled(a, lambda _: True, 1)
    assert points(shadow) == {p for p in POINTS if p[0] in {q[0] for q in points(a)}}
