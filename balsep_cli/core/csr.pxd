from libc.stdint cimport int8_t, int32_t, int64_t

from balsep_cli.core.checks cimport require

# A partition labels each vertex with its side, 0 or 1, or with this.
cdef enum:
    SEPARATOR = 2

# A graph in compressed sparse rows, as `Problem` has it. It only points to arrays that its maker keeps alive.
# The arcs of v are e = indptr[v] to indptr[v + 1] - 1, and arc e leads to indices[e].
cdef struct CsrGraph:
    int32_t n
    const int32_t* indptr
    const int32_t* indices
    const int64_t* costs
    const int64_t* sizes
    int64_t total_size

cdef CsrGraph view_graph(indptr, indices, costs, sizes) except *
cdef CsrGraph view_problem(problem) except *
cdef copy_of(const void* source, Py_ssize_t count, dtype)
cdef tuple copy_graph(const CsrGraph* graph)


cdef inline int32_t degree(const CsrGraph* graph, int32_t v) noexcept nogil:
    return graph.indptr[v + 1] - graph.indptr[v]


cdef inline int32_t arc_count(const CsrGraph* graph) noexcept nogil:
    return graph.indptr[graph.n]


cdef inline void check_partition(
    const CsrGraph* graph, const int8_t* labels, int64_t max_side, int64_t weight
) noexcept nogil:
    cdef int64_t[3] sizes = [0, 0, 0]
    cdef int32_t v, e
    for v in range(graph.n):
        require(0 <= labels[v] <= SEPARATOR, "a label is a side or the separator")
        sizes[labels[v]] += graph.sizes[v]
        weight -= graph.costs[v] * (labels[v] == SEPARATOR)
        for e in range(graph.indptr[v], graph.indptr[v + 1] if labels[v] == 0 else 0):
            require(labels[graph.indices[e]] != 1, "no edge joins the sides")
    require(max(sizes[0], sizes[1]) <= max_side, "the labels are balanced")
    require(weight == 0, "the separator has its weight")
