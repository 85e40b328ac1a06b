"""Push-relabel in waves on the implicit split graph: v's entry is node 2v, and its exit 2v + 1."""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t

import numpy as np

# Arcs scanned by relabels between two global relabellings, per node and arc of the network.
cdef double RELABEL_WORK = 0.25
# Arcs that a push looks past its first choice. Without a limit, each push from a hub would scan its row.
cdef int32_t LOOKAHEAD = 32


def reverse_slots(const int32_t[::1] indptr, const int32_t[::1] indices):
    cdef int32_t n = indptr.shape[0] - 1, v, e, k
    result = np.empty(indices.shape[0], dtype=np.int32)
    cdef int32_t[::1] reverse = result
    cdef int32_t[::1] cursor = np.array(indptr), slot_to = np.empty(n, dtype=np.int32)
    cdef int32_t[::1] arriving = np.empty_like(result), tails = np.empty_like(result)
    with nogil:
        for v in range(n):
            for e in range(indptr[v], indptr[v + 1]):
                k = cursor[indices[e]]
                cursor[indices[e]] += 1
                arriving[k], tails[k] = e, v
        for v in range(n):
            for e in range(indptr[v], indptr[v + 1]):
                slot_to[indices[e]] = e
            for k in range(indptr[v], indptr[v + 1]):
                reverse[arriving[k]] = slot_to[tails[k]]
    return result


@cython.final
cdef class PushRelabel:
    cdef const int32_t[::1] indptr, indices, reverse, stop
    cdef const int64_t[::1] capacity
    cdef int64_t[::1] through, inflow, excess, room
    cdef int32_t[::1] height, current, queue, first_active, next_active, first_at, next_at, previous_at
    cdef int32_t nodes, unreachable, highest_active, highest
    cdef int64_t work

    def __init__(self, indptr, indices, reverse, stop):
        self.indptr, self.indices, self.reverse, self.stop = indptr, indices, reverse, stop
        self.nodes = 2 * (len(indptr) - 1)
        self.unreachable = self.nodes + 1
        (
            self.height, self.current, self.queue, self.first_active, self.next_active,
            self.first_at, self.next_at, self.previous_at,
        ) = np.full((8, self.nodes + 2), -1, dtype=np.int32)
        self.highest = 0

    def drain(self, capacity, through, inflow, excess, room):
        self.capacity, self.through, self.inflow = capacity, through, inflow
        self.excess, self.room = excess, room
        with nogil:
            self.discharge_all()

    def cut(self):
        result = np.empty(self.nodes // 2, dtype=np.int8)
        cdef int8_t[::1] labels = result
        cdef int32_t v
        with nogil:
            self.relabel_all()
            for v in range(self.nodes // 2):
                if self.height[2 * v] < self.unreachable:
                    labels[v] = 1
                else:
                    labels[v] = 2 if self.height[2 * v + 1] < self.unreachable else 0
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
        self.highest_active = -1
        while level >= 0:
            x = self.first_active[level]
            if x < 0:
                level -= 1
                continue
            self.first_active[level] = self.next_active[x]
            if x & 1:
                self.push_from_exit(x)
            else:
                self.push_from_entry(x)
            if self.excess[x] > 0:
                self.relabel(x)
                if self.height[x] < self.unreachable:
                    self.activate(x)
        return 0

    cdef inline int absorb(self, int32_t x) except -1 nogil:
        cdef int64_t amount = min(self.excess[x], self.room[x])
        self.excess[x] -= amount
        self.room[x] -= amount
        return 0

    cdef inline int send(self, int32_t x, int32_t y, int64_t amount) except -1 nogil:
        if self.excess[y] == 0:
            self.activate(y)
        self.excess[x] -= amount
        self.excess[y] += amount
        return 0

    cdef inline int activate(self, int32_t x) except -1 nogil:
        cdef int32_t h = self.height[x]
        self.next_active[x] = self.first_active[h]
        self.first_active[h] = x
        self.highest_active = max(self.highest_active, h)
        return 0

    cdef inline int push_from_entry(self, int32_t x) except -1 nogil:
        cdef int32_t v = x >> 1, below = self.height[x] - 1, e
        cdef int64_t amount
        if below < 0:
            return self.absorb(x)
        if self.height[x + 1] == below and self.through[v] < self.capacity[v]:
            amount = min(self.excess[x], self.capacity[v] - self.through[v])
            self.through[v] += amount
            self.send(x, x + 1, amount)
            if self.excess[x] == 0:
                return 0
        for e in range(self.current[x], self.indptr[v + 1]):
            if self.inflow[e] > 0 and self.height[2 * self.indices[e] + 1] == below:
                amount = min(self.excess[x], self.inflow[e])
                self.inflow[e] -= amount
                self.send(x, 2 * self.indices[e] + 1, amount)
                if self.excess[x] == 0:
                    self.current[x] = e
                    break
        return 0

    cdef inline int push_from_exit(self, int32_t x) except -1 nogil:
        """Neighbours first get what they can pass on, since the rest is likely to come straight back."""
        cdef int32_t v = x >> 1, below = self.height[x] - 1, first = -1, e, u
        cdef int64_t amount
        if below < 0:
            return self.absorb(x)
        for e in range(self.current[x], self.indptr[v + 1]):
            if first >= 0 and e > first + LOOKAHEAD:
                break
            u = self.indices[e]
            if self.height[2 * u] != below:
                continue
            if first < 0:
                first = self.current[x] = e
            amount = min(self.excess[x], self.capacity[u] - self.through[u] - self.excess[2 * u])
            if amount > 0:
                self.inflow[self.reverse[e]] += amount
                self.send(x, 2 * u, amount)
                if self.excess[x] == 0:
                    return 0
        if first >= 0:
            self.inflow[self.reverse[first]] += self.excess[x]
            return self.send(x, 2 * self.indices[first], self.excess[x])
        self.current[x] = self.indptr[v + 1]
        if self.height[x - 1] == below and self.through[v] > 0:
            amount = min(self.excess[x], self.through[v])
            self.through[v] -= amount
            self.send(x, x - 1, amount)
        return 0

    cdef inline int relabel(self, int32_t x) except -1 nogil:
        cdef int32_t v = x >> 1, old = self.height[x], lowest = self.unreachable, e
        self.unlink(x)
        if self.first_at[old] < 0:
            self.height[x] = self.unreachable
            return self.close_gap(old)
        if x & 1:
            if self.through[v] > 0:
                lowest = self.height[x - 1]
            for e in range(self.indptr[v], self.indptr[v + 1]):
                lowest = min(lowest, self.height[2 * self.indices[e]])
        else:
            if self.through[v] < self.capacity[v]:
                lowest = self.height[x + 1]
            for e in range(self.indptr[v], self.indptr[v + 1]):
                if self.inflow[e] > 0:
                    lowest = min(lowest, self.height[2 * self.indices[e] + 1])
        self.work += 12 + self.indptr[v + 1] - self.indptr[v]
        self.current[x] = self.indptr[v]
        self.height[x] = min(lowest + 1, self.unreachable)
        if self.height[x] < self.unreachable:
            self.link(x)
        return 0

    cdef int close_gap(self, int32_t empty) except -1 nogil:
        """The gap heuristic: nothing above an empty height can reach the sink."""
        cdef int32_t h, x
        for h in range(empty + 1, self.highest + 1):
            x = self.first_at[h]
            while x >= 0:
                self.height[x] = self.unreachable
                x = self.next_at[x]
            self.first_at[h] = self.first_active[h] = -1
        self.highest = empty
        return 0

    cdef inline int link(self, int32_t x) except -1 nogil:
        cdef int32_t h = self.height[x], following = self.first_at[h]
        self.next_at[x], self.previous_at[x] = following, -1
        if following >= 0:
            self.previous_at[following] = x
        self.first_at[h] = x
        self.highest = max(self.highest, h)
        return 0

    cdef inline int unlink(self, int32_t x) except -1 nogil:
        cdef int32_t before = self.previous_at[x], following = self.next_at[x]
        if before >= 0:
            self.next_at[before] = following
        else:
            self.first_at[self.height[x]] = following
        if following >= 0:
            self.previous_at[following] = before
        return 0

    cdef inline int32_t reach(self, int32_t x, int32_t h, int32_t queued) except -1 nogil:
        if self.height[x] < self.unreachable:
            return queued
        self.height[x] = h
        self.queue[queued] = x
        return queued + 1

    cdef int relabel_all(self) except -1 nogil:
        """Set each height to the node's distance from the nodes with room, by a backward search."""
        cdef int32_t x, v, e, h, done = 0, queued = 0
        for h in range(self.highest + 1):
            self.first_at[h] = self.first_active[h] = -1
        self.highest, self.highest_active, self.work = 0, -1, 0
        for x in range(self.nodes):
            self.height[x] = self.unreachable
            if self.room[x] > 0:
                queued = self.reach(x, 0, queued)
        while done < queued:
            x = self.queue[done]
            done += 1
            v, h = x >> 1, self.height[x] + 1
            self.current[x] = self.indptr[v]
            self.link(x)
            if self.excess[x] > 0:
                self.activate(x)
            if x & 1:
                if self.through[v] < self.capacity[v]:
                    queued = self.reach(x - 1, h, queued)
                if self.through[v] > 0:
                    for e in range(self.indptr[v], self.indptr[v + 1]):
                        if (
                            self.height[2 * self.indices[e]] == self.unreachable
                            and self.inflow[self.reverse[e]] > 0
                        ):
                            queued = self.reach(2 * self.indices[e], h, queued)
            else:
                if self.through[v] > 0:
                    queued = self.reach(x + 1, h, queued)
                for e in range(self.indptr[v], self.indptr[v + 1]):
                    queued = self.reach(2 * self.indices[e] + 1, h, queued)
        return 0
