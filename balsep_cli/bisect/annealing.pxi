"""Simulated annealing of the local move, with linear cooling.

The balance is not enforced. It is an augmented Lagrangian: each side's size has a multiplier, which rises
with its overload. The lightest balanced cut that is met is kept.
"""

# `recipe.py` says what each field means.
cdef struct Schedule:
    int64_t steps
    int32_t stages
    double hot, cold, stiffness, tracking, seeding

# Quantiles of the exponential distribution, which spare each step a logarithm.
cdef float[4096] THRESHOLDS
THRESHOLDS[:] = [-log((k + 0.5) / 4096) for k in range(4096)]


cdef inline bint accepts(Mover* self, double rise, double temperature) noexcept nogil:
    """The Metropolis rule: true with probability exp(-rise / temperature)."""
    return rise <= 0 or rise < temperature * THRESHOLDS[random_bits(&self.random) >> 52]


cdef void cool(Mover* self, Schedule schedule, const int32_t* stop) noexcept nogil:
    cdef Cut* cut = &self.cut
    cdef const int64_t* costs = self.graph.costs
    cdef const int64_t* sizes = self.graph.sizes
    cdef int64_t lightest = cut.weight, _step
    cdef int32_t v, s, stage, seeding = <int32_t>(256 * schedule.seeding)
    # The high half picks the vertex, the lowest bit the side, and the next seven the kind of move.
    cdef uint64_t bits
    cdef double temperature, rise, stiffness = schedule.stiffness
    cdef double[2] base = [0, 0]
    cdef double[2] multiplier = [0, 0]
    for stage in range(schedule.stages):
        temperature = schedule.hot + (schedule.cold - schedule.hot) * stage / (schedule.stages - 1)
        if stop_requested(stop):
            break
        for s in range(2):
            base[s] += schedule.tracking * (multiplier[s] - base[s])
        for _step in range(schedule.steps // schedule.stages + 1):
            bits = random_bits(&self.random)
            if <int32_t>(bits & 0xFE) < seeding or self.count == 0:
                v = scale_bits(bits, self.graph.n)
                s = cut.labels[v]
                if s == SEPARATOR or not accepts(self, costs[v] - multiplier[s] * sizes[v], temperature):
                    continue
                move_to_separator(self, v, False)
            else:
                v, s = self.members[scale_bits(bits, self.count)], bits & 1
                rise = <int64_t>self.pulled_cost[2 * v + 1 - s] - costs[v]
                rise -= multiplier[1 - s] * <int64_t>self.pulled_size[2 * v + 1 - s]
                if multiplier[s] > 0:
                    rise += (multiplier[s] + 0.5 * stiffness * sizes[v]) * sizes[v]
                if not accepts(self, rise, temperature):
                    continue
                move_to_side(self, v, s, True, False)
            for s in range(2):
                multiplier[s] = max(0.0, base[s] + stiffness * (cut.side_size[s] - cut.max_side))
            if cut.weight <= lightest and is_balanced(cut):
                lightest = cut.weight
                keep_moves(self)
    undo_moves(self)
    if CHECKED:
        check_mover(self)
