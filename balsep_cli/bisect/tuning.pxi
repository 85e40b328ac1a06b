"""The bisector's tuning, apart from what differs between presets, which is in `recipe.py`."""

# Twins and chains. Merging them costs about as much as a level, so it is done only if at least so many of so
# many sampled vertices have a twin, or lie in a chain.
cdef enum:
    LEAST_MERGEABLE = 12
    SAMPLED_VERTICES = 32
    # The neighbours of equal degree that a sampled vertex is compared with.
    COMPARED_NEIGHBOURS = 8
    # No merged vertex holds more than one part in this many of the graph, so that it can be balanced.
    LEAST_MERGED_PARTS = 64

# Coarsening. No group outgrows this share of the graph, so that the coarsest level can still be balanced.
cdef float MAX_GROUP_SHARE = 0.03
# It ends when a level keeps more than this share of its vertices.
cdef double STALLED_SHARE = 0.9
# Unless more vertices than this are left, as each try would cut them all. Then siblings join, so many each.
cdef double MOST_STRANDED = 2000, SIBLINGS = 4
# Costs are whole numbers, so a perimeter is counted in this many parts of a mean edge weight.
cdef double PERIMETER_PARTS = 16
# The edges of a vertex of cost 0 weigh this share of a mean cost, so that it still joins a group.
cdef float LEAST_EDGE_WEIGHT = 1e-3
# Without `eager`, a group's rating is scaled by this: a vertex joins one only where no neighbour is single.
cdef float RELUCTANCE = 1e-6

cdef enum:
    # Vertices are visited at random within runs of this length: random enough, and kind to the cache.
    VISITING_RUN = 256
    # The trunk keeps at least this many times the coarsest level's vertices, so that the branches can differ.
    BRANCH_ROOM = 4

# FM refinement. A pass allows at least so many moves without a gain, and one more for so many vertices.
cdef enum:
    LEAST_PATIENCE = 12
    VERTICES_PER_MOVE = 16
    # A pass on a separator counts as idle if it gains less than one part in this many.
    NEGLIGIBLE_GAIN = 1000
    MAX_EDGE_PASSES = 12

# Sums of edge weights drift as they are updated, so a smaller relative gain is no gain.
cdef double DRIFT = 1e-6
# A breadth-first frontier is refined only if it weighs less than this many times the best cut.
cdef double PROMISING_FRONTIER = 1.3

# Band flows. A separator's thickness is its vertex count squared, over the graph's. One that is thinner than
# a typical planar mesh's gets a wider band.
cdef double PLANAR_THICKNESS = 0.25
# Past this thickness, and the recipe's share of the vertices, piercing would take quadratic time.
cdef double MAX_THICKNESS = 50
# A separator of more vertices than this gets a narrower band, or its flow would rarely finish.
cdef double LARGE_SEPARATOR = 1200
# The most arcs in a band. Its flow's work is allowed for its arcs plus the second, up to the third.
cdef int64_t MAX_BAND_ARCS = 1_500_000, FREE_BAND_ARCS = 1000, PATIENT_BAND_ARCS = 500_000
# The most of a side's size that the band may take; the rest anchors the side.
cdef double MAX_SIDE_SHARE = 0.7
