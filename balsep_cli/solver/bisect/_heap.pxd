"""An addressable binary max-heap."""

from libc.stdint cimport int32_t

cdef struct Entry:
    float key
    int32_t item

# `place[item]` is the item's position plus one, so that zeroed memory means absent.
cdef struct Heap:
    Entry* entries
    int32_t* place
    int32_t size


cdef inline void heap_rise(Heap* heap, int32_t at, Entry entry) noexcept nogil:
    cdef Entry* entries = heap.entries
    cdef int32_t* place = heap.place
    while at > 0 and entries[(at - 1) >> 1].key < entry.key:
        entries[at] = entries[(at - 1) >> 1]
        place[entries[at].item] = at + 1
        at = (at - 1) >> 1
    entries[at] = entry
    place[entry.item] = at + 1


cdef inline void heap_sink(Heap* heap, int32_t at, Entry entry) noexcept nogil:
    """The hole goes to the bottom and the entry rises from there, which spares a hard branch on each step."""
    cdef Entry* entries = heap.entries
    cdef int32_t* place = heap.place
    cdef int32_t child = 2 * at + 1, last = heap.size - 1
    while child <= last:
        child += entries[min(child + 1, last)].key > entries[child].key
        entries[at] = entries[child]
        place[entries[at].item] = at + 1
        at, child = child, 2 * child + 1
    heap_rise(heap, at, entry)


cdef inline void heap_set(Heap* heap, int32_t item, float key) noexcept nogil:
    """Insert the item, or change its key."""
    cdef int32_t at = heap.place[item] - 1
    if at < 0:
        heap.size += 1
        heap_rise(heap, heap.size - 1, Entry(key, item))
    elif key >= heap.entries[at].key:
        heap_rise(heap, at, Entry(key, item))
    else:
        heap_sink(heap, at, Entry(key, item))


cdef inline int32_t heap_pop(Heap* heap) noexcept nogil:
    cdef int32_t top = heap.entries[0].item
    heap.size -= 1
    if heap.size:
        heap_sink(heap, 0, heap.entries[heap.size])
    heap.place[top] = 0
    return top


cdef inline void heap_clear(Heap* heap) noexcept nogil:
    while heap.size:
        heap.size -= 1
        heap.place[heap.entries[heap.size].item] = 0
