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
from balsep_cli.core.traversal cimport (
    EXCLUDED, UNSEEN, BreadthFirst, ComponentList, expand_next, label_components, next_vertex, reach,
)
from balsep_cli.core.workspace cimport (
    Mark, Workspace, take_amounts, take_bytes, take_filled, take_floats, take_indices,
)

from dataclasses import asdict

import numpy as np

include "tuning.pxi"
include "renumbering.pxi"
include "reduction.pxi"
include "halo_graph.pxi"
include "factor_cost.pxi"
include "quotient_graph.pxi"
include "long_rows.pxi"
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
    cdef readonly object order, position, node_ends

    def __init__(self, graph, effort, pilot):
        self.graph, self.order = graph, np.arange(len(graph.weights), dtype=np.int32)
        self.position, self.node_ends = self.order.copy(), np.zeros(len(self.order), np.int8)
        self.layout.graph = view_graph(graph.indptr, graph.indices, graph.weights, None)
        cdef int32_t[::1] order = self.order, position = self.position
        cdef int8_t[::1] node_ends = self.node_ends
        if order.shape[0]:
            self.layout = Layout(self.layout.graph, &order[0], &position[0], &node_ends[0])
        self.effort, self.pilot = asdict(effort), asdict(pilot)
        self.dissector = Dissector(&self.layout, &self.effort, &self.pilot)

    def dissect(self, Workspace space, Part part):
        cdef PartCost cost
        self.check_range(part)
        with nogil:
            dissect(space, self.dissector, part, &cost)
        return cost

    def divide(self, Workspace space, Part part, int32_t bundle, const int8_t[::1] offered=None):
        cdef HaloGraph piece = self.piece_of(space, part)
        cdef Division division
        cdef PartCost cost
        cdef bint is_settled
        if offered is not None and offered.shape[0] != piece.graph.n:
            raise ValueError("the labels do not match the part")
        cdef const int8_t* labels = &offered[0] if offered is not None else NULL
        with nogil:
            labels = choose_separator(space, self.dissector, &piece, part, labels)
            is_settled = part.connected and settle_greedily(space, &self.layout, &piece, labels, &cost)
            if not is_settled:
                divide(space, &self.layout, &piece, labels, bundle, part.seed, &division)
        if is_settled:
            return [], cost
        parts = [division.parts[k] for k in range(division.count)]
        return parts, part_cost(division.cost)

    def conclude(self, Workspace space, Part part, costs):
        cdef PartCost total = part_cost(NO_COST), cost
        cdef HaloGraph piece
        for cost in costs:
            add_part(&total, &cost)
        if part.connected:
            piece = self.piece_of(space, part)
            with nogil:
                reconsider(space, self.dissector, &piece, &total)
        return total

    def minimum_degree(self, Workspace space, Part part):
        cdef HaloGraph piece = self.piece_of(space, part)
        cdef FactorCost cost = NO_COST
        cdef int32_t* sequence = take_indices(space, piece.graph.n)
        with nogil:
            order_greedily(space, &piece, LEAST_DEGREE, sequence, &cost)
            arrange(&self.layout, &piece, sequence)

    def cardinality_search(self, Workspace space, Part part):
        cdef HaloGraph piece = self.piece_of(space, part)
        cdef int32_t* sequence = take_indices(space, piece.graph.n)
        with nogil:
            order_by_cardinality(space, &piece, sequence)
            arrange(&self.layout, &piece, sequence)

    def graph_of(self, Workspace space, Part part):
        cdef HaloGraph piece = self.piece_of(space, part)
        cdef CsrGraph graph
        graph_to_cut(space, &piece, HALO_SHARES[0], &graph)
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
