"""The walks of `partition.py`. Like it, they share nothing with the solver."""

from libc.stdint cimport int8_t, int32_t

import numpy as np


def first_crossing_edge(const int32_t[::1] indptr, const int32_t[::1] indices, const int8_t[::1] labels):
    cdef Py_ssize_t v, arc
    for v in range(labels.shape[0]):
        if labels[v] == 0:
            for arc in range(indptr[v], indptr[v + 1]):
                if labels[indices[arc]] == 1:
                    return v, indices[arc]
    return None


def least_of_components(const int32_t[::1] indptr, const int32_t[::1] indices):
    cdef Py_ssize_t n = indptr.shape[0] - 1, start, arc, head = 0, tail = 0
    cdef int32_t v, u
    result = np.full(n, -1, np.int32)
    cdef int32_t[::1] least = result, queue = np.empty(n + 1, np.int32)
    with nogil:
        for start in range(n):
            if least[start] >= 0:
                continue
            queue[tail] = least[start] = start
            tail += 1
            while head < tail:
                v = queue[head]
                head += 1
                for arc in range(indptr[v], indptr[v + 1]):
                    u = queue[tail] = indices[arc]
                    tail += least[u] < 0
                    least[u] = start
    return result
