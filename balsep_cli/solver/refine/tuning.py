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

# Band flows.

# The range of widths for a `band` step. Wide bands straighten long detours, and cost more.
WIDE_BAND = (8, 120)
# How far past the balance limit a band reaches on a mesh. Piercing has to walk all of that way back.
MESH_OVERREACH = (0.04, 0.15)

# Annealing.

# The range of first temperatures. Surfaces anneal best from the low end, and networks from the high end.
HOT = (0.3, 1.0)
# Annealing is budgeted by the separator's vertices, up to these, or it would outlast all other steps.
ARCS_PER_ANNEALED, MAX_ANNEALED = 200, 4000
# Annealing steps for each vertex in a `restart`. On tiny graphs many short runs beat a few long ones.
RESTART_STEPS = 200
# The temperatures of one run, and how far the multipliers' base follows them at each.
STAGES, MULTIPLIER_TRACKING = 1000, 0.05
# The last temperature, as a share of a separator vertex's mean cost.
COLD = 0.08
# How fast the multiplier of a side's size follows an overload. Softer lets a side drift far past its limit.
STIFFNESS = 0.3
# A separator with this share of the vertices is no surface: most runs then also try vertices far from it.
SCATTERED = 0.1

# Overshoot and reinsertion.

# Shares of the vertices that a `hubs` step starts from: too few leave a giant, too many lose the hubs.
HUB_SHARES = ((0.02, 0.06), (0.06, 0.15), (0.15, 0.4))
# An `overshoot` step repeats its flow only while each cuts the weight to this share.
FLOW_GAIN = 0.99
# Random share added to each vertex's priority. More explores; less stays greedy.
RANK_NOISE = 0.3
# The first pull toward the small side, and its first increase. A pull of 1 offers each unit of size what the
# present separator pays for it.
PULL = 0.5
# Flows spent on finding the pull at which the large side just fits.
OVERSHOOT_FLOWS = 4
# The supplies that hold the large side together, in pulls of 1, and the power of the degree that shares them
# out. Weak ones let the side collapse; those on small vertices keep them from leaving it.
HOLD, POWER = (4.0, 80.0), (1.5, 4.0)
# Vertices drawn at random, for each vertex of the separator.
DRAWN = (0.1, 3.0)

# Rounding by parametric max-flow.

# The size of the coarse graph on which a projection is rounded, and the tries there.
ROUNDED_VERTICES, COARSE_ROUNDINGS = 600, 3
# Total strength of each end's terminals, in best weights. Weak ones let the cut wander; strong ones pin it.
STRENGTH = (1.5, 30.0)
# The largest share of the ordering that is left without terminals between its ends.
MAX_GAP = 0.6
# Flows spent on the pull. Each one past the first bracket halves the interval.
ROUNDING_FLOWS = 9
