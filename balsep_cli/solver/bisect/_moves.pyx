"""Fiduccia-Mattheyses passes on a separator."""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport llabs

from balsep_cli.solver.bisect._heap cimport heap_clear, heap_pop
from balsep_cli.solver.bisect._level cimport Cut, Level, is_balanced, price
from balsep_cli.solver.bisect._mover cimport Mover, enter, keep, load, move, rank, undo
from balsep_cli.solver.bisect._random cimport random_below
from balsep_cli.solver.bisect._workspace cimport Mark, Workspace, stop_requested

cdef enum:
    # A pass that gains less than one part in this many counts as idle.
    NEGLIGIBLE = 1000


cdef int descend(
    Workspace space, const Level* level, Cut* cut, int32_t patience, int32_t idle_passes
) except -1 nogil:
    """Balance the cut and take it to a local optimum. A pass gives up after `patience` moves with no gain.

    A stop raises Stopped only while the cut is not balanced.
    """
    cdef Mark mark = space.top
    cdef Mover mover
    cdef int32_t s = cut.side[1] < cut.side[0], idle = 0
    cdef double before
    cdef bint was_balanced
    load(space, &mover, level, cut, False)
    while (idle < idle_passes or not is_balanced(&mover.cut)) and not stop_requested(space.stop):
        before, was_balanced = price(&mover.cut), is_balanced(&mover.cut)
        pass_toward(&mover, s, patience, space.stop)
        idle = idle + 1 if was_balanced and before - price(&mover.cut) <= before / NEGLIGIBLE else 0
        s = 1 - s
    cut[0], space.random = mover.cut, mover.random
    space.release(mark)
    return 0 if is_balanced(cut) else space.check()


cdef void pass_toward(Mover* self, int32_t s, int32_t patience, const int32_t* stop) noexcept nogil:
    """Move vertices into side s. Unless stopped, the pass leaves the other side within its limit."""
    cdef Cut* cut = &self.cut
    cdef int32_t i, v, other = 1 - s, n = self.level.n, fruitless = 0
    cdef int32_t seed = random_below(&self.random, n)
    cdef double lightest = price(cut), now
    cdef int64_t gap = llabs(cut.side[0] - cut.side[1])
    cdef bint overloaded = cut.side[other] > cut.max_side
    for i in range(self.count):
        rank(self, self.members[i], other)
    while (overloaded or (self.heap.size and fruitless < patience)) and not stop_requested(stop):
        if self.heap.size:
            v = heap_pop(&self.heap)
            if cut.side[s] + self.level.sizes[v] > cut.max_side:
                continue
            move(self, v, s, True, True)
        else:
            while cut.labels[seed] != other:
                seed = seed + 1 if seed + 1 < n else 0
            enter(self, seed, True)
        fruitless += 1
        now = price(cut)
        if overloaded or now < lightest or (now == lightest and llabs(cut.side[0] - cut.side[1]) < gap):
            lightest, gap, fruitless = now, llabs(cut.side[0] - cut.side[1]), 0
            overloaded = cut.side[other] > cut.max_side
            keep(self)
    heap_clear(&self.heap)
    undo(self)
