from balsep_cli.solver.bisect._level cimport Cut, Level
from balsep_cli.solver.bisect._workspace cimport Workspace

cdef int recut_band(
    Workspace space, const Level* level, Cut* cut, double width, double reach, double patience
) except -1 nogil
