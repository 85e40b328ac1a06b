"""Breadth-first distances."""

from libc.stdint cimport int32_t

import numpy as np


def hops_from(const int32_t[::1] indptr, const int32_t[::1] indices, int32_t start):
    result = np.full(indptr.shape[0] - 1, -1, dtype=np.int32)
    cdef int32_t[::1] hops = result, queue = np.empty_like(result)
    cdef int32_t done = 0, queued = 1, v, e
    with nogil:
        hops[start], queue[0] = 0, start
        while done < queued:
            v = queue[done]
            done += 1
            for e in range(indptr[v], indptr[v + 1]):
                if hops[indices[e]] < 0:
                    hops[indices[e]], queue[queued] = hops[v] + 1, indices[e]
                    queued += 1
    return result
