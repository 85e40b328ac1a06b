"""Simulated annealing of the local move."""

from libc.math cimport log
from libc.stdint cimport int32_t, int64_t, uint64_t

from balsep_cli.solver.bisect._level cimport SEPARATOR, Cut, Level, is_balanced
from balsep_cli.solver.bisect._mover cimport Mover, enter, keep, load, move, undo
from balsep_cli.solver.bisect._random cimport random_bits
from balsep_cli.solver.bisect._views cimport view_cut, view_problem
from balsep_cli.solver.bisect._workspace cimport Workspace, stop_requested

# Temperature steps of one run.
cdef int STAGES = 1000

cdef float[4096] THRESHOLDS
THRESHOLDS[:] = [-log((k + 0.5) / 4096) for k in range(4096)]


def anneal(
    Workspace space, problem, labels, int64_t steps, double hot, double cold, double stiffness, double seeding
):
    cdef Level graph
    cdef Cut cut
    cdef Mover mover
    view_problem(&graph, problem)
    view_cut(&cut, &graph, labels, problem.max_side)
    with nogil:
        load(space, &mover, &graph, &cut, True)
        cool(&mover, steps, hot, cold, stiffness, <int32_t>(256 * seeding), space.stop)


cdef inline bint accepts(Mover* self, double rise, double temperature) noexcept nogil:
    """True with probability exp(-rise / temperature), by a table of exponential quantiles."""
    return rise <= 0 or rise < temperature * THRESHOLDS[random_bits(&self.random) >> 52]


cdef void cool(
    Mover* self, int64_t steps, double hot, double cold, double stiffness, int32_t seeding,
    const int32_t* stop,
) noexcept nogil:
    """The balance is an augmented Lagrangian: a side's size has a price, which follows its overload."""
    cdef Cut* cut = &self.cut
    cdef const int64_t* costs = self.level.costs
    cdef const int64_t* sizes = self.level.sizes
    cdef int64_t lightest = cut.weight, _step
    cdef int32_t v, s, stage
    cdef uint64_t bits
    cdef double temperature, rise
    cdef double base[2]
    cdef double price[2]
    base[0] = base[1] = price[0] = price[1] = 0
    for stage in range(STAGES):
        temperature = hot + (cold - hot) * stage / (STAGES - 1)
        if stop_requested(stop):
            break
        for s in range(2):
            base[s] += 0.05 * (price[s] - base[s])
        for _step in range(steps // STAGES + 1):
            bits = random_bits(&self.random)
            if <int32_t>(bits & 0xFE) < seeding or self.count == 0:
                v = ((bits >> 32) * <uint64_t>self.level.n) >> 32
                s = cut.labels[v]
                if s == SEPARATOR or not accepts(self, costs[v] - price[s] * sizes[v], temperature):
                    continue
                enter(self, v, False)
            else:
                v, s = self.members[((bits >> 32) * <uint64_t>self.count) >> 32], bits & 1
                rise = <int64_t>self.pull[2 * v + 1 - s] - costs[v]
                rise -= price[1 - s] * <int64_t>self.pull_size[2 * v + 1 - s]
                if price[s] > 0:
                    rise += (price[s] + 0.5 * stiffness * sizes[v]) * sizes[v]
                if not accepts(self, rise, temperature):
                    continue
                move(self, v, s, True, False)
            for s in range(2):
                price[s] = max(0.0, base[s] + stiffness * (cut.side[s] - cut.max_side))
            if cut.weight <= lightest and is_balanced(cut):
                lightest = cut.weight
                keep(self)
    undo(self)
