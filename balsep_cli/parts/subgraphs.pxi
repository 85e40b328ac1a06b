"""Regions of neighbouring parts, and the subgraphs that groups of vertices induce."""


def subgraphs(Workspace space, problem, groups, int32_t count):
    cdef CsrGraph graph = view_problem(problem)
    cdef const int32_t* group_of = view_labels(&graph, groups, count)
    cdef int32_t g, v, i, e, u, used = 0, row = 0
    arrays = [np.zeros(length, np.int32) for length in (count + 2, graph.n + 1, graph.n + count + 1)]
    heads = np.empty(arc_count(&graph) + 1, np.int32)
    cdef int32_t[::1] ends = arrays[0], order = arrays[1], indptr = arrays[2], indices = heads
    cdef int32_t[::1] first_arc = np.zeros(count + 1, np.int32)
    cdef int32_t* place = take_indices(space, graph.n)
    with nogil:
        # A counting sort, after which group g is order[ends[g]:ends[g + 1]].
        for v in range(graph.n):
            ends[group_of[v] + 2] += group_of[v] >= 0
        for g in range(count):
            ends[g + 2] += ends[g + 1]
        for v in range(graph.n):
            if group_of[v] >= 0:
                order[ends[group_of[v] + 1]], place[v] = v, ends[group_of[v] + 1]
                ends[group_of[v] + 1] += 1
        for g in range(count):
            for i in range(ends[g], ends[g + 1]):
                for e in range(graph.indptr[order[i]], graph.indptr[order[i] + 1]):
                    u = graph.indices[e]
                    indices[used] = place[u] - ends[g]
                    used += group_of[u] == g
                row += 1
                indptr[row] = used - first_arc[g]
            first_arc[g + 1], row = used, row + 1
    found = []
    for g in range(count):
        vertices = arrays[1][ends[g]:ends[g + 1]]
        rows = arrays[2][ends[g] + g:ends[g + 1] + g + 1], heads[first_arc[g]:first_arc[g + 1]]
        amounts = problem.costs.take(vertices), problem.sizes.take(vertices)
        found.append((vertices, Problem(*rows, *amounts, problem.max_side)))
    return found


def form_regions(Workspace space, problem, labels, int64_t[::1] loads, int64_t capacity):
    cdef CsrGraph graph = view_problem(problem)
    cdef int32_t count = loads.shape[0], v, i, j, e
    cdef const int32_t* part_of = view_labels(&graph, labels, count)
    result = np.empty(graph.n, np.int32), np.arange(count + 1, dtype=np.int32)
    cdef int32_t[::1] region_of = result[0], parent = result[1]
    cdef Members members
    with nogil:
        take_members(space, &members, &graph, part_of)
        # In a random order of the separator's vertices, a long boundary is likely to come first.
        for i in range(members.count):
            j = i + random_below(&space.random, members.count - i)
            members.vertices[i], members.vertices[j] = members.vertices[j], members.vertices[i]
            merge_around(&graph, members.vertices[i], part_of, &parent[0], &loads[0], capacity)
        for i in range(count):
            parent[i] = find_root(&parent[0], i)
        for v in range(graph.n):
            region_of[v] = parent[part_of[v]] if part_of[v] >= 0 else REMOVED
        for i in range(members.count):
            v, j = members.vertices[i], REMOVED
            for e in range(graph.indptr[v], graph.indptr[v + 1]):
                j = max(j, region_of[graph.indices[e]])
            for e in range(graph.indptr[v], graph.indptr[v + 1]):
                j = j if region_of[graph.indices[e]] in (REMOVED, j) else REMOVED
            region_of[v] = j
    return result[0], result[1][:count]


cdef void merge_around(
    const CsrGraph* graph, int32_t v, const int32_t* part_of, int32_t* parent, int64_t* loads,
    int64_t capacity,
) noexcept nogil:
    """Merge the regions that touch v into the first of them, as far as they fit."""
    cdef int32_t first = REMOVED, u, root
    for u in graph.indices[graph.indptr[v]:graph.indptr[v + 1]]:
        if part_of[u] == REMOVED:
            continue
        root = find_root(parent, part_of[u])
        if first == REMOVED:
            first = root
        elif root != first and loads[first] + loads[root] <= capacity:
            parent[root] = first
            loads[first] += loads[root]
