from libc.stdint cimport int8_t, int32_t, int64_t

from balsep_cli.solver.bisect._workspace cimport Workspace

cdef enum:
    FREE = 2
    TERMINAL = -1
    ORPHAN = -2

# The flow on one edge, from the exit `ends[1]` to the entry `ends[0]`. It is in a list at each.
cdef struct Stream:
    int32_t ends[2]
    int32_t following[2]
    int64_t amount

cdef struct Node:
    int64_t room  # what may still go from here to the vertex's other node
    int32_t streams  # the first in its list, or -1
    int32_t parent  # a node, TERMINAL or ORPHAN
    int32_t stamp  # when `depth` was last known to be right
    int32_t depth
    int32_t next_active
    int32_t sealed  # the caller's count of piercings when this became a terminal
    int8_t tree
    int8_t active
    int8_t listed  # bit s: in side s's list of nodes that are not yet terminals

cdef struct SearchTrees:
    # Vertex k's row of `heads` starts at `rows[k]`. It holds k's own entry node, then its neighbours'.
    int32_t* rows
    int32_t* heads
    int64_t* sizes
    Node* nodes
    Stream* streams
    int32_t streams_made
    int32_t spare_stream
    int32_t* scratch
    int32_t* orphans
    int32_t orphan_count
    # The nodes that joined each tree since the caller last emptied this list.
    int32_t* fresh[2]
    int32_t fresh_count[2]
    # Size held by a side for certain, and that plus the size of its cut.
    int64_t held[2]
    int64_t touched[2]
    int64_t value
    int64_t max_value
    int64_t work
    int64_t max_work
    int32_t first_active
    int32_t last_active
    int32_t clock
    const int32_t* stop

cdef int take_trees(Workspace space, SearchTrees* self, int32_t vertices, int64_t slots) except -1 nogil
cdef void make_terminal(SearchTrees* self, int32_t x, int32_t s) noexcept nogil
cdef void prefill(SearchTrees* self, int32_t vertices, const int32_t* heights) noexcept nogil
cdef bint saturate(SearchTrees* self) noexcept nogil
