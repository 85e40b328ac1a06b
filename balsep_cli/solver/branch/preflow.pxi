"""The flow of the inequality: every vertex sends its share to one side, and the other side sends all it can.

This is the first phase of Goldberg and Tarjan's push-relabel, on the split graph, with a first-in first-out
queue and global relabelling. It has two departures. A preflow goes on from the last one while supplies and
capacities only grow, as in Gallo, Grigoriadis and Tarjan's parametric flow. And the arc across a vertex has
length 0, so that the many thin flows make no shortcuts for the thick ones to get stuck in.
"""

cdef enum:
    # The height of a node with no way to the sinks.
    UNREACHABLE = 0x3FFFFFFF
    # A vertex's flags. A source touches the side that is not the sinks'.
    QUEUED = 1
    SINK = 2
    SOURCE = 4
    # Global relabelling queues 4 * v plus these, for the ends of v that it has just reached.
    AT_ENTRY = 1
    AT_EXIT = 2

cdef int64_t UNLIMITED = 1LL << 62

cdef struct VertexFlow:
    int64_t excess[2]  # at the entry, and at the exit
    int64_t residual
    int64_t through

cdef struct BoundFlow:
    const NetworkView* net
    VertexFlow* vertices
    int64_t* supplies
    int64_t* on_arcs  # for each arc, from its tail's exit to its head's entry
    int32_t* heights  # for each node, at most its distance from the sinks
    int8_t* flags
    int32_t* search_queue
    # The vertices with excess, in a ring from `first` up to `last`.
    int32_t* active
    int32_t first
    int32_t last
    int64_t value
    int64_t work
    bint is_new


cdef int take_flow(
    Workspace space, BoundFlow* self, const NetworkView* net, int64_t* on_arcs
) except -1 nogil:
    cdef int32_t n = net.graph.n
    self.net, self.work, self.is_new = net, 0, True
    self.vertices = <VertexFlow*>space.take(n, sizeof(VertexFlow))
    self.supplies, self.on_arcs = take_amounts(space, n), on_arcs
    self.heights, self.search_queue = take_indices(space, 2 * n), take_indices(space, 2 * n + 1)
    self.active, self.flags = take_indices(space, n + 1), take_bytes(space, n)
    return 0


cdef inline bint reaches_sink(const BoundFlow* self, int32_t node) noexcept nogil:
    return self.heights[node] != UNREACHABLE


cdef void set_terminals(
    BoundFlow* self, const int8_t* state, const int64_t* capacities, int8_t side, int64_t multiplier
) noexcept nogil:
    """Set up the flow into this side. The last flow stays, if nothing that it used has been taken away."""
    cdef const CsrGraph* graph = &self.net.graph
    cdef int32_t v, e
    if self.is_new:
        clear_flow(self)
    for v in range(graph.n):
        self.flags[v] &= SINK
    for v in range(graph.n):
        if state[v] == 1 - side:
            for e in range(graph.indptr[v], graph.indptr[v + 1]):
                self.flags[graph.indices[e]] |= SOURCE
    if not raise_supplies(self, state, capacities, side, multiplier):
        clear_flow(self)
        set_terminals(self, state, capacities, side, multiplier)
    self.work += graph.n


cdef void clear_flow(BoundFlow* self) noexcept nogil:
    cdef const CsrGraph* graph = &self.net.graph
    memset(self.vertices, 0, graph.n * sizeof(VertexFlow))
    memset(self.supplies, 0, graph.n * sizeof(int64_t))
    memset(self.on_arcs, 0, arc_count(graph) * sizeof(int64_t))
    memset(self.flags, 0, graph.n)
    self.value, self.is_new = 0, False


cdef bint raise_supplies(
    BoundFlow* self, const int8_t* state, const int64_t* capacities, int8_t side, int64_t multiplier
) noexcept nogil:
    """False, with the flow spoilt, if a supply would fall, a capacity be passed, or a sink be lost."""
    cdef VertexFlow* at
    cdef int64_t supply, capacity
    cdef int32_t v
    for v in range(self.net.graph.n):
        at, supply, capacity = &self.vertices[v], multiplier * self.net.shares[v], UNLIMITED
        if state[v] == FREE or state[v] == CUT:
            # No more than its capacity can leave a vertex, so that much is as good as an endless supply.
            capacity = capacities[v] if state[v] == FREE else 0
            supply = capacity if self.flags[v] & SOURCE else min(supply, capacity)
        if supply < self.supplies[v] or capacity < at.through or (self.flags[v] & SINK and state[v] != side):
            return False
        at.excess[ENTRY] += supply - self.supplies[v]
        self.supplies[v], at.residual = supply, capacity - at.through
        if state[v] == side:
            self.flags[v] = SINK
            self.value += at.excess[ENTRY] + at.excess[EXIT]
            at.excess[ENTRY] = at.excess[EXIT] = 0
    return True


cdef int push_until(Workspace space, BoundFlow* self, int64_t enough, bint exactly) except -1 nogil:
    """Go on until the value exceeds `enough`. Where it cannot, the nodes that reach the sinks make a cut.

    That is the smallest minimum cut if the flow is run `exactly`, and else one that is nearly as cheap.
    """
    cdef int64_t started, deadline, live_excess
    while self.value <= enough:
        space.check_stop()
        started = self.work
        live_excess = relabel_globally(self)
        if live_excess <= (0 if exactly else (enough - self.value) // HOPELESS_PARTS):
            break
        # Heights go stale. Pushing gets half as much work again as it takes to renew them.
        deadline = self.work + (self.work - started) * 3 // 2 + 8 * self.last + 100
        while self.first != self.last and self.work < deadline and self.value <= enough:
            discharge(self, next_active(self))
        if CHECKED:
            check_heights(self)
    if CHECKED:
        check_preflow(self)
    return 0


cdef int64_t relabel_globally(BoundFlow* self) noexcept nogil:
    """Make the heights exact, and queue the vertices whose excess can reach a sink, the farthest first.

    Returns all that excess.
    """
    cdef int32_t i = search_from_sinks(self), v, ends
    cdef int64_t total = 0, excess
    self.first = self.last = 0
    while i:
        i -= 1
        v, ends = self.search_queue[i] >> 2, self.search_queue[i] & 3
        excess = only_if(ends & AT_ENTRY, self.vertices[v].excess[ENTRY])
        excess += only_if(ends >> 1, self.vertices[v].excess[EXIT])
        if excess:
            total += excess
            activate(self, v)
    return total


cdef inline int32_t search_from_sinks(BoundFlow* self) noexcept nogil:
    """Set the heights, backward along residual arcs, and return the length of `search_queue`.

    Most vertices are reached at both ends at once. They are queued once, and their arcs are read once.
    """
    cdef const int32_t* indptr = self.net.graph.indptr
    cdef const int32_t* indices = self.net.graph.indices
    cdef const int64_t* on_arcs = self.on_arcs
    cdef VertexFlow* vertices = self.vertices
    cdef int32_t* heights = self.heights
    cdef int32_t* queue = self.search_queue
    cdef int32_t n = self.net.graph.n, done = 0, queued = 0, v, w, e, ends, height, new_entry, new_exit
    cdef int64_t work = n // 4
    for v in range(n):
        heights[entry_of(v)] = heights[exit_of(v)] = UNREACHABLE
        self.flags[v] &= ~QUEUED
    for v in range(n):
        if self.flags[v] & SINK:
            heights[entry_of(v)] = heights[exit_of(v)] = 0
            queue[queued] = 4 * v + AT_ENTRY + AT_EXIT
            queued += 1
    while done < queued:
        v, ends = queue[done] >> 2, queue[done] & 3
        height = heights[node_of(v, ends == AT_EXIT)] + 1
        done += 1
        work += indptr[v + 1] - indptr[v] + 4
        if ends == AT_ENTRY + AT_EXIT:
            # The two cases below in one, without a branch, as no predictor could guess which ends are new.
            for e in range(indptr[v], indptr[v + 1]):
                w = indices[e]
                new_exit = heights[exit_of(w)] == UNREACHABLE
                new_entry = (new_exit & (vertices[w].residual > 0)) | (on_arcs[e] > 0)
                new_entry &= heights[entry_of(w)] == UNREACHABLE
                heights[entry_of(w)] -= only_if(new_entry, UNREACHABLE - height)
                heights[exit_of(w)] -= only_if(new_exit, UNREACHABLE - height)
                queue[queued] = 4 * w + AT_EXIT * new_exit + new_entry
                queued += new_exit | new_entry
        elif ends == AT_ENTRY:
            # Every neighbour's exit leads here, and its entry too if the vertex is not saturated.
            for e in range(indptr[v], indptr[v + 1]):
                w = indices[e]
                if heights[exit_of(w)] == UNREACHABLE:
                    new_entry = (vertices[w].residual > 0) & (heights[entry_of(w)] == UNREACHABLE)
                    heights[exit_of(w)], queue[queued] = height, 4 * w + AT_EXIT + new_entry
                    heights[entry_of(w)] = height if new_entry else heights[entry_of(w)]
                    queued += 1
            if heights[exit_of(v)] == UNREACHABLE and vertices[v].through:
                heights[exit_of(v)], queue[queued] = height, 4 * v + AT_EXIT
                queued += 1
        else:
            # A neighbour's entry leads to this exit by sending flow back.
            for e in range(indptr[v], indptr[v + 1]):
                if on_arcs[e] and heights[entry_of(indices[e])] == UNREACHABLE:
                    heights[entry_of(indices[e])], queue[queued] = height, 4 * indices[e] + AT_ENTRY
                    queued += 1
    self.work += work
    return queued


cdef inline void activate(BoundFlow* self, int32_t v) noexcept nogil:
    if not self.flags[v] & QUEUED:
        self.flags[v] |= QUEUED
        self.active[self.last] = v
        self.last = self.last + 1 if self.last < self.net.graph.n else 0


cdef inline int32_t next_active(BoundFlow* self) noexcept nogil:
    cdef int32_t v = self.active[self.first]
    self.first = self.first + 1 if self.first < self.net.graph.n else 0
    self.flags[v] &= ~QUEUED
    return v


cdef inline void deliver(BoundFlow* self, int32_t v, int32_t end, int64_t amount) noexcept nogil:
    if self.flags[v] & SINK:
        self.value += amount
    else:
        self.vertices[v].excess[end] += amount
        activate(self, v)


cdef inline void push_across(VertexFlow* at, int64_t amount) noexcept nogil:
    """From the entry to the exit, or back if the amount is negative."""
    at.excess[ENTRY] -= amount
    at.excess[EXIT] += amount
    at.residual -= amount
    at.through += amount


cdef inline void discharge(BoundFlow* self, int32_t v) noexcept nogil:
    cdef VertexFlow* at = &self.vertices[v]
    while True:
        if at.excess[ENTRY] and reaches_sink(self, entry_of(v)):
            discharge_entry(self, v)
        elif at.excess[EXIT] and reaches_sink(self, exit_of(v)):
            discharge_exit(self, v)
        else:
            return


cdef inline void discharge_entry(BoundFlow* self, int32_t v) noexcept nogil:
    """Push across the vertex, or else back along what flows in. If excess is left, relabel."""
    cdef const CsrGraph* graph = &self.net.graph
    cdef VertexFlow* at = &self.vertices[v]
    cdef int32_t* heights = self.heights
    cdef int32_t e, w, beyond, lowest, height = heights[entry_of(v)]
    cdef int64_t amount
    cdef int64_t* inflow
    if height >= heights[exit_of(v)]:
        push_across(at, min(at.excess[ENTRY], at.residual))
        if not at.excess[ENTRY]:
            return
    lowest = heights[exit_of(v)] if at.residual else UNREACHABLE
    self.work += degree(graph, v) + 4
    for e in range(graph.indptr[v], graph.indptr[v + 1]):
        w, inflow = graph.indices[e], &self.on_arcs[self.net.reverse[e]]
        # An arc without flow reads as unreachable, which spares a branch that could not be predicted.
        beyond = heights[exit_of(w)] | only_if(inflow[0] == 0, UNREACHABLE)
        if beyond >= height:
            lowest = min(lowest, beyond + 1)
            continue
        amount = min(at.excess[ENTRY], inflow[0])
        inflow[0] -= amount
        at.excess[ENTRY] -= amount
        deliver(self, w, EXIT, amount)
        if not at.excess[ENTRY]:
            return
    heights[entry_of(v)] = lowest if lowest <= 2 * graph.n else UNREACHABLE


cdef inline void discharge_exit(BoundFlow* self, int32_t v) noexcept nogil:
    """Push to lower neighbours what they can pass on. Then relabel, and push the rest the lowest way."""
    cdef const CsrGraph* graph = &self.net.graph
    cdef const int32_t* indices = graph.indices
    cdef VertexFlow* vertices = self.vertices
    cdef VertexFlow* at = &vertices[v]
    cdef int32_t* heights = self.heights
    cdef int32_t e, w, lowest, lowest_arc, height = heights[exit_of(v)]
    cdef int64_t amount, least = <int64_t>UNREACHABLE << 32  # The lowest height, and in the low half its arc.
    self.work += degree(graph, v) + 4
    for e in range(graph.indptr[v], graph.indptr[v + 1]):
        w = indices[e]
        least = min(least, <int64_t>heights[entry_of(w)] << 32 | e)
        amount = only_if(heights[entry_of(w)] < height, vertices[w].residual - vertices[w].excess[ENTRY])
        if amount > 0:
            amount = min(at.excess[EXIT], amount)
            self.on_arcs[e] += amount
            at.excess[EXIT] -= amount
            deliver(self, w, ENTRY, amount)
            if not at.excess[EXIT]:
                return
    lowest_arc, lowest = <int32_t>least, least >> 32
    if at.through and heights[entry_of(v)] < lowest:
        heights[exit_of(v)] = heights[entry_of(v)] + 1
        push_across(at, -min(at.excess[EXIT], at.through))
    elif lowest < 2 * graph.n:
        heights[exit_of(v)] = lowest + 1
        self.on_arcs[lowest_arc] += at.excess[EXIT]
        deliver(self, indices[lowest_arc], ENTRY, at.excess[EXIT])
        at.excess[EXIT] = 0
    else:
        heights[exit_of(v)] = UNREACHABLE


cdef void return_excess(BoundFlow* self) noexcept nogil:
    """Take back what did not arrive, to free the capacity that it used. Cycles may leave some of it."""
    cdef const CsrGraph* graph = &self.net.graph
    cdef VertexFlow* at
    cdef int32_t v, e
    cdef int64_t amount, deadline = self.work + 16 * (<int64_t>graph.n + arc_count(graph))
    self.first = self.last = 0
    for v in range(graph.n):
        self.flags[v] &= ~QUEUED
        if self.vertices[v].excess[ENTRY] or self.vertices[v].excess[EXIT]:
            activate(self, v)
    while self.first != self.last and self.work < deadline:
        v = next_active(self)
        at = &self.vertices[v]
        push_across(at, -at.excess[EXIT])
        self.work += degree(graph, v) + 4
        for e in range(graph.indptr[v], graph.indptr[v + 1]):
            amount = min(at.excess[ENTRY], self.on_arcs[self.net.reverse[e]])
            if amount:
                self.on_arcs[self.net.reverse[e]] -= amount
                at.excess[ENTRY] -= amount
                deliver(self, graph.indices[e], EXIT, amount)
        self.supplies[v] -= at.excess[ENTRY]
        at.excess[ENTRY] = 0
    if CHECKED:
        check_preflow(self)


cdef void check_preflow(const BoundFlow* self) noexcept nogil:
    cdef const CsrGraph* graph = &self.net.graph
    cdef VertexFlow at
    cdef int64_t received, sent, arrived = 0
    cdef int32_t v, e
    for v in range(graph.n):
        at, received, sent = self.vertices[v], self.supplies[v], 0
        for e in range(graph.indptr[v], graph.indptr[v + 1]):
            require(self.on_arcs[e] >= 0, "no flow is negative")
            received += self.on_arcs[self.net.reverse[e]]
            sent += self.on_arcs[e]
        require(min(at.residual, at.through, at.excess[ENTRY], at.excess[EXIT]) >= 0, "capacities are kept")
        if self.flags[v] & SINK:
            arrived += received - sent
        else:
            require(received - at.through == at.excess[ENTRY], "flow is conserved at an entry")
            require(at.through - sent == at.excess[EXIT], "flow is conserved at an exit")
    require(arrived == self.value, "the value of the flow arrives at the sinks")


cdef void check_heights(const BoundFlow* self) noexcept nogil:
    """No residual arc leads down by more than its length. A node that is given up counts as 2n + 1 high."""
    cdef const CsrGraph* graph = &self.net.graph
    cdef int32_t v, e, w, entry_height, exit_height
    for v in range(graph.n):
        entry_height = min(self.heights[entry_of(v)], 2 * graph.n + 1)
        exit_height = min(self.heights[exit_of(v)], 2 * graph.n + 1)
        if self.vertices[v].residual:
            require(entry_height <= exit_height, "heights are valid across a vertex")
        if self.vertices[v].through:
            require(exit_height <= entry_height + 1, "heights are valid back across a vertex")
        for e in range(graph.indptr[v], graph.indptr[v + 1]):
            w = graph.indices[e]
            require(exit_height <= self.heights[entry_of(w)] + 1, "heights are valid along an edge")
            if self.on_arcs[self.net.reverse[e]]:
                require(entry_height <= self.heights[exit_of(w)] + 1, "heights are valid back along an edge")
