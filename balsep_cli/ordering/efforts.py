"""The presets of an ordering, as data. `_dissect.pxd` has the same fields, for kernels."""

from dataclasses import dataclass, replace

from balsep_cli.ordering.settings import OrderPreset
from balsep_cli.solver.bisect.recipe import Recipe


@dataclass(frozen=True)
class Effort:
    recipe: Recipe
    # A piece of up to this many vertices is only ordered greedily.
    leaf: int
    # How many greedy orders are tried on a piece: least fill, then least degree.
    rules: int
    # They are tried for as long as they came within this factor of the best orders of the piece's parts.
    rivalry: float
    # How many rows a halo row counts for in the balance of a cut.
    halo_share: float = 5
    # With more than one, each search gives cuts at three balances, and a pilot dissection prices each cut.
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
