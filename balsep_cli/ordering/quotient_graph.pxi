"""Elimination on the quotient graph, which never needs more room than the graph that it starts from.

The steps are those of Amestoy, Davis and Duff's approximate minimum degree (AMD), with mass elimination,
aggressive absorption and supervariables. There is also a halo, which counts in every degree and is never
eliminated, so its variables keep only their elements. `long_rows.pxi` keeps long lists from being read at
every step.
"""

# A variable is a set of rows that are still to be eliminated, or that are in the halo. An element is the
# clique that an elimination left. Both have a list in the store. A variable's holds `elements` elements and
# then the variables next to it. An element's holds its variables, of which the first `elements` may be long.
cdef struct QuotientNode:
    int64_t start
    int32_t length
    int32_t elements
    int32_t weight  # a variable's rows, or those of an element's variables; 0 once it is gone
    int32_t stamp  # the last step that met it
    int32_t external  # an element's weight outside the newest element, or a bound on a variable's degree
    uint32_t key  # a hash of a variable's list

cdef struct QuotientGraph:
    int32_t n  # the nodes that are not in the halo
    int32_t count
    QuotientNode* nodes
    int32_t* store
    # New elements' lists lie from `pool` to `used`, and `made` names them in the order of the store.
    int64_t pool
    int64_t used
    int64_t capacity
    int32_t* made
    int32_t made_count
    # A variable's vertices, as a ring.
    int32_t* next_member
    # For each variable of the newest element: the pairs of its neighbours that older elements already join.
    float* joined
    # A hash table of variables by their keys, empty between steps.
    int32_t* bins
    int32_t* next_in_bin
    # For an element: the one that absorbed it, or itself. For a variable: -1.
    int32_t* absorber
    Front* fronts
    LongRow* long_rows  # for each node, or NULL if none is long
    int32_t longest_ordinary
    int32_t step
    int64_t work


cdef int build_quotient(Workspace space, QuotientGraph* self, const HaloGraph* piece) except -1 nogil:
    """The piece's cliques are the first elements."""
    cdef int32_t n = piece.graph.n, count = n + piece.halo, v, u, e
    cdef int64_t used = 0, arcs = piece.graph.indptr[n] + 2 * <int64_t>piece.halo_indptr[n], around
    cdef const int64_t* rows = piece.graph.costs
    cdef QuotientNode* nodes = <QuotientNode*>take_filled(space, count, sizeof(QuotientNode), 0)
    self.n, self.count, self.nodes, self.pool, self.used = n, count, nodes, arcs, arcs
    self.capacity, self.made_count, self.step, self.work = 2 * arcs + 2 * <int64_t>count + 1, 0, 0, 0
    cdef int32_t* store = take_indices(space, self.capacity)
    self.store, self.made, self.next_member = store, take_indices(space, n), take_indices(space, n)
    self.joined, self.next_in_bin = take_floats(space, n), take_indices(space, n)
    self.bins = <int32_t*>take_filled(space, n, 4, -1)
    self.absorber = <int32_t*>take_filled(space, count, 4, -1)
    self.fronts = <Front*>space.take(n, sizeof(Front))
    for v in range(n):
        nodes[v].start, self.next_member[v], around = used, v, 0
        for e in range(piece.graph.indptr[v], piece.graph.indptr[v + 1]):
            u = store[used] = piece.graph.indices[e]
            around += rows[u]
            used += 1
        for e in range(piece.halo_indptr[v], piece.halo_indptr[v + 1]):
            u = store[used] = piece.halo_indices[e]
            nodes[u].length += 1
            around += rows[u]
            used += 1
        nodes[v].length, nodes[v].external = used - nodes[v].start, around
        nodes[v].weight = rows[v] or around
    for u in range(n, count):
        nodes[u].start, nodes[u].weight = used, rows[u]
        used += nodes[u].length
    find_long_rows(space, self, rows)
    for v in range(n):
        if not rows[v]:
            enter_clique(self, v)
    for v in range(n):
        if nodes[v].elements and rows[v]:
            put_elements_first(self, v)
    return 0


cdef void enter_clique(QuotientGraph* self, int32_t element) noexcept nogil:
    cdef QuotientNode* own = &self.nodes[element]
    cdef QuotientNode* member
    cdef int32_t v
    self.absorber[element], self.fronts[element] = element, CLOSED_FRONT
    for v in self.store[own.start:own.start + own.length]:
        member = &self.nodes[v]
        if v >= self.n:
            self.store[member.start + member.elements] = element
        member.elements += 1
        member.external = min(<int64_t>member.external + own.weight - member.weight, INT32_MAX // 2)
    if self.long_rows:
        put_long_rows_first(self, element)


cdef void put_elements_first(QuotientGraph* self, int32_t v) noexcept nogil:
    cdef int32_t* row = self.store + self.nodes[v].start
    cdef int32_t k, found = 0
    for k in range(self.nodes[v].length):
        if self.absorber[row[k]] >= 0:
            row[found], row[k] = row[k], row[found]
            found += 1
    self.nodes[v].elements = found


cdef int32_t eliminate(QuotientGraph* self, int32_t pivot, FactorCost* cost) noexcept nogil:
    """Make the variable an element. Returns the rows that go: its own, and those that then add no fill."""
    cdef Children children
    cdef QuotientNode* node = &self.nodes[pivot]
    cdef int32_t rows = node.weight, i, v, kept = 0
    require((pivot < self.n) & (rows > 0), "a pivot is a variable outside the halo")
    self.step += 1
    form_element(self, pivot, &children)
    if self.long_rows:
        put_long_rows_first(self, pivot)
    cdef int32_t* members = self.store + node.start
    cdef int32_t long = node.elements
    measure_elements(self, members + long, node.length - long)
    if long:
        measure_long_rows(self, members + long, node.length - long)
    for i in range(long, node.length):
        v = members[i]
        if v >= self.n:
            update_halo(self, v, pivot)
        elif not update_variable(self, v, pivot):
            rows += self.nodes[v].weight
            absorb(self, pivot, v)
    merge_supervariables(self, members + long, node.length - long)
    for i in range(node.length):
        v = members[kept] = members[i]
        kept += self.nodes[v].weight > 0
        node.weight += self.nodes[v].weight
    node.length, self.used = kept, node.start + kept
    self.made[self.made_count] = pivot
    self.made_count += 1
    self.fronts[pivot] = add_front(cost, &children, rows, node.weight)
    require(self.used < self.capacity, "the lists fit their store")
    return rows


cdef void form_element(QuotientGraph* self, int32_t pivot, Children* children) noexcept nogil:
    """List and stamp the pivot's neighbours. Its elements are absorbed, and it has no weight for now."""
    cdef QuotientNode* nodes = self.nodes
    cdef QuotientNode own = nodes[pivot]
    cdef int32_t k, element
    if self.used + self.count >= self.capacity:
        compact(self)
    cdef int64_t start = self.used
    nodes[pivot].weight, self.absorber[pivot] = 0, pivot
    children.tallest, children.height, children.count, children.subtree = CLOSED_FRONT, 0, 0, 0
    for k in range(own.elements):
        element = self.store[own.start + k]
        if nodes[element].weight:
            append_new(self, nodes[element].start, nodes[element].length)
            add_child(children, self.fronts[element], nodes[element].weight)
            nodes[element].weight, self.absorber[element] = 0, pivot
    append_new(self, own.start + own.elements, own.length - own.elements)
    nodes[pivot].start, nodes[pivot].length = start, self.used - start
    nodes[pivot].elements = nodes[pivot].key = 0


cdef inline void append_new(QuotientGraph* self, int64_t start, int32_t length) noexcept nogil:
    """Add to the newest element the variables of this list that it lacks."""
    cdef int32_t* store = self.store
    cdef int64_t used = self.used
    cdef int32_t k, v, step = self.step
    for k in range(length):
        v = store[used] = store[start + k]
        used += (self.nodes[v].weight > 0) & (self.nodes[v].stamp != step)
        self.nodes[v].stamp = step
    self.used = used


cdef void compact(QuotientGraph* self) noexcept nogil:
    """Close the gaps that absorbed elements have left."""
    cdef int32_t i, kept = 0
    cdef QuotientNode* node
    self.used = self.pool
    for i in range(self.made_count):
        node = &self.nodes[self.made[i]]
        if node.weight:
            memmove(self.store + self.used, self.store + node.start, 4 * <size_t>node.length)
            node.start, self.made[kept] = self.used, self.made[i]
            self.used += node.length
            kept += 1
    self.made_count = kept


cdef void measure_elements(QuotientGraph* self, const int32_t* members, int32_t count) noexcept nogil:
    """Find `external` for each element that shares a variable with the new one."""
    cdef QuotientNode* element
    cdef QuotientNode own
    cdef int32_t i, k, step = self.step
    for i in range(count):
        own = self.nodes[members[i]]
        self.work += own.length + 1
        for k in range(own.elements):
            element = &self.nodes[self.store[own.start + k]]
            # The first variable to meet the element in this step starts from its whole weight.
            element.external += only_if(element.stamp != step, element.weight - element.external)
            element.external -= own.weight
            element.stamp = step


cdef inline void update_halo(QuotientGraph* self, int32_t v, int32_t pivot) noexcept nogil:
    """As `update_variable`, for a list of elements only."""
    cdef int32_t* row = self.store + self.nodes[v].start
    cdef int32_t k, kept = 0
    cdef QuotientNode* element
    for k in range(self.nodes[v].elements):
        element, row[kept] = &self.nodes[row[k]], row[k]
        element.weight = only_if(element.external > 0, element.weight)
        kept += element.weight > 0
    row[kept], self.nodes[v].elements, self.nodes[v].length = pivot, kept + 1, kept + 1


cdef inline bint update_variable(QuotientGraph* self, int32_t v, int32_t pivot) noexcept nogil:
    """Drop from v's list what the new element covers, and add that. False if v has no other neighbour."""
    cdef QuotientNode* node = &self.nodes[v]
    cdef int32_t* row = self.store + node.start
    cdef int32_t k, u, kept = 0, elements, step = self.step, stays, beyond
    cdef int64_t external = 0
    cdef uint32_t key = 0
    cdef float joined = 0
    cdef QuotientNode* other
    for k in range(node.elements):
        u = row[kept] = row[k]
        other = &self.nodes[u]
        # An element within the new one is absorbed. One that is gone has no weight, and so none outside.
        stays = other.external > 0
        other.weight = only_if(stays, other.weight)
        beyond = only_if(stays, other.external)
        joined += <float>beyond * <float>(2 * (other.weight - node.weight) - beyond - 1)
        external += beyond
        key += only_if(stays, u)
        kept += stays
    elements = kept
    for k in range(node.elements, node.length):
        u = row[kept] = row[k]
        stays = (self.nodes[u].weight > 0) & (self.nodes[u].stamp != step)
        external += only_if(stays, self.nodes[u].weight)
        key += only_if(stays, u)
        kept += stays
    require(kept < node.length, "the pivot or one of its elements has left the list, so there is room")
    row[kept] = row[elements]
    row[elements], node.elements, node.length, node.key = pivot, elements + 1, kept + 1, key
    node.external, self.joined[v] = min(external, <int64_t>node.external), joined / 2
    return kept > 0


cdef void merge_supervariables(QuotientGraph* self, const int32_t* members, int32_t count) noexcept nogil:
    """Variables with equal lists become one. Only those with equal keys are compared."""
    cdef QuotientNode* nodes = self.nodes
    cdef int32_t i, v, u
    cdef int32_t* head
    # So few bins stay in the cache.
    cdef int64_t bins = min(8 * <int64_t>count, self.n)
    for i in range(count):
        v = members[i]
        if v < self.n and nodes[v].weight:
            head = bin_of(self, v, bins)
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
            bin_of(self, members[i], bins)[0] = -1


cdef inline int32_t* bin_of(QuotientGraph* self, int32_t v, int64_t bins) noexcept nogil:
    return &self.bins[(<int64_t><uint32_t>(self.nodes[v].key * 0x9E3779B1U) * bins) >> 32]


cdef bint have_equal_lists(QuotientGraph* self, int32_t u, int32_t v) noexcept nogil:
    """A list is marked by a stamp of -1, which no step has. It holds no member of the new element."""
    cdef QuotientNode* nodes = self.nodes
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


cdef inline void absorb(QuotientGraph* self, int32_t keeper, int32_t v) noexcept nogil:
    """From now on v's vertices are eliminated with the keeper's."""
    self.next_member[keeper], self.next_member[v] = self.next_member[v], self.next_member[keeper]
    self.nodes[v].weight = 0
