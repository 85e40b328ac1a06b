"""The steps of a dissection, for Python to hand out to threads. The stub has the contracts."""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t

from balsep_cli.ordering cimport _dissect
from balsep_cli.ordering._chordal cimport order_by_cardinality
from balsep_cli.ordering._cutting cimport view_piece
from balsep_cli.ordering._dissect cimport Bill, Division, Effort, Part
from balsep_cli.ordering._min_degree cimport LEAST_DEGREE, order_greedily
from balsep_cli.ordering._piece cimport Cost, Layout, Piece, arrange, extract
from balsep_cli.solver.bisect._level cimport Level
from balsep_cli.solver.bisect._views cimport copy_of
from balsep_cli.solver.bisect._workspace cimport Workspace, take_indices

import numpy as np


@cython.final
cdef class Steps:
    cdef Layout layout
    cdef Effort efforts[2]
    cdef object graph
    cdef readonly object order, position, subtree

    def __init__(self, graph, effort, pilot):
        cdef const int64_t[::1] weights = graph.weights
        cdef const int32_t[::1] indptr = graph.indptr, indices = graph.indices
        self.graph, self.order = graph, np.arange(len(weights), dtype=np.int32)
        self.position, self.subtree = self.order.copy(), np.full(len(weights), -1, np.int32)
        cdef int32_t[::1] order = self.order, position = self.position, subtree = self.subtree
        with cython.boundscheck(False):
            self.layout = Layout(&indptr[0], &indices[0], &weights[0], &order[0], &position[0], &subtree[0])
        self.efforts[0] = vars(effort) | {"recipe": vars(effort.recipe)}
        self.efforts[1] = vars(pilot) | {"recipe": vars(pilot.recipe)}

    def dissect(self, Workspace space, part):
        cdef Part span = self.checked(part)
        cdef Bill bill
        with nogil:
            _dissect.dissect(space, &self.layout, self.efforts, span, &bill)
        return bill.cost.nonzeros, bill.cost.flops, bill.greedy.nonzeros, bill.greedy.flops

    def divide(self, Workspace space, part, int32_t bundle, const int8_t[::1] offered=None):
        cdef Part span = self.checked(part)
        cdef Piece piece
        cdef Division division
        cdef const int8_t* labels = NULL
        if offered is not None:
            if offered.shape[0] != span.stop - span.start:
                raise ValueError("the labels do not match the part")
            labels = &offered[0]
        with nogil:
            extract(space, &self.layout, span.start, span.stop, &piece)
            labels = _dissect.choose_separator(space, &self.layout, self.efforts, &piece, span, labels)
            _dissect.divide(space, &self.layout, &piece, labels, bundle, span.seed, &division)
        parts = [division.parts[k] for k in range(division.count)]
        return parts, (division.cost.nonzeros, division.cost.flops) * 2

    def conclude(self, Workspace space, part, total):
        cdef Part span = self.checked(part)
        cdef Bill bill = Bill(Cost(total[0], total[1]), Cost(total[2], total[3]))
        cdef Piece piece
        with nogil:
            if span.connected and _dissect.has_rival(self.efforts, &bill):
                extract(space, &self.layout, span.start, span.stop, &piece)
                _dissect.keep_cheaper(space, &self.layout, self.efforts, &piece, &bill)
        return bill.cost.nonzeros, bill.cost.flops, bill.greedy.nonzeros, bill.greedy.flops

    def minimum_degree(self, Workspace space, part):
        cdef Part span = self.checked(part)
        cdef Piece piece
        cdef Cost cost = Cost(0, 0)
        cdef int32_t* sequence = take_indices(space, span.stop - span.start)
        with nogil:
            extract(space, &self.layout, span.start, span.stop, &piece)
            order_greedily(space, &piece, 0, LEAST_DEGREE, sequence, &cost)
            arrange(&self.layout, &piece, sequence)
        return cost.nonzeros, cost.flops

    def cardinality_search(self, Workspace space, part):
        cdef Part span = self.checked(part)
        cdef Piece piece
        cdef int32_t* sequence = take_indices(space, span.stop - span.start)
        with nogil:
            extract(space, &self.layout, span.start, span.stop, &piece)
            order_by_cardinality(space, &piece, sequence)
            arrange(&self.layout, &piece, sequence)

    def graph_of(self, Workspace space, part):
        cdef Part span = self.checked(part)
        cdef Piece piece
        cdef Level graph
        with nogil:
            extract(space, &self.layout, span.start, span.stop, &piece)
            view_piece(space, &piece, self.efforts[0].halo_share, &graph)
        return (
            copy_of(graph.indptr, graph.n + 1, np.int32),
            copy_of(graph.indices, graph.indptr[graph.n], np.int32),
            copy_of(graph.costs, graph.n, np.int64),
            copy_of(graph.sizes, graph.n, np.int64),
        )

    cdef Part checked(self, Part part) except *:
        if not 0 <= part.start <= part.stop <= len(self.order):
            raise ValueError("the part lies outside the graph")
        return part
