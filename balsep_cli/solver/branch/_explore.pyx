"""Explore one subtree depth first, and write it down in the words of a certificate."""

from libc.math cimport log2
from libc.stdint cimport int8_t, int32_t, int64_t
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy, memset

import numpy as np

from balsep_cli.solver.bisect._workspace cimport (
    Workspace, take_amounts, take_bytes, take_filled, take_indices,
)
from balsep_cli.solver.branch._bound cimport Bounder, audit, closes, least_gap, take_bounder
from balsep_cli.solver.branch._choose cimport Choice, best_path, best_vertex
from balsep_cli.solver.branch._paths cimport Path, Paths, Walker, find_paths, take_walker
from balsep_cli.solver.branch._sets cimport deal
from balsep_cli.solver.branch._state cimport CUT, FREE, KEPT, Net, join_side, net_of, settle

cdef enum:
    # A node's first word, as the checker reads it.
    OPEN = -1
    FLOW = 0
    VERTEX = 2
    SETS = 4
    # Deeper nodes are left open, for the sake of the C stack.
    MAX_DEPTH = 200
    # Sets of fewer vertices gain less than branching on one vertex at a time.
    SMALLEST_SET = 8
    # A vertex is in no more sets than this, however dear it is.
    MOST_SLOTS = 8
    # Dealing takes two bytes for each set and vertex.
    MAX_DEALT = 1 << 28
    # Below a pigeonhole step, a set takes about this many levels.
    SET_LEVELS = 4

# Where nearly every vertex carries some flow, more sets are made, which ask for this share of a usual vertex.
cdef double SPARE_SHARE = 0.8
# A single vertex is preferred to new sets if it is worth this many of their paths. While most of the proof is
# still to do, new sets are spread over the whole graph, and worth more.
cdef double HUB_LEAD = 1.3, ROOT_HUB_LEAD = 2.6
# How much of its trust in paths a branch keeps from one level to the next.
cdef double MEMORY = 0.3

cdef struct Words:
    int64_t* each
    size_t count
    size_t room

cdef struct Explorer:
    Net net
    Bounder bounder
    int64_t max_work
    int32_t* stack
    int8_t* seen
    Words tree
    int64_t nodes
    # Each open node's share of the subtree.
    Words shares

# What a node is told by its parent.
cdef struct Trail:
    int32_t depth
    int64_t share  # of the subtree, if all children of a node count the same
    bint resumes
    double gap  # what the parent's bound lacked
    double promise  # how much of that the last path was to make up, or 0
    double trust  # how far such promises have been kept
    double path_worth  # of the last paths that were tried for sets, or 0


def explore(
    Workspace space, network, const int8_t[::1] start, int64_t share, int64_t limit, int64_t best,
    int64_t max_work,
):
    """The words, each open node's share, a partition that costs less than `best` or None, work and nodes."""
    cdef Explorer self
    cdef int8_t[::1] labels = np.empty(start.shape[0], np.int8)
    cdef int8_t* state = take_bytes(space, start.shape[0])
    memset(&self, 0, sizeof(Explorer))
    self.net, self.max_work = net_of(network), max_work
    self.stack, self.seen = take_indices(space, self.net.n), take_bytes(space, self.net.n)
    take_bounder(space, &self.bounder, &self.net)
    self.bounder.limit, self.bounder.best, self.bounder.best_labels = limit, best, &labels[0]
    memcpy(state, &start[0], self.net.n)
    try:
        with nogil:
            visit(space, &self, state, settle(&self.net, state, self.stack), fresh_trail(0, share))
        found = np.asarray(labels) if self.bounder.best < best else None
        return as_array(&self.tree), as_array(&self.shares), found, self.bounder.drain.work, self.nodes
    finally:
        free(self.tree.each)
        free(self.shares.each)


cdef inline Trail fresh_trail(int32_t depth, int64_t share) noexcept nogil:
    return Trail(depth=depth, share=share, resumes=False, gap=0, promise=0, trust=1, path_worth=0)


cdef as_array(const Words* words):
    return np.frombuffer((<char*>words.each)[:8 * words.count] if words.count else b"", np.int64)


cdef int write(Words* words, int64_t word) except -1 nogil:
    cdef int64_t* grown
    if words.count == words.room:
        words.room = 2 * words.room + 1024
        grown = <int64_t*>realloc(words.each, words.room * sizeof(int64_t))
        if not grown:
            with gil:
                raise MemoryError
        words.each = grown
    words.each[words.count] = word
    words.count += 1
    return 0


cdef int write_flow(Explorer* self, int64_t kind, int64_t price) except -1 nogil:
    write(&self.tree, kind + self.bounder.side)
    return write(&self.tree, price)


cdef int leaves_open(Explorer* self, Trail trail) except -1 nogil:
    if self.bounder.drain.work <= self.max_work and trail.depth <= MAX_DEPTH:
        return False
    write(&self.tree, OPEN)
    write(&self.shares, trail.share)
    return True


cdef int visit(Workspace space, Explorer* self, int8_t* state, bint apart, Trail trail) except -1 nogil:
    """Close the node, or else branch: on a kept path if one is good enough, or on sets, or on a vertex."""
    cdef Bounder* bounder = &self.bounder
    cdef Choice path, hub
    space.check()
    self.nodes += 1
    if not apart or closes(space, bounder, state, trail.resumes):
        return write_flow(self, FLOW, bounder.price if apart else 0)
    path, trail.resumes = best_path(bounder, state, self.stack, self.seen), True
    if is_worth_a_level(bounder, path, &trail):
        return split(space, self, state, path.vertex, trail)
    hub, trail.promise = best_vertex(bounder, state, self.seen), 0
    if path.worth * trail.trust > hub.worth:
        hub = Choice(path.vertex, path.worth * trail.trust)
    if not trail.path_worth or hub.worth <= HUB_LEAD * trail.path_worth:
        if pigeonhole(space, self, state, hub.worth, &trail):
            return 0
        trail.resumes = False
    return split(space, self, state, hub.vertex, trail)


cdef bint is_worth_a_level(const Bounder* bounder, Choice path, Trail* trail) noexcept nogil:
    """Whether paths like this one would close the gap in fewer levels than a pigeonhole step is worth."""
    cdef int64_t excess = bounder.wide.shares - bounder.net.max_shares
    cdef double gap, leverage = 1
    # The bound is about the mixture of the two cuts whose side just fits, and a path makes the narrow dearer.
    if 0 < excess <= bounder.wide.shares - bounder.narrow.shares:
        leverage = excess / <double>(bounder.wide.shares - bounder.narrow.shares)
    gap = max(bounder.slack - leverage * bounder.narrow.cost - (1 - leverage) * bounder.wide.cost, 0)
    if trail.promise and bounder.is_tight:
        trail.trust = MEMORY * trail.trust + (1 - MEMORY) * min(max((trail.gap - gap) / trail.promise, 0), 1)
    trail.gap, trail.promise = gap, path.worth * leverage * bounder.is_tight
    cdef double levels = log2(gap / bounder.net.usual + 1) + SET_LEVELS
    return path.vertex >= 0 and path.worth * leverage * trail.trust * levels >= gap


cdef int split(Workspace space, Explorer* self, const int8_t* state, int32_t v, Trail trail) except -1 nogil:
    """The side that the last flow ran into comes first, as that flow can then go on."""
    cdef int8_t[3] parts = [self.bounder.side, 1 - self.bounder.side, CUT]
    cdef int32_t u, i, count = 1
    cdef int64_t rest = trail.share * (state[v] == FREE)
    cdef bint apart
    mark = space.top
    cdef int8_t* child = take_bytes(space, self.net.n)
    for u in range(self.net.n):
        if state[u] < CUT:
            count = 2
            break
    parts[count] = CUT
    count += state[v] == FREE
    write_flow(self, VERTEX, v)
    # Cutting the vertex closes little of a wide gap, so most of the work is then in that child.
    if state[v] == FREE:
        rest -= rest // <int64_t>min(max(trail.gap / max(self.net.capacities[v], self.net.usual), 2), 1e9)
    trail.depth, trail.share = trail.depth + 1, (trail.share - rest) // (count - (state[v] == FREE))
    trail.resumes &= self.bounder.inside_wide[v]
    for i in range(count):
        trail.share = rest if parts[i] == CUT else trail.share
        if not leaves_open(self, trail):
            memcpy(child, state, self.net.n)
            child[v] = CUT
            apart = parts[i] == CUT or join_side(&self.net, child, v, parts[i], self.stack)
            visit(space, self, child, apart, trail)
        trail.resumes, trail.promise = False, 0
    space.release(mark)
    return 0


cdef int pigeonhole(
    Workspace space, Explorer* self, const int8_t* state, double hub_worth, Trail* trail
) except -1 nogil:
    """Write the node as one of sets, with its children. False, with nothing written, if sets do not pay."""
    cdef Bounder* bounder = &self.bounder
    cdef int64_t gap = least_gap(space, bounder, state)
    if gap < 0:
        write_flow(self, FLOW, bounder.price)
        return True
    cdef int64_t count = gap // self.net.usual + 1
    cdef int64_t more = gap // <int64_t>(SPARE_SHARE * self.net.usual + 1) + 1
    if more > count and find_slots(self, state, gap, more, NULL) > find_slots(self, state, gap, count, NULL):
        count = more
    if count > MAX_DEALT // self.net.n:
        return False
    cdef size_t first = self.tree.count + 4
    mark = space.top
    cdef bint pays = write_sets(space, self, state, gap, count, hub_worth, trail)
    space.release(mark)
    if pays:
        visit_sets(space, self, state, first, count, fresh_trail(trail.depth + 1, trail.share // count))
    return pays


cdef double find_slots(
    const Explorer* self, const int8_t* state, int64_t gap, int64_t count, int32_t* slots
) noexcept nogil:
    """The vertices for each of so many sets. They lie between the two cuts, and pay beside the flow."""
    cdef int64_t amount = gap // count + 1, total = 0, own
    cdef int32_t v
    for v in range(self.net.n):
        if state[v] == FREE and self.bounder.between[v]:
            own = min(self.bounder.drain.junctions[v].room // amount, count, MOST_SLOTS)
            total += own
            if slots:
                slots[v] = own
    return total / <double>count


cdef int write_sets(
    Workspace space, Explorer* self, const int8_t* state, int64_t gap, int32_t count, double hub_worth,
    Trail* trail,
) except -1 nogil:
    cdef Bounder* bounder = &self.bounder
    cdef int32_t* slots = <int32_t*>take_filled(space, self.net.n, 4, 0)
    cdef int64_t amount = gap // count + 1
    cdef int32_t v, i, number
    cdef size_t length
    cdef Walker walker
    cdef Paths paths
    cdef Path* path
    if find_slots(self, state, gap, count, slots) < SMALLEST_SET:
        return False
    take_walker(space, &walker, &self.net)
    find_paths(space, &walker, slots, count, &paths)
    # Lone vertices are better taken one at a time, as each child then knows that the earlier ones are cut.
    cdef bint has_paths = paths.count >= count and paths.each[count // 2].length > 1
    trail.path_worth = paths.each[count // 2].worth + 1 if has_paths else 1
    cdef double lead = HUB_LEAD if 2 * gap < bounder.limit else ROOT_HUB_LEAD
    if not has_paths or hub_worth > lead * trail.path_worth:
        bounder.drain.work += walker.work
        return False
    deal(space, &walker, state, &paths, count)
    bounder.drain.work += walker.work
    cdef int64_t* capacities = take_amounts(space, self.net.n)
    memcpy(capacities, self.net.capacities, self.net.n * sizeof(int64_t))
    write_flow(self, SETS, bounder.price)
    write(&self.tree, amount)
    write(&self.tree, count)
    for number in range(count):
        length = self.tree.count
        write(&self.tree, 0)
        for i in range(paths.count):
            path = &paths.each[i]
            for v in range(path.length if path.owner == number else 0):
                write(&self.tree, path.vertices[v])
                capacities[path.vertices[v]] -= amount
        self.tree.each[length] = self.tree.count - length - 1
    audit(bounder, state, capacities, amount * count)
    return True


cdef int visit_sets(
    Workspace space, Explorer* self, const int8_t* state, size_t position, int32_t count, Trail trail
) except -1 nogil:
    cdef int32_t i, length, _number
    mark = space.top
    cdef int8_t* child = take_bytes(space, self.net.n)
    for _number in range(count):
        length = self.tree.each[position]
        if not leaves_open(self, trail):
            memcpy(child, state, self.net.n)
            for i in range(length):
                child[self.tree.each[position + 1 + i]] = KEPT
            visit(space, self, child, settle(&self.net, child, self.stack), trail)
        position += length + 1
    space.release(mark)
    return 0
