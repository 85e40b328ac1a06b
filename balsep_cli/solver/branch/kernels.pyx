"""The kernels of branching, and their calls from Python."""

cimport cython
from libc.math cimport log2, sqrt
from libc.stdint cimport INT32_MAX, int8_t, int32_t, int64_t, uint16_t
from libc.stdlib cimport free, qsort, realloc
from libc.string cimport memcpy, memset

from balsep_cli.core.checks cimport CHECKED, require
from balsep_cli.core.csr cimport CsrGraph, arc_count, check_partition, copy_of, degree, view_graph
from balsep_cli.core.random cimport random_below
from balsep_cli.core.speed cimport only_if
from balsep_cli.core.split_graph cimport ENTRY, EXIT, entry_of, exit_of, node_of
from balsep_cli.core.traversal cimport (
    UNSEEN, BreadthFirst, expand_next, lower_distances, next_vertex, reach, restart, take_search,
)
from balsep_cli.core.workspace cimport Mark, Workspace, take_amounts, take_bytes, take_filled, take_indices
from balsep_cli.proof.kernels cimport flow_value

import numpy as np

include "tuning.pxi"
include "state.pxi"
include "preflow.pxi"
include "lagrangian.pxi"
include "choice.pxi"
include "paths.pxi"
include "sets.pxi"
include "subtree.pxi"


def explore(
    Workspace space, network, const int8_t[::1] start, int64_t tree_share, int64_t ceiling, int64_t best,
    int64_t max_work,
):
    cdef Explorer self
    memset(&self, 0, sizeof(Explorer))
    self.net, self.max_work = view_network(network), max_work
    cdef const CsrGraph* graph = &self.net.graph
    if start.shape[0] != graph.n:
        raise ValueError("the state does not match the graph")
    cdef int8_t* state = <int8_t*>memcpy(take_bytes(space, graph.n), &start[0], graph.n)
    self.stack, self.seen = take_indices(space, graph.n), take_bytes(space, graph.n)
    take_bound(space, &self.bound, &self.net)
    self.bound.ceiling, self.bound.best, self.bound.best_labels = ceiling, best, take_bytes(space, graph.n)
    try:
        with nogil:
            visit(space, &self, state, spread_sides(graph, state, self.stack), new_lineage(0, tree_share))
        return (
            copy_of(self.tree.each, self.tree.count, np.int64),
            copy_of(self.open_shares.each, self.open_shares.count, np.int64),
            copy_of(self.bound.best_labels, graph.n, np.int8) if self.bound.best < best else None,
            self.bound.flow.work,
            self.nodes,
        )
    finally:
        free(self.tree.each)
        free(self.open_shares.each)


@cython.final
cdef class ClaimFlows:
    cdef Workspace space
    cdef object network, on_arcs
    cdef NetworkView net
    cdef BoundFlow flow

    def __init__(self, Workspace space, network):
        self.space, self.network, self.net = space, network, view_network(network)
        self.on_arcs = np.zeros(arc_count(&self.net.graph) + 1, np.int64)
        cdef int64_t[::1] on_arcs = self.on_arcs
        take_flow(space, &self.flow, &self.net, &on_arcs[0])

    def __call__(self, claim):
        cdef const int8_t[::1] state = claim.state
        cdef const int64_t[::1] capacities = claim.capacities
        cdef int8_t side = claim.side
        cdef int64_t multiplier = claim.multiplier, needed = claim.needed
        with nogil:
            set_terminals(&self.flow, &state[0], &capacities[0], side, multiplier)
            push_until(self.space, &self.flow, needed, True)
        return self.on_arcs[:arc_count(&self.net.graph)]
