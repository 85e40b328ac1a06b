"""Tarjan and Yannakakis's maximum cardinality search, which finds an order with no fill if there is one."""

from libc.stdint cimport int32_t

from balsep_cli.ordering._buckets cimport Buckets, dequeue, enqueue, pop_lowest, take_buckets
from balsep_cli.ordering._piece cimport Piece
from balsep_cli.solver.bisect._workspace cimport Workspace, take_indices


cdef int order_by_cardinality(Workspace space, const Piece* piece, int32_t* sequence) except -1 nogil:
    """From the end on, place the vertex with the most neighbours that are placed. The halo is placed."""
    cdef int32_t most = piece.n + piece.halo, at, v, u, e
    # `most` less a vertex's placed neighbours, or -1 once it is placed itself.
    cdef int32_t* lacking = take_indices(space, piece.n)
    cdef Buckets queue
    take_buckets(space, &queue, piece.n, most)
    for v in range(piece.n):
        lacking[v] = most - (piece.rimptr[v + 1] - piece.rimptr[v])
        enqueue(&queue, v, lacking[v])
    for at in range(piece.n - 1, -1, -1):
        v = sequence[at] = pop_lowest(&queue)
        lacking[v] = -1
        for e in range(piece.indptr[v], piece.indptr[v + 1]):
            u = piece.indices[e]
            if lacking[u] >= 0:
                lacking[u] -= 1
                dequeue(&queue, u)
                enqueue(&queue, u, lacking[u])
    return 0
