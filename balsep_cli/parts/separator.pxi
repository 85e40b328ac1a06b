"""The separator as a list, from which annealing draws a vertex at random."""

cdef struct Members:
    int32_t* vertices
    int32_t count
    int64_t weight
    int64_t size


cdef int take_members(
    Workspace space, Members* self, const CsrGraph* graph, const int32_t* labels
) except -1 nogil:
    cdef int32_t v
    self[0] = Members(take_indices(space, graph.n), 0, 0, 0)
    for v in range(graph.n):
        if labels[v] == REMOVED:
            add_member(self, graph, v)
    return 0


cdef inline void add_member(Members* self, const CsrGraph* graph, int32_t v) noexcept nogil:
    self.vertices[self.count] = v
    self.count += 1
    self.weight += graph.costs[v]
    self.size += graph.sizes[v]


cdef inline void drop_member(Members* self, const CsrGraph* graph, int32_t place) noexcept nogil:
    self.weight -= graph.costs[self.vertices[place]]
    self.size -= graph.sizes[self.vertices[place]]
    self.count -= 1
    self.vertices[place] = self.vertices[self.count]


cdef int32_t* view_labels(const CsrGraph* graph, int32_t[::1] labels, int32_t count) except NULL:
    """The labels of a graph that is not empty, with `count` parts. The caller keeps them alive."""
    cdef int32_t v, is_wrong = not 0 < graph.n == labels.shape[0]
    for v in range(labels.shape[0]):
        is_wrong |= not REMOVED <= labels[v] < count
    if is_wrong:
        raise ValueError("the labels do not match the graph")
    return &labels[0]
