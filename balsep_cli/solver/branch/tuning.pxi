"""The tuning of the kernels that grow a subtree. What decides which trees are grown is in `tuning.py`."""

# The bound. A side's boundary is seldom its cheapest cut. While there are kept paths to branch on, no flow is
# run unless a cut of this share of the boundary's cost could close the node.
cdef double BOUNDARY_SHARE = 0.7

cdef enum:
    # The search for the best multiplier runs at most so many flows, and ends within this part of the gap.
    MULTIPLIER_STEPS = 3
    GAP_PARTS = 8
    # A flow that need not be exact ends when less than this part of what it lacks can still reach the sinks.
    HOPELESS_PARTS = 3

# Choosing a vertex. A neighbour counts for at most so many usual vertices, as a cut goes around a dear one.
cdef double DEAREST_NEIGHBOUR = 4
# What a vertex, and a neighbour, count for if they are not between the two cuts. A neighbour that touches the
# limited side already counts as little.
cdef double OUTSIDE_VERTEX = 0.1, OUTSIDE_NEIGHBOUR = 0.3
# A single vertex is preferred to new sets if it scores as much as so many of their paths. While most of the
# proof is still to do, new sets are spread over the whole graph, and the second holds.
cdef double HUB_LEAD = 1.3, ROOT_HUB_LEAD = 2.6
# How much of its trust in kept paths a branch keeps from one level to the next.
cdef double TRUST_MEMORY = 0.3

# Sets. Where nearly every vertex carries some flow, more are made, each for this share of a usual vertex.
cdef double SPARE_SHARE = 0.8

cdef enum:
    # Sets of fewer vertices gain less than branching on one vertex at a time.
    SMALLEST_SET = 8
    # A vertex is in no more sets than this, however dear it is.
    MOST_SLOTS = 8
    # Below a pigeonhole step, a set takes about this many levels.
    SET_LEVELS = 4
    # Paths for each set. With fewer main paths a set is badly spread, and each one more doubles its subtree.
    MAIN_PATHS = 6
    MOST_PATHS = 20
    SHORT_PATH = 4
    # A search for a shortest path looks at no more than this part of the arcs, and so many more.
    SEARCH_PARTS = 8
    FREE_SEARCH_WORK = 200
    # A path along a layer may stray so many layers, in a graph that has at least the second number. All such
    # paths get the third number of passes over the graph.
    STRAYING = 3
    FEWEST_LAYERS = 30
    LAYER_PASSES = 30
    # At this many times its own length from a set, a path is as good for it as any farther one.
    FAR = 3
    # About so many vertices of a path's boundary are sampled for that distance.
    BOUNDARY_SAMPLE = 64

# A path along a layer is kept if it has this share of the length that is wanted.
cdef double LAYERED_LENGTH = 0.7
