"""Merge twins or chains, which a cut has no reason to tell apart but for its balance.

Twins are neighbours that have the same other neighbours, as the unknowns at one mesh point do. They are found
by hashing, as in Ashcraft's compressed graphs, and cost their total. A chain is a run of vertices with two
neighbours each, and costs as much as its cheapest.
"""


cdef Level* merge_twins_or_chains(Workspace space, Level* finest) except NULL nogil:
    """A level of depth 0 in which whichever is more common is merged, or else the given level."""
    cdef const CsrGraph* graph = &finest.graph
    cdef int32_t twins = 0, links = 0, groups, v, _draw
    for _draw in range(SAMPLED_VERTICES if graph.n > LEAST_MERGED_PARTS else 0):
        v = random_below(&space.random, graph.n)
        links += next_link(graph, v, -1) >= 0
        twins += degree(graph, v) < graph.n // 4 and seems_a_twin(graph, v)
    if max(twins, links) < LEAST_MERGEABLE:
        return finest
    cdef int32_t* group_of = take_indices(space, graph.n)
    groups = group_twins(space, graph, group_of) if twins > links else group_chains(graph, group_of)
    weigh(space, finest, False)
    cdef Level* level = contract(space, finest, group_of, groups)
    cdef int64_t* costs = <int64_t*>level.graph.costs
    for v in range(graph.n):
        if level.graph.sizes[group_of[v]] > graph.sizes[v] + graph.total_size // LEAST_MERGED_PARTS:
            return finest
        if twins <= links:
            costs[group_of[v]] = min(costs[group_of[v]], graph.costs[v])
    level.depth = 0
    return level


cdef int32_t group_twins(Workspace space, const CsrGraph* graph, int32_t* group_of) except -1 nogil:
    """Number the sets of twins, and count them."""
    cdef Mark mark = space.top
    cdef int32_t groups = 0, v, u
    cdef uint32_t* hashes = <uint32_t*>take_indices(space, graph.n)
    cdef int32_t* around = <int32_t*>take_filled(space, graph.n, 4, -1)
    for v in range(graph.n):
        hashes[v], group_of[v] = neighbourhood_hash(graph, v), -1
    space.check_stop()
    for v in range(graph.n):
        if group_of[v] >= 0:
            continue
        group_of[v] = groups
        for u in graph.indices[graph.indptr[v]:graph.indptr[v + 1]]:
            if hashes[u] == hashes[v] and group_of[u] < 0 and are_twins(graph, v, u, around):
                group_of[u] = groups
        groups += 1
    space.release(mark)
    return groups


cdef bint are_twins(const CsrGraph* graph, int32_t v, int32_t u, int32_t* around) noexcept nogil:
    """`around` marks v and its neighbours with v, and is brought up to date."""
    cdef int32_t e, shared = 0
    if around[v] != v:
        around[v] = v
        for e in range(graph.indptr[v], graph.indptr[v + 1]):
            around[graph.indices[e]] = v
    for e in range(graph.indptr[u], graph.indptr[u + 1]):
        shared += around[graph.indices[e]] == v
    return shared == degree(graph, u) == degree(graph, v)


cdef bint seems_a_twin(const CsrGraph* graph, int32_t v) noexcept nogil:
    cdef uint32_t own = neighbourhood_hash(graph, v)
    cdef int32_t u, compared = 0
    for u in graph.indices[graph.indptr[v]:graph.indptr[v + 1]]:
        # Twins are as a rule numbered side by side.
        if degree(graph, u) == degree(graph, v) and (compared < COMPARED_NEIGHBOURS or -2 < u - v < 2):
            compared += 1
            if neighbourhood_hash(graph, u) == own:
                return True
    return False


cdef inline uint32_t neighbourhood_hash(const CsrGraph* graph, int32_t v) noexcept nogil:
    """Equal for twins, and seldom for others."""
    cdef uint32_t total = scramble(v)
    cdef int32_t e
    for e in range(graph.indptr[v], graph.indptr[v + 1]):
        total += scramble(graph.indices[e])
    return total


cdef inline uint32_t scramble(uint32_t v) noexcept nogil:
    v = (v + 1) * 0x9E3779B1U
    return v ^ (v >> 15)


cdef int32_t group_chains(const CsrGraph* graph, int32_t* group_of) noexcept nogil:
    """Number the chains and the other vertices, and count them. A long chain makes several."""
    cdef int32_t groups = 0, start, v, u, e
    cdef int64_t room
    for v in range(graph.n):
        group_of[v] = -1
    for start in range(graph.n):
        if group_of[start] >= 0:
            continue
        group_of[start], room = groups, graph.total_size // LEAST_MERGED_PARTS - graph.sizes[start]
        for e in range(graph.indptr[start], graph.indptr[start + 1] if degree(graph, start) == 2 else 0):
            v, u = start, graph.indices[e]
            while u >= 0 and degree(graph, u) == 2 and group_of[u] < 0 and graph.sizes[u] <= room:
                group_of[u] = groups
                room -= graph.sizes[u]
                v, u = u, next_link(graph, u, v)
        groups += 1
    return groups


cdef inline int32_t next_link(const CsrGraph* graph, int32_t v, int32_t behind) noexcept nogil:
    """A neighbour in v's chain other than `behind`, or -1."""
    cdef int32_t e
    for e in range(graph.indptr[v], graph.indptr[v + 1] if degree(graph, v) == 2 else 0):
        if graph.indices[e] != behind and degree(graph, graph.indices[e]) == 2:
            return graph.indices[e]
    return -1
