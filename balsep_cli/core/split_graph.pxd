"""The numbering of the split graph, which turns capacities on vertices into capacities on arcs.

Vertex v becomes an arc from its entry, node 2v, to its exit, node 2v + 1. An edge becomes two arcs without a
limit, each from one end's exit to the other's entry.
"""

from libc.stdint cimport int32_t

cdef enum:
    ENTRY = 0
    EXIT = 1


cdef inline int32_t node_of(int32_t v, int32_t end) noexcept nogil:
    return 2 * v + end


cdef inline int32_t entry_of(int32_t v) noexcept nogil:
    return 2 * v


cdef inline int32_t exit_of(int32_t v) noexcept nogil:
    return 2 * v + 1


cdef inline int32_t vertex_of(int32_t node) noexcept nogil:
    return node >> 1


cdef inline int32_t end_of(int32_t node) noexcept nogil:
    """ENTRY or EXIT."""
    return node & 1


cdef inline int32_t other_end(int32_t node) noexcept nogil:
    return node ^ 1
