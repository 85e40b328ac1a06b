"""Simulated annealing of K parts. A separator vertex joins a part, and its neighbours in others leave theirs.

As in the bisector's annealing, the balance is an augmented Lagrangian: each part's size has a multiplier,
which is positive above the limit and negative below the floor. With many parts they are never all within
the limit by chance, so here the penalty stiffens as the run cools. The last state is the answer.
"""

# `schedules.py` says what each field means.
cdef struct PartSchedule:
    double steps
    int32_t stages
    double hot, cold, soft, stiffening, tracking, large_size
    bint makes_islands

# The sizes that a part should keep to. Each is a constant, plus a share of what the separator leaves.
cdef struct SizeRange:
    double floor, floor_share, limit, limit_share

# What a move reads of a neighbour, in one place for the cache. A pinned vertex has a vast cost.
cdef struct Site:
    int32_t label
    float cost
    float size

cdef struct PartLoad:
    int64_t size
    double base

cdef struct PartAnnealer:
    CsrGraph graph
    Site* sites
    Members members
    # Moves are drawn from the members from this place on.
    int32_t window
    int32_t count
    PartLoad* parts
    # For each part: what the separator pays for a unit of its size. The entry at -1 is for no part.
    float* release
    double limit, floor, stiffness, mean_multiplier
    float large_size
    bint makes_islands, has_pins
    uint64_t random

# So many vertices of the separator fit into the cache with their neighbours.
cdef enum:
    WINDOW = 1024
cdef float PINNED_COST = 1e30


def anneal_parts(
    Workspace space, problem, labels, const uint8_t[::1] pinned, int32_t count, size_range, schedule
):
    cdef PartAnnealer annealer
    annealer.graph, annealer.count, annealer.random = view_problem(problem), count, space.random
    cdef int32_t* part_of = view_labels(&annealer.graph, labels, count)
    cdef SizeRange sizes = vars(size_range)
    cdef PartSchedule cooling = vars(schedule)
    cdef int32_t v
    annealer.has_pins = pinned.shape[0] > 0
    with nogil:
        take_sites(space, &annealer, part_of)
        for v in range(min(pinned.shape[0], annealer.graph.n)):
            if pinned[v]:
                annealer.sites[v].cost = PINNED_COST
        cool_parts(&annealer, sizes, cooling, space.stop)
        for v in range(annealer.graph.n):
            part_of[v] = annealer.sites[v].label
        if CHECKED:
            check_parts(&annealer)


cdef int take_sites(Workspace space, PartAnnealer* self, const int32_t* labels) except -1 nogil:
    cdef int32_t v
    self.sites = <Site*>space.take(self.graph.n, sizeof(Site))
    self.parts = <PartLoad*>take_filled(space, self.count, sizeof(PartLoad), 0)
    self.release = <float*>take_filled(space, self.count + 1, 4, 0) + 1
    for v in range(self.graph.n):
        self.sites[v] = Site(labels[v], self.graph.costs[v], self.graph.sizes[v])
        if labels[v] != REMOVED:
            self.parts[labels[v]].size += self.graph.sizes[v]
    take_members(space, &self.members, &self.graph, labels)
    return group_members(space, self) if self.members.count > WINDOW else 0


cdef int group_members(Workspace space, PartAnnealer* self) except -1 nogil:
    """Sort the separator by the highest part that each vertex touches, so that a window is in one place."""
    cdef Mark mark = space.top
    cdef int32_t count = self.members.count, i, u, v
    cdef int32_t* unsorted = take_indices(space, count)
    cdef int32_t* keys = <int32_t*>take_filled(space, count, 4, 0)
    cdef int32_t* starts = <int32_t*>take_filled(space, self.count + 1, 4, 0)
    for i in range(count):
        v = unsorted[i] = self.members.vertices[i]
        for u in self.graph.indices[self.graph.indptr[v]:self.graph.indptr[v + 1]]:
            keys[i] = max(keys[i], self.sites[u].label)
        starts[keys[i] + 1] += 1
    for i in range(self.count):
        starts[i + 1] += starts[i]
    for i in range(count):
        self.members.vertices[starts[keys[i]]] = unsorted[i]
        starts[keys[i]] += 1
    space.release(mark)
    return 0


cdef void cool_parts(
    PartAnnealer* self, SizeRange sizes, PartSchedule schedule, const int32_t* stop
) noexcept nogil:
    cdef float temperature
    cdef int32_t stage
    self.stiffness, self.makes_islands = schedule.soft, schedule.makes_islands
    self.large_size = schedule.large_size
    for stage in range(schedule.stages):
        if stop_requested(stop):
            return
        temperature = schedule.hot + (schedule.cold - schedule.hot) * stage / (schedule.stages - 1)
        self.stiffness *= schedule.stiffening if 2 * stage >= schedule.stages else 1
        renew_multipliers(self, sizes, schedule.tracking)
        sweep_windows(self, schedule.steps / schedule.stages, temperature)
    sweep_windows(self, QUENCH_STEPS, 0)


cdef void sweep_windows(PartAnnealer* self, double steps, float temperature) noexcept nogil:
    """So many steps for each vertex of the separator, one window at a time, which stays in the cache.

    The window is the end of the list, where new vertices arrive. Those done wait at the end of its array.
    """
    cdef Members* members = &self.members
    cdef int32_t waiting = self.graph.n, count
    cdef int64_t _step
    while True:
        self.window = max(members.count - WINDOW, 0)
        for _step in range(<int64_t>(steps * (members.count - self.window + (not self.window) * self.count))):
            try_move(self, temperature)
        count, members.count = members.count - self.window, self.window
        waiting -= count
        memmove(members.vertices + waiting, members.vertices + self.window, 4 * <size_t>count)
        if not self.window:
            break
    members.count = self.graph.n - waiting
    memmove(members.vertices, members.vertices + waiting, 4 * <size_t>members.count)


cdef void renew_multipliers(PartAnnealer* self, SizeRange sizes, double tracking) noexcept nogil:
    cdef double rest = self.graph.total_size - self.members.size, total = 0, multiplier
    cdef int32_t p
    self.limit = <int64_t>(sizes.limit + sizes.limit_share * rest)
    self.floor = sizes.floor + sizes.floor_share * rest
    for p in range(self.count):
        multiplier = max(multiplier_at(self, p, self.parts[p].size + 0.5), 0.0)
        self.parts[p].base += tracking * (multiplier - self.parts[p].base)
        total += self.parts[p].base
    # What joins the separator lowers the limit of every part.
    self.mean_multiplier = total * sizes.limit_share
    for p in range(self.count):
        resize(self, p, 0)


cdef inline double multiplier_at(const PartAnnealer* self, int32_t p, double size) noexcept nogil:
    """The penalty for the last unit of part p, if it had this size."""
    cdef double above = self.parts[p].base + self.stiffness * (size - self.limit)
    return max(above, 0.0) + min(self.stiffness * (size - 1 - self.floor), 0.0)


cdef inline void resize(PartAnnealer* self, int32_t p, int64_t change) noexcept nogil:
    self.parts[p].size += change
    self.release[p] = self.mean_multiplier - multiplier_at(self, p, self.parts[p].size)


cdef inline float removal_cost(const PartAnnealer* self, const Site* site) noexcept nogil:
    """The multiplier is taken as constant, but over a large vertex."""
    if site.size <= self.large_size or site.label == REMOVED:
        return site.cost + self.release[site.label] * site.size
    cdef double size = self.parts[site.label].size
    cdef double relief = penalty_at(self, site.label, size) - penalty_at(self, site.label, size - site.size)
    return site.cost + self.mean_multiplier * site.size - relief


cdef inline double penalty_at(const PartAnnealer* self, int32_t p, double size) noexcept nogil:
    """The integral of the multiplier."""
    cdef double above = max(self.parts[p].base + self.stiffness * (size - self.limit), 0.0)
    cdef double below = min(self.stiffness * (size - self.floor), 0.0)
    return (above * above + below * below) / (2 * self.stiffness)


cdef inline void try_move(PartAnnealer* self, float temperature) noexcept nogil:
    # The high half picks the vertex, the next bits its neighbour, and the lowest the kind of move.
    cdef uint64_t bits = random_bits(&self.random)
    cdef float allowed = temperature * random_exponential(&self.random), rise = 0
    cdef const Site* sites = self.sites
    cdef const int32_t* indices = self.graph.indices
    cdef int32_t kind = bits % ODD_STEPS, place, v, p = REMOVED, q, e, first, last
    if kind == 0 or self.members.count == self.window:
        v = scale_bits(bits, self.graph.n)
        p = sites[v].label
        if p != REMOVED and self.parts[p].size > self.limit and not is_pinned(sites + v):
            if removal_cost(self, sites + v) < allowed:
                remove_vertex(self, v)
        return
    place = self.window + scale_bits(bits, self.members.count - self.window)
    v = self.members.vertices[place]
    first, last = self.graph.indptr[v], self.graph.indptr[v + 1]
    if kind > 1 and first < last:
        e = first + scale_bits(bits << 32, last - first)
        p = sites[indices[e]].label
        if p == REMOVED:
            p = sites[indices[first + scale_bits(bits << 43, last - first)]].label
    if p == REMOVED:
        if not self.makes_islands:
            return
        p = scale_bits(bits << 38, self.count)
    allowed += sites[v].cost + sites[v].size * (
        self.mean_multiplier - multiplier_at(self, p, self.parts[p].size + sites[v].size)
    )
    while first < last and not rise > max(allowed, 0) + sites[v].cost:
        for e in range(first, min(first + SCANNED_RUN, last)):
            q = sites[indices[e]].label
            rise += <float>((q != p) & (q != REMOVED)) * removal_cost(self, sites + indices[e])
        first += SCANNED_RUN
    if rise <= allowed and sites[v].size <= self.limit and not (self.has_pins and would_unpin(self, v, p)):
        join_part(self, place, p)


cdef inline bint is_pinned(const Site* site) noexcept nogil:
    return site.cost == PINNED_COST


cdef bint would_unpin(const PartAnnealer* self, int32_t v, int32_t p) noexcept nogil:
    """A pin's cost turns nearly all such moves down, but a multiplier has no bound."""
    cdef int32_t u
    for u in self.graph.indices[self.graph.indptr[v]:self.graph.indptr[v + 1]]:
        if is_pinned(self.sites + u) and self.sites[u].label != p:
            return True
    return False


cdef inline void remove_vertex(PartAnnealer* self, int32_t v) noexcept nogil:
    resize(self, self.sites[v].label, -self.graph.sizes[v])
    self.sites[v].label = REMOVED
    add_member(&self.members, &self.graph, v)


cdef inline void join_part(PartAnnealer* self, int32_t place, int32_t p) noexcept nogil:
    cdef int32_t v = self.members.vertices[place], u
    drop_member(&self.members, &self.graph, place)
    self.sites[v].label = p
    resize(self, p, self.graph.sizes[v])
    for u in self.graph.indices[self.graph.indptr[v]:self.graph.indptr[v + 1]]:
        if (self.sites[u].label != p) & (self.sites[u].label != REMOVED):
            remove_vertex(self, u)


cdef void check_parts(const PartAnnealer* self) noexcept nogil:
    cdef int64_t size = self.members.size
    cdef int32_t v, u, label
    for v in range(self.graph.n):
        label = self.sites[v].label
        require(label != REMOVED or not is_pinned(self.sites + v), "a pinned vertex stays in its part")
        for u in self.graph.indices[self.graph.indptr[v]:self.graph.indptr[v + 1]]:
            require(label == REMOVED or self.sites[u].label in (REMOVED, label), "no edge joins two parts")
    for v in range(self.count):
        size += self.parts[v].size
    require(size == self.graph.total_size, "the parts and the separator make up the graph")
