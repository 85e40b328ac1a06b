from libc.stdint cimport int8_t, int32_t, int64_t

from balsep_cli.solver.bisect._workspace cimport Workspace
from balsep_cli.solver.branch._drain cimport Drain
from balsep_cli.solver.branch._state cimport Net

# A partition that agrees with the state: what its free separator vertices cost, and one side's shares.
cdef struct Cut:
    int64_t cost
    int64_t shares

cdef struct Bounder:
    const Net* net
    int64_t limit  # a separator is wanted if it costs no more than this
    int64_t best  # the cost of the lightest known
    int8_t* best_labels
    Drain drain
    # The last bound: the side that it limits, its price, and what the state leaves of `limit`.
    int8_t side
    int64_t price
    int64_t slack
    # The cuts that kept it open, one with too large a side and one without, and the vertices between them.
    Cut wide
    Cut narrow
    bint is_tight  # whether the narrow cut came from a flow
    int8_t* inside_wide
    int8_t* between
    int64_t* gains

cdef int take_bounder(Workspace space, Bounder* self, const Net* net) except -1 nogil
cdef int audit(Bounder* self, const int8_t* state, const int64_t* capacities, int64_t paid) except -1 nogil
cdef int closes(Workspace space, Bounder* self, const int8_t* state, bint resumes) except -1 nogil
cdef int64_t least_gap(Workspace space, Bounder* self, const int8_t* state) except? -1 nogil
