"""From arcs to compressed sparse rows, on either side of one sort."""

from libc.stdint cimport int32_t, int64_t

from balsep_cli.formats._speed cimport LOOKAHEAD, prefetch


cdef inline int32_t low_end(int64_t key) noexcept nogil:
    return key >> 32


cdef inline int32_t high_end(int64_t key) noexcept nogil:
    return key >> 1 & 0x7FFFFFFF


def pack_arcs(int64_t n, const int32_t[:] tails, const int32_t[:] heads, int64_t[::1] keys):
    """Packs each arc but the loops as (lower end, higher end, direction).

    Returns how many there are, or -1 if an end is not a vertex.
    """
    cdef Py_ssize_t arc, count = 0
    cdef int64_t tail, head
    with nogil:
        for arc in range(tails.shape[0]):
            tail, head = tails[arc], heads[arc]
            if min(tail, head) < 0 or max(tail, head) >= n:
                count = -1
                break
            keys[count] = min(tail, head) << 32 | max(tail, head) << 1 | (tail > head)
            count += tail != head
    return count


def merge_arcs(int64_t[::1] keys):
    """Moves one of the sorted keys for each edge to the front. Returns the distinct arcs and edges."""
    cdef Py_ssize_t at, arcs = 0, edges = 0
    cdef int64_t key, previous = -2
    with nogil:
        for at in range(keys.shape[0]):
            key = keys[at]
            keys[edges] = key
            arcs += key != previous
            edges += key >> 1 != previous >> 1
            previous = key
    return arcs, edges


def fill_rows(const int64_t[::1] keys, int32_t[::1] indptr, int32_t[::1] indices):
    """`indptr` starts as zeros. Sorted edges, placed from the last, leave every row ascending."""
    cdef Py_ssize_t at, v
    cdef int32_t low, high
    with nogil:
        for at in range(keys.shape[0]):
            indptr[low_end(keys[at])] += 1
            indptr[high_end(keys[at])] += 1
        for v in range(1, indptr.shape[0]):
            indptr[v] += indptr[v - 1]
        for at in range(keys.shape[0] - 1, -1, -1):
            if at >= 2 * LOOKAHEAD:
                prefetch(&indptr[high_end(keys[at - 2 * LOOKAHEAD])])
                prefetch(&indices[indptr[high_end(keys[at - LOOKAHEAD])] - 1])
            low, high = low_end(keys[at]), high_end(keys[at])
            indptr[low] -= 1
            indices[indptr[low]] = high
            indptr[high] -= 1
            indices[indptr[high]] = low
