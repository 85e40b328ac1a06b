"""Shortest-path trees under vertex lengths that grow with their load: multiplicative weights.

Floats only steer here. What the trees prove is worked out by the checker, in integers.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from balsep_cli._prefetch cimport prefetch

import numpy as np

# Buckets in the queue: more tell nearer distances apart, and take longer to scan.
cdef Py_ssize_t MIN_BUCKETS = 64, MAX_BUCKETS = 2**12, VERTICES_PER_BUCKET = 2
# Distances beyond this many units share the last bucket.
cdef double REACH = 3
# One unit puts a vertex in the fractional separator. More length than this would only starve the rest.
cdef double MAX_UNITS = 3
# Where the cap takes a tree's price below the first share, its need is cut back to the second, for as long
# as that makes it cheaper.
cdef double CAPPED = 0.9, CUT_BACK = 0.75
# Lengths are rescaled at this mass, and kept above this floor, to stay within float32.
cdef double MAX_MASS = 1e8, MIN_LENGTH = 1e-25

cdef struct Vertex:
    float length
    float rate  # 1 / cost
    int32_t size
    uint32_t bit  # Where its field starts in a row of packed parents.

cdef struct Visit:
    int32_t vertex
    int32_t parent  # An earlier visit.
    int32_t place  # The parent's place among the vertex's neighbours, from 1.
    int32_t next  # In its bucket.
    float distance
    float length
    int32_t size  # 0 while it is not in the tree.
    int32_t below


cdef class Grower:
    """For a connected problem with positive costs and sizes that add up to less than 2**31.

    `mass` is the sum of cost * length, and `estimate` the caller's guess at the best fractional bound in
    the same costs. Lengths scaled by the unit, mass / estimate, are then a fractional separator.
    """

    cdef readonly object lengths
    cdef readonly double mass
    cdef public double estimate
    cdef const int32_t[::1] indptr, indices, stop
    cdef Vertex[::1] vertices
    cdef Visit[::1] visits  # n visits, a blank one as the roots' parent, and the head of each bucket.
    cdef int32_t[::1] tails, settled, inflow
    cdef uint16_t[::1] seen  # Not bytes, since a compiler must assume that those overlap anything.
    cdef Py_ssize_t n, visit_count, settled_count
    cdef int64_t max_side
    cdef double uncapped_price

    def __init__(self, problem, costs, widths, stop_flag):
        n = self.n = problem.n
        self.indptr, self.indices, self.max_side = problem.indptr, problem.indices, problem.max_side
        fields = [1 / (costs * n), 1 / costs, problem.sizes, np.cumsum(widths) - widths]
        self.vertices = vertices = np.rec.fromarrays(fields, formats="f4,f4,i4,u4")
        self.lengths, self.mass, self.estimate, self.stop = vertices["f0"], 1, 1, stop_flag
        self.tails = np.empty(min(max(n // VERTICES_PER_BUCKET, MIN_BUCKETS), MAX_BUCKETS), np.int32)
        self.visits = np.zeros(n + 1 + len(self.tails), "i4,i4,i4,i4,f4,f4,i4,i4")
        self.visits[self.n].vertex = -1
        self.settled, self.inflow = np.empty(n, np.int32), np.zeros(n + 1, np.int32)
        self.seen = np.empty(n, np.uint16)

    def grow_trees(
        self, const int32_t[::1] roots, const double[::1] steps, int64_t bonus, uint32_t[:, ::1] rows
    ):
        """Grow a tree from each root into the zeroed rows, and lengthen its vertices by step * coefficient.

        Returns each tree's cap, and its coefficients' total length as a share of the mass. Without a bonus,
        a step is divided by the cap. A cap is 0 for a tree that was not worth having, or after a stop.
        """
        cdef int64_t[::1] caps = np.zeros(len(roots), np.int64)
        cdef double[::1] prices = np.zeros(len(roots))
        cdef Py_ssize_t i
        cdef int64_t cap
        cdef double price
        with nogil:
            for i in range(roots.shape[0]):
                if self.stop[0]:
                    break
                cap = self._search(roots[i:i + 1], bonus == 0) + bonus
                price = self._price(cap)
                if bonus == 0 and price < CAPPED * self.uncapped_price:
                    cap = self._cut_back(cap, price / cap)
                    price = self._price(cap)
                if bonus == 0 or price * self.estimate <= cap * self.mass:
                    caps[i], prices[i] = cap, price / self.mass
                    self._keep(cap, steps[i] if bonus else steps[i] / cap, 0, rows[i])
        return np.asarray(caps), np.asarray(prices)

    def survey_forest(self, const int32_t[::1] roots, const uint8_t[::1] marked):
        """Join each vertex to the nearest of the distinct roots.

        Returns the size of each root's cell, and the total of the subtrees under marked vertices.
        """
        cdef int64_t[::1] cells = np.empty(len(roots), np.int64)
        cdef Py_ssize_t i
        cdef int64_t under_marked = 0
        with nogil:
            self._search(roots, False)
            self._price(0)
            for i in range(roots.shape[0]):
                cells[i] = self.visits[i].below
            for i in range(roots.shape[0], self.visit_count):
                under_marked += self.visits[i].below * marked[self.visits[i].vertex]
        return np.asarray(cells), under_marked

    def keep_forest(self, Py_ssize_t root_count, double step, uint32_t[::1] row):
        """Write and load the forest just surveyed. Returns its price, as `grow_trees` does."""
        cdef Py_ssize_t i
        cdef double price = 0
        with nogil:
            for i in range(root_count, self.visit_count):
                price += self.visits[i].length * self.visits[i].below / self.mass
            self._keep(2**31 - 1, step, root_count, row)
        return price

    cdef int64_t _search(self, const int32_t[::1] roots, bint plain) except -1 nogil:
        """Dijkstra with a bucket queue; returns by how much the settled vertices exceed a side.

        With lengths on vertices the first path to reach one is its shortest, so each is queued once. Past
        the size of a side, it stops when one more vertex would add more length than it is worth: for a plain
        tree its mean length per unit of need so far, and otherwise the unit.
        """
        cdef const int32_t[::1] indptr = self.indptr, indices = self.indices
        cdef int32_t[::1] tails = self.tails, settled = self.settled
        cdef uint16_t[::1] seen = self.seen
        cdef Vertex[::1] vertices = self.vertices
        cdef Visit[::1] visits = self.visits
        cdef Py_ssize_t n = self.n, top = tails.shape[0] - 1, head = n + 1, at = head, count = 0
        cdef Py_ssize_t made, end, bucket, arc, parent_arc, v, u, parent
        cdef Visit *coming
        cdef int64_t excess = -self.max_side
        cdef double spent = 0, unit = self.mass / self.estimate
        cdef float distance, length, position, per_length = top / (REACH * unit)
        for v in range(n):
            seen[v] = 0
        for bucket in range(top + 1):
            tails[bucket], visits[head + bucket].next = head + bucket, -1
        for made in range(roots.shape[0]):
            seen[roots[made]] = 1
            visits[made] = Visit(roots[made], n, 0, -1, 0, vertices[roots[made]].length, 0, 0)
            visits[tails[0]].next = made
            tails[0] = made
        made = roots.shape[0]
        while count < made:
            at = visits[at].next
            while at < 0:
                head += 1
                at = visits[head].next
            distance, v = visits[at].distance, visits[at].vertex
            # On a large graph the time goes on cache misses, so fetch for the next turn during this one.
            coming = &visits[max(visits[at].next, 0)]
            prefetch(&indices[indptr[coming.vertex]])
            prefetch(&vertices[coming.vertex])
            prefetch(&visits[coming.parent])
            prefetch(&visits[max(coming.next, 0)])
            if excess > 0 and (distance * excess > spent if plain else distance > unit):
                break
            settled[count], visits[at].size = at, vertices[v].size
            count += 1
            excess += vertices[v].size
            spent += distance * vertices[v].size
            # No branches on what a neighbour is: they could not be predicted.
            end, parent, parent_arc = made, visits[visits[at].parent].vertex, indptr[v] - 1
            for arc in range(indptr[v], indptr[v + 1]):
                u = indices[arc]
                parent_arc = arc if u == parent else parent_arc
                visits[end].next = u
                end += 1 - seen[u]
                seen[u] = 1
            visits[at].place = parent_arc - indptr[v] + 1
            while made < end:
                u = visits[made].next
                length = vertices[u].length
                prefetch(&indices[indptr[u]])
                visits[made] = Visit(u, at, 0, -1, distance + length, length, 0, 0)
                position = (distance + length) * per_length
                bucket = <Py_ssize_t>position if position < top else top
                visits[tails[bucket]].next = made
                tails[bucket] = made
                made += 1
        self.visit_count, self.settled_count, self.uncapped_price = made, count, spent
        return excess

    cdef double _price(self, int32_t cap) except -1 nogil:
        """Set each visit's subtree size, and return the sum of length * min(subtree size, cap)."""
        cdef Visit[::1] visits = self.visits
        cdef int32_t[::1] inflow = self.inflow
        cdef Py_ssize_t i
        cdef int32_t below
        cdef double price = 0
        for i in range(self.visit_count - 1, -1, -1):
            below = visits[i].below = inflow[i] + visits[i].size
            inflow[i] = 0
            inflow[visits[i].parent] += below
            price += visits[i].length * min(below, cap)
        inflow[self.n] = 0
        return price

    cdef int64_t _cut_back(self, int64_t need, double best) except -1 nogil:
        """Drop the farthest vertices while that lowers the price per unit of need; return the need left.

        The search ignored the cap, which makes a smaller tree cheaper where a few vertices carry most of it.
        """
        cdef double price
        cdef Py_ssize_t count = self.settled_count, i
        cdef int64_t smaller = need
        while True:
            while smaller > need * CUT_BACK:
                count -= 1
                smaller -= self.visits[self.settled[count]].size
                self.visits[self.settled[count]].size = 0
            price = self._price(smaller) / smaller if smaller > 0 else best
            if not price < best:
                break
            best, need, self.settled_count = price, smaller, count
        for i in range(count, self.settled_count):
            self.visits[self.settled[i]].size = self.vertices[self.visits[self.settled[i]].vertex].size
        return need

    cdef int _keep(self, int32_t cap, float step, Py_ssize_t first, uint32_t[::1] row) except -1 nogil:
        """Pack the parents of the visits from `first` on into the row, and lengthen their vertices."""
        cdef Visit[::1] visits = self.visits
        cdef Vertex[::1] vertices = self.vertices
        cdef Vertex *vertex
        cdef Py_ssize_t i, last = self.visit_count - 1
        cdef float gain, length, longest = MAX_UNITS * self.mass / self.estimate
        cdef double added = 0
        cdef uint64_t bits
        for i in range(first, self.visit_count):
            prefetch(&vertices[visits[min(i + 16, last)].vertex])
            vertex = &vertices[visits[i].vertex]
            bits = <uint64_t>(visits[i].place * (visits[i].below > 0)) << (vertex.bit & 31)
            row[vertex.bit >> 5] |= <uint32_t>bits
            if bits >> 32:
                row[(vertex.bit >> 5) + 1] |= bits >> 32
            # (1 + x/4)**4 stands in for exp(x): it is quick, and the same on every machine.
            gain = 1 + <float>0.25 * step * min(visits[i].below, cap) * vertex.rate
            gain *= gain
            length = min(vertex.length * gain * gain, max(longest, vertex.length))
            added += (length - vertex.length) / vertex.rate
            vertex.length = length
        self.mass += added
        if self.mass > MAX_MASS:
            for i in range(self.n):
                vertices[i].length = max(vertices[i].length / self.mass, MIN_LENGTH)
            self.mass = 1
        return 0
