"""A vertex order in which neighbours lie close together in memory."""

from libc.stdint cimport int32_t, int64_t, uint8_t

import numpy as np

# Vertices in a cluster. A search's front then touches few cache lines, whichever way it moves.
cdef Py_ssize_t CLUSTER = 256


def largest_piece(
    const int32_t[::1] indptr, const int32_t[::1] indices, const int64_t[::1] costs, const int64_t[::1] sizes
):
    """The component of greatest size among the vertices of positive cost, cluster by cluster."""
    cdef Py_ssize_t n = len(costs), v, i, first, end = 0, best_first = 0, best_end = 0
    cdef int64_t size, best_size = 0
    cdef uint8_t[::1] unseen = (np.asarray(costs) > 0).view(np.uint8)
    cdef int32_t[::1] pieces = np.empty(n + 1, np.int32), clusters = np.empty(n + 1, np.int32)
    with nogil:
        for v in range(n):
            if unseen[v]:
                first, size = end, 0
                end = _search(indptr, indices, unseen, v, pieces, first, n)
                for i in range(first, end):
                    size += sizes[pieces[i]]
                if size > best_size:
                    best_size, best_first, best_end = size, first, end
        for i in range(best_first, best_end):
            unseen[pieces[i]] = 1
        end = 0
        for i in range(best_first, best_end):
            if unseen[pieces[i]]:
                end = _search(indptr, indices, unseen, pieces[i], clusters, end, CLUSTER)
    return np.asarray(clusters)[:end]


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
