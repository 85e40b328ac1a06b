"""The bisector's kernels, and their calls from Python. Each call runs without the GIL."""

cimport cython
from libc.math cimport INFINITY, ceil, sqrt
from libc.stdint cimport INT32_MAX, INT64_MAX, uint32_t, uint64_t
from libc.stdlib cimport llabs
from libc.string cimport memchr, memcmp, memcpy, memmove, memset

from balsep_cli.core.checks cimport CHECKED, require
from balsep_cli.core.csr cimport (
    SEPARATOR, arc_count, check_partition, copy_graph, copy_of, degree, view_problem,
)
from balsep_cli.core.heap cimport Heap, HeapEntry, heap_clear, heap_pop, heap_set, take_heap
from balsep_cli.core.random cimport random_below, random_bits, random_unit
from balsep_cli.core.speed cimport LOOKAHEAD, only_if, prefetch
from balsep_cli.core.split_graph cimport (
    ENTRY, EXIT, end_of, entry_of, exit_of, node_of, other_end, vertex_of,
)
from balsep_cli.core.traversal cimport BreadthFirst, next_vertex, reach, take_search
from balsep_cli.core.workspace cimport (
    Mark, stop_requested, take_amounts, take_bytes, take_filled, take_floats, take_indices,
)

import numpy as np

from balsep_cli.problem import Problem

include "tuning.pxi"
include "cut.pxi"
include "coarsening.pxi"
include "twins_and_chains.pxi"
include "moves.pxi"
include "separator_fm.pxi"
include "edge_fm.pxi"
include "frontier.pxi"
include "boykov_kolmogorov.pxi"
include "band_flow.pxi"
include "multilevel.pxi"


cdef Cut view_cut(const CsrGraph* graph, int8_t[::1] labels, int64_t max_side, int64_t ballast=0) except *:
    """The separator of these labels, which the caller keeps alive."""
    cdef Cut cut
    if labels.shape[0] != graph.n:
        raise ValueError("the labels do not match the graph")
    if not 0 <= ballast <= max_side:
        raise ValueError("the ballast does not fit a side")
    memset(&cut, 0, sizeof(Cut))
    cut.labels, cut.max_side, cut.ballast = &labels[0] if graph.n else NULL, max_side, ballast
    with nogil:
        measure_separator(graph, &cut)
    return cut


def bisect(Workspace space, problem, recipe, limits, int64_t ballast=0):
    cdef CsrGraph graph = view_problem(problem)
    cdef Recipe steps = vars(recipe)
    cdef int32_t count = len(limits), k
    cdef Cut* cuts = <Cut*>space.take(count, sizeof(Cut))
    cdef int32_t starts = steps.edge_starts + steps.vertex_starts
    if min(starts, steps.vertices_per_start, steps.tries, steps.branch_at, steps.finalists) < 1:
        raise ValueError("the recipe makes no cut")
    labels = [np.zeros(graph.n, np.int8) for _ in limits]
    for k in range(count):
        cuts[k] = view_cut(&graph, labels[k], limits[k], ballast)
    with nogil:
        find_cuts(space, &graph, &steps, cuts, count)
    return [(labels[k], cuts[k].weight) for k in range(count)]


def refine_cut(Workspace space, problem, labels, recipe, int64_t ballast):
    cdef CsrGraph graph = view_problem(problem)
    cdef Recipe steps = vars(recipe)
    cdef Level level = finest_level(&graph)
    cdef Cut cut = view_cut(&graph, labels, problem.max_side, ballast)
    with nogil:
        refine(space, &level, &steps, &cut)
    return cut.weight


def fm_refine(Workspace space, problem, labels, int32_t patience, int32_t idle_passes):
    cdef CsrGraph graph = view_problem(problem)
    cdef Cut cut = view_cut(&graph, labels, problem.max_side)
    with nogil:
        refine_separator(space, &graph, &cut, patience, idle_passes)
    return cut.weight


def sweep_from(Workspace space, problem, int32_t start):
    cdef CsrGraph graph = view_problem(problem)
    labels = np.zeros(graph.n, np.int8)
    cdef Cut cut = view_cut(&graph, labels, problem.max_side)
    with nogil:
        start = best_frontier(space, &graph, &cut, start)
    return labels, start


def recut_band(Workspace space, problem, labels, recipe):
    cdef Recipe steps = vars(recipe)
    cdef CsrGraph graph = view_problem(problem)
    cdef Cut cut = view_cut(&graph, labels, problem.max_side)
    with nogil:
        cut_in_band(space, &graph, &steps, &cut)
    return cut.weight


def contract_groups(Workspace space, problem, const int32_t[::1] group_of, int32_t groups):
    cdef CsrGraph graph = view_problem(problem)
    cdef Level finest = finest_level(&graph)
    cdef Level* level
    if not 0 < graph.n == group_of.shape[0] or not 0 <= np.min(group_of) <= np.max(group_of) < groups:
        raise ValueError("the groups do not match the graph")
    with nogil:
        finest.vertex_weights = <float*>take_filled(space, graph.n, 4, 0)
        level = contract(space, &finest, &group_of[0], groups)
    return Problem(*copy_graph(&level.graph), problem.max_side)


@cython.final
cdef class Hierarchy:
    cdef Workspace space
    cdef object problem
    cdef Level finest
    cdef Level* top

    def __init__(self, Workspace space, problem, int32_t vertices, const int8_t[::1] blocks=None):
        cdef CsrGraph graph = view_problem(problem)
        self.space, self.problem, self.finest = space, problem, finest_level(&graph)
        if blocks is not None and blocks.shape[0] != graph.n:
            raise ValueError("the blocks do not match the graph")
        cdef const int8_t* block_of = &blocks[0] if blocks is not None and graph.n else NULL
        with nogil:
            weigh(space, &self.finest, False)
            self.top = coarsen(space, &self.finest, vertices, NULL, block_of)

    def coarsest(self):
        return Problem(*copy_graph(&self.top.graph), self.problem.max_side)

    def edge_weights(self):
        cdef int32_t arcs = arc_count(&self.top.graph)
        if not self.top.edge_weights:
            return np.ones(arcs, np.float32)
        return copy_of(self.top.edge_weights, arcs, np.float32)

    def groups(self):
        cdef Level* level = self.top
        group_of = np.arange(level.graph.n, dtype=np.int32)
        while level.finer:
            group_of = group_of.take(copy_of(level.group_of, level.finer.graph.n, np.int32))
            level = level.finer
        return group_of

    def uncoarsen(self, labels, recipe):
        cdef Recipe steps = vars(recipe)
        cdef Level* level = self.top
        result = np.resize(labels, self.finest.graph.n)
        cdef Cut cut = view_cut(&level.graph, result[:len(labels)], self.problem.max_side)
        with nogil:
            refine(self.space, level, &steps, &cut)
            while level.finer:
                project(self.space, level, &cut)
                level = level.finer
                refine(self.space, level, &steps, &cut)
        return result, cut.weight
