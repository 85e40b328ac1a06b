cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t

cdef enum:
    FREE = 2
    TERMINAL = -1
    ORPHAN = -2

cdef packed struct Arc:
    int32_t head
    int32_t sister
    int64_t residual

cdef packed struct Node:
    int32_t first
    int32_t last
    int32_t parent  # the arc to the parent, TERMINAL or ORPHAN
    int32_t stamp  # when `depth` was last known to be right
    int32_t depth
    int32_t next_active
    int32_t next_orphan
    int8_t tree
    int8_t active
    int8_t listed  # bit s: in side s's list of nodes that are not yet terminals
    int8_t padding


@cython.final
cdef class SearchTrees:
    cdef const int32_t[::1] stop
    cdef Arc[::1] arcs
    cdef Node[::1] nodes
    cdef int64_t[::1] sizes
    # The nodes that joined each tree since the caller last emptied this list.
    cdef int32_t[:, ::1] fresh
    cdef int32_t fresh_count[2]
    # Size held by a side for certain, and that plus the size of its cut.
    cdef int64_t held[2]
    cdef int64_t touched[2]
    cdef int64_t value, max_value, work, max_work
    cdef int32_t first_active, last_active, first_orphan, last_orphan, clock

    cdef int add_arc(self, int32_t x, int32_t y, int64_t capacity) except -1 nogil
    cdef inline int account(self, int32_t x, int32_t s, int32_t sign) except -1 nogil
    cdef int attach(self, int32_t x, int32_t s, int32_t arc, int32_t stamp, int32_t depth) except -1 nogil
    cdef inline int activate(self, int32_t x) except -1 nogil
    cdef inline int orphan(self, int32_t x) except -1 nogil
    cdef inline int32_t outward(self, int32_t a, int32_t s) except -1 nogil
    cdef int saturate(self) except -1 nogil
    cdef inline bint is_shortcut(self, Node* parent, Node* child) noexcept nogil
    cdef inline int out_of_time(self) except -1 nogil
    cdef int augment(self, int32_t bridge) except -1 nogil
    cdef inline int push(self, int32_t a, int64_t amount) except -1 nogil
    cdef int adopt_orphans(self) except -1 nogil
    cdef inline int32_t depth_of(self, int32_t start) except -1 nogil
    cdef int release(self, int32_t x) except -1 nogil
