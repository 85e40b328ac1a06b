"""An edge between the sides, components by breadth-first search, and induced subgraphs."""


def first_crossing_edge(const int32_t[::1] indptr, const int32_t[::1] indices, const int8_t[::1] labels):
    cdef Py_ssize_t v, arc
    for v in range(labels.shape[0]):
        if labels[v] == 0:
            for arc in range(indptr[v], indptr[v + 1]):
                if labels[indices[arc]] == 1:
                    return v, indices[arc]
    return None


def component_sizes(
    const int32_t[::1] indptr, const int32_t[::1] indices, const int64_t[::1] costs, const int64_t[::1] sizes,
    int64_t limit,
):
    """The size of each component left when the vertices of cost 0 go, or None once one passes the limit."""
    cdef Py_ssize_t n = len(costs), start, arc, head = 0, tail = 0, count = 0
    cdef int32_t v, u
    cdef uint8_t[::1] unseen = (np.asarray(costs) > 0).view(np.uint8)
    cdef int32_t[::1] queue = np.empty(n + 1, np.int32)
    cdef int64_t[::1] totals = np.zeros(n, np.int64)
    with nogil:
        for start in range(n):
            if not unseen[start]:
                continue
            queue[tail], unseen[start] = start, 0
            tail += 1
            while head < tail:
                v = queue[head]
                head += 1
                totals[count] += sizes[v]
                if totals[count] > limit:
                    with gil:
                        return None
                for arc in range(indptr[v], indptr[v + 1]):
                    u = queue[tail] = indices[arc]
                    tail += unseen[u]
                    unseen[u] = 0
            count += 1
    return np.asarray(totals)[:count]


def induced_rows(
    const int32_t[::1] indptr, const int32_t[::1] indices, const int32_t[::1] order, const int32_t[::1] number
):
    """The adjacency of the distinct vertices in `order`. `number` is its inverse, and -1 elsewhere."""
    cdef Py_ssize_t i, arc, kept = 0
    cdef int32_t[::1] starts = np.zeros(len(order) + 1, np.int32), heads = np.empty(len(indices), np.int32)
    with nogil:
        for i in range(order.shape[0]):
            for arc in range(indptr[order[i]], indptr[order[i] + 1]):
                heads[kept] = number[indices[arc]]
                kept += heads[kept] >= 0
            starts[i + 1] = kept
    return np.asarray(starts), np.asarray(heads)[:kept]
