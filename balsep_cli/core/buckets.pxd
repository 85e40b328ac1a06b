"""A bucket queue of vertices by a small whole score. The lowest comes first, and among equals the newest."""

from libc.stdint cimport int32_t

from balsep_cli.core.checks cimport require
from balsep_cli.core.workspace cimport Workspace, take_filled, take_indices

# Doubly linked lists. Bucket b's head is the link `n + b`.
cdef struct Buckets:
    int32_t* after
    int32_t* before
    int32_t n
    int32_t lowest
    int32_t highest


cdef inline int take_buckets(Workspace space, Buckets* self, int32_t n, int32_t highest) except -1 nogil:
    self.after = <int32_t*>take_filled(space, n + highest + 1, 4, -1)
    self.before, self.n, self.lowest, self.highest = take_indices(space, n), n, 0, highest
    return 0


cdef inline void bucket_insert(Buckets* self, int32_t v, double score) noexcept nogil:
    cdef int32_t bucket = <int32_t>min(score, <double>self.highest), head = self.n + bucket
    self.after[v], self.before[v] = self.after[head], head
    if self.after[v] >= 0:
        self.before[self.after[v]] = v
    self.after[head], self.lowest = v, min(self.lowest, bucket)


cdef inline void bucket_remove(Buckets* self, int32_t v) noexcept nogil:
    require(self.after[self.before[v]] == v, "a vertex that leaves a bucket was in it")
    self.after[self.before[v]] = self.after[v]
    if self.after[v] >= 0:
        self.before[self.after[v]] = self.before[v]


cdef inline int32_t bucket_pop(Buckets* self) noexcept nogil:
    while self.after[self.n + self.lowest] < 0:
        self.lowest += 1
    cdef int32_t v = self.after[self.n + self.lowest]
    bucket_remove(self, v)
    return v
