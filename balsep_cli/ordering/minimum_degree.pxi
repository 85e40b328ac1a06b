"""Greedy orders: always eliminate the variable of least approximate degree, or of least estimated fill.

The first is AMD, and the second follows Rothberg and Eisenstat's approximate minimum mean local fill. Unlike
them, both give up on a rest that is too dense to be worth the time.
"""

cdef enum:
    LEAST_FILL = 0
    LEAST_DEGREE = 1


cdef int order_greedily(
    Workspace space, const HaloGraph* piece, int32_t rule, int32_t* sequence, FactorCost* cost
) except -1 nogil:
    """Order the piece, with its cliques first. Adds the cost of its columns to `cost`."""
    cdef Mark mark = space.top
    cdef QuotientGraph graph
    cdef Buckets queue
    cdef int32_t v, pivot, done = 0, length, rows
    cdef int32_t remaining = rows_in(piece, 0, piece.graph.n + piece.halo)
    build_quotient(space, &graph, piece)
    cdef bint is_dense = False
    take_buckets(space, &queue, piece.graph.n, min(BUCKETS_PER_DEGREE * <int64_t>remaining, 1 << 29))
    for v in range(piece.graph.n):
        if piece.graph.costs[v]:
            bucket_insert(&queue, v, pivot_score(rule, graph.nodes[v].external, 0, 0, graph.nodes[v].weight))
        else:
            sequence[done] = v
            done += 1
    while done < piece.graph.n:
        space.check_stop()
        pivot = bucket_pop(&queue)
        if graph.nodes[pivot].weight == 0:  # It was merged into another variable.
            continue
        if is_dense:
            rows = graph.nodes[pivot].weight
            add_columns(cost, rows, remaining - rows)
        elif is_long(&graph, pivot) and graph.long_rows[pivot].missed:
            requeue_long_row(&graph, &queue, pivot, rule, graph.longest_ordinary)
            continue
        else:
            length = graph.nodes[pivot].length
            rows = eliminate(&graph, pivot, cost)
            rescore_long_rows(&graph, &queue, pivot, rule, length)
            rescore(&graph, &queue, pivot, rule, remaining - rows)
            is_dense = is_out_of_patience(&graph, pivot, remaining - rows)
        remaining -= rows
        v = pivot  # Its vertices form a ring.
        while True:
            sequence[done], v = v, graph.next_member[v]
            done += 1
            if v == pivot:
                break
    require(done == piece.graph.n, "a greedy order has each vertex once")
    space.release(mark)
    return 0


cdef inline bint is_out_of_patience(
    const QuotientGraph* graph, int32_t pivot, int32_t remaining
) noexcept nogil:
    cdef bint nearly_dense = graph.nodes[pivot].weight > NEARLY_DENSE * remaining
    return graph.work > FREE_STEPS + (PATIENCE_WHEN_DENSE if nearly_dense else PATIENCE) * graph.pool


cdef inline void rescore(
    QuotientGraph* graph, Buckets* queue, int32_t pivot, int32_t rule, int32_t remaining
) noexcept nogil:
    cdef QuotientNode* element = &graph.nodes[pivot]
    cdef QuotientNode* node
    cdef int32_t i, v, clique
    for i in range(element.elements, element.length):
        v = graph.store[element.start + i]
        if v < graph.n:
            node = &graph.nodes[v]
            clique = element.weight - node.weight
            node.external = min(node.external + clique, remaining - node.weight)
            bucket_remove(queue, v)
            bucket_insert(queue, v, pivot_score(rule, node.external, clique, graph.joined[v], node.weight))


cdef inline void rescore_long_rows(
    QuotientGraph* graph, Buckets* queue, int32_t pivot, int32_t rule, int32_t pivot_length
) noexcept nogil:
    """Once the pivots are about as long as a row, its turn is near, and it becomes an ordinary one.

    That is unless the new element is nearly as long as well, so that the lists would hardly shrink.
    """
    cdef QuotientNode* element = &graph.nodes[pivot]
    cdef int32_t v
    cdef bint is_near
    for v in graph.store[element.start:element.start + element.elements]:
        is_near = element.length <= graph.nodes[v].length // 2 <= 2 * <int64_t>pivot_length
        if v < graph.n and (miss_step(&graph.long_rows[v]) or is_near):
            bucket_remove(queue, v)
            requeue_long_row(graph, queue, v, rule, INT32_MAX if is_near else graph.longest_ordinary)


cdef void requeue_long_row(
    QuotientGraph* graph, Buckets* queue, int32_t v, int32_t rule, int32_t longest_ordinary
) noexcept nogil:
    cdef int32_t clique = catch_up(graph, v, longest_ordinary)
    bucket_insert(queue, v, pivot_score(rule, graph.nodes[v].external, clique, 0, graph.nodes[v].weight))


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
