"""From arcs to compressed sparse rows, and the check that given rows need no tidying."""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport qsort

from balsep_cli.core.speed cimport LOOKAHEAD, prefetch

cdef enum:
    # Insertion sort is the faster one up to about this length.
    LONG_ROW = 200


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


cdef int compare(const void* a, const void* b) noexcept nogil:
    return (<const int32_t*>a)[0] - (<const int32_t*>b)[0]


def sort_rows(const int32_t[::1] indptr, int32_t[::1] indices):
    cdef Py_ssize_t v, at, place, start, end
    cdef int32_t moved
    with nogil:
        for v in range(indptr.shape[0] - 1):
            start, end = indptr[v], indptr[v + 1]
            for at in range(start + 1, end):
                if indices[at - 1] <= indices[at]:
                    continue
                if end - start > LONG_ROW:
                    qsort(&indices[start], end - start, sizeof(int32_t), compare)
                    break
                moved, place = indices[at], at
                while place > start and indices[place - 1] > moved:
                    indices[place] = indices[place - 1]
                    place -= 1
                indices[place] = moved


def is_simple(const int32_t[::1] indptr, const int32_t[::1] indices, int32_t[::1] cursor):
    """Whether sorted rows are symmetric, with no loop or repeat. `cursor` starts as a copy of `indptr`.

    Each row ticks itself off in its higher neighbours' rows, where it must be the next entry.
    """
    cdef Py_ssize_t v, at, size = indices.shape[0]
    cdef int32_t u, previous
    cdef bint simple = True
    with nogil:
        for v in range(indptr.shape[0] - 1):
            simple = simple and cursor[v] <= indptr[v + 1]
            previous = v
            for at in range(cursor[v], indptr[v + 1]):
                if at + 2 * LOOKAHEAD < size:
                    prefetch(&cursor[indices[at + 2 * LOOKAHEAD]])
                    prefetch(&indices[min(cursor[indices[at + LOOKAHEAD]], size - 1)])
                u = indices[at]
                if u <= previous or cursor[u] == size or indices[cursor[u]] != v:
                    simple = False
                    break
                cursor[u] += 1
                previous = u
    return simple
