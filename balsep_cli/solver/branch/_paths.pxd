from libc.stdint cimport int32_t, int64_t, uint16_t

from balsep_cli.solver.bisect._workspace cimport Workspace
from balsep_cli.solver.branch._state cimport Net

# `worth` is the capacity of the vertices around it.
cdef struct Path:
    double worth
    int32_t* vertices
    int32_t length
    int32_t owner

cdef struct Paths:
    Path* each  # the worthiest first
    int32_t count
    int32_t most
    int32_t* unused  # where the next one's vertices go

cdef struct Walker:
    const Net* net
    int32_t* slots  # how many more paths each vertex can be on
    int32_t* seen
    int32_t* parents
    int32_t* depths
    int32_t* queue
    int32_t stamp
    int32_t found  # the length of the queue
    int64_t work

cdef int take_walker(Workspace space, Walker* self, const Net* net) except -1 nogil
cdef int find_paths(
    Workspace space, Walker* self, const int32_t* slots, int32_t sets, Paths* paths
) except -1 nogil
cdef void walk_rim(Walker* self, const Path* path) noexcept nogil
cdef int32_t approach(Walker* self, uint16_t* distances, int32_t* queue, int32_t count) noexcept nogil
