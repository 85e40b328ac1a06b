"""George's nested dissection, of a range of positions.

It departs from the usual scheme, which turns to minimum degree at a fixed size. A piece's columns cost the
same however the rest is ordered, given the separators around it. So each piece keeps the cheaper of its
dissection and its greedy orders, by their true cost, and pieces can be ordered on any thread.
"""

# `tuning.py` says what each field means.
cdef struct Effort:
    Recipe recipe
    int32_t leaf
    int32_t rules
    double rivalry
    double halo_share
    int32_t searches

cdef struct Dissector:
    Layout* layout
    const Effort* effort
    const Effort* pilot  # the effort of the dissections that compare cuts

# A range of positions that no edge joins to another that is still to be ordered.
cdef struct Part:
    int32_t start
    int32_t stop
    bint connected
    uint64_t seed

# What a part's order costs, and what it would with the greedy orders that were last tried within it.
cdef struct PartCost:
    FactorCost best
    FactorCost greedy

# The parts that a separator leaves, and the cost of its own columns.
cdef struct Division:
    Part* parts
    int32_t count
    FactorCost cost


cdef int dissect(Workspace space, Dissector self, Part part, PartCost* cost) except -1 nogil:
    cdef Mark mark = space.top
    cdef HaloGraph piece
    cdef const int8_t* labels
    extract(space, self.layout, part.start, part.stop, &piece)
    cost[0] = PartCost(FactorCost(INFINITY, INFINITY), FactorCost(0, 0))
    cdef bint is_leaf = piece.graph.n <= self.effort.leaf
    if not is_leaf:
        labels = choose_separator(space, self, &piece, part, NULL)
        dissect_around(space, self, &piece, labels, part.seed, cost)
    if is_leaf or (part.connected and greedy_may_win(self.effort, cost)):
        try_greedy_orders(space, self, &piece, cost)
    space.release(mark)
    return 0


cdef int dissect_around(
    Workspace space, Dissector self, const HaloGraph* piece, const int8_t* labels, uint64_t seed,
    PartCost* cost,
) except -1 nogil:
    cdef Mark mark = space.top
    cdef Division division
    cdef PartCost below
    cdef int32_t k
    divide(space, self.layout, piece, labels, self.effort.leaf, seed, &division)
    cost[0] = PartCost(division.cost, division.cost)
    for k in range(division.count):
        dissect(space, self, division.parts[k], &below)
        cost[0] = PartCost(add_costs(cost.best, below.best), add_costs(cost.greedy, below.greedy))
    space.release(mark)
    return 0


cdef const int8_t* choose_separator(
    Workspace space, Dissector self, const HaloGraph* piece, Part part, const int8_t* offered
) except NULL nogil:
    """The labels of the bisector's cut, or of the cheapest among several and the one that is `offered`."""
    if not part.connected:
        return <int8_t*>take_filled(space, piece.graph.n, 1, 0)
    cdef const Effort* effort = self.effort
    cdef int32_t balances = BALANCES if effort.searches > 1 else 1
    cdef int32_t count = effort.searches * balances, k, balance
    cdef Cut* cuts = <Cut*>take_filled(space, count + 1, sizeof(Cut), 0)
    cdef Cut* cut
    cdef CsrGraph graph
    space.random = ~part.seed
    for k in range(effort.searches):
        graph_to_cut(space, piece, effort.halo_share * HALO_FACTORS[k % 3], &graph)
        for balance in range(balances):
            cut = &cuts[k * balances + balance]
            cut.labels = take_bytes(space, graph.n)
            cut.max_side = <int64_t>(SIDE_SHARES[balance] * graph.total_size)
            cut.ratio_cut = RATIO_STRENGTHS[balance] / graph.total_size / graph.total_size
        find_cuts(space, &graph, &effort.recipe, &cuts[k * balances], balances)
    cuts[count].labels = <int8_t*>offered
    count += offered != NULL
    return cuts[cheapest_cut(space, self, piece, cuts, count, part.seed) if count > 1 else 0].labels


cdef int graph_to_cut(
    Workspace space, const HaloGraph* piece, double halo_share, CsrGraph* graph
) except -1 nogil:
    """The piece with sizes. A halo row fills its neighbours' columns, so they share `halo_share` for it."""
    graph[0] = piece.graph
    cdef int64_t* sizes = take_amounts(space, graph.n)
    cdef int32_t* halo_degrees = <int32_t*>take_filled(space, piece.halo, 4, 0)
    cdef int32_t v, e, h
    cdef double halo_rows
    for e in range(piece.halo_indptr[graph.n]):
        halo_degrees[piece.halo_indices[e] - graph.n] += 1
    for v in range(graph.n):
        halo_rows = 0
        for e in range(piece.halo_indptr[v], piece.halo_indptr[v + 1]):
            h = piece.halo_indices[e]
            halo_rows += graph.costs[h] / <double>halo_degrees[h - graph.n]
        halo_rows = min(halo_share * halo_rows, MOST_HALO * graph.costs[v])
        sizes[v] = <int64_t>(ROW_SIZE * (graph.costs[v] + halo_rows))
        graph.total_size += sizes[v]
    graph.sizes = sizes
    return 0


cdef int32_t cheapest_cut(
    Workspace space, Dissector self, const HaloGraph* piece, const Cut* cuts, int32_t count, uint64_t seed
) except -1 nogil:
    """The cut around which the pilot's dissection costs least."""
    cdef int32_t best = 0, k, j
    cdef double least = INFINITY
    cdef PartCost cost
    self.effort = self.pilot
    for k in range(count):
        for j in range(k):
            if memcmp(cuts[j].labels, cuts[k].labels, piece.graph.n) == 0:
                break
        else:
            dissect_around(space, self, piece, cuts[k].labels, seed, &cost)
            if objective(cost.best) < least:
                best, least = k, objective(cost.best)
    return best


cdef int divide(
    Workspace space, Layout* layout, const HaloGraph* piece, const int8_t* labels, int32_t bundle,
    uint64_t seed, Division* division,
) except -1 nogil:
    """Put the separator last, in its final order. Small components share parts of up to `bundle` vertices."""
    cdef Split split
    cdef int32_t first = 0, end, start, stop
    split_piece(space, piece, labels, &split)
    arrange(layout, piece, split.sequence)
    division[0] = Division(<Part*>space.take(split.components, sizeof(Part)), 0, split.cost)
    for end in range(1, split.components + 1):
        if end == split.components or split.ends[end + 1] - split.ends[first] > bundle:
            start, stop = piece.start + split.ends[first], piece.start + split.ends[end]
            division.parts[division.count] = Part(start, stop, end - first == 1, random_bits(&seed))
            division.count += 1
            first = end
    return 0


cdef bint greedy_may_win(const Effort* effort, const PartCost* cost) noexcept nogil:
    """A greedy order only falls further behind as pieces grow. Once it is far behind, it is not tried."""
    return objective(cost.greedy) < effort.rivalry * objective(cost.best)


cdef int try_greedy_orders(
    Workspace space, Dissector self, const HaloGraph* piece, PartCost* cost
) except -1 nogil:
    """Order the piece greedily, if that costs less than the order that it has."""
    cdef int32_t* sequence = take_indices(space, piece.graph.n)
    cdef FactorCost greedy
    cdef int32_t rule
    for rule in range(self.effort.rules):
        greedy = FactorCost(0, 0)
        order_greedily(space, piece, 0, rule, sequence, &greedy)
        if rule == 0 or objective(greedy) < objective(cost.greedy):
            cost.greedy = greedy
        if objective(greedy) < objective(cost.best):
            cost.best = greedy
            arrange(self.layout, piece, sequence)
        if not greedy_may_win(self.effort, cost):
            break
    return 0


cdef inline double objective(FactorCost cost) noexcept nogil:
    """One percent of the nonzeros counts as much as four of the flops."""
    return cost.nonzeros * sqrt(sqrt(cost.flops))


cdef inline FactorCost add_costs(FactorCost first, FactorCost second) noexcept nogil:
    return FactorCost(first.nonzeros + second.nonzeros, first.flops + second.flops)
