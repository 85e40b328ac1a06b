from libc.stdint cimport int32_t

from balsep_cli.solver.bisect._level cimport Cut, Level
from balsep_cli.solver.bisect._workspace cimport Workspace

cdef int descend_edges(Workspace space, const Level* level, Cut* cut, int32_t patience) except -1 nogil
cdef void cut_one_shore(const Level* level, Cut* cut) noexcept nogil
