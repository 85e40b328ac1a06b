"""Where to branch: between the two cuts that keep a node open, so that each child loses one of them."""

# The score is the capacity that branching on this vertex could add to a cut.
cdef struct Choice:
    int32_t vertex
    double score


cdef Choice best_kept_path(
    const NodeBound* bound, const int8_t* state, int32_t* stack, int8_t* seen
) noexcept nogil:
    """A vertex of the connected set of kept vertices with the dearest boundary between the cuts, or -1.

    A free vertex counts only for the first set that meets it.
    """
    cdef const CsrGraph* graph = &bound.net.graph
    cdef Choice best = Choice(-1, 0)
    cdef int32_t start, v, w, count
    cdef double score
    memset(seen, 0, graph.n)
    for start in range(graph.n):
        if state[start] != KEPT or seen[start] or not bound.between[start]:
            continue
        stack[0], seen[start], count, score = start, True, 1, 0
        while count:
            v, count = stack[count - 1], count - 1
            for w in graph.indices[graph.indptr[v]:graph.indptr[v + 1]]:
                if state[w] == KEPT and not seen[w]:
                    seen[w], stack[count], count = True, w, count + 1
                elif state[w] == FREE and not seen[w] and bound.between[w]:
                    seen[w], score = True, score + neighbour_score(bound.net, w)
        if score > best.score:
            best = Choice(start, score)
    return best


cdef Choice best_vertex(NodeBound* bound, const int8_t* state, int8_t* on_boundary) noexcept nogil:
    """The last resort. A node is closed by the time that every vertex has its part, so there is one."""
    cdef const NetworkView* net = bound.net
    cdef const CsrGraph* graph = &net.graph
    cdef Choice best = Choice(-1, -1)
    cdef int32_t v, w, e
    cdef bint is_between
    cdef double score
    memset(on_boundary, 0, graph.n)
    for v in range(graph.n):
        if state[v] == bound.side:
            for e in range(graph.indptr[v], graph.indptr[v + 1]):
                on_boundary[graph.indices[e]] = True
    for v in range(graph.n):
        if state[v] <= CUT:
            continue
        # With no neighbours to count, a vertex still has a size.
        score = 1 + 0.5 * net.shares[v] / (net.max_shares + 1)
        for w in graph.indices[graph.indptr[v]:graph.indptr[v + 1]]:
            if state[w] > CUT:
                is_between = bound.between[w] and not on_boundary[w]
                score += neighbour_score(net, w) * (1 if is_between else OUTSIDE_NEIGHBOUR)
        score *= 1 if bound.between[v] else OUTSIDE_VERTEX
        if state[v] == FREE:
            # The child that cuts a very cheap vertex is hardly easier than its parent.
            score *= min(graph.costs[v] / <double>net.usual, 1)
        if score > best.score:
            best = Choice(v, score)
    bound.flow.work += graph.n + arc_count(graph)
    require(best.vertex >= 0, "an open node has an undecided vertex")
    return best
