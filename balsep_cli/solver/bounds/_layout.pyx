"""A vertex order in which neighbours lie close together in memory."""

from libc.stdint cimport int32_t, int64_t, uint8_t

import numpy as np

# Vertices in a cluster. A search's front then touches few cache lines, whichever way it moves.
cdef Py_ssize_t CLUSTER = 256


def lay_out_pieces(
    const int32_t[::1] indptr, const int32_t[::1] indices, const int64_t[::1] costs, const int64_t[::1] sizes
):
    cdef Py_ssize_t n = len(costs), v, i, first, end = 0, count = 0
    cdef uint8_t[::1] unseen = (np.asarray(costs) > 0).view(np.uint8), unplaced = np.array(unseen)
    cdef int32_t[::1] found = np.empty(n + 1, np.int32), order = np.empty(n + 1, np.int32)
    cdef int64_t[::1] ends = np.zeros(n + 1, np.int64), totals = np.zeros(n, np.int64)
    with nogil:
        for v in range(n):
            if not unseen[v]:
                continue
            first = end
            ends[count + 1] = _search(indptr, indices, unseen, v, found, first, n)
            for i in range(first, ends[count + 1]):
                totals[count] += sizes[found[i]]
                if unplaced[found[i]]:
                    end = _search(indptr, indices, unplaced, found[i], order, end, CLUSTER)
            count += 1
    return np.asarray(order)[:end], np.asarray(ends)[:count + 1], np.asarray(totals)[:count]


cdef Py_ssize_t _search(
    const int32_t[::1] indptr,
    const int32_t[::1] indices,
    uint8_t[::1] unseen,
    int32_t start,
    int32_t[::1] queue,
    Py_ssize_t first,
    Py_ssize_t enough,
) except -1 nogil:
    """Breadth-first search into `queue[first:]`, until it holds enough. Returns the queue's end."""
    cdef Py_ssize_t head = first, end = first + 1, arc
    cdef int32_t u
    queue[first], unseen[start] = start, 0
    while head < end < first + enough:
        for arc in range(indptr[queue[head]], indptr[queue[head] + 1]):
            u = queue[end] = indices[arc]
            end += unseen[u]
            unseen[u] = 0
        head += 1
    return end
