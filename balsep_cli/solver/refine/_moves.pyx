"""Local search with one move: a separator vertex joins a side, and pulls its neighbours out of the other."""

cimport cython
from libc.math cimport log
from libc.stdint cimport int8_t, int32_t, int64_t, uint64_t
from libc.stdlib cimport llabs

from balsep_cli.solver.refine._support cimport (
    SEPARATOR, Heap, heap_clear, heap_over, heap_pop, heap_set, random_below, random_bits, random_unit,
    stop_requested,
)

import numpy as np

# A pass that gains less than one part in this many counts as idle.
cdef int NEGLIGIBLE = 1000
# Temperature steps of one annealing run.
cdef int STAGES = 1000

cdef packed struct Pull:
    int64_t cost
    int64_t size

cdef float[4096] THRESHOLDS
THRESHOLDS[:] = [-log((k + 0.5) / 4096) for k in range(4096)]

PULL = np.dtype("i8,i8")


@cython.final
cdef class Mover:
    cdef const int32_t[::1] indptr, indices, stop
    cdef const int64_t[::1] costs, sizes
    cdef int8_t[::1] labels, saved
    # For a separator vertex v, pull[2v + s] adds up its neighbours in side s.
    cdef Pull[::1] pull
    # The separator as a list; and the vertices changed since the last `keep`, with `saved` label plus one.
    cdef int32_t[::1] members, position, changed
    cdef int32_t count, changes
    cdef int64_t side[2]
    cdef int64_t max_side
    cdef readonly int64_t weight
    cdef uint64_t random
    cdef Heap heap
    cdef object heap_arrays

    def __init__(self, problem, labels, seed, stop):
        self.indptr, self.indices, self.stop = problem.indptr, problem.indices, stop
        self.costs, self.sizes, self.max_side = problem.costs, problem.sizes, problem.max_side
        self.labels, self.random = labels, seed
        cdef int32_t n = len(labels)
        self.pull = np.empty(2 * n, dtype=PULL)
        self.members, self.position, self.changed = np.empty((3, n), dtype=np.int32)
        self.saved = np.zeros(n, dtype=np.int8)
        self.heap_arrays = np.empty(n + 1), np.empty(n + 1, dtype=np.int32), np.zeros(n + 1, dtype=np.int32)
        self.heap = heap_over(self.heap_arrays[0], self.heap_arrays[1], self.heap_arrays[2])
        with nogil:
            self.load()

    def descend(self, int32_t patience):
        with nogil:
            self.run_passes(patience)

    def anneal(self, int64_t steps, double hot, double cold, double stiffness, double seeding):
        with nogil:
            self.run_annealing(steps, hot, cold, stiffness, <int32_t>(256 * seeding))

    def grow_best(self, int32_t tries, int32_t patience):
        cdef int8_t[::1] best = np.array(self.labels)
        cdef int64_t lightest = self.weight
        cdef int32_t _try
        with nogil:
            for _try in range(tries):
                self.labels[:] = 1
                self.load()
                self.run_passes(patience)
                if self.weight < lightest and self.is_balanced():
                    lightest = self.weight
                    best[:] = self.labels
            self.labels[:] = best
            self.load()

    cpdef bint is_balanced(self) noexcept nogil:
        return max(self.side[0], self.side[1]) <= self.max_side

    cdef int load(self) except -1 nogil:
        cdef int32_t v, e
        cdef int64_t total = 0, in_b = 0
        self.count = self.weight = 0
        for v in range(self.labels.shape[0]):
            if self.labels[v] == SEPARATOR:
                self.enlist(v)
                for e in range(self.indptr[v], self.indptr[v + 1]):
                    if self.labels[self.indices[e]] != SEPARATOR:
                        self.count_in(v, self.labels[self.indices[e]], self.indices[e], 1)
            else:
                total += self.sizes[v]
                in_b += self.sizes[v] * self.labels[v]
        self.side[0], self.side[1] = total - in_b, in_b
        return 0

    cdef inline int enlist(self, int32_t v) except -1 nogil:
        self.members[self.count], self.position[v] = v, self.count
        self.count += 1
        self.weight += self.costs[v]
        self.pull[2 * v] = self.pull[2 * v + 1] = Pull(0, 0)
        return 0

    cdef inline int count_in(self, int32_t v, int32_t s, int32_t neighbour, int64_t sign) except -1 nogil:
        self.pull[2 * v + s].cost += sign * self.costs[neighbour]
        self.pull[2 * v + s].size += sign * self.sizes[neighbour]
        return 0

    cdef inline int note(self, int32_t v) except -1 nogil:
        if not self.saved[v]:
            self.saved[v] = self.labels[v] + 1
            self.changed[self.changes] = v
            self.changes += 1
        return 0

    cdef inline int enter(self, int32_t v, bint ranked) except -1 nogil:
        """Take v from its side into the separator, and if `ranked` update the gains in the heap."""
        cdef int32_t e, u, s = self.labels[v]
        self.note(v)
        self.labels[v] = SEPARATOR
        self.side[s] -= self.sizes[v]
        self.enlist(v)
        for e in range(self.indptr[v], self.indptr[v + 1]):
            u = self.indices[e]
            if self.labels[u] != SEPARATOR:
                self.count_in(v, self.labels[u], u, 1)
            else:
                self.count_in(u, s, v, -1)
                if ranked and self.heap.place[u]:
                    self.rank(u, s)
        if ranked:
            self.rank(v, s)
        return 0

    cdef inline int move(self, int32_t v, int32_t s, bint pulling, bint ranked) except -1 nogil:
        """Put the separator vertex v into side s."""
        cdef int32_t e, u
        self.note(v)
        self.count -= 1
        u = self.members[self.count]
        self.members[self.position[v]], self.position[u] = u, self.position[v]
        self.labels[v] = s
        self.side[s] += self.sizes[v]
        self.weight -= self.costs[v]
        for e in range(self.indptr[v], self.indptr[v + 1]):
            u = self.indices[e]
            if self.labels[u] == SEPARATOR:
                self.count_in(u, s, v, 1)
            elif pulling and self.labels[u] != s:
                self.enter(u, ranked)
        return 0

    cdef inline int rank(self, int32_t v, int32_t losing) except -1 nogil:
        cdef int64_t gain = self.costs[v] - self.pull[2 * v + losing].cost
        heap_set(&self.heap, v, gain + 0.5 * random_unit(&self.random))
        return 0

    cdef inline int keep(self) except -1 nogil:
        while self.changes:
            self.changes -= 1
            self.saved[self.changed[self.changes]] = 0
        return 0

    cdef int undo(self) except -1 nogil:
        """Return to the state of the last `keep`."""
        cdef int32_t i, v
        for i in range(self.changes):
            v = self.changed[i]
            if self.labels[v] != self.saved[v] - 1:
                if self.labels[v] != SEPARATOR:
                    self.enter(v, False)
                if self.saved[v] - 1 != SEPARATOR:
                    self.move(v, self.saved[v] - 1, False, False)
        return self.keep()

    cdef int run_passes(self, int32_t patience) except -1 nogil:
        cdef int32_t s = self.side[1] < self.side[0], idle = 0
        cdef int64_t before
        while (idle < 3 or not self.is_balanced()) and not stop_requested(&self.stop[0]):
            before = self.weight
            self.pass_toward(s, patience)
            idle = idle + 1 if before - self.weight <= before // NEGLIGIBLE else 0
            s = 1 - s
        return 0

    cdef int pass_toward(self, int32_t s, int32_t patience) except -1 nogil:
        """One Fiduccia-Mattheyses pass into side s. Unless stopped, it leaves the other side in its limit."""
        cdef int32_t i, v, other = 1 - s, n = self.labels.shape[0], fruitless = 0
        cdef int32_t seed = random_below(&self.random, n)
        cdef int64_t lightest = self.weight, gap = llabs(self.side[0] - self.side[1])
        cdef bint overloaded = self.side[other] > self.max_side
        for i in range(self.count):
            self.rank(self.members[i], other)
        while overloaded or (self.heap.size and fruitless < patience):
            if stop_requested(&self.stop[0]):
                break
            if self.heap.size:
                v = heap_pop(&self.heap)
                if self.side[s] + self.sizes[v] > self.max_side:
                    continue
                self.move(v, s, True, True)
            else:
                while self.labels[seed] != other:
                    seed = seed + 1 if seed + 1 < n else 0
                self.enter(seed, True)
            fruitless += 1
            if overloaded or self.weight < lightest or (
                self.weight == lightest and llabs(self.side[0] - self.side[1]) < gap
            ):
                lightest, gap, fruitless = self.weight, llabs(self.side[0] - self.side[1]), 0
                overloaded = self.side[other] > self.max_side
                self.keep()
        heap_clear(&self.heap)
        return self.undo()

    cdef inline bint accepts(self, double rise, double temperature) noexcept nogil:
        """True with probability exp(-rise / temperature), by a table of exponential quantiles."""
        return rise <= 0 or rise < temperature * THRESHOLDS[random_bits(&self.random) >> 52]

    cdef int run_annealing(
        self, int64_t steps, double hot, double cold, double stiffness, int32_t seeding
    ) except -1 nogil:
        """The balance is an augmented Lagrangian: a side's size has a price, which follows its overload."""
        cdef int64_t lightest = self.weight, _step
        cdef int32_t v, s, stage
        cdef uint64_t bits
        cdef double temperature, rise
        cdef double base[2]
        cdef double price[2]
        base[0] = base[1] = price[0] = price[1] = 0
        for stage in range(STAGES):
            temperature = hot + (cold - hot) * stage / (STAGES - 1)
            if stop_requested(&self.stop[0]):
                break
            for s in range(2):
                base[s] += 0.05 * (price[s] - base[s])
            for _step in range(steps // STAGES + 1):
                bits = random_bits(&self.random)
                if <int32_t>(bits & 0xFE) < seeding or self.count == 0:
                    v = ((bits >> 32) * <uint64_t>self.labels.shape[0]) >> 32
                    s = self.labels[v]
                    if s == SEPARATOR:
                        continue
                    if not self.accepts(self.costs[v] - price[s] * self.sizes[v], temperature):
                        continue
                    self.enter(v, False)
                else:
                    v, s = self.members[((bits >> 32) * <uint64_t>self.count) >> 32], bits & 1
                    rise = self.pull[2 * v + 1 - s].cost - self.costs[v]
                    rise -= price[1 - s] * self.pull[2 * v + 1 - s].size
                    if price[s] > 0:
                        rise += (price[s] + 0.5 * stiffness * self.sizes[v]) * self.sizes[v]
                    if not self.accepts(rise, temperature):
                        continue
                    self.move(v, s, True, False)
                for s in range(2):
                    price[s] = max(0.0, base[s] + stiffness * (self.side[s] - self.max_side))
                if self.weight <= lightest and self.is_balanced():
                    lightest = self.weight
                    self.keep()
        return self.undo()
