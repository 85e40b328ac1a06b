"""Merge the twins of a graph before it is ordered, as in Ashcraft's compressed graphs."""


def twins(Workspace space, indptr, indices):
    cdef CsrGraph graph = view_graph(indptr, indices, None, None)
    result = np.empty(graph.n + 1, np.int32)
    cdef int32_t[::1] group_of = result
    with nogil:
        group_twins(space, &graph, &group_of[0])
    return result[:graph.n]


def compress(
    const int32_t[::1] indptr, const int32_t[::1] indices, const int32_t[::1] group_of,
    const int32_t[::1] first, const int32_t[::1] lowest,
):
    cdef int32_t groups = first.shape[0], used = 0, g, e, u
    arrays = np.zeros(groups + 1, np.int32), np.empty(len(indices) + 1, np.int32)
    cdef int32_t[::1] starts = arrays[0], heads = arrays[1]
    with nogil:
        # Twins have the same neighbours, so the first of each group stands for it.
        for g in range(groups):
            for e in range(indptr[first[g]], indptr[first[g] + 1]):
                u = indices[e]
                heads[used] = group_of[u]
                used += group_of[u] >= lowest[g] and first[group_of[u]] == u
            starts[g + 1] = used
    return arrays[0], arrays[1][:used]
