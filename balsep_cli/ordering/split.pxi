"""Take a separator out of a piece: list the components that are left, and order the separator after them.

However a component is ordered, it leaves one clique on its neighbours. So the separator's order and cost are
known before the components' are.
"""

# A piece's vertices in their new order: its components, then its separator.
# Component k is sequence[ends[k]] to sequence[ends[k + 1] - 1].
cdef struct Split:
    int32_t* sequence
    int32_t* ends
    int32_t components
    FactorCost cost


cdef int split_piece(
    Workspace space, const HaloGraph* piece, const int8_t* labels, Split* split
) except -1 nogil:
    """Only the label SEPARATOR counts. The split's arrays stay in the workspace."""
    cdef int32_t n = piece.graph.n, count = 0, i, v
    split[0] = Split(take_indices(space, n + 1), take_indices(space, n + 1), 0, NO_COST)
    cdef Mark mark = space.top
    # Each vertex's number in the contracted piece: first the components, then the separator's vertices.
    cdef int32_t* number = take_indices(space, n)
    for v in range(n):
        number[v] = EXCLUDED if labels[v] == SEPARATOR else UNSEEN
    split.components = label_components(&piece.graph, number, ComponentList(split.sequence, split.ends, NULL))
    cdef int32_t inside = split.ends[split.components]
    if inside == n:
        # The caller's numbering is kind to the cache, which a search through long rows is not.
        list_in_order(space, number, n, split)
    cdef int32_t* separator = take_indices(space, n - inside)
    cdef int32_t* sequence = take_indices(space, split.components + n - inside)
    cdef HaloGraph contracted
    for v in range(n):
        if labels[v] == SEPARATOR:
            number[v], separator[count], split.sequence[inside + count] = split.components + count, v, v
            count += 1
    if count:
        contract_components(space, piece, number, split, separator, count, &contracted.graph)
        contract_halo_rows(space, piece, split, &contracted)
        order_greedily(space, &contracted, LEAST_FILL, sequence, &split.cost)
    for i in range(count):
        split.sequence[inside + i] = separator[sequence[split.components + i] - split.components]
    space.release(mark)
    return 0


cdef int list_in_order(Workspace space, const int32_t* component_of, int32_t n, Split* split) except -1 nogil:
    cdef int32_t* used = take_indices(space, split.components)
    cdef int32_t v
    memcpy(used, split.ends, split.components * sizeof(int32_t))
    for v in range(n):
        split.sequence[used[component_of[v]]] = v
        used[component_of[v]] += 1
    return 0


cdef int contract_components(
    Workspace space, const HaloGraph* piece, const int32_t* number, const Split* split,
    const int32_t* separator, int32_t count, CsrGraph* contracted,
) except -1 nogil:
    """A clique for each component, then the separator's `count` vertices."""
    cdef const CsrGraph* graph = &piece.graph
    cdef int32_t components = split.components, n = components + count, arcs = 0, i, k, v, e, used
    for i in range(count):
        arcs += degree(graph, separator[i])
    cdef int32_t* indptr = <int32_t*>take_filled(space, n + 2, 4, 0)
    cdef int32_t* indices = take_indices(space, 2 * <size_t>arcs)
    cdef int64_t* rows = take_amounts(space, n + piece.halo)
    cdef int32_t* met_by = <int32_t*>take_filled(space, components, 4, -1)
    # The components' rows are the transpose of the separator's, so they are counted first.
    for i in range(count):
        for e in range(graph.indptr[separator[i]], graph.indptr[separator[i] + 1]):
            k = number[graph.indices[e]]
            if k < components and met_by[k] != i:
                met_by[k] = i
                indptr[k + 2] += 1
    # indptr[k + 1] is now made the start of row k, and moves to its end as the row is filled.
    for k in range(components):
        indptr[k + 2] += indptr[k + 1]
        met_by[k], rows[k] = -1, 0
    used = indptr[components + 1]
    for i in range(count):
        v = separator[i]
        for e in range(graph.indptr[v], graph.indptr[v + 1]):
            k = number[graph.indices[e]]
            if k < components and met_by[k] != i:
                met_by[k], indices[used], indices[indptr[k + 1]] = i, k, components + i
                indptr[k + 1] += 1
                used += 1
        for e in range(graph.indptr[v], graph.indptr[v + 1]):
            if number[graph.indices[e]] >= components:
                indices[used] = number[graph.indices[e]]
                used += 1
        indptr[components + i + 1], rows[components + i] = used, graph.costs[v]
    memcpy(rows + n, graph.costs + graph.n, piece.halo * sizeof(int64_t))
    contracted[0] = CsrGraph(n, indptr, indices, rows, NULL, 0)
    return 0


cdef int contract_halo_rows(
    Workspace space, const HaloGraph* piece, const Split* split, HaloGraph* contracted
) except -1 nogil:
    """Each contracted vertex gets its members' neighbours in the halo, once each."""
    cdef int32_t n = contracted.graph.n, used = 0, i = 0, k, v, e, h, members_end
    cdef int32_t* indptr = take_indices(space, n + 1)
    cdef int32_t* indices = take_indices(space, piece.halo_indptr[piece.graph.n])
    cdef int32_t* met_by = <int32_t*>take_filled(space, piece.halo, 4, -1)
    for k in range(n):
        indptr[k], members_end = used, split.ends[k + 1] if k < split.components else i + 1
        while i < members_end:
            v = split.sequence[i]
            for e in range(piece.halo_indptr[v], piece.halo_indptr[v + 1]):
                h = piece.halo_indices[e] - piece.graph.n
                indices[used] = n + h
                used += met_by[h] != k
                met_by[h] = k
            i += 1
    indptr[n] = used
    contracted[0] = HaloGraph(contracted.graph, piece.halo, indptr, indices, 0, NULL)
    return 0
