"""What a dissection asks of the bisector: the sizes that it balances, and how much balance is worth."""

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from balsep_cli.ordering._piece cimport Piece
from balsep_cli.solver.bisect._level cimport Cut, Level
from balsep_cli.solver.bisect._workspace cimport Workspace, take_amounts, take_bytes, take_filled

# Sizes are whole numbers, so a row is this many.
cdef double ROW = 16
# The halo adds at most this many times a vertex's own size. Each cut then takes a fixed share of the rows
# away from either side, and the recursion stays shallow.
cdef double MOST_HALO = 15
# The usual balance, then one more even and one less: a side's largest share, and the leaning's strength.
cdef double[3] LIMITS = [0.75, 0.58, 0.87]
cdef double[3] LEANINGS = [1, 1, 0.7]


cdef int view_piece(Workspace space, const Piece* piece, double halo_share, Level* graph) except -1 nogil:
    """Each halo row counts `halo_share` times, divided among its neighbours, since it fills their columns."""
    cdef int64_t* sizes = take_amounts(space, piece.n)
    cdef int32_t* touching = <int32_t*>take_filled(space, piece.halo, 4, 0)
    cdef int32_t v, e
    cdef double rim
    memset(graph, 0, sizeof(Level))
    graph.n, graph.indptr, graph.indices = piece.n, piece.indptr, piece.indices
    graph.costs, graph.sizes = piece.weights, sizes
    for e in range(piece.rimptr[piece.n]):
        touching[piece.rim[e] - piece.n] += 1
    for v in range(piece.n):
        rim = 0
        for e in range(piece.rimptr[v], piece.rimptr[v + 1]):
            rim += piece.weights[piece.rim[e]] / <double>touching[piece.rim[e] - piece.n]
        sizes[v] = <int64_t>(ROW * (piece.weights[v] + min(halo_share * rim, MOST_HALO * piece.weights[v])))
        graph.total_size += sizes[v]
    return 0


cdef int aim_cut(Workspace space, const Level* graph, int32_t balance, Cut* cut) except -1 nogil:
    """Make a cut ready for the bisector, at the balance of this number."""
    memset(cut, 0, sizeof(Cut))
    cut.labels, cut.max_side = take_bytes(space, graph.n), <int64_t>(LIMITS[balance] * graph.total_size)
    cut.leaning = LEANINGS[balance] / graph.total_size / graph.total_size
    return 0
