"""The presets, as data for one pipeline. The names of the steps are those of `search.steps.STEPS`."""

from collections.abc import Mapping
from dataclasses import dataclass, field

# How many steps of each kind run side by side, from the same pool.
Generation = Mapping[str, float]


@dataclass(frozen=True)
class Preset:
    # The generations for tiny graphs, for graphs of even degree, and as many for graphs with hubs.
    tiny: tuple[Generation, ...]
    meshes: tuple[Generation, ...]
    networks: tuple[Generation, ...]
    # The counts hold at this many vertices plus edges. They are scaled by the ratio of sizes to the power
    # `thrift`, up to `max_scale`, so larger graphs get fewer steps.
    full_size: int
    thrift: float
    max_scale: float
    # The prover's budget at ε = 0.2, before scaling to the graph. With no MMWU rounds there is no prover.
    rounds: int
    tree_effort: float
    # The steps that join a generation when MMWU has new projections and cuts.
    roundings: Generation = field(default_factory=lambda: _ROUNDINGS)
    # The search ends early when this many fresh starts have reached the best weight.
    agreement: int = 11
    # Partitions kept between generations. More keeps rival cuts alive, and gives the best fewer steps.
    pool: int = 6
    # A band's vertices on each side for each separator vertex, on every level. At 0 there are no band flows.
    band_width: float = 8
    # Arc visits for each of a band's adjacency entries before its flow is given up.
    band_patience: float = 150
    # Coarse edge cuts to choose from in one `edges` step.
    branches: int = 4
    # Annealing steps for each separator vertex.
    annealing: int = 6000
    # Random overshoots after each start from the hubs and after each flow.
    overshoots: int = 6
    # Whether to fold hanging trees and set small components aside.
    shrink: bool = True


_ROUNDINGS: Generation = {"coarse_pressure": 1, "oracle_cut": 1, "pressure": 0.45}
_PAPER: tuple[Generation, ...] = ({"sweep": 1}, *[{}] * 8)
_TINY_OPENING: Generation = {"edges": 1, "restart": 4}
_TINY_STARTS: Generation = {"restart": 5, "vertices": 2}
_TINY_GAINS: Generation = {"restart": 30, "anneal": 1, "band": 1, "overshoot": 0.5}
_MESH_OPENING: Generation = {"sweep": 1, "edges": 1}
_MESH_STARTS: Generation = {"edges": 4, "vertices": 5, "band": 1, "sweep": 2, "hubs": 0.5}
_MESH_GAINS: Generation = {
    "anneal": 1,
    "band": 2,
    "combine": 1,
    "edges": 1,
    "vertices": 1.5,
}
_NETWORK_OPENING: Generation = {"sweep": 1, "hubs": 1, "edges": 1}
_NETWORK_STARTS: Generation = {"overshoot": 2, "edges": 2, "vertices": 2, "hubs": 3}
_NETWORK_GAINS: Generation = {
    "overshoot": 2,
    "anneal": 1,
    "combine": 1,
    "vertices": 0.5,
    "hubs": 1,
    "band": 1,
}

PRESETS = {
    "fast": Preset(
        tiny=({"edges": 0.5, "restart": 2},),
        meshes=({"edges": 1, "vertices": 0.4, "sweep": 1},),
        networks=({"edges": 1, "vertices": 0.8, "hubs": 1}, {"combine": 0.4}),
        full_size=140_000,
        thrift=1,
        max_scale=2,
        rounds=0,
        tree_effort=0,
        band_width=6,
        band_patience=40,
        branches=6,
    ),
    "default": Preset(
        tiny=(_TINY_OPENING, _TINY_STARTS, _TINY_GAINS, _TINY_GAINS),
        meshes=(_MESH_OPENING, _MESH_STARTS, *[_MESH_GAINS] * 5),
        networks=(_NETWORK_OPENING, _NETWORK_STARTS, *[_NETWORK_GAINS] * 5),
        full_size=150_000,
        thrift=0.4,
        max_scale=1.2,
        rounds=12,
        tree_effort=1,
    ),
    "strong": Preset(
        tiny=(_TINY_OPENING, _TINY_STARTS, *[_TINY_GAINS] * 10),
        meshes=(_MESH_OPENING, *[_MESH_STARTS, *[_MESH_GAINS] * 4] * 3),
        networks=(_NETWORK_OPENING, *[_NETWORK_STARTS, *[_NETWORK_GAINS] * 4] * 3),
        full_size=400_000,
        thrift=0.4,
        max_scale=2.5,
        rounds=24,
        tree_effort=5,
        agreement=40,
        pool=12,
        band_patience=400,
        annealing=12_000,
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
        roundings={"pressure": 4},
        band_width=0,
    ),
}
