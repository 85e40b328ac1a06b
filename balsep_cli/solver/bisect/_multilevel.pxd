from libc.stdint cimport int32_t

from balsep_cli.solver.bisect._level cimport Cut, Level
from balsep_cli.solver.bisect._workspace cimport Workspace

# `recipe.py` says what each field means.
cdef struct Recipe:
    int32_t edge_starts
    int32_t vertex_starts
    int32_t vertices_per_start
    int32_t sweeps
    int32_t tries
    int32_t coarsest
    int32_t branch_at
    bint by_perimeter
    bint eager
    bint by_degree
    int32_t finalists
    double thickest_rival
    int32_t patience
    int32_t idle_passes
    int32_t band_levels
    double band_width
    double band_reach
    double band_patience

cdef int bisect(Workspace space, Level* graph, const Recipe* recipe, Cut* cuts, int32_t count) except -1 nogil
cdef int refine(Workspace space, const Level* level, const Recipe* recipe, Cut* cut) except -1 nogil
cdef int project(Workspace space, const Level* level, Cut* cut) except -1 nogil
