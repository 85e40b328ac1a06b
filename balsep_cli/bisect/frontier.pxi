"""The separators that a breadth-first search passes through, such as the diagonals of a grid.

These are George and Liu's level structures, but the frontier counts after every vertex, not only every level.
"""


cdef int32_t best_frontier(Workspace space, const CsrGraph* given, Cut* cut, int32_t start) except -1 nogil:
    """Make the cut the best balanced one, or else all separator. Returns the vertex that is reached last."""
    cdef Mark mark = space.top
    cdef CsrGraph graph = given[0]  # A copy can stay in registers.
    cdef int32_t n = graph.n, unseen = 0, best_done = 0, best_queued = n, v, u, i, is_new
    cdef BreadthFirst search
    take_search(space, &search, n)
    # The queue is the separator between the vertices behind it and those ahead.
    cdef int64_t behind = cut.ballast, ahead = graph.total_size, weight = 0
    cdef double best = INFINITY, now
    while search.done < n:
        if search.done == search.queued:
            while not reach(&search, start, 0):
                start, unseen = unseen, unseen + 1
            weight += graph.costs[start]
            ahead -= graph.sizes[start]
        if weight < best and max(behind, ahead) <= cut.max_side:
            now = objective_of(cut, weight, ahead - behind)
            if now < best:
                best, best_done, best_queued = now, search.done, search.queued
        v = next_vertex(&search)
        weight -= graph.costs[v]
        behind += graph.sizes[v]
        for u in graph.indices[graph.indptr[v]:graph.indptr[v + 1]]:
            is_new = reach(&search, u, 0)
            weight += graph.costs[u] * is_new
            ahead -= graph.sizes[u] * is_new
    for i in range(n):
        cut.labels[search.queue[i]] = 0 if i < best_done else SEPARATOR if i < best_queued else 1
    cut.is_edge_cut, start = False, search.queue[n - 1] if n else 0
    measure_separator(given, cut)
    if CHECKED:
        check_separator(given, cut)
    space.release(mark)
    return start
