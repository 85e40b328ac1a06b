"""What the kernels of the search share: random numbers, an addressable heap, and the stop flag."""

from libc.stdint cimport int32_t, uint64_t

cdef enum:
    SEPARATOR = 2

# A binary max-heap. `place[item]` is the item's position plus one, so that zeroed memory means absent.
cdef struct Heap:
    double* keys
    int32_t* items
    int32_t* place
    int32_t size


cdef inline bint stop_requested(const int32_t* flag) noexcept nogil:
    return (<volatile const int32_t*>flag)[0] != 0


cdef inline uint64_t random_bits(uint64_t* state) noexcept nogil:
    """SplitMix64."""
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t z = (state[0] ^ (state[0] >> 30)) * 0xBF58476D1CE4E5B9ULL
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
    return z ^ (z >> 31)


cdef inline double random_unit(uint64_t* state) noexcept nogil:
    return <int32_t>(random_bits(state) >> 33) * (1.0 / 2147483648.0)


cdef inline int32_t random_below(uint64_t* state, int32_t limit) noexcept nogil:
    return <int32_t>(((random_bits(state) >> 32) * <uint64_t>limit) >> 32)


cdef inline Heap heap_over(double[::1] keys, int32_t[::1] items, int32_t[::1] place):
    """An empty heap in the caller's arrays, which must outlive it. `place` must hold zeros."""
    return Heap(&keys[0], &items[0], &place[0], 0)


cdef inline void heap_settle(Heap* heap, int32_t at, int32_t item, double key) noexcept nogil:
    cdef int32_t other
    while at > 0 and heap.keys[(at - 1) >> 1] < key:
        other = (at - 1) >> 1
        heap.keys[at], heap.items[at] = heap.keys[other], heap.items[other]
        heap.place[heap.items[at]] = at + 1
        at = other
    while 2 * at + 1 < heap.size:
        other = 2 * at + 1
        if other + 1 < heap.size and heap.keys[other + 1] > heap.keys[other]:
            other += 1
        if heap.keys[other] <= key:
            break
        heap.keys[at], heap.items[at] = heap.keys[other], heap.items[other]
        heap.place[heap.items[at]] = at + 1
        at = other
    heap.keys[at], heap.items[at] = key, item
    heap.place[item] = at + 1


cdef inline void heap_set(Heap* heap, int32_t item, double key) noexcept nogil:
    """Insert the item, or change its key."""
    if heap.place[item]:
        heap_settle(heap, heap.place[item] - 1, item, key)
    else:
        heap.size += 1
        heap_settle(heap, heap.size - 1, item, key)


cdef inline int32_t heap_pop(Heap* heap) noexcept nogil:
    cdef int32_t top = heap.items[0]
    heap.size -= 1
    if heap.size:
        heap_settle(heap, 0, heap.items[heap.size], heap.keys[heap.size])
    heap.place[top] = 0
    return top


cdef inline void heap_clear(Heap* heap) noexcept nogil:
    while heap.size:
        heap.size -= 1
        heap.place[heap.items[heap.size]] = 0
