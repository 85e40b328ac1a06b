from libc.stdint cimport int8_t, int32_t

from balsep_cli.solver.bisect._level cimport Level
from balsep_cli.solver.bisect._workspace cimport Workspace

cdef int weigh(Workspace space, Level* level, bint by_degree) except -1 nogil
cdef Level* coarsen(
    Workspace space, Level* level, int32_t vertices, bint eager, bint by_perimeter, const int8_t* blocks
) except NULL nogil
cdef Level* contract(Workspace space, Level* fine, const int32_t* group_of, int32_t groups) except NULL nogil
