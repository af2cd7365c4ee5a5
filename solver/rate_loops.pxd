from libc.stdint cimport int8_t as i8, int32_t as i32, int64_t as i64
cimport cython

@cython.locals(at=i64, after=i32)
cdef void _offer(i32[::1] best, i64 first, const i32[::1] worth, i64 origin, i64 count, i32 gain, bint most) noexcept

@cython.locals(at=i64)
cdef void _offer_all(i32[::1] best, i64 first, i64 end, i32 value, bint most) noexcept

@cython.locals(
    count=i64, columns=i64, last=i64, need=i64, shift=i64, top=i64, full=i64, row=i64, rest=i64, origin=i64,
    stride=i64, d=i64, level=i64, first=i64, is_out=bint,
)
cdef void _follow(
    i32[::1] best, const i32[::1] worth, const i64[::1] shape, const i64[::1] moves, i64 hop, i64 head, i32 gain,
    i32 ran_out, bint most,
) noexcept

@cython.locals(at=i64, old=i32, new=i32, changed=i32, lost=i32, floor=i32)
cdef bint _lower(i32[::1] worth, i64 first, const i32[::1] best, bint strict) noexcept

@cython.locals(work=i64, cells=i64, node=i64, hop=i64, at=i64, is_stale=bint, most=bint, first=i32, lost=i32)
cpdef i64 sweep(
    const i8[::1] maximises, const i64[::1] start, const i64[::1] head, const i64[::1] moves, const i32[::1] gain,
    const i64[::1] shape, i32 ran_out, bint strict, i64 number, i64[::1] changed_in, i32[::1] best, i32[::1] worth,
)

@cython.locals(count=i64, node=i64, at=i64, d=i64, stride=i64, step=i64, level=i64, moved=i64)
cpdef void to_corners(
    const i32[::1] worth, const i64[::1] shape, const i64[::1] table, const i64[::1] end, i64[::1] cell,
)
