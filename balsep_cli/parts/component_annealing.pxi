"""Simulated annealing under a limit on the components.

A separator vertex returns and merges as many of the components around it as fit the limit. Its neighbours in
the others are removed. A union-find structure follows the merges. That a removal has split a component is
seen only at the next sweep, so the sizes are never too small, and every state is valid.
"""

# `schedules.py` says what each field means.
cdef struct SweepSchedule:
    int32_t sweeps
    double hot, cold

# A component that touches the vertex in hand, and the cost of the vertex's neighbours in it.
cdef struct Touched:
    int32_t root
    int64_t size
    int64_t cost

cdef struct ComponentAnnealer:
    CsrGraph graph
    int64_t limit
    # Negative in the separator.
    int32_t* labels
    Members members
    # The union-find structure over the first `used` labels, of twice as many as there are vertices.
    int32_t* parent
    int64_t* sizes
    int64_t used
    # For each root: its place in `touched`, or -1.
    int32_t* slot
    Touched* touched
    # For each vertex: the sweep in which it is next tried.
    int32_t* due
    ComponentList found
    uint64_t random


def anneal_components(Workspace space, problem, labels, schedule):
    cdef ComponentAnnealer annealer
    annealer.graph, annealer.limit, annealer.random = view_problem(problem), problem.max_side, space.random
    cdef int32_t* lightest = view_labels(&annealer.graph, labels, annealer.graph.n)
    cdef SweepSchedule cooling = vars(schedule)
    with nogil:
        take_components(space, &annealer, lightest)
        cool_components(&annealer, cooling, lightest, space.stop)


cdef inline float temperature_at(SweepSchedule schedule, int32_t sweep) noexcept nogil:
    return schedule.hot + (schedule.cold - schedule.hot) * sweep / max(schedule.sweeps - 1, 1)


cdef int take_components(Workspace space, ComponentAnnealer* self, const int32_t* labels) except -1 nogil:
    cdef size_t n = self.graph.n
    self.labels = <int32_t*>memcpy(take_indices(space, n), labels, 4 * n)
    self.parent, self.sizes = take_indices(space, 2 * n), take_amounts(space, 2 * n)
    self.slot, self.due = <int32_t*>take_filled(space, 2 * n, 4, -1), <int32_t*>take_filled(space, n, 4, 0)
    self.touched = <Touched*>space.take(n, sizeof(Touched))
    self.found = ComponentList(take_indices(space, n + 1), take_indices(space, n + 1), self.sizes)
    return take_members(space, &self.members, &self.graph, labels)


cdef void cool_components(
    ComponentAnnealer* self, SweepSchedule schedule, int32_t* lightest, const int32_t* stop
) noexcept nogil:
    """`lightest` gets 0 for each vertex outside the lightest separator that is met."""
    cdef int64_t least = self.members.weight, _try
    cdef int32_t sweep, v
    cdef float temperature
    for sweep in range(schedule.sweeps):
        if stop_requested(stop) or not least:
            return
        temperature = temperature_at(schedule, sweep)
        find_components(self, REMOVAL_HEAT * temperature)
        for _try in range(TRIES_PER_SWEEP * <int64_t>self.members.count):
            if self.members.count and self.used < 2 * <int64_t>self.graph.n:
                try_return(self, random_below(&self.random, self.members.count), temperature, sweep)
        if self.members.weight <= least:
            least = self.members.weight
            for v in range(self.graph.n):
                lightest[v] = REMOVED if self.labels[v] < 0 else 0


cdef void find_components(ComponentAnnealer* self, float temperature) noexcept nogil:
    """First remove each vertex with the chance that the temperature gives it, which makes room."""
    cdef int32_t v
    for v in range(self.graph.n):
        if self.graph.costs[v] < temperature * random_exponential(&self.random) and self.labels[v] >= 0:
            self.labels[v] = REMOVED
            add_member(&self.members, &self.graph, v)
        self.labels[v] = EXCLUDED if self.labels[v] < 0 else UNSEEN
    self.used = label_components(&self.graph, self.labels, self.found)
    for v in range(self.used):
        require(self.sizes[v] <= self.limit, "no component exceeds the limit")
        self.parent[v] = v


cdef inline void try_return(
    ComponentAnnealer* self, int32_t place, float temperature, int32_t sweep
) noexcept nogil:
    cdef int32_t v = self.members.vertices[place], count, taken, i
    if self.due[v] > sweep or self.graph.sizes[v] > self.limit:
        return
    count = list_touched(self, v)
    taken = choose_merged(self, count, self.limit - self.graph.sizes[v])
    cdef int64_t rise = -self.graph.costs[v]
    for i in range(taken, count):
        rise += self.touched[i].cost
    if rise <= 0 or rise < temperature * random_exponential(&self.random):
        merge(self, place, taken)
    else:
        self.due[v] = sweep + <int32_t>min(rise / (REST_STEP * temperature), <float>LONGEST_REST)


cdef inline int32_t list_touched(ComponentAnnealer* self, int32_t v) noexcept nogil:
    cdef int32_t count = 0, u, root, i
    for u in self.graph.indices[self.graph.indptr[v]:self.graph.indptr[v + 1]]:
        if self.labels[u] >= 0:
            root = find_root(self.parent, self.labels[u])
            if self.slot[root] < 0:
                self.slot[root], self.touched[count] = count, Touched(root, self.sizes[root], 0)
                count += 1
            self.touched[self.slot[root]].cost += self.graph.costs[u]
    for i in range(count):
        self.slot[self.touched[i].root] = -1
    return count


cdef inline int32_t choose_merged(ComponentAnnealer* self, int32_t count, int64_t room) noexcept nogil:
    """Move components that fit the room together to the front of `touched`, and return their number.

    The dearest to keep out has the first claim, with ties left to chance. The others follow as they fit.
    """
    cdef Touched* touched = self.touched
    cdef int32_t taken = 0, best = 0, i
    cdef double score, most = -1
    for i in range(count):
        score = touched[i].cost * (1 + CLAIM_NOISE * random_unit(&self.random)) * (touched[i].size <= room)
        if score > most:
            best, most = i, score
    touched[0], touched[best] = touched[best], touched[0]
    for i in range(count):
        if touched[i].size <= room:
            room -= touched[i].size
            touched[taken], touched[i] = touched[i], touched[taken]
            taken += 1
    return taken


cdef inline void merge(ComponentAnnealer* self, int32_t place, int32_t taken) noexcept nogil:
    """Return the separator's vertex at this place, into the first `taken` components that it touches."""
    cdef int32_t v = self.members.vertices[place], i, u, root
    cdef int32_t own = self.touched[0].root if taken else self.used
    if not taken:
        self.parent[own], self.sizes[own], self.used = own, 0, own + 1
    for i in range(1, taken):
        self.parent[self.touched[i].root] = own
        self.sizes[own] += self.touched[i].size
    drop_member(&self.members, &self.graph, place)
    self.labels[v] = own
    self.sizes[own] += self.graph.sizes[v]
    for u in self.graph.indices[self.graph.indptr[v]:self.graph.indptr[v + 1]]:
        root = find_root(self.parent, self.labels[u]) if self.labels[u] >= 0 else own
        if root != own:
            self.labels[u] = REMOVED
            self.sizes[root] -= self.graph.sizes[u]
            add_member(&self.members, &self.graph, u)
