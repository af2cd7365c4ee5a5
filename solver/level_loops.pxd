from libc.stdint cimport int8_t as i8, int32_t as i32, int64_t as i64
cimport cython

@cython.final
cdef class Worklist:
    cdef const i8[::1] player
    cdef const i64[::1] start, target, weight, in_start, in_source
    cdef i32[::1] queue
    cdef i8[::1] queued
    cdef i64[::1] effort, level
    cdef i64 debts, bottomless, front
    cdef readonly i64 waiting

    cdef void wake(self, i64 s) noexcept
    cdef void wake_predecessors(self, i64 s) noexcept
    cdef i64 taken(self) noexcept
    cpdef begin(self, i64[::1] level, const i64[::1] first, const i64[::1] changed)
    @cython.locals(least=i64, most=i64, need=i64)
    cdef i64 needed(self, i64 s, i64 empty) noexcept
    @cython.locals(logged=i64, new=i64)
    cpdef i64 settle(self, const i64[::1] bound, i64 empty, bint grow, i64[::1] log, i64 watched, i64 amount)

@cython.locals(s=i64, placed=i64, oldest=i64, newest=i64, unmet=i64)
cpdef bint forward_order(const i64[::1] start, const i64[::1] target, i64[::1] missing, i32[::1] met, i64[::1] order,
                         i64 most_back)
