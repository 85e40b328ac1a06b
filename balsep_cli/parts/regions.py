"""Re-cutting regions. A region is a few neighbouring parts with the separator's vertices that touch no other.

Regions share no vertex and no edge, so each is a small problem of its own, and they are solved side by side.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.core.threads import Threads
from balsep_cli.parts import kernels, tuning
from balsep_cli.parts.quota import Parting, best_of, numbered, renumbered, trimmed
from balsep_cli.parts.steps import Divider
from balsep_cli.problem import REMOVED, SEPARATOR, Problem


def recut(divider: Divider, best: Parting, passes: float) -> Parting:
    """In turn, pairs have their cut refined, pairs are cut afresh, pairs are refined, and triples are cut."""
    for turn in range(min(round(passes), tuning.MOST_REGION_PASSES)):
        if not divider.stop.requested and len(best.sizes) > 1:
            best = best_of(_recut_once(divider, best, span=2 + (turn % 4 == 3), afresh=turn % 2 == 1), best)
    return best


def _recut_once(divider: Divider, start: Parting, span: int, afresh: bool) -> Parting:
    """A region has up to `span` parts, or components that would fill as many."""
    problem, quota, labels = divider.problem, divider.quota, start.labels.copy()
    loads = np.ones_like(start.sizes) if quota.count else start.sizes.copy()
    capacity = span if quota.count else span * quota.fixed_limit
    with divider.space() as space:
        root_of, roots = kernels.form_regions(space, problem, labels, loads, capacity)
        is_region = np.bincount(roots, minlength=len(roots)) > 1
        regions = kernels.subgraphs(space, problem, numbered(is_region)[root_of], int(is_region.sum()))
    order = np.argsort(roots, kind="stable").astype(np.int32)
    members = [
        parts for parts in np.split(order, np.flatnonzero(np.diff(roots[order])) + 1) if len(parts) > 1
    ]

    def redo(own: Divider, vertices: Indices, region: Problem, parts: Indices) -> None:
        own = replace(
            own, problem=region, quota=quota.on_region(start.rest, vertices, parts), threads=Threads(1)
        )
        found = _redivided(own, renumbered(start.labels[vertices], parts), span, afresh)
        labels[vertices] = np.append(parts, REMOVED)[found] if quota.count else np.minimum(found, 0)

    pairs = zip(regions, members, strict=True)
    divider.threads.map([partial(redo, divider.fork(), *region, parts) for region, parts in pairs])
    return divider.settled(labels)


def _redivided(region: Divider, labels: Indices, span: int, afresh: bool) -> Indices:
    """New labels if they are no worse, so that among equals the search drifts."""
    if region.stop.requested:
        return labels
    problem, quota = region.problem, region.quota
    sides = np.where(labels == REMOVED, SEPARATOR, labels > 0).astype(np.int8)
    cut = region.recurse(tuning.CAREFUL) if afresh else region.recurse(tuning.WIDE, sides)
    found = region.anneal(cut, tuning.REGION_STEPS) if span > 2 else trimmed(problem, quota, cut)
    return best_of(found, Parting.of(problem, quota, labels)).labels
