"""The tuning of the bounds. That of the kernel which grows the trees is in `tuning.pxi`."""

from dataclasses import dataclass

from balsep_cli.proof.sdp import MAX_STEPS

# The budget.

# The presets state their work at the usual ε. Like the paper's n^O(ε) flows, it grows as n^(EPS_POWER · ε).
USUAL_EPS, EPS_POWER = 0.2, 0.75
# The most that ε multiplies the work by. Past this the bounds hardly rise.
MAX_EPS_FACTOR = 40.0
# At effort 1 a graph between these sizes gets over half of MOST_TREES. A smaller one needs fewer; on a larger
# one they thin out by this power of its size, so ten times the graph takes about twice as long.
MOST_TREES, SMALL_SIZE, LARGE_SIZE, TREE_THINNING = 1500, 2500, 34_000, 0.8
# A tree takes as long over this many arcs as over one vertex.
ARCS_PER_VERTEX = 12
# A graph of more vertices and arcs than this gets fewer rounds, by this power of its size.
FULL_ROUNDS_SIZE, ROUND_THINNING = 400_000, 0.3
# Every flow is kept until the end, so rounds times vertices and arcs are limited, and rounds too.
MAX_ROUND_WORK, MAX_ROUNDS = 100_000_000, 64
# The rounds that come before any choice of method, at the usual ε. Past this size they thin out as its root.
OPENING_ROUNDS, FULL_OPENING_SIZE = 2, 20_000
# Where trees lead, those above are for a separator of this many vertices, and follow its size by this power,
# within these limits. Twice the trees gain a fifth on a thick separator, and a twentieth on a thin one.
USUAL_SEPARATOR, SEPARATOR_POWER, SEPARATOR_FACTORS = 76, 0.7, (1, 3)
# At effort 1 a graph of this many vertices gets so many skeletons, which thin out by this power of its size
# within these limits. They share so many trees for each vertex of the separator, and each has the last number
# at least.
SKELETON_VERTICES, SKELETONS, SKELETON_THINNING, SKELETON_FACTORS = 100_000, 140, 0.25, (1, 1.6)
HUB_TREES, LEAST_PER_SKELETON = 6, 36
# Below this many vertices in the separator, fewer skeletons cover it: as its root, down to this share.
COVERED_SEPARATOR, LEAST_COVER = 250, 0.4
# At effort 1, branching may look at this many arcs times the root of the graph's size. That is about twice
# the rest of a solve on a few thousand vertices, and as much as the rest on a road map of a million.
# The most takes about half a minute.
BRANCH_WORK, MAX_BRANCH_WORK = 3e6, 1e10

# The choice between rounds and trees.

# With this many whole trees for each vertex of the separator, they usually prove more than all the rounds.
ENOUGH_TREES = 1.5
# With so many they prove more than skeletons too. It takes more between these sizes, as the cache gives out.
# A separator below the usual size runs through bottlenecks, which a skeleton blurs, so enough is plenty.
PLENTY_OF_TREES, PLENTY_AT = (2.5, 4), (30_000, 80_000)
# Skeletons are for a graph whose separator has at most this power of its vertices, as a mesh's has.
MESH_POWER = 0.77
# They also need this share of it to be past the limit, or its cells would be too coarse for what is cut off.
LEAST_EXCESS = 0.01
# The rounds prove about this share of the weight, and the second on a large mesh. Each of too few trees
# proves the third share of a vertex.
SDP_SHARE, MESH_SDP_SHARE, TREE_SHARE = 0.45, 0.3, 0.4
# In whole trees: about what a round costs, a reading, and a skeleton. They pace the proof beside the search.
ROUND_COST, READING_COST, SKELETON_COST = 60, 100, 6
# Skeletons grow beside a single opening round, up to this share of their budget.
BESIDE_OPENING = 0.62
# Outcomes of the oracle that are kept for the search to round.
KEPT_OUTCOMES = 2

# Trees.

# A pass adds this share to the trees so far. Longer passes have finer cells, and lose more to a stop.
FIRST_PASS, PASS_GROWTH = 8, 0.5
# η = STEP / sqrt(STEP_DELAY + trees per separator vertex). Larger steps spread the load sooner, on detours.
STEP, STEP_DELAY = 2.5, 0.5
# Pairing pays while the best separator cuts off less than this share of n - U from the forest's roots.
MAX_FOREST_LOSS = 0.2
# A paired tree loads its root more, so pairing also needs this many trees for each separator vertex.
MIN_PAIRED_TREES = 2
# As multiples of n - U: a smaller bonus is not worth a forest, and a larger one makes the steps uneven.
MIN_BONUS, MAX_BONUS = 0.02, 16
# A root's appeal is degree**power / (1 + shyness * length)**2. Plain trees do best from the dense core;
# the roots of a forest must cover the fringe too.
PLAIN_ROOTS, PAIRED_ROOTS = (2, 6), (1, 7)
# The share of plain roots that the next ones are sought beside. A smaller one crowds them together.
GOOD_ROOTS = 0.25
# A plain tree counts in full if it is as short as this share of those before it. The others count for less,
# so its step is this multiple of η.
PAR_SHARE, PLAIN_STEP = 0.55, 1.6
# Plain roots drawn at once, at least. Fewer follow the lengths more closely, at a pass over the graph each.
PLAIN_DRAW = 32
# Vertices and arcs in a batch: enough to hide Python's overhead, few enough to pause every 0.1 s or so.
BATCH_SIZE = 2**22
# Places where the packing may start: each costs a copy of the loads, and a knapsack at every review.
MAX_STARTS = 5

# No pass is planned, and no batch begun, past this share of a packing's limits.
FULL = 0.9
# The guess at the bound stays above this share of the weight, so that lengths keep a finite unit.
TINY_ESTIMATE = 1e-6

# Skeletons.

# Their step as a multiple of η: their loads come in lumps. Within one, lengths grow faster by the second
# share for each skeleton of its wave, since all of those load the same places.
SKELETON_STEP, FORESIGHT = 0.45, 0.15
# The first wave grows blind, and its lumps stay in the lengths for good, so its step is this much smaller.
FIRST_WAVE_STEP = 0.2
# A skeleton has this many trees for each vertex of a cell. Its trees then take about as long as its cells.
TREES_PER_CELL = 0.8
# A hub is the shortest of this many vertices. More would crowd the hubs where the last skeletons had no load.
HUB_RIVALS = 3
# Hubs are as dense as the root of the lengths among this many vertices, plus this share of the mean.
HUB_NEIGHBOURHOOD, HUB_FLOOR = 256, 0.1
# A wave has one skeleton for so many before it, and for so many vertices, within these limits. A wider one
# keeps more cores busy and proves less: 12 lose about 4% against 8.
WAVE_GROWTH, VERTICES_PER_LANE, WAVE_WIDTHS = 4, 30_000, (2, 8)
# The least pass. Each pass has a forest of roots, which takes as long as a skeleton and has one thread.
FIRST_SKELETONS = 4
# A tree whose cap is below one part in this many of the graph is dropped, or its amount could overflow.
LEAST_CAP = 1000

# Local trees.

# The trees usually prove this share of the separator's size, and are written for the limit that it earns.
PROVEN_SIZE = 0.5
# Their step as a multiple of η, their roots' power and shyness, and the share of them that count in full.
LOCAL_STEP, LOCAL_ROOTS, LOCAL_PAR_SHARE = 1.1, (1, 12), 0.35
# A batch adds one part in this many to the trees so far, within this much work: about 0.1 s.
DRAW_GROWTH, LOCAL_BATCH_WORK = 10, 4e7
# The bound is read about this many times.
REVIEWS = 8
# The guess at the bound stays above this share of the weight.
LEAST_ESTIMATE = 0.25

# Reading the SDP bound.

# The share of the best weight that a bound usually reaches, which tells which loads and sizes will count.
EXPECTED_SHARE = 0.45
# After a stop, the latest rounds are still read if H has at most this many entries: about a second.
GRACE_ENTRIES = 3_000_000
# The entries of H that the fit's sweeps cover.
FIT_WORK = 10_000_000
# Over-relaxation. Near 1 it settles smooth modes fast and rough ones slowly, so the last sweeps have none.
MOMENTUM, CALM_SHARE = 0.85, 0.25
# How sharply the multiplier follows the imbalance within a sweep, and how fast μ follows its mean.
STIFFNESS, TRACKING = 4.0, 0.2
# The least imbalance that is aimed at, as a share of the total size. At none, μ would grow without end.
MIN_REACH = 0.03
# Changes of the mix: as many as cover this many entries of H, within these limits. Sweeps come before each.
MIX_WORK, MIX_STEPS, MIX_SWEEPS = 2_000_000, (3, 10), 4
# The first step's length. Longer ones overshoot, since the vectors and the top loads both answer it.
MIX_RATE = 1.5
# How sharply a vertex's penalty rises as its load nears the marginal one.
PENALTY_SLOPE = 20.0


@dataclass(frozen=True)
class Care:
    """How much work goes into reading a bound."""

    mixed: bool  # Whether the flows are weighed, or all count the same.
    sweeps: tuple[int, int]  # The fit's fewest and most. Between these, as many as cover FIT_WORK entries.
    margin: float  # The share of the bound that the Lanczos margin may cost.
    most_steps: int  # Of Lanczos, whatever the margin then costs.


INTERIM, FINAL = Care(False, (16, 24), 0.12, 300), Care(True, (20, 200), 0.025, MAX_STEPS)
