"""Long rows in a greedy order.

Each step reads the lists of all the pivot's neighbours, so a row would cost its length squared. A *long* row
misses those steps, and catches up once it has missed enough of them to pay for that. It counts in its
neighbours' degrees all along, and is an ordinary row once its list is short.
"""

cdef struct LongRow:
    int32_t missed
    int32_t due  # it catches up at so many missed steps; 0 for a node that is not long


cdef int find_long_rows(Workspace space, QuotientGraph* self, const int64_t* rows) except -1 nogil:
    cdef int32_t v
    self.long_rows = NULL
    self.longest_ordinary = LONG_ROW + <int32_t>(LONG_ROW_FACTOR * self.pool / (self.count + 1))
    for v in range(self.count):
        if self.nodes[v].length > self.longest_ordinary and rows[v]:
            if not self.long_rows:
                self.long_rows = <LongRow*>take_filled(space, self.count, sizeof(LongRow), 0)
            self.long_rows[v].due = steps_to_wait(self.nodes[v].length, self.nodes[v].length)
    return 0


cdef inline int32_t steps_to_wait(double work, double degree) noexcept nogil:
    """Enough to pay for the work of catching up, and more where a high degree puts the row's turn far off."""
    return <int32_t>min(1 + work / STEPS_PER_MISS + degree * degree / FAR_DEGREE, <double>INT32_MAX)


cdef inline bint is_long(const QuotientGraph* self, int32_t v) noexcept nogil:
    return self.long_rows != NULL and self.long_rows[v].due > 0


cdef inline bint miss_step(LongRow* row) noexcept nogil:
    """Whether it is now due to catch up."""
    row.missed += 1
    return row.missed >= row.due


cdef void put_long_rows_first(QuotientGraph* self, int32_t element) noexcept nogil:
    cdef int32_t* members = self.store + self.nodes[element].start
    cdef int32_t k, v, found = 0
    for k in range(self.nodes[element].length):
        v = members[k]
        if self.long_rows[v].due:
            members[k], members[found] = members[found], v
            found += 1
    self.nodes[element].elements = found


cdef void measure_long_rows(QuotientGraph* self, const int32_t* members, int32_t count) noexcept nogil:
    """Finish `measure_elements` for the long rows of the new element, by the older elements' own lists.

    An element has no use for its key, which marks it as done.
    """
    cdef QuotientNode* nodes = self.nodes
    cdef QuotientNode* element
    cdef int32_t v, e, u, shared, step = self.step
    for v in members[:count]:
        for e in self.store[nodes[v].start:nodes[v].start + nodes[v].elements]:
            element, shared = &nodes[e], 0
            if element.weight and element.key != <uint32_t>step:
                for u in self.store[element.start:element.start + element.elements]:
                    shared += only_if((nodes[u].stamp == step) & (self.long_rows[u].due > 0), nodes[u].weight)
                element.external, element.key = element.external - shared, step
                self.work += element.elements


cdef int32_t catch_up(QuotientGraph* self, int32_t v, int32_t longest_ordinary) noexcept nogil:
    """Update a long row's list, and find its true degree. Returns the most that one element adds to it."""
    cdef QuotientNode* nodes = self.nodes
    cdef QuotientNode* own = &nodes[v]
    cdef int32_t* row = self.store + own.start
    cdef int32_t k, u, member, kept = 0, clique = 0
    cdef int64_t steps = own.length
    self.step += 1
    for k in range(own.length):
        u = row[kept] = last_absorber(self, row[k])
        kept += (nodes[u].weight > 0) & (nodes[u].stamp != self.step)
        nodes[u].stamp = self.step
    own.length = kept
    put_elements_first(self, v)
    self.step += 1
    own.stamp, own.external, kept = self.step, 0, own.elements
    for u in row[:own.elements]:
        for member in self.store[nodes[u].start:nodes[u].start + nodes[u].length]:
            own.external += only_if(nodes[member].stamp != self.step, nodes[member].weight)
            nodes[member].stamp = self.step
        clique, steps = max(clique, nodes[u].weight - own.weight), steps + nodes[u].length
    for k in range(own.elements, own.length):
        u = row[kept] = row[k]
        own.external += only_if(nodes[u].stamp != self.step, nodes[u].weight)
        kept += nodes[u].stamp != self.step
    own.length = kept
    self.work += steps
    self.long_rows[v] = LongRow(0, steps_to_wait(steps, own.external) if kept > longest_ordinary else 0)
    return clique


cdef inline int32_t last_absorber(QuotientGraph* self, int32_t node) noexcept nogil:
    """The element that now stands for this one. A variable stands for itself."""
    cdef int32_t* absorber = self.absorber
    while absorber[node] >= 0 and absorber[node] != node:
        absorber[node] = absorber[absorber[node]]
        node = absorber[node]
    return node
