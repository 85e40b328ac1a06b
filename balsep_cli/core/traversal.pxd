from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t

from balsep_cli.core.csr cimport CsrGraph
from balsep_cli.core.workspace cimport Workspace, take_filled, take_indices

# A vertex's mark before a search. One that is reached gets a mark of 0 or more, which the caller chooses.
cdef enum:
    UNSEEN = -1
    EXCLUDED = -2

# `queue` has room for one more than the vertices. Those before `done` have been expanded.
cdef struct BreadthFirst:
    int32_t* marks
    int32_t* queue
    int32_t done
    int32_t queued

# Component k is order[ends[k]] to order[ends[k + 1] - 1], breadth first from its lowest vertex. `order` and
# `ends` have room for one more than the vertices. `sizes` may be NULL.
cdef struct ComponentList:
    int32_t* order
    int32_t* ends
    int64_t* sizes

ctypedef fused distance_t:
    uint16_t
    uint32_t

cdef int32_t label_components(const CsrGraph* graph, int32_t* marks, ComponentList found) noexcept nogil


cdef inline int take_search(Workspace space, BreadthFirst* search, int32_t n) except -1 nogil:
    search[0] = BreadthFirst(<int32_t*>take_filled(space, n, 4, UNSEEN), take_indices(space, n + 1), 0, 0)
    return 0


cdef inline bint reach(BreadthFirst* search, int32_t v, int32_t mark) noexcept nogil:
    """Mark and queue v if it is unseen, and say so. This does not branch, as no predictor could guess."""
    cdef int32_t is_new = search.marks[v] == UNSEEN
    search.marks[v] += (mark - UNSEEN) * is_new
    search.queue[search.queued] = v
    search.queued += is_new
    return is_new


cdef inline int32_t next_vertex(BreadthFirst* search) noexcept nogil:
    search.done += 1
    return search.queue[search.done - 1]


cdef inline int32_t expand_next(BreadthFirst* search, const CsrGraph* graph, int32_t mark) noexcept nogil:
    """Reach the neighbours of the next vertex in the queue, and return that vertex."""
    cdef int32_t v = next_vertex(search), e
    for e in range(graph.indptr[v], graph.indptr[v + 1]):
        reach(search, graph.indices[e], mark)
    return v


cdef inline void restart(BreadthFirst* search) noexcept nogil:
    """Forget the last search, in time that follows its size and not the graph's."""
    cdef int32_t i
    for i in range(search.queued):
        search.marks[search.queue[i]] = UNSEEN
    search.done = search.queued = 0


cdef inline int32_t lower_distances(
    const CsrGraph* graph, distance_t* distances, int32_t* queue, int32_t queued
) noexcept nogil:
    """Lower the distances to those from the queued vertices, whose own are 0. Returns the queue's length."""
    cdef int32_t done = 0, v, e
    cdef uint32_t farther
    while done < queued:
        v = queue[done]
        done, farther = done + 1, distances[v] + 1
        for e in range(graph.indptr[v], graph.indptr[v + 1]):
            if distances[graph.indices[e]] > farther:
                distances[graph.indices[e]], queue[queued] = farther, graph.indices[e]
                queued += 1
    return queued
