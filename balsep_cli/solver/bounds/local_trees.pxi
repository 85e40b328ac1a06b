"""The same trees where the limit is far below the graph's size, so each is written without the rest."""


@cython.final
cdef class LocalGrower(TreeGrower):
    """The problem need not be connected, but each component exceeds the limit."""

    # While a tree is written: each of its vertices' parents, else -1; and its vertices breadth first.
    cdef int32_t[::1] parent_of, queue

    def __init__(self, problem, costs, stop):
        super().__init__(problem, costs, np.zeros(problem.n, np.uint8), stop)
        self.parent_of, self.queue = np.full(self.n, -1, np.int32), np.empty(self.n + 1, np.int32)

    def grow_local(self, const int32_t[::1] roots, double step, double par, uint8_t[::1] arcs):
        cdef int64_t[::1] caps = np.zeros(len(roots), np.int64)
        cdef double[::1] ratios = np.full(len(roots), np.inf), worths = np.zeros(len(roots))
        cdef Py_ssize_t i, used = 0, longest = self.indices.shape[0] // 8 + 2
        cdef double length, worth
        with nogil:
            for i in range(roots.shape[0]):
                if stop_requested(self.stop) or used + longest > arcs.shape[0]:
                    break
                caps[i] = self._plain_tree(roots[i:i + 1], &length)
                ratios[i] = length / (caps[i] * self.mass)
                worth = worth_at(par, ratios[i])
                if worth >= LEAST_WORTH:
                    worths[i] = worth
                    used += self._write_arcs(&arcs[used])
                    self._store(caps[i], worth * step / caps[i], 0, NULL)
        return np.asarray(caps), np.asarray(ratios), np.asarray(worths), used

    cdef Py_ssize_t _write_arcs(self, uint8_t* bits) except -1 nogil:
        """For each vertex in turn, a bit for each neighbour: whether that is its child. Returns the bytes."""
        cdef const int32_t[::1] indptr = self.indptr, indices = self.indices
        cdef int32_t[::1] parent_of = self.parent_of, queue = self.queue
        cdef Py_ssize_t i, arc, done = 0, queued = 1, bit = 0
        cdef uint32_t pending = 0, is_child
        cdef Visit* visit
        cdef int32_t v
        for i in range(1, self.settled_count):
            visit = &self.visits[self.settled[i]]
            parent_of[visit.vertex] = self.visits[visit.parent].vertex
        queue[0] = self.visits[0].vertex
        while done < queued:
            v, done = queue[done], done + 1
            for arc in range(indptr[v], indptr[v + 1]):
                queue[queued], is_child = indices[arc], parent_of[indices[arc]] == v
                pending = (pending * ((bit & 7) != 0)) | is_child << (bit & 7)
                bits[bit >> 3] = pending
                queued, bit = queued + is_child, bit + 1
        require(queued == self.settled_count, "a tree is connected")
        for i in range(queued):
            parent_of[queue[i]] = -1
        return (bit + 7) >> 3
