"""The presets for many parts, and their tuning. That of the kernels is in `tuning.pxi`.

Work is counted in *passes*. A pass is about what one multilevel cut of the whole graph costs.
"""

from dataclasses import dataclass, replace

from balsep_cli.bisect.recipe import Recipe
from balsep_cli.problem import Problem


@dataclass(frozen=True)
class PartsPreset:
    # The passes of the search and of the trees, for each level of the recursion, before scaling to the graph.
    search: float = 0
    trees: float = 0
    # The most passes for either, times the graph's vertices and arcs. 400 million take about a minute.
    most_work: float = 0
    # The most trees for each vertex of the separator. The bound rises with their logarithm, and then stalls.
    trees_per_vertex: float = 0
    # The answers that each stage of the search improves side by side.
    chains: tuple[int, ...] = ()
    # For a first cut that is one of many: MMWU's rounds, and the share of the usual search.
    rounds: int = 0
    first_search: float = 0


PRESETS = {
    "fast": PartsPreset(),
    "default": PartsPreset(20, 32, 2e8, 20, (4, 2, 1), rounds=2, first_search=0.25),
    "strong": PartsPreset(400, 600, 4.2e8, 200, (12, 4, 2, 1), rounds=8, first_search=1),
}
# Past this many vertices and arcs, the passes thin out by this power of the size.
FULL_SIZE, THINNING = 300_000, 0.5
# What fits into a pass, for each vertex and arc: annealing steps, and the arcs that trees look at.
STEPS_PER_PASS, TREE_WORK_PER_PASS = 1.1, 23
# The sweeps of the annealing of components that fit into a pass, and the arcs that a separator vertex adds.
SWEEPS_PER_PASS, SWEPT_ARCS = 30, 50
# Up to this many vertices in the separator, the stages share the passes evenly. Past it the last gets more.
VARIED_SEPARATOR = 400
# Where the graph would fill fewer parts than this, the first cut is most of the work, and gets its preset.
FEW_PARTS = 3.5


def thinning(problem: Problem) -> float:
    return float(min(1, FULL_SIZE / (problem.n + len(problem.indices))) ** THINNING)


# The cuts.

# The first answer's, which is all that `fast` has, and that of later starts and of regions.
QUICK = Recipe(
    edge_starts=2,
    vertex_starts=2,
    vertices_per_start=500,
    sweeps=1,
    tries=2,
    coarsest=45,
    by_perimeter=True,
    by_degree=True,
    patience=60,
    idle_passes=2,
    band_levels=1,
    band_width=5,
    band_patience=30,
)
CAREFUL = replace(
    QUICK,
    edge_starts=3,
    vertex_starts=3,
    vertices_per_start=300,
    tries=3,
    patience=150,
    band_levels=2,
    band_width=8,
)
# For a cut that is only refined. Wide bands straighten long detours.
WIDE = replace(CAREFUL, band_width=40, band_overreach=0.1, band_patience=100)
# A cut may use up this many times its level's even share of the imbalance, as annealing evens the parts out.
# It always has the least slack, as a share of the smaller side.
BOLDNESS, LEAST_SLACK = 1.5, 0.01
# How often a cut is refined again because its separator has lowered the limit.
REBALANCINGS = 3

# The sizes of parts.

# No part should be smaller than this share of the mean. Annealing aims higher by the margin.
FLOOR, FLOOR_MARGIN = 0.5, 1.06
# An answer with a smaller part counts as heavier by this share.
UNEVEN_PENALTY = 0.25
# Trimming spares a vertex inside a part as if it cost this many times more. Annealing can mend a boundary.
INTERIOR_WORTH = 2
# It fills a part up to the limit, less one part in this many.
TRIMMED_GAP = 200
# Connected parts are worth a separator that is heavier by this factor. Islands go in so many rounds.
ISLAND_COST, ISLAND_ROUNDS = 1.08, 4
# An island of more vertices than this is no accident, and stays.
LARGEST_ISLAND = 12

# Annealing of parts. Temperatures are in mean costs of a separator vertex.

# Steps for each vertex of the separator: in the first answer, in a region, and at most.
QUICK_STEPS, REGION_STEPS, MOST_STEPS = 300, 200, 100_000
# A run of QUICK_STEPS starts at HOT. A longer one starts hotter by this power of its length, up to HOTTEST.
HOT, HEATING, HOTTEST = 0.24, 0.25, 0.8
# Every run ends at this temperature.
COLD = 0.08
# The multipliers are renewed once for so many steps of each vertex, within these limits.
STEPS_PER_STAGE, STAGES = 10, (20, 1000)
# The stiffness at the start, for each vertex of a part's boundary, and at the end, when it is a wall.
SOFT, STIFF = 0.15, 1.0
# In mean sizes: a larger vertex is priced exactly, which is slower.
LARGE_VERTEX = 1.5
# How often in a run the multipliers' bases can follow a change.
TRACKING = 50

# Annealing of components.

# Its first and last temperature.
COMPONENT_HOT, COMPONENT_COLD = 0.27, 0.12
# The sweeps of a first answer, and the steps of the annealing of parts that must first make it valid.
QUICK_SWEEPS, BALANCING_STEPS = 40, 30
# A component or a hanging tree up to this share of the limit is filler. A larger one may not pack.
FILLER_SIZE = 0.25
# This annealing takes the other's place where this share of the graph is filler. With no parts to pack,
# it also does where this share of the vertices is removed.
FILLER, THICK = 0.035, 0.15
# Random share added to each vertex's rank in reinsertion.
RANK_NOISE = 0.3

# Regions.

# The share of a chain's passes that go to regions, before and after annealing, and the most passes.
REGION_SHARES, MOST_REGION_PASSES = (0.2, 0.15), 60
# Their share after the annealing of components.
SCATTERED_REGIONS = 0.05
# A network that would fill up to so many parts has pairs cut by the search for one cut. With more parts, that
# gains under 1%. One turn costs so many passes.
CORE_PARTS, SOLVE_PASSES = 6.5, 3
# The passes for those turns in a first answer, and their share in a chain.
QUICK_CORE_PASSES, CORE_SHARE = 12, 1.0
