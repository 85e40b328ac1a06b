"""George's nested dissection, of a range of positions.

It departs from the usual scheme, which turns to minimum degree at a fixed size. A piece's columns cost the
same however the rest is ordered, given the separators around it. So each piece keeps the cheaper of its
dissection and its greedy orders, by their true cost, and pieces can be ordered on any thread.
"""

# `tuning.py` says what each field means.
cdef struct Effort:
    Recipe recipe
    Recipe top_recipe
    int32_t leaf
    double rivalry
    double root_rivalry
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

# What a part's order costs, and what it would with the orders that each greedy rule last gave within it.
# Those were of so many `pieces`.
cdef struct PartCost:
    FactorCost best
    FactorCost[2] greedy
    int32_t pieces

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
    if piece.graph.n <= self.effort.leaf:
        cost.best = UNORDERED
        try_greedy_order(space, self.layout, &piece, LEAST_FILL, cost)
        try_greedy_order(space, self.layout, &piece, LEAST_DEGREE, cost)
    else:
        labels = choose_separator(space, self, &piece, part, NULL)
        if not (part.connected and settle_greedily(space, self.layout, &piece, labels, cost)):
            dissect_around(space, self, &piece, labels, part.seed, cost)
            if part.connected:
                reconsider(space, self, &piece, cost)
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
    cost[0] = part_cost(division.cost)
    for k in range(division.count):
        dissect(space, self, division.parts[k], &below)
        add_part(cost, &below)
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
    cdef bint is_top = piece.graph.n > TOP_SHARE * self.layout.graph.n
    cdef const Recipe* recipe = &effort.top_recipe if is_top else &effort.recipe
    space.random = ~part.seed
    for k in range(effort.searches):
        graph_to_cut(space, piece, HALO_SHARES[k], &graph)
        for balance in range(balances):
            cut = &cuts[k * balances + balance]
            cut.labels = take_bytes(space, graph.n)
            cut.max_side = <int64_t>(SIDE_SHARES[balance] * graph.total_size)
            cut.ratio_cut = RATIO_STRENGTHS[balance] / graph.total_size / graph.total_size
        find_cuts(space, &graph, recipe, &cuts[k * balances], balances)
    if offered:
        cuts[count].labels = <int8_t*>memcpy(take_bytes(space, graph.n), offered, graph.n)
        count += 1
    for k in range(count):
        free_cliques(&piece.graph, cuts[k].labels)
    return cuts[cheapest_cut(space, self, piece, cuts, count, part.seed) if count > 1 else 0].labels


cdef int graph_to_cut(
    Workspace space, const HaloGraph* piece, double halo_share, CsrGraph* graph
) except -1 nogil:
    """The piece with sizes. A halo row fills its neighbours' columns, so they share a size for it.

    The whole halo counts for `halo_share` of the piece's rows. To cut a clique takes up to half of its rows.
    """
    cdef const int64_t* rows = piece.graph.costs
    cdef int32_t n = piece.graph.n, v, e, h
    cdef int64_t* costs = take_amounts(space, n)
    cdef int64_t* sizes = take_amounts(space, n)
    cdef int32_t* halo_degrees = <int32_t*>take_filled(space, piece.halo, 4, 0)
    cdef double halo_rows
    cdef double scale = halo_share * rows_in(piece, 0, n) / max(rows_in(piece, n, n + piece.halo), 1)
    graph[0] = CsrGraph(n, piece.graph.indptr, piece.graph.indices, costs, sizes, 0)
    for e in range(piece.halo_indptr[n]):
        halo_degrees[piece.halo_indices[e] - n] += 1
    for v in range(n):
        halo_rows = 0
        for e in range(piece.halo_indptr[v], piece.halo_indptr[v + 1]):
            h = piece.halo_indices[e]
            halo_rows += rows[h] / <double>halo_degrees[h - n]
        halo_rows = min(scale * halo_rows, MOST_HALO * rows[v])
        costs[v], sizes[v] = rows[v] or 1 + degree(graph, v) // 2, <int64_t>(ROW_SIZE * (rows[v] + halo_rows))
        graph.total_size += sizes[v]
    return 0


cdef void free_cliques(const CsrGraph* graph, int8_t* labels) noexcept nogil:
    """A clique leaves the separator for the side with more of its rows. Those on the other take its place."""
    cdef int32_t v, u
    cdef int64_t[3] rows
    for v in range(graph.n):
        if labels[v] == SEPARATOR and not graph.costs[v]:
            rows = [0, 0, 0]
            for u in graph.indices[graph.indptr[v]:graph.indptr[v + 1]]:
                rows[labels[u]] += graph.costs[u]
            labels[v] = rows[1] > rows[0]
            for u in graph.indices[graph.indptr[v]:graph.indptr[v + 1]]:
                if labels[u] != labels[v]:
                    labels[u] = SEPARATOR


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
            if price(cost.best) < least:
                best, least = k, price(cost.best)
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


cdef bint settle_greedily(
    Workspace space, Layout* layout, const HaloGraph* piece, const int8_t* labels, PartCost* cost
) except -1 nogil:
    """Order a strip under a border of long rows greedily, and say whether that will do.

    Each part of a strip keeps the whole border, so cuts gain nothing if the border is nearly all that fills.
    """
    cdef int32_t n = piece.graph.n, v
    cdef double separator = 0, border = rows_in(piece, n, n + piece.halo)
    if piece.halo_indptr[n] <= BORDER_ENTRIES * <int64_t>piece.halo:
        return False
    for v in range(n):
        separator += piece.graph.costs[v] * (labels[v] == SEPARATOR)
    if separator > min(BORDER_SHARE * border, STRIP_THICKNESS * sqrt(rows_in(piece, 0, n))):
        return False
    cost.best = UNORDERED
    try_greedy_order(space, layout, piece, LEAST_FILL, cost)
    cost.greedy[LEAST_DEGREE] = cost.best
    return cost.best.width <= border + STRIP_FRONT * separator


cdef int reconsider(Workspace space, Dissector self, const HaloGraph* piece, PartCost* cost) except -1 nogil:
    """Try the greedy rule that did better within a dissected piece, unless it has fallen far behind."""
    cdef bint by_degree = price(cost.greedy[LEAST_DEGREE]) < price(cost.greedy[LEAST_FILL])
    cdef int32_t rule = LEAST_DEGREE if by_degree else LEAST_FILL
    cdef double rivalry = self.effort.rivalry
    if not piece.halo:
        # The whole graph gets an order by least degree in any case.
        rule, rivalry = LEAST_FILL, self.effort.root_rivalry
    elif cost.pieces < PIECES_BETWEEN_TRIES:
        return 0
    if price(cost.greedy[rule]) <= rivalry * price(cost.best):
        try_greedy_order(space, self.layout, piece, rule, cost)
    return 0


cdef int try_greedy_order(
    Workspace space, Layout* layout, const HaloGraph* piece, int32_t rule, PartCost* cost
) except -1 nogil:
    """Order the piece by this rule, if that costs less than the order that it has."""
    cdef int32_t* sequence = take_indices(space, piece.graph.n)
    cost.greedy[rule], cost.pieces = NO_COST, 1
    order_greedily(space, piece, rule, sequence, &cost.greedy[rule])
    if price(cost.greedy[rule]) < price(cost.best):
        cost.best = cost.greedy[rule]
        arrange(layout, piece, sequence)
    return 0


cdef inline PartCost part_cost(FactorCost cost) noexcept nogil:
    cdef PartCost result
    result.best = result.greedy[0] = result.greedy[1] = cost
    result.pieces = 0
    return result


cdef inline void add_part(PartCost* total, const PartCost* part) noexcept nogil:
    cdef int32_t rule
    total.best = add_costs(total.best, part.best)
    for rule in range(2):
        total.greedy[rule] = add_costs(total.greedy[rule], part.greedy[rule])
    total.pieces += part.pieces
