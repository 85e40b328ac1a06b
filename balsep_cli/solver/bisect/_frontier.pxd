from libc.stdint cimport int32_t

from balsep_cli.solver.bisect._level cimport Cut, Level
from balsep_cli.solver.bisect._workspace cimport Workspace

cdef int32_t best_frontier(Workspace space, const Level* level, Cut* cut, int32_t start) except -1 nogil
