from libc.stdint cimport int8_t, int32_t, int64_t

from balsep_cli.solver.bisect._workspace cimport Workspace
from balsep_cli.solver.branch._state cimport Net

cdef enum:
    STUCK = 0x3FFFFFFF  # the label of a node with no way to the sinks

cdef struct Junction:
    int64_t waiting[2]  # at the entry, and at the exit
    int64_t room
    int64_t through

cdef struct Drain:
    const Net* net
    Junction* junctions
    int64_t* supplies
    int64_t* flows  # for each arc, from its tail's exit to its head's entry
    int32_t* labels  # for each node, at most its distance from the sinks
    int32_t* order
    int32_t* queue
    int8_t* marks
    int32_t first
    int32_t last
    int64_t value
    int64_t work
    bint is_empty

cdef int take_drain(Workspace space, Drain* self, const Net* net, int64_t* flows) except -1 nogil
cdef void load(
    Drain* self, const int8_t* state, const int64_t* capacities, int8_t side, int64_t price
) noexcept nogil
cdef int drain(Workspace space, Drain* self, int64_t enough, bint gives_up) except -1 nogil
cdef void withdraw(Drain* self) noexcept nogil
