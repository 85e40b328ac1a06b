from libc.stdint cimport int32_t

from balsep_cli.ordering._piece cimport Cost, Piece
from balsep_cli.solver.bisect._workspace cimport Workspace

cdef enum:
    LEAST_FILL = 0
    LEAST_DEGREE = 1

cdef int order_greedily(
    Workspace space, const Piece* piece, int32_t given, int32_t rule, int32_t* sequence, Cost* cost
) except -1 nogil
