"""Greedy orders: always eliminate the variable of least approximate degree, or of least estimated fill."""

from libc.math cimport sqrt
from libc.stdint cimport int32_t, int64_t

from balsep_cli.ordering._buckets cimport Buckets, dequeue, enqueue, pop_lowest, take_buckets
from balsep_cli.ordering._piece cimport Cost, Piece
from balsep_cli.ordering._quotient cimport Node, Quotient, build_quotient, eliminate
from balsep_cli.solver.bisect._workspace cimport Mark, Workspace

cdef enum:
    # Buckets for each unit of degree.
    FINENESS = 4

# Steps for each adjacency entry, after which the rest is counted as dense and keeps the order of its scores.
# Meshes need under ten. The smaller number holds once a pivot's neighbours are this share of the rest, as in
# a random graph, where each further pivot would read them all and save next to nothing.
cdef int64_t PATIENCE = 1000, PATIENCE_WHEN_DENSE = 30, FREE_STEPS = 1_000_000
cdef double NEARLY_DENSE = 0.8


cdef int order_greedily(
    Workspace space, const Piece* piece, int32_t given, int32_t rule, int32_t* sequence, Cost* cost
) except -1 nogil:
    """Order the vertices from `given` on, and number them from there. Adds their cost to `cost`."""
    cdef Mark mark = space.top
    cdef Quotient graph
    cdef Buckets queue
    cdef int32_t v, pivot, done = 0, rows, remaining = 0
    build_quotient(space, &graph, piece, given)
    cdef bint is_dense = False
    for v in range(given, graph.count):
        remaining += piece.weights[v]
    take_buckets(space, &queue, piece.n, min(FINENESS * <int64_t>remaining, 1 << 29))
    for v in range(given, piece.n):
        enqueue(&queue, v, score(rule, graph.nodes[v].outside, 0, 0, graph.nodes[v].weight))
    while done < piece.n - given:
        space.check()
        pivot = pop_lowest(&queue)
        if graph.nodes[pivot].weight == 0:
            continue
        rows = graph.nodes[pivot].weight if is_dense else eliminate(&graph, pivot)
        remaining -= rows
        add_columns(cost, rows, remaining if is_dense else graph.nodes[pivot].weight)
        if not is_dense:
            rescore(&graph, &queue, pivot, rule, remaining)
            is_dense = is_spent(&graph, graph.nodes[pivot].weight > NEARLY_DENSE * remaining)
        v = pivot
        while True:
            sequence[done], v = v - given, graph.next_member[v]
            done += 1
            if v == pivot:
                break
    space.release(mark)
    return 0


cdef inline bint is_spent(const Quotient* graph, bint nearly_dense) noexcept nogil:
    return graph.work > FREE_STEPS + (PATIENCE_WHEN_DENSE if nearly_dense else PATIENCE) * graph.pool


cdef inline void add_columns(Cost* cost, double rows, double below) noexcept nogil:
    """A block of columns whose counts fall from `below + rows` to `below + 1`."""
    cost.nonzeros += rows * below + rows * (rows + 1) / 2
    cost.flops += rows * below * (below + rows + 1) + rows * (rows + 1) * (2 * rows + 1) / 6


cdef inline void rescore(
    Quotient* graph, Buckets* queue, int32_t pivot, int32_t rule, int32_t remaining
) noexcept nogil:
    cdef Node* element = &graph.nodes[pivot]
    cdef Node* node
    cdef int32_t i, v, clique
    for i in range(element.length):
        v = graph.store[element.start + i]
        if v < graph.n:
            node = &graph.nodes[v]
            clique = element.weight - node.weight
            node.outside = min(node.outside + clique, remaining - node.weight)
            dequeue(queue, v)
            enqueue(queue, v, score(rule, node.outside, clique, graph.joined[v], node.weight))


cdef inline double score(
    int32_t rule, double degree, double clique, double joined, double rows
) noexcept nogil:
    """The fill is all pairs of neighbours, less those in the newest element and half of those in others.

    Older elements overlap, so their pairs would count too often. Rows that go together share the fill, after
    Rothberg and Eisenstat. Sharing it by the square root of their number gave the sparsest factors.
    """
    if rule == LEAST_DEGREE:
        return degree
    return FINENESS * sqrt(max(0.0, degree * (degree - 1) - clique * (clique - 1) - joined) / sqrt(rows))
