"""Flow-based refinement: a minimum cut in a band around a separator, pierced until it is balanced.

The band is Sanders and Schulz's, and the piercing is that of Hamann and Strasser's FlowCutter: the smaller
side makes all that it reaches its terminals, and one vertex of its cut too. Unlike FlowCutter, it pierces
toward the old separator, and gives up once the flow is as heavy.
"""

cdef struct Band:
    const CsrGraph* graph
    Cut* cut
    # The band's `count` vertices; each one's steps from the separator, negative in side A; and for every
    # vertex of the graph its number in the band, or -1.
    int32_t* vertex
    int32_t* distance
    int32_t* number
    int32_t count
    int64_t arcs
    int64_t size_outside[2]
    SearchTrees flow
    # Each side's cut vertices: those not yet looked at, and those whose piercing would add to the flow.
    Heap candidates[2]
    int32_t* deferred[2]
    int32_t deferred_count[2]
    int32_t piercings
    uint64_t* random


cdef int cut_in_band(Workspace space, const CsrGraph* graph, const Recipe* recipe, Cut* cut) except -1 nogil:
    """Replace a balanced separator by one that is no worse, if the flow finds one.

    Each side lends the band `band_width` vertices for each of the separator's, and more to a thin one. It
    lends no more than the other side has room for, plus `band_overreach` of the total size. The flow is given
    up after `band_patience` steps for each arc.
    """
    cdef Mark mark = space.top
    cdef Band band
    cdef int64_t arcs
    start_band(space, &band, graph, cut)
    cdef double count = band.count, thickness = count * count / graph.n, width = recipe.band_width
    if count and (thickness <= MAX_THICKNESS or count <= recipe.band_share * graph.n):
        # A flow costs about the band times the separator.
        width = width * max(1.0, PLANAR_THICKNESS / thickness) * min(1.0, LARGE_SEPARATOR / count)
        widen_band(&band, width, recipe.band_overreach)
        build_network(space, &band)
        band.flow.max_value, band.piercings = <int64_t>objective(cut), 0
        arcs = min(band.arcs + FREE_BAND_ARCS, PATIENT_BAND_ARCS)
        band.flow.max_work = <int64_t>(recipe.band_patience * arcs)
        send_first_paths(&band.flow, band.count, band.distance)
        if cut.ratio_cut:
            pierce_while_it_pays(&band)
        else:
            pierce_until_balanced(&band)
        if CHECKED:
            check_flow(&band.flow, band.count)
            check_separator(graph, cut)
    space.release(mark)
    return 0


cdef int start_band(Workspace space, Band* self, const CsrGraph* graph, Cut* cut) except -1 nogil:
    """The separator alone."""
    self.graph, self.cut, self.random, self.count, self.arcs = graph, cut, &space.random, 0, 0
    self.vertex, self.distance = take_indices(space, graph.n), take_indices(space, graph.n)
    self.number = <int32_t*>take_filled(space, graph.n, 4, -1)
    self.size_outside[0], self.size_outside[1] = cut.side_size[0], cut.side_size[1]
    cdef int32_t v = next_in_separator(cut, 0, graph.n)
    while v < graph.n:
        add_to_band(self, v, 0)
        v = next_in_separator(cut, v + 1, graph.n)
    return 0


cdef void widen_band(Band* self, double width, double overreach) noexcept nogil:
    """Add the nearest vertices of each side, for as long as that side can lend them."""
    cdef const CsrGraph* graph = self.graph
    cdef int32_t v, u, s, k = 0
    cdef int64_t room, own
    cdef int64_t[2] vertices_left
    cdef int64_t[2] size_left
    for s in range(2):
        vertices_left[s] = <int64_t>(width * self.count)
        room = self.cut.max_side - self.size_outside[1 - s] + <int64_t>(overreach * graph.total_size)
        own = self.size_outside[s] - only_if(s == 0, self.cut.ballast)
        size_left[s] = min(<int64_t>(MAX_SIDE_SHARE * own), room)
    while k < self.count and self.arcs < MAX_BAND_ARCS:
        v = self.vertex[k]
        for u in graph.indices[graph.indptr[v]:graph.indptr[v + 1]]:
            s = self.cut.labels[u]
            if self.number[u] < 0 and vertices_left[s] > 0 and size_left[s] >= graph.sizes[u]:
                vertices_left[s] -= 1
                size_left[s] -= graph.sizes[u]
                self.size_outside[s] -= graph.sizes[u]
                add_to_band(self, u, self.distance[k] + 2 * s - 1)
        k += 1


cdef inline void add_to_band(Band* self, int32_t v, int32_t distance) noexcept nogil:
    self.vertex[self.count], self.distance[self.count], self.number[v] = v, distance, self.count
    self.count += 1
    self.arcs += degree(self.graph, v)


cdef int build_network(Workspace space, Band* self) except -1 nogil:
    """Hand the band to the flow. A vertex that touches a side outside the band is that side's terminal."""
    cdef const CsrGraph* graph = self.graph
    cdef SearchTrees* flow = &self.flow
    cdef int32_t k, j, v, u, s, used = 0
    cdef int32_t touched  # bit s: whether the vertex touches side s outside the band
    take_trees(space, flow, self.count, self.arcs)
    for s in range(2):
        take_heap(space, &self.candidates[s], self.count)
        self.deferred[s], self.deferred_count[s] = take_indices(space, 2 * self.count), 0
        flow.held[s] = flow.met[s] = self.size_outside[s]
    for k in range(self.count):
        v, touched = self.vertex[k], 0
        set_vertex(flow, k, graph.costs[v], graph.sizes[v])
        flow.rows[k], flow.heads[used] = used, entry_of(k)
        used += 1
        for u in graph.indices[graph.indptr[v]:graph.indptr[v + 1]]:
            j = self.number[u]
            flow.heads[used] = entry_of(j)
            used += j >= 0
            touched |= (j < 0) << self.cut.labels[u]
        for s in range(2):
            if touched >> s & 1:
                make_terminal(flow, node_of(k, s), s)
    flow.rows[self.count] = used
    return 0


cdef void pierce_until_balanced(Band* self) noexcept nogil:
    cdef SearchTrees* flow = &self.flow
    cdef int32_t s
    while maximise_flow(flow):
        for s in range(2):
            if has_balanced_cut(self, s):
                seal(self, s)
                write_cut(self, s, self.piercings)
                require(self.cut.weight == flow.value, "the minimum cut weighs as much as the maximum flow")
                return
        s = flow.held[1] < flow.held[0]
        seal(self, s)
        if not pierce(self, s):
            return


cdef void pierce_while_it_pays(Band* self) noexcept nogil:
    """The cuts grow heavier and more even. Take the one of least objective, if it beats the old one."""
    cdef SearchTrees* flow = &self.flow
    cdef int64_t total = self.graph.total_size + self.cut.ballast
    cdef int64_t separator = total - self.cut.side_size[0] - self.cut.side_size[1]
    # No cut of this band is much more even than this.
    cdef int64_t least_gap = max(0, 2 * max(self.size_outside[0], self.size_outside[1]) + separator - total)
    cdef double best = objective(self.cut), now
    cdef int32_t s, best_side = -1, best_piercings = 0
    while maximise_flow(flow) and objective_of(self.cut, flow.value, least_gap) < best:
        s = flow.held[1] < flow.held[0]
        seal(self, s)
        now = objective_of(self.cut, flow.value, total - flow.met[s] - flow.held[s])
        if now < best and has_balanced_cut(self, s):
            best, best_side, best_piercings = now, s, self.piercings
        if not pierce(self, s):
            break
    if best_side >= 0:
        write_cut(self, best_side, best_piercings)


cdef inline bint has_balanced_cut(Band* self, int32_t s) noexcept nogil:
    """Whether the minimum cut nearest to side s is balanced."""
    cdef int64_t other = self.graph.total_size + self.cut.ballast - self.flow.met[s]
    return max(self.flow.held[s], other) <= self.cut.max_side


cdef void seal(Band* self, int32_t s) noexcept nogil:
    """Make all that side s reaches its terminals, and its cut the candidates for piercing."""
    cdef SearchTrees* flow = &self.flow
    cdef int32_t x, i
    for i in range(flow.joined_count[s]):
        x = flow.joined[s][i]
        flow.nodes[x].in_joined &= ~(1 << s)
        if flow.nodes[x].tree == s:
            flow.nodes[x].parent, flow.nodes[x].sealed_at = TERMINAL, self.piercings
            if end_of(x) == s and flow.nodes[other_end(x)].tree != s:
                add_candidate(self, vertex_of(x), s)
    flow.joined_count[s] = 0


cdef bint pierce(Band* self, int32_t s) noexcept nogil:
    """Give side s one vertex of its cut, by making the far end a terminal. False if it can have none."""
    cdef SearchTrees* flow = &self.flow
    cdef Heap* candidates = &self.candidates[s]
    cdef int32_t k, i, chosen = -1
    self.piercings += 1
    # A vertex that the other side does not reach opens no augmenting path, so the cut stays as light.
    while candidates.size and chosen < 0:
        k = heap_pop(candidates)
        if flow.nodes[node_of(k, 1 - s)].tree == NO_TREE:
            chosen = k
        elif flow.nodes[node_of(k, 1 - s)].tree != s:
            self.deferred[s][self.deferred_count[s]] = k
            self.deferred_count[s] += 1
    if chosen < 0:
        for i in range(self.deferred_count[s]):
            add_candidate(self, self.deferred[s][i], s)
        flow.work += 4 * self.deferred_count[s]
        self.deferred_count[s] = 0
        while candidates.size and chosen < 0:
            k = heap_pop(candidates)
            if may_pierce(flow, k, s):
                chosen = k
    if chosen >= 0:
        make_terminal(flow, node_of(chosen, 1 - s), s)
    return chosen >= 0


cdef inline void add_candidate(Band* self, int32_t k, int32_t s) noexcept nogil:
    """Vertices far behind the old separator go first, so the cut is led back toward it."""
    heap_set(&self.candidates[s], k, self.distance[k] * (2 * s - 1) + random_unit(self.random))


cdef bint may_pierce(SearchTrees* flow, int32_t k, int32_t s) noexcept nogil:
    """False if vertex k is already in side s, or if it or a neighbour belongs to the other side for good."""
    cdef int32_t a
    cdef FlowNode* node = &flow.nodes[node_of(k, 1 - s)]
    if node.tree == s or node.parent == TERMINAL:
        return False
    for a in range(flow.rows[k] + 1, flow.rows[k + 1]):
        node = &flow.nodes[flow.heads[a] + s]
        if node.tree == 1 - s and node.parent == TERMINAL:
            return False
    return True


cdef inline bint had_reached(Band* self, int32_t x, int32_t s, int32_t piercings) noexcept nogil:
    return self.flow.nodes[x].tree == s and self.flow.nodes[x].sealed_at <= piercings


cdef void write_cut(Band* self, int32_t s, int32_t piercings) noexcept nogil:
    """The cut that side s had after so many piercings."""
    cdef Cut* cut = self.cut
    cdef int32_t k, v, label
    cut.side_size[0], cut.side_size[1], cut.weight = self.size_outside[0], self.size_outside[1], 0
    for k in range(self.count):
        v = self.vertex[k]
        if had_reached(self, node_of(k, 1 - s), s, piercings):
            label = s
        else:
            label = SEPARATOR if had_reached(self, node_of(k, s), s, piercings) else 1 - s
        cut.labels[v] = label
        if label == SEPARATOR:
            cut.weight += self.graph.costs[v]
        else:
            cut.side_size[label] += self.graph.sizes[v]
