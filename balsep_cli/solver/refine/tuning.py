"""The tuning of the search and its tools. What differs between presets is in `presets.py`."""

# Kinds of graph, and the pool.

# Up to this many vertices, a step's overhead outweighs its work, and restarts find the optimum.
TINY = 200
# Up to this many vertices plus edges, `fast` takes a few milliseconds: no longer than to wake some threads.
SMALL = 25_000
# A graph has hubs when its degrees' standard deviation passes this share of their mean.
HUB_SPREAD = 0.7
# Two partitions that differ in less than this share of the vertices count as one idea.
SAME = 0.03
# The starts count as far off when the best of them weighs this many times the best separator.
DISAGREEMENT = 1.04
# A weighted graph is a network if a start from its cheap vertices comes within this factor of the best.
NEAR_ENOUGH = 1.3
# A separator is thick when it holds this share of the vertices that must leave the large side.
THICK = 0.12
# It is scattered when it holds this share of all vertices. Annealing then gains most.
SCATTERED = 0.1

# The `recut` step.

# The shares of the best separator's size that a side may be too large by. Its two sides give unequally.
ROOMS = (0.65, 1.0)
# A recut is skipped once other steps beat the multilevel starts by this factor, as on an expander.
BEYOND_RECUT = 1.07
# No vertex counts as cheap above this share of the mean cost for a size, however heavy the best separator is.
CHEAP = 0.3

# Band flows.

# The range of widths for a `band` step. Wide bands straighten long detours, and cost more.
WIDE_BAND = (8, 120)
# How far past the balance limit a band reaches on a mesh. Piercing has to walk all of that way back.
MESH_OVERREACH = (0.04, 0.15)
# The recipe's `band_share` under weights, where a light surface takes detours through many cheap vertices.
WEIGHTED_BAND_SHARE = 0.08

# Annealing.

# The range of first temperatures, and the last one, as shares of a separator vertex's mean cost. Lopsided
# cuts anneal best from the low end, and even ones from the high end.
HOT, COLD = (0.25, 0.8), 0.05
# The least work for each vertex of the separator. On a random graph it takes less time than a start.
LEAST_ANNEALING = 500
# Past so many vertices, a preset's work grows only with their root, or it would outlast all other steps.
FULLY_ANNEALED = 400
# The work for each vertex of a quotient's separator, and the most in all.
QUOTIENT_WORK_EACH, QUOTIENT_WORK = 2000, 500_000
# The work for each vertex of the graph in a `restart`. On tiny graphs many short runs beat a few long ones.
RESTART_WORK = 600
# How fast the price of a side's size follows an overload. Softer lets a side drift far past its limit.
STIFFNESS = 2.0
# How often in one run the price's base could catch up with it.
TRACKING = 30

# Overshoot and reinsertion.

# Shares of the vertices that a `hubs` step starts from: too few leave a giant, too many lose the hubs.
HUB_SHARES = ((0.02, 0.06), (0.06, 0.15), (0.15, 0.4))
# The further shares under weights, where the cheap vertices must be enough to break the graph up.
CHEAP_SHARES = ((0.4, 0.55), (0.55, 0.75))
# Random share added to each vertex's priority. More explores; less stays greedy.
RANK_NOISE = 0.3
# The first pull toward the small side, and its first increase. A pull of 1 offers each unit of size what the
# present separator pays for it.
FIRST_PULL, MORE_PULL = (0.6, 1.1), 0.5
# The share of the flows that pull on the small sides of two separators, and can so join their best parts.
PAIRED = 0.5
# Searches by flows on each quotient.
QUOTIENT_ROUNDS = 2
# The supplies that hold the large side together, in pulls of 1, and the power of the degree that shares them
# out. Weak ones let the side collapse; those on small vertices keep them from leaving it.
HOLD, POWER = (4.0, 80.0), (1.25, 4.0)
# Vertices drawn at random, for each vertex of the separator: for one overshoot, and to be kept in a quotient.
DRAWN, KEPT = (0.1, 3.0), (1.0, 30.0)

# Rounding by parametric max-flow.

# The size of the coarse graph on which a projection is rounded, and the tries there.
ROUNDED_VERTICES, COARSE_ROUNDINGS = 600, 3
# Total strength of each end's terminals, in best weights. Weak ones let the cut wander; strong ones pin it.
STRENGTH = (1.5, 30.0)
# The largest share of the ordering that is left without terminals between its ends.
MAX_GAP = 0.6
# Flows spent on the pull. Each one past the first bracket halves the interval.
ROUNDING_FLOWS = 9
