"""The graph as the kernels see it, and what a node of the tree has decided about each vertex."""

from libc.stdint cimport int8_t, int32_t, int64_t

# A state has one of these for each vertex, or its side: 0 or 1. A kept vertex is not in the separator.
cdef enum:
    CUT = 2
    KEPT = 3
    FREE = 4

# `network.Network`, as pointers.
cdef struct Net:
    int32_t n
    int32_t arcs
    const int32_t* rows
    const int32_t* heads
    const int32_t* reverse
    const int64_t* capacities
    const int64_t* shares
    const int64_t* sizes
    int64_t max_size
    int64_t max_shares
    int64_t max_price
    int64_t step
    int64_t usual


cdef inline Net net_of(network):
    """The caller keeps the network alive."""
    cdef const int32_t[::1] rows = network.indptr, heads = network.indices, reverse = network.reverse
    cdef const int64_t[::1] capacities = network.capacities, shares = network.shares, sizes = network.sizes
    cdef Net net = Net(
        rows.shape[0] - 1, heads.shape[0], &rows[0], NULL, NULL, &capacities[0], &shares[0], &sizes[0],
        network.max_size, network.max_shares, network.max_price, network.step, network.usual,
    )
    if net.arcs:
        net.heads, net.reverse = &heads[0], &reverse[0]
    return net


cdef inline double credit(const Net* net, int32_t v) noexcept nogil:
    """What a neighbour adds to a cut. One goes around a very dear vertex."""
    return min(<double>net.capacities[v], 4.0 * net.usual)


cdef inline bint join_side(
    const Net* net, int8_t* state, int32_t start, int8_t side, int32_t* stack
) noexcept nogil:
    """Put the vertex on this side, with the kept ones that hang on it. False if they touch the other side."""
    cdef int32_t count = 1, v, e
    cdef bint apart = True
    state[start], stack[0] = side, start
    while count:
        count -= 1
        v = stack[count]
        for e in range(net.rows[v], net.rows[v + 1]):
            apart &= state[net.heads[e]] != 1 - side
            if state[net.heads[e]] == KEPT:
                state[net.heads[e]], stack[count] = side, net.heads[e]
                count += 1
    return apart


cdef inline bint settle(const Net* net, int8_t* state, int32_t* stack) noexcept nogil:
    """Give every kept vertex the side that it touches. False if the two sides meet."""
    cdef int32_t v
    for v in range(net.n):
        if state[v] < CUT and not join_side(net, state, v, state[v], stack):
            return False
    return True
