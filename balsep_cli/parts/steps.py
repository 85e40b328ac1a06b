"""The steps of the search for many parts. A `Parting` that they return is valid, unless the pins allow none.

That holds after a stop too, so none of them raises `Stopped`.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices, Labels
from balsep_cli.bisect.recipe import Recipe
from balsep_cli.core.stop import Stop
from balsep_cli.core.threads import Threads
from balsep_cli.core.traversal import components
from balsep_cli.core.workspace import Workspace, workspace
from balsep_cli.parts import kernels, tuning
from balsep_cli.parts.parting import Parting
from balsep_cli.parts.quota import Quota
from balsep_cli.parts.recursion import Recursion
from balsep_cli.parts.schedules import SweepSchedule, part_schedule
from balsep_cli.parts.trimming import trimmed
from balsep_cli.problem import REMOVED, SEPARATOR, Problem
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
        return replace(self, rng=np.random.default_rng(self.seed()))

    def recurse(self, recipe: Recipe, first_cut: Labels | None = None) -> Indices:
        """K parts may still exceed their limit."""
        recursion = Recursion(self.problem, self.quota, recipe, self.stop, self.threads)
        labels = recursion.divide(self.seed(), first_cut)
        if self.quota.count:
            return labels
        return self._reinserted(labels == REMOVED, self.quota.fixed_limit).labels

    def anneal(self, labels: Indices, steps: float) -> Parting:
        """So many steps for each vertex of the separator. The parts need not keep the limit."""
        problem, quota, labels = self.problem, self.quota, labels.copy()
        parts = quota.count or max(int(labels.max()) + 1, 1)
        limit = quota.limit(int(problem.sizes @ (labels != REMOVED)))
        schedule = part_schedule(replace(problem, max_side=limit), labels == REMOVED, parts, steps)
        with self.space() as space:
            kernels.anneal_parts(space, problem, labels, quota.pinned, parts, quota.size_range(), schedule)
        return self.settled(labels)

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
            cost = costs.mean()
            schedule = SweepSchedule(sweeps, tuning.COMPONENT_HOT * cost, tuning.COMPONENT_COLD * cost)
            with self.space() as space:
                kernels.anneal_components(space, core, labels[:-1], schedule)
        removed[reduction.kept[labels[:-1] == REMOVED]] = True
        found = self._reinserted(removed, limit)
        return found if found.is_even else self.anneal(found.labels, tuning.QUICK_STEPS)

    def is_scattered(self, labels: Indices) -> bool:
        """Whether to `dismantle` this separator rather than `anneal` it, as on a network.

        That takes filler: small components, which fit any part. Without parts, a thick separator will do.
        """
        if self.quota.pins is not None:
            return False
        removed = labels == REMOVED
        if not self.quota.count and removed.mean() >= tuning.THICK:
            return True
        sizes = components(self.problem, self.problem.sizes, removed)[3]
        rest = int(sizes.sum())
        return bool(sizes[sizes <= tuning.FILLER_SIZE * self.quota.limit(rest)].sum() > tuning.FILLER * rest)

    def settled(self, labels: Indices) -> Parting:
        """A valid answer from labels with no edge between two parts."""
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
        if self.quota.count:
            labels = packed(labels, sizes, self.quota.count)
        return Parting.of(problem, self.quota, labels)

    def seed(self) -> int:
        return int(self.rng.bit_generator.random_raw())

    def space(self) -> Workspace:
        return seeded_workspace(self.rng, self.stop)


def packed(component_of: Indices, sizes: Amounts, count: int) -> Indices:
    """Each vertex's part, with the components shared out about evenly."""
    order, part_of = np.argsort(-sizes, kind="stable"), np.full(len(sizes) + 1, REMOVED, np.int32)
    with workspace(0, Stop()) as space:
        part_of[order] = kernels.pack_components(space, sizes[order], count)
    return part_of.take(component_of)
