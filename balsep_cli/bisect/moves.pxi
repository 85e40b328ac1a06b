"""The local move on a separator: a vertex joins a side, and pulls its neighbours out of the other.

FM refinement makes it, and then undoes its moves back to the best cut that it met.
"""

cdef struct Mover:
    CsrGraph graph
    Cut cut
    # For a separator vertex v, pulled_cost[2v + s] adds up the costs of its neighbours in side s. Other
    # vertices' sums are updated too, which is quicker than a test, and mean nothing. They are unsigned so
    # that they may overflow.
    uint64_t* pulled_cost
    # The separator's `count` vertices, and each one's position among them.
    int32_t* members
    int32_t* position
    int32_t count
    # The vertices changed since the last `keep_moves`. Each has its old label plus one in `saved`, else 0.
    int32_t* changed
    int8_t* saved
    int32_t changes
    # Separator vertices by their gain. Its places are cleared only as a vertex enters the separator.
    Heap heap
    uint64_t random


cdef inline int take_mover(
    Workspace space, Mover* self, const CsrGraph* graph, const Cut* cut
) except -1 nogil:
    """The cut's labels and sides must be right. Its weight is found anew."""
    cdef int32_t n = graph.n
    self.graph, self.cut, self.random = graph[0], cut[0], space.random
    self.pulled_cost = <uint64_t*>take_amounts(space, 2 * <size_t>n)
    self.members, self.position = take_indices(space, n), take_indices(space, n)
    self.changed, self.saved = take_indices(space, n), <int8_t*>take_filled(space, n, 1, 0)
    self.heap = Heap(<HeapEntry*>space.take(n, sizeof(HeapEntry)), take_indices(space, n), 0)
    self.count = self.changes = self.cut.weight = 0
    cdef int32_t v = next_in_separator(cut, 0, n)
    while v < n:
        add_member(self, v)
        sum_pulled(self, v)
        v = next_in_separator(cut, v + 1, n)
    return 0


cdef inline int32_t next_in_separator(const Cut* cut, int32_t start, int32_t n) noexcept nogil:
    """The first separator vertex from `start` on, or n."""
    cdef int8_t* found = <int8_t*>memchr(cut.labels + start, SEPARATOR, n - start)
    return found - cut.labels if found else n


cdef inline void add_member(Mover* self, int32_t v) noexcept nogil:
    self.members[self.count], self.position[v], self.heap.place[v] = v, self.count, 0
    self.count += 1
    self.cut.weight += self.graph.costs[v]


cdef inline void remove_member(Mover* self, int32_t v) noexcept nogil:
    self.count -= 1
    cdef int32_t last = self.members[self.count]
    self.members[self.position[v]], self.position[last] = last, self.position[v]
    self.cut.weight -= self.graph.costs[v]


cdef inline void sum_pulled(Mover* self, int32_t v) noexcept nogil:
    sum_by_side(self, v, self.pulled_cost + 2 * v)


cdef inline void sum_by_side(const Mover* self, int32_t v, uint64_t* sums) noexcept nogil:
    """The costs of v's neighbours in each side."""
    cdef int64_t in_a = 0, in_b = 0
    cdef int32_t u
    for u in self.graph.indices[self.graph.indptr[v]:self.graph.indptr[v + 1]]:
        in_a += only_if(self.cut.labels[u] == 0, self.graph.costs[u])
        in_b += only_if(self.cut.labels[u] & 1, self.graph.costs[u])
    sums[0], sums[1] = in_a, in_b


cdef inline void save_label(Mover* self, int32_t v) noexcept nogil:
    if not self.saved[v]:
        self.saved[v] = self.cut.labels[v] + 1
        self.changed[self.changes] = v
        self.changes += 1


cdef inline void queue_move(Mover* self, int32_t v, int32_t losing_side) noexcept nogil:
    """Gains are whole numbers, so the noise only breaks ties."""
    cdef int64_t gain = self.graph.costs[v] - <int64_t>self.pulled_cost[2 * v + losing_side]
    heap_set(&self.heap, v, gain + <float>0.5 * random_unit(&self.random))


cdef inline void move_to_separator(Mover* self, int32_t v, bint with_heap) noexcept nogil:
    """Take v out of its side. One pass over its neighbours updates their sums, and finds its own."""
    cdef int8_t* labels = self.cut.labels
    cdef const int64_t* costs = self.graph.costs
    cdef uint64_t* pulled_cost = self.pulled_cost
    cdef int32_t u, label, s = labels[v]
    cdef int64_t cost = costs[v], in_a = 0, in_b = 0
    save_label(self, v)
    labels[v] = SEPARATOR
    self.cut.side_size[s] -= self.graph.sizes[v]
    add_member(self, v)
    for u in self.graph.indices[self.graph.indptr[v]:self.graph.indptr[v + 1]]:
        label = labels[u]
        in_a += only_if(label == 0, costs[u])
        in_b += only_if(label & 1, costs[u])
        pulled_cost[2 * u + s] -= cost
        if with_heap and label == SEPARATOR and self.heap.place[u]:
            queue_move(self, u, s)
    pulled_cost[2 * v], pulled_cost[2 * v + 1] = in_a, in_b
    if with_heap:
        queue_move(self, v, s)


cdef inline void move_to_side(Mover* self, int32_t v, int32_t s, bint pulls) noexcept nogil:
    """Put the separator vertex v into side s. Unless it `pulls`, the sides may touch afterwards."""
    cdef int8_t* labels = self.cut.labels
    cdef uint64_t* pulled_cost = self.pulled_cost
    cdef int64_t cost = self.graph.costs[v]
    cdef int32_t u
    save_label(self, v)
    remove_member(self, v)
    labels[v] = s
    self.cut.side_size[s] += self.graph.sizes[v]
    for u in self.graph.indices[self.graph.indptr[v]:self.graph.indptr[v + 1]]:
        pulled_cost[2 * u + s] += cost
        if pulls and labels[u] == 1 - s:
            move_to_separator(self, u, True)


cdef inline void keep_moves(Mover* self) noexcept nogil:
    while self.changes:
        self.changes -= 1
        self.saved[self.changed[self.changes]] = 0


cdef inline void undo_moves(Mover* self) noexcept nogil:
    """Return to the cut of the last `keep_moves`: move by move, or after many moves by summing anew."""
    cdef bint sums_anew = 2 * self.changes > self.count
    cdef int32_t i, v, old
    for i in range(self.changes):
        v = self.changed[i]
        old = self.saved[v] - 1
        if self.cut.labels[v] == old:
            continue
        if sums_anew:
            set_label(self, v, old)
            continue
        if self.cut.labels[v] != SEPARATOR:
            move_to_separator(self, v, False)
        if old != SEPARATOR:
            move_to_side(self, v, old, False)
    for i in range(self.count if sums_anew else 0):
        sum_pulled(self, self.members[i])
    keep_moves(self)


cdef inline void set_label(Mover* self, int32_t v, int32_t label) noexcept nogil:
    """This leaves the sums of the neighbours stale."""
    if self.cut.labels[v] == SEPARATOR:
        remove_member(self, v)
    else:
        self.cut.side_size[self.cut.labels[v]] -= self.graph.sizes[v]
    if label == SEPARATOR:
        add_member(self, v)
    else:
        self.cut.side_size[label] += self.graph.sizes[v]
    self.cut.labels[v] = label


cdef void check_mover(const Mover* self) noexcept nogil:
    cdef uint64_t[2] sums
    cdef int32_t i, v
    check_separator(&self.graph, &self.cut)
    for i in range(self.count):
        v = self.members[i]
        require((self.cut.labels[v] == SEPARATOR) & (self.position[v] == i), "the list is the separator")
        sum_by_side(self, v, sums)
        require(memcmp(sums, self.pulled_cost + 2 * v, sizeof(sums)) == 0, "the gains are up to date")
