from libc.stdint cimport int32_t

from balsep_cli.ordering._piece cimport Piece
from balsep_cli.solver.bisect._workspace cimport Workspace

cdef int order_by_cardinality(Workspace space, const Piece* piece, int32_t* sequence) except -1 nogil
