from libc.stdint cimport int8_t as i8, int64_t as i64
cimport cython

@cython.locals(rise=double, best=double, after=double, controller=i64, coin=i64, at=i64, node=i64, edge=i64)
cpdef double sweep(
    const i64[::1] order, const i8[::1] owner, const i64[::1] start, const i64[::1] head, const i8[::1] cost,
    const double[::1] odds, const i8[::1] onward, double[::1] steps,
)
