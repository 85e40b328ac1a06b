"""Re-cutting regions. A region is a few neighbouring parts with the separator's vertices that touch no other.

Regions share no vertex and no edge, so each is a small problem of its own, and they are solved side by side.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from balsep_cli.arrays import Indices, Labels
from balsep_cli.core.threads import Threads
from balsep_cli.parts import kernels, tuning
from balsep_cli.parts.labels import as_parts, numbered, renumbered
from balsep_cli.parts.parting import Parting, best_of
from balsep_cli.parts.steps import Divider
from balsep_cli.parts.trimming import trimmed
from balsep_cli.problem import REMOVED, SEPARATOR, Problem
from balsep_cli.settings import Settings
from balsep_cli.solver.solve import solve_problem

# A way to divide a region again, from its present answer.
_Way = Callable[[Divider, Parting], Parting]


def recut(divider: Divider, best: Parting, passes: float) -> Parting:
    return _in_turns(divider, best, passes, [(2, _refined), (2, _bisected), (2, _refined), (3, _annealed)])


def recut_cores(divider: Divider, best: Parting, passes: float) -> Parting:
    """With few parts, a network's core overfills one. Only the search for one cut thins it well."""
    if divider.problem.total_size > tuning.CORE_PARTS * divider.quota.limit(best.rest):
        return best
    return _in_turns(divider, best, passes / tuning.SOLVE_PASSES, [(2, _solved)])


def _in_turns(divider: Divider, best: Parting, passes: float, turns: list[tuple[int, _Way]]) -> Parting:
    for turn in range(min(round(passes), tuning.MOST_REGION_PASSES)):
        if not divider.stop.requested and len(best.sizes) > 1:
            best = best_of(_recut_once(divider, best, *turns[turn % len(turns)]), best)
    return best


def _recut_once(divider: Divider, start: Parting, span: int, way: _Way) -> Parting:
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
        old = Parting.of(region, own.quota, renumbered(start.labels[vertices], parts))
        # The new labels win a tie, so that the search drifts.
        found = (old if own.stop.requested else best_of(way(own, old), old)).labels
        labels[vertices] = np.append(parts, REMOVED)[found] if quota.count else np.minimum(found, 0)

    pairs = zip(regions, members, strict=True)
    divider.threads.map([partial(redo, divider.fork(), *region, parts) for region, parts in pairs])
    return divider.settled(labels)


def _refined(region: Divider, old: Parting) -> Parting:
    return trimmed(region.problem, region.quota, region.recurse(tuning.WIDE, _sides(old)))


def _bisected(region: Divider, _: Parting) -> Parting:
    return trimmed(region.problem, region.quota, region.recurse(tuning.CAREFUL))


def _annealed(region: Divider, _: Parting) -> Parting:
    return region.anneal(region.recurse(tuning.CAREFUL), tuning.REGION_STEPS)


def _solved(region: Divider, old: Parting) -> Parting:
    problem = replace(region.problem, max_side=region.quota.fixed_limit)
    fits = max(old.sizes[0], old.sizes[1:].sum()) <= problem.max_side
    cut = solve_problem(
        problem, Settings("fast", seed=region.seed()), _sides(old) if fits else None, stop=region.stop
    )
    return Parting.of(problem, region.quota, as_parts(cut.labels))


def _sides(parting: Parting) -> Labels:
    """The first part against the others."""
    return np.where(parting.labels == REMOVED, SEPARATOR, parting.labels > 0).astype(np.int8)
