"""Boykov and Kolmogorov's maximum flow on a split graph, for terminals that grow.

Its two search trees are exactly the nodes that each side reaches, and they survive when a node becomes a
terminal. Vertex k has the nodes 2k (entry) and 2k + 1 (exit). Side s reaches its near node 2k + s first.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t

from balsep_cli.solver.refine._support cimport stop_requested

import numpy as np

cdef enum:
    NO_ORIGIN = 0x7FFFFFFF

ARC = np.dtype("i4,i4,i8")
NODE = np.dtype("i4,i4,i4,i4,i4,i4,i4,i1,i1,i1,i1")


@cython.final
cdef class SearchTrees:
    def __init__(self, int32_t vertices, int64_t slots, stop):
        cdef int32_t k = vertices + 1
        self.arcs, self.nodes = np.empty(2 * (slots + k), dtype=ARC), np.zeros(2 * k, dtype=NODE)
        self.sizes, self.fresh = np.empty(k, dtype=np.int64), np.empty((2, 2 * k), dtype=np.int32)
        self.first_active = self.first_orphan = -1
        self.stop = stop

    cdef int add_arc(self, int32_t x, int32_t y, int64_t capacity) except -1 nogil:
        cdef int32_t a = self.nodes[x].last, b = self.nodes[y].last
        self.arcs[a], self.arcs[b] = Arc(y, b, capacity), Arc(x, a, 0)
        self.nodes[x].last, self.nodes[y].last = a + 1, b + 1
        return 0

    cdef inline int account(self, int32_t x, int32_t s, int32_t sign) except -1 nogil:
        if (x & 1) == s:
            self.touched[s] += sign * self.sizes[x >> 1]
        else:
            self.held[s] += sign * self.sizes[x >> 1]
        return 0

    cdef int attach(self, int32_t x, int32_t s, int32_t arc, int32_t stamp, int32_t depth) except -1 nogil:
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
                        if self.value > self.max_value or self.out_of_time():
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
        self.value += amount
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
