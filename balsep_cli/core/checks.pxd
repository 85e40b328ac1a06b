"""Invariants as code. A check that needs a loop is a function `check_...`, called under `if CHECKED`."""

from libc.stdint cimport int8_t, int32_t, int64_t

from balsep_cli.core.csr cimport SEPARATOR, CsrGraph

cdef extern from "checks.h" nogil:
    const bint CHECKED "BALSEP_CHECKED"
    void require(bint holds, const char* invariant)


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
