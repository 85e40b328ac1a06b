"""Fold hanging trees, drop small components, and number the rest breadth first."""

from libc.stdint cimport int32_t, int64_t

import numpy as np


def fold_leaves(
    const int32_t[::1] indptr, const int32_t[::1] indices, const int64_t[::1] costs, int64_t[::1] sizes,
    int64_t filler,
):
    cdef int32_t n = costs.shape[0], count = 0, start, v, u, e, i
    result = np.arange(n, dtype=np.int32), np.arange(n, dtype=np.int32)
    cdef int32_t[::1] carrier = result[0], piece = result[1]
    cdef int32_t[::1] degree = np.diff(indptr), folded = np.empty(n, dtype=np.int32)
    with nogil:
        for start in range(n):
            v = start
            while degree[v] == 1 and sizes[v] <= filler:
                e = indptr[v]
                while carrier[indices[e]] != indices[e]:
                    e += 1
                u = indices[e]
                if costs[u] > costs[v]:
                    break
                carrier[v], degree[v], folded[count] = u, 0, v
                count += 1
                degree[u] -= 1
                sizes[u] += sizes[v]
                v = u
        for i in range(count - 1, -1, -1):
            v = folded[i]
            u = carrier[v]
            if carrier[u] != u:
                carrier[v], piece[v] = carrier[u], piece[u]
    return result


def renumber(
    const int32_t[::1] indptr, const int32_t[::1] indices, int64_t[::1] sizes, const int32_t[::1] carrier,
    int32_t[::1] piece, int64_t filler,
):
    cdef int32_t n = sizes.shape[0], done = 0, queued = 0, used = 0, first, start, v, u, e, i, is_new
    arrays = np.zeros(n + 1, np.int32), np.empty(indices.shape[0] + 1, np.int32), np.empty(n + 1, np.int32)
    numbers = np.empty(n, dtype=np.int32)
    cdef int32_t[::1] starts = arrays[0], heads = arrays[1], kept = arrays[2], number = numbers
    cdef int64_t mass, largest = 0
    with nogil:
        for v in range(n):
            number[v] = -2 if carrier[v] == v else -1
        for start in range(n):
            if number[start] != -2:
                continue
            first, mass = queued, 0
            number[start], kept[queued] = queued, start
            queued += 1
            while done < queued:
                v = kept[done]
                mass += sizes[v]
                for e in range(indptr[v], indptr[v + 1]):
                    u = indices[e]
                    # Nothing here branches, as no predictor could guess which neighbours are new.
                    is_new = number[u] == -2
                    number[u] += (queued + 2) * is_new
                    kept[queued], heads[used] = u, number[u]
                    queued += is_new
                    used += number[u] >= 0
                done += 1
                starts[done] = used
            largest = max(largest, mass)
            if mass <= filler:
                for i in range(first, queued):
                    number[kept[i]], piece[kept[i]] = -1, start
                sizes[start] = mass
                done, queued, used = first, first, starts[first]
        for v in range(n):
            if carrier[v] != v:
                number[v] = number[carrier[v]]
                if number[v] < 0:
                    piece[v] = piece[carrier[v]]
    return arrays[0][:queued + 1], arrays[1][:used], arrays[2][:queued], numbers, largest
