"""An addressable binary max-heap of the items 0, 1, 2 and so on."""

from libc.stdint cimport int32_t

from balsep_cli.core.checks cimport CHECKED, require
from balsep_cli.core.workspace cimport Workspace, take_filled

cdef struct HeapEntry:
    float key
    int32_t item

# `place[item]` is the item's position plus one, so that zeroed memory means absent.
cdef struct Heap:
    HeapEntry* entries
    int32_t* place
    int32_t size


cdef inline int take_heap(Workspace space, Heap* heap, size_t items) except -1 nogil:
    heap.entries, heap.size = <HeapEntry*>space.take(items, sizeof(HeapEntry)), 0
    heap.place = <int32_t*>take_filled(space, items, 4, 0)
    return 0


cdef inline void heap_rise(Heap* heap, int32_t at, HeapEntry entry) noexcept nogil:
    cdef HeapEntry* entries = heap.entries
    cdef int32_t* place = heap.place
    while at > 0 and entries[(at - 1) >> 1].key < entry.key:
        entries[at] = entries[(at - 1) >> 1]
        place[entries[at].item] = at + 1
        at = (at - 1) >> 1
    entries[at] = entry
    place[entry.item] = at + 1
    if CHECKED:
        check_heap(heap, 2 * at + 1, min(2 * at + 3, heap.size))


cdef inline void heap_sink(Heap* heap, int32_t at, HeapEntry entry) noexcept nogil:
    """The hole goes to the bottom and the entry rises from there, which spares a hard branch on each step."""
    cdef HeapEntry* entries = heap.entries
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
        heap_rise(heap, heap.size - 1, HeapEntry(key, item))
    elif key >= heap.entries[at].key:
        heap_rise(heap, at, HeapEntry(key, item))
    else:
        heap_sink(heap, at, HeapEntry(key, item))


cdef inline int32_t heap_pop(Heap* heap) noexcept nogil:
    require(heap.size > 0, "a heap that is popped has an item")
    cdef int32_t top = heap.entries[0].item
    heap.size -= 1
    if heap.size:
        heap_sink(heap, 0, heap.entries[heap.size])
    heap.place[top] = 0
    return top


cdef inline void heap_clear(Heap* heap) noexcept nogil:
    if CHECKED:
        check_heap(heap, 1, heap.size)
    while heap.size:
        heap.size -= 1
        heap.place[heap.entries[heap.size].item] = 0


cdef inline void check_heap(const Heap* heap, int32_t start, int32_t stop) noexcept nogil:
    cdef int32_t at
    for at in range(start, stop):
        require(not heap.entries[at].key > heap.entries[(at - 1) >> 1].key, "no key is above its parent's")
        require(heap.place[heap.entries[at].item] == at + 1, "each item of a heap knows its place")
