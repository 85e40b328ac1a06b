from libc.stdint cimport int8_t, int32_t, int64_t

from balsep_cli.core.csr cimport CsrGraph
from balsep_cli.core.workspace cimport Workspace

# A vertex separator, or on the coarse levels perhaps a cut of the edges. It does not own its labels.
cdef struct Cut:
    # An edge cut's labels are the sides, plus SEPARATOR on each vertex that may touch the other side.
    int8_t* labels
    int64_t max_side
    int64_t side_size[2]
    # Side A's size includes this much beside its vertices, so that it gets fewer. At most `max_side`.
    int64_t ballast
    int64_t weight  # of a separator
    double edge_weight  # of an edge cut
    bint is_edge_cut
    # The strength of the ratio-cut objective, or 0 to minimise the weight alone. See `objective_of`.
    double ratio_cut

# `recipe.py` says what each field means.
cdef struct Recipe:
    int32_t edge_starts
    int32_t vertex_starts
    int64_t edge_room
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
    double band_overreach
    double band_patience
    double band_share

cdef int find_cuts(
    Workspace space, const CsrGraph* graph, const Recipe* recipe, Cut* cuts, int32_t count
) except -1 nogil
cdef int32_t group_twins(Workspace space, const CsrGraph* graph, int32_t* group_of) except -1 nogil
