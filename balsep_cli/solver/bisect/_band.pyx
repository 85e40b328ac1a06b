"""A minimum cut in a band around a separator, pierced until it is balanced."""

from libc.stdint cimport INT32_MAX, int8_t, int32_t, int64_t, uint64_t
from libc.string cimport memchr

from balsep_cli.solver.bisect._heap cimport Heap, heap_pop, heap_set
from balsep_cli.solver.bisect._level cimport SEPARATOR, Cut, Level, price, priced
from balsep_cli.solver.bisect._random cimport random_unit
from balsep_cli.solver.bisect._search_trees cimport (
    FREE, ORPHAN, TERMINAL, Node, SearchTrees, make_terminal, prefill, saturate, take_trees,
)
from balsep_cli.solver.bisect._workspace cimport Mark, Workspace, take_filled, take_heap, take_indices

# A separator's thickness is its vertex count squared, over the graph's. This is a typical planar mesh's.
cdef double PLANAR = 0.25
# Past this thickness and share of the vertices it is no surface, and piercing would take quadratic time.
cdef double MAX_THICKNESS = 50, MAX_CUT_SHARE = 0.04
# A separator of more vertices than this gets a narrower band, or its flow would rarely finish.
cdef double LARGE = 1200
# The most adjacency entries in a band, and the number past which it gets no more work for them.
cdef int64_t MAX_SLOTS = 1_500_000, PATIENT_SLOTS = 500_000
# The most of a side's size that the band may take; the rest anchors the side.
cdef double MAX_SIDE_SHARE = 0.7

cdef struct Band:
    const Level* level
    Cut* cut
    # The band's vertices; each one's steps from the separator, negative in side A; and for every vertex of
    # the graph its number in the band, or -1.
    int32_t* vertex
    int32_t* distance
    int32_t* local
    int32_t count
    int64_t slots
    int64_t outside[2]
    SearchTrees flow
    # Each side's cut vertices: those not yet looked at, and those that would add to the flow.
    Heap candidates[2]
    int32_t* deferred[2]
    int32_t deferred_count[2]
    int32_t piercings
    uint64_t* random


cdef int recut_band(
    Workspace space, const Level* level, Cut* cut, double width, double reach, double patience
) except -1 nogil:
    """Replace a balanced separator by one that is no heavier, if the flow finds one.

    Each side lends the band `width` vertices for each of the separator's, and more to a thin one. It lends no
    more than the other side has room for, plus `reach` of the total size. The flow is given up after
    `patience` steps for each adjacency entry.
    """
    cdef Mark mark = space.top
    cdef Band band
    take_separator(space, &band, level, cut)
    cdef double count = band.count, thickness = count * count / level.n
    if count and (thickness <= MAX_THICKNESS or count <= MAX_CUT_SHARE * level.n):
        # A flow costs about the band times the separator.
        widen(&band, width * max(1.0, PLANAR / thickness) * min(1.0, LARGE / count), reach)
        connect(space, &band)
        band.flow.max_value, band.piercings = <int64_t>price(cut), 0
        band.flow.max_work = <int64_t>(patience * min(band.slots + 1000, PATIENT_SLOTS))
        prefill(&band.flow, band.count, band.distance)
        if cut.leaning:
            pierce_while_it_pays(&band)
        else:
            pierce_until_balanced(&band)
    space.release(mark)
    return 0


cdef int take_separator(Workspace space, Band* self, const Level* level, Cut* cut) except -1 nogil:
    self.level, self.cut, self.random, self.count, self.slots = level, cut, &space.random, 0, 0
    self.vertex, self.distance = take_indices(space, level.n), take_indices(space, level.n)
    self.local = <int32_t*>take_filled(space, level.n, 4, -1)
    self.outside[0], self.outside[1] = cut.side[0], cut.side[1]
    cdef int8_t* found = <int8_t*>memchr(cut.labels, SEPARATOR, level.n)
    while found:
        admit(self, found - cut.labels, 0)
        found = <int8_t*>memchr(found + 1, SEPARATOR, cut.labels + level.n - found - 1)
    return 0


cdef void widen(Band* self, double width, double reach) noexcept nogil:
    """Grow the band breadth first."""
    cdef const Level* level = self.level
    cdef int32_t v, u, e, s, k = 0
    cdef int64_t room
    cdef int64_t vertices_left[2]
    cdef int64_t size_left[2]
    for s in range(2):
        vertices_left[s] = <int64_t>(width * self.count)
        room = self.cut.max_side - self.outside[1 - s] + <int64_t>(reach * level.total_size)
        size_left[s] = min(<int64_t>(MAX_SIDE_SHARE * self.outside[s]), room)
    while k < self.count and self.slots < MAX_SLOTS:
        v = self.vertex[k]
        for e in range(level.indptr[v], level.indptr[v + 1]):
            u = level.indices[e]
            s = self.cut.labels[u]
            if self.local[u] < 0 and vertices_left[s] > 0 and size_left[s] >= level.sizes[u]:
                vertices_left[s] -= 1
                size_left[s] -= level.sizes[u]
                self.outside[s] -= level.sizes[u]
                admit(self, u, self.distance[k] + 2 * s - 1)
        k += 1


cdef inline void admit(Band* self, int32_t v, int32_t distance) noexcept nogil:
    self.vertex[self.count], self.distance[self.count], self.local[v] = v, distance, self.count
    self.count += 1
    self.slots += self.level.indptr[v + 1] - self.level.indptr[v]


cdef int connect(Workspace space, Band* self) except -1 nogil:
    """Hand the band to the flow. A vertex that touches a side outside the band is that side's terminal."""
    cdef const Level* level = self.level
    cdef SearchTrees* flow = &self.flow
    cdef int32_t k, j, v, u, e, s, beyond, used = 0
    take_trees(space, flow, self.count, self.slots)
    for s in range(2):
        take_heap(space, &self.candidates[s], self.count)
        self.deferred[s], self.deferred_count[s] = take_indices(space, 2 * self.count), 0
        flow.held[s] = flow.touched[s] = self.outside[s]
    for k in range(self.count):
        v, beyond = self.vertex[k], 0
        flow.sizes[k], flow.rows[k], flow.heads[used] = level.sizes[v], used, 2 * k
        flow.nodes[2 * k] = Node(level.costs[v], -1, ORPHAN, 0, 0, -1, INT32_MAX, FREE, False, 0)
        flow.nodes[2 * k + 1] = Node(0, -1, ORPHAN, 0, 0, -1, INT32_MAX, FREE, False, 0)
        used += 1
        for e in range(level.indptr[v], level.indptr[v + 1]):
            u = level.indices[e]
            j = self.local[u]
            flow.heads[used] = 2 * j
            used += j >= 0
            beyond |= (j < 0) << self.cut.labels[u]
        for s in range(2):
            if beyond >> s & 1:
                make_terminal(flow, 2 * k + s, s)
    flow.rows[self.count] = used
    return 0


cdef void pierce_until_balanced(Band* self) noexcept nogil:
    cdef SearchTrees* flow = &self.flow
    cdef int32_t s
    while saturate(flow):
        for s in range(2):
            if fits(self, s):
                seal(self, s)
                write_cut(self, s, self.piercings)
                return
        s = flow.held[1] < flow.held[0]
        seal(self, s)
        if not pierce(self, s):
            return


cdef void pierce_while_it_pays(Band* self) noexcept nogil:
    """The cuts grow heavier and more even. Take the one of least price, if that is below the old one's."""
    cdef SearchTrees* flow = &self.flow
    cdef int64_t total = self.level.total_size, separator = total - self.cut.side[0] - self.cut.side[1]
    # No cut of this band is much more even than this.
    cdef int64_t least_gap = max(0, 2 * max(self.outside[0], self.outside[1]) + separator - total)
    cdef double best = price(self.cut), now
    cdef int32_t s, best_side = -1, best_moment = 0
    while saturate(flow) and priced(self.cut, flow.value, least_gap) < best:
        s = flow.held[1] < flow.held[0]
        seal(self, s)
        now = priced(self.cut, flow.value, total - flow.touched[s] - flow.held[s])
        if now < best and fits(self, s):
            best, best_side, best_moment = now, s, self.piercings
        if not pierce(self, s):
            break
    if best_side >= 0:
        write_cut(self, best_side, best_moment)


cdef inline bint fits(Band* self, int32_t s) noexcept nogil:
    """Whether the cut that side s reaches is balanced."""
    return max(self.flow.held[s], self.level.total_size - self.flow.touched[s]) <= self.cut.max_side


cdef void seal(Band* self, int32_t s) noexcept nogil:
    """Make all that side s reaches its terminals."""
    cdef SearchTrees* flow = &self.flow
    cdef int32_t x, i
    for i in range(flow.fresh_count[s]):
        x = flow.fresh[s][i]
        flow.nodes[x].listed &= ~(1 << s)
        if flow.nodes[x].tree == s:
            flow.nodes[x].parent, flow.nodes[x].sealed = TERMINAL, self.piercings
            if (x & 1) == s and flow.nodes[x ^ 1].tree != s:
                propose(self, x >> 1, s)
    flow.fresh_count[s] = 0


cdef bint pierce(Band* self, int32_t s) noexcept nogil:
    """Give side s one vertex of its cut. False if it can have none."""
    cdef SearchTrees* flow = &self.flow
    cdef Heap* candidates = &self.candidates[s]
    cdef int32_t k, i, chosen = -1
    self.piercings += 1
    # A vertex that the other side does not reach is free to take: the cut stays as light.
    while candidates.size and chosen < 0:
        k = heap_pop(candidates)
        if flow.nodes[2 * k + 1 - s].tree == FREE:
            chosen = k
        elif flow.nodes[2 * k + 1 - s].tree != s:
            self.deferred[s][self.deferred_count[s]] = k
            self.deferred_count[s] += 1
    if chosen < 0:
        for i in range(self.deferred_count[s]):
            propose(self, self.deferred[s][i], s)
        flow.work += 4 * self.deferred_count[s]
        self.deferred_count[s] = 0
        while candidates.size and chosen < 0:
            k = heap_pop(candidates)
            if may_pierce(flow, k, s):
                chosen = k
    if chosen >= 0:
        make_terminal(flow, 2 * chosen + 1 - s, s)
    return chosen >= 0


cdef inline void propose(Band* self, int32_t k, int32_t s) noexcept nogil:
    """Vertices far behind the old separator go first, so the cut is led back toward it."""
    heap_set(&self.candidates[s], k, self.distance[k] * (2 * s - 1) + random_unit(self.random))


cdef bint may_pierce(SearchTrees* flow, int32_t k, int32_t s) noexcept nogil:
    """False if vertex k is already in side s, or if it or a neighbour belongs to the other side for good."""
    cdef int32_t a
    cdef Node* node = &flow.nodes[2 * k + 1 - s]
    if node.tree == s or node.parent == TERMINAL:
        return False
    for a in range(flow.rows[k] + 1, flow.rows[k + 1]):
        node = &flow.nodes[flow.heads[a] + s]
        if node.tree == 1 - s and node.parent == TERMINAL:
            return False
    return True


cdef inline bint had_reached(Band* self, int32_t x, int32_t s, int32_t moment) noexcept nogil:
    return self.flow.nodes[x].tree == s and self.flow.nodes[x].sealed <= moment


cdef void write_cut(Band* self, int32_t s, int32_t moment) noexcept nogil:
    """The cut that side s had after so many piercings."""
    cdef Cut* cut = self.cut
    cdef int32_t k, v, label
    cut.side[0], cut.side[1], cut.weight = self.outside[0], self.outside[1], 0
    for k in range(self.count):
        v = self.vertex[k]
        if had_reached(self, 2 * k + 1 - s, s, moment):
            label = s
        else:
            label = SEPARATOR if had_reached(self, 2 * k + s, s, moment) else 1 - s
        cut.labels[v] = label
        if label == SEPARATOR:
            cut.weight += self.level.costs[v]
        else:
            cut.side[label] += self.level.sizes[v]
