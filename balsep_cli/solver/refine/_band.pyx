"""A minimum cut in a band around a separator, pierced until it is balanced."""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t, uint64_t

from balsep_cli.solver.refine._search_trees cimport FREE, TERMINAL, Node, SearchTrees
from balsep_cli.solver.refine._support cimport SEPARATOR, Heap, heap_over, heap_pop, heap_set, random_unit

import numpy as np

# More than all weights together, and small enough to add to them.
cdef int64_t UNBOUNDED = 1LL << 60
# A band with more adjacency entries gets no more work for them.
cdef int64_t PATIENT_SLOTS = 500_000
# The most of a side's size that the band may take; the rest anchors the side.
cdef double MAX_SHARE = 0.7


@cython.final
cdef class Band:
    cdef const int32_t[::1] indptr, indices
    cdef const int64_t[::1] costs, sizes
    cdef int8_t[::1] labels
    cdef int32_t[::1] vertex, local, distance
    cdef SearchTrees flow
    # Each side's cut vertices: those not yet looked at, and those that would add to the flow.
    cdef Heap candidates[2]
    cdef object heap_arrays
    cdef int32_t[:, ::1] deferred
    cdef int32_t deferred_count[2]
    cdef int64_t outside[2]
    cdef int64_t total, max_side, weight, slots
    cdef int32_t count
    cdef double noise
    cdef uint64_t random

    def __init__(self, problem, labels, double width, double reach, int64_t max_slots, seed, stop):
        self.indptr, self.indices = problem.indptr, problem.indices
        self.costs, self.sizes = problem.costs, problem.sizes
        self.total, self.max_side = problem.total_size, problem.max_side
        self.labels, self.random = labels, seed
        self.vertex, self.distance = np.empty((2, len(labels)), dtype=np.int32)
        self.local = np.zeros(len(labels), dtype=np.int32)
        with nogil:
            self.select(width, reach, max_slots)
        cdef int32_t k = self.count + 1, s
        self.flow, self.deferred = SearchTrees(self.count, self.slots, stop), np.empty((2, k), np.int32)
        self.heap_arrays = np.empty((2, k)), np.empty((2, k), np.int32), np.zeros((2, k), np.int32)
        keys, items, places = self.heap_arrays
        for s in range(2):
            self.candidates[s] = heap_over(keys[s], items[s], places[s])
            self.flow.held[s] = self.flow.touched[s] = self.outside[s]

    def recut(self, double noise, double patience):
        cdef int found
        self.noise, self.flow.max_value = noise, self.weight
        self.flow.max_work = <int64_t>(patience * min(self.slots + 1000, PATIENT_SLOTS))
        with nogil:
            self.connect()
            found = self.pierce_until_balanced()
        return self.flow.value if found else None

    cdef int select(self, double width, double reach, int64_t max_slots) except -1 nogil:
        """Grow the band breadth first. `local` is a vertex's number in it, plus one."""
        cdef int32_t v, u, e, s, k = 0
        cdef int64_t in_sides = 0, in_b = 0, room
        cdef int64_t vertices_left[2]
        cdef int64_t size_left[2]
        for v in range(self.labels.shape[0]):
            if self.labels[v] == SEPARATOR:
                self.admit(v, 0)
                self.weight += self.costs[v]
            else:
                in_sides += self.sizes[v]
                in_b += self.sizes[v] * self.labels[v]
        self.outside[0], self.outside[1] = in_sides - in_b, in_b
        for s in range(2):
            vertices_left[s] = <int64_t>(width * self.count)
            room = self.max_side - self.outside[1 - s] + <int64_t>(reach * self.total)
            size_left[s] = min(<int64_t>(MAX_SHARE * self.outside[s]), room)
        while k < self.count and self.slots < max_slots:
            v = self.vertex[k]
            for e in range(self.indptr[v], self.indptr[v + 1]):
                u = self.indices[e]
                s = self.labels[u]
                if not self.local[u] and vertices_left[s] > 0 and size_left[s] >= self.sizes[u]:
                    vertices_left[s] -= 1
                    size_left[s] -= self.sizes[u]
                    self.outside[s] -= self.sizes[u]
                    self.admit(u, self.distance[k] + 2 * s - 1)
            k += 1
        return 0

    cdef inline int admit(self, int32_t v, int32_t distance) except -1 nogil:
        self.vertex[self.count], self.distance[self.count] = v, distance
        self.count += 1
        self.local[v] = self.count
        self.slots += self.indptr[v + 1] - self.indptr[v]
        return 0

    cdef int connect(self) except -1 nogil:
        """Build the split graph. A vertex that touches a side outside the band is that side's terminal."""
        cdef int32_t k, j, x, v, e, s, used = 0
        for k in range(self.count):
            v = self.vertex[k]
            self.flow.sizes[k] = self.sizes[v]
            for x in range(2 * k, 2 * k + 2):
                self.flow.nodes[x].first = self.flow.nodes[x].last = used
                self.flow.nodes[x].tree = FREE
                used += self.indptr[v + 1] - self.indptr[v] + 1
            self.flow.add_arc(2 * k, 2 * k + 1, self.costs[v])
            for e in range(self.indptr[v], self.indptr[v + 1]):
                j = self.local[self.indices[e]] - 1
                if j < 0:
                    s = self.labels[self.indices[e]]
                    if self.flow.nodes[2 * k + s].tree == FREE:
                        self.flow.attach(2 * k + s, s, TERMINAL, 0, 0)
                elif j < k:
                    self.flow.add_arc(2 * k + 1, 2 * j, UNBOUNDED)
                    self.flow.add_arc(2 * j + 1, 2 * k, UNBOUNDED)
        return 0

    cdef int pierce_until_balanced(self) except -1 nogil:
        cdef int32_t s
        while self.flow.saturate():
            for s in range(2):
                if self.flow.held[s] <= self.max_side and self.total - self.flow.touched[s] <= self.max_side:
                    self.write_cut(s)
                    return True
            s = self.flow.held[1] < self.flow.held[0]
            if not self.pierce(s):
                return False
        return False

    cdef int pierce(self, int32_t s) except -1 nogil:
        """Make all that side s reaches its terminals, and one vertex of its cut too. False if none can be."""
        cdef int32_t x, k, i, chosen = -1
        cdef Heap* candidates = &self.candidates[s]
        for i in range(self.flow.fresh_count[s]):
            x = self.flow.fresh[s, i]
            self.flow.nodes[x].listed &= ~(1 << s)
            if self.flow.nodes[x].tree == s:
                self.flow.nodes[x].parent = TERMINAL
                if (x & 1) == s and self.flow.nodes[x ^ 1].tree != s:
                    self.propose(x >> 1, s)
        self.flow.fresh_count[s] = 0
        # A vertex that the other side does not reach is free to take: the cut stays as light.
        while candidates.size and chosen < 0:
            k = heap_pop(candidates)
            if self.flow.nodes[2 * k + 1 - s].tree == FREE:
                chosen = k
            elif self.flow.nodes[2 * k + 1 - s].tree != s:
                self.deferred[s, self.deferred_count[s]] = k
                self.deferred_count[s] += 1
        if chosen < 0:
            for i in range(self.deferred_count[s]):
                self.propose(self.deferred[s, i], s)
            self.flow.work += 8 * self.deferred_count[s]
            self.deferred_count[s] = 0
            while candidates.size and chosen < 0:
                k = heap_pop(candidates)
                if self.may_pierce(2 * k + 1 - s, s):
                    chosen = k
        if chosen < 0:
            return False
        x = 2 * chosen + 1 - s
        if self.flow.nodes[x].tree != FREE:
            self.flow.release(x)
        self.flow.attach(x, s, TERMINAL, self.flow.clock, 0)
        self.flow.adopt_orphans()
        return True

    cdef inline int propose(self, int32_t k, int32_t s) except -1 nogil:
        """Vertices far behind the old separator go first, so the cut is led back toward it."""
        cdef double behind = self.distance[k] * (2 * s - 1)
        heap_set(&self.candidates[s], k, behind + self.noise * random_unit(&self.random))
        return 0

    cdef int may_pierce(self, int32_t x, int32_t s) except -1 nogil:
        cdef int32_t a
        cdef Node* node = &self.flow.nodes[x]
        if node.tree == s or (node.tree != FREE and node.parent == TERMINAL):
            return False
        for a in range(self.flow.nodes[x].first + 1, self.flow.nodes[x].last):
            node = &self.flow.nodes[self.flow.arcs[a].head]
            if node.tree == 1 - s and node.parent == TERMINAL:
                return False
        return True

    cdef int write_cut(self, int32_t s) except -1 nogil:
        cdef int32_t k
        for k in range(self.count):
            if self.flow.nodes[2 * k + 1 - s].tree == s:
                self.labels[self.vertex[k]] = s
            else:
                self.labels[self.vertex[k]] = SEPARATOR if self.flow.nodes[2 * k + s].tree == s else 1 - s
        return 0
