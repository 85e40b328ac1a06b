"""Breadth-first search, connected components, and the peeling of leaves."""

from balsep_cli.core.csr cimport view_graph

import numpy as np

# Vertices in a cluster. A search's front then touches few cache lines, whichever way it moves.
cdef int32_t CLUSTER = 256


cdef int32_t label_components(const CsrGraph* graph, int32_t* marks, ComponentList found) noexcept nogil:
    """Mark each UNSEEN vertex with the number of its component among those vertices. Returns the count."""
    cdef BreadthFirst search = BreadthFirst(marks, found.order, 0, 0)
    cdef int32_t count = 0, start, v
    cdef int64_t size
    found.ends[0] = 0
    for start in range(graph.n):
        if marks[start] != UNSEEN:
            continue
        reach(&search, start, count)
        size = 0
        while search.done < search.queued:
            v = expand_next(&search, graph, count)
            size += graph.sizes[v] if graph.sizes else 1
        if found.sizes:
            found.sizes[count] = size
        count += 1
        found.ends[count] = search.queued
    return count


def components(rows, weights=None, excluded=None):
    cdef CsrGraph graph = view_graph(rows.indptr, rows.indices, None, weights)
    arrays = [np.empty(graph.n + 1, dtype) for dtype in (np.int32, np.int32, np.int32, np.int64)]
    arrays[0][:graph.n] = UNSEEN if excluded is None else np.subtract(UNSEEN, excluded, dtype=np.int32)
    cdef int32_t[::1] marks = arrays[0], order = arrays[1], ends = arrays[2]
    cdef int64_t[::1] sizes = arrays[3]
    cdef int32_t count
    with nogil:
        count = label_components(&graph, &marks[0], ComponentList(&order[0], &ends[0], &sizes[0]))
    return arrays[0][:graph.n], arrays[1][:ends[count]], arrays[2][:count + 1], arrays[3][:count]


def count_components(rows):
    return len(components(rows)[3])


def clustered(rows, const int32_t[::1] order):
    cdef CsrGraph graph = view_graph(rows.indptr, rows.indices, None, None)
    result = np.empty(order.shape[0] + 1, np.int32)
    cdef int32_t[::1] marks = np.full(graph.n + 1, EXCLUDED, np.int32), queue = result
    cdef BreadthFirst search = BreadthFirst(&marks[0], &queue[0], 0, 0)
    cdef int32_t i, first
    with nogil:
        for i in range(order.shape[0]):
            marks[order[i]] = UNSEEN
        for i in range(order.shape[0]):
            first = search.done = search.queued
            reach(&search, order[i], 0)
            while search.done < search.queued < first + CLUSTER:
                expand_next(&search, &graph, 0)
    return result[:order.shape[0]]


def hops_from(rows, int32_t start):
    cdef CsrGraph graph = view_graph(rows.indptr, rows.indices, None, None)
    result = np.full(graph.n, -1, np.int32)
    cdef uint32_t[::1] hops = result.view(np.uint32)
    cdef int32_t[::1] queue = np.empty_like(result)
    hops[start], queue[0] = 0, start
    with nogil:
        lower_distances(&graph, &hops[0], &queue[0], 1)
    return result


def peel_leaves(
    const int32_t[::1] indptr, const int32_t[::1] indices, int32_t[::1] degrees, const int64_t[::1] costs,
    int64_t[::1] sizes, int64_t max_size,
):
    cdef int32_t n = degrees.shape[0], count = 0, start, v, parent, e, i
    result = np.empty(n, np.int32), np.arange(n, dtype=np.int32), np.arange(n, dtype=np.int32)
    cdef int32_t[::1] peeled = result[0], roots = result[1], tops = result[2]
    with nogil:
        for start in range(n):
            v = start
            while 0 <= degrees[v] <= 1 and sizes[v] <= max_size:
                parent = v
                for e in range(indptr[v], indptr[v + 1]):
                    parent = indices[e] if degrees[indices[e]] >= 0 else parent
                if costs[parent] > costs[v]:
                    break
                roots[v], degrees[v], peeled[count] = parent, -1, v
                count += 1
                if parent != v:
                    degrees[parent] -= 1
                    sizes[parent] += sizes[v]
                v = parent
        # So far `roots` has the parents, each of which was peeled after its children or not at all.
        for i in range(count - 1, -1, -1):
            v = peeled[i]
            parent = roots[v]
            if roots[parent] != parent:
                roots[v], tops[v] = roots[parent], tops[parent]
    return result[0][:count], result[1], result[2]
