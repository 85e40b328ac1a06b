from libc.stdint cimport int32_t

from balsep_cli.solver.bisect._level cimport Cut, Level
from balsep_cli.solver.bisect._workspace cimport Workspace

cdef int descend(
    Workspace space, const Level* level, Cut* cut, int32_t patience, int32_t idle_passes
) except -1 nogil
