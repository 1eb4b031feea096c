"""Measures over many points at once."""

from libc.math cimport hypot


cpdef double path_length(list xs, list ys, bint closed=False):
    """The length of the path through the points."""
    cdef double total = 0
    cdef Py_ssize_t i
    for i in range(0 if closed else 1, len(xs)):
        total += hypot(xs[i] - xs[i - 1], ys[i] - ys[i - 1])
    return total
