"""Simulated annealing of one side. The side alone is the state, and the partition follows from it.

A vertex is *covered* by each vertex of the chosen side that it is or touches. The covered vertices outside
that side are the separator, and the uncovered ones are the other side. A move flips one vertex into or out of
the chosen side, so no move leaves a needless vertex in the separator, and none is spent on removing one.

The balance is not enforced. It is an augmented Lagrangian: each side's size has a price, which rises with its
overload. A vertex that costs less than its price in the other side is *dropped*: it covers itself.
"""

# `annealing.py` says what each field means.
cdef struct Schedule:
    int64_t work
    double hot, cold, stiffness, tracking, repair

# A move must beat the Metropolis rule by this many temperatures. Without that, every free move would be made
# in every sweep, and the sweeps would go in circles.
cdef float LAG = 0.1

# Work is counted in vertices tried and arcs read. A flip takes a little more, and passing a sleeper far less.
cdef enum:
    FLIP_WORK = 8
    SLEEPERS_PER_WORK = 256

cdef struct Amount:
    int64_t cost, size

cdef struct Cover:
    int32_t count
    # The exclusive or of the covering vertices, which names the only one. A drop counts as the vertex n.
    int32_t by

cdef enum:
    CHOSEN = 0
    OTHER = 1

cdef struct Annealer:
    CsrGraph graph
    int64_t max_side, weight, work
    int64_t side_size[2]
    # Each side's pressure is a base plus `stiffness` times its overload. Its price is that, or else 0.
    double base[2]
    double pressure[2]
    double price[2]
    double stiffness
    Cover* covers
    # What a vertex's flip would cover or uncover, itself included. The entry n takes the updates for drops.
    Amount* swings
    int8_t* is_chosen
    int8_t* is_dropped
    # Sweeps pass over the vertices that are far from the separator, until a flip beside them wakes them.
    int8_t* is_awake
    # The best state, with the bit 1 for chosen and 2 for dropped. The vertices in `changed` have left it.
    int8_t* in_best
    int8_t* is_changed
    int32_t* changed
    int32_t changes
    double best
    uint64_t random


def anneal_side(Workspace space, problem, const int8_t[::1] labels, int32_t side, schedule):
    cdef Schedule cooling = vars(schedule)
    cdef Annealer annealer
    annealer.graph, annealer.max_side = view_problem(problem), problem.max_side
    cdef int32_t n = annealer.graph.n
    if not 0 < n == labels.shape[0]:
        raise ValueError("the labels do not match the graph")
    result = np.empty(n, np.int8)
    cdef int8_t[::1] best = result
    with nogil:
        take_annealer(space, &annealer, &labels[0], side)
        cool(&annealer, cooling, space.stop)
        if CHECKED:
            check_annealer(&annealer)
        write_best(&annealer, &best[0], side)
    return result


cdef int take_annealer(Workspace space, Annealer* self, const int8_t* labels, int32_t side) except -1 nogil:
    cdef int32_t n = self.graph.n, v, u
    self.covers = <Cover*>take_filled(space, n, sizeof(Cover), 0)
    self.swings = <Amount*>take_filled(space, n + 1, sizeof(Amount), 0)
    self.is_chosen, self.is_awake = take_bytes(space, n), take_bytes(space, n)
    self.is_dropped = <int8_t*>take_filled(space, n, 1, 0)
    self.in_best, self.is_changed = take_bytes(space, n), <int8_t*>take_filled(space, n, 1, 0)
    self.changed, self.changes, self.best = take_indices(space, n + 1), 0, INFINITY
    self.random = space.random
    self.weight = self.work = self.side_size[CHOSEN] = self.side_size[OTHER] = 0
    for v in range(n):
        self.in_best[v] = self.is_chosen[v] = labels[v] == side
    for v in range(n):
        self.covers[v] = Cover(self.is_chosen[v], only_if(self.is_chosen[v], v))
        for u in self.graph.indices[self.graph.indptr[v]:self.graph.indptr[v + 1]]:
            self.covers[v].count += self.is_chosen[u]
            self.covers[v].by ^= only_if(self.is_chosen[u], u)
        self.is_awake[v] = is_near_separator(self, v)
        if self.covers[v].count == 0:
            self.side_size[OTHER] += self.graph.sizes[v]
            add_to_neighbourhood(self, v, 1)
        elif self.covers[v].count == 1:
            add_to_swing(self, self.covers[v].by, v, 1)
        self.side_size[CHOSEN] += only_if(self.is_chosen[v], self.graph.sizes[v])
        self.weight += only_if(self.covers[v].count > 0 and not self.is_chosen[v], self.graph.costs[v])
    self.work = 0
    return 0


cdef void cool(Annealer* self, Schedule schedule, const int32_t* stop) noexcept nogil:
    """The temperature falls by equal factors with the work that is done, until `work` is spent."""
    cdef int32_t n = self.graph.n, visits, s, next_woken = random_below(&self.random, n), count
    cdef double done = 0, step, temperature
    self.stiffness, self.base[CHOSEN], self.base[OTHER] = schedule.stiffness, 0, 0
    set_prices(self)
    while done < 1 and not stop_requested(stop):
        temperature = schedule.hot * pow(schedule.cold / schedule.hot, done)
        visits = sweep(self, temperature, schedule.repair, stop)
        # A side may also gain from a vertex that is far from it, so all get their turn.
        count = min(visits // 2 + 1, n - next_woken)
        memset(self.is_awake + next_woken, True, count)
        next_woken = (next_woken + count) % n
        self.work += visits + n // SLEEPERS_PER_WORK + 1
        step = self.work / <double>schedule.work - done
        done += step
        for s in range(2):
            self.base[s] += min(schedule.tracking * step, 0.5) * (self.price[s] - self.base[s])
        set_prices(self)


cdef int32_t sweep(Annealer* self, float temperature, double repair, const int32_t* stop) noexcept nogil:
    """Try each vertex that is awake, by the Metropolis rule. Returns their number."""
    cdef int32_t n = self.graph.n, v = next_awake(self, 0), visits = 0
    cdef double cost, size, sign, rise, per_square = 0.5 / self.stiffness
    while v < n:
        visits += 1
        cost, size = self.graph.costs[v], self.graph.sizes[v]
        if self.is_dropped[v] != (cost < self.price[OTHER] * size):
            toggle_drop(self, v)
            settle(self, v, repair)
        sign = 1 - 2 * self.is_chosen[v]
        rise = square_rise(self, CHOSEN, sign * size) + square_rise(self, OTHER, -sign * self.swings[v].size)
        rise = per_square * rise + sign * (self.swings[v].cost - cost)
        if rise < temperature * (random_exponential(&self.random) - LAG):
            flip(self, v)
            settle(self, v, repair)
            if stop_requested(stop):
                break
        self.is_awake[v] = is_near_separator(self, v)
        v = next_awake(self, v + 1)
    return visits


cdef inline double square_rise(const Annealer* self, int32_t s, double growth) noexcept nogil:
    """The change in a price's square as its side grows. Its penalty is that square over 2 `stiffness`."""
    cdef double after = max(0.0, self.pressure[s] + self.stiffness * growth)
    return (after - self.price[s]) * (after + self.price[s])


cdef inline int32_t next_awake(const Annealer* self, int32_t start) noexcept nogil:
    if start == self.graph.n or self.is_awake[start]:
        return start
    cdef int8_t* found = <int8_t*>memchr(self.is_awake + start, True, self.graph.n - start)
    return found - self.is_awake if found else self.graph.n


cdef inline bint is_near_separator(const Annealer* self, int32_t v) noexcept nogil:
    """Whether v is in the separator, or beside it in the chosen side."""
    return (self.covers[v].count > 0) & (self.covers[v].count - self.is_dropped[v] <= degree(&self.graph, v))


cdef inline void flip(Annealer* self, int32_t v) noexcept nogil:
    """The vertices that v would cover are those that it then covers alone, so its swing stays."""
    cdef Amount swing = self.swings[v]
    cdef int32_t u, sign = 1 - 2 * self.is_chosen[v]
    self.is_chosen[v] ^= 1
    self.side_size[CHOSEN] += sign * self.graph.sizes[v]
    self.weight -= sign * self.graph.costs[v]
    change_cover(self, v, v, sign)
    for u in self.graph.indices[self.graph.indptr[v]:self.graph.indptr[v + 1]]:
        change_cover(self, u, v, sign)
        self.is_awake[u] = True
    self.swings[v] = swing
    self.work += FLIP_WORK + degree(&self.graph, v)


cdef inline void toggle_drop(Annealer* self, int32_t v) noexcept nogil:
    change_cover(self, v, self.graph.n, 1 - 2 * self.is_dropped[v])
    self.is_dropped[v] ^= 1


cdef inline void change_cover(Annealer* self, int32_t u, int32_t v, int32_t sign) noexcept nogil:
    """Let v cover u if the sign is 1, and no longer if it is -1."""
    cdef Cover* cover = &self.covers[u]
    cdef int32_t others = cover.count - (sign < 0)
    if others == 0:
        self.side_size[OTHER] -= sign * self.graph.sizes[u]
        self.weight += sign * self.graph.costs[u]
        add_to_neighbourhood(self, u, -sign)
    elif others == 1:
        add_to_swing(self, cover.by ^ only_if(sign < 0, v), u, -sign)
    cover.count += sign
    cover.by ^= v


cdef inline void add_to_neighbourhood(Annealer* self, int32_t u, int32_t sign) noexcept nogil:
    cdef Amount* swings = self.swings
    cdef int64_t cost = sign * self.graph.costs[u], size = sign * self.graph.sizes[u]
    cdef int32_t w
    add_to_swing(self, u, u, sign)
    for w in self.graph.indices[self.graph.indptr[u]:self.graph.indptr[u + 1]]:
        swings[w].cost += cost
        swings[w].size += size
    self.work += degree(&self.graph, u) // 2


cdef inline void add_to_swing(Annealer* self, int32_t v, int32_t u, int32_t sign) noexcept nogil:
    self.swings[v].cost += sign * self.graph.costs[u]
    self.swings[v].size += sign * self.graph.sizes[u]


cdef inline void set_prices(Annealer* self) noexcept nogil:
    cdef int32_t s
    for s in range(2):
        self.pressure[s] = self.base[s] + self.stiffness * (self.side_size[s] - self.max_side)
        self.price[s] = max(0.0, self.pressure[s])


cdef inline void settle(Annealer* self, int32_t v, double repair) noexcept nogil:
    """After a change to v, renew the prices, and keep the state if it is the best so far."""
    set_prices(self)
    self.changed[self.changes] = v
    self.changes += not self.is_changed[v]
    self.is_changed[v] = True
    cdef int32_t larger = self.side_size[OTHER] > self.side_size[CHOSEN]
    cdef int64_t overload = max(0, self.side_size[larger] - self.max_side)
    cdef double score = self.weight + (repair + self.price[larger]) * overload
    if score <= self.best:
        self.best = score
        while self.changes:
            self.changes -= 1
            v = self.changed[self.changes]
            self.in_best[v], self.is_changed[v] = self.is_chosen[v] + 2 * self.is_dropped[v], False


cdef void write_best(const Annealer* self, int8_t* labels, int32_t side) noexcept nogil:
    cdef int32_t v, u
    for v in range(self.graph.n):
        labels[v] = side if self.in_best[v] & 1 else SEPARATOR if self.in_best[v] else 1 - side
    for v in range(self.graph.n):
        if labels[v] == side:
            for u in self.graph.indices[self.graph.indptr[v]:self.graph.indptr[v + 1]]:
                labels[u] = side if labels[u] == side else SEPARATOR


cdef void check_annealer(const Annealer* self) noexcept nogil:
    """The totals and the swings, found anew from the covers."""
    cdef int64_t weight = 0, other = 0, swing
    cdef int32_t v, u, count
    for v in range(self.graph.n):
        count = self.is_chosen[v] + self.is_dropped[v]
        swing = only_if(self.covers[v].count == self.is_chosen[v], self.graph.costs[v])
        for u in self.graph.indices[self.graph.indptr[v]:self.graph.indptr[v + 1]]:
            count += self.is_chosen[u]
            swing += only_if(self.covers[u].count == self.is_chosen[v], self.graph.costs[u])
        require(count == self.covers[v].count, "the covers are up to date")
        require(swing == self.swings[v].cost, "the swings are up to date")
        weight += only_if(count > 0 and not self.is_chosen[v], self.graph.costs[v])
        other += only_if(count == 0, self.graph.sizes[v])
    require(weight == self.weight and other == self.side_size[OTHER], "the totals are up to date")
