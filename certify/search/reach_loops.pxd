from libc.stdint cimport int8_t as i8, int64_t as i64
cimport cython

@cython.final
cdef class Rows:
    cdef const i64[::1] keys, values, first
    cdef i64 shift

    cdef i64 find(self, i64 key) noexcept
    cdef i64 after(self, i64 row) noexcept

@cython.final
cdef class Search:
    cdef const i8[::1] decides
    cdef const i64[::1] start, edges, target
    cdef Rows moves, defaults, edge_updates, state_updates
    cdef i8[::1] flags
    cdef i64[::1] nodes
    cdef set seen
    cdef i64 size, count

    cdef void add(self, i64 state, i64 memory) except *
    @cython.locals(table=Rows)
    cdef void take(self, i64 node, i64 memory, i64 edge) except *
    @cython.locals(table=Rows, done=i64, at=i64)
    cpdef i64 run(self, const i64[::1] starts)
