"""Look for a price at which the flow inequality closes a state. docs/branching.md has the argument."""

from libc.stdint cimport int8_t, int32_t, int64_t
from libc.string cimport memset

from balsep_cli.proof._flows cimport flow_value
from balsep_cli.solver.bisect._workspace cimport Workspace, take_amounts, take_bytes
from balsep_cli.solver.branch._drain cimport STUCK, drain, load, take_drain, withdraw
from balsep_cli.solver.branch._state cimport CUT, FREE, KEPT, Net

# The cut around a side is seldom the cheapest. While there are kept paths to branch on, no flow is run
# unless this share of that cut could close the state.
cdef double RIM_SHARE = 0.7

# What a state's sides hold, and the free vertices around each.
cdef struct Survey:
    int64_t sizes[2]
    int64_t shares[2]
    Cut rims[2]
    Cut removed
    int64_t all_shares
    bint is_undecided
    bint has_kept


cdef int take_bounder(Workspace space, Bounder* self, const Net* net) except -1 nogil:
    self.net, self.gains = net, take_amounts(space, net.n)
    self.inside_wide, self.between = take_bytes(space, net.n), take_bytes(space, net.n)
    return take_drain(space, &self.drain, net, take_amounts(space, net.arcs))


cdef int closes(Workspace space, Bounder* self, const int8_t* state, bint resumes) except -1 nogil:
    """Raise the price while the minimum cut's side is too large. A cut that is balanced may be a new best.

    If it `resumes`, the last wide cut agrees with this state too, and the last flow goes on.
    """
    cdef Survey seen = survey(self, state)
    cdef bint has_turned = False
    cdef int32_t v
    cdef Cut cut
    self.price, self.slack = 0, self.limit - seen.removed.cost
    if self.slack < 0 or max(seen.sizes[0], seen.sizes[1]) > self.net.max_size:
        return True
    if not (resumes and seen.is_undecided):
        start_from_rims(self, state, &seen)
    while True:
        self.price = closing_price(self, self.wide)
        self.narrow, self.is_tight = Cut(seen.rims[self.side].cost, seen.shares[self.side]), False
        cut = self.narrow
        if seen.has_kept:
            cut.cost = <int64_t>(RIM_SHARE * cut.cost)
        if self.price and worth(self, cut) <= self.slack:
            for v in range(self.net.n):
                self.between[v] = self.inside_wide[v] and state[v] > CUT
            return False
        if flow_closes(space, self, state, True):
            return True
        cut = minimum_cut(self, state)
        if keep_if_lighter(self, state, seen.removed.cost + cut.cost):
            self.slack = self.limit - seen.removed.cost
            if self.slack < 0:
                self.price = 0
                return True
        elif closing_price(self, cut) > self.price:
            self.wide = cut
            for v in range(self.net.n):
                self.inside_wide[v] = self.drain.labels[2 * v] < STUCK
        elif not self.price and not has_turned:
            turn(self, state, cut.cost)
            has_turned = True
        else:
            self.narrow, self.is_tight = cut, True
            for v in range(self.net.n):
                self.between[v] = self.inside_wide[v] and state[v] > CUT and self.drain.labels[2 * v] == STUCK
            return False


cdef void start_from_rims(Bounder* self, const int8_t* state, const Survey* seen) noexcept nogil:
    """Limit the side with the dearer rim. The other's rim is then a cut that leaves it nearly everything."""
    cdef int32_t v
    cdef int8_t other = seen.rims[0].cost > seen.rims[1].cost
    if seen.rims[0].cost == seen.rims[1].cost:
        other = seen.shares[0] >= seen.shares[1]
    self.side = 1 - other
    self.wide = Cut(seen.rims[other].cost, seen.all_shares - seen.removed.shares)
    self.wide.shares -= seen.shares[other] + seen.rims[other].shares
    for v in range(self.net.n):
        self.inside_wide[v] = state[v] != other and not self.between[v] >> other & 1


cdef void turn(Bounder* self, const int8_t* state, int64_t cost) noexcept nogil:
    """The minimum cut's side fits, so it is the other side that is too large."""
    cdef int32_t v
    self.wide = Cut(cost, 0)
    for v in range(self.net.n):
        self.inside_wide[v] = part_of(self, state, v) == 1 - self.side
        self.wide.shares += self.inside_wide[v] * self.net.shares[v]
    self.side = 1 - self.side


cdef int64_t least_gap(Workspace space, Bounder* self, const int8_t* state) except? -1 nogil:
    """After `closes` has failed: what the bound lacks near its best price, whose flow is left in place."""
    cdef int32_t v, _step
    cdef Cut cut
    cdef int64_t gap = 0
    for _step in range(3):
        self.price = 0
        if self.wide.shares > self.narrow.shares and self.narrow.cost > self.wide.cost:
            self.price = (self.narrow.cost - self.wide.cost) // (self.wide.shares - self.narrow.shares)
        self.price = min(self.price, self.net.max_price)
        if flow_closes(space, self, state, False):
            return -1
        cut = minimum_cut(self, state)
        gap = self.slack + self.price * self.net.max_shares - self.drain.value
        if min(worth(self, self.wide), worth(self, self.narrow)) - worth(self, cut) <= gap // 8:
            break
        if cut.shares > self.net.max_shares:
            self.wide = cut
            for v in range(self.net.n):
                self.between[v] &= self.drain.labels[2 * v + 1] < STUCK
        else:
            self.narrow = cut
            for v in range(self.net.n):
                self.between[v] &= self.drain.labels[2 * v] == STUCK
    withdraw(&self.drain)
    return gap


cdef Survey survey(Bounder* self, const int8_t* state) noexcept nogil:
    """Bit s of `between` is left set for the rim of side s."""
    cdef const Net* net = self.net
    cdef Survey seen
    cdef int32_t v, w, e
    cdef int8_t side
    memset(&seen, 0, sizeof(Survey))
    memset(self.between, 0, net.n)
    for v in range(net.n):
        side = state[v]
        seen.all_shares += net.shares[v]
        seen.is_undecided |= side > CUT
        seen.has_kept |= side == KEPT
        if side == CUT:
            seen.removed.cost += net.capacities[v]
            seen.removed.shares += net.shares[v]
        elif side < CUT:
            seen.sizes[side] += self.net.sizes[v]
            seen.shares[side] += net.shares[v]
            for e in range(net.rows[v], net.rows[v + 1]):
                w = net.heads[e]
                if state[w] == FREE and not self.between[w] >> side & 1:
                    self.between[w] |= 1 << side
                    seen.rims[side].cost += net.capacities[w]
                    seen.rims[side].shares += net.shares[w]
    self.drain.work += net.n
    return seen


cdef inline int64_t worth(Bounder* self, Cut cut) noexcept nogil:
    """No flow at the present price proves more than this."""
    return cut.cost + self.price * (cut.shares - self.net.max_shares)


cdef inline int64_t closing_price(Bounder* self, Cut cut) noexcept nogil:
    """The least price at which this cut would not keep the state open."""
    if cut.cost > self.slack or cut.shares <= self.net.max_shares:
        return 0
    return min((self.slack - cut.cost) // (cut.shares - self.net.max_shares) + 1, self.net.max_price)


cdef int flow_closes(Workspace space, Bounder* self, const int8_t* state, bint gives_up) except -1 nogil:
    cdef int64_t enough = self.slack + self.price * self.net.max_shares
    load(&self.drain, state, self.net.capacities, self.side, self.price)
    drain(space, &self.drain, enough, gives_up)
    if self.drain.value > enough:
        audit(self, state, self.net.capacities, 0)
    return self.drain.value > enough


cdef int audit(Bounder* self, const int8_t* state, const int64_t* capacities, int64_t paid) except -1 nogil:
    """Have the checker's own code confirm that the flow, with what the sets pay, closes the state."""
    cdef const Net* net = self.net
    cdef int64_t value = flow_value(
        net.n, net.rows, net.heads, state, capacities, net.shares, self.side, self.price, self.drain.flows,
        self.gains,
    )
    self.drain.work += net.arcs // 2
    if value < 0 or value + paid <= self.slack + self.price * net.max_shares:
        with gil:
            raise RuntimeError("a bug in balsep: a flow of the branching tree failed its check")
    return 0


cdef inline int8_t part_of(Bounder* self, const int8_t* state, int32_t v) noexcept nogil:
    """The vertex's part in the flow's cut."""
    if state[v] == CUT or (state[v] == FREE and not self.net.capacities[v]):
        return CUT
    if self.drain.labels[2 * v] < STUCK:
        return self.side
    return CUT if self.drain.labels[2 * v + 1] < STUCK else 1 - self.side


cdef Cut minimum_cut(Bounder* self, const int8_t* state) noexcept nogil:
    cdef Cut cut = Cut(0, 0)
    cdef int32_t v
    for v in range(self.net.n):
        if self.drain.labels[2 * v] < STUCK:
            cut.shares += self.net.shares[v]
        elif self.drain.labels[2 * v + 1] < STUCK and state[v] == FREE:
            cut.cost += self.net.capacities[v]
    self.drain.work += self.net.n
    return cut


cdef bint keep_if_lighter(Bounder* self, const int8_t* state, int64_t cost) noexcept nogil:
    cdef int64_t[3] sizes = [0, 0, 0]
    cdef int32_t v
    if cost >= self.best:
        return False
    for v in range(self.net.n):
        sizes[part_of(self, state, v)] += self.net.sizes[v]
    if max(sizes[0], sizes[1]) > self.net.max_size:
        return False
    for v in range(self.net.n):
        self.best_labels[v] = part_of(self, state, v)
    self.best, self.limit = cost, min(self.limit, cost - self.net.step)
    return True
