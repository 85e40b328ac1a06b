"""The cells and bridges of a skeleton.

They are those of Mehlhorn's algorithm for Steiner trees: the graph's Voronoi diagram, and the shortest path
between each two hubs whose cells touch. The search is Dijkstra's with a bucket for each few percent of
distance. Its front is all over the graph, so it takes a bucket in chunks, whose cache misses can overlap.
"""

cdef enum:
    CHUNK = 128

# A vertex that has been reached, and its distance from its hub, whose own length does not count.
cdef struct Arrival:
    int32_t vertex
    int32_t parent
    int32_t cell
    float distance

cdef struct Member:
    int32_t cell
    float distance
    int32_t parent  # -1 for a hub.
    int32_t place  # The parent's place among the vertex's neighbours, from 1.

cdef struct Chunk:
    int32_t count
    int32_t below  # The next chunk in its bucket, or among the free ones.

cdef struct Bridge:
    int32_t arc  # The edge on which it crosses from its first cell to its second.
    int32_t first
    int32_t second
    int32_t tail  # Of that arc.
    float length
    float rate  # The mean of 1 / cost along it, by length.


@cython.final
cdef class CellGrower:
    """Reads the lengths of a `TreeGrower` and changes none, so that each thread can have one."""

    cdef TreeGrower owner
    cdef Py_ssize_t n
    cdef const int32_t[::1] indptr, indices
    cdef Member[::1] members
    cdef Bridge[::1] bridges
    cdef Arrival[::1] queued, fresh
    cdef Chunk[::1] chunks
    cdef int32_t[::1] tops, by_cell
    cdef float[::1] lengths
    cdef uint8_t[::1] seen
    cdef int32_t free_chunk, unused_chunk

    def __init__(self, TreeGrower owner):
        n = self.n = owner.n
        self.owner, self.indptr, self.indices = owner, owner.indptr, owner.indices
        self.members, self.by_cell = np.empty(n, "i4,f4,i4,i4"), np.empty(n, np.int32)
        self.lengths, self.seen = np.empty(n, np.float32), np.empty(n, np.uint8)
        self.tops = np.empty(256 << CELL_BITS, np.int32)
        # Only the start of each of these is ever written, and the rest takes no memory.
        self.bridges = np.empty(len(self.indices) // 2, "i4,i4,i4,i4,f4,f4")
        self.chunks = np.empty(n // CHUNK + len(self.tops), "i4,i4")
        self.queued, self.fresh = (np.empty(k, "i4,i4,i4,f4") for k in (CHUNK * len(self.chunks), n + 1))

    def skeleton(self, const int32_t[::1] hubs, uint32_t[::1] forest):
        cdef int32_t[::1] ends = np.zeros(len(hubs) + 1, np.int32), latest = np.full(len(hubs), -1, np.int32)
        own = np.asarray(self.owner.vertices)[hubs]
        own["f2"] = 0
        cdef VertexLength[::1] cells = own
        cdef Py_ssize_t count, b
        with nogil:
            self._search(hubs)
            self._list_cells(cells, ends, &forest[0])
            count = self._find_bridges(ends, latest)
            for b in range(count):
                self._rate(&self.bridges[b])
        bridges = np.asarray(self.bridges[:count])
        return SkeletonGrower(self.owner, own, bridges), bridges["f0"].astype(np.uint32)

    cdef int _search(self, const int32_t[::1] hubs) except -1 nogil:
        cdef Py_ssize_t i, bucket, found
        cdef int32_t chunk
        for i in range(self.n):
            self.lengths[i], self.seen[i] = self.owner.vertices[i].length, 0
        self.tops[:] = -1
        self.free_chunk, self.unused_chunk = -1, 0
        for i in range(hubs.shape[0]):
            self.seen[hubs[i]] = 1
            self._push(Arrival(hubs[i], -1, i, 0))
        for bucket in range(self.tops.shape[0]):
            while self.tops[bucket] >= 0:
                chunk = self.tops[bucket]
                found = self._settle(&self.queued[chunk * CHUNK], self.chunks[chunk].count)
                self.tops[bucket], self.chunks[chunk].below = self.chunks[chunk].below, self.free_chunk
                self.free_chunk = chunk
                for i in range(found):
                    self.fresh[i].distance += self.lengths[self.fresh[i].vertex]
                for i in range(found):
                    self._push(self.fresh[i])
        return 0

    cdef inline int _push(self, Arrival arrival) except -1 nogil:
        """Positive floats are in the order of their bits."""
        cdef uint32_t bits
        memcpy(&bits, &arrival.distance, 4)
        cdef int32_t* top = &self.tops[bits >> (23 - CELL_BITS)]
        cdef int32_t chunk = top[0]
        if chunk < 0 or self.chunks[chunk].count == CHUNK:
            if self.free_chunk >= 0:
                chunk, self.free_chunk = self.free_chunk, self.chunks[self.free_chunk].below
            else:
                chunk, self.unused_chunk = self.unused_chunk, self.unused_chunk + 1
            self.chunks[chunk] = Chunk(0, top[0])
            top[0] = chunk
        self.queued[chunk * CHUNK + self.chunks[chunk].count] = arrival
        self.chunks[chunk].count += 1
        return 0

    cdef Py_ssize_t _settle(self, const Arrival* arrivals, Py_ssize_t count) except -1 nogil:
        """Make them members, and list their new neighbours in `fresh`. Returns how many those are."""
        cdef const int32_t[::1] indptr = self.indptr, indices = self.indices
        cdef Arrival[::1] fresh = self.fresh
        cdef Member[::1] members = self.members
        cdef uint8_t[::1] seen = self.seen
        cdef Py_ssize_t i, v, u, arc, start, parent_arc, found = 0
        cdef Arrival arrival
        for i in range(count):
            prefetch(&indices[indptr[arrivals[i].vertex]])
            prefetch(&members[arrivals[i].vertex])
        for i in range(count):
            arrival, v = arrivals[i], arrivals[i].vertex
            start = indptr[v]
            parent_arc = start - 1
            for arc in range(start, indptr[v + 1]):
                u = indices[arc]
                parent_arc = arc if u == arrival.parent else parent_arc
                fresh[found] = Arrival(u, v, arrival.cell, arrival.distance)
                found += 1 - seen[u]
                seen[u] = 1
            members[v] = Member(arrival.cell, arrival.distance, arrival.parent, parent_arc - start + 1)
        return found

    cdef int _list_cells(self, VertexLength[::1] cells, int32_t[::1] ends, uint32_t* forest) except -1 nogil:
        """Sort the vertices into `by_cell`, up to each cell's end. Add up the sizes, and write the forest."""
        cdef Member[::1] members = self.members
        cdef VertexLength[::1] vertices = self.owner.vertices
        cdef Py_ssize_t v, cell
        for v in range(self.n):
            require(self.seen[v], "the cells cover the graph")
            cells[members[v].cell].size += vertices[v].size
            ends[members[v].cell + 1] += 1
            write_place(forest, vertices[v].bit, members[v].place)
        for cell in range(cells.shape[0]):
            ends[cell + 1] += ends[cell]
        for v in range(self.n):
            self.by_cell[ends[members[v].cell]] = v
            ends[members[v].cell] += 1
        return 0

    cdef Py_ssize_t _find_bridges(self, const int32_t[::1] ends, int32_t[::1] latest) except -1 nogil:
        """From each cell to the later ones that it touches. `latest` has the last bridge into each."""
        cdef const int32_t[::1] indptr = self.indptr, indices = self.indices
        cdef Member[::1] members = self.members
        cdef Bridge[::1] bridges = self.bridges
        cdef Py_ssize_t cell, first, i, v, arc, count = 0, start = 0
        cdef int32_t other
        cdef float length
        for cell in range(latest.shape[0]):
            first = count
            for i in range(start, ends[cell]):
                v = self.by_cell[i]
                for arc in range(indptr[v], indptr[v + 1]):
                    other = members[indices[arc]].cell
                    if other <= cell:
                        continue
                    length = members[v].distance + members[indices[arc]].distance
                    if latest[other] < first:
                        latest[other] = count
                        count += 1
                    elif bridges[latest[other]].length <= length:
                        continue
                    bridges[latest[other]] = Bridge(arc, cell, other, v, length, 0)
            start = ends[cell]
        return count

    cdef int _rate(self, Bridge* bridge) except -1 nogil:
        cdef int32_t v, end
        cdef float total = 0
        for end in range(2):
            v = self.indices[bridge.arc] if end else bridge.tail
            while self.members[v].parent >= 0:
                total += self.lengths[v] * self.owner.vertices[v].rate
                v = self.members[v].parent
        bridge.rate = total / bridge.length if total > 0 else 1
        return 0
