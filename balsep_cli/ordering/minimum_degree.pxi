"""Greedy orders: always eliminate the variable of least approximate degree, or of least estimated fill.

The first is AMD, and the second follows Rothberg and Eisenstat's approximate minimum mean local fill. Unlike
them, both give up on a rest that is too dense to be worth the time.
"""

cdef enum:
    LEAST_FILL = 0
    LEAST_DEGREE = 1


cdef int order_greedily(
    Workspace space, const HaloGraph* piece, int32_t given, int32_t rule, int32_t* sequence, FactorCost* cost
) except -1 nogil:
    """Order the vertices from `given` on, and number them from there. Adds their cost to `cost`."""
    cdef Mark mark = space.top
    cdef QuotientGraph graph
    cdef Buckets queue
    cdef int32_t v, pivot, done = 0, rows, remaining = 0
    build_quotient(space, &graph, piece, given)
    cdef bint is_dense = False
    for v in range(given, graph.count):
        remaining += piece.graph.costs[v]
    take_buckets(space, &queue, piece.graph.n, min(BUCKETS_PER_DEGREE * <int64_t>remaining, 1 << 29))
    for v in range(given, piece.graph.n):
        bucket_insert(&queue, v, pivot_score(rule, graph.nodes[v].external, 0, 0, graph.nodes[v].weight))
    while done < piece.graph.n - given:
        space.check_stop()
        pivot = bucket_pop(&queue)
        if graph.nodes[pivot].weight == 0:  # It was merged into another variable.
            continue
        rows = graph.nodes[pivot].weight if is_dense else eliminate(&graph, pivot)
        remaining -= rows
        add_columns(cost, rows, remaining if is_dense else graph.nodes[pivot].weight)
        if not is_dense:
            rescore(&graph, &queue, pivot, rule, remaining)
            is_dense = is_out_of_patience(&graph, graph.nodes[pivot].weight > NEARLY_DENSE * remaining)
        v = pivot  # Its vertices form a ring.
        while True:
            sequence[done], v = v - given, graph.next_member[v]
            done += 1
            if v == pivot:
                break
    require(done == piece.graph.n - given, "a greedy order has each vertex once")
    space.release(mark)
    return 0


cdef inline bint is_out_of_patience(const QuotientGraph* graph, bint nearly_dense) noexcept nogil:
    return graph.work > FREE_STEPS + (PATIENCE_WHEN_DENSE if nearly_dense else PATIENCE) * graph.pool


cdef inline void add_columns(FactorCost* cost, double rows, double below) noexcept nogil:
    """A block of columns whose counts fall from `below + rows` to `below + 1`."""
    cost.nonzeros += rows * below + rows * (rows + 1) / 2
    cost.flops += rows * below * (below + rows + 1) + rows * (rows + 1) * (2 * rows + 1) / 6


cdef inline void rescore(
    QuotientGraph* graph, Buckets* queue, int32_t pivot, int32_t rule, int32_t remaining
) noexcept nogil:
    cdef QuotientNode* element = &graph.nodes[pivot]
    cdef QuotientNode* node
    cdef int32_t i, v, clique
    for i in range(element.length):
        v = graph.store[element.start + i]
        if v < graph.n:
            node = &graph.nodes[v]
            clique = element.weight - node.weight
            node.external = min(node.external + clique, remaining - node.weight)
            bucket_remove(queue, v)
            bucket_insert(queue, v, pivot_score(rule, node.external, clique, graph.joined[v], node.weight))


cdef inline double pivot_score(
    int32_t rule, double degree, double clique, double joined, double rows
) noexcept nogil:
    """The fill is all pairs of neighbours, less those in the newest element and half of those in the older
    ones, which overlap. Rows that go together share it, by the square root of their number.
    """
    if rule == LEAST_DEGREE:
        return degree
    cdef double fill = max(0.0, degree * (degree - 1) - clique * (clique - 1) - joined)
    return BUCKETS_PER_DEGREE * sqrt(fill / sqrt(rows))
