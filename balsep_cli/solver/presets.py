"""The presets, as data for one pipeline. The names of the steps are those of `search.steps.STEPS`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from balsep_cli.bisect.recipe import Recipe

# How many steps of each kind run side by side, from the same pool.
Generation = Mapping[str, float]

# For `fast`, flows on the finest levels for two cuts gain more than flows on all levels for one.
_QUICK = Recipe(
    tries=4,
    coarsest=60,
    finalists=2,
    thickest_rival=1.2,
    patience=150,
    idle_passes=2,
    band_levels=2,
    band_width=6,
    band_patience=30,
)
# On a large mesh a second finalist would take as long as all the coarsening.
_LEAN = replace(_QUICK, tries=3, branch_at=50, finalists=1, patience=100)
# On a network, one wide band gains more than a second finalist, and a larger top level keeps its communities.
_WIDE = replace(_QUICK, finalists=1, band_levels=1, band_width=16)
_COMMUNITIES = replace(_WIDE, edge_starts=0, vertex_starts=8, tries=2, coarsest=200, eager=False)
# One call for both kinds of start, where there is no second thread.
_BRIEF = replace(
    _QUICK, vertices_per_start=300, tries=2, by_perimeter=True, by_degree=True, patience=50, band_levels=1
)
_BRIEF_MESH = replace(_BRIEF, edge_starts=10, vertex_starts=10, coarsest=45, band_width=8, thickest_rival=0.7)
_BRIEF_NETWORK = replace(_BRIEF, edge_starts=6, vertex_starts=6, coarsest=200, finalists=1, band_width=16)
# The same under every preset: pairs and a large top level keep the communities that a thick cut runs between.
RECUT = replace(_LEAN, edge_starts=5, coarsest=200, eager=False)
# Weights lead the best cut far from where the coarse levels put it.
_WINDING = replace(_QUICK, band_levels=100, band_width=8, band_patience=60)
_THOROUGH = Recipe(tries=4, coarsest=80, branch_at=15, band_patience=100)
_PATIENT = replace(_THOROUGH, band_patience=250)


@dataclass(frozen=True)
class Mix:
    """The search for one kind of graph, with the recipes of its multilevel steps. `vertices` take turns."""

    generations: tuple[Generation, ...]
    edges: Recipe = _THOROUGH
    vertices: tuple[Recipe, ...] = ()
    # Random overshoots after each start from the hubs and after each flow.
    overshoots: int = 6
    # The most flows by which an `overshoot` step seeks the balance. A large graph gets fewer, and with none
    # the step makes no quotient either.
    flows: int = 4
    # A sweep wins on grids, where it needs no local search.
    refines_sweeps: bool = True


@dataclass(frozen=True)
class Preset:
    # For tiny graphs, for graphs of even degree, and for networks. The last two have as many generations.
    tiny: Mix
    meshes: Mix
    networks: Mix
    # The counts hold at this many vertices plus edges. They are scaled by the ratio of sizes to the power
    # `thrift`, up to `max_scale`, so larger graphs get fewer steps.
    full_size: int
    thrift: float
    max_scale: float
    # The prover's budget at ε = 0.2, before scaling to the graph. With no MMWU rounds there is no prover.
    rounds: int
    tree_effort: float
    branch_effort: float
    # The steps that join a generation when MMWU has new projections and cuts.
    roundings: Generation = field(default_factory=lambda: _ROUNDINGS)
    # For a small mesh and a small network, where the preset has mixes for them.
    small: tuple[Mix, Mix] | None = None
    # The same for a mesh beyond `full_size`.
    large: Mix | None = None
    # And for a graph whose weights differ.
    weighted: Mix | None = None
    # The search ends early when this many fresh starts have reached the best weight.
    agreement: int = 11
    # It also ends after this many generations without a gain, unless all starts are far off.
    patience: int = 3
    # Where all starts are far off, a large graph's scale is raised to this power.
    thrift_in_doubt: float = 0.5
    # Partitions kept between generations. More keeps rival cuts alive, and gives the best fewer steps.
    pool: int = 6
    # The recipe with which the other steps refine a cut.
    refining: Recipe = _THOROUGH
    # The work of annealing for each separator vertex. At 0, only a thick or weighted one gets the least.
    annealing: int = 20_000
    # Whether to fold hanging trees and set small components aside.
    reduces: bool = True
    # Whether to go on past the budget until the target ratio is proven.
    keeps_promise: bool = True


_ROUNDINGS: Generation = {"coarse_parametric": 1, "oracle_cut": 1, "parametric": 0.45}
# No step of our own: its generations only round what MMWU has found.
_PAPER = Mix(({},) * 9)
_TINY_OPENING: Generation = {"edges": 1, "restart": 4}
_TINY_STARTS: Generation = {"restart": 5, "vertices": 2}
_TINY_GAINS: Generation = {"restart": 30, "anneal": 1, "band": 1, "overshoot": 0.5}
_MESH_OPENING: Generation = {"sweep": 1, "edges": 1}
_MESH_STARTS: Generation = {"edges": 4, "vertices": 5, "band": 1, "sweep": 2, "hubs": 1, "recut": 2}
_MESH_GAINS: Generation = {
    "anneal": 1,
    "band": 2,
    "combine": 1,
    "edges": 1,
    "vertices": 1.5,
}
_NETWORK_OPENING: Generation = {"sweep": 1, "hubs": 1, "edges": 1}
_NETWORK_STARTS: Generation = {"overshoot": 2, "edges": 2, "vertices": 2, "hubs": 3, "recut": 2}
_NETWORK_GAINS: Generation = {
    "overshoot": 2,
    "anneal": 1,
    "combine": 1,
    "vertices": 0.5,
    "hubs": 1,
    "band": 1,
}


def _mesh_mix(generations: tuple[Generation, ...], recipe: Recipe, starts: int, **options: Any) -> Mix:
    """Perimeters come first, as they see a mesh's narrow passes."""
    totals = replace(recipe, edge_starts=0, vertex_starts=starts)
    turns = replace(totals, by_perimeter=True), totals, replace(totals, eager=False)
    return Mix(generations, replace(recipe, edge_starts=starts), turns, **options)


def _network_mix(generations: tuple[Generation, ...], recipe: Recipe, starts: int) -> Mix:
    """Totals on levels of mere pairs come first, as they see a network's communities."""
    mix = _mesh_mix(generations, recipe, starts)
    return Mix(generations, replace(mix.edges, by_degree=True), mix.vertices[::-1])


_FAST_MESH: Generation = {"vertices": 1, "edges": 1, "sweep": 1}
# These run only on a thick separator. Annealing comes first, as it shows whether a recut could gain.
_FAST_THICK: tuple[Generation, ...] = {"anneal": 2}, {"recut": 2}

PRESETS = {
    "fast": Preset(
        tiny=_mesh_mix(({"edges": 1, "restart": 2},), _QUICK, 2),
        meshes=_mesh_mix((_FAST_MESH, *_FAST_THICK), _QUICK, 8, refines_sweeps=False),
        large=_mesh_mix((_FAST_MESH, *_FAST_THICK), _LEAN, 5, refines_sweeps=False),
        networks=Mix(
            (
                {"hubs": 1, "vertices": 1, "edges": 1},
                {"overshoot": 2, "anneal": 2},
                {"overshoot": 2, "recut": 2},
            ),
            replace(_WIDE, edge_starts=5, by_degree=True),
            (_COMMUNITIES,),
            overshoots=2,
            flows=0,
        ),
        weighted=_mesh_mix(
            (
                {"vertices": 1, "edges": 1},
                {"hubs": 1, "recut": 1, "band": 1},
                {"overshoot": 2},
                {"anneal": 1},
            ),
            _WINDING,
            8,
            overshoots=3,
            flows=1,
        ),
        full_size=140_000,
        thrift=1,
        max_scale=1,
        rounds=0,
        agreement=2,
        annealing=0,
        thrift_in_doubt=1,
        tree_effort=0,
        branch_effort=0,
        small=(
            Mix(({"edges": 1, "sweep": 1}, *_FAST_THICK), _BRIEF_MESH),
            Mix(
                ({"hubs": 1, "edges": 1}, {"overshoot": 1, "anneal": 2}, {"recut": 2}),
                _BRIEF_NETWORK,
                overshoots=1,
                flows=0,
            ),
        ),
        refining=_QUICK,
    ),
    "default": Preset(
        tiny=_mesh_mix((_TINY_OPENING, _TINY_STARTS, _TINY_GAINS, _TINY_GAINS), _THOROUGH, 2),
        meshes=_mesh_mix((_MESH_OPENING, _MESH_STARTS, *[_MESH_GAINS] * 5), _THOROUGH, 4),
        networks=_network_mix((_NETWORK_OPENING, _NETWORK_STARTS, *[_NETWORK_GAINS] * 5), _THOROUGH, 4),
        full_size=150_000,
        thrift=0.4,
        max_scale=1.2,
        rounds=12,
        tree_effort=1,
        branch_effort=1,
    ),
    "strong": Preset(
        tiny=_mesh_mix((_TINY_OPENING, _TINY_STARTS, *[_TINY_GAINS] * 10), _PATIENT, 2),
        meshes=_mesh_mix((_MESH_OPENING, *[_MESH_STARTS, *[_MESH_GAINS] * 4] * 3), _PATIENT, 4),
        networks=_network_mix((_NETWORK_OPENING, *[_NETWORK_STARTS, *[_NETWORK_GAINS] * 4] * 3), _PATIENT, 4),
        full_size=400_000,
        thrift=0.4,
        max_scale=2.5,
        rounds=24,
        tree_effort=5,
        branch_effort=15,
        agreement=40,
        patience=8,
        pool=12,
        refining=_PATIENT,
        annealing=30_000,
    ),
    "paper": Preset(
        tiny=_PAPER,
        meshes=_PAPER,
        networks=_PAPER,
        full_size=25_000,
        thrift=0.3,
        max_scale=1,
        rounds=20,
        tree_effort=0,
        branch_effort=0,
        roundings={"parametric": 4},
        refining=Recipe(band_levels=0),
        reduces=False,
    ),
}
