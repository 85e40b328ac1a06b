"""Local search: Fiduccia-Mattheyses passes, band flows and annealing."""

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.bisect import kernels
from balsep_cli.bisect.recipe import Recipe, Schedule
from balsep_cli.core.stop import Stop
from balsep_cli.problem import SEPARATOR, Problem
from balsep_cli.solver.refine import tuning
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
    labels, limits = start.labels.copy(), (recipe.band_width, recipe.band_overreach, recipe.band_patience)
    with seeded_workspace(rng, stop) as space:
        return Candidate(labels, kernels.recut_band(space, problem, labels, *limits))


def anneal(
    problem: Problem, start: Candidate, steps: int, hot: float, rng: np.random.Generator, stop: Stop
) -> Candidate:
    """Never heavier than `start`. `hot` is the first temperature, in mean costs of a separator vertex."""
    if start.weight == 0 or problem.total_size == 0:
        return start
    count = int(np.count_nonzero(start.labels == SEPARATOR))
    cost, size = start.weight / count, problem.total_size / problem.n
    seeding = 0.5 if rng.random() < 0.8 * min(count / (tuning.SCATTERED * problem.n), 1) ** 2 else 0.0
    labels, stiffness = start.labels.copy(), tuning.STIFFNESS * cost / (count * size**2)
    schedule = Schedule(
        steps, tuning.STAGES, hot * cost, tuning.COLD * cost, stiffness, tuning.MULTIPLIER_TRACKING, seeding
    )
    with seeded_workspace(rng, stop) as space:
        kernels.anneal(space, problem, labels, schedule)
    return fm_refine(problem, labels, rng, stop)
