from libc.stdint cimport int64_t as i64

cpdef i64 breadth_first(const i64[::1] start, const i64[::1] head, i64[::1] via, i64[::1] queue, i64 count)
cpdef i64 tarjan(const i64[::1] start, const i64[::1] head, i64[::1] component, i64[::1] rank, i64[::1] low,
                 i64[::1] cursor, i64[::1] stack)
cpdef subtree_sums(const i64[::1] order, const i64[::1] parent, i64[::1] total)
cpdef i64 bellman_ford(const i64[::1] start, const i64[::1] tail, const i64[::1] weight, i64[::1] level, i64[::1] via,
                       i64[::1] after, i64[::1] queue, i64[::1] mark)
cdef bint covers(const i64[::1] rows, i64 row, const i64[::1] energy, i64 query, i64 count) noexcept
cpdef earliest_covers(const i64[::1] first, const i64[::1] ceiling, i64[::1] highest, const i64[::1] node,
                      const i64[::1] energy, i64 count, i64[::1] cover)


cpdef attract(const i64[::1] start, const i64[::1] group, const i64[::1] node, i64[::1] missing, i64[::1] value,
              i64[::1] queue, i64 count)
