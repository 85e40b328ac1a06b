"""The flow of the inequality: every vertex sends its share to one side, and the other side sends all it can.

This is push-relabel, without its second phase. Vertex v has the nodes 2v (entry) and 2v + 1 (exit). The arc
between them has length 0, so that the many thin flows make no shortcuts for the thick ones to get stuck in.
"""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t
from libc.string cimport memset

import numpy as np

from balsep_cli.solver.bisect._workspace cimport Workspace, take_amounts, take_bytes, take_indices
from balsep_cli.solver.branch._state cimport CUT, FREE, Net, net_of

cdef enum:
    QUEUED = 1
    SINK = 2
    FED = 4  # a neighbour of the other side
    ENTRY = 1
    EXIT = 2

cdef int64_t UNLIMITED = 1LL << 62


@cython.final
cdef class Flows:
    """Finds the flows for a checker's claims. Each is good until the next call."""

    cdef Workspace space
    cdef object network, amounts
    cdef Net net
    cdef Drain drain

    def __init__(self, Workspace space, network):
        self.space, self.network, self.net = space, network, net_of(network)
        self.amounts = np.zeros(self.net.arcs + 1, np.int64)
        cdef int64_t[::1] amounts = self.amounts
        take_drain(space, &self.drain, &self.net, &amounts[0])

    def __call__(self, claim):
        cdef const int8_t[::1] state = claim.state
        cdef const int64_t[::1] capacities = claim.capacities
        cdef int8_t side = claim.side
        cdef int64_t price = claim.price, needed = claim.needed
        with nogil:
            load(&self.drain, &state[0], &capacities[0], side, price)
            drain(self.space, &self.drain, needed, False)
        return self.amounts[:self.net.arcs]


cdef int take_drain(Workspace space, Drain* self, const Net* net, int64_t* flows) except -1 nogil:
    self.net, self.work, self.is_empty = net, 0, True
    self.junctions = <Junction*>space.take(net.n, sizeof(Junction))
    self.supplies, self.flows = take_amounts(space, net.n), flows
    self.labels, self.order = take_indices(space, 2 * net.n), take_indices(space, 2 * net.n + 1)
    self.queue, self.marks = take_indices(space, net.n + 1), take_bytes(space, net.n)
    return 0


cdef void load(
    Drain* self, const int8_t* state, const int64_t* capacities, int8_t side, int64_t price
) noexcept nogil:
    """Set up the flow into this side. The last flow stays, if nothing that it used has been taken away."""
    cdef const Net* net = self.net
    cdef int32_t v, e
    if self.is_empty:
        clear(self)
    for v in range(net.n):
        self.marks[v] &= SINK
    for v in range(net.n):
        if state[v] == 1 - side:
            for e in range(net.rows[v], net.rows[v + 1]):
                self.marks[net.heads[e]] |= FED
    if not top_up(self, state, capacities, side, price):
        clear(self)
        load(self, state, capacities, side, price)
    self.work += net.n


cdef void clear(Drain* self) noexcept nogil:
    memset(self.junctions, 0, self.net.n * sizeof(Junction))
    memset(self.supplies, 0, self.net.n * sizeof(int64_t))
    memset(self.flows, 0, self.net.arcs * sizeof(int64_t))
    memset(self.marks, 0, self.net.n)
    self.value, self.is_empty = 0, False


cdef bint top_up(
    Drain* self, const int8_t* state, const int64_t* capacities, int8_t side, int64_t price
) noexcept nogil:
    cdef Junction* at
    cdef int64_t supply, capacity
    cdef int32_t v
    for v in range(self.net.n):
        at, supply, capacity = &self.junctions[v], price * self.net.shares[v], UNLIMITED
        if state[v] == FREE or state[v] == CUT:
            # No more than its capacity can leave a vertex, so that much is as good as an endless supply.
            capacity = capacities[v] if state[v] == FREE else 0
            supply = capacity if self.marks[v] & FED else min(supply, capacity)
        if supply < self.supplies[v] or capacity < at.through or (self.marks[v] & SINK and state[v] != side):
            return False
        at.waiting[0] += supply - self.supplies[v]
        self.supplies[v], at.room = supply, capacity - at.through
        if state[v] == side:
            self.marks[v] = SINK
            self.value += at.waiting[0] + at.waiting[1]
            at.waiting[0] = at.waiting[1] = 0
    return True


cdef int drain(Workspace space, Drain* self, int64_t enough, bint gives_up) except -1 nogil:
    """Go on until the value exceeds `enough`. Where it cannot, the nodes that are not stuck make a cut.

    That is the smallest minimum cut, unless this `gives_up` as soon as it knows one that is nearly as cheap.
    """
    cdef int64_t started, deadline, on_the_way
    while self.value <= enough:
        space.check()
        started = self.work
        on_the_way = relabel(self)
        if on_the_way <= ((enough - self.value) // 3 if gives_up else 0):
            break
        # Labels go stale. Pushing gets half as much work again as it takes to renew them.
        deadline = self.work + (self.work - started) * 3 // 2 + 8 * self.last + 100
        while self.first != self.last and self.work < deadline and self.value <= enough:
            discharge(self, dequeue(self))
    return 0


cdef int64_t relabel(Drain* self) noexcept nogil:
    """Make the labels exact, and queue the vertices that can send something, the farthest first.

    Returns all that they can send.
    """
    cdef const int32_t* rows = self.net.rows
    cdef const int32_t* heads = self.net.heads
    cdef const int64_t* flows = self.flows
    cdef Junction* junctions = self.junctions
    cdef int32_t* labels = self.labels
    cdef int32_t* order = self.order
    cdef int32_t done = 0, count = 0, v, w, e, nodes, far, opens, is_new
    cdef int64_t work = self.net.n // 4
    for v in range(self.net.n):
        labels[2 * v] = labels[2 * v + 1] = STUCK
        self.marks[v] &= ~QUEUED
    for v in range(self.net.n):
        if self.marks[v] & SINK:
            labels[2 * v] = labels[2 * v + 1] = 0
            order[count] = 4 * v + ENTRY + EXIT
            count += 1
    while done < count:
        v, nodes = order[done] >> 2, order[done] & 3
        far = labels[2 * v + (nodes == EXIT)] + 1
        done += 1
        work += rows[v + 1] - rows[v] + 4
        if nodes == ENTRY + EXIT:
            for e in range(rows[v], rows[v + 1]):
                w = heads[e]
                # Nothing here branches, as no predictor could guess which neighbours are new.
                is_new = labels[2 * w + 1] == STUCK
                opens = (labels[2 * w] == STUCK) & ((is_new & (junctions[w].room > 0)) | (flows[e] > 0))
                labels[2 * w] -= (STUCK - far) & -opens
                labels[2 * w + 1] -= (STUCK - far) & -is_new
                order[count] = 4 * w + EXIT * is_new + opens
                count += is_new | opens
        elif nodes == ENTRY:
            for e in range(rows[v], rows[v + 1]):
                w = heads[e]
                if labels[2 * w + 1] == STUCK:
                    opens = (junctions[w].room > 0) & (labels[2 * w] == STUCK)
                    labels[2 * w + 1], order[count] = far, 4 * w + EXIT + opens
                    labels[2 * w] = far if opens else labels[2 * w]
                    count += 1
        else:
            for e in range(rows[v], rows[v + 1]):
                if flows[e] and labels[2 * heads[e]] == STUCK:
                    labels[2 * heads[e]], order[count] = far, 4 * heads[e] + ENTRY
                    count += 1
        if nodes == ENTRY and labels[2 * v + 1] == STUCK and junctions[v].through:
            labels[2 * v + 1], order[count] = far, 4 * v + EXIT
            count += 1
    self.first = self.last = 0
    self.work += work
    cdef int64_t reachable = 0, waiting
    while count:
        count -= 1
        v, nodes = order[count] >> 2, order[count] & 3
        waiting = junctions[v].waiting[0] * (nodes & ENTRY) + junctions[v].waiting[1] * (nodes >> 1)
        if waiting:
            reachable += waiting
            enqueue(self, v)
    return reachable


cdef inline void enqueue(Drain* self, int32_t v) noexcept nogil:
    if not self.marks[v] & QUEUED:
        self.marks[v] |= QUEUED
        self.queue[self.last] = v
        self.last = self.last + 1 if self.last < self.net.n else 0


cdef inline int32_t dequeue(Drain* self) noexcept nogil:
    cdef int32_t v = self.queue[self.first]
    self.first = self.first + 1 if self.first < self.net.n else 0
    self.marks[v] &= ~QUEUED
    return v


cdef inline void deliver(Drain* self, int32_t v, int32_t node, int64_t amount) noexcept nogil:
    if self.marks[v] & SINK:
        self.value += amount
    else:
        self.junctions[v].waiting[node] += amount
        enqueue(self, v)


cdef inline void discharge(Drain* self, int32_t v) noexcept nogil:
    cdef Junction* at = &self.junctions[v]
    cdef int32_t* label = &self.labels[2 * v]
    while True:
        if at.waiting[0] and label[0] < STUCK:
            leave_entry(self, v)
        elif at.waiting[1] and label[1] < STUCK:
            leave_exit(self, v)
        else:
            return


cdef inline void leave_entry(Drain* self, int32_t v) noexcept nogil:
    """Through the vertex, or else back along what flows in. What is left raises the label."""
    cdef Junction* at = &self.junctions[v]
    cdef int32_t* labels = self.labels
    cdef int32_t e, w, far, lowest, label = labels[2 * v]
    cdef int64_t amount
    cdef int64_t* inflow
    if labels[2 * v] >= labels[2 * v + 1]:
        amount = min(at.waiting[0], at.room)
        at.waiting[0] -= amount
        at.waiting[1] += amount
        at.room -= amount
        at.through += amount
        if not at.waiting[0]:
            return
    lowest = labels[2 * v + 1] if at.room else STUCK
    self.work += self.net.rows[v + 1] - self.net.rows[v] + 4
    for e in range(self.net.rows[v], self.net.rows[v + 1]):
        w, inflow = self.net.heads[e], &self.flows[self.net.reverse[e]]
        # An arc without flow reads as stuck, which spares a branch that could not be predicted.
        far = labels[2 * w + 1] | (STUCK & -(inflow[0] == 0))
        if far >= label:
            lowest = min(lowest, far + 1)
            continue
        amount = min(at.waiting[0], inflow[0])
        inflow[0] -= amount
        at.waiting[0] -= amount
        deliver(self, w, 1, amount)
        if not at.waiting[0]:
            return
    labels[2 * v] = lowest if lowest <= 2 * self.net.n else STUCK


cdef inline void leave_exit(Drain* self, int32_t v) noexcept nogil:
    """To the lowest neighbours, first as much as they have room for."""
    cdef Junction* at = &self.junctions[v]
    cdef int32_t* labels = self.labels
    cdef const int32_t* heads = self.net.heads
    cdef Junction* junctions = self.junctions
    cdef int32_t e, w, best, lowest, label = labels[2 * v + 1]
    cdef int64_t amount, least = <int64_t>STUCK << 32  # The lowest label, and in the low half its arc.
    self.work += self.net.rows[v + 1] - self.net.rows[v] + 4
    for e in range(self.net.rows[v], self.net.rows[v + 1]):
        w = heads[e]
        least = min(least, <int64_t>labels[2 * w] << 32 | e)
        amount = (junctions[w].room - junctions[w].waiting[0]) & -<int64_t>(labels[2 * w] < label)
        if amount > 0:
            amount = min(at.waiting[1], amount)
            self.flows[e] += amount
            at.waiting[1] -= amount
            deliver(self, w, 0, amount)
            if not at.waiting[1]:
                return
    best, lowest = <int32_t>least, least >> 32
    if at.through and labels[2 * v] < lowest:
        labels[2 * v + 1], amount = labels[2 * v] + 1, min(at.waiting[1], at.through)
        at.waiting[0] += amount
        at.waiting[1] -= amount
        at.room += amount
        at.through -= amount
    elif lowest < 2 * self.net.n:
        labels[2 * v + 1] = lowest + 1
        self.flows[best] += at.waiting[1]
        deliver(self, self.net.heads[best], 0, at.waiting[1])
        at.waiting[1] = 0
    else:
        labels[2 * v + 1] = STUCK


cdef void withdraw(Drain* self) noexcept nogil:
    """Take back what did not arrive, to free the capacity that it used. Cycles may leave some of it."""
    cdef const Net* net = self.net
    cdef Junction* at
    cdef int32_t v, e
    cdef int64_t amount, deadline = self.work + 16 * (<int64_t>net.n + net.arcs)
    self.first = self.last = 0
    for v in range(net.n):
        self.marks[v] &= ~QUEUED
        if self.junctions[v].waiting[0] or self.junctions[v].waiting[1]:
            enqueue(self, v)
    while self.first != self.last and self.work < deadline:
        v = dequeue(self)
        at = &self.junctions[v]
        at.room += at.waiting[1]
        at.through -= at.waiting[1]
        at.waiting[0], at.waiting[1] = at.waiting[0] + at.waiting[1], 0
        self.work += net.rows[v + 1] - net.rows[v] + 4
        for e in range(net.rows[v], net.rows[v + 1]):
            amount = min(at.waiting[0], self.flows[net.reverse[e]])
            if amount:
                self.flows[net.reverse[e]] -= amount
                at.waiting[0] -= amount
                deliver(self, net.heads[e], 1, amount)
        self.supplies[v] -= at.waiting[0]
        at.waiting[0] = 0
