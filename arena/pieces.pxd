cimport cython

cdef long long _visits
cdef int _UNION, _MEET, _WITHOUT

cdef _put(list parts, cut, part)
cdef _closed(list parts)

@cython.locals(a=tuple, b=tuple, parts=list, i=Py_ssize_t, j=Py_ssize_t, last_i=Py_ssize_t, last_j=Py_ssize_t)
cdef _merged(first, second, int how)

@cython.locals(slabs=tuple, parts=list, i=Py_ssize_t, last=Py_ssize_t)
cpdef shifted(pieces, tuple shifts, Py_ssize_t depth=*)

@cython.locals(later=list, kept=Py_ssize_t, i=Py_ssize_t)
cdef _add(list parts, begin, end, part)

@cython.locals(slabs=tuple, parts=list, i=Py_ssize_t, last=Py_ssize_t)
cpdef coarsened(pieces, tuple sides, tuple tops, Py_ssize_t depth=*)

@cython.locals(slabs=tuple, parts=list, i=Py_ssize_t)
cpdef relabelled(pieces, label, Py_ssize_t depth=*)

@cython.locals(slabs=tuple, low=Py_ssize_t, high=Py_ssize_t, middle=Py_ssize_t, depth=Py_ssize_t)
cpdef leaf_at(pieces, levels)


@cython.locals(slabs=tuple, parts=list, i=Py_ssize_t, stride=Py_ssize_t, seen=Py_ssize_t)
cpdef thinned(pieces, Py_ssize_t most)
