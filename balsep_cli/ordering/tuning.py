"""The ordering's presets and its tuning. That of its kernels is in `tuning.pxi`."""

from dataclasses import dataclass, replace

from balsep_cli.bisect.recipe import Recipe
from balsep_cli.settings import OrderPreset


@dataclass(frozen=True)
class Effort:
    """`nested_dissection.pxi` has the same fields, for kernels."""

    recipe: Recipe
    # A piece of up to this many vertices is only ordered greedily.
    leaf: int
    # How many greedy orders are tried on a piece: least fill, then least degree.
    rules: int
    # They are tried for as long as they came within this factor of the best orders of the piece's parts.
    rivalry: float
    # How many rows a halo row counts for in the balance of a cut.
    halo_share: float = 5
    # With more than one, each search gives cuts at three balances, and a pilot dissection compares the cuts.
    searches: int = 1
    # Pieces with more than this share of the graph also get a cut from the whole search of `solve`.
    searched_share: float = 1


_QUICK = Recipe(
    edge_starts=1,
    vertex_starts=1,
    sweeps=1,
    tries=3,
    coarsest=25,
    by_degree=True,
    patience=40,
    idle_passes=2,
    band_levels=1,
    band_width=3,
    band_patience=30,
)
_THOROUGH = replace(
    _QUICK,
    edge_starts=4,
    vertex_starts=4,
    vertices_per_start=100,
    sweeps=2,
    finalists=2,
    patience=150,
    band_levels=2,
    band_width=6,
    band_patience=60,
)

PILOT = Effort(_QUICK, leaf=200, rules=1, rivalry=1.03)
EFFORTS: dict[OrderPreset, Effort] = {
    "fast": PILOT,
    "default": Effort(_THOROUGH, leaf=30, rules=2, rivalry=1.8),
    "strong": Effort(_THOROUGH, leaf=30, rules=2, rivalry=1.8, searches=2, searched_share=0.7),
}

# Each elimination next to a row reads all of it, so a row costs its degree squared. A row is dense past this
# many times the square root of the rows, or where it and the sparser ones cost so much for each entry.
DENSITY, STEPS_PER_ENTRY = 10, 100
# It must also have this many times the median degree: in a matrix that is dense all over, none stands out.
ABOVE_MEDIAN = 10

# Where minimum degree fills less than this share of the edges, there may be an order that fills nothing.
NEARLY_CHORDAL = 0.5

# The kernel takes a subtree of up to one part in this many of the graph, or of up to this many vertices.
SUBTREES, LEAST_GRAIN = 64, 500
# The largest share of a side where the whole search of `solve` cuts a piece.
SEARCHED_LIMIT = 0.6
# That search gains nothing on fewer vertices, and on more it would need most of the memory.
LEAST_SEARCHED, MOST_SEARCHED = 4000, 400_000
