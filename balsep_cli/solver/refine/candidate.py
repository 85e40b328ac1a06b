"""A valid partition with its weight, as the steps of the search pass it on and keep it in their pool."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.core.stop import Stop
from balsep_cli.core.workspace import Workspace, workspace
from balsep_cli.problem import SEPARATOR, Problem
from balsep_cli.solver.refine import tuning


@dataclass(frozen=True, eq=False)
class Candidate:
    labels: Labels
    weight: int

    @classmethod
    def of(cls, problem: Problem, labels: Labels) -> "Candidate":
        return cls(labels, int(problem.costs @ (labels == SEPARATOR)))

    @cached_property
    def count(self) -> int:
        """The number of vertices in the separator."""
        return int(np.count_nonzero(self.labels == SEPARATOR))


def lightest(candidates: Iterable[Candidate]) -> Candidate:
    """The first of the lightest."""
    return min(candidates, key=lambda candidate: candidate.weight)


def seeded_workspace(rng: np.random.Generator, stop: Stop) -> Workspace:
    return workspace(int(rng.bit_generator.random_raw()), stop)


def select(candidates: Iterable[Candidate], count: int) -> list[Candidate]:
    """Up to `count` of the candidates, lightest first, without any that resembles one before it."""
    chosen: list[Candidate] = []
    for candidate in sorted(candidates, key=lambda candidate: candidate.weight):
        if len(chosen) == count:
            break
        if not any(_resembles(candidate, other) for other in chosen):
            chosen.append(candidate)
    return chosen


def _resembles(first: Candidate, second: Candidate) -> bool:
    opposite = np.count_nonzero(first.labels ^ second.labels == 1)
    # The sides may be swapped, and then it is the vertices with equal labels that differ.
    equal = np.count_nonzero((first.labels == second.labels) & (first.labels != SEPARATOR))
    return bool(min(opposite, equal) <= tuning.SAME * len(first.labels))
