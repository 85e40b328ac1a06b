cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t, uint64_t
from libc.string cimport memset

cdef struct Block:
    Block* above
    char* start
    size_t capacity

# A height of the stack.
cdef struct Mark:
    Block* block
    size_t used


@cython.final
cdef class Workspace:
    cdef Block floor
    cdef Mark top
    cdef uint64_t random
    cdef const int32_t* stop
    cdef object stop_owner

    cdef void* take(self, size_t count, size_t each) except NULL nogil
    cdef void release(self, Mark mark) noexcept nogil
    cdef void give_back(self, size_t size) noexcept nogil
    cdef int check_stop(self) except -1 nogil
    cdef int next_block(self, size_t size) except -1 nogil

cdef const int32_t* stop_flag(stop) except NULL


cdef inline bint stop_requested(const int32_t* flag) noexcept nogil:
    """For a kernel that still has something to show after a stop. The others call `check_stop`."""
    return (<volatile const int32_t*>flag)[0] != 0


cdef inline int8_t* take_bytes(Workspace space, size_t count) except NULL nogil:
    return <int8_t*>space.take(count, 1)


cdef inline int32_t* take_indices(Workspace space, size_t count) except NULL nogil:
    return <int32_t*>space.take(count, 4)


cdef inline int64_t* take_amounts(Workspace space, size_t count) except NULL nogil:
    return <int64_t*>space.take(count, 8)


cdef inline float* take_floats(Workspace space, size_t count) except NULL nogil:
    return <float*>space.take(count, 4)


cdef inline void* take_filled(Workspace space, size_t count, size_t each, int byte) except NULL nogil:
    """With the byte 0 each integer is 0, and with -1 it is -1."""
    return memset(space.take(count, each), byte, count * each)
