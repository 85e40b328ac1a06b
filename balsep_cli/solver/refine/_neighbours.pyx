"""A sum over each vertex's neighbours."""

from libc.stdint cimport int32_t

import numpy as np


def neighbour_sums(problem, const float[::1] values):
    cdef const int32_t[::1] indptr = problem.indptr, indices = problem.indices
    result = np.empty(values.shape[0], dtype=np.float32)
    cdef float[::1] sums = result
    cdef float total
    cdef int32_t v, e
    with nogil:
        for v in range(values.shape[0]):
            total = 0
            for e in range(indptr[v], indptr[v + 1]):
                total += values[indices[e]]
            sums[v] = total
    return result
