"""Fiduccia-Mattheyses (FM) refinement of a two-way cut of the edges.

It is boundary FM: a vertex's gain is worked out only once it is near the cut. As for separators, each pass
moves vertices toward one side only.
"""

# The weight of a vertex's edges to the other side and of all its edges, and its neighbours on the other side.
cdef struct EdgeSums:
    double external
    double total
    int32_t neighbours_across

cdef struct Flipper:
    CsrGraph graph
    const float* edge_weights
    Cut cut
    # `sums` is kept up to date for the `count` vertices in `tracked`.
    EdgeSums* sums
    int8_t* is_tracked
    int32_t* tracked
    int32_t count
    int32_t* moved
    Heap heap


cdef int refine_edge_cut(Workspace space, const Level* level, Cut* cut, int32_t patience) except -1 nogil:
    """Passes toward each side in turn, until two gain nothing. An overloaded side is relieved first."""
    cdef Mark mark = space.top
    cdef Flipper flipper
    cdef int32_t s = cut.side_size[1] < cut.side_size[0], idle = 0, i, v, passes
    cdef double before
    take_flipper(space, &flipper, level, cut)
    for passes in range(MAX_EDGE_PASSES):
        space.check_stop()
        before = objective(&flipper.cut) if is_balanced(&flipper.cut) or passes else INFINITY
        edge_pass(&flipper, s, patience, random_below(&space.random, level.graph.n))
        idle = 0 if objective(&flipper.cut) < before * (1 - DRIFT) else idle + 1
        if idle == 2:
            break
        s = 1 - s
    for i in range(flipper.count):
        v = flipper.tracked[i]
        cut.labels[v] |= SEPARATOR * (flipper.sums[v].neighbours_across > 0)
    cut[0] = flipper.cut
    if CHECKED:
        check_edge_cut(&level.graph, cut)
    space.release(mark)
    return 0


cdef void edge_cut_to_separator(const CsrGraph* graph, Cut* cut) noexcept nogil:
    """The larger side's boundary becomes the separator."""
    cdef int32_t larger = cut.side_size[1] > cut.side_size[0], v
    cdef int8_t* labels = cut.labels
    cut.weight, cut.is_edge_cut = 0, False
    for v in range(graph.n):
        if labels[v] == SEPARATOR + larger:
            labels[v] = SEPARATOR
            cut.side_size[larger] -= graph.sizes[v]
            cut.weight += graph.costs[v]
        else:
            labels[v] &= 1


cdef int take_flipper(Workspace space, Flipper* self, const Level* level, const Cut* cut) except -1 nogil:
    """Track the vertices that may be on the boundary, and leave only the sides in the labels."""
    cdef int32_t n = level.graph.n, count = 0, v, i
    cdef int8_t* labels = cut.labels
    cdef int32_t* boundary = take_indices(space, n + 1)
    self.graph, self.edge_weights, self.cut = level.graph, level.edge_weights, cut[0]
    self.sums = <EdgeSums*>space.take(n, sizeof(EdgeSums))
    self.is_tracked = <int8_t*>take_filled(space, n, 1, 0)
    self.tracked, self.moved, self.count, self.cut.edge_weight = boundary, take_indices(space, n), 0, 0
    take_heap(space, &self.heap, n)
    for v in range(n):
        boundary[count] = v
        count += labels[v] >> 1
        labels[v] &= 1
    for i in range(count):
        track(self, boundary[i])
        self.cut.edge_weight += self.sums[boundary[i]].external / 2
    return 0


cdef inline void track(Flipper* self, int32_t v) noexcept nogil:
    cdef const int8_t* labels = self.cut.labels
    cdef const float* weights = self.edge_weights
    cdef double external = 0, total = 0, weight
    cdef int32_t e, across = 0, is_across
    for e in range(self.graph.indptr[v], self.graph.indptr[v + 1]):
        weight, is_across = weights[e] if weights else 1, labels[self.graph.indices[e]] ^ labels[v]
        total += weight
        external += weight * is_across
        across += is_across
    self.sums[v], self.is_tracked[v], self.tracked[self.count] = EdgeSums(external, total, across), True, v
    self.count += 1


cdef inline void flip(Flipper* self, int32_t v, bint with_heap) noexcept nogil:
    """Move v to the other side. Without the heap, this undoes a flip, so its neighbours are tracked."""
    cdef int8_t* labels = self.cut.labels
    cdef const float* weights = self.edge_weights
    cdef EdgeSums* sums = self.sums
    cdef int32_t e, u, sign, old = labels[v]
    labels[v] = 1 - old
    self.cut.side_size[old] -= self.graph.sizes[v]
    self.cut.side_size[1 - old] += self.graph.sizes[v]
    self.cut.edge_weight += sums[v].total - 2 * sums[v].external
    sums[v].external = sums[v].total - sums[v].external
    sums[v].neighbours_across = degree(&self.graph, v) - sums[v].neighbours_across
    for e in range(self.graph.indptr[v], self.graph.indptr[v + 1]):
        u = self.graph.indices[e]
        if with_heap and not self.is_tracked[u]:
            track(self, u)
        else:
            sign = 1 - 2 * (labels[u] ^ old)
            sums[u].external += (weights[e] if weights else 1) * sign
            sums[u].neighbours_across += sign
        if with_heap and labels[u] == old:
            queue_flip(self, u)


cdef inline void queue_flip(Flipper* self, int32_t v) noexcept nogil:
    heap_set(&self.heap, v, 2 * self.sums[v].external - self.sums[v].total)


cdef void edge_pass(Flipper* self, int32_t s, int32_t patience, int32_t seed) noexcept nogil:
    """Move vertices into side s, and undo the moves after the best cut."""
    cdef Cut* cut = &self.cut
    cdef int32_t v, i, n = self.graph.n, moves = 0, kept = 0, other = 1 - s, seeds_left = n
    cdef double best = objective(cut), now
    cdef bint overloaded = cut.side_size[other] > cut.max_side
    for i in range(self.count):
        v = self.tracked[i]
        if (cut.labels[v] == other) & (self.sums[v].neighbours_across > 0):
            queue_flip(self, v)
    while moves - kept < patience:
        if self.heap.size:
            v = heap_pop(&self.heap)
        elif overloaded and seeds_left:
            # No boundary is left to relieve the other side, so any vertex from the seed on will do.
            v, seed, seeds_left = seed, seed + 1 if seed + 1 < n else 0, seeds_left - 1
            if not self.is_tracked[v]:
                track(self, v)
        else:
            break
        if cut.labels[v] == s or cut.side_size[s] + self.graph.sizes[v] > cut.max_side:
            continue
        flip(self, v, True)
        self.moved[moves] = v
        moves += 1
        now = objective(cut)
        if overloaded or now < best or (now == best and cut.side_size[s] <= cut.side_size[other]):
            best, kept, overloaded = now, moves, cut.side_size[other] > cut.max_side
    heap_clear(&self.heap)
    while moves > kept:
        moves -= 1
        flip(self, self.moved[moves], False)


cdef void check_edge_cut(const CsrGraph* graph, const Cut* cut) noexcept nogil:
    cdef int64_t in_b = 0
    cdef int32_t v, e, is_boundary
    for v in range(graph.n):
        in_b, is_boundary = in_b + only_if(cut.labels[v] & 1, graph.sizes[v]), False
        for e in range(graph.indptr[v], graph.indptr[v + 1]):
            is_boundary |= (cut.labels[v] ^ cut.labels[graph.indices[e]]) & 1
        require(is_boundary == cut.labels[v] >> 1, "the labels of an edge cut mark its boundary")
    require(in_b == cut.side_size[1], "side B has its size")
    require(graph.total_size - in_b + cut.ballast == cut.side_size[0], "side A has its size")
