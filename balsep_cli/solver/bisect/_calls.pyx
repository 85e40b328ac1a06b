"""The bisector and its parts, for Python. Each is one call without the GIL; the stub has the contracts."""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t

from balsep_cli.solver.bisect cimport _band, _frontier, _moves, _multilevel
from balsep_cli.solver.bisect._coarsen cimport coarsen, weigh
from balsep_cli.solver.bisect._level cimport Cut, Level
from balsep_cli.solver.bisect._multilevel cimport Recipe
from balsep_cli.solver.bisect._views cimport copy_of, view_cut, view_problem
from balsep_cli.solver.bisect._workspace cimport Workspace

import numpy as np

from balsep_cli.problem import Problem


def bisect(Workspace space, problem, recipe, limits):
    cdef Level graph
    cdef Recipe steps = vars(recipe)
    cdef int32_t count = len(limits), k
    cdef Cut* cuts = <Cut*>space.take(count, sizeof(Cut))
    cdef int32_t starts = steps.edge_starts + steps.vertex_starts
    if min(starts, steps.vertices_per_start, steps.tries, steps.branch_at, steps.finalists) < 1:
        raise ValueError("the recipe makes no cut")
    view_problem(&graph, problem)
    labels = [np.zeros(graph.n, np.int8) for _ in limits]
    for k in range(count):
        view_cut(&cuts[k], &graph, labels[k], limits[k])
    with nogil:
        _multilevel.bisect(space, &graph, &steps, cuts, count)
    return [(labels[k], cuts[k].weight) for k in range(count)]


def descend(Workspace space, problem, labels, int32_t patience, int32_t idle_passes):
    cdef Level graph
    cdef Cut cut
    view_problem(&graph, problem)
    view_cut(&cut, &graph, labels, problem.max_side)
    with nogil:
        _moves.descend(space, &graph, &cut, patience, idle_passes)
    return cut.weight


def sweep_from(Workspace space, problem, int32_t start):
    cdef Level graph
    cdef Cut cut
    view_problem(&graph, problem)
    labels = np.zeros(graph.n, np.int8)
    view_cut(&cut, &graph, labels, problem.max_side)
    with nogil:
        start = _frontier.best_frontier(space, &graph, &cut, start)
    return labels, start


def recut_band(Workspace space, problem, labels, double width, double reach, double patience):
    cdef Level graph
    cdef Cut cut
    view_problem(&graph, problem)
    view_cut(&cut, &graph, labels, problem.max_side)
    with nogil:
        _band.recut_band(space, &graph, &cut, width, reach, patience)
    return cut.weight


@cython.final
cdef class Hierarchy:
    cdef Workspace space
    cdef object problem
    cdef Level graph
    cdef Level* top

    def __init__(
        self, Workspace space, problem, int32_t vertices, bint eager=True, const int8_t[::1] blocks=None
    ):
        self.space, self.problem = space, problem
        view_problem(&self.graph, problem)
        cdef const int8_t* apart = NULL
        if blocks is not None and blocks.shape[0] != self.graph.n:
            raise ValueError("the blocks do not match the graph")
        if blocks is not None and self.graph.n:
            apart = &blocks[0]
        with nogil:
            weigh(space, &self.graph, False)
            self.top = coarsen(space, &self.graph, vertices, eager, False, apart)

    def coarsest(self):
        cdef Level* top = self.top
        return Problem(
            copy_of(top.indptr, top.n + 1, np.int32),
            copy_of(top.indices, top.indptr[top.n], np.int32),
            copy_of(top.costs, top.n, np.int64),
            copy_of(top.sizes, top.n, np.int64),
            self.problem.max_side,
        )

    def ties(self):
        cdef int64_t arcs = self.top.indptr[self.top.n]
        return copy_of(self.top.ties, arcs, np.float32) if self.top.ties else np.ones(arcs, np.float32)

    def groups(self):
        cdef Level* level = self.top
        group_of = np.arange(level.n, dtype=np.int32)
        while level.finer:
            group_of = group_of.take(copy_of(level.group_of, level.finer.n, np.int32))
            level = level.finer
        return group_of

    def uncoarsen(self, labels, recipe):
        cdef Recipe steps = vars(recipe)
        cdef Level* level = self.top
        cdef Cut cut
        labels = labels.copy()
        view_cut(&cut, level, labels, self.problem.max_side)
        with nogil:
            _multilevel.refine(self.space, level, &steps, &cut)
            while level.finer:
                _multilevel.project(self.space, level, &cut)
                level = level.finer
                _multilevel.refine(self.space, level, &steps, &cut)
        return copy_of(cut.labels, level.n, np.int8), cut.weight
