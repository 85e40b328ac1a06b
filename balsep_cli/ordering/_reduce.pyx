"""Shrink a graph before it is ordered: peel the trees that hang from it, and merge its twins."""

from libc.stdint cimport int8_t, int32_t, int64_t

from balsep_cli.solver.bisect._alike cimport group_twins
from balsep_cli.solver.bisect._level cimport Level
from balsep_cli.solver.bisect._workspace cimport Workspace

import numpy as np

cdef enum:
    ORDINARY = 0
    DENSE = 2


def peel(const int32_t[::1] indptr, const int32_t[::1] indices, const int8_t[::1] kinds):
    cdef int32_t n = kinds.shape[0], count = 0, start, v, u, e, i
    result = np.empty(n, np.int32), np.arange(n, dtype=np.int32)
    cdef int32_t[::1] peeled = result[0], carrier = result[1], degree = np.empty(n, np.int32)
    with nogil:
        for v in range(n):
            degree[v] = 0
            for e in range(indptr[v], indptr[v + 1]):
                degree[v] += kinds[indices[e]] != DENSE
        for start in range(n):
            v = start
            while degree[v] <= 1 and kinds[v] == ORDINARY and carrier[v] == v:
                u = -1
                for e in range(indptr[v], indptr[v + 1]):
                    if kinds[indices[e]] != DENSE and carrier[indices[e]] == indices[e]:
                        u = indices[e]
                carrier[v], peeled[count] = u if u >= 0 and kinds[u] == ORDINARY else -1, v
                count += 1
                if u < 0:
                    break
                degree[u] -= 1
                v = u
        for i in range(count - 1, -1, -1):
            v = peeled[i]
            if carrier[v] >= 0:
                carrier[v] = carrier[carrier[v]]
    return result[0][:count], result[1]


def twins(Workspace space, const int32_t[::1] indptr, const int32_t[::1] indices):
    cdef Level graph
    result = np.empty(indptr.shape[0] - 1, np.int32)
    cdef int32_t[::1] group_of = result
    if indices.shape[0] == 0:
        return np.arange(len(result), dtype=np.int32)
    graph.n, graph.indptr, graph.indices = group_of.shape[0], &indptr[0], &indices[0]
    with nogil:
        group_twins(space, &graph, &group_of[0])
    return result


def quotient(
    const int32_t[::1] indptr, const int32_t[::1] indices, const int32_t[::1] group_of, int32_t groups
):
    cdef int32_t n = group_of.shape[0], used = 0, v, g, e, u
    arrays = np.zeros(groups + 1, np.int32), np.empty(len(indices) + 1, np.int32), np.zeros(groups, np.int64)
    cdef int32_t[::1] starts = arrays[0], heads = arrays[1], first = np.empty(groups, np.int32)
    cdef int64_t[::1] weights = arrays[2]
    with nogil:
        for v in range(n - 1, -1, -1):
            if group_of[v] >= 0:
                first[group_of[v]] = v
                weights[group_of[v]] += 1
        for g in range(groups):
            for e in range(indptr[first[g]], indptr[first[g] + 1]):
                u = indices[e]
                heads[used] = group_of[u]
                used += group_of[u] >= 0 and first[group_of[u]] == u
            starts[g + 1] = used
    return arrays[0], arrays[1][:used], arrays[2]
