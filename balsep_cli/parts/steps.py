"""The steps of the search for many parts. Each returns a valid answer, unless the pins allow none.

They do so after a stop too, so none of them raises `Stopped`.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices, Labels
from balsep_cli.bisect.recipe import Recipe
from balsep_cli.core.csr import neighbour_sums
from balsep_cli.core.stop import Stop
from balsep_cli.core.threads import Threads
from balsep_cli.core.traversal import components
from balsep_cli.core.workspace import Workspace, workspace
from balsep_cli.parts import kernels, tuning
from balsep_cli.parts.quota import Parting, Quota, numbered, renumbered, trimmed
from balsep_cli.parts.recursion import Recursion
from balsep_cli.parts.schedules import SweepSchedule, part_schedule
from balsep_cli.problem import REMOVED, SEPARATOR, SIDE_A, Problem
from balsep_cli.solver.refine.candidate import seeded_workspace
from balsep_cli.solver.refine.kernels import reinsert_greedily
from balsep_cli.solver.refine.reduction import set_aside


@dataclass(frozen=True, eq=False)
class Divider:
    """One problem and what its steps work with. It holds a generator, so each task takes a `fork`."""

    problem: Problem
    quota: Quota
    rng: np.random.Generator
    stop: Stop
    threads: Threads

    def fork(self) -> "Divider":
        return replace(self, rng=np.random.default_rng(self._seed()))

    def recurse(self, recipe: Recipe, first_cut: Labels | None = None) -> Indices:
        """K parts may still exceed their limit."""
        recursion = Recursion(self.problem, self.quota, recipe, self.stop, self.threads)
        labels = recursion.divide(self._seed(), first_cut)
        return (
            labels if self.quota.count else self._reinserted(labels == REMOVED, self.quota.fixed_limit).labels
        )

    def anneal(self, labels: Indices, steps: float) -> Parting:
        """So many steps for each vertex of the separator. The parts need not keep the limit."""
        problem, quota, labels = self.problem, self.quota, labels.copy()
        parts = quota.count or max(int(labels.max()) + 1, 1)
        limit = quota.limit(int(problem.sizes @ (labels != REMOVED)))
        schedule = part_schedule(replace(problem, max_side=limit), labels == REMOVED, parts, steps)
        with self._space() as space:
            kernels.anneal_parts(space, problem, labels, quota.pinned, parts, quota.size_range(), schedule)
        return self._settled(labels)

    def dismantle(self, start: Parting, sweeps: int) -> Parting:
        """Anneal the components under today's limit, whatever their parts, and then pack them anew."""
        if not start.is_valid:
            return start
        problem, quota, limit = self.problem, self.quota, self.quota.limit(start.rest)
        folded = int(tuning.FILLER_SIZE * limit) if quota.count else limit
        reduction = set_aside(replace(problem, max_side=limit), folded)
        core, removed = reduction.core, np.zeros(problem.n, bool)
        # The last entry is for the vertices that have no home.
        labels = np.zeros(core.n + 1, np.int32)
        labels[reduction.home[start.labels == REMOVED]] = REMOVED
        if len(costs := core.costs[(labels[:-1] == REMOVED) & (core.sizes <= limit)]):
            schedule = SweepSchedule(
                sweeps, tuning.COMPONENT_HOT * costs.mean(), tuning.COMPONENT_COLD * costs.mean()
            )
            with self._space() as space:
                kernels.anneal_components(space, core, labels[:-1], schedule)
        removed[reduction.kept[labels[:-1] == REMOVED]] = True
        found = self._reinserted(removed, limit)
        return found if found.is_even else self.anneal(found.labels, tuning.QUICK_STEPS)

    def is_scattered(self, labels: Indices) -> bool:
        """Whether to `dismantle` this separator rather than `anneal` it, as on a network.

        That takes filler: small components, which fit into any part. Without parts, a thick separator will do.
        """
        if self.quota.pins is not None:
            return False
        removed = labels == REMOVED
        if not self.quota.count and removed.mean() >= tuning.THICK:
            return True
        sizes = components(self.problem, self.problem.sizes, removed)[3]
        rest = int(sizes.sum())
        return bool(sizes[sizes <= tuning.FILLER_SIZE * self.quota.limit(rest)].sum() > tuning.FILLER * rest)

    def without_islands(self, start: Parting) -> Parting:
        """Give up what lies apart from each of K parts' largest component, if that costs next to nothing.

        On a mesh these islands are single vertices where parts meet. Whole components of the graph stay.
        """
        problem, found = self.problem, start
        for _ in range(tuning.ISLAND_ROUNDS):
            removed = found.labels == REMOVED
            component_of, order, ends, _ = components(problem, None, removed)
            ranking = np.argsort(-np.diff(ends), kind="stable")
            stays = np.ones(len(ends) + 1, bool)
            stays[component_of[~removed & (neighbour_sums(problem, removed.astype(np.float32)) > 0)]] = False
            stays[ranking[np.unique(found.labels[order[ends[ranking]]], return_index=True)[1]]] = True
            stays[component_of[np.flatnonzero(self.quota.pinned)]] = True
            stays[:-2] |= np.diff(ends) > tuning.LARGEST_ISLAND
            islands = ~stays[component_of]
            if (
                not islands.any()
                or found.weight + problem.costs @ islands > tuning.ISLAND_COST * start.weight
            ):
                break
            found = self.anneal(np.where(islands, REMOVED, found.labels), 0)
        return found if found.rank <= (start.rank[0], tuning.ISLAND_COST * start.rank[1]) else start

    def recut(self, start: Parting, span: int, afresh: bool) -> Parting:
        """Divide regions of up to `span` neighbouring parts again, side by side, and keep what is no worse.

        Unless that is done `afresh`, the span is 2, and the old cut is refined.
        """
        quota, limit = self.quota, self.quota.limit(start.rest)
        loads, capacity = (
            (np.ones_like(start.sizes), span) if quota.count else (start.sizes.copy(), span * limit)
        )
        with self._space() as space:
            root_of, roots = kernels.form_regions(space, self.problem, start.labels, loads, capacity)
            is_region = np.bincount(roots, minlength=len(roots)) > 1
            regions = kernels.subgraphs(
                space, self.problem, numbered(is_region)[root_of], int(is_region.sum())
            )
        order = np.argsort(roots, kind="stable").astype(np.int32)
        members = np.split(order, np.flatnonzero(np.diff(roots[order])) + 1)
        labels = start.labels.copy()

        def redo(divider: Divider, vertices: Indices, region: Problem, parts: Indices) -> None:
            own = replace(
                divider,
                problem=region,
                quota=quota.on_region(start.rest, vertices, parts),
                threads=Threads(1),
            )
            found = own._redivide(renumbered(start.labels[vertices], parts), span, afresh)
            labels[vertices] = np.append(parts, REMOVED)[found] if quota.count else np.minimum(found, 0)

        tasks = zip(regions, (parts for parts in members if len(parts) > 1), strict=True)
        self.threads.map([partial(redo, self.fork(), *region, parts) for region, parts in tasks])
        return self._settled(labels)

    def _redivide(self, labels: Indices, span: int, afresh: bool) -> Indices:
        if self.stop.requested or not self.problem.n:
            return labels
        if afresh:
            cut = self.recurse(tuning.CAREFUL)
        else:
            cut = self.recurse(
                tuning.WIDE, np.where(labels == REMOVED, SEPARATOR, labels != SIDE_A).astype(np.int8)
            )
        found = self.anneal(cut, tuning.REGION_STEPS) if span > 2 else trimmed(self.problem, self.quota, cut)
        return found.labels if found.rank <= Parting.of(self.problem, self.quota, labels).rank else labels

    def _settled(self, labels: Indices) -> Parting:
        """From labels with no edge between two parts."""
        if self.quota.count:
            return trimmed(self.problem, self.quota, labels)
        removed = labels == REMOVED
        component_of = np.maximum(components(self.problem, None, removed)[0], REMOVED)
        removed = trimmed(self.problem, self.quota, component_of).labels == REMOVED
        return self._reinserted(removed, self.quota.fixed_limit)

    def _reinserted(self, removed: NDArray[np.bool_], limit: int) -> Parting:
        """Return vertices while the components keep the limit. K parts may exceed it once they are packed."""
        problem, sides = replace(self.problem, max_side=limit), removed * np.int8(SEPARATOR)
        with seeded_workspace(self.rng, Stop()) as space:
            labels, sizes = reinsert_greedily(space, problem, sides, tuning.RANK_NOISE)
        return Parting.of(
            problem, self.quota, packed(labels, sizes, self.quota.count) if self.quota.count else labels
        )

    def _seed(self) -> int:
        return int(self.rng.bit_generator.random_raw())

    def _space(self) -> Workspace:
        return seeded_workspace(self.rng, self.stop)


def packed(component_of: Indices, sizes: Amounts, count: int) -> Indices:
    """Each vertex's part, with the components shared out about evenly."""
    order, part_of = np.argsort(-sizes, kind="stable"), np.full(len(sizes) + 1, REMOVED, np.int32)
    with workspace(0, Stop()) as space:
        part_of[order] = kernels.pack_components(space, sizes[order], count)
    return part_of.take(component_of)
