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


def label_pieces(const int32_t[::1] indptr, const int32_t[::1] indices, const int32_t[::1] labels):
    cdef Py_ssize_t n = len(labels), start, arc, head = 0, tail = 0
    cdef int32_t v, u, count = 0, first = -1, second = -1
    arrays = np.full(n, -1, np.int32), np.empty(n, np.int32)
    cdef int32_t[::1] piece_of = arrays[0], label_of = arrays[1], queue = np.empty(n, np.int32)
    with nogil:
        for start in range(n):
            if labels[start] < 0 or piece_of[start] >= 0:
                continue
            queue[tail], piece_of[start], label_of[count] = start, count, labels[start]
            tail += 1
            while head < tail:
                v = queue[head]
                head += 1
                for arc in range(indptr[v], indptr[v + 1]):
                    u = indices[arc]
                    if labels[u] == labels[v] and piece_of[u] < 0:
                        queue[tail], piece_of[u] = u, count
                        tail += 1
                    elif first < 0 and 0 <= labels[u] != labels[v]:
                        first, second = v, u
            count += 1
    return arrays[0], arrays[1][:count], (first, second) if first >= 0 else None
