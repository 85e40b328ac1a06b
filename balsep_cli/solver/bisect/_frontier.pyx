"""The separators that a breadth-first search passes through, such as the diagonals of a grid."""

from libc.math cimport INFINITY
from libc.stdint cimport int8_t, int32_t, int64_t
from libc.string cimport memset

from balsep_cli.solver.bisect._level cimport SEPARATOR, Cut, Level, measure_cut, priced
from balsep_cli.solver.bisect._workspace cimport Mark, Workspace, take_indices


cdef int32_t best_frontier(Workspace space, const Level* level, Cut* cut, int32_t start) except -1 nogil:
    """Make the cut the best balanced one, or else all separator. Returns the vertex that is reached last."""
    cdef Mark mark = space.top
    cdef int32_t n = level.n, done = 0, queued = 0, unseen = 0, best_done = 0, best_queued = n
    cdef int32_t v, u, e, is_new
    cdef int64_t behind = 0, ahead = level.total_size, weight = 0
    cdef double best = INFINITY, now
    cdef int8_t* labels = <int8_t*>memset(cut.labels, 1, n)
    cdef int32_t* queue = take_indices(space, n + 1)
    cdef Level graph = level[0]
    while done < n:
        if done == queued:
            while labels[start] != 1:
                start = unseen
                unseen += 1
            labels[start], queue[queued] = 0, start
            queued += 1
            weight += graph.costs[start]
            ahead -= graph.sizes[start]
        # The queue is the separator between the vertices done and those not yet seen.
        if weight < best and max(behind, ahead) <= cut.max_side:
            now = priced(cut, weight, ahead - behind)
            if now < best:
                best, best_done, best_queued = now, done, queued
        v = queue[done]
        done += 1
        weight -= graph.costs[v]
        behind += graph.sizes[v]
        for e in range(graph.indptr[v], graph.indptr[v + 1]):
            u = graph.indices[e]
            is_new = labels[u]
            labels[u], queue[queued] = 0, u
            queued += is_new
            weight += graph.costs[u] * is_new
            ahead -= graph.sizes[u] * is_new
    for v in range(best_done, n):
        labels[queue[v]] = SEPARATOR if v < best_queued else 1
    cut.of_edges, start = False, queue[n - 1] if n else 0
    measure_cut(level, cut)
    space.release(mark)
    return start
