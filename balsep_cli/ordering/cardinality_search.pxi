"""Tarjan and Yannakakis's maximum cardinality search, which finds an order with no fill if there is one."""


cdef int order_by_cardinality(Workspace space, const HaloGraph* piece, int32_t* sequence) except -1 nogil:
    """From the end on, place the vertex with the most neighbours that are placed. The halo is placed."""
    cdef int32_t most = piece.graph.n + piece.halo, at, v, u
    # `most` less a vertex's placed neighbours, or -1 once it is placed itself.
    cdef int32_t* lacking = take_indices(space, piece.graph.n)
    cdef Buckets queue
    take_buckets(space, &queue, piece.graph.n, most)
    for v in range(piece.graph.n):
        lacking[v] = most - (piece.halo_indptr[v + 1] - piece.halo_indptr[v])
        bucket_insert(&queue, v, lacking[v])
    for at in range(piece.graph.n - 1, -1, -1):
        v = sequence[at] = bucket_pop(&queue)
        lacking[v] = -1
        for u in piece.graph.indices[piece.graph.indptr[v]:piece.graph.indptr[v + 1]]:
            if lacking[u] >= 0:
                lacking[u] -= 1
                bucket_remove(&queue, u)
                bucket_insert(&queue, u, lacking[u])
    return 0
