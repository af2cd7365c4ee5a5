from libc.stdint cimport int64_t as i64

cdef bint fits(const i64[::1] corner, i64 entry, i64[::1] energy) noexcept
cpdef i64 explore(const i64[::1] player, const i64[::1] start, const i64[::1] target, const i64[::1] weight,
                  const i64[::1] first, const i64[::1] position, const i64[::1] limit, const i64[::1] score,
                  const i64[::1] corner, i64[::1] nodes, i64[::1] links, i64[::1] energy, i64[::1] picked,
                  i64[::1] picks)
