"""Fiduccia-Mattheyses (FM) refinement of a vertex separator, with Ashcraft and Liu's move.

Each pass moves vertices toward one side only, so one heap serves, and no vertex can move back within a pass.
A pass also restores the balance: while the other side is overloaded it keeps every move.
"""


cdef int refine_separator(
    Workspace space, const CsrGraph* graph, Cut* cut, int32_t patience, int32_t idle_passes
) except -1 nogil:
    """Balance the cut and take it to a local optimum. A pass gives up after `patience` moves with no gain.

    A stop raises Stopped only while the cut is not balanced.
    """
    cdef Mark mark = space.top
    cdef Mover mover
    cdef int32_t s = cut.side_size[1] < cut.side_size[0], idle = 0
    cdef double before
    cdef bint was_balanced
    take_mover(space, &mover, graph, cut)
    while (idle < idle_passes or not is_balanced(&mover.cut)) and not stop_requested(space.stop):
        before, was_balanced = objective(&mover.cut), is_balanced(&mover.cut)
        separator_pass(&mover, s, patience, space.stop)
        idle = idle + 1 if was_balanced and before - objective(&mover.cut) <= before / NEGLIGIBLE_GAIN else 0
        s = 1 - s
    cut[0], space.random = mover.cut, mover.random
    if not is_balanced(cut):
        space.check_stop()
    if CHECKED:
        check_mover(&mover)
    space.release(mark)
    return 0


cdef void separator_pass(Mover* self, int32_t s, int32_t patience, const int32_t* stop) noexcept nogil:
    """Move vertices into side s. Unless stopped, the pass leaves the other side within its limit."""
    cdef Cut* cut = &self.cut
    cdef int32_t i, v, other = 1 - s, n = self.graph.n, fruitless = 0
    cdef int32_t seed = random_below(&self.random, n)
    cdef double best = objective(cut), now
    cdef int64_t best_gap = side_gap(cut)
    cdef bint overloaded = cut.side_size[other] > cut.max_side
    for i in range(self.count):
        queue_move(self, self.members[i], other)
    while (overloaded or (self.heap.size and fruitless < patience)) and not stop_requested(stop):
        if self.heap.size:
            v = heap_pop(&self.heap)
            if cut.side_size[s] + self.graph.sizes[v] > cut.max_side:
                continue
            move_to_side(self, v, s, True)
        else:
            # No move is left that could relieve the other side, so the cut starts anew inside it.
            while cut.labels[seed] != other:
                seed = seed + 1 if seed + 1 < n else 0
            move_to_separator(self, seed, True)
        fruitless += 1
        now = objective(cut)
        if overloaded or now < best or (now == best and side_gap(cut) < best_gap):
            best, best_gap, fruitless = now, side_gap(cut), 0
            overloaded = cut.side_size[other] > cut.max_side
            keep_moves(self)
    heap_clear(&self.heap)
    undo_moves(self)
