"""Where to branch: between the two cuts that keep a node open, so that each child loses one of them."""

from libc.stdint cimport int8_t, int32_t
from libc.string cimport memset

from balsep_cli.solver.branch._bound cimport Bounder
from balsep_cli.solver.branch._state cimport CUT, FREE, KEPT, Net, credit

# What a vertex, and a neighbour, count for if they are not between the cuts. A neighbour that touches the
# limited side already counts as little.
cdef double OUTSIDE_VERTEX = 0.1, OUTSIDE_NEIGHBOUR = 0.3


cdef Choice best_path(Bounder* bounder, const int8_t* state, int32_t* stack, int8_t* seen) noexcept nogil:
    """A vertex of the connected set of kept vertices with the most around it, or -1."""
    cdef const Net* net = bounder.net
    cdef Choice best = Choice(-1, 0)
    cdef int32_t start, v, w, e, count
    cdef double worth
    memset(seen, 0, net.n)
    for start in range(net.n):
        if state[start] != KEPT or seen[start] or not bounder.between[start]:
            continue
        stack[0], seen[start], count, worth = start, True, 1, 0
        while count:
            v, count = stack[count - 1], count - 1
            for e in range(net.rows[v], net.rows[v + 1]):
                w = net.heads[e]
                if state[w] == KEPT and not seen[w]:
                    seen[w], stack[count], count = True, w, count + 1
                elif state[w] == FREE and not seen[w] and bounder.between[w]:
                    seen[w], worth = True, worth + credit(net, w)
        if worth > best.worth:
            best = Choice(start, worth)
    return best


cdef Choice best_vertex(Bounder* bounder, const int8_t* state, int8_t* on_rim) noexcept nogil:
    """The last resort. A node is closed by the time that every vertex has its part, so there is one."""
    cdef const Net* net = bounder.net
    cdef Choice best = Choice(-1, -1)
    cdef int32_t v, w, e
    cdef double worth
    memset(on_rim, 0, net.n)
    for v in range(net.n):
        if state[v] == bounder.side:
            for e in range(net.rows[v], net.rows[v + 1]):
                on_rim[net.heads[e]] = True
    for v in range(net.n):
        if state[v] <= CUT:
            continue
        # With no neighbours to count, a vertex still has a size.
        worth = 1 + 0.5 * net.shares[v] / (net.max_shares + 1)
        for e in range(net.rows[v], net.rows[v + 1]):
            w = net.heads[e]
            if state[w] > CUT:
                worth += credit(net, w) * (1 if bounder.between[w] and not on_rim[w] else OUTSIDE_NEIGHBOUR)
        worth *= 1 if bounder.between[v] else OUTSIDE_VERTEX
        if state[v] == FREE:
            # The child that cuts a very cheap vertex is hardly easier than its parent.
            worth *= min(net.capacities[v] / <double>net.usual, 1)
        if worth > best.worth:
            best = Choice(v, worth)
    bounder.drain.work += net.n + net.arcs
    return best
