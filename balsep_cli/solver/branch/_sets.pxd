from libc.stdint cimport int8_t, int32_t

from balsep_cli.solver.bisect._workspace cimport Workspace
from balsep_cli.solver.branch._paths cimport Paths, Walker

cdef int deal(
    Workspace space, Walker* walker, const int8_t* state, Paths* paths, int32_t sets
) except -1 nogil
