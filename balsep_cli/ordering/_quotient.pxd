from libc.stdint cimport int32_t, int64_t, uint32_t

from balsep_cli.ordering._piece cimport Piece
from balsep_cli.solver.bisect._workspace cimport Workspace

# A variable is a set of rows that are still to be eliminated, or that are in the halo. An element is the
# clique that an elimination left. Both have a list in the store: an element's holds its variables, and a
# variable's holds `elements` elements and then the variables next to it.
cdef struct Node:
    int64_t start
    int32_t length
    int32_t elements
    int32_t weight  # a variable's rows, or those of an element's variables; 0 once it is gone
    int32_t stamp  # the last step that met it
    int32_t outside  # an element's weight outside the newest element, or a bound on a variable's degree
    uint32_t key  # a hash of a variable's list

cdef struct Quotient:
    int32_t n
    int32_t count
    Node* nodes
    int32_t* store
    # New elements' lists go from `used` on, and `made` names them in the order of the store.
    int64_t pool
    int64_t used
    int64_t capacity
    int32_t* made
    int32_t made_count
    # A variable's vertices, as a ring.
    int32_t* next_member
    # For each variable of the newest element: the pairs of its neighbours that older elements already join.
    float* joined
    int32_t* bins
    int32_t* next_in_bin
    int32_t step
    int64_t work

cdef int build_quotient(Workspace space, Quotient* self, const Piece* piece, int32_t given) except -1 nogil
cdef int32_t eliminate(Quotient* self, int32_t pivot) noexcept nogil
