"""The first phase of Goldberg and Tarjan's push-relabel, on the split graph, which is never built.

It has global relabelling and the gap heuristic, as in Cherkassky and Goldberg. It departs from their
highest-label rule by working in waves, so that excess merges. There is no source or sink node: a supply is
excess, and a node with unmet demand has the height 0.
"""

# All that a push reads of a vertex, in one cache line. The pairs are for its entry and its exit.
cdef struct NodePair:
    int64_t residual, through
    int64_t excess[2]
    int32_t height[2]
    int32_t current[2]
    int32_t next_active[2]
    int32_t first_arc, end_arc

NODE_PAIR = np.dtype("i8,i8,(2,)i8,(2,)i4,(2,)i4,(2,)i4,i4,i4")

# Arcs scanned by relabels between two global relabellings, per node and arc of the network.
cdef double RELABEL_WORK = 0.25
# Arcs that a push looks past its first choice. Without a limit, each push from a hub would scan its row.
cdef int32_t ARCS_PAST_FIRST = 32
# Neighbours of a node that are fetched ahead, and the nodes of a search's queue between stages of fetching.
cdef int32_t FETCHED = 8, STAGE = 8
# Up to this many nodes stay in the cache, where fetching ahead costs more than it saves.
cdef int32_t CACHED_NODES = 2**17


@cython.final
cdef class PushRelabel:
    cdef const int32_t[::1] indptr, indices, reverse
    cdef object stop_owner
    cdef const int32_t* stop
    # For an arc e of v, inflow[e] arrives at v's entry. `demand` is what each node can still absorb.
    cdef int64_t[::1] inflow, demand
    cdef NodePair[::1] vertices
    # For each height: the first in its list of nodes with excess, and the number of all its nodes.
    cdef int32_t[::1] first_active, count_at, queue
    cdef uint16_t[::1] seen  # Not bytes, since a compiler must assume that those overlap anything.
    cdef int32_t nodes, unreachable, highest_active, highest
    cdef int64_t work

    def __init__(self, indptr, indices, reverse, stop):
        self.indptr, self.indices, self.reverse = indptr, indices, reverse
        self.stop, self.stop_owner = stop_flag(stop), stop
        self.nodes = 2 * (len(indptr) - 1)
        self.unreachable = self.nodes + 1
        self.queue, self.first_active, self.count_at = np.empty((3, self.nodes + 2), dtype=np.int32)
        self.seen, self.highest = np.empty(self.nodes, dtype=np.uint16), self.unreachable
        # Aligned, so that no vertex straddles two cache lines.
        store = np.empty(len(indptr) * NODE_PAIR.itemsize, dtype=np.uint8)
        start = -store.ctypes.data % NODE_PAIR.itemsize
        self.vertices = store[start:start + len(store) - NODE_PAIR.itemsize].view(NODE_PAIR)

    def maximise(self, preflow):
        cdef const int64_t[::1] capacity = preflow.capacity
        cdef int64_t[::1] through = preflow.through, excess = preflow.excess
        cdef NodePair* vertex
        cdef int32_t v
        self.inflow, self.demand = preflow.inflow, preflow.demand
        before = self.imbalances(through, excess) if CHECKED else None
        with nogil:
            for v in range(self.nodes // 2):
                vertex = &self.vertices[v]
                vertex.residual, vertex.through = capacity[v] - through[v], through[v]
                vertex.excess[ENTRY], vertex.excess[EXIT] = excess[entry_of(v)], excess[exit_of(v)]
                vertex.first_arc, vertex.end_arc = self.indptr[v], self.indptr[v + 1]
            self.discharge_all()
            for v in range(self.nodes // 2):
                vertex = &self.vertices[v]
                through[v] = vertex.through
                excess[entry_of(v)], excess[exit_of(v)] = vertex.excess[ENTRY], vertex.excess[EXIT]
        if CHECKED:
            self.check_heights()
            is_conserved = np.array_equal(self.imbalances(through, excess), before)
            require(is_conserved, "flow is conserved")

    def cut(self):
        result = np.empty(self.nodes // 2, dtype=np.int8)
        cdef int8_t[::1] labels = result
        cdef int32_t v
        with nogil:
            self.relabel_globally()
            require(self.highest_active < 0, "no excess of a maximal preflow can reach a demand")
            for v in range(self.nodes // 2):
                if self.vertices[v].height[ENTRY] < self.unreachable:
                    labels[v] = 1
                else:
                    labels[v] = SEPARATOR if self.vertices[v].height[EXIT] < self.unreachable else 0
        return result

    cdef int discharge_all(self) except -1 nogil:
        cdef int64_t allowance = <int64_t>(RELABEL_WORK * (6.0 * self.nodes + 2.0 * self.indices.shape[0]))
        self.relabel_globally()
        while self.highest_active >= 0 and not stop_requested(self.stop):
            self.wave()
            if self.work > allowance:
                if CHECKED:
                    self.check_heights()
                self.relabel_globally()
        return 0

    cdef int wave(self) except -1 nogil:
        """From the top down. A relabelled node waits for the next wave, so that excess merges."""
        cdef int32_t x, height = self.highest_active
        cdef NodePair* vertex
        self.highest_active = -1
        while height >= 0:
            x = self.first_active[height]
            if x < 0:
                height -= 1
                continue
            vertex = &self.vertices[vertex_of(x)]
            self.first_active[height] = vertex.next_active[end_of(x)]
            if self.nodes > CACHED_NODES and self.first_active[height] >= 0:
                self.fetch_neighbours(self.first_active[height])
            if height == 0:
                self.absorb(x)
            elif end_of(x) == EXIT:
                self.push_from_exit(x, height - 1)
            else:
                self.push_from_entry(x, height - 1)
            if vertex.excess[end_of(x)] > 0:
                self.relabel(x)
        return 0

    cdef inline int absorb(self, int32_t x) except -1 nogil:
        cdef int64_t amount = min(self.vertices[vertex_of(x)].excess[end_of(x)], self.demand[x])
        self.vertices[vertex_of(x)].excess[end_of(x)] -= amount
        self.demand[x] -= amount
        return 0

    cdef inline int send(self, int32_t x, int32_t y, int64_t amount) except -1 nogil:
        cdef NodePair* receiver = &self.vertices[vertex_of(y)]
        if receiver.excess[end_of(y)] == 0:
            self.activate(y)
            if self.nodes > CACHED_NODES:
                self.fetch_row(y)
        self.vertices[vertex_of(x)].excess[end_of(x)] -= amount
        receiver.excess[end_of(y)] += amount
        return 0

    cdef inline int fetch_row(self, int32_t x) except -1 nogil:
        """On a large graph, waiting for memory would take more than half of the time."""
        cdef NodePair* vertex = &self.vertices[vertex_of(x)]
        if vertex.first_arc < vertex.end_arc:
            prefetch(&self.indices[vertex.first_arc])
            prefetch(&self.reverse[vertex.first_arc])
            prefetch(&self.inflow[vertex.first_arc])
            prefetch(&self.inflow[vertex.end_arc - 1])
        return 0

    cdef inline int fetch_neighbours(self, int32_t x) except -1 nogil:
        cdef NodePair* vertex = &self.vertices[vertex_of(x)]
        cdef int32_t e
        for e in range(vertex.first_arc, min(vertex.end_arc, vertex.first_arc + FETCHED)):
            prefetch(&self.vertices[self.indices[e]])
            if end_of(x) == EXIT:
                prefetch(&self.inflow[self.reverse[e]])
        return 0

    cdef inline int activate(self, int32_t x) except -1 nogil:
        cdef int32_t h = self.vertices[vertex_of(x)].height[end_of(x)]
        self.vertices[vertex_of(x)].next_active[end_of(x)] = self.first_active[h]
        self.first_active[h] = x
        self.highest_active = max(self.highest_active, h)
        return 0

    cdef inline int push_from_entry(self, int32_t x, int32_t below) except -1 nogil:
        cdef NodePair* vertex = &self.vertices[vertex_of(x)]
        cdef int32_t e
        cdef int64_t amount
        if vertex.height[EXIT] == below and vertex.residual > 0:
            amount = min(vertex.excess[ENTRY], vertex.residual)
            vertex.through += amount
            vertex.residual -= amount
            self.send(x, other_end(x), amount)
            if vertex.excess[ENTRY] == 0:
                return 0
        for e in range(vertex.current[ENTRY], vertex.end_arc):
            if self.inflow[e] > 0 and self.vertices[self.indices[e]].height[EXIT] == below:
                amount = min(vertex.excess[ENTRY], self.inflow[e])
                self.inflow[e] -= amount
                self.send(x, exit_of(self.indices[e]), amount)
                if vertex.excess[ENTRY] == 0:
                    vertex.current[ENTRY] = e
                    break
        return 0

    cdef inline int push_from_exit(self, int32_t x, int32_t below) except -1 nogil:
        """Neighbours first get what they can pass on, since the rest is likely to come straight back."""
        cdef NodePair* vertex = &self.vertices[vertex_of(x)]
        cdef NodePair* neighbour
        cdef int32_t first = -1, e
        cdef int64_t amount
        for e in range(vertex.current[EXIT], vertex.end_arc):
            if first >= 0 and e > first + ARCS_PAST_FIRST:
                break
            neighbour = &self.vertices[self.indices[e]]
            if neighbour.height[ENTRY] != below:
                continue
            if first < 0:
                first = vertex.current[EXIT] = e
            amount = min(vertex.excess[EXIT], neighbour.residual - neighbour.excess[ENTRY])
            if amount > 0:
                self.inflow[self.reverse[e]] += amount
                self.send(x, entry_of(self.indices[e]), amount)
                if vertex.excess[EXIT] == 0:
                    return 0
        if first >= 0:
            self.inflow[self.reverse[first]] += vertex.excess[EXIT]
            return self.send(x, entry_of(self.indices[first]), vertex.excess[EXIT])
        vertex.current[EXIT] = vertex.end_arc
        if vertex.height[ENTRY] == below and vertex.through > 0:
            amount = min(vertex.excess[EXIT], vertex.through)
            vertex.through -= amount
            vertex.residual += amount
            self.send(x, other_end(x), amount)
        return 0

    cdef inline int relabel(self, int32_t x) except -1 nogil:
        cdef NodePair* vertex = &self.vertices[vertex_of(x)]
        cdef int32_t old = vertex.height[end_of(x)], lowest = self.unreachable, e
        self.count_at[old] -= 1
        vertex.height[end_of(x)] = self.unreachable
        if self.count_at[old] == 0:
            return self.close_gap(old)
        if end_of(x) == EXIT:
            if vertex.through > 0:
                lowest = vertex.height[ENTRY]
            for e in range(vertex.first_arc, vertex.end_arc):
                lowest = min(lowest, self.vertices[self.indices[e]].height[ENTRY])
        else:
            if vertex.residual > 0:
                lowest = vertex.height[EXIT]
            for e in range(vertex.first_arc, vertex.end_arc):
                if self.inflow[e] > 0:
                    lowest = min(lowest, self.vertices[self.indices[e]].height[EXIT])
        self.work += 12 + vertex.end_arc - vertex.first_arc
        if lowest + 1 < self.unreachable:
            vertex.height[end_of(x)] = lowest + 1
            self.file_at_height(x)
        return 0

    cdef int close_gap(self, int32_t empty) except -1 nogil:
        """The gap heuristic: nothing above an empty height can reach the sink.

        Only the excess there is given up. The other nodes keep their heights until the next search.
        """
        cdef int32_t h, x
        for h in range(empty + 1, self.highest_active + 1):
            x = self.first_active[h]
            while x >= 0:
                self.vertices[vertex_of(x)].height[end_of(x)] = self.unreachable
                self.count_at[h] -= 1
                x = self.vertices[vertex_of(x)].next_active[end_of(x)]
            self.first_active[h] = -1
        self.highest_active = min(self.highest_active, empty)
        return 0

    cdef inline int file_at_height(self, int32_t x) except -1 nogil:
        """Count a node at its new height, and list it there if it has excess."""
        cdef NodePair* vertex = &self.vertices[vertex_of(x)]
        vertex.current[end_of(x)] = vertex.first_arc
        self.count_at[vertex.height[end_of(x)]] += 1
        self.highest = max(self.highest, vertex.height[end_of(x)])
        if vertex.excess[end_of(x)] > 0:
            self.activate(x)
        return 0

    cdef int relabel_globally(self) except -1 nogil:
        """Set each height to the node's distance from the nodes with demand, by a backward search.

        It asks `seen` about a neighbour, as that stays in the cache, and avoids branching on the answer.
        """
        cdef const int32_t[::1] indices = self.indices, reverse = self.reverse
        cdef const int64_t[::1] inflow = self.inflow, demand = self.demand
        cdef int32_t[::1] queue = self.queue
        cdef uint16_t[::1] seen = self.seen
        cdef NodePair[::1] vertices = self.vertices
        cdef int32_t x, y, e, h, done = 0, queued = 0, level_end, is_new, unreachable = self.unreachable
        cdef NodePair* vertex
        for h in range(self.highest + 1):
            self.first_active[h], self.count_at[h] = -1, 0
        self.highest, self.highest_active, self.work = 0, -1, 0
        for x in range(self.nodes):
            vertices[vertex_of(x)].height[end_of(x)], queue[queued], seen[x] = unreachable, x, demand[x] > 0
            queued += seen[x]
        h, level_end = 0, queued
        while done < queued:
            if done == level_end:
                h, level_end = h + 1, queued
            if self.nodes > CACHED_NODES and done + 3 * STAGE < queued:
                prefetch(&vertices[vertex_of(queue[done + 3 * STAGE])])
                self.fetch_row(queue[done + 2 * STAGE])
                self.fetch_neighbours(queue[done + STAGE])
            x = queue[done]
            done += 1
            vertex = &vertices[vertex_of(x)]
            vertex.height[end_of(x)] = h
            self.file_at_height(x)
            is_new = (vertex.residual if end_of(x) == EXIT else vertex.through) > 0
            is_new &= seen[other_end(x)] == 0
            queue[queued] = other_end(x)
            seen[other_end(x)] |= is_new
            queued += is_new
            if end_of(x) == ENTRY:
                for e in range(vertex.first_arc, vertex.end_arc):
                    queue[queued] = y = exit_of(indices[e])
                    queued += 1 - seen[y]
                    seen[y] = 1
            elif vertex.through > 0:
                for e in range(vertex.first_arc, vertex.end_arc):
                    queue[queued] = y = entry_of(indices[e])
                    is_new = (seen[y] == 0) & (inflow[reverse[e]] > 0)
                    seen[y] |= is_new
                    queued += is_new
        return 0

    cdef imbalances(self, const int64_t[::1] through, const int64_t[::1] excess):
        """What each node receives, less what it sends, holds and has absorbed. No push changes that."""
        result = np.subtract(self.demand, excess)
        cdef int64_t[::1] imbalance = result
        cdef int32_t v, e
        for v in range(self.nodes // 2):
            imbalance[entry_of(v)] -= through[v]
            imbalance[exit_of(v)] += through[v]
            for e in range(self.indptr[v], self.indptr[v + 1]):
                imbalance[entry_of(v)] += self.inflow[e]
                imbalance[exit_of(self.indices[e])] -= self.inflow[e]
        return result

    cdef int check_heights(self) except -1 nogil:
        """Each residual arc leads down by one at most, unless its tail has been given up."""
        cdef NodePair* vertex
        cdef int32_t v, e, end
        cdef int32_t[2] lowest
        for v in range(self.nodes // 2):
            vertex = &self.vertices[v]
            require(min(vertex.residual, vertex.through) >= 0, "capacities are kept")
            lowest[ENTRY] = vertex.height[EXIT] if vertex.residual else self.unreachable
            lowest[EXIT] = vertex.height[ENTRY] if vertex.through else self.unreachable
            for e in range(vertex.first_arc, vertex.end_arc):
                require(self.inflow[e] >= 0, "no flow is negative")
                lowest[EXIT] = min(lowest[EXIT], self.vertices[self.indices[e]].height[ENTRY])
                if self.inflow[e]:
                    lowest[ENTRY] = min(lowest[ENTRY], self.vertices[self.indices[e]].height[EXIT])
            for end in range(2):
                if vertex.height[end] < self.unreachable:
                    require(vertex.height[end] <= lowest[end] + 1, "heights are valid")
        return 0
