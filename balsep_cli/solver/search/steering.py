"""What the search has learnt about its graph, and the rules that fit the next generation to that."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from balsep_cli.problem import Problem
from balsep_cli.solver.presets import Generation, Mix, Preset
from balsep_cli.solver.refine import tuning
from balsep_cli.solver.refine.candidate import Candidate
from balsep_cli.solver.refine.kinds import is_uneven
from balsep_cli.solver.refine.reduction import Reduction

MULTILEVEL_STARTS = {"edges", "vertices"}
# Sweeps are left out of an agreement, as they repeat each other.
AGREEING_STARTS = {*MULTILEVEL_STARTS, "hubs"}
# The steps that take nothing from the pool.
FRESH_STARTS = {*AGREEING_STARTS, "sweep"}


@dataclass(frozen=True, eq=False)
class Finding:
    step: str
    candidate: Candidate


class Steering:
    """Each `weight` is that of the best separator so far, and `count` is its number of vertices."""

    def __init__(self, preset: Preset, reduction: Reduction, weight: int, count: int) -> None:
        self._preset, self._whole, self._core = preset, reduction.whole, reduction.core
        core = reduction.core
        size = core.n + len(core.indices) // 2
        self.scale = min((preset.full_size / size) ** preset.thrift, preset.max_scale)
        # What is dearer than a known separator, such as the pins of a side, says nothing about the kind.
        cuttable = core.costs <= weight
        cheapest = core.costs.min(initial=weight)
        self.is_weighted = bool((cuttable & (core.costs != cheapest)).any())
        degrees = np.diff(self._whole.indptr).take(reduction.kept)[cuttable]
        self.is_network = self.has_hubs = is_uneven(degrees)
        self._count = count
        self._weights: defaultdict[str, list[int]] = defaultdict(list)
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
        for finding in findings:
            self._weights[finding.step].append(finding.candidate.weight)
        self.idle = 0 if gain else self.idle + 1
        if gain:
            self._count = gain.candidate.count
            # Whatever its degrees, a graph is a network if cutting its hubs or its cheap vertices does well.
            self.is_network |= gain.step == "hubs" or (gain.step == "recut" and self.is_weighted)
        if self.is_weighted and self._weights["hubs"]:
            lightest = min(self._weights_of(self._weights))
            self.is_network |= min(self._weights["hubs"]) <= tuning.NEAR_ENOUGH * lightest

    def is_settled(self, weight: int) -> bool:
        """Whether many fresh starts reach the best, or one comes near a best that has long stood."""
        is_stale = self.idle >= self._preset.patience and not self._are_far_off(FRESH_STARTS, weight)
        return is_stale or self._weights_of(AGREEING_STARTS).count(weight) >= self._preset.agreement

    def scale_at(self, weight: int) -> float:
        """The factor on the number of steps. A large graph is spared less where every start is far off."""
        is_in_doubt = self._are_far_off(FRESH_STARTS, weight)
        return max(self.scale, self.scale**self._preset.thrift_in_doubt) if is_in_doubt else self.scale

    def fitted(self, generation: Generation, weight: int) -> Generation:
        """The generation without the steps that cannot gain on a separator like the best."""
        core, steps = self._core, dict(generation)
        if self.is_settled(weight):
            # Starts that agree may share a blind spot.
            steps = {name: count for name, count in steps.items() if name == "recut"}
        is_thin = self._count < tuning.THICK * core.n * (1 - core.max_side / max(core.total_size, 1))
        if is_thin and self.scale < 1 and not self.is_network:
            steps.pop("hubs", None)
        if not self.is_weighted:
            if is_thin or self._are_far_off(MULTILEVEL_STARTS, weight, tuning.BEYOND_RECUT):
                steps.pop("recut", None)
            if is_thin and not self._preset.annealing:
                steps.pop("anneal", None)
        if core.n > tuning.TINY:
            is_scattered = self._count >= tuning.SCATTERED * core.n
            if is_scattered and "anneal" in steps:
                steps["anneal"] = max(steps["anneal"], 2)
            if not self.is_network or (is_scattered and not self.is_weighted):
                steps.pop("overshoot", None)
        return steps

    def _weights_of(self, steps: Iterable[str]) -> list[int]:
        return [weight for step in steps for weight in self._weights[step]]

    def _are_far_off(self, steps: Iterable[str], weight: int, factor: float = tuning.DISAGREEMENT) -> bool:
        return min(self._weights_of(steps), default=0) > factor * weight


def is_small(problem: Problem) -> bool:
    return problem.n + len(problem.indices) // 2 <= tuning.SMALL
