"""What one thread's kernels work with: a stack of memory, a random state and the stop flag.

A kernel notes `top`, takes its arrays, and releases them all at once. After an error the `with` block does.
"""

cimport cython
from libc.stdint cimport uint64_t
from libc.stdlib cimport calloc, free

from balsep_cli.core.checks cimport CHECKED

from balsep_cli.core.stop import Stopped

cdef extern from "blocks.h" nogil:
    const bint FENCED
    char* block_new(size_t size)
    void block_free(char* start, size_t size)

cdef enum:
    ALIGNMENT = 64
    FIRST_BLOCK = 1 << 20
    # So many workspaces wait for the next call, each with this much. Fresh memory costs a fault a page.
    SPARES = 4
    SPARE_BYTES = 16 << 20

cdef list spares = []
IS_CHECKED = CHECKED


def workspace(uint64_t seed, stop):
    cdef Workspace space = spares.pop() if spares else Workspace()
    space.random, space.stop, space.stop_owner = seed, stop_flag(stop), stop
    return space


cdef const int32_t* stop_flag(stop) except NULL:
    """The flag of a `Stop`, which the caller keeps alive."""
    cdef const int32_t[::1] flag = stop.flag
    return &flag[0]


@cython.final
cdef class Workspace:
    def __cinit__(self):
        self.top = Mark(&self.floor, 0)

    def __dealloc__(self):
        free_above(&self.floor)

    def __enter__(self):
        return self

    def __exit__(self, *_error):
        cdef Block* block = &self.floor
        cdef size_t kept = 0
        self.release(Mark(block, 0))
        while block.above and kept + block.above.capacity <= SPARE_BYTES:
            block = block.above
            kept += block.capacity
        free_above(block)
        if len(spares) < SPARES:
            spares.append(self)

    cdef void* take(self, size_t count, size_t each) except NULL nogil:
        """An array that is not cleared."""
        cdef size_t size = max(count, <size_t>1) * each
        if not FENCED:
            size += -size % ALIGNMENT
        if self.top.used + size > self.top.block.capacity:
            self.next_block(size)
        self.top.used += size
        return self.top.block.start + self.top.used - size

    cdef void release(self, Mark mark) noexcept nogil:
        self.top = mark
        if FENCED:
            free_above(mark.block)

    cdef void give_back(self, size_t size) noexcept nogil:
        """Release up to this many bytes from the end of the last array."""
        self.top.used -= size - size % ALIGNMENT

    cdef int check_stop(self) except -1 nogil:
        if stop_requested(self.stop):
            with gil:
                raise Stopped
        return 0

    cdef int next_block(self, size_t size) except -1 nogil:
        """Go on in the next block, which must hold `size` bytes."""
        cdef Block* below = self.top.block
        cdef Block* block = below.above
        if not block or block.capacity < size:
            free_above(below)
            block = <Block*>calloc(1, sizeof(Block))
            if block:
                block.capacity = size if FENCED else max(2 * size, below.capacity, <size_t>FIRST_BLOCK)
                block.start = block_new(block.capacity)
            if not block or not block.start:
                free(block)
                with gil:
                    raise MemoryError
            below.above = block
        self.top = Mark(block, 0)
        return 0


cdef void free_above(Block* below) noexcept nogil:
    cdef Block* block
    while below.above:
        block = below.above
        below.above = block.above
        block_free(block.start, block.capacity)
        free(block)
