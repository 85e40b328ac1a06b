"""The tuning of branching. That of the kernels, which grow one subtree, is in `tuning.pxi`."""

# Which trees are grown.

# The sample that a tree gets before it is judged, in children of its root, and as a share of it at most.
SAMPLED_SETS, LARGEST_SAMPLE = 2, 0.2
# A tree that looked affordable is given up at this many times its budget, and all trees together at that.
OVERRUN, TOTAL_OVERRUN = 1.5, 2
# Closing a child of the root takes at least the first number of passes over the graph. It takes the second
# if its set has just enough neighbours to hold a side alone, and fewer as it has more.
LEAST_SET_PASSES, SCANT_SET_PASSES = 20, 500
# On a mesh or a road map the flows travel far, so the least grows: it is this times the root of the size.
PASSES_PER_WIDTH = 1 / 16
# A bound short of the weight gets this share of the budget, and so many tries at its height.
PARTIAL_SHARE, PROBES = 0.2, 3
# Without a budget, the work doubles at each turn. A proof of optimality that needs fewer turns' work than the
# first gets all of it, and one that needs more than the second leaves most of it to lower bounds.
NEAR, OUT_OF_REACH = 4, 200
# A lighter separator allows larger sets. That pays for a new tree, unless this much of the old one is done.
WORTH_FINISHING = 0.5
# Where costs are spread widely, there are no more sets than this for each vertex of the separator.
MOST_SETS_PER_VERTEX = 4

# The rounds and tasks of one tree.

# A task's work, in passes over the graph. Less would lose warm flows, and more would leave threads idle.
TASK_PASSES, LEAST_TASK_WORK = 300, 2_000_000
# A round has half as many tasks as all before it, so that a sample stays small, but no more than these.
MOST_TASKS, MOST_ROUND_WORK, FEWEST_IN_FULL_ROUND = 128, 1_000_000_000, 8
# A vertex of the usual cost is dearer than this share of the others, which a pigeonhole step then leaves out.
USUAL_QUANTILE = 0.25

# Tables and cases, for components that do not pack.

# The more components, the less one tree can do. For each, the tables and the cases get this share of the
# tree's work, up to the second.
COMPONENT_SHARE, MOST_SHARE = 1 / 8, 4
# However low the bound is, the first stage aims within this many doublings of the best weight.
MOST_STAGES = 12
# An entry of a table takes as long as this many arcs do in a branching tree.
ENTRY_WORK = 40

# Weights that had to be rounded.

# Ties can be too many to try. The searches get this much work, which takes about half a minute, and this many
# passes over the graph for each node that the rounded problem took.
LEAST_TIE_WORK, PASSES_PER_NODE = 5e9, 2000
# What it takes to set up a state in Python, as work.
STATE_WORK = 100_000
# A separator of fewer rounded units than this is worth a new search, with the costs rounded more finely.
COARSE = 2**20
# Few distinct weights have few sums, and this many are listed at most.
MOST_SUMS = 20_000
