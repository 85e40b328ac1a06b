"""Fiduccia-Mattheyses passes on a two-way cut of the edges. They look only at vertices near the cut."""

from libc.math cimport INFINITY
from libc.stdint cimport int8_t, int32_t, uint64_t

from balsep_cli.solver.bisect._heap cimport Heap, heap_clear, heap_pop, heap_set
from balsep_cli.solver.bisect._level cimport SEPARATOR, Cut, Level, is_balanced, price
from balsep_cli.solver.bisect._random cimport random_below, random_unit
from balsep_cli.solver.bisect._workspace cimport Mark, Workspace, take_filled, take_heap, take_indices

# Sums of ties drift as they are updated, so a smaller relative gain is no gain.
cdef double TOLERANCE = 1e-6
# The share of a vertex's ties by which chance may change its rank.
cdef float NOISE = 0.01

cdef enum:
    MAX_PASSES = 12

# A vertex's ties to the other side, all its ties, and how many neighbours it has on the other side.
cdef struct Tied:
    double outer
    double total
    int32_t across

cdef struct Flipper:
    Level level
    Cut cut
    # `tied` holds for the vertices that are `known`, which `seen` lists.
    Tied* tied
    int8_t* known
    int32_t* seen
    int32_t count
    int32_t* moved
    Heap heap
    uint64_t random


cdef int descend_edges(Workspace space, const Level* level, Cut* cut, int32_t patience) except -1 nogil:
    """Passes toward each side in turn, until two gain nothing. An overloaded side is emptied first."""
    cdef Mark mark = space.top
    cdef Flipper flipper
    cdef int32_t s = cut.side[1] < cut.side[0], idle = 0, i, v, done
    cdef double before
    load(space, &flipper, level, cut)
    for done in range(MAX_PASSES):
        space.check()
        before = price(&flipper.cut) if is_balanced(&flipper.cut) or done else INFINITY
        pass_toward(&flipper, s, patience)
        idle = 0 if price(&flipper.cut) < before * (1 - TOLERANCE) else idle + 1
        if idle == 2:
            break
        s = 1 - s
    for i in range(flipper.count):
        v = flipper.seen[i]
        cut.labels[v] |= SEPARATOR * (flipper.tied[v].across > 0)
    cut[0], space.random = flipper.cut, flipper.random
    space.release(mark)
    return 0


cdef void cut_one_shore(const Level* level, Cut* cut) noexcept nogil:
    """Make an edge cut a separator: the larger side gives its vertices that touch the other."""
    cdef int32_t giving = cut.side[1] > cut.side[0], v
    cdef int8_t* labels = cut.labels
    cut.weight, cut.of_edges = 0, False
    for v in range(level.n):
        if labels[v] == SEPARATOR + giving:
            labels[v] = SEPARATOR
            cut.side[giving] -= level.sizes[v]
            cut.weight += level.costs[v]
        else:
            labels[v] &= 1


cdef int load(Workspace space, Flipper* self, const Level* level, const Cut* cut) except -1 nogil:
    cdef int32_t n = level.n, count = 0, v, i
    cdef int8_t* labels = cut.labels
    cdef int32_t* flagged = take_indices(space, n + 1)
    self.level, self.cut, self.random = level[0], cut[0], space.random
    self.tied, self.known = <Tied*>space.take(n, sizeof(Tied)), <int8_t*>take_filled(space, n, 1, 0)
    self.seen, self.moved, self.count, self.cut.tied = flagged, take_indices(space, n), 0, 0
    take_heap(space, &self.heap, n)
    for v in range(n):
        flagged[count] = v
        count += labels[v] >> 1
        labels[v] &= 1
    for i in range(count):
        learn(self, flagged[i])
        self.cut.tied += self.tied[flagged[i]].outer / 2
    return 0


cdef inline void learn(Flipper* self, int32_t v) noexcept nogil:
    cdef const int8_t* labels = self.cut.labels
    cdef const float* ties = self.level.ties
    cdef double outer = 0, total = 0, tie
    cdef int32_t e, across = 0, apart
    for e in range(self.level.indptr[v], self.level.indptr[v + 1]):
        tie, apart = ties[e] if ties else 1, labels[self.level.indices[e]] ^ labels[v]
        total += tie
        outer += tie * apart
        across += apart
    self.tied[v], self.known[v], self.seen[self.count] = Tied(outer, total, across), True, v
    self.count += 1


cdef inline void flip(Flipper* self, int32_t v, bint ranked) noexcept nogil:
    cdef int8_t* labels = self.cut.labels
    cdef const float* ties = self.level.ties
    cdef Tied* tied = self.tied
    cdef int32_t e, u, sign, old = labels[v]
    labels[v] = 1 - old
    self.cut.side[old] -= self.level.sizes[v]
    self.cut.side[1 - old] += self.level.sizes[v]
    self.cut.tied += tied[v].total - 2 * tied[v].outer
    tied[v].outer = tied[v].total - tied[v].outer
    tied[v].across = self.level.indptr[v + 1] - self.level.indptr[v] - tied[v].across
    for e in range(self.level.indptr[v], self.level.indptr[v + 1]):
        u = self.level.indices[e]
        if ranked and not self.known[u]:
            learn(self, u)
        else:
            sign = 1 - 2 * (labels[u] ^ old)
            tied[u].outer += (ties[e] if ties else 1) * sign
            tied[u].across += sign
        if ranked and labels[u] == old:
            rank(self, u)


cdef inline void rank(Flipper* self, int32_t v) noexcept nogil:
    cdef Tied tied = self.tied[v]
    heap_set(&self.heap, v, 2 * tied.outer - tied.total * (1 + NOISE * random_unit(&self.random)))


cdef void pass_toward(Flipper* self, int32_t s, int32_t patience) noexcept nogil:
    cdef Cut* cut = &self.cut
    cdef int32_t v, i, n = self.level.n, moves = 0, kept = 0, other = 1 - s
    cdef int32_t seed = random_below(&self.random, n), seeds_left = n
    cdef double lightest = price(cut), now
    cdef bint overloaded = cut.side[other] > cut.max_side
    for i in range(self.count):
        v = self.seen[i]
        if (cut.labels[v] == other) & (self.tied[v].across > 0):
            rank(self, v)
    while moves - kept < patience:
        if self.heap.size:
            v = heap_pop(&self.heap)
        elif overloaded and seeds_left:
            v, seed, seeds_left = seed, seed + 1 if seed + 1 < n else 0, seeds_left - 1
            if not self.known[v]:
                learn(self, v)
        else:
            break
        if cut.labels[v] == s or cut.side[s] + self.level.sizes[v] > cut.max_side:
            continue
        flip(self, v, True)
        self.moved[moves] = v
        moves += 1
        now = price(cut)
        if overloaded or now < lightest or (now == lightest and cut.side[s] <= cut.side[other]):
            lightest, kept, overloaded = now, moves, cut.side[other] > cut.max_side
    heap_clear(&self.heap)
    while moves > kept:
        moves -= 1
        flip(self, self.moved[moves], False)
