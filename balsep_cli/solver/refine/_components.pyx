"""The components that a separator leaves, and putting its vertices back while they stay small enough."""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t

from balsep_cli.solver.bisect._heap cimport Heap, heap_pop, heap_set
from balsep_cli.solver.bisect._level cimport SEPARATOR
from balsep_cli.solver.bisect._random cimport random_unit
from balsep_cli.solver.bisect._workspace cimport Workspace, stop_requested, take_heap

import numpy as np


@cython.final
cdef class Components:
    cdef const int32_t[::1] indptr, indices
    cdef const int64_t[::1] costs, sizes
    # Union-find; -1 marks the separator. A root's `mass` is its component's size.
    cdef int32_t[::1] parent
    cdef int64_t[::1] mass, seen
    cdef int64_t max_side, clock, largest

    def __init__(self, problem, const int8_t[::1] labels):
        self.indptr, self.indices = problem.indptr, problem.indices
        self.costs, self.sizes, self.max_side = problem.costs, problem.sizes, problem.max_side
        cdef int32_t n = labels.shape[0], v, u, e, start, done, queued, is_new
        self.parent, self.mass = np.empty(n, dtype=np.int32), np.zeros(n, dtype=np.int64)
        cdef int32_t[::1] queue = np.empty(n + 1, dtype=np.int32)
        with nogil:
            for v in range(n):
                self.parent[v] = -1 if labels[v] == SEPARATOR else -2
            for start in range(n):
                if self.parent[start] != -2:
                    continue
                self.parent[start], queue[0], done, queued = start, start, 0, 1
                while done < queued:
                    v = queue[done]
                    done += 1
                    self.mass[start] += self.sizes[v]
                    for e in range(self.indptr[v], self.indptr[v + 1]):
                        u = self.indices[e]
                        is_new = self.parent[u] == -2
                        self.parent[u] += (start + 2) * is_new
                        queue[queued] = u
                        queued += is_new

    def reinsert(self, Workspace space, double noise):
        cdef int32_t n = self.parent.shape[0], v
        cdef Heap heap
        take_heap(space, &heap, n)
        cdef double[::1] worth = np.empty(n)
        cdef float key
        cdef int64_t merged
        self.seen = np.zeros(n, dtype=np.int64)
        with nogil:
            for v in range(n):
                if self.parent[v] < 0:
                    worth[v] = self.costs[v] * (1 + noise * random_unit(&space.random))
                    merged = self.merged_size(v)
                    heap_set(&heap, v, worth[v] / (merged - self.largest + 1e-3))
            while heap.size and not stop_requested(space.stop):
                v = heap_pop(&heap)
                merged = self.merged_size(v)
                if merged > self.max_side:
                    continue
                key = worth[v] / (merged - self.largest + 1e-3)
                if heap.size and key < heap.entries[0].key:
                    heap_set(&heap, v, key)
                else:
                    self.put_back(v)

    def pieces(self):
        cdef int32_t n = self.parent.shape[0], v, count = 0
        piece_of, piece_sizes = np.full(n, -1, dtype=np.int32), np.empty(n, dtype=np.int64)
        cdef int32_t[::1] piece = piece_of
        cdef int64_t[::1] sizes = piece_sizes
        with nogil:
            for v in range(n):
                if self.parent[v] == v:
                    piece[v], sizes[count] = count, self.mass[v]
                    count += 1
            for v in range(n):
                if self.parent[v] >= 0:
                    piece[v] = piece[self.root(v)]
        return piece_of, piece_sizes[:count]

    cdef inline int32_t root(self, int32_t v) except -1 nogil:
        while self.parent[v] != v:
            self.parent[v] = self.parent[self.parent[v]]
            v = self.parent[v]
        return v

    cdef int64_t merged_size(self, int32_t v) except -1 nogil:
        """The size of the component that v would make. Sets `largest` to the largest one it touches."""
        cdef int64_t merged = self.sizes[v]
        cdef int32_t e, r
        self.clock += 1
        self.largest = 0
        for e in range(self.indptr[v], self.indptr[v + 1]):
            if self.parent[self.indices[e]] >= 0:
                r = self.root(self.indices[e])
                if self.seen[r] != self.clock:
                    self.seen[r] = self.clock
                    merged += self.mass[r]
                    self.largest = max(self.largest, self.mass[r])
        return merged

    cdef int put_back(self, int32_t v) except -1 nogil:
        cdef int32_t e, r, own = v
        self.parent[v], self.mass[v] = v, self.sizes[v]
        for e in range(self.indptr[v], self.indptr[v + 1]):
            if self.parent[self.indices[e]] >= 0:
                r = self.root(self.indices[e])
                if r != own:
                    if self.mass[r] >= self.mass[own]:
                        r, own = own, r
                    self.parent[r] = own
                    self.mass[own] += self.mass[r]
        return 0
