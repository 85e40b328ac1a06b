"""Push-relabel in waves on the implicit split graph: v's entry is node 2v, and its exit 2v + 1."""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t, uint16_t

from balsep_cli._prefetch cimport prefetch
from balsep_cli.solver.bisect._workspace cimport stop_requested

import numpy as np

# All that a push reads of a vertex, in one cache line. The pairs are for its entry and its exit.
cdef struct Vertex:
    int64_t spare, through
    int64_t excess[2]
    int32_t height[2]
    int32_t current[2]
    int32_t next_active[2]
    int32_t first_arc, end_arc

VERTEX = np.dtype("i8,i8,(2,)i8,(2,)i4,(2,)i4,(2,)i4,i4,i4")

# Arcs scanned by relabels between two global relabellings, per node and arc of the network.
cdef double RELABEL_WORK = 0.25
# Arcs that a push looks past its first choice. Without a limit, each push from a hub would scan its row.
cdef int32_t LOOKAHEAD = 32
# Neighbours of a node that are fetched ahead, and the nodes of a search's queue between stages of fetching.
cdef int32_t FETCHED = 8, STAGE = 8
# Up to this many nodes stay in the cache, where fetching ahead costs more than it saves.
cdef int32_t CACHED_NODES = 2**17


def reverse_slots(const int32_t[::1] indptr, const int32_t[::1] indices, const int32_t[::1] stop):
    cdef int32_t n = indptr.shape[0] - 1, v, e, k
    result = np.empty(indices.shape[0], dtype=np.int32)
    cdef int32_t[::1] reverse = result
    cdef int32_t[::1] cursor = np.array(indptr), slot_to = np.empty(n, dtype=np.int32)
    cdef int32_t[::1] arriving = np.empty_like(result), tails = np.empty_like(result)
    with nogil:
        for v in range(n):
            if stop_requested(&stop[0]):
                break
            for e in range(indptr[v], indptr[v + 1]):
                k = cursor[indices[e]]
                cursor[indices[e]] += 1
                arriving[k], tails[k] = e, v
        for v in range(n):
            if stop_requested(&stop[0]):
                break
            for e in range(indptr[v], indptr[v + 1]):
                slot_to[indices[e]] = e
            for k in range(indptr[v], indptr[v + 1]):
                reverse[arriving[k]] = slot_to[tails[k]]
    return result


@cython.final
cdef class PushRelabel:
    cdef const int32_t[::1] indptr, indices, reverse, stop
    cdef int64_t[::1] inflow, room
    cdef Vertex[::1] vertices
    cdef int32_t[::1] queue, first_active, count_at
    cdef uint16_t[::1] seen  # Not bytes, since a compiler must assume that those overlap anything.
    cdef int32_t nodes, unreachable, highest_active, highest
    cdef int64_t work

    def __init__(self, indptr, indices, reverse, stop):
        self.indptr, self.indices, self.reverse, self.stop = indptr, indices, reverse, stop
        self.nodes = 2 * (len(indptr) - 1)
        self.unreachable = self.nodes + 1
        self.queue, self.first_active, self.count_at = np.empty((3, self.nodes + 2), dtype=np.int32)
        self.seen, self.highest = np.empty(self.nodes, dtype=np.uint16), self.unreachable
        store = np.empty(len(indptr) * VERTEX.itemsize, dtype=np.uint8)
        start = -store.ctypes.data % VERTEX.itemsize
        self.vertices = store[start:start + len(store) - VERTEX.itemsize].view(VERTEX)

    def drain(self, const int64_t[::1] capacity, int64_t[::1] through, inflow, int64_t[::1] excess, room):
        cdef Vertex* vertex
        cdef int32_t v
        self.inflow, self.room = inflow, room
        with nogil:
            for v in range(self.nodes // 2):
                vertex = &self.vertices[v]
                vertex.spare, vertex.through = capacity[v] - through[v], through[v]
                vertex.excess[0], vertex.excess[1] = excess[2 * v], excess[2 * v + 1]
                vertex.first_arc, vertex.end_arc = self.indptr[v], self.indptr[v + 1]
            self.discharge_all()
            for v in range(self.nodes // 2):
                vertex = &self.vertices[v]
                through[v] = vertex.through
                excess[2 * v], excess[2 * v + 1] = vertex.excess[0], vertex.excess[1]

    def cut(self):
        result = np.empty(self.nodes // 2, dtype=np.int8)
        cdef int8_t[::1] labels = result
        cdef int32_t v
        with nogil:
            self.relabel_all()
            for v in range(self.nodes // 2):
                if self.vertices[v].height[0] < self.unreachable:
                    labels[v] = 1
                else:
                    labels[v] = 2 if self.vertices[v].height[1] < self.unreachable else 0
        return result

    cdef int discharge_all(self) except -1 nogil:
        cdef int64_t allowance = <int64_t>(RELABEL_WORK * (6.0 * self.nodes + 2.0 * self.indices.shape[0]))
        self.relabel_all()
        while self.highest_active >= 0 and not (<volatile const int32_t*>&self.stop[0])[0]:
            self.wave()
            if self.work > allowance:
                self.relabel_all()
        return 0

    cdef int wave(self) except -1 nogil:
        """From the highest label down. A relabelled node waits for the next wave, so that excess merges."""
        cdef int32_t x, level = self.highest_active
        cdef Vertex* vertex
        self.highest_active = -1
        while level >= 0:
            x = self.first_active[level]
            if x < 0:
                level -= 1
                continue
            vertex = &self.vertices[x >> 1]
            self.first_active[level] = vertex.next_active[x & 1]
            if self.nodes > CACHED_NODES and self.first_active[level] >= 0:
                self.fetch_neighbours(self.first_active[level])
            if level == 0:
                self.absorb(x)
            elif x & 1:
                self.push_from_exit(x, level - 1)
            else:
                self.push_from_entry(x, level - 1)
            if vertex.excess[x & 1] > 0:
                self.relabel(x)
        return 0

    cdef inline int absorb(self, int32_t x) except -1 nogil:
        cdef int64_t amount = min(self.vertices[x >> 1].excess[x & 1], self.room[x])
        self.vertices[x >> 1].excess[x & 1] -= amount
        self.room[x] -= amount
        return 0

    cdef inline int send(self, int32_t x, int32_t y, int64_t amount) except -1 nogil:
        cdef Vertex* receiver = &self.vertices[y >> 1]
        if receiver.excess[y & 1] == 0:
            self.activate(y)
            if self.nodes > CACHED_NODES:
                self.fetch_row(y)
        self.vertices[x >> 1].excess[x & 1] -= amount
        receiver.excess[y & 1] += amount
        return 0

    cdef inline int fetch_row(self, int32_t x) except -1 nogil:
        """On a large graph, waiting for memory would take more than half of the time."""
        cdef Vertex* vertex = &self.vertices[x >> 1]
        if vertex.first_arc < vertex.end_arc:
            prefetch(&self.indices[vertex.first_arc])
            prefetch(&self.reverse[vertex.first_arc])
            prefetch(&self.inflow[vertex.first_arc])
            prefetch(&self.inflow[vertex.end_arc - 1])
        return 0

    cdef inline int fetch_neighbours(self, int32_t x) except -1 nogil:
        cdef Vertex* vertex = &self.vertices[x >> 1]
        cdef int32_t e
        for e in range(vertex.first_arc, min(vertex.end_arc, vertex.first_arc + FETCHED)):
            prefetch(&self.vertices[self.indices[e]])
            if x & 1:
                prefetch(&self.inflow[self.reverse[e]])
        return 0

    cdef inline int activate(self, int32_t x) except -1 nogil:
        cdef int32_t h = self.vertices[x >> 1].height[x & 1]
        self.vertices[x >> 1].next_active[x & 1] = self.first_active[h]
        self.first_active[h] = x
        self.highest_active = max(self.highest_active, h)
        return 0

    cdef inline int push_from_entry(self, int32_t x, int32_t below) except -1 nogil:
        cdef Vertex* vertex = &self.vertices[x >> 1]
        cdef int32_t e
        cdef int64_t amount
        if vertex.height[1] == below and vertex.spare > 0:
            amount = min(vertex.excess[0], vertex.spare)
            vertex.through += amount
            vertex.spare -= amount
            self.send(x, x + 1, amount)
            if vertex.excess[0] == 0:
                return 0
        for e in range(vertex.current[0], vertex.end_arc):
            if self.inflow[e] > 0 and self.vertices[self.indices[e]].height[1] == below:
                amount = min(vertex.excess[0], self.inflow[e])
                self.inflow[e] -= amount
                self.send(x, 2 * self.indices[e] + 1, amount)
                if vertex.excess[0] == 0:
                    vertex.current[0] = e
                    break
        return 0

    cdef inline int push_from_exit(self, int32_t x, int32_t below) except -1 nogil:
        """Neighbours first get what they can pass on, since the rest is likely to come straight back."""
        cdef Vertex* vertex = &self.vertices[x >> 1]
        cdef Vertex* neighbour
        cdef int32_t first = -1, e
        cdef int64_t amount
        for e in range(vertex.current[1], vertex.end_arc):
            if first >= 0 and e > first + LOOKAHEAD:
                break
            neighbour = &self.vertices[self.indices[e]]
            if neighbour.height[0] != below:
                continue
            if first < 0:
                first = vertex.current[1] = e
            amount = min(vertex.excess[1], neighbour.spare - neighbour.excess[0])
            if amount > 0:
                self.inflow[self.reverse[e]] += amount
                self.send(x, 2 * self.indices[e], amount)
                if vertex.excess[1] == 0:
                    return 0
        if first >= 0:
            self.inflow[self.reverse[first]] += vertex.excess[1]
            return self.send(x, 2 * self.indices[first], vertex.excess[1])
        vertex.current[1] = vertex.end_arc
        if vertex.height[0] == below and vertex.through > 0:
            amount = min(vertex.excess[1], vertex.through)
            vertex.through -= amount
            vertex.spare += amount
            self.send(x, x - 1, amount)
        return 0

    cdef inline int relabel(self, int32_t x) except -1 nogil:
        cdef Vertex* vertex = &self.vertices[x >> 1]
        cdef int32_t old = vertex.height[x & 1], lowest = self.unreachable, e
        self.count_at[old] -= 1
        vertex.height[x & 1] = self.unreachable
        if self.count_at[old] == 0:
            return self.close_gap(old)
        if x & 1:
            if vertex.through > 0:
                lowest = vertex.height[0]
            for e in range(vertex.first_arc, vertex.end_arc):
                lowest = min(lowest, self.vertices[self.indices[e]].height[0])
        else:
            if vertex.spare > 0:
                lowest = vertex.height[1]
            for e in range(vertex.first_arc, vertex.end_arc):
                if self.inflow[e] > 0:
                    lowest = min(lowest, self.vertices[self.indices[e]].height[1])
        self.work += 12 + vertex.end_arc - vertex.first_arc
        if lowest + 1 < self.unreachable:
            vertex.height[x & 1] = lowest + 1
            self.settle(x)
        return 0

    cdef int close_gap(self, int32_t empty) except -1 nogil:
        """The gap heuristic: nothing above an empty height can reach the sink.

        Only the excess there is given up. The other nodes keep their heights until the next search.
        """
        cdef int32_t h, x
        for h in range(empty + 1, self.highest_active + 1):
            x = self.first_active[h]
            while x >= 0:
                self.vertices[x >> 1].height[x & 1] = self.unreachable
                self.count_at[h] -= 1
                x = self.vertices[x >> 1].next_active[x & 1]
            self.first_active[h] = -1
        self.highest_active = min(self.highest_active, empty)
        return 0

    cdef inline int settle(self, int32_t x) except -1 nogil:
        """Book a node at its new height."""
        cdef Vertex* vertex = &self.vertices[x >> 1]
        vertex.current[x & 1] = vertex.first_arc
        self.count_at[vertex.height[x & 1]] += 1
        self.highest = max(self.highest, vertex.height[x & 1])
        if vertex.excess[x & 1] > 0:
            self.activate(x)
        return 0

    cdef int relabel_all(self) except -1 nogil:
        """Set each height to the node's distance from the nodes with room, by a backward search.

        It asks `seen` about a neighbour, as that stays in the cache, and avoids branching on the answer.
        """
        cdef const int32_t[::1] indices = self.indices, reverse = self.reverse
        cdef const int64_t[::1] inflow = self.inflow, room = self.room
        cdef int32_t[::1] queue = self.queue
        cdef uint16_t[::1] seen = self.seen
        cdef Vertex[::1] vertices = self.vertices
        cdef int32_t x, y, e, h, done = 0, queued = 0, level_end, is_new, unreachable = self.unreachable
        cdef Vertex* vertex
        for h in range(self.highest + 1):
            self.first_active[h], self.count_at[h] = -1, 0
        self.highest, self.highest_active, self.work = 0, -1, 0
        for x in range(self.nodes):
            vertices[x >> 1].height[x & 1], queue[queued], seen[x] = unreachable, x, room[x] > 0
            queued += seen[x]
        h, level_end = 0, queued
        while done < queued:
            if done == level_end:
                h, level_end = h + 1, queued
            if self.nodes > CACHED_NODES and done + 3 * STAGE < queued:
                prefetch(&vertices[queue[done + 3 * STAGE] >> 1])
                self.fetch_row(queue[done + 2 * STAGE])
                self.fetch_neighbours(queue[done + STAGE])
            x = queue[done]
            done += 1
            vertex = &vertices[x >> 1]
            vertex.height[x & 1] = h
            self.settle(x)
            is_new = (seen[x ^ 1] == 0) & ((vertex.spare if x & 1 else vertex.through) > 0)
            queue[queued] = x ^ 1
            seen[x ^ 1] |= is_new
            queued += is_new
            if not x & 1:
                for e in range(vertex.first_arc, vertex.end_arc):
                    queue[queued] = y = 2 * indices[e] + 1
                    queued += 1 - seen[y]
                    seen[y] = 1
            elif vertex.through > 0:
                for e in range(vertex.first_arc, vertex.end_arc):
                    queue[queued] = y = 2 * indices[e]
                    is_new = (seen[y] == 0) & (inflow[reverse[e]] > 0)
                    seen[y] |= is_new
                    queued += is_new
        return 0
