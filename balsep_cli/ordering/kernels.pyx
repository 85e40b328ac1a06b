"""The ordering's kernels, and the steps of a dissection, for Python to hand out to threads."""

cimport cython
from libc.math cimport INFINITY, sqrt
from libc.stdint cimport INT32_MAX, int8_t, int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy, memmove

from balsep_cli.bisect.kernels cimport Cut, Recipe, find_cuts, group_twins
from balsep_cli.core.buckets cimport Buckets, bucket_insert, bucket_pop, bucket_remove, take_buckets
from balsep_cli.core.checks cimport CHECKED, require
from balsep_cli.core.csr cimport SEPARATOR, CsrGraph, copy_graph, degree, view_graph
from balsep_cli.core.random cimport random_bits
from balsep_cli.core.speed cimport LOOKAHEAD, only_if, prefetch
from balsep_cli.core.traversal cimport EXCLUDED, UNSEEN, ComponentList, label_components
from balsep_cli.core.workspace cimport (
    Mark, Workspace, take_amounts, take_bytes, take_filled, take_floats, take_indices,
)

import numpy as np

include "tuning.pxi"
include "reduction.pxi"
include "halo_graph.pxi"
include "quotient_graph.pxi"
include "minimum_degree.pxi"
include "cardinality_search.pxi"
include "split.pxi"
include "nested_dissection.pxi"
include "symbolic.pxi"


@cython.final
cdef class Steps:
    cdef Layout layout
    cdef Effort effort, pilot
    cdef Dissector dissector
    cdef object graph
    cdef readonly object order, position, subtree

    def __init__(self, graph, effort, pilot):
        self.graph, self.order = graph, np.arange(len(graph.weights), dtype=np.int32)
        self.position, self.subtree = self.order.copy(), np.full_like(self.order, -1)
        self.layout.graph = view_graph(graph.indptr, graph.indices, graph.weights, None)
        cdef int32_t[::1] order = self.order, position = self.position, subtree = self.subtree
        if order.shape[0]:
            self.layout = Layout(self.layout.graph, &order[0], &position[0], &subtree[0])
        self.effort = vars(effort) | {"recipe": vars(effort.recipe)}
        self.pilot = vars(pilot) | {"recipe": vars(pilot.recipe)}
        self.dissector = Dissector(&self.layout, &self.effort, &self.pilot)

    def dissect(self, Workspace space, Part part):
        cdef PartCost cost
        self.check_range(part)
        with nogil:
            dissect(space, self.dissector, part, &cost)
        return as_tuple(cost)

    def divide(self, Workspace space, Part part, int32_t bundle, const int8_t[::1] offered=None):
        cdef HaloGraph piece = self.piece_of(space, part)
        cdef Division division
        if offered is not None and offered.shape[0] != piece.graph.n:
            raise ValueError("the labels do not match the part")
        cdef const int8_t* labels = &offered[0] if offered is not None else NULL
        with nogil:
            labels = choose_separator(space, self.dissector, &piece, part, labels)
            divide(space, &self.layout, &piece, labels, bundle, part.seed, &division)
        parts = [division.parts[k] for k in range(division.count)]
        return parts, as_tuple(PartCost(division.cost, division.cost))

    def conclude(self, Workspace space, Part part, total):
        cdef PartCost cost = PartCost(FactorCost(total[0], total[1]), FactorCost(total[2], total[3]))
        cdef HaloGraph piece
        if part.connected and greedy_may_win(&self.effort, &cost):
            piece = self.piece_of(space, part)
            with nogil:
                try_greedy_orders(space, self.dissector, &piece, &cost)
        return as_tuple(cost)

    def minimum_degree(self, Workspace space, Part part):
        cdef HaloGraph piece = self.piece_of(space, part)
        cdef FactorCost cost = FactorCost(0, 0)
        cdef int32_t* sequence = take_indices(space, piece.graph.n)
        with nogil:
            order_greedily(space, &piece, 0, LEAST_DEGREE, sequence, &cost)
            arrange(&self.layout, &piece, sequence)
        return cost.nonzeros, cost.flops

    def cardinality_search(self, Workspace space, Part part):
        cdef HaloGraph piece = self.piece_of(space, part)
        cdef int32_t* sequence = take_indices(space, piece.graph.n)
        with nogil:
            order_by_cardinality(space, &piece, sequence)
            arrange(&self.layout, &piece, sequence)

    def graph_of(self, Workspace space, Part part):
        cdef HaloGraph piece = self.piece_of(space, part)
        cdef CsrGraph graph
        graph_to_cut(space, &piece, self.effort.halo_share, &graph)
        return copy_graph(&graph)

    cdef HaloGraph piece_of(self, Workspace space, Part part) except *:
        cdef HaloGraph piece
        self.check_range(part)
        with nogil:
            extract(space, &self.layout, part.start, part.stop, &piece)
        return piece

    cdef check_range(self, Part part):
        if not 0 <= part.start <= part.stop <= self.layout.graph.n:
            raise ValueError("the part lies outside the graph")


cdef tuple as_tuple(PartCost cost):
    return cost.best.nonzeros, cost.best.flops, cost.greedy.nonzeros, cost.greedy.flops
