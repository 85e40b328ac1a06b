"""The one local move: a separator vertex joins a side, and pulls its neighbours out of the other."""

from libc.stdint cimport int8_t, int32_t, int64_t, uint64_t
from libc.string cimport memchr

from balsep_cli.solver.bisect._heap cimport Entry, Heap, heap_set
from balsep_cli.solver.bisect._level cimport SEPARATOR, Cut, Level
from balsep_cli.solver.bisect._random cimport random_unit
from balsep_cli.solver.bisect._workspace cimport Workspace, take_amounts, take_filled, take_indices

cdef struct Mover:
    Level level
    Cut cut
    # For a separator vertex v, pull[2v + s] adds up the costs of its neighbours in side s, and `pull_size`,
    # if it is not NULL, their sizes. For other vertices both hold nonsense, which is quicker than a test.
    uint64_t* pull
    uint64_t* pull_size
    # The separator as a list; and the vertices changed since the last `keep`, with `saved` label plus one.
    int32_t* members
    int32_t* position
    int32_t* changed
    int8_t* saved
    int32_t count
    int32_t changes
    Heap heap
    uint64_t random


cdef inline int load(
    Workspace space, Mover* self, const Level* level, const Cut* cut, bint with_sizes
) except -1 nogil:
    """Of the cut, the labels and the sides must be right."""
    cdef int32_t n = level.n
    self.level, self.cut, self.random = level[0], cut[0], space.random
    self.pull = <uint64_t*>take_amounts(space, 2 * <size_t>n)
    self.pull_size = <uint64_t*>take_amounts(space, 2 * <size_t>n) if with_sizes else NULL
    self.members, self.position = take_indices(space, n), take_indices(space, n)
    self.changed, self.saved = take_indices(space, n), <int8_t*>take_filled(space, n, 1, 0)
    self.heap.entries, self.heap.place = <Entry*>space.take(n, sizeof(Entry)), take_indices(space, n)
    self.count = self.changes = self.heap.size = self.cut.weight = 0
    cdef int8_t* found = <int8_t*>memchr(cut.labels, SEPARATOR, n)
    while found:
        enlist(self, found - cut.labels)
        sum_pulls(self, found - cut.labels)
        found = <int8_t*>memchr(found + 1, SEPARATOR, cut.labels + n - found - 1)
    return 0


cdef inline void enlist(Mover* self, int32_t v) noexcept nogil:
    self.members[self.count], self.position[v], self.heap.place[v] = v, self.count, 0
    self.count += 1
    self.cut.weight += self.level.costs[v]


cdef inline void delist(Mover* self, int32_t v) noexcept nogil:
    self.count -= 1
    cdef int32_t last = self.members[self.count]
    self.members[self.position[v]], self.position[last] = last, self.position[v]
    self.cut.weight -= self.level.costs[v]


cdef inline void sum_pulls(Mover* self, int32_t v) noexcept nogil:
    sum_by_side(self, v, self.level.costs, self.pull)
    if self.pull_size:
        sum_by_side(self, v, self.level.sizes, self.pull_size)


cdef inline void sum_by_side(Mover* self, int32_t v, const int64_t* amounts, uint64_t* sums) noexcept nogil:
    cdef int64_t in_a = 0, in_b = 0
    cdef int32_t e, u
    for e in range(self.level.indptr[v], self.level.indptr[v + 1]):
        u = self.level.indices[e]
        in_a += amounts[u] & -<int64_t>(self.cut.labels[u] == 0)
        in_b += amounts[u] & -<int64_t>(self.cut.labels[u] & 1)
    sums[2 * v], sums[2 * v + 1] = in_a, in_b


cdef inline void note(Mover* self, int32_t v) noexcept nogil:
    if not self.saved[v]:
        self.saved[v] = self.cut.labels[v] + 1
        self.changed[self.changes] = v
        self.changes += 1


cdef inline void rank(Mover* self, int32_t v, int32_t losing) noexcept nogil:
    cdef int64_t gain = self.level.costs[v] - <int64_t>self.pull[2 * v + losing]
    heap_set(&self.heap, v, gain + <float>0.5 * random_unit(&self.random))


cdef inline void enter(Mover* self, int32_t v, bint ranked) noexcept nogil:
    """Take v from its side into the separator, and if `ranked` update the gains in the heap."""
    cdef int8_t* labels = self.cut.labels
    cdef const int32_t* indices = self.level.indices
    cdef uint64_t* pull = self.pull
    cdef const int64_t* costs = self.level.costs
    cdef int32_t e, u, label, s = labels[v]
    cdef int64_t cost = costs[v], size = self.level.sizes[v], in_a = 0, in_b = 0
    note(self, v)
    labels[v] = SEPARATOR
    self.cut.side[s] -= size
    enlist(self, v)
    for e in range(self.level.indptr[v], self.level.indptr[v + 1]):
        u = indices[e]
        label = labels[u]
        in_a += costs[u] & -<int64_t>(label == 0)
        in_b += costs[u] & -<int64_t>(label & 1)
        pull[2 * u + s] -= cost
        if self.pull_size:
            self.pull_size[2 * u + s] -= size
        if ranked and label == SEPARATOR and self.heap.place[u]:
            rank(self, u, s)
    pull[2 * v], pull[2 * v + 1] = in_a, in_b
    if self.pull_size:
        sum_by_side(self, v, self.level.sizes, self.pull_size)
    if ranked:
        rank(self, v, s)


cdef inline void move(Mover* self, int32_t v, int32_t s, bint pulling, bint ranked) noexcept nogil:
    """Put the separator vertex v into side s."""
    cdef int8_t* labels = self.cut.labels
    cdef const int32_t* indices = self.level.indices
    cdef uint64_t* pull = self.pull
    cdef int64_t cost = self.level.costs[v], size = self.level.sizes[v]
    cdef int32_t e, u
    note(self, v)
    delist(self, v)
    labels[v] = s
    self.cut.side[s] += size
    for e in range(self.level.indptr[v], self.level.indptr[v + 1]):
        u = indices[e]
        pull[2 * u + s] += cost
        if self.pull_size:
            self.pull_size[2 * u + s] += size
        if pulling and labels[u] == 1 - s:
            enter(self, u, ranked)


cdef inline void keep(Mover* self) noexcept nogil:
    while self.changes:
        self.changes -= 1
        self.saved[self.changed[self.changes]] = 0


cdef inline void undo(Mover* self) noexcept nogil:
    """Return to the state of the last `keep`: move by move, or after many by summing the pulls anew."""
    cdef int8_t* labels = self.cut.labels
    cdef bint afresh = 2 * self.changes > self.count
    cdef int32_t i, v, old
    for i in range(self.changes):
        v = self.changed[i]
        old = self.saved[v] - 1
        if labels[v] != old and not afresh:
            if labels[v] != SEPARATOR:
                enter(self, v, False)
            if old != SEPARATOR:
                move(self, v, old, False, False)
        elif labels[v] != old:
            if labels[v] == SEPARATOR:
                delist(self, v)
            else:
                self.cut.side[labels[v]] -= self.level.sizes[v]
            if old == SEPARATOR:
                enlist(self, v)
            else:
                self.cut.side[old] += self.level.sizes[v]
            labels[v] = old
    for i in range(self.count if afresh else 0):
        sum_pulls(self, self.members[i])
    keep(self)
