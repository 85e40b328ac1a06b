from libc.stdint cimport int8_t, int32_t

from balsep_cli.ordering._piece cimport Cost, Piece
from balsep_cli.solver.bisect._workspace cimport Workspace

# A piece's vertices in their new order: its parts, then its separator. Part k ends before `ends[k]`.
cdef struct Split:
    int32_t* sequence
    int32_t* ends
    int32_t parts
    Cost cost

cdef int split_piece(Workspace space, const Piece* piece, const int8_t* labels, Split* split) except -1 nogil
