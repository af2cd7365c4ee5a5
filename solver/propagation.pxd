cimport cython
from libc.stdint cimport int8_t, int64_t as i64

cpdef i64 attract(const int8_t[::1] player, const i64[::1] start, const i64[::1] target, const i64[::1] in_start,
                  const i64[::1] in_edge, const i64[::1] in_source, int8_t[::1] inside, i64[::1] escapes,
                  i64[::1] choice, i64[::1] queue, i64 count, i64 who)
cpdef stay_inside(const i64[::1] start, const i64[::1] target, const int8_t[::1] inside, i64[::1] choice,
                  const i64[::1] states)
@cython.locals(at=i64, child=i64, deficits=i64)
cpdef bint raise_levels(const int8_t[::1] player, const i64[::1] start, const i64[::1] target, const i64[::1] weight,
                        const i64[::1] in_start, const i64[::1] in_source, const i64[::1] in_weight, i64[::1] level,
                        int8_t[::1] lost, i64[::1] choice, i64[::1] lift, i64[::1] waiting, i64[::1] keys,
                        i64[::1] heap, i64[::1] ready)
