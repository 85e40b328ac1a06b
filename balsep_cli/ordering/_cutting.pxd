from libc.stdint cimport int32_t

from balsep_cli.ordering._piece cimport Piece
from balsep_cli.solver.bisect._level cimport Cut, Level
from balsep_cli.solver.bisect._workspace cimport Workspace

cdef int view_piece(Workspace space, const Piece* piece, double halo_share, Level* graph) except -1 nogil
cdef int aim_cut(Workspace space, const Level* graph, int32_t balance, Cut* cut) except -1 nogil
