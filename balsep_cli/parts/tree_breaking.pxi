"""Kundu and Misra's rule for a tree: from the leaves up, remove each vertex whose subtree exceeds the limit.

No fewer vertices would do. It pays no heed to their costs.
"""


def break_tree(Workspace space, problem, const int32_t[::1] order):
    cdef CsrGraph graph = view_problem(problem)
    result = np.full(graph.n, REMOVED, np.int32)
    cdef int32_t[::1] labels = result
    # The size that hangs from each vertex: 0 until its turn, and if it is removed.
    cdef int64_t* below = <int64_t*>take_filled(space, graph.n, 8, 0)
    cdef int64_t limit = problem.max_side, size
    cdef int32_t i, v, u
    with nogil:
        for i in range(order.shape[0] - 1, -1, -1):
            v = order[i]
            size = graph.sizes[v]
            for u in graph.indices[graph.indptr[v]:graph.indptr[v + 1]]:
                size += below[u]
            if size <= limit:
                labels[v], below[v] = 0, size
    return result
