"""Elimination on the quotient graph, which never needs more room than the graph that it starts from.

The steps are those of Amestoy, Davis and Duff's approximate minimum degree. The halo counts in every degree
and is never eliminated, so its variables keep only their elements.
"""

from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint32_t
from libc.string cimport memmove

from balsep_cli.ordering._piece cimport Piece
from balsep_cli.solver.bisect._workspace cimport Workspace, take_filled, take_floats, take_indices


cdef int build_quotient(Workspace space, Quotient* self, const Piece* piece, int32_t given) except -1 nogil:
    """The first `given` vertices are already eliminated. No two are adjacent, and rows list them first."""
    cdef int32_t n = piece.n, count = n + piece.halo, v, u, e
    cdef int64_t used = 0, arcs = piece.indptr[n] + 2 * <int64_t>piece.rimptr[n], around
    cdef Node* nodes = <Node*>take_filled(space, count, sizeof(Node), 0)
    self.n, self.count, self.nodes, self.pool, self.used = n, count, nodes, arcs, arcs
    self.capacity, self.made_count, self.step, self.work = 2 * arcs + 2 * <int64_t>count + 1, 0, 0, 0
    cdef int32_t* store = take_indices(space, self.capacity)
    self.store, self.made, self.next_member = store, take_indices(space, n), take_indices(space, n)
    self.joined, self.next_in_bin = take_floats(space, n), take_indices(space, n)
    self.bins = <int32_t*>take_filled(space, n, 4, -1)
    for v in range(n):
        nodes[v].start, self.next_member[v], around = used, v, 0
        for e in range(piece.indptr[v], piece.indptr[v + 1]):
            u = store[used] = piece.indices[e]
            nodes[v].elements += u < given
            around += nodes[u].weight - piece.weights[v] if u < given else piece.weights[u]
            used += 1
        for e in range(piece.rimptr[v], piece.rimptr[v + 1]):
            u = store[used] = piece.rim[e]
            nodes[u].outside += 1
            around += piece.weights[u]
            used += 1
        nodes[v].length, nodes[v].outside = used - nodes[v].start, min(around, INT32_MAX // 2)
        nodes[v].weight = around if v < given else piece.weights[v]
    for u in range(n, count):
        nodes[u].start, nodes[u].weight = used, piece.weights[u]
        used += nodes[u].outside
    for v in range(given):
        for e in range(piece.rimptr[v], piece.rimptr[v + 1]):
            u = piece.rim[e]
            store[nodes[u].start + nodes[u].elements] = v
            nodes[u].elements += 1
    return 0


cdef int32_t eliminate(Quotient* self, int32_t pivot) noexcept nogil:
    """Make the variable an element. Returns the rows that go: its own, and those that then add no fill."""
    cdef Node* node = &self.nodes[pivot]
    cdef int32_t rows = node.weight, i, v, kept = 0
    self.step += 1
    gather(self, pivot)
    cdef int32_t* members = self.store + node.start
    measure_elements(self, members, node.length)
    for i in range(node.length):
        v = members[i]
        if v >= self.n:
            tidy_halo(self, v, pivot)
        elif not tidy_variable(self, v, pivot):
            rows += self.nodes[v].weight
            absorb(self, pivot, v)
    merge_twins(self, members, node.length)
    for i in range(node.length):
        v = members[kept] = members[i]
        kept += self.nodes[v].weight > 0
        node.weight += self.nodes[v].weight
    node.length, self.used = kept, node.start + kept
    self.made[self.made_count] = pivot
    self.made_count += 1
    return rows


cdef void gather(Quotient* self, int32_t pivot) noexcept nogil:
    """List and stamp the pivot's neighbours. Its elements are absorbed, and it has no weight for now."""
    cdef Node* nodes = self.nodes
    cdef Node own = nodes[pivot]
    cdef int32_t k, element
    if self.used + self.count >= self.capacity:
        compact(self)
    cdef int64_t start = self.used
    nodes[pivot].weight = 0
    for k in range(own.elements):
        element = self.store[own.start + k]
        if nodes[element].weight:
            append_new(self, nodes[element].start, nodes[element].length)
            nodes[element].weight = 0
    append_new(self, own.start + own.elements, own.length - own.elements)
    nodes[pivot].start, nodes[pivot].length, nodes[pivot].elements = start, self.used - start, 0


cdef inline void append_new(Quotient* self, int64_t start, int32_t length) noexcept nogil:
    cdef int32_t* store = self.store
    cdef int64_t used = self.used
    cdef int32_t k, v, step = self.step
    for k in range(length):
        v = store[used] = store[start + k]
        used += (self.nodes[v].weight > 0) & (self.nodes[v].stamp != step)
        self.nodes[v].stamp = step
    self.used = used


cdef void compact(Quotient* self) noexcept nogil:
    """Close the gaps that absorbed elements have left."""
    cdef int32_t i, kept = 0
    cdef Node* node
    self.used = self.pool
    for i in range(self.made_count):
        node = &self.nodes[self.made[i]]
        if node.weight:
            memmove(self.store + self.used, self.store + node.start, 4 * <size_t>node.length)
            node.start, self.made[kept] = self.used, self.made[i]
            self.used += node.length
            kept += 1
    self.made_count = kept


cdef void measure_elements(Quotient* self, const int32_t* members, int32_t count) noexcept nogil:
    """Find `outside` for each element that shares a variable with the new one."""
    cdef Node* element
    cdef Node own
    cdef int32_t i, k, step = self.step
    for i in range(count):
        own = self.nodes[members[i]]
        self.work += max(own.length, own.elements) + 1
        for k in range(own.elements):
            element = &self.nodes[self.store[own.start + k]]
            element.outside += (element.weight - element.outside) & -<int32_t>(element.stamp != step)
            element.outside -= own.weight
            element.stamp = step


cdef inline void tidy_halo(Quotient* self, int32_t v, int32_t pivot) noexcept nogil:
    cdef int32_t* row = self.store + self.nodes[v].start
    cdef int32_t k, kept = 0
    cdef Node* element
    for k in range(self.nodes[v].elements):
        element, row[kept] = &self.nodes[row[k]], row[k]
        element.weight &= -<int32_t>(element.outside > 0)
        kept += element.weight > 0
    row[kept], self.nodes[v].elements = pivot, kept + 1


cdef inline bint tidy_variable(Quotient* self, int32_t v, int32_t pivot) noexcept nogil:
    """Drop from v's list what the new element covers, and add that. False if v has no other neighbour."""
    cdef Node* node = &self.nodes[v]
    cdef int32_t* row = self.store + node.start
    cdef int32_t k, u, kept = 0, elements, step = self.step, stays, beyond
    cdef int64_t outside = 0
    cdef uint32_t key = 0
    cdef float joined = 0
    cdef Node* other
    for k in range(node.elements):
        u = row[kept] = row[k]
        other = &self.nodes[u]
        # An element within the new one is absorbed. One that is gone has no weight, and so none outside.
        stays = other.outside > 0
        other.weight &= -stays
        beyond = other.outside & -stays
        joined += <float>beyond * <float>(2 * (other.weight - node.weight) - beyond - 1)
        outside += beyond
        key += u & -stays
        kept += stays
    elements = kept
    for k in range(node.elements, node.length):
        u = row[kept] = row[k]
        stays = (self.nodes[u].weight > 0) & (self.nodes[u].stamp != step)
        outside += self.nodes[u].weight & -stays
        key += u & -stays
        kept += stays
    # The pivot or one of its elements has left the list, so there is room.
    row[kept] = row[elements]
    row[elements], node.elements, node.length, node.key = pivot, elements + 1, kept + 1, key
    node.outside, self.joined[v] = min(outside, <int64_t>node.outside), joined / 2
    return kept > 0


cdef void merge_twins(Quotient* self, const int32_t* members, int32_t count) noexcept nogil:
    """Variables with equal lists become one. Only those with equal keys are compared."""
    cdef Node* nodes = self.nodes
    cdef int32_t i, v, u
    cdef int32_t* head
    for i in range(count):
        v = members[i]
        if v < self.n and nodes[v].weight:
            head = bin_of(self, v)
            u = head[0]
            while u >= 0 and not (nodes[u].key == nodes[v].key and have_equal_lists(self, u, v)):
                u = self.next_in_bin[u]
            if u >= 0:
                nodes[u].weight += nodes[v].weight
                absorb(self, u, v)
            else:
                self.next_in_bin[v], head[0] = head[0], v
    for i in range(count):
        if members[i] < self.n:
            bin_of(self, members[i])[0] = -1


cdef inline int32_t* bin_of(Quotient* self, int32_t v) noexcept nogil:
    return &self.bins[(<int64_t><uint32_t>(self.nodes[v].key * 0x9E3779B1U) * self.n) >> 32]


cdef bint have_equal_lists(Quotient* self, int32_t u, int32_t v) noexcept nogil:
    """A list is marked by a stamp of -1, which no step has. It holds no member of the new element."""
    cdef Node* nodes = self.nodes
    cdef int32_t k, length = nodes[u].length, shared = 0
    if length != nodes[v].length or nodes[u].elements != nodes[v].elements:
        return False
    for k in range(length):
        nodes[self.store[nodes[u].start + k]].stamp = -1
    for k in range(length):
        shared += nodes[self.store[nodes[v].start + k]].stamp == -1
    for k in range(length):
        nodes[self.store[nodes[u].start + k]].stamp = 0
    self.work += length
    return shared == length


cdef inline void absorb(Quotient* self, int32_t keeper, int32_t v) noexcept nogil:
    """From now on v's vertices are eliminated with the keeper's."""
    self.next_member[keeper], self.next_member[v] = self.next_member[v], self.next_member[keeper]
    self.nodes[v].weight = 0
