"""The graph in units of flow, and what a node of the tree has decided about each vertex."""

# A state has one of these for each vertex, or its side: 0 or 1. A kept vertex is not in the separator.
# The values above CUT are those that still lack a part.
cdef enum:
    CUT = 2
    KEPT = 3
    FREE = 4

# A `Network`, whose docstring says what the fields mean. The graph's costs are the capacities.
cdef struct NetworkView:
    CsrGraph graph
    const int32_t* reverse
    const int64_t* shares
    int64_t max_size
    int64_t max_shares
    int64_t max_multiplier
    int64_t step
    int64_t usual


cdef NetworkView view_network(network) except *:
    """The caller keeps the network alive."""
    cdef const int32_t[::1] reverse = network.reverse
    cdef const int64_t[::1] shares = network.shares
    cdef const int32_t* first_reverse = &reverse[0] if reverse.shape[0] else NULL
    return NetworkView(
        view_graph(network.indptr, network.indices, network.capacities, network.sizes),
        first_reverse, &shares[0], network.max_size, network.max_shares,
        network.max_multiplier, network.step, network.usual,
    )


cdef inline double neighbour_score(const NetworkView* net, int32_t v) noexcept nogil:
    """What v would add to a cut, as the neighbour of a vertex that gets a side."""
    return min(<double>net.graph.costs[v], DEAREST_NEIGHBOUR * net.usual)


cdef inline bint join_side(
    const CsrGraph* graph, int8_t* state, int32_t start, int8_t side, int32_t* stack
) noexcept nogil:
    """Put the vertex on this side, with the kept ones that hang on it. False if they touch the other side."""
    cdef int32_t count = 1, v, u
    cdef bint apart = True
    state[start], stack[0] = side, start
    while count:
        count -= 1
        v = stack[count]
        for u in graph.indices[graph.indptr[v]:graph.indptr[v + 1]]:
            apart &= state[u] != 1 - side
            if state[u] == KEPT:
                state[u], stack[count] = side, u
                count += 1
    return apart


cdef bint spread_sides(const CsrGraph* graph, int8_t* state, int32_t* stack) noexcept nogil:
    """Give every kept vertex the side that it touches. False if the two sides meet."""
    cdef int32_t v
    for v in range(graph.n):
        if state[v] < CUT and not join_side(graph, state, v, state[v], stack):
            return False
    return True
