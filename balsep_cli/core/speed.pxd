"""What keeps a loop from stalling on a cache miss or on a branch that cannot be predicted."""

from libc.stdint cimport int64_t

cdef enum:
    # How many steps ahead a loop fetches memory into the cache.
    LOOKAHEAD = 16

cdef extern from *:
    """
    #if defined(__GNUC__)
    #define prefetch(address) __builtin_prefetch(address)
    #else
    #define prefetch(address) ((void)0)
    #endif
    """
    # A hint that this memory will soon be read.
    void prefetch(const void* address) noexcept nogil


cdef inline int64_t only_if(int64_t condition, int64_t value) noexcept nogil:
    """The value if the condition is 1, and 0 if it is 0, without a branch."""
    return value & -condition
