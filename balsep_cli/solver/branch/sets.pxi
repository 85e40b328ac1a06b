"""The sets of a pigeonhole step: how many, from which vertices, and which paths go to each.

Delling, Goldberg, Razenshteyn and Werneck decompose a graph's edges into such sets. Here they hold vertices,
and use only the capacity that the node's flow leaves, so the flow counts toward the step.
"""

cdef enum:
    # Dealing takes two bytes for each set and vertex.
    MAX_DEALT = 1 << 28


cdef inline int64_t payment_for(int64_t gap, int64_t sets) noexcept nogil:
    """What each set must add to a separator that meets it, for all of them together to exceed the gap."""
    return gap // sets + 1


cdef int64_t count_sets(const NodeBound* bound, const int8_t* state, int64_t gap) noexcept nogil:
    """One for each usual vertex in the gap, or more if their smaller payments leave each more vertices."""
    cdef int64_t few = gap // bound.net.usual + 1
    cdef int64_t many = gap // <int64_t>(SPARE_SHARE * bound.net.usual + 1) + 1
    if many > few and find_slots(bound, state, gap, many, NULL) > find_slots(bound, state, gap, few, NULL):
        return many
    return few


cdef double find_slots(
    const NodeBound* bound, const int8_t* state, int64_t gap, int64_t sets, int32_t* slots
) noexcept nogil:
    """How many of the sets each vertex between the two cuts can pay for. Returns a set's vertices."""
    cdef int64_t payment = payment_for(gap, sets), total = 0, own
    cdef int32_t v
    for v in range(bound.net.graph.n):
        if state[v] == FREE and bound.between[v]:
            own = min(bound.flow.vertices[v].residual // payment, sets, MOST_SLOTS)
            total += own
            if slots:
                slots[v] = own
    return total / <double>sets


cdef int deal_paths(
    Workspace space, Walker* walker, const int8_t* state, PathList* paths, int32_t sets
) except -1 nogil:
    """Give each path to the set that it lies farthest from, for what that set has already."""
    cdef size_t n = walker.net.graph.n
    cdef int32_t i, v, number, count = 0, boundary_length
    cdef double appeal, best
    cdef Path* path
    cdef const int32_t* boundary
    cdef Mark mark = space.top
    # A row for each set: how far each vertex is from its paths and from the sides.
    cdef uint16_t* distances = <uint16_t*>take_filled(space, sets * n, 2, 255)
    cdef double* scores = <double*>take_filled(space, sets, 8, 0)
    cdef int32_t* queue = take_indices(space, n)
    for v in range(walker.net.graph.n):
        if state[v] < CUT:
            distances[v], queue[count] = 0, v
            count += 1
    update_distances(walker, distances, queue, count)
    for number in range(1, sets):
        memcpy(distances + number * n, distances, 2 * n)
    for i in range(paths.count):
        space.check_stop()
        path, best = &paths.each[i], -1
        find_boundary(walker, path)
        boundary, boundary_length = walker.search.queue + path.length, walker.search.queued - path.length
        for number in range(sets):
            appeal = remoteness(boundary, boundary_length, distances + number * n, FAR * (path.length + 1))
            appeal /= sqrt(scores[number] + path.score + 1)
            if appeal > best:
                best, path.owner = appeal, number
        scores[path.owner] += path.score
        for v in range(path.length):
            distances[path.owner * n + path.vertices[v]], queue[v] = 0, path.vertices[v]
        walker.work += sets * min(boundary_length, BOUNDARY_SAMPLE)
        update_distances(walker, distances + path.owner * n, queue, path.length)
    space.release(mark)
    return 0


cdef inline double remoteness(
    const int32_t* boundary, int32_t length, const uint16_t* distances, double far
) noexcept nogil:
    """Over a sample of a path's boundary. A vertex counts for more the farther off the set is."""
    cdef double total = 0
    cdef int32_t i = 0
    while i < length:
        if distances[boundary[i]] > 1:
            total += sqrt(min(distances[boundary[i]], far))
        i += length // BOUNDARY_SAMPLE + 1
    return total
