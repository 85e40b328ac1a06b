"""Number the vertices so that neighbours are near each other in memory."""


def nearby_sequence(Workspace space, indptr, indices, int32_t longest):
    cdef CsrGraph graph = view_graph(indptr, indices, None, None)
    cdef BreadthFirst search
    cdef int32_t hub = 0, start, v, u
    result = np.empty(graph.n + 1, np.int32)
    cdef int32_t[::1] sequence = result
    with nogil:
        search = BreadthFirst(<int32_t*>take_filled(space, graph.n, 4, UNSEEN), &sequence[0], 0, 0)
        for start in range(graph.n):
            spread_from(&search, &graph, start, longest)
            # The neighbours of the long rows that were reached each start a search of their own.
            while hub < search.queued:
                v, hub = search.queue[hub], hub + 1
                if degree(&graph, v) > longest:
                    for u in graph.indices[graph.indptr[v]:graph.indptr[v + 1]]:
                        spread_from(&search, &graph, u, longest)
    return result[:graph.n]


cdef void spread_from(
    BreadthFirst* search, const CsrGraph* graph, int32_t start, int32_t longest
) noexcept nogil:
    cdef int32_t last
    reach(search, start, 0)
    while search.done < search.queued:
        last = search.queued - 1
        prefetch(graph.indptr + search.queue[min(search.done + 2 * LOOKAHEAD, last)])
        prefetch(graph.indices + graph.indptr[search.queue[min(search.done + LOOKAHEAD, last)]])
        if degree(graph, search.queue[search.done]) > longest:
            next_vertex(search)
        else:
            expand_next(search, graph, 0)


def renumbered_rows(
    const int32_t[::1] indptr, const int32_t[::1] indices, const int32_t[::1] order,
    const int32_t[::1] position,
):
    cdef int32_t n = order.shape[0], row, e, column
    starts = np.zeros(n + 1, np.int32)
    np.cumsum(np.diff(indptr).take(order), out=starts[1:])
    result = np.empty_like(indices)
    cdef int32_t[::1] heads = result, used = starts.copy()
    with nogil:
        # The transpose is the same matrix, and its rows come out sorted.
        for row in range(n):
            prefetch(&indptr[order[min(row + 2 * LOOKAHEAD, n - 1)]])
            prefetch(&indices[0] + indptr[order[min(row + LOOKAHEAD, n - 1)]])
            for e in range(indptr[order[row]], indptr[order[row] + 1]):
                column = position[indices[e]]
                heads[used[column]] = row
                used[column] += 1
    return starts, result
