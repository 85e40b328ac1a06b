"""Copy a piece out of the graph with its halo, and write its new order back.

The halo is the piece's neighbours, as in Pellegrini, Roman and Amestoy's halo minimum degree. They lie in the
separators above it, or in later stages. So however they move while it is ordered, they stay out of its range,
and pieces can be ordered side by side.
"""

# The graph that is being ordered, and the order so far. A vertex's cost is the rows that it stands for.
# One with no rows is a *clique*: it stands for edges among all its neighbours, none of which is a clique.
# `node_ends` marks the last position of each separator and each leaf.
cdef struct Layout:
    CsrGraph graph
    int32_t* order
    int32_t* position
    int8_t* node_ends

# The n vertices at a range of positions, numbered from 0, and their `halo` other neighbours, numbered from n.
cdef struct HaloGraph:
    # The edges among the n. Its costs go on past them, to the halo's.
    CsrGraph graph
    int32_t halo
    const int32_t* halo_indptr
    const int32_t* halo_indices
    # Where the range starts, and the whole graph's vertex for each of the n.
    int32_t start
    const int32_t* vertices


cdef int extract(
    Workspace space, const Layout* layout, int32_t start, int32_t stop, HaloGraph* piece
) except -1 nogil:
    cdef CsrGraph whole = layout.graph
    cdef int32_t n = stop - start, arcs = 0, inner = 0, outer = 0, i, v, e, at, is_inside
    cdef const int32_t* order = layout.order + start
    cdef const int32_t* position = layout.position
    for i in range(n):
        arcs += degree(&whole, order[i])
    cdef int32_t* indices = take_indices(space, arcs + 1)
    cdef int32_t* halo_indices = take_indices(space, arcs + 1)
    cdef int32_t* indptr = take_indices(space, n + 1)
    cdef int32_t* halo_indptr = take_indices(space, n + 1)
    for i in range(n):
        v, indptr[i], halo_indptr[i] = order[i], inner, outer
        prefetch(whole.indices + whole.indptr[order[min(i + LOOKAHEAD, n - 1)]])
        for e in range(whole.indptr[v], whole.indptr[v + 1]):
            at = position[whole.indices[e]] - start
            is_inside = <uint32_t>at < <uint32_t>n
            indices[inner], halo_indices[outer] = at, whole.indices[e]
            inner += is_inside
            outer += 1 - is_inside
    indptr[n], halo_indptr[n] = inner, outer
    cdef int32_t* vertices = take_indices(space, n + outer)
    memcpy(vertices, order, n * sizeof(int32_t))
    cdef int32_t halo = number_halo(space, halo_indices, outer, n, vertices)
    cdef int64_t* rows = take_amounts(space, n + halo)
    for i in range(n + halo):
        rows[i] = whole.costs[vertices[i]]
    cdef CsrGraph graph = CsrGraph(n, indptr, indices, rows, NULL, 0)
    piece[0] = HaloGraph(graph, halo, halo_indptr, halo_indices, start, vertices)
    return space.check_stop()


cdef int32_t number_halo(
    Workspace space, int32_t* heads, int32_t arcs, int32_t n, int32_t* vertices
) except -1 nogil:
    """Replace the vertices in `heads` by numbers from n on, which `vertices` maps back. Returns their count.

    A hash table keeps the work in proportion to the piece, where an array would be as long as the graph.
    """
    cdef Mark mark = space.top
    cdef int32_t count = n, bits = 1, e
    cdef uint32_t slot
    while (<int64_t>1 << bits) < 2 * <int64_t>arcs:
        bits += 1
    cdef int32_t* table = <int32_t*>take_filled(space, <size_t>1 << bits, 4, -1)
    for e in range(arcs):
        slot = <uint32_t>(<uint32_t>heads[e] * 0x9E3779B1U) >> (32 - bits)
        while table[slot] >= 0 and vertices[table[slot]] != heads[e]:
            slot = (slot + 1) & ((<uint32_t>1 << bits) - 1)
        if table[slot] < 0:
            table[slot], vertices[count] = count, heads[e]
            count += 1
        heads[e] = table[slot]
    space.release(mark)
    return count - n


cdef int64_t rows_in(const HaloGraph* piece, int32_t start, int32_t stop) noexcept nogil:
    """Those that this range of its vertices stands for."""
    cdef int64_t total = 0, rows
    for rows in piece.graph.costs[start:stop]:
        total += rows
    return total


cdef void arrange(Layout* layout, const HaloGraph* piece, const int32_t* sequence) noexcept nogil:
    """Put the piece's vertices into its range in this sequence, as one leaf of the tree."""
    cdef int32_t n = piece.graph.n, i, v, at
    for i in range(n):
        v, at = piece.vertices[sequence[i]], piece.start + i
        layout.order[at], layout.position[v] = v, at
        layout.node_ends[at] = i == n - 1
    if CHECKED:
        for at in range(piece.start, piece.start + n):
            require(layout.position[layout.order[at]] == at, "an order has each vertex once")
