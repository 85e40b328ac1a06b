"""A valid partition with its weight, as the steps of the search pass it on."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.core.stop import Stop
from balsep_cli.core.workspace import Workspace, workspace
from balsep_cli.problem import SEPARATOR, Problem


@dataclass(frozen=True, eq=False)
class Candidate:
    labels: Labels
    weight: int

    @classmethod
    def of(cls, problem: Problem, labels: Labels) -> "Candidate":
        return cls(labels, int(problem.costs @ (labels == SEPARATOR)))


def lightest(candidates: Iterable[Candidate]) -> Candidate:
    """The first of the lightest."""
    return min(candidates, key=lambda candidate: candidate.weight)


def seeded_workspace(rng: np.random.Generator, stop: Stop) -> Workspace:
    return workspace(int(rng.bit_generator.random_raw()), stop)
