"""Number the vertices so that neighbours are near each other in memory."""


def nearby_sequence(const int32_t[::1] indptr, const int32_t[::1] indices, int32_t longest):
    cdef int32_t n = indptr.shape[0] - 1, placed = 0, searched = 0, start = 0, hub = 0, e = 0, stop = 0, v, k
    result = np.empty(n + 1, np.int32)
    cdef int32_t[::1] sequence = result
    cdef int8_t[::1] is_placed = np.zeros(n, np.int8)
    with nogil:
        while placed < n:
            # A search starts at the next neighbour of the earliest long row, or else anywhere.
            if e < stop:
                v, e = indices[e], e + 1
            elif hub < placed:
                v, hub = sequence[hub], hub + 1
                if indptr[v + 1] - indptr[v] > longest:
                    e, stop = indptr[v], indptr[v + 1]
            else:
                v, start = start, start + 1
            sequence[placed] = v
            placed += not is_placed[v]
            is_placed[v] = True
            while searched < placed:
                v = sequence[searched]
                prefetch(&indptr[sequence[min(searched + 2 * LOOKAHEAD, placed - 1)]])
                prefetch(&indices[0] + indptr[sequence[min(searched + LOOKAHEAD, placed - 1)]])
                searched += 1
                for k in range(indptr[v], indptr[v + 1] if indptr[v + 1] - indptr[v] <= longest else 0):
                    sequence[placed] = indices[k]
                    placed += not is_placed[indices[k]]
                    is_placed[indices[k]] = True
    return result[:n]


def renumbered_rows(
    const int32_t[::1] indptr, const int32_t[::1] indices, const int32_t[::1] order,
    const int32_t[::1] position,
):
    cdef int32_t n = order.shape[0], row, e, column
    starts = np.zeros(n + 1, np.int32)
    np.cumsum(np.diff(indptr).take(order), out=starts[1:])
    result = np.empty_like(indices)
    cdef int32_t[::1] heads = result, used = starts.copy()
    with nogil:
        # The transpose is the same matrix, and its rows come out sorted.
        for row in range(n):
            prefetch(&indptr[order[min(row + 2 * LOOKAHEAD, n - 1)]])
            prefetch(&indices[0] + indptr[order[min(row + LOOKAHEAD, n - 1)]])
            for e in range(indptr[order[row]], indptr[order[row] + 1]):
                column = position[indices[e]]
                heads[used[column]] = row
                used[column] += 1
    return starts, result
