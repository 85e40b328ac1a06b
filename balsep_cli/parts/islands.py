"""The last touch to K parts of a mesh: give up the islands, so that the parts are connected.

An island is a small component beside its part's largest. On a mesh it is mostly one vertex where parts meet.
"""

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Indices
from balsep_cli.core.csr import neighbour_sums
from balsep_cli.core.traversal import components
from balsep_cli.parts import tuning
from balsep_cli.parts.parting import Parting
from balsep_cli.parts.steps import Divider
from balsep_cli.problem import REMOVED


def without_islands(divider: Divider, start: Parting) -> Parting:
    """Or `start`, where that would cost too much."""
    found, most = start, tuning.ISLAND_COST * start.weight
    for turn in range(tuning.ISLAND_ROUNDS):
        islands = _islands(divider, found.labels)
        if not islands.any() or found.weight + divider.problem.costs @ islands > most:
            break
        labels = np.where(islands, REMOVED, found.labels)
        # Annealing wins some of the cost back, but makes new islands.
        found = divider.anneal(labels, 0) if turn < tuning.ISLAND_ROUNDS - 1 else divider.settled(labels)
    return found if found.rank <= (start.rank[0], tuning.ISLAND_COST * start.rank[1]) else start


def _islands(divider: Divider, labels: Indices) -> NDArray[np.bool_]:
    """Their vertices. A whole component of the graph is no island, and nor is one with a pin."""
    problem, removed = divider.problem, labels == REMOVED
    component_of, order, ends, counts = components(problem, None, removed)
    on_boundary = ~removed & (neighbour_sums(problem, removed.astype(np.float32)) > 0)
    is_island = np.zeros(len(counts), bool)
    is_island[component_of[on_boundary]] = True
    is_island &= counts <= tuning.LARGEST_ISLAND
    ranking = np.argsort(-counts, kind="stable")
    firsts = np.unique(labels[order[ends[ranking]]], return_index=True)[1]
    is_island[ranking[firsts]] = False
    is_island[component_of[np.flatnonzero(divider.quota.pinned)]] = False
    return np.append(is_island, False)[np.maximum(component_of, REMOVED)]
