cimport cython
from libc.stdint cimport int64_t as i64

cdef int _NONE

@cython.locals(mixed=i64)
cdef i64 _scattered(i64 a, i64 b, i64 c) noexcept

@cython.final
cdef class Memo:
    cdef int[::1] cells
    cdef i64 slots, used
    @cython.locals(slot=i64)
    cdef i64 find(self, int a, int b) except -2
    cdef int get(self, int a, int b) except -2
    cdef int put(self, int a, int b, int result) except -2
    @cython.locals(old='int[::1]', kept=i64, slot=i64)
    cdef i64 grow(self) except -2

@cython.final
cdef class Nodes:
    cdef int[::1] cells, index
    cdef i64 size, slots
    cdef int sweep
    cdef list values
    cdef dict leaves
    cdef int level(self, i64 diagram) except -2
    cdef int low(self, i64 diagram) except -2
    cdef int high(self, i64 diagram) except -2
    cdef bint is_leaf(self, i64 diagram) except -2
    cdef object value(self, i64 leaf)
    @cython.locals(number=object)
    cpdef int leaf(self, object value) except -2
    cpdef int inner(self, int level, int low, int high) except -2
    @cython.locals(slot=i64)
    cdef i64 find(self, int level, int low, int high) except -2
    cdef int add(self, int level, int low, int high) except -2
    @cython.locals(cells='int[::1]', index='int[::1]', node=int)
    cdef i64 grow(self) except -2
    cdef int collect(self, i64 diagram, object letter, dict found) except -2
    cpdef dict reached(self, i64 diagram, object letter)

@cython.final
cdef class Combining:
    cdef Nodes nodes
    cdef object join
    cdef int absorbing, neutral
    cdef Memo known
    cdef int apply(self, int a, int b) except -2

@cython.final
cdef class DiagramMapping:
    cdef Nodes nodes
    cdef object change, mask, merge
    cdef Memo known
    cdef int apply(self, int diagram) except -2
