"""The ordering's presets and its tuning. That of its kernels is in `tuning.pxi`."""

from dataclasses import dataclass, replace

from balsep_cli.bisect.recipe import Recipe
from balsep_cli.settings import OrderPreset


@dataclass(frozen=True)
class Effort:
    """`nested_dissection.pxi` has the same fields, for kernels."""

    recipe: Recipe
    # For the few largest pieces.
    top_recipe: Recipe
    # A piece of up to this many vertices is only ordered greedily.
    leaf: int
    # A greedy rule is tried on a piece if it came within this factor of the best orders of the piece's parts.
    rivalry: float
    # The same for a whole component, where a greedy order can sweep from one end to the other.
    root_rivalry: float
    # The share by which the nonzeros may grow, so that lone columns join supernodes.
    padding: float
    # With more than one, each search gives cuts at three balances, and a pilot dissection compares the cuts.
    searches: int = 1
    # Pieces with more than this share of the graph also get a cut from the whole search of `solve`.
    searched_share: float = 1


_QUICK = Recipe(
    edge_starts=1,
    vertex_starts=1,
    sweeps=1,
    tries=2,
    coarsest=25,
    branch_at=10,
    by_degree=True,
    patience=30,
    idle_passes=1,
    band_levels=1,
    band_width=3,
    band_patience=30,
)
_THOROUGH = replace(
    _QUICK, edge_starts=4, vertices_per_start=100, sweeps=2, tries=3, patience=60, band_width=4
)

PILOT = Effort(
    _QUICK,
    replace(_QUICK, patience=200, idle_passes=2),
    leaf=500,
    rivalry=1.01,
    root_rivalry=1.01,
    padding=0.006,
)
_DEFAULT = Effort(
    _THOROUGH,
    replace(_THOROUGH, vertex_starts=3, finalists=2, patience=200, idle_passes=2),
    leaf=50,
    rivalry=1.05,
    root_rivalry=2,
    padding=0.008,
)
# From the quickest on. Each preset also makes the orders of those before it.
EFFORTS: dict[OrderPreset, Effort] = {
    "fast": PILOT,
    "default": _DEFAULT,
    "strong": replace(_DEFAULT, leaf=30, rivalry=1.8, searches=2, searched_share=0.7),
}

# A clique of up to so many rows may become edges, which the bisector cuts better. The shortest do, while
# that makes so many arcs for each entry of the input, or so many in all.
LONGEST_SPELLED_OUT, ARCS_PER_ENTRY, FREE_ARCS = 64, 12, 1_000_000
# A clique that the earlier stages leave lists so many rows for each in its own stage. More would only refine
# the degrees, and with many small stages take as much memory as the factor.
HALO_PER_ROW = 32
# A row of A is left out of the ordering of AᵀA past this many times the root of the columns, as in COLAMD, or
# past half of them. It must also be this many times the median: where all are long, none stands out.
DENSITY, ABOVE_MEDIAN = 10, 10

# A row is short if each of its neighbours has so many times its entries. Short rows go before the dissection
# where they are this share of the graph. A few are not worth the second reduction.
SHORT_ROW_FACTOR, SHORT_ROWS_SHARE = 5, 0.4

# A lone column joins its parent's supernode for up to so many more nonzeros.
DEAREST_JOIN = 30
# CHOLMOD uses no supernodes below so many flops for each nonzero.
SUPERNODAL_FLOPS = 40

# Where minimum degree fills less than this share of the edges, there may be an order that fills nothing.
NEARLY_CHORDAL = 0.5

# The kernel takes a subtree of up to one part in this many of the graph, or of up to this many vertices.
SUBTREES, LEAST_GRAIN = 64, 500
# The largest share of a side where the whole search of `solve` cuts a piece.
SEARCHED_LIMIT = 0.6
# That search gains nothing on fewer vertices, and on more it would need most of the memory.
LEAST_SEARCHED, MOST_SEARCHED = 4000, 400_000
