"""What the search has learnt about its graph, and the rules that fit the next generation to that."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from balsep_cli.problem import Problem
from balsep_cli.solver.presets import Generation, Mix, Preset
from balsep_cli.solver.refine import tuning
from balsep_cli.solver.refine.candidate import Candidate
from balsep_cli.solver.refine.kinds import is_uneven
from balsep_cli.solver.refine.reduction import Reduction

# The steps that take nothing from the pool. Sweeps are left out of an agreement, as they repeat each other.
AGREEING_STARTS = {"edges", "vertices", "hubs"}
FRESH_STARTS = {*AGREEING_STARTS, "sweep"}


@dataclass(frozen=True, eq=False)
class Finding:
    step: str
    candidate: Candidate


class Steering:
    """The best separator so far has this `weight`, and `count` vertices."""

    def __init__(self, preset: Preset, reduction: Reduction, weight: int, count: int) -> None:
        self._preset, self._whole, self._core = preset, reduction.whole, reduction.core
        core = reduction.core
        size = core.n + len(core.indices) // 2
        self.scale = min((preset.full_size / size) ** preset.thrift, preset.max_scale)
        # What is dearer than a known separator, such as the pins of a side, says nothing about the kind.
        cuttable = core.costs <= weight
        costs = core.costs[cuttable]
        self.is_weighted = bool((costs != costs[:1]).any())
        self.is_network = self.has_hubs = is_uneven(
            np.diff(self._whole.indptr).take(reduction.kept)[cuttable]
        )
        self._count = count
        self._start_weights: list[int] = []
        self._best_start = math.inf
        # The generations since the last one that gained.
        self.idle = 0

    @property
    def mix(self) -> Mix:
        preset = self._preset
        if self._whole.n > tuning.TINY:
            if preset.weighted and self.is_weighted:
                return preset.weighted
            if preset.small and is_small(self._whole):
                return preset.small[self.is_network]
        if self._core.n <= tuning.TINY:
            return preset.tiny
        if self.is_network:
            return preset.networks
        return preset.large if preset.large and self.scale < 1 else preset.meshes

    def learn(self, findings: Sequence[Finding], gain: Finding | None) -> None:
        """Take in a generation's findings, of which `gain` is lighter than all before."""
        self._start_weights += [each.candidate.weight for each in findings if each.step in AGREEING_STARTS]
        starts = (each.candidate.weight for each in findings if each.step in FRESH_STARTS)
        self._best_start = min([self._best_start, *starts])
        self.idle = 0 if gain else self.idle + 1
        if gain:
            self._count = gain.candidate.count
            # Whatever its degrees, a graph on which the cheapest vertices make the best cut is a network.
            self.is_network |= gain.step == "hubs" or (gain.step == "recut" and self.is_weighted)

    def is_settled(self, weight: int) -> bool:
        """Whether the best is a fresh start's, which many others reach or which has long stood."""
        is_stale = self.idle >= self._preset.patience and self._best_start <= weight
        return is_stale or self._start_weights.count(weight) >= self._preset.agreement

    def scale_at(self, weight: int) -> float:
        """The factor on the number of steps. A large graph is spared less where every start is far off."""
        starts_fail = tuning.DISAGREEMENT * weight < self._best_start < math.inf
        return max(self.scale, self.scale**self._preset.thrift_in_doubt) if starts_fail else self.scale

    def fitted(self, generation: Generation, weight: int) -> Generation:
        """The generation without the steps that cannot gain on a separator like the best."""
        core, whole, steps = self._core, self._whole, dict(generation)
        needless = set()
        if self.is_settled(weight):
            # Starts that agree may share a blind spot.
            needless |= steps.keys() - {"recut"}
        excess = core.n * (1 - whole.max_side / whole.total_size)
        if not self.is_weighted and self._count < tuning.THICK * excess:
            needless |= {"recut"} if self._preset.annealing else {"recut", "anneal"}
        if core.n > tuning.TINY:
            is_scattered = self._count >= tuning.SCATTERED * core.n
            if is_scattered and "anneal" in steps:
                steps["anneal"] = max(steps["anneal"], 2)
            if not self.is_network or (is_scattered and not self.is_weighted):
                needless.add("overshoot")
        return {name: count for name, count in steps.items() if name not in needless}


def is_small(problem: Problem) -> bool:
    return problem.n + len(problem.indices) // 2 <= tuning.SMALL
