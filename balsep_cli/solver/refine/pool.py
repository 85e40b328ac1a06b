"""Keep light partitions that differ from each other."""

from collections.abc import Iterable

import numpy as np

from balsep_cli.problem import SEPARATOR
from balsep_cli.solver.refine import tuning
from balsep_cli.solver.refine.candidate import Candidate


def select(candidates: Iterable[Candidate], count: int) -> list[Candidate]:
    """Up to `count` of the candidates, lightest first, without any that resembles one before it."""
    chosen: list[Candidate] = []
    for candidate in sorted(candidates, key=lambda candidate: candidate.weight):
        if len(chosen) == count:
            break
        if not any(_alike(candidate, other) for other in chosen):
            chosen.append(candidate)
    return chosen


def _alike(first: Candidate, second: Candidate) -> bool:
    opposite = np.count_nonzero(first.labels ^ second.labels == 1)
    # The sides may be swapped, and then it is the vertices with equal labels that differ.
    equal = np.count_nonzero((first.labels == second.labels) & (first.labels != SEPARATOR))
    return bool(min(opposite, equal) <= tuning.SAME * len(first.labels))
