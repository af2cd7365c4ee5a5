import cython

@cython.locals(
    choices=list, labels=list, counts=list, targets=list, weighted=list, several=list, last=dict, unused=object,
    count=Py_ssize_t,
)
cpdef expand(list states, moves, is_final, dict numbers, list found, of_choices, of_outcomes, batch)

cdef _iterated(given)
