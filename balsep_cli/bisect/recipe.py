"""How hard the bisector works. `kernels.pxd` has the same fields, for kernels."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Recipe:
    # Branches that start with an edge cut, and with a separator. There must be at least one.
    edge_starts: int = 1
    vertex_starts: int = 0
    # A side of an edge cut may be too large by this size, which its separator will then take out of it.
    edge_room: int = 0
    # A small graph has few different cuts, so it gets one start of a kind for at most so many vertices.
    vertices_per_start: int = 1
    # Breadth-first searches across the graph itself, each from where the last one ended.
    sweeps: int = 0
    # Sides grown on a branch's coarsest level, and that level's vertices. Both cost on small graphs only.
    tries: int = 6
    coarsest: int = 100
    # The branches begin where the graph is smaller by this factor. Earlier ones differ more, and cost more.
    branch_at: int = 30
    # Whether a group costs the weight of its edges to others, and not its members' total. That is a guess at
    # the cost of cutting through it, which sees a bottleneck in a large group.
    by_perimeter: bool = False
    # Whether a vertex joins a group as readily as it pairs. Mere pairs keep a network's communities apart.
    eager: bool = True
    # Whether a vertex's edges share its cost, so that groups form around hubs last.
    by_degree: bool = False
    # The cuts of each kind that reach the finest level. Each coarser level has one place more.
    finalists: int = 1
    # Only the best cut gets a flow where its vertices are more than this many times the root of the level's.
    # Such flows cost most and gain least.
    thickest_rival: float = float("inf")
    # Moves without a gain before a pass gives up, and passes without one before a level is left.
    patience: int = 200
    idle_passes: int = 3
    # So many of the finest levels get a band flow. `cut_in_band` explains the next three.
    band_levels: int = 100
    band_width: float = 8
    band_overreach: float = 1
    band_patience: float = 150
    # A thick separator with more than this share of the vertices is no surface, and gets no flow.
    band_share: float = 0.04
