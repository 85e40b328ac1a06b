"""Components into parts, by Graham's rule: the largest first, each into the part that is then smallest."""


def pack_components(Workspace space, const int64_t[::1] sizes, int32_t count):
    result = np.empty(sizes.shape[0], np.int32)
    cdef int32_t[::1] part_of = result
    cdef int64_t* loads = <int64_t*>take_filled(space, count, 8, 0)
    cdef Heap heap
    cdef int32_t p, k
    take_heap(space, &heap, count)
    with nogil:
        for p in range(count):
            heap_set(&heap, p, 0)
        for k in range(sizes.shape[0]):
            p = part_of[k] = heap.entries[0].item
            loads[p] += sizes[k]
            heap_set(&heap, p, -loads[p])
    return result
