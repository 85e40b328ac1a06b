from libc.stdint cimport int32_t

from balsep_cli.solver.bisect._level cimport Level
from balsep_cli.solver.bisect._workspace cimport Workspace

cdef Level* merge_alike(Workspace space, Level* graph) except NULL nogil
cdef int32_t group_twins(Workspace space, const Level* graph, int32_t* group_of) except -1 nogil
