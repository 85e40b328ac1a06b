"""Coarsening for the multilevel method: group the vertices, contract the groups, and repeat.

The grouping is heavy-edge matching (Karypis and Kumar), with an edge rated by its weight over the weight of
its far end. It departs from a matching in that a vertex may join a group that already has two members.
"""

cdef enum:
    # Rows are copied in chunks of this length, which most of them fit in.
    CHUNK = 16

cdef struct Level:
    CsrGraph graph
    # For each arc: the edges between its two groups, each as heavy as its cheaper end. NULL where all are 1.
    const float* edge_weights
    # How much of the whole graph each group is, by its vertices and their sizes.
    const float* vertex_weights
    # The level that this one was made from, that level's vertices' groups, and the levels below in all.
    Level* finer
    const int32_t* group_of
    int32_t depth
    # The height of the workspace before this level was made.
    Mark floor

# Kept at a group's first vertex, or at a vertex that is still single. An edge into it is rated by `appeal`.
cdef struct Group:
    float weight
    float appeal


cdef inline Level finest_level(const CsrGraph* graph) noexcept nogil:
    return Level(graph[0], NULL, NULL, NULL, NULL, 0, Mark(NULL, 0))


cdef int weigh(Workspace space, Level* level, bint by_degree) except -1 nogil:
    """Give a level the weights that coarsening starts from. `by_degree` shares a cost among the edges."""
    cdef CsrGraph graph = level.graph
    cdef int32_t n = graph.n, v, e
    cdef float* vertex_weights = take_floats(space, n)
    cdef float unit = n / <double>max(graph.total_size, 1)
    cdef int64_t total_cost = 0, costs_differ = 0
    for v in range(n):
        vertex_weights[v] = graph.sizes[v] * unit + 1
        total_cost += graph.costs[v]
        costs_differ |= graph.costs[v] ^ graph.costs[0]
    level.vertex_weights, level.edge_weights = vertex_weights, NULL
    if not (costs_differ or by_degree):
        return 0
    cdef float* edge_weights = take_floats(space, arc_count(&graph))
    cdef float* end_weights = take_floats(space, n)
    cdef float mean_degree = arc_count(&graph) / <double>max(n, 1)
    unit = n / <double>max(total_cost, 1)
    for v in range(n):
        end_weights[v] = graph.costs[v] * unit + LEAST_EDGE_WEIGHT
        if by_degree:
            end_weights[v] *= mean_degree / max(degree(&graph, v), 1)
    for v in range(n):
        for e in range(graph.indptr[v], graph.indptr[v + 1]):
            edge_weights[e] = min(end_weights[v], end_weights[graph.indices[e]])
    level.edge_weights = edge_weights
    return 0


cdef Level* coarsen(
    Workspace space, Level* level, int32_t vertices, const Recipe* recipe, const int8_t* blocks
) except NULL nogil:
    """The last of the levels that lead down to about `vertices`. No group holds two values of `blocks`.

    With no recipe, the grouping is eager, a group costs its members' total, and every group is connected.
    """
    cdef bint eager = not recipe or recipe.eager
    cdef float max_weight
    cdef int32_t* group_of
    cdef int32_t groups, v
    cdef double total_weight = 0
    for v in range(level.graph.n if level.graph.n > vertices else 0):
        total_weight += level.vertex_weights[v]
    max_weight = MAX_GROUP_SHARE * total_weight
    while level.graph.n > vertices:
        group_of = take_indices(space, level.graph.n)
        groups = form_groups(space, level, group_of, max_weight, eager, blocks)
        if recipe and groups > max(STALLED_SHARE * level.graph.n, MOST_STRANDED):
            groups = group_siblings(space, level, group_of, max_weight)
        if groups > STALLED_SHARE * level.graph.n:
            break
        level = contract(space, level, group_of, groups)
        if recipe and recipe.by_perimeter:
            set_costs_to_perimeters(level)
        if blocks:
            blocks = restrict_values(space, level, blocks)
    return level


cdef int32_t form_groups(
    Workspace space, const Level* level, int32_t* group_of, float max_weight, bint eager, const int8_t* blocks
) except -1 nogil:
    """Each vertex that is still single joins its best-rated neighbour. Returns the number of groups."""
    cdef Mark mark = space.top
    cdef int32_t n = level.graph.n, count = 0, start = 0, length, i, v, best, is_new
    cdef int32_t* first = take_indices(space, n)
    cdef Group* groups = <Group*>space.take(n, sizeof(Group))
    cdef int32_t[VISITING_RUN] visits
    cdef float eagerness = 1 if eager else RELUCTANCE
    for v in range(n):
        first[v], group_of[v], groups[v] = v, -1, Group(level.vertex_weights[v], 1 / level.vertex_weights[v])
    while start < n:
        space.check_stop()
        length = min(<int32_t>VISITING_RUN, n - start)
        shuffle_run(&space.random, visits, start, length)
        start += length
        for i in range(length):
            v = visits[i]
            fetch_row(level, min(v + VISITING_RUN, n - 1))
            if group_of[v] >= 0:
                continue
            best = best_group(level, v, first, groups, max_weight, blocks, random_bits(&space.random))
            is_new = group_of[best] < 0
            group_of[best] = count if is_new else group_of[best]
            count += is_new
            group_of[v], first[v] = group_of[best], best
            groups[best].weight += level.vertex_weights[v] if best != v else 0
            groups[best].appeal = eagerness / groups[best].weight
    space.release(mark)
    return count


cdef int32_t group_siblings(
    Workspace space, const Level* level, int32_t* group_of, float max_weight
) except -1 nogil:
    """Group vertices with the same lowest neighbour, as their hubs are full. Returns the number of groups."""
    cdef Mark mark = space.top
    cdef int32_t n = level.graph.n, count = 0, v, u, hub
    # For each hub, and last for the vertices without one: the group that is being filled, and its room.
    cdef int32_t* filling = take_indices(space, n + 1)
    cdef float* room = <float*>take_filled(space, n + 1, 4, 0)
    for v in range(n):
        hub = n
        for u in level.graph.indices[level.graph.indptr[v]:level.graph.indptr[v + 1]]:
            hub = min(hub, u)
        if room[hub] < level.vertex_weights[v]:
            filling[hub], room[hub] = count, min(SIBLINGS * level.vertex_weights[v], max_weight)
            count += 1
        group_of[v] = filling[hub]
        room[hub] -= level.vertex_weights[v]
    space.release(mark)
    return count


cdef inline void shuffle_run(uint64_t* random, int32_t* visits, int32_t start, int32_t length) noexcept nogil:
    """A Fisher-Yates shuffle of the vertices from `start` on, which takes 16 random bits for each."""
    cdef uint64_t bits = 0
    cdef int32_t i, j
    for i in range(length):
        bits = bits >> 16 if i & 3 else random_bits(random)
        visits[i], j = 0, ((bits & 0xFFFF) * (i + 1)) >> 16
        visits[i] = visits[j]
        visits[j] = start + i


cdef inline int32_t best_group(
    const Level* level, int32_t v, const int32_t* first, const Group* groups, float max_weight,
    const int8_t* blocks, uint64_t noise,
) noexcept nogil:
    """The first vertex of the group that v should join, or v. Noise raises a rating by up to a quarter.

    Positive floats sort as their bits do. So each candidate is one word, the rating above the vertex, and the
    best is found without a branch. A group that v may not join is rated 0, below v's own rating.
    """
    cdef uint64_t best = <uint64_t>1 << 32 | v
    cdef float room = max_weight - level.vertex_weights[v], rating
    cdef uint32_t bits
    cdef int32_t e, u
    for e in range(level.graph.indptr[v], level.graph.indptr[v + 1]):
        u = first[level.graph.indices[e]]
        noise = (noise >> 5) | (noise << 59)
        rating = groups[u].appeal * <float>(128 + <int32_t>(noise & 31))
        if level.edge_weights:
            rating *= level.edge_weights[e]
        memcpy(&bits, &rating, 4)
        bits *= groups[u].weight <= room
        if blocks:
            bits *= blocks[u] == blocks[v]
        best = max(best, <uint64_t>bits << 32 | u)
    return <int32_t><uint32_t>best


cdef Level* contract(Workspace space, Level* fine, const int32_t* group_of, int32_t groups) except NULL nogil:
    """The level whose vertices are these groups."""
    cdef int32_t arcs = arc_count(&fine.graph), used = 0, g, h, v, e, i, row, count
    cdef Mark floor = space.top
    cdef Level* level = <Level*>space.take(1, sizeof(Level))
    cdef int32_t* indptr = take_indices(space, groups + 1)
    cdef int64_t* costs = <int64_t*>take_filled(space, groups, 8, 0)
    cdef int64_t* sizes = <int64_t*>take_filled(space, groups, 8, 0)
    cdef float* vertex_weights = <float*>take_filled(space, groups, 4, 0)
    cdef int32_t* indices = take_indices(space, 2 * <size_t>arcs + 1)
    cdef float* edge_weights = <float*>(indices + arcs + 1)
    cdef Mark mark = space.top
    # For each group: the last row that met it, and the weight of that row's edges to it.
    cdef int32_t* met_by = <int32_t*>take_filled(space, groups, 4, -1)
    cdef float* sums = <float*>take_filled(space, groups, 4, 0)
    # A counting sort: group g's members will end before members[ends[g]].
    cdef int32_t* ends = <int32_t*>take_filled(space, groups + 1, 4, 0)
    cdef int32_t* members = take_indices(space, fine.graph.n)
    cdef int32_t* row_heads = take_indices(space, arcs + CHUNK)
    cdef float* row_weights = take_floats(space, arcs + CHUNK)
    for v in range(fine.graph.n):
        g = group_of[v]
        ends[g + 1] += 1
        costs[g] += fine.graph.costs[v]
        sizes[g] += fine.graph.sizes[v]
        vertex_weights[g] += fine.vertex_weights[v]
    for g in range(groups):
        ends[g + 1] += ends[g]
    for v in range(fine.graph.n):
        members[ends[group_of[v]]] = v
        ends[group_of[v]] += 1
    indptr[0] = 0
    for g in range(groups):
        if g % VISITING_RUN == 0:
            space.check_stop()
        row, count, met_by[g] = used, 0, g
        # The members' rows are joined first, as the end of each short loop would be mispredicted.
        for i in range(ends[g - 1] if g else 0, ends[g]):
            fetch_row(fine, members[min(i + LOOKAHEAD, fine.graph.n - 1)])
            count += copy_row(fine, members[i], row_heads + count, row_weights + count)
        for e in range(count):
            row_heads[e] = group_of[row_heads[e]]
        for e in range(count):
            h = indices[used] = row_heads[e]
            used += met_by[h] != g
            met_by[h] = g
            sums[h] += row_weights[e] if fine.edge_weights else 1
        for e in range(row, used):
            edge_weights[e], sums[indices[e]] = sums[indices[e]], 0
        sums[g] = 0
        indptr[g + 1] = used
    space.release(mark)
    edge_weights = <float*>memmove(indices + used, edge_weights, 4 * <size_t>used)
    space.give_back(8 * <size_t>(arcs - used))
    cdef CsrGraph graph = CsrGraph(groups, indptr, indices, costs, sizes, fine.graph.total_size)
    level[0] = Level(graph, edge_weights, vertex_weights, fine, group_of, fine.depth + 1, floor)
    return level


cdef inline void fetch_row(const Level* level, int32_t v) noexcept nogil:
    """Rows are read in a shuffled order, which the processor cannot foresee."""
    prefetch(level.graph.indices + level.graph.indptr[v])
    if level.edge_weights:
        prefetch(level.edge_weights + level.graph.indptr[v])


cdef inline int32_t copy_row(const Level* level, int32_t v, int32_t* heads, float* weights) noexcept nogil:
    """Returns the row's length. A copy of fixed length is quicker, so it may write up to CHUNK entries."""
    cdef int32_t first = level.graph.indptr[v], length = degree(&level.graph, v)
    if length <= CHUNK and first + CHUNK <= arc_count(&level.graph):
        memcpy(heads, level.graph.indices + first, 4 * CHUNK)
        if level.edge_weights:
            memcpy(weights, level.edge_weights + first, 4 * CHUNK)
    else:
        memcpy(heads, level.graph.indices + first, 4 * <size_t>length)
        if level.edge_weights:
            memcpy(weights, level.edge_weights + first, 4 * <size_t>length)
    return length


cdef void set_costs_to_perimeters(Level* level) noexcept nogil:
    """Only for a level that `contract` made, which owns its costs."""
    cdef int32_t v, e
    cdef double perimeter
    for v in range(level.graph.n):
        perimeter = 0
        for e in range(level.graph.indptr[v], level.graph.indptr[v + 1]):
            perimeter += level.edge_weights[e]
        (<int64_t*>level.graph.costs)[v] = <int64_t>ceil(PERIMETER_PARTS * perimeter)


cdef const int8_t* restrict_values(Workspace space, const Level* level, const int8_t* fine) except NULL nogil:
    """This level's copy of the finer level's values, which are constant on each group."""
    cdef int8_t* coarse = take_bytes(space, level.graph.n)
    cdef int32_t v
    for v in range(level.finer.graph.n):
        coarse[level.group_of[v]] = fine[v]
    return coarse


cdef int project(Workspace space, const Level* level, Cut* cut) except -1 nogil:
    """Make a cut of this level one of the next finer, for which its labels must have room."""
    cdef Mark mark = space.top
    cdef int32_t n = level.graph.n, v
    cdef const int8_t* coarse = <int8_t*>memcpy(take_bytes(space, n), cut.labels, n)
    cdef const int32_t* group_of = level.group_of
    cdef int8_t* labels = cut.labels
    for v in range(level.finer.graph.n):
        labels[v] = coarse[group_of[v]]
    space.release(mark)
    return space.check_stop()
