"""Greedy reinsertion, as in Braunstein, Dall'Asta, Semerjian and Zdeborová's network dismantling.

Separator vertices go back into the graph for as long as no component exceeds the limit. Unlike there, a
vertex is ranked by its cost over what it adds to the largest component that it touches, with some noise.
"""

# A union-find structure. The separator's vertices have the parent -1, and a root has its component's size.
cdef struct ComponentForest:
    CsrGraph graph
    int32_t* parent
    int64_t* size
    # For each root: the last call of `merger_at` that met it.
    int64_t* met_at
    int64_t clock

# The component that a vertex would make, and the largest that would go into it.
cdef struct Merger:
    int64_t size
    int64_t largest


def reinsert_greedily(Workspace space, problem, const int8_t[::1] labels, double noise):
    cdef ComponentForest forest
    forest.graph = view_problem(problem)
    cdef int32_t n = forest.graph.n, count = 0, v
    cdef int64_t max_side = problem.max_side
    result = np.full(n, -1, np.int32)
    cdef int32_t[::1] component_of = result
    with nogil:
        take_forest(space, &forest, &labels[0] if n else NULL)
        reinsert_by_rank(space, &forest, max_side, noise)
        for v in range(n):
            if forest.parent[v] == v:
                component_of[v], forest.size[count] = count, forest.size[v]
                count += 1
        for v in range(n):
            if forest.parent[v] >= 0:
                component_of[v] = component_of[find_root(forest.parent, v)]
    return result, copy_of(forest.size, count, np.int64)


cdef int take_forest(Workspace space, ComponentForest* self, const int8_t* labels) except -1 nogil:
    """Each vertex outside the separator hangs from the lowest vertex of its component."""
    cdef int32_t n = self.graph.n, k, v
    self.parent, self.size = take_indices(space, n), take_amounts(space, n)
    self.met_at, self.clock = <int64_t*>take_filled(space, n, 8, 0), 0
    for v in range(n):
        self.parent[v] = EXCLUDED if labels[v] == SEPARATOR else UNSEEN
    cdef Mark mark = space.top
    cdef ComponentList found = ComponentList(
        take_indices(space, n + 1), take_indices(space, n + 1), take_amounts(space, n)
    )
    for k in range(label_components(&self.graph, self.parent, found)):
        self.size[found.order[found.ends[k]]] = found.sizes[k]
    for v in range(n):
        self.parent[v] = found.order[found.ends[self.parent[v]]] if self.parent[v] >= 0 else -1
    space.release(mark)
    return space.check_stop()


cdef int reinsert_by_rank(
    Workspace space, ComponentForest* self, int64_t max_side, double noise
) except -1 nogil:
    """The heap is lazy: a rank is renewed only when its vertex comes to the top."""
    cdef double* savings = <double*>space.take(self.graph.n, sizeof(double))
    cdef Heap heap
    cdef Merger merger
    cdef int32_t v
    take_heap(space, &heap, self.graph.n)
    for v in range(self.graph.n):
        if self.parent[v] < 0:
            savings[v] = self.graph.costs[v] * (1 + noise * random_unit(&space.random))
            heap_set(&heap, v, rank_of(savings[v], merger_at(self, v)))
    while heap.size:
        space.check_stop()
        v = heap_pop(&heap)
        merger = merger_at(self, v)
        if merger.size > max_side:
            continue
        if heap.size and rank_of(savings[v], merger) < heap.entries[0].key:
            heap_set(&heap, v, rank_of(savings[v], merger))
        else:
            put_back(self, v)
            require(self.size[find_root(self.parent, v)] == merger.size, "a merger has the size foreseen")
    return 0


cdef inline float rank_of(double saving, Merger merger) noexcept nogil:
    return saving / (merger.size - merger.largest + 1e-3)


cdef Merger merger_at(ComponentForest* self, int32_t v) noexcept nogil:
    cdef Merger merger = Merger(self.graph.sizes[v], 0)
    cdef int32_t e, root
    self.clock += 1
    for e in range(self.graph.indptr[v], self.graph.indptr[v + 1]):
        if self.parent[self.graph.indices[e]] >= 0:
            root = find_root(self.parent, self.graph.indices[e])
            if self.met_at[root] != self.clock:
                self.met_at[root] = self.clock
                merger = Merger(merger.size + self.size[root], max(merger.largest, self.size[root]))
    return merger


cdef void put_back(ComponentForest* self, int32_t v) noexcept nogil:
    cdef int32_t e, root, own = v
    self.parent[v], self.size[v] = v, self.graph.sizes[v]
    for e in range(self.graph.indptr[v], self.graph.indptr[v + 1]):
        if self.parent[self.graph.indices[e]] >= 0:
            root = find_root(self.parent, self.graph.indices[e])
            if root != own:
                if self.size[root] >= self.size[own]:
                    root, own = own, root
                self.parent[root] = own
                self.size[own] += self.size[root]
