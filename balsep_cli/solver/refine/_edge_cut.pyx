"""Fiduccia-Mattheyses passes on a two-way cut of the edges."""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t, uint64_t

from balsep_cli.solver.refine._support cimport (
    SEPARATOR, Heap, heap_clear, heap_over, heap_pop, heap_set, random_below, random_unit,
)

import numpy as np

# Sums of ties drift as they are updated, so a smaller relative gain is no gain.
cdef double TOLERANCE = 1e-6


def boundary_separator(problem, const int8_t[::1] sides, int8_t giving):
    cdef const int32_t[::1] indptr = problem.indptr, indices = problem.indices
    result = np.array(sides)
    cdef int8_t[::1] labels = result
    cdef int32_t v, e
    with nogil:
        for v in range(sides.shape[0]):
            if sides[v] == giving:
                for e in range(indptr[v], indptr[v + 1]):
                    if sides[indices[e]] != giving:
                        labels[v] = SEPARATOR
    return result


@cython.final
cdef class EdgeCut:
    cdef const int32_t[::1] indptr, indices
    cdef const float[::1] ties
    cdef const int64_t[::1] sizes
    cdef int8_t[::1] labels
    # A vertex's ties to the other side, and all its ties.
    cdef double[::1] outer, total
    cdef int32_t[::1] moved
    cdef int64_t side[2]
    cdef int64_t max_side
    cdef readonly double weight
    cdef uint64_t random
    cdef Heap heap
    cdef object heap_arrays

    def __init__(self, problem, ties, labels, seed):
        self.indptr, self.indices, self.ties = problem.indptr, problem.indices, ties
        self.sizes, self.max_side = problem.sizes, problem.max_side
        self.labels, self.random = labels, seed
        cdef int32_t n = len(labels)
        self.outer, self.total, keys = np.empty((3, n))
        self.moved, items, places = np.zeros((3, n), dtype=np.int32)
        self.heap_arrays = keys, items, places
        self.heap = heap_over(keys, items, places)
        with nogil:
            self.load()

    def descend(self, int32_t patience):
        with nogil:
            self.run_passes(patience)

    def grow_best(self, int32_t tries, int32_t patience):
        cdef int8_t[::1] best = np.array(self.labels)
        cdef double lightest = 0
        cdef int32_t attempt
        with nogil:
            for attempt in range(tries):
                self.labels[:] = 1
                self.load()
                self.pass_toward(0, self.labels.shape[0])
                self.run_passes(patience)
                if attempt == 0 or self.weight < lightest:
                    lightest = self.weight
                    best[:] = self.labels
            self.labels[:] = best
            self.load()

    cdef int load(self) except -1 nogil:
        cdef int32_t v, e
        cdef double outer, total
        self.side[0] = self.side[1] = 0
        self.weight = 0
        for v in range(self.labels.shape[0]):
            outer = total = 0
            for e in range(self.indptr[v], self.indptr[v + 1]):
                total += self.ties[e]
                if self.labels[self.indices[e]] != self.labels[v]:
                    outer += self.ties[e]
            self.outer[v], self.total[v] = outer, total
            self.weight += outer / 2
            self.side[self.labels[v]] += self.sizes[v]
        return 0

    cdef inline int flip(self, int32_t v, bint ranked) except -1 nogil:
        cdef int32_t e, u, old = self.labels[v]
        self.labels[v] = 1 - old
        self.side[old] -= self.sizes[v]
        self.side[1 - old] += self.sizes[v]
        self.weight += self.total[v] - 2 * self.outer[v]
        self.outer[v] = self.total[v] - self.outer[v]
        for e in range(self.indptr[v], self.indptr[v + 1]):
            u = self.indices[e]
            if self.labels[u] == old:
                self.outer[u] += self.ties[e]
                if ranked:
                    self.rank(u)
            else:
                self.outer[u] -= self.ties[e]
        return 0

    cdef inline int rank(self, int32_t v) except -1 nogil:
        heap_set(&self.heap, v, 2 * self.outer[v] - self.total[v] * (1 + 0.01 * random_unit(&self.random)))
        return 0

    cdef int run_passes(self, int32_t patience) except -1 nogil:
        cdef int32_t s = self.side[1] < self.side[0], idle = 0, _pass
        cdef double before
        for _pass in range(12):
            before = self.weight
            self.pass_toward(s, patience)
            idle = 0 if self.weight < before * (1 - TOLERANCE) else idle + 1
            if idle == 2:
                break
            s = 1 - s
        return 0

    cdef int pass_toward(self, int32_t s, int32_t patience) except -1 nogil:
        cdef int32_t v, n = self.labels.shape[0], moves = 0, kept = 0, other = 1 - s
        cdef int32_t seed = random_below(&self.random, n), seeds_left = n
        cdef double lightest = self.weight
        cdef bint overloaded = self.side[other] > self.max_side
        for v in range(n):
            if self.outer[v] > TOLERANCE * self.total[v] and self.labels[v] == other:
                self.rank(v)
        while moves - kept < patience:
            if self.heap.size:
                v = heap_pop(&self.heap)
            elif overloaded and seeds_left:
                v, seed, seeds_left = seed, seed + 1 if seed + 1 < n else 0, seeds_left - 1
            else:
                break
            if self.labels[v] == s or self.side[s] + self.sizes[v] > self.max_side:
                continue
            self.flip(v, True)
            self.moved[moves] = v
            moves += 1
            if overloaded or self.weight < lightest or (
                self.weight == lightest and self.side[s] <= self.side[other]
            ):
                lightest, kept, overloaded = self.weight, moves, self.side[other] > self.max_side
        heap_clear(&self.heap)
        while moves > kept:
            moves -= 1
            self.flip(self.moved[moves], False)
        return 0
