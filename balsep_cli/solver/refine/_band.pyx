"""A minimum cut in a band around a separator, pierced until it is balanced.

The flow is Boykov and Kolmogorov's: its two search trees are exactly the nodes that each side reaches, and
they survive when a node becomes a terminal, so a piercing costs only the work that it causes. Band vertex
k has the nodes 2k (entry) and 2k + 1 (exit). Side s reaches its near node 2k + s before its far one.
"""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t, uint64_t

from balsep_cli.solver.refine._support cimport (
    SEPARATOR, Heap, heap_over, heap_pop, heap_set, random_unit, stop_requested,
)

import numpy as np

cdef enum:
    FREE = 2
    TERMINAL = -1
    ORPHAN = -2
    NO_ORIGIN = 0x7FFFFFFF

# More than all weights together, and small enough to add to them.
cdef int64_t UNBOUNDED = 1LL << 60
# A band with more adjacency entries gets no more work for them.
cdef int64_t PATIENT_SLOTS = 500_000
# The most of a side's size that the band may take; the rest anchors the side.
cdef double MAX_SHARE = 0.7

cdef packed struct Arc:
    int32_t head
    int32_t sister
    int64_t residual

cdef packed struct Node:
    int32_t first
    int32_t last
    int32_t parent  # the arc to the parent, TERMINAL or ORPHAN
    int32_t stamp  # when `depth` was last known to be right
    int32_t depth
    int32_t next_active
    int32_t next_orphan
    int8_t tree
    int8_t active
    int8_t listed  # bit s: in side s's list of nodes that are not yet terminals
    int8_t padding

ARC = np.dtype("i4,i4,i8")
NODE = np.dtype("i4,i4,i4,i4,i4,i4,i4,i1,i1,i1,i1")


@cython.final
cdef class Band:
    cdef const int32_t[::1] indptr, indices, stop
    cdef const int64_t[::1] costs, sizes
    cdef int8_t[::1] labels
    cdef int32_t[::1] vertex, local, distance
    cdef int64_t[::1] band_sizes
    cdef int32_t[:, ::1] fresh, deferred
    cdef Arc[::1] arcs
    cdef Node[::1] nodes
    cdef Heap candidates[2]
    cdef object heap_arrays
    cdef int32_t fresh_count[2]
    cdef int32_t deferred_count[2]
    # Size held by a side for certain, and that plus the size of its cut.
    cdef int64_t held[2]
    cdef int64_t touched[2]
    cdef int64_t total, max_side, flow, weight, slots
    cdef int32_t count, first_active, last_active, first_orphan, last_orphan, clock
    cdef double noise
    cdef uint64_t random
    cdef int64_t work, max_work

    def __init__(self, problem, labels, double width, double reach, int64_t max_slots, seed, stop):
        self.indptr, self.indices, self.stop = problem.indptr, problem.indices, stop
        self.costs, self.sizes = problem.costs, problem.sizes
        self.total, self.max_side = problem.total_size, problem.max_side
        self.labels, self.random = labels, seed
        self.vertex, self.distance = np.empty((2, len(labels)), dtype=np.int32)
        self.local = np.zeros(len(labels), dtype=np.int32)
        with nogil:
            self.select(width, reach, max_slots)
        cdef int32_t k = self.count + 1, s
        self.arcs, self.nodes = np.empty(2 * (self.slots + k), dtype=ARC), np.zeros(2 * k, dtype=NODE)
        self.band_sizes = np.empty(k, dtype=np.int64)
        self.fresh, self.deferred = np.empty((2, 2 * k), dtype=np.int32), np.empty((2, k), dtype=np.int32)
        self.heap_arrays = np.empty((2, k)), np.empty((2, k), np.int32), np.zeros((2, k), np.int32)
        keys, items, places = self.heap_arrays
        for s in range(2):
            self.candidates[s] = heap_over(keys[s], items[s], places[s])
        self.first_active = self.first_orphan = -1

    def recut(self, double noise, double patience):
        cdef int found
        self.noise, self.max_work = noise, <int64_t>(patience * min(self.slots + 1000, PATIENT_SLOTS))
        with nogil:
            self.connect()
            found = self.pierce_until_balanced()
        return self.flow if found else None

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
        self.held[0], self.held[1] = in_sides - in_b, in_b
        for s in range(2):
            vertices_left[s] = <int64_t>(width * self.count)
            room = self.max_side - self.held[1 - s] + <int64_t>(reach * self.total)
            size_left[s] = min(<int64_t>(MAX_SHARE * self.held[s]), room)
        while k < self.count and self.slots < max_slots:
            v = self.vertex[k]
            for e in range(self.indptr[v], self.indptr[v + 1]):
                u = self.indices[e]
                s = self.labels[u]
                if not self.local[u] and vertices_left[s] > 0 and size_left[s] >= self.sizes[u]:
                    vertices_left[s] -= 1
                    size_left[s] -= self.sizes[u]
                    self.held[s] -= self.sizes[u]
                    self.admit(u, self.distance[k] + 2 * s - 1)
            k += 1
        self.touched[0], self.touched[1] = self.held[0], self.held[1]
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
            self.band_sizes[k] = self.sizes[v]
            for x in range(2 * k, 2 * k + 2):
                self.nodes[x].first = self.nodes[x].last = used
                self.nodes[x].tree = FREE
                used += self.indptr[v + 1] - self.indptr[v] + 1
            self.add_arc(2 * k, 2 * k + 1, self.costs[v])
            for e in range(self.indptr[v], self.indptr[v + 1]):
                j = self.local[self.indices[e]] - 1
                if j < 0:
                    s = self.labels[self.indices[e]]
                    if self.nodes[2 * k + s].tree == FREE:
                        self.attach(2 * k + s, s, TERMINAL, 0, 0)
                elif j < k:
                    self.add_arc(2 * k + 1, 2 * j, UNBOUNDED)
                    self.add_arc(2 * j + 1, 2 * k, UNBOUNDED)
        return 0

    cdef inline int add_arc(self, int32_t x, int32_t y, int64_t capacity) except -1 nogil:
        cdef int32_t a = self.nodes[x].last, b = self.nodes[y].last
        self.arcs[a], self.arcs[b] = Arc(y, b, capacity), Arc(x, a, 0)
        self.nodes[x].last, self.nodes[y].last = a + 1, b + 1
        return 0

    cdef inline int account(self, int32_t x, int32_t s, int32_t sign) except -1 nogil:
        if (x & 1) == s:
            self.touched[s] += sign * self.band_sizes[x >> 1]
        else:
            self.held[s] += sign * self.band_sizes[x >> 1]
        return 0

    cdef inline int attach(
        self, int32_t x, int32_t s, int32_t arc, int32_t stamp, int32_t depth
    ) except -1 nogil:
        cdef Node* node = &self.nodes[x]
        node.tree, node.parent, node.stamp, node.depth = s, arc, stamp, depth
        self.account(x, s, 1)
        if not node.listed & (1 << s):
            node.listed |= 1 << s
            self.fresh[s, self.fresh_count[s]] = x
            self.fresh_count[s] += 1
        return self.activate(x)

    cdef inline int activate(self, int32_t x) except -1 nogil:
        if not self.nodes[x].active:
            self.nodes[x].active, self.nodes[x].next_active = True, -1
            if self.first_active < 0:
                self.first_active = x
            else:
                self.nodes[self.last_active].next_active = x
            self.last_active = x
        return 0

    cdef inline int orphan(self, int32_t x) except -1 nogil:
        self.nodes[x].parent, self.nodes[x].next_orphan = ORPHAN, -1
        if self.first_orphan < 0:
            self.first_orphan = x
        else:
            self.nodes[self.last_orphan].next_orphan = x
        self.last_orphan = x
        return 0

    cdef inline int32_t outward(self, int32_t a, int32_t s) except -1 nogil:
        """The arc that carries flow when tree s grows along arc a."""
        return self.arcs[a].sister if s else a

    cdef int saturate(self) except -1 nogil:
        """Grow both trees and augment until they are apart. False if the cut is too heavy, or time is up."""
        cdef int32_t x, y, a, s
        cdef Node* node
        while self.first_active >= 0:
            x = self.first_active
            node = &self.nodes[x]
            s, a = node.tree, node.first
            self.work += node.last - a
            while s != FREE and a < node.last:
                if self.arcs[self.outward(a, s)].residual > 0:
                    y = self.arcs[a].head
                    if self.nodes[y].tree == FREE:
                        self.attach(y, s, self.arcs[a].sister, node.stamp, node.depth + 1)
                    elif self.nodes[y].tree != s:
                        self.augment(self.outward(a, s))
                        if self.flow > self.weight or self.out_of_time():
                            return False
                        self.adopt_orphans()
                        s, a = node.tree, node.first - 1
                    elif self.is_shortcut(node, &self.nodes[y]):
                        self.nodes[y].parent = self.arcs[a].sister
                        self.nodes[y].stamp, self.nodes[y].depth = node.stamp, node.depth + 1
                a += 1
            self.first_active, node.active = node.next_active, False
        return True

    cdef inline bint is_shortcut(self, Node* parent, Node* child) noexcept nogil:
        return child.parent >= 0 and child.stamp <= parent.stamp and child.depth > parent.depth + 1

    cdef inline int out_of_time(self) except -1 nogil:
        return self.work > self.max_work or stop_requested(&self.stop[0])

    cdef int augment(self, int32_t bridge) except -1 nogil:
        cdef int64_t amount = self.arcs[bridge].residual
        cdef int32_t s, x, up, a
        for s in range(2):
            x = self.arcs[self.outward(bridge, 1 - s)].head
            while self.nodes[x].parent != TERMINAL:
                up = self.nodes[x].parent
                amount = min(amount, self.arcs[self.outward(up, 1 - s)].residual)
                x = self.arcs[up].head
                self.work += 2
        self.flow += amount
        self.push(bridge, amount)
        for s in range(2):
            x = self.arcs[self.outward(bridge, 1 - s)].head
            while self.nodes[x].parent != TERMINAL:
                up = self.nodes[x].parent
                a = self.outward(up, 1 - s)
                self.push(a, amount)
                if self.arcs[a].residual == 0:
                    self.orphan(x)
                x = self.arcs[up].head
        return 0

    cdef inline int push(self, int32_t a, int64_t amount) except -1 nogil:
        self.arcs[a].residual -= amount
        self.arcs[self.arcs[a].sister].residual += amount
        return 0

    cdef int adopt_orphans(self) except -1 nogil:
        cdef int32_t x, y, a, s, depth, best, best_depth
        self.clock += 1
        while self.first_orphan >= 0:
            x = self.first_orphan
            self.first_orphan = self.nodes[x].next_orphan
            s, best, best_depth = self.nodes[x].tree, -1, NO_ORIGIN
            self.work += 2 * (self.nodes[x].last - self.nodes[x].first)
            for a in range(self.nodes[x].first, self.nodes[x].last):
                y = self.arcs[a].head
                if self.nodes[y].tree == s and self.arcs[self.outward(a, 1 - s)].residual > 0:
                    depth = self.depth_of(y)
                    if depth < best_depth:
                        best, best_depth = a, depth
            if best >= 0:
                self.nodes[x].parent, self.nodes[x].stamp = best, self.clock
                self.nodes[x].depth = best_depth + 1
            else:
                self.release(x)
        return 0

    cdef inline int32_t depth_of(self, int32_t start) except -1 nogil:
        """The distance to a terminal along parents, or NO_ORIGIN if an orphan is in the way."""
        cdef int32_t x = start, depth = 0, found
        while self.nodes[x].stamp != self.clock or self.nodes[x].parent == ORPHAN:
            if self.nodes[x].parent == ORPHAN:
                self.work += depth
                return NO_ORIGIN
            if self.nodes[x].parent == TERMINAL:
                self.nodes[x].stamp, self.nodes[x].depth = self.clock, 0
                break
            x = self.arcs[self.nodes[x].parent].head
            depth += 1
        self.work += depth
        found = depth = depth + self.nodes[x].depth
        x = start
        while self.nodes[x].stamp != self.clock:
            self.nodes[x].stamp, self.nodes[x].depth = self.clock, depth
            depth -= 1
            x = self.arcs[self.nodes[x].parent].head
        return found

    cdef int release(self, int32_t x) except -1 nogil:
        """Take x out of its tree: its children become orphans, and its neighbours may claim it again."""
        cdef int32_t a, y, s = self.nodes[x].tree
        self.nodes[x].tree = FREE
        self.account(x, s, -1)
        for a in range(self.nodes[x].first, self.nodes[x].last):
            y = self.arcs[a].head
            if self.nodes[y].tree == s:
                if self.arcs[self.outward(a, 1 - s)].residual > 0:
                    self.activate(y)
                if self.nodes[y].parent == self.arcs[a].sister:
                    self.orphan(y)
        return 0

    cdef int pierce_until_balanced(self) except -1 nogil:
        cdef int32_t s
        while self.saturate():
            for s in range(2):
                if self.held[s] <= self.max_side and self.total - self.touched[s] <= self.max_side:
                    self.write_cut(s)
                    return True
            s = self.held[1] < self.held[0]
            if not self.pierce(s):
                return False
        return False

    cdef int pierce(self, int32_t s) except -1 nogil:
        """Make all that side s reaches its terminals, and one vertex of its cut too. False if none can be."""
        cdef int32_t x, k, i, chosen = -1
        cdef Heap* candidates = &self.candidates[s]
        for i in range(self.fresh_count[s]):
            x = self.fresh[s, i]
            self.nodes[x].listed &= ~(1 << s)
            if self.nodes[x].tree == s:
                self.nodes[x].parent = TERMINAL
                if (x & 1) == s and self.nodes[x ^ 1].tree != s:
                    self.propose(x >> 1, s)
        self.fresh_count[s] = 0
        # A vertex that the other side does not reach is free to take: the cut stays as light.
        while candidates.size and chosen < 0:
            k = heap_pop(candidates)
            if self.nodes[2 * k + 1 - s].tree == FREE:
                chosen = k
            elif self.nodes[2 * k + 1 - s].tree != s:
                self.deferred[s, self.deferred_count[s]] = k
                self.deferred_count[s] += 1
        if chosen < 0:
            for i in range(self.deferred_count[s]):
                self.propose(self.deferred[s, i], s)
            self.work += 8 * self.deferred_count[s]
            self.deferred_count[s] = 0
            while candidates.size and chosen < 0:
                k = heap_pop(candidates)
                if self.may_pierce(2 * k + 1 - s, s):
                    chosen = k
        if chosen < 0:
            return False
        x = 2 * chosen + 1 - s
        if self.nodes[x].tree != FREE:
            self.release(x)
        self.attach(x, s, TERMINAL, self.clock, 0)
        self.adopt_orphans()
        return True

    cdef inline int propose(self, int32_t k, int32_t s) except -1 nogil:
        """Vertices far behind the old separator go first, so the cut is led back toward it."""
        cdef double behind = self.distance[k] * (2 * s - 1)
        heap_set(&self.candidates[s], k, behind + self.noise * random_unit(&self.random))
        return 0

    cdef int may_pierce(self, int32_t x, int32_t s) except -1 nogil:
        cdef int32_t a
        cdef Node* node = &self.nodes[x]
        if node.tree == s or (node.tree != FREE and node.parent == TERMINAL):
            return False
        for a in range(self.nodes[x].first + 1, self.nodes[x].last):
            node = &self.nodes[self.arcs[a].head]
            if node.tree == 1 - s and node.parent == TERMINAL:
                return False
        return True

    cdef int write_cut(self, int32_t s) except -1 nogil:
        cdef int32_t k
        for k in range(self.count):
            if self.nodes[2 * k + 1 - s].tree == s:
                self.labels[self.vertex[k]] = s
            else:
                self.labels[self.vertex[k]] = SEPARATOR if self.nodes[2 * k + s].tree == s else 1 - s
        return 0
