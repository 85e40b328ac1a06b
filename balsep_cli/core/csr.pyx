"""The kernels' one view of a graph, made from NumPy's arrays and copied back to them."""

from libc.string cimport memcpy

from balsep_cli.core.workspace cimport stop_flag, stop_requested

import numpy as np


cdef CsrGraph view_graph(indptr, indices, costs, sizes) except *:
    """Costs and sizes may be None, for a kernel that does not read them."""
    cdef const int32_t[::1] starts = indptr, heads = indices
    cdef int32_t n = starts.shape[0] - 1, v
    if heads.shape[0] < starts[n]:
        raise ValueError("the graph's arrays do not match")
    cdef CsrGraph graph = CsrGraph(n, &starts[0], NULL, per_vertex(costs, n), per_vertex(sizes, n), 0)
    # An empty array has no first entry to point to.
    if heads.shape[0]:
        graph.indices = &heads[0]
    cdef int64_t total_size = 0
    for v in range(n if graph.sizes else 0):
        total_size += graph.sizes[v]
    graph.total_size = total_size
    return graph


cdef const int64_t* per_vertex(const int64_t[::1] amounts, int32_t n) except? NULL:
    if amounts is not None and amounts.shape[0] != n:
        raise ValueError("the graph's arrays do not match")
    return &amounts[0] if amounts is not None and n else NULL


cdef CsrGraph view_problem(problem) except *:
    return view_graph(problem.indptr, problem.indices, problem.costs, problem.sizes)


cdef copy_of(const void* source, Py_ssize_t count, dtype):
    array = np.empty(count, dtype)
    cdef unsigned char[::1] target = array.view(np.uint8)
    if count:
        memcpy(&target[0], source, target.shape[0])
    return array


cdef tuple copy_graph(const CsrGraph* graph):
    """The four arrays that `view_graph` takes."""
    return (
        copy_of(graph.indptr, graph.n + 1, np.int32),
        copy_of(graph.indices, arc_count(graph), np.int32),
        copy_of(graph.costs, graph.n, np.int64),
        copy_of(graph.sizes, graph.n, np.int64),
    )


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


def reverse_arcs(const int32_t[::1] indptr, const int32_t[::1] indices, stop):
    cdef const int32_t* flag = stop_flag(stop)
    cdef int32_t n = indptr.shape[0] - 1, v, e, k
    result = np.empty(indices.shape[0], dtype=np.int32)
    cdef int32_t[::1] reverse = result
    cdef int32_t[::1] cursor = np.array(indptr), arc_to = np.empty(n, dtype=np.int32)
    # The transpose: for each vertex, the arcs that arrive at it and their tails.
    cdef int32_t[::1] arriving = np.empty_like(result), tails = np.empty_like(result)
    with nogil:
        for v in range(n):
            if stop_requested(flag):
                break
            for e in range(indptr[v], indptr[v + 1]):
                k = cursor[indices[e]]
                cursor[indices[e]] += 1
                arriving[k], tails[k] = e, v
        for v in range(n):
            if stop_requested(flag):
                break
            for e in range(indptr[v], indptr[v + 1]):
                arc_to[indices[e]] = e
            for k in range(indptr[v], indptr[v + 1]):
                reverse[arriving[k]] = arc_to[tails[k]]
    stop.check()
    return result
