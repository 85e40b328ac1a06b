from libc.stdint cimport int32_t, int64_t

from balsep_cli.solver.bisect._workspace cimport Workspace

# The graph that is being ordered, and the order so far. A vertex stands for `weights[v]` rows.
# Where a node of the separator tree ends at position p, `subtree[p]` is where its subtree starts, else -1.
cdef struct Layout:
    const int32_t* indptr
    const int32_t* indices
    const int64_t* weights
    int32_t* order
    int32_t* position
    int32_t* subtree

# The n vertices at a range of positions, numbered from 0, and their `halo` other neighbours, numbered from n.
# The rows of `indices` hold the neighbours in the piece, and those of `rim` the ones in the halo.
cdef struct Piece:
    int32_t n
    int32_t halo
    int32_t* indptr
    int32_t* indices
    int32_t* rimptr
    int32_t* rim
    int64_t* weights
    # Where the piece starts, and the graph's vertex for each of its own.
    int32_t start
    int32_t* vertices

# Of some columns of the factor: the sum of their counts, and of their squares.
cdef struct Cost:
    double nonzeros
    double flops

cdef int extract(
    Workspace space, const Layout* layout, int32_t start, int32_t stop, Piece* piece
) except -1 nogil
cdef void arrange(Layout* layout, const Piece* piece, const int32_t* sequence) noexcept nogil
