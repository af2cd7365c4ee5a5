from libc.stdint cimport int64_t as i64
cimport cython

@cython.final
cdef class Explorer:
    cdef const i64[::1] chooses, start, target, weight, run_out, bottomless
    cdef const i64[::1] first, state, position, limit, forced, score, corner
    cdef i64[::1] lowest, energy, node_of, picked, picks, nodes, links
    cdef i64 count, debts, node_count, link_count

    cdef bint fits(self, i64 entry) noexcept
    cdef bint lowest_fits(self, i64 entry) noexcept
    cdef bint take(self, i64 entry, i64 edge) noexcept
    cdef i64 block_length(self, i64 s, i64 entry) noexcept
    cdef i64 next_fitting(self, i64 s, i64 entry, i64 end) noexcept
    cdef i64 end_before(self, i64 s, i64 limit) noexcept
    cdef i64 picked_cover(self, i64 s, i64 limit) noexcept
    cdef i64 best_cover(self, i64 s, i64 limit) noexcept
    cdef i64 pick(self, i64 entry) noexcept
    cdef void link(self, i64 node, i64 edge, i64 successor) noexcept
    cdef bint follow(self, i64 node, i64 low, i64 high) noexcept
    cdef void note_lowest(self) noexcept
    cpdef i64 explore(self, i64[::1] roots)

cpdef mark_reachable(const i64[::1] start, const i64[::1] target, i64[::1] reached, i64[::1] queue)
