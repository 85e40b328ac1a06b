"""Copy a piece out of the graph, and write its new order back.

A piece's neighbours lie in the separators above it, which stay put while it is ordered. So pieces that are
ordered side by side never read what another writes.
"""

from libc.stdint cimport int32_t, int64_t, uint32_t

from balsep_cli._prefetch cimport prefetch
from balsep_cli.solver.bisect._workspace cimport Mark, Workspace, take_amounts, take_filled, take_indices

cdef enum:
    LOOKAHEAD = 8


cdef int extract(
    Workspace space, const Layout* layout, int32_t start, int32_t stop, Piece* piece
) except -1 nogil:
    cdef int32_t n = stop - start, arcs = 0, inner = 0, outer = 0, i, v, e, at, inside
    cdef const int32_t* order = layout.order + start
    cdef const int32_t* position = layout.position
    for i in range(n):
        arcs += layout.indptr[order[i] + 1] - layout.indptr[order[i]]
    cdef int32_t* indices = take_indices(space, arcs + 1)
    cdef int32_t* rim = take_indices(space, arcs + 1)
    piece.n, piece.halo, piece.indices, piece.rim, piece.start = n, 0, indices, rim, start
    piece.indptr, piece.rimptr = take_indices(space, n + 1), take_indices(space, n + 1)
    piece.vertices = take_indices(space, n)
    for i in range(n):
        v, piece.indptr[i], piece.rimptr[i] = order[i], inner, outer
        prefetch(layout.indices + layout.indptr[order[min(i + LOOKAHEAD, n - 1)]])
        for e in range(layout.indptr[v], layout.indptr[v + 1]):
            at = position[layout.indices[e]] - start
            inside = <uint32_t>at < <uint32_t>n
            indices[inner], rim[outer] = at, layout.indices[e]
            inner += inside
            outer += 1 - inside
    piece.indptr[n], piece.rimptr[n], piece.weights = inner, outer, take_amounts(space, n + outer)
    for i in range(n):
        piece.vertices[i], piece.weights[i] = order[i], layout.weights[order[i]]
    number_halo(space, piece, layout.weights)
    return space.check()


cdef int number_halo(Workspace space, Piece* piece, const int64_t* weights) except -1 nogil:
    """Replace the graph's vertices in `rim` by the halo's numbers, through a hash table."""
    cdef Mark mark = space.top
    cdef int32_t arcs = piece.rimptr[piece.n], bits = 1, e, v
    cdef uint32_t slot
    while (<int64_t>1 << bits) < 2 * <int64_t>arcs:
        bits += 1
    cdef int32_t* table = <int32_t*>take_filled(space, <size_t>1 << bits, 4, -1)
    cdef int32_t* vertex = take_indices(space, arcs)
    for e in range(arcs):
        v = piece.rim[e]
        slot = <uint32_t>(<uint32_t>v * 0x9E3779B1U) >> (32 - bits)
        while table[slot] >= 0 and vertex[table[slot]] != v:
            slot = (slot + 1) & ((<uint32_t>1 << bits) - 1)
        if table[slot] < 0:
            table[slot], vertex[piece.halo], piece.weights[piece.n + piece.halo] = piece.halo, v, weights[v]
            piece.halo += 1
        piece.rim[e] = piece.n + table[slot]
    space.release(mark)
    return 0


cdef void arrange(Layout* layout, const Piece* piece, const int32_t* sequence) noexcept nogil:
    """Put the piece's vertices into its range in this sequence, as one leaf of the tree."""
    cdef int32_t i, v, at
    for i in range(piece.n):
        v, at = piece.vertices[sequence[i]], piece.start + i
        layout.order[at], layout.position[v] = v, at
        layout.subtree[at] = piece.start if i == piece.n - 1 else -1
