"""The last step of the data reduction: drop the small components, and number the rest breadth first."""


def number_core(
    const int32_t[::1] indptr, const int32_t[::1] indices, int64_t[::1] sizes, const int32_t[::1] roots,
    int32_t[::1] piece, int64_t filler,
):
    cdef int32_t n = sizes.shape[0], used = 0, first, start, v, e, i
    arrays = [np.empty(length + 1, np.int32) for length in (n, indices.shape[0], n, n)]
    cdef int32_t[::1] starts = arrays[0], heads = arrays[1], kept = arrays[2], number = arrays[3]
    # A vertex's mark is its place in the queue, which is its number in the core.
    cdef BreadthFirst search = BreadthFirst(&number[0], &kept[0], 0, 0)
    cdef int64_t size, largest = 0
    with nogil:
        starts[0] = 0
        for v in range(n):
            number[v] = UNSEEN if roots[v] == v else EXCLUDED
        for start in range(n):
            if number[start] != UNSEEN:
                continue
            first, size = search.queued, 0
            reach(&search, start, first)
            while search.done < search.queued:
                v = next_vertex(&search)
                size += sizes[v]
                for e in range(indptr[v], indptr[v + 1]):
                    reach(&search, indices[e], search.queued)
                    heads[used] = number[indices[e]]
                    used += heads[used] >= 0
                starts[search.done] = used
            largest = max(largest, size)
            if size <= filler:
                for i in range(first, search.queued):
                    number[kept[i]], piece[kept[i]] = EXCLUDED, start
                sizes[start] = size
                search.done, search.queued, used = first, first, starts[first]
        # A peeled vertex goes with its root, into the core or into that root's small component.
        for v in range(n):
            number[v] = max(number[roots[v]], -1)
            if number[v] < 0:
                piece[v] = piece[roots[v]]
    return arrays[0][:search.queued + 1], arrays[1][:used], arrays[2][:search.queued], arrays[3][:n], largest
