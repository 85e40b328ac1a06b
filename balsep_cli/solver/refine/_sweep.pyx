"""Single passes over the whole graph."""

from libc.stdint cimport int8_t, int32_t, int64_t

from balsep_cli.solver.bisect._level cimport SEPARATOR

import numpy as np


def sweep_from(problem, int32_t start):
    cdef const int32_t[::1] indptr = problem.indptr, indices = problem.indices
    cdef const int64_t[::1] costs = problem.costs, sizes = problem.sizes
    cdef int32_t n = costs.shape[0], done = 0, queued = 0, unseen = 0, best_done = 0, best_queued = n, v, u, e
    cdef int64_t max_side = problem.max_side, behind = 0, ahead = problem.total_size, weight = 0, best = -1
    cdef int32_t is_new
    result = np.ones(n, dtype=np.int8)
    cdef int8_t[::1] labels = result
    cdef int32_t[::1] queue = np.empty(n + 1, dtype=np.int32)
    with nogil:
        while done < n:
            if done == queued:
                while labels[start] != 1:
                    start = unseen
                    unseen += 1
                labels[start], queue[queued] = 0, start
                queued += 1
                weight += costs[start]
                ahead -= sizes[start]
            # The queue is the separator between the vertices done and those not yet seen.
            if max(behind, ahead) <= max_side and (best < 0 or weight < best):
                best, best_done, best_queued = weight, done, queued
            v = queue[done]
            done += 1
            weight -= costs[v]
            behind += sizes[v]
            for e in range(indptr[v], indptr[v + 1]):
                u = indices[e]
                is_new = labels[u]
                labels[u], queue[queued] = 0, u
                queued += is_new
                weight += costs[u] * is_new
                ahead -= sizes[u] * is_new
        for v in range(best_done, n):
            labels[queue[v]] = SEPARATOR if v < best_queued else 1
    return result, queue[n - 1]


def neighbour_sums(problem, const float[::1] values):
    cdef const int32_t[::1] indptr = problem.indptr, indices = problem.indices
    result = np.empty(values.shape[0], dtype=np.float32)
    cdef float[::1] sums = result
    cdef float total
    cdef int32_t v, e
    with nogil:
        for v in range(values.shape[0]):
            total = 0
            for e in range(indptr[v], indptr[v + 1]):
                total += values[indices[e]]
            sums[v] = total
    return result
