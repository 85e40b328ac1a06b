"""Coarser and coarser versions of a graph: group the vertices, then contract the groups."""

from libc.math cimport ceil
from libc.stdint cimport int8_t, int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

from balsep_cli.solver.bisect._level cimport Level
from balsep_cli.solver.bisect._random cimport random_bits
from balsep_cli.solver.bisect._workspace cimport (
    Mark, Workspace, take_bytes, take_filled, take_floats, take_indices,
)

# No group outgrows this share of the graph, so that the coarsest level can still be balanced.
cdef float MAX_GROUP_SHARE = 0.03
# Coarsening ends when a level keeps more than this share of its vertices.
cdef double STALL = 0.9
# Costs are whole numbers, so a perimeter is counted in this many parts of a mean tie.
cdef double PERIMETER_PARTS = 16
# A free vertex ties its neighbours by this share of a mean cost, so that it still joins a group.
cdef float LEAST_TIE = 1e-3
# Without `eager`, a vertex joins a group only where no neighbour is single.
cdef float RELUCTANCE = 1e-6

cdef enum:
    # Vertices are visited at random within runs of this length: random enough, and kind to the cache.
    RUN = 256
    # Rows are copied in chunks of this length, which most of them fit in.
    CHUNK = 16

# Kept at a group's first vertex, or at a vertex that is still single.
cdef struct Group:
    float bulk
    float appeal


cdef int weigh(Workspace space, Level* level, bint by_degree) except -1 nogil:
    """Give a graph the ties and the bulk that coarsening starts from."""
    cdef int32_t n = level.n, v, e
    cdef float* bulk = take_floats(space, n)
    cdef float* ties
    cdef float* dearness
    cdef float unit = n / <double>max(level.total_size, 1), mean_degree
    cdef int64_t total = 0, unlike = 0
    for v in range(n):
        bulk[v] = level.sizes[v] * unit + 1
        total += level.costs[v]
        unlike |= level.costs[v] ^ level.costs[0]
    level.bulk, level.ties = bulk, NULL
    if unlike or by_degree:
        ties, dearness = take_floats(space, level.indptr[n]), take_floats(space, n)
        unit, mean_degree = n / <double>max(total, 1), level.indptr[n] / <double>max(n, 1)
        for v in range(n):
            dearness[v] = level.costs[v] * unit + LEAST_TIE
            if by_degree:
                dearness[v] *= mean_degree / max(level.indptr[v + 1] - level.indptr[v], 1)
        for v in range(n):
            for e in range(level.indptr[v], level.indptr[v + 1]):
                ties[e] = min(dearness[v], dearness[level.indices[e]])
        level.ties = ties
    return 0


cdef Level* coarsen(
    Workspace space, Level* level, int32_t vertices, bint eager, bint by_perimeter, const int8_t* blocks
) except NULL nogil:
    """The last of the levels that lead down to about `vertices`. No group holds two values of `blocks`.

    A group's cost is its members' total, or `by_perimeter` its ties to other groups: a guess at the cost of
    cutting through it, which sees a bottleneck in a large group. `eager` lets a vertex join a group as
    readily as pair up, for fewer levels.
    """
    cdef int32_t* group_of
    cdef int32_t groups, v
    cdef double bulk = 0
    for v in range(level.n if level.n > vertices else 0):
        bulk += level.bulk[v]
    while level.n > vertices:
        group_of = take_indices(space, level.n)
        groups = group(space, level, group_of, MAX_GROUP_SHARE * bulk, 1 if eager else RELUCTANCE, blocks)
        if groups > STALL * level.n:
            break
        level = contract(space, level, group_of, groups)
        if by_perimeter:
            price_perimeters(level)
        if blocks:
            blocks = carry_up(space, level, blocks)
    return level


cdef int32_t group(
    Workspace space, const Level* level, int32_t* group_of, float max_bulk, float joining,
    const int8_t* blocks,
) except -1 nogil:
    """Each single vertex joins the neighbour to which it is tied most for that neighbour's group's bulk."""
    cdef Mark mark = space.top
    cdef int32_t n = level.n, count = 0, start = 0, length, i, j, v, best
    cdef int32_t* first = take_indices(space, n)
    cdef Group* groups = <Group*>space.take(n, sizeof(Group))
    cdef int32_t[RUN] visit
    cdef uint64_t bits = 0
    for v in range(n):
        first[v], group_of[v], groups[v] = v, -1, Group(level.bulk[v], 1 / level.bulk[v])
    while start < n:
        space.check()
        length = min(<int32_t>RUN, n - start)
        for i in range(length):
            bits = bits >> 16 if i & 3 else random_bits(&space.random)
            visit[i], j = 0, ((bits & 0xFFFF) * (i + 1)) >> 16
            visit[i] = visit[j]
            visit[j] = start + i
        start += length
        for i in range(length):
            v = visit[i]
            if group_of[v] >= 0:
                continue
            best = best_group(level, v, first, groups, max_bulk, blocks, random_bits(&space.random))
            j = group_of[best] < 0
            group_of[best] = count if j else group_of[best]
            count += j
            group_of[v], first[v] = group_of[best], best
            groups[best].bulk += level.bulk[v] if best != v else 0
            groups[best].appeal = joining / groups[best].bulk
    space.release(mark)
    return count


cdef inline int32_t best_group(
    const Level* level, int32_t v, const int32_t* first, const Group* groups, float max_bulk,
    const int8_t* blocks, uint64_t noise,
) noexcept nogil:
    """The first vertex of the group for v, or v. A rating's bits order it, so that nothing branches."""
    cdef uint64_t best = <uint64_t>1 << 32 | v
    cdef float room = max_bulk - level.bulk[v], rating
    cdef uint32_t bits
    cdef int32_t e, u
    for e in range(level.indptr[v], level.indptr[v + 1]):
        u = first[level.indices[e]]
        noise = (noise >> 5) | (noise << 59)
        rating = groups[u].appeal * <float>(128 + <int32_t>(noise & 31))
        if level.ties:
            rating *= level.ties[e]
        memcpy(&bits, &rating, 4)
        bits *= groups[u].bulk <= room
        if blocks:
            bits *= blocks[u] == blocks[v]
        best = max(best, <uint64_t>bits << 32 | u)
    return <int32_t><uint32_t>best


cdef Level* contract(Workspace space, Level* fine, const int32_t* group_of, int32_t groups) except NULL nogil:
    """The level whose vertices are these groups."""
    cdef int32_t arcs = fine.indptr[fine.n], used = 0, g, h, v, e, i, row, count
    cdef Level* level = <Level*>space.take(1, sizeof(Level))
    cdef int32_t* indptr = take_indices(space, groups + 1)
    cdef int64_t* costs = <int64_t*>take_filled(space, groups, 8, 0)
    cdef int64_t* sizes = <int64_t*>take_filled(space, groups, 8, 0)
    cdef float* bulk = <float*>take_filled(space, groups, 4, 0)
    cdef int32_t* heads = take_indices(space, arcs + 1)
    cdef float* ties = take_floats(space, arcs)
    cdef Mark mark = space.top
    # For each group: the last row that met it, and that row's ties to it.
    cdef int32_t* met_by = <int32_t*>take_filled(space, groups, 4, -1)
    cdef float* sums = <float*>take_filled(space, groups, 4, 0)
    cdef int32_t* ends = <int32_t*>take_filled(space, groups + 1, 4, 0)
    cdef int32_t* members = take_indices(space, fine.n)
    cdef int32_t* row_heads = take_indices(space, arcs + CHUNK)
    cdef float* row_ties = take_floats(space, arcs + CHUNK)
    for v in range(fine.n):
        g = group_of[v]
        ends[g + 1] += 1
        costs[g] += fine.costs[v]
        sizes[g] += fine.sizes[v]
        bulk[g] += fine.bulk[v]
    for g in range(groups):
        ends[g + 1] += ends[g]
    for v in range(fine.n):
        members[ends[group_of[v]]] = v
        ends[group_of[v]] += 1
    indptr[0] = 0
    for g in range(groups):
        if g % RUN == 0:
            space.check()
        row, count, met_by[g] = used, 0, g
        for i in range(ends[g - 1] if g else 0, ends[g]):
            count += copy_row(fine, members[i], row_heads + count, row_ties + count)
        for e in range(count):
            row_heads[e] = group_of[row_heads[e]]
        for e in range(count):
            h = heads[used] = row_heads[e]
            used += met_by[h] != g
            met_by[h] = g
            sums[h] += row_ties[e] if fine.ties else 1
        for e in range(row, used):
            ties[e], sums[heads[e]] = sums[heads[e]], 0
        sums[g] = 0
        indptr[g + 1] = used
    space.release(mark)
    level[0] = Level(
        groups, indptr, heads, costs, sizes, fine.total_size, ties, bulk, fine, group_of, fine.depth + 1
    )
    return level


cdef inline int32_t copy_row(const Level* level, int32_t v, int32_t* heads, float* ties) noexcept nogil:
    """Returns the row's length. A group's rows are joined first, as each loop's end costs a wrong guess."""
    cdef int32_t first = level.indptr[v], length = level.indptr[v + 1] - first
    if length <= CHUNK and first + CHUNK <= level.indptr[level.n]:
        memcpy(heads, level.indices + first, 4 * CHUNK)
        if level.ties:
            memcpy(ties, level.ties + first, 4 * CHUNK)
    else:
        memcpy(heads, level.indices + first, 4 * <size_t>length)
        if level.ties:
            memcpy(ties, level.ties + first, 4 * <size_t>length)
    return length


cdef void price_perimeters(Level* level) noexcept nogil:
    cdef int32_t v, e
    cdef double perimeter
    for v in range(level.n):
        perimeter = 0
        for e in range(level.indptr[v], level.indptr[v + 1]):
            perimeter += level.ties[e]
        (<int64_t*>level.costs)[v] = <int64_t>ceil(PERIMETER_PARTS * perimeter)


cdef const int8_t* carry_up(Workspace space, const Level* level, const int8_t* fine) except NULL nogil:
    """Carry values that are constant on each group up to this level."""
    cdef int8_t* coarse = take_bytes(space, level.n)
    cdef int32_t v
    for v in range(level.finer.n):
        coarse[level.group_of[v]] = fine[v]
    return coarse
