"""Local search: Fiduccia-Mattheyses passes and band flows."""

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.bisect import kernels
from balsep_cli.bisect.recipe import Recipe
from balsep_cli.core.stop import Stop
from balsep_cli.problem import Problem
from balsep_cli.solver.refine.candidate import Candidate, seeded_workspace


def fm_refine(
    problem: Problem, labels: Labels, rng: np.random.Generator, stop: Stop, patience: int = Recipe.patience
) -> Candidate:
    """A balanced local optimum near `labels`, whose sides have no edge between them but may be too large."""
    labels = labels.copy()
    with seeded_workspace(rng, stop) as space:
        return Candidate(labels, kernels.fm_refine(space, problem, labels, patience, Recipe.idle_passes))


def recut_band(
    problem: Problem, start: Candidate, recipe: Recipe, rng: np.random.Generator, stop: Stop
) -> Candidate:
    """The lightest balanced cut that piercing finds near `start`, and never a heavier one."""
    if not recipe.band_levels:
        return start
    labels = start.labels.copy()
    with seeded_workspace(rng, stop) as space:
        return Candidate(labels, kernels.recut_band(space, problem, labels, recipe))
