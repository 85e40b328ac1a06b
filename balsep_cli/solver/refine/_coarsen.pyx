"""One level of coarsening: group the vertices, then contract the groups."""

from libc.stdint cimport int8_t, int32_t, uint64_t

from balsep_cli.solver.refine._support cimport random_below, random_bits

import numpy as np

# Vertices are visited at random within runs of this length: random enough, and kind to the cache.
cdef enum:
    RUN = 256


def group(
    const int32_t[::1] indptr, const int32_t[::1] indices, const float[::1] ties, const float[::1] bulk,
    const int8_t[::1] blocks, float max_bulk, bint eager, uint64_t random,
):
    cdef int32_t n = bulk.shape[0], groups = 0, start, length, i, j, v, u, e, best
    result = np.full(n, -1, dtype=np.int32)
    cdef int32_t[::1] group_of = result
    # The bulk of v, or of its group when v was the group's first vertex.
    cdef float[::1] group_bulk = np.empty(n, dtype=np.float32)
    cdef int32_t[RUN] visit
    cdef float rating, best_rating, other, joining = 1.0 if eager else 1e-6
    cdef uint64_t noise
    with nogil:
        start = 0
        while start < n:
            length = min(<int32_t>RUN, n - start)
            for i in range(length):
                j = random_below(&random, i + 1)
                visit[i] = visit[j] if j < i else 0
                visit[j] = start + i
            start += length
            for i in range(length):
                v = visit[i]
                if group_of[v] >= 0:
                    continue
                best, best_rating, noise = -1, 0, random_bits(&random)
                for e in range(indptr[v], indptr[v + 1]):
                    u = indices[e]
                    other = bulk[u] if group_of[u] < 0 else group_bulk[group_of[u]]
                    if blocks[u] != blocks[v] or bulk[v] + other > max_bulk:
                        continue
                    noise = (noise >> 5) | (noise << 59)
                    rating = ties[e] * <float>(128 + <int32_t>(noise & 31)) / other
                    if group_of[u] >= 0:
                        rating *= joining
                    if rating > best_rating:
                        best, best_rating = u, rating
                if best >= 0 and group_of[best] >= 0:
                    group_of[v] = group_of[best]
                    group_bulk[group_of[v]] += bulk[v]
                    continue
                group_of[v], group_bulk[groups] = groups, bulk[v]
                if best >= 0:
                    group_of[best] = groups
                    group_bulk[groups] += bulk[best]
                groups += 1
    return result, np.asarray(group_bulk[:groups]).copy()


def contract(
    const int32_t[::1] indptr, const int32_t[::1] indices, const float[::1] ties,
    const int32_t[::1] group_of, int32_t groups,
):
    cdef int32_t n = group_of.shape[0], used = 0, g, h, v, e, row
    coarse_indptr, coarse_indices = np.zeros(groups + 1, np.int32), np.empty(indices.shape[0], np.int32)
    coarse_ties, coarse_perimeter = np.empty(indices.shape[0], np.float32), np.empty(groups, np.float64)
    cdef int32_t[::1] starts = coarse_indptr, heads = coarse_indices
    cdef float[::1] summed = coarse_ties
    cdef double[::1] perimeter = coarse_perimeter
    cdef int32_t[::1] first = np.full(groups, -1, np.int32), slot = np.full(groups, -1, np.int32)
    cdef int32_t[::1] following = np.empty(n, np.int32)
    cdef double total
    with nogil:
        for v in range(n):
            following[v] = first[group_of[v]]
            first[group_of[v]] = v
        for g in range(groups):
            v, row, total = first[g], used, 0
            while v >= 0:
                for e in range(indptr[v], indptr[v + 1]):
                    h = group_of[indices[e]]
                    if h == g:
                        continue
                    total += ties[e]
                    if slot[h] >= row:
                        summed[slot[h]] += ties[e]
                    else:
                        slot[h], heads[used], summed[used] = used, h, ties[e]
                        used += 1
                v = following[v]
            starts[g + 1], perimeter[g] = used, total
    return coarse_indptr, coarse_indices[:used], coarse_ties[:used], coarse_perimeter
